/** @file
 *  `ANALOG_OUTPUT` (IEC 61804-2, 5.2.2): turns a setpoint into the signal for an actuator.
 *
 *  The setpoint passes through limits, ramps, scaling and inversion, in that order. Targets: MAN
 *  (the default), AUTO, CAS, RCAS and OOS. Fail-safe is mode LO.
 */
#ifndef PFB_ANALOG_OUTPUT_H
#define PFB_ANALOG_OUTPUT_H

#include <pfb/failsafe.h>
#include <pfb/parameter.h>
#include <pfb/scale.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** An analog output block. Times are in seconds. Settings are 0 or false unless a default is
 *  given. */
typedef struct pfb_analog_output {
    pfb_block block;            /**< Mode and errors. */
    pfb_analog remote_setpoint; /**< Input: the setpoint in CAS, in `units`. */
    pfb_analog readback_out;    /**< Output: the answer to the source of `remote_setpoint`. */
    pfb_analog out;             /**< Output, in `out_units`. Write its value in MAN. */
    pfb_analog readback;        /**< Input: the actuator's answer, in `out_units`. */
    pfb_analog position;        /**< Output: `readback`, or failing that `out`, in `units`. */
    float setpoint;             /**< For AUTO, in `units`. Other modes overwrite it. */
    float working_setpoint;     /**< The setpoint after its ramp. Read only. */
    float sp_lo_lim;            /**< Lowest setpoint. */
    float sp_hi_lim;            /**< Highest setpoint. 100 by default. */
    float sp_rate_up;           /**< Fastest rise of the setpoint, per second; 0 is no limit. */
    float sp_rate_down;         /**< Fastest fall of the setpoint, per second; 0 is no limit. */
    pfb_scale scale;            /**< The setpoint's range, for LINEAR. 0 to 100 by default. */
    pfb_scale out_scale;        /**< The signal's range. 0 to 100 by default. */
    float failsafe_time;        /**< How long the output holds when its setpoint is lost. */
    float failsafe_value;       /**< In `units`; the limits do not apply to it. */
    pfb_analog rcas_in;         /**< Input: a host's setpoint, for RCAS. */
    pfb_analog rcas_out;        /**< Output: the answer to that host. */
    float shed_time; /**< A host that is silent this long is lost; 0 is never. 20 by default. */
    pfb_analog simulated;    /**< Stands in for `readback` while `simulate` is set. */
    pfb_units units;         /**< Of the setpoint. If not stated, those of the signal are taken. */
    pfb_units out_units;     /**< Of the signal. */
    uint16_t channel;        /**< The technology block that the linker joins it to; 0 for none. */
    uint8_t scaling;         /**< ::PFB_SCALING_DIRECT, the default, or ::PFB_SCALING_LINEAR. */
    uint8_t failsafe_action; /**< A ::pfb_failsafe_action. */
    bool increase_to_close;  /**< Mirrors the signal within `out_scale`. */
    bool answer_with_position; /**< A closed cascade is told `position`, not the setpoint. */
    bool readback_in_use;      /**< Set it when you feed `readback`. */
    bool rcas_written;         /**< Set it each time the host writes `rcas_in`. */
    bool simulate;             /**< Freezes `out` and forces `readback`. */
    /** @cond */
    struct {
        float last_out;
        float ramp_remainder;
        float out_before_override;
        float setpoint_before_override;
        pfb_timer setpoint_lost;
        pfb_timer host_silence;
        pfb_analog real_readback;
        pfb_analog forced_readback;
        bool simulating;
        bool overridden;
        bool halted;
        bool has_run;
    } state;
    /** @endcond */
} pfb_analog_output;

/** The description of `ANALOG_OUTPUT`. */
extern const pfb_block_type pfb_analog_output_type;

/** Sets every default: MAN, a signal of 0, and inputs that are Bad, not connected. */
void pfb_analog_output_init(pfb_analog_output *output);

/** Runs the block once. The signal is always finite. Unsound settings give a configuration error,
 *  and the signal then holds with a Bad status; a driver should go to its own safe state on that.
 *  @param output the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_analog_output_execute(pfb_analog_output *output, float dt);

PFB_END_PUBLIC

#endif
