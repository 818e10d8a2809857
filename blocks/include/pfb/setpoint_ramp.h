/** @file
 *  `SETPOINT_RAMP`: a profile of straight lines in time.
 *
 *  Segment n goes from where the one before it ended to `end_values.at[n]`, in `durations.at[n]`.
 *  The same value again is a soak, and a duration of 0 is a step. Targets: MAN (the default), AUTO
 *  and OOS. The profile's clock runs only in actual mode AUTO.
 */
#ifndef PFB_SETPOINT_RAMP_H
#define PFB_SETPOINT_RAMP_H

#include <pfb/control_output.h>
#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** The values of `STATE`. */
enum pfb_ramp_state {
    PFB_RAMP_READY = 0,   /**< Not started; the result is `start_value`. */
    PFB_RAMP_RUNNING = 1, /**< The clock runs. */
    PFB_RAMP_PAUSED = 2,  /**< Stopped by `pause`, or by a mode other than AUTO. */
    PFB_RAMP_HOLDING = 3, /**< Waiting for the measurement. */
    PFB_RAMP_DONE = 4     /**< Finished; the result is the last end value. */
};

/** A setpoint profile. Values are in the output's units. Settings are 0, false or empty unless a
 *  default is given. */
typedef struct pfb_setpoint_ramp {
    pfb_block block;           /**< Mode and errors. */
    pfb_control_output output; /**< The output, with its limits, readback and tracking. */
    pfb_analog in;             /**< Input: the measurement, for the two settings that need it. */
    float start_value;         /**< Where the first segment begins. */
    pfb_real_list end_values;  /**< Where each segment ends. */
    pfb_real_list durations;   /**< Seconds for each segment, from 0 to 1e9. */
    /** The clock stops while `in` is further than this from the output, or is not usable.
     *  ::PFB_NO_LIMIT, the default, is off. */
    float deviation_limit;
    float time_left;             /**< Seconds to the end of this pass. Read only. */
    bool start;                  /**< Command: begins a profile that is ready or done. */
    bool reset;                  /**< Command: back to ready. With `start`, begins again. */
    bool pause;                  /**< Stops the clock while it is set. */
    bool repeat;                 /**< After the last segment comes the first again. */
    bool start_from_measurement; /**< The first pass begins at `in`, not at `start_value`. */
    bool done;                   /**< The state is ::PFB_RAMP_DONE. Read only. */
    uint8_t ramp_state;          /**< A ::pfb_ramp_state. Read only. */
    uint8_t segment;             /**< The segment under way, from 1; 0 for none. Read only. */
    /** @cond */
    struct {
        pfb_sum elapsed;
        float origin;
        uint8_t index;
        bool begun;
        bool start_seen;
    } state;
    /** @endcond */
} pfb_setpoint_ramp;

/** The description of `SETPOINT_RAMP`. */
extern const pfb_block_type pfb_setpoint_ramp_type;

/** Sets every default: MAN, ready, and no segments. */
void pfb_setpoint_ramp_init(pfb_setpoint_ramp *ramp);

/** Runs the block once, and clears the commands. Unsound settings give a configuration error, and
 *  the output then holds with a Bad status.
 *  @param ramp the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_setpoint_ramp_execute(pfb_setpoint_ramp *ramp, float dt);

PFB_END_PUBLIC

#endif
