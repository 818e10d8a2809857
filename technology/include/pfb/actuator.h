/** @file
 *  The tests that an actuator's technology block can run, and their outcomes (IEC 61804-2,
 *  5.4.3.2.4 and 5.4.3.3.2).
 */
#ifndef PFB_ACTUATOR_H
#define PFB_ACTUATOR_H

/** The values of an actuator's `TEST_COMMAND`. */
enum pfb_actuator_command {
    PFB_ACTUATOR_COMMAND_NONE = 0,             /**< Nothing is waiting to start. */
    PFB_ACTUATOR_COMMAND_STROKE_TEST = 1,      /**< Move the valve and see that it follows. */
    PFB_ACTUATOR_COMMAND_SELF_CALIBRATION = 2, /**< Find both ends of its travel. */
    PFB_ACTUATOR_COMMAND_ABORT = 3             /**< Stop, and take it back to where it was. */
};

/** The values of an actuator's `SELF_CALIB_STATUS` and `TEST_RESULT`. */
enum pfb_stroke_result {
    PFB_STROKE_UNDETERMINED = 0,       /**< None has run since the start. */
    PFB_STROKE_RUNNING = 1,            /**< It has not ended yet. */
    PFB_STROKE_SUCCESS = 2,            /**< The valve did all that was asked. */
    PFB_STROKE_ABORTED = 3,            /**< Stopped by the command, or by going out of service. */
    PFB_STROKE_EMERGENCY_OVERRIDE = 4, /**< Stopped by fail-safe. */
    PFB_STROKE_NO_FEEDBACK = 5,        /**< The position is not measured, or not Good. */
    PFB_STROKE_TIMEOUT = 6,            /**< The valve did not come to rest in time. */
    PFB_STROKE_MECHANICAL_ERROR = 7,   /**< It came to rest in the wrong place. */
    PFB_STROKE_ZERO_POINT_ERROR = 8    /**< Its closed position is too far from 0. */
};

#endif
