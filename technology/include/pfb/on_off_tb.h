/** @file
 *  `ON_OFF_TB` (IEC 61804-2, 5.4.4): drives an on/off valve or a relay.
 *
 *  True is open, or on. Modes: AUTO (the default), MAN and OOS; LO in fail-safe and during a test.
 */
#ifndef PFB_ON_OFF_TB_H
#define PFB_ON_OFF_TB_H

#include <pfb/actuator.h>
#include <pfb/failsafe.h>
#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** An on/off actuation technology block. Times are in seconds. Settings are 0 or false unless a
 *  default is given. */
typedef struct pfb_on_off_tb {
    pfb_block block;         /**< Mode and errors. */
    pfb_discrete setpoint;   /**< Input, from the output block. Bad starts the fail-safe action. */
    pfb_discrete position;   /**< Optional input: what the position switch shows. */
    pfb_discrete readback;   /**< Output: the position, or the demand if there is none. */
    bool demand;             /**< Output. Apply it in every mode; write it in MAN. */
    bool use_position;       /**< Set it when `position` is fed. */
    uint8_t failsafe_action; /**< A ::pfb_failsafe_action. */
    bool failsafe_value;     /**< The demand for TO_VALUE. */
    uint16_t channel;        /**< The output block that the linker joins it to; 0 for none. */
    float break_time_close;  /**< The delay in leaving the closed state. */
    float break_time_open;   /**< The delay in leaving the open state. */
    float discrepancy_time; /**< How long the position may differ from the demand; 60 by default. */
    float stroke_timeout;   /**< How long a test waits for one stroke; 120 by default. */
    float opening_time;     /**< As the last test or calibration measured it. Read only. */
    float closing_time;     /**< As the last test or calibration measured it. Read only. */
    uint32_t travel_count;  /**< Cycles of the demand, there and back. It never wraps. */
    uint32_t travel_count_limit;  /**< The count at which service is due; 0 is never. */
    bool reset_travel_count;      /**< Sets the count to 0. Cleared when the block takes it. */
    uint8_t test_command;         /**< A ::pfb_actuator_command. Cleared when the block takes it. */
    uint8_t test_result;          /**< The last stroke test's ::pfb_stroke_result. Read only. */
    uint8_t self_calib_status;    /**< The last calibration's ::pfb_stroke_result. Read only. */
    bool discrepancy_alarm;       /**< The valve does not follow the demand. Read only. */
    bool travel_count_alarm;      /**< The count has reached its limit. Read only. */
    uint8_t discrepancy_priority; /**< Of that alarm's alerts, from 0 to 15; 5 by default. */
    uint8_t travel_count_priority; /**< Of that alarm's alerts, from 0 to 15; 5 by default. */
    /** @cond */
    struct {
        pfb_timer breaking;
        pfb_timer disagreeing;
        bool last_demand;
        bool half_cycle;
        bool has_run;
        struct {
            uint8_t command;
            uint8_t leg;
            uint8_t result;
            bool origin;
            pfb_timer running;
        } stroke;
    } state;
    /** @endcond */
} pfb_on_off_tb;

/** The description of `ON_OFF_TB`. */
extern const pfb_block_type pfb_on_off_tb_type;

/** Sets every default. The demand is false, and both inputs are Bad, not connected, until fed. */
void pfb_on_off_tb_init(pfb_on_off_tb *valve);

/** Runs the block once. Unsound settings give a configuration error, a Bad readback and, unless
 *  the target is OOS, the fail-safe action.
 *  @param valve the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_on_off_tb_execute(pfb_on_off_tb *valve, float dt);

PFB_END_PUBLIC

#endif
