/** @file
 *  `DISCRETE_INPUT` (IEC 61804-2, 5.2.3): turns a switch's state into the signal that the
 *  application uses.
 *
 *  The signal passes through the debounce, the inversion and the alarm, in that order.
 *  Modes: AUTO (the default), MAN and OOS.
 */
#ifndef PFB_DISCRETE_INPUT_H
#define PFB_DISCRETE_INPUT_H

#include <pfb/analog_input.h>

PFB_BEGIN_PUBLIC

/** The values of `ALARM_WHEN`. */
enum pfb_alarm_when {
    PFB_ALARM_WHEN_NEVER = 0, /**< There is no alarm. */
    PFB_ALARM_WHEN_ON = 1,    /**< A measurement of TRUE is an alarm. */
    PFB_ALARM_WHEN_OFF = 2    /**< A measurement of FALSE is an alarm. */
};

/** A discrete input block. Settings are 0 or false unless a default is given. */
typedef struct pfb_discrete_input {
    pfb_block block;          /**< Mode and errors. */
    pfb_discrete primary;     /**< Input: the state of the switch. */
    pfb_discrete measurement; /**< Output. Write its value in MAN. */
    float debounce_time;      /**< Seconds for which a new state must last to be taken. */
    float alarm_delay;        /**< Seconds for which the alarm's state must last. */
    uint16_t channel;         /**< The technology block that the linker joins it to; 0 for none. */
    bool convert;             /**< Inverts the input. */
    uint8_t bad_input_action; /**< A ::pfb_bad_input_action. */
    bool substitute_value;    /**< For ::PFB_BAD_INPUT_SUBSTITUTE. It is not inverted. */
    bool uncertain_in_manual; /**< MAN gives Uncertain in place of Good. */
    uint8_t alarm_when;       /**< A ::pfb_alarm_when. */
    uint8_t alarm_priority;   /**< Of its alerts, from 0 to 15; 5 by default. */
    bool alarm;               /**< The alarm is active. Read only. */
    bool simulate;            /**< Replaces the measurement with `simulated`. */
    pfb_discrete simulated;   /**< Good, the default, goes out as Uncertain, simulated. */
    /** @cond */
    struct {
        pfb_timer changing;
        pfb_timer alarming;
        bool debounced;
        bool is_current;
        bool has_been_good;
    } state;
    /** @endcond */
} pfb_discrete_input;

/** The description of `DISCRETE_INPUT`. */
extern const pfb_block_type pfb_discrete_input_type;

/** Sets every default. The input is Bad, not connected, until it is fed. */
void pfb_discrete_input_init(pfb_discrete_input *input);

/** Runs the block once. Unsound settings give a configuration error and a Bad measurement.
 *  @param input the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_discrete_input_execute(pfb_discrete_input *input, float dt);

PFB_END_PUBLIC

#endif
