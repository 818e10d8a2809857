/** @file
 *  `DISCRETE_OUTPUT` (IEC 61804-2, 5.2.4): turns a two-state setpoint into the signal for a relay
 *  or an on/off valve.
 *
 *  Targets: MAN (the default), AUTO, CAS, RCAS and OOS. Fail-safe is mode LO.
 */
#ifndef PFB_DISCRETE_OUTPUT_H
#define PFB_DISCRETE_OUTPUT_H

#include <pfb/failsafe.h>
#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** A discrete output block. Times are in seconds. Settings are 0 or false unless a default is
 *  given. */
typedef struct pfb_discrete_output {
    pfb_block block;              /**< Mode and errors. */
    pfb_discrete remote_setpoint; /**< Input: the setpoint in CAS. */
    pfb_discrete readback_out;    /**< Output: the answer to the source of `remote_setpoint`. */
    pfb_discrete out;             /**< Output, after inversion. Write its value in MAN. */
    pfb_discrete readback;        /**< Input: the actuator's answer, in the sense of `out`. */
    pfb_discrete position;  /**< Output: `readback`, or failing that `out`, before inversion. */
    pfb_discrete rcas_in;   /**< Input: a host's setpoint, for RCAS. */
    pfb_discrete rcas_out;  /**< Output: the answer to that host. */
    pfb_discrete simulated; /**< Stands in for `readback` while `simulate` is set. */
    float failsafe_time;    /**< How long the output holds when its setpoint is lost. */
    float shed_time;  /**< A host that is silent this long is lost; 0 is never. 20 by default. */
    uint16_t channel; /**< The technology block that the linker joins it to; 0 for none. */
    bool setpoint;    /**< For AUTO. Other modes overwrite it. */
    bool invert;      /**< The signal is the opposite of the setpoint. */
    uint8_t failsafe_action;   /**< A ::pfb_failsafe_action. */
    bool failsafe_value;       /**< A setpoint, so `invert` applies to it. */
    bool answer_with_position; /**< A closed cascade is told `position`, not the setpoint. */
    bool readback_in_use;      /**< Set it when you feed `readback`. */
    bool rcas_written;         /**< Set it each time the host writes `rcas_in`. */
    bool simulate;             /**< Freezes `out` and forces `readback`. */
    /** @cond */
    struct {
        pfb_timer setpoint_lost;
        pfb_timer host_silence;
        pfb_discrete real_readback;
        pfb_status forced_status;
        bool last_out;
        bool simulating;
        bool has_run;
    } state;
    /** @endcond */
} pfb_discrete_output;

/** The description of `DISCRETE_OUTPUT`. */
extern const pfb_block_type pfb_discrete_output_type;

/** Sets every default: MAN, a signal of false, and inputs that are Bad, not connected. */
void pfb_discrete_output_init(pfb_discrete_output *output);

/** Runs the block once. Unsound settings give a configuration error, and the signal then holds with
 *  a Bad status; a driver should go to its own safe state on that.
 *  @param output the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_discrete_output_execute(pfb_discrete_output *output, float dt);

PFB_END_PUBLIC

#endif
