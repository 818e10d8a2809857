/** @file
 *  The self-test of a sensor's technology block (IEC 61804-2, 5.4.1.2.4 and 5.4.2.2.4).
 */
#ifndef PFB_SENSOR_TEST_H
#define PFB_SENSOR_TEST_H

#include <pfb/signal.h>
#include <pfb/state.h>

/** The values of `TEST_COMMAND`. */
enum pfb_sensor_test_command {
    PFB_SENSOR_TEST_NONE = 0,  /**< Nothing is asked. */
    PFB_SENSOR_TEST_START = 1, /**< Start the self-test. */
    PFB_SENSOR_TEST_CLEAR = 2  /**< Stop a test, and forget a failed one. */
};

/** The values of `TEST_RESULT`. */
enum pfb_sensor_test_result {
    PFB_SENSOR_TEST_NOT_RUN = 0,      /**< None since the start, or since CLEAR. */
    PFB_SENSOR_TEST_RUNNING = 1,      /**< The driver should be reading the reference. */
    PFB_SENSOR_TEST_PASSED = 2,       /**< The reference gave the expected result. */
    PFB_SENSOR_TEST_FAILED = 3,       /**< It did not. The output is Bad until a pass or CLEAR. */
    PFB_SENSOR_TEST_NO_REFERENCE = 4, /**< Nothing fed the reference, so nothing was tested. */
    PFB_SENSOR_TEST_ABORTED = 5       /**< The block was out of service. */
};

/** A self-test: a reference signal is converted in the sensor's place, with no compensation. */
typedef struct pfb_sensor_test {
    pfb_analog reference; /**< Input, in the raw value's units. It is read when `time` is up. */
    float expected;       /**< What it should give; 0 by default. */
    float tolerance;      /**< How far off that may be; 0.5 by default. */
    float time;           /**< Seconds for the reference to settle; 1 by default. */
    uint8_t command;      /**< A ::pfb_sensor_test_command, which the block clears. */
    uint8_t result;       /**< A ::pfb_sensor_test_result. Read only. */
    /** @cond */
    struct {
        pfb_timer timer;
        bool failed;
    } state;
    /** @endcond */
} pfb_sensor_test;

#endif
