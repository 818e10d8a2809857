/** @file
 *  `TIME_PROPORTIONING_OUTPUT`: switches a relay on for a share of each cycle, so that a controller
 *  can drive it as if it were a valve.
 *
 *  Targets: MAN (the default), AUTO, CAS, RCAS and OOS. Fail-safe is mode LO. The modes decide the
 *  duty, and the pulses go on in MAN too.
 */
#ifndef PFB_TIME_PROPORTIONING_OUTPUT_H
#define PFB_TIME_PROPORTIONING_OUTPUT_H

#include <pfb/failsafe.h>
#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** @cond */
typedef struct pfb_pulse_train {
    pfb_sum phase;
    pfb_sum owed;
    pfb_timer since_switch;
    float share;
    bool on;
    bool running;
    bool has_switched;
    bool pulse_given;
    bool at_an_end;
} pfb_pulse_train;
/** @endcond */

/** A time-proportioning output block. Setpoints are in per cent and times in seconds. Settings are
 *  0 unless a default is given. */
typedef struct pfb_time_proportioning_output {
    pfb_block block;            /**< Mode and errors. */
    pfb_analog remote_setpoint; /**< Input: the setpoint in CAS. */
    pfb_analog readback_out;    /**< Output: the answer to the source of `remote_setpoint`. */
    pfb_discrete out;           /**< Output: true while the relay is to be on. */
    pfb_discrete readback;      /**< Input: the actuator's answer. */
    pfb_analog pulse;           /**< Output: `out` as 0 or 100. */
    float duty;                 /**< Output: the share of time on, 0 to 100. Write it in MAN. */
    float setpoint;             /**< For AUTO. Other modes overwrite it. */
    float sp_lo_lim;            /**< Lowest duty. */
    float sp_hi_lim;            /**< Highest duty. 100 by default. */
    float cycle_time;           /**< From 0.01 to 86400. 10 by default. */
    float minimum_on_time;      /**< The shortest pulse. */
    float minimum_off_time;     /**< The shortest gap. The two must fit in one cycle. */
    float failsafe_time;        /**< How long the duty holds when its setpoint is lost. */
    float failsafe_value;       /**< A duty; the limits do not apply to it. */
    pfb_analog rcas_in;         /**< Input: a host's setpoint, for RCAS. */
    pfb_analog rcas_out;        /**< Output: the answer to that host. */
    float shed_time;  /**< A host that is silent this long is lost; 0 is never. 20 by default. */
    uint16_t channel; /**< The technology block that the linker joins it to; 0 for none. */
    uint8_t failsafe_action; /**< A ::pfb_failsafe_action. */
    bool readback_in_use;    /**< Set it when you feed `readback`. */
    bool rcas_written;       /**< Set it each time the host writes `rcas_in`. */
    bool out_written;        /**< Set it when you write `out` in MAN, for a duty of 0 or 100. */
    /** @cond */
    struct {
        pfb_pulse_train train;
        pfb_timer setpoint_lost;
        pfb_timer host_silence;
        float last_duty;
        bool has_run;
    } state;
    /** @endcond */
} pfb_time_proportioning_output;

/** The description of `TIME_PROPORTIONING_OUTPUT`. */
extern const pfb_block_type pfb_time_proportioning_output_type;

/** Sets every default: MAN, a duty of 0, and inputs that are Bad, not connected. */
void pfb_time_proportioning_output_init(pfb_time_proportioning_output *output);

/** Runs the block once. Out of service, or with unsound settings, the pulses stop and `out` holds
 *  with a Bad status; a driver must switch off on that.
 *  @param output the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_time_proportioning_output_execute(pfb_time_proportioning_output *output, float dt);

PFB_END_PUBLIC

#endif
