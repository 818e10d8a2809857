/* The steps of a sensor's self-test. The block converts the reference itself. */
#ifndef PFB_TECHNOLOGY_SENSOR_TEST_H
#define PFB_TECHNOLOGY_SENSOR_TEST_H

#include <pfb/parameter.h>
#include <pfb/sensor_test.h>

#include "devmodel/status.h"

#define PFB_SENSOR_TEST_DEFAULTS                                                                   \
    ((pfb_sensor_test){.reference = PFB_UNFED, .tolerance = 0.5f, .time = 1.0f})

/* For the rows of TEST_COMMAND and TEST_RESULT. */
extern const pfb_domain pfb_sensor_test_command_domain;
extern const pfb_domain pfb_sensor_test_result_domain;

/* Unless IDLE, the test has the input. That includes the execution that ends it, as the driver
 * switches back to the sensor only on seeing the result. */
enum pfb_sensor_test_step {
    PFB_SENSOR_TEST_IDLE,
    PFB_SENSOR_TEST_WAITING,
    PFB_SENSOR_TEST_DUE /* call pfb_sensor_test_judge() now */
};

/* For a block's check: what is wrong with the test's settings, or NULL. */
const char *pfb_sensor_test_fault(const pfb_sensor_test *test);

/* Call at each execution. Takes the command. */
enum pfb_sensor_test_step pfb_sensor_test_advance(pfb_sensor_test *test, float dt);

/* `reading` is what the block made of the reference. */
void pfb_sensor_test_judge(pfb_sensor_test *test, pfb_analog reading);

/* Call at each execution out of service. */
void pfb_sensor_test_abort(pfb_sensor_test *test);

static inline pfb_analog pfb_sensor_test_held(pfb_analog output)
{
    if (!pfb_is_bad(output.status))
        output.status = PFB_UNCERTAIN_CALIBRATION | PFB_CONSTANT;
    return output;
}

#endif
