/** @file
 *  `MODULATING_TB` (IEC 61804-2, 5.4.3): drives a control valve or a variable-speed motor.
 *
 *  The setpoint passes through the cut-offs and the deadband to the demand. Everything is in per
 *  cent of travel. Modes: AUTO (the default), MAN and OOS; LO in fail-safe and during a test.
 */
#ifndef PFB_MODULATING_TB_H
#define PFB_MODULATING_TB_H

#include <pfb/actuator.h>
#include <pfb/failsafe.h>
#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** A modulating actuation technology block. */
typedef struct pfb_modulating_tb {
    pfb_block block;     /**< Mode and errors. */
    pfb_analog setpoint; /**< Input, from the output block. Bad starts the fail-safe action. */
    pfb_analog position; /**< Optional input: what the position sensor reads, uncalibrated. */
    float demand;        /**< Output, 0 to 100. Apply it in every mode; write it in MAN. */
    pfb_analog readback; /**< Output: the calibrated position, or the demand if there is none. */
    bool use_position;   /**< Set it when `position` is fed. */
    uint8_t failsafe_action;   /**< A ::pfb_failsafe_action; DE_ENERGIZE by default. */
    uint16_t channel;          /**< The output block that the linker joins it to; 0 for none. */
    float failsafe_value;      /**< The demand for TO_VALUE; 0 by default. */
    float cutoff_min;          /**< A setpoint below this gives a demand of 0; 0 by default. */
    float cutoff_max;          /**< A setpoint above this gives a demand of 100; 100 by default. */
    float deadband;            /**< A setpoint this near the demand is ignored; 0 by default. */
    float closed_position;     /**< `position` when closed; 0 by default. Calibration sets it. */
    float open_position;       /**< `position` when open; 100 by default. Calibration sets it. */
    float deviation_limit;     /**< How far the valve may be from the demand; 5 by default. */
    float deviation_time;      /**< Seconds for which it may be further; 60 by default. */
    float test_travel;         /**< How far a stroke test moves each way; 10 by default. */
    float settle_time;         /**< Seconds without movement that end a stroke; 2 by default. */
    float stroke_timeout;      /**< Seconds that a stroke may take, settling too; 120 by default. */
    uint8_t test_command;      /**< A ::pfb_actuator_command. Cleared when the block takes it. */
    uint8_t test_result;       /**< The last stroke test's ::pfb_stroke_result. Read only. */
    uint8_t self_calib_status; /**< The last calibration's ::pfb_stroke_result. Read only. */
    bool deviation_alarm;      /**< The valve does not follow the demand. Read only. */
    uint8_t deviation_priority; /**< Of that alarm's alerts, from 0 to 15; 5 by default. */
    /** @cond */
    struct {
        float last_demand;
        float last_readback;
        pfb_timer deviating;
        struct {
            uint8_t command;
            uint8_t leg;
            uint8_t result;
            float origin;
            float resting_at;
            float low_reading;
            float high_reading;
            pfb_timer resting;
            pfb_timer running;
        } stroke;
    } state;
    /** @endcond */
} pfb_modulating_tb;

/** The description of `MODULATING_TB`. */
extern const pfb_block_type pfb_modulating_tb_type;

/** Sets every default. The demand is 0, and both inputs are Bad, not connected, until fed. */
void pfb_modulating_tb_init(pfb_modulating_tb *valve);

/** Runs the block once. Unsound settings give a configuration error, a Bad readback and, unless
 *  the target is OOS, the fail-safe action.
 *  @param valve the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_modulating_tb_execute(pfb_modulating_tb *valve, float dt);

PFB_END_PUBLIC

#endif
