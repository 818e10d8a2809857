/** @file
 *  `ANALOG_INPUT` (IEC 61804-2, 5.2.1): turns a sensor's value into the measurement that the
 *  application uses.
 *
 *  The signal passes through scaling, damping, the low cut-off and the alarms, in that order.
 *  Modes: AUTO (the default), MAN and OOS.
 */
#ifndef PFB_ANALOG_INPUT_H
#define PFB_ANALOG_INPUT_H

#include <pfb/alarm.h>
#include <pfb/parameter.h>
#include <pfb/scale.h>

PFB_BEGIN_PUBLIC

/** The values of `BAD_INPUT_ACTION`. */
enum pfb_bad_input_action {
    PFB_BAD_INPUT_PASS = 0,      /**< The Bad status goes out, with the last value. */
    PFB_BAD_INPUT_LAST_GOOD = 1, /**< The last usable value goes out as Uncertain. */
    PFB_BAD_INPUT_SUBSTITUTE = 2 /**< `substitute_value` goes out as Uncertain. */
};

/** An analog input block. */
typedef struct pfb_analog_input {
    pfb_block block;          /**< Mode and errors. */
    pfb_analog primary;       /**< Input, in `primary_units`. */
    pfb_analog measurement;   /**< Output, in `units`. Write its value in MAN. */
    pfb_units primary_units;  /**< Units of the input. Not stated by default. */
    pfb_units units;          /**< Units of the output. If not stated, the input's are taken. */
    uint16_t channel;         /**< The technology block that the linker joins it to; 0 for none. */
    uint8_t scaling;          /**< A ::pfb_scaling; DIRECT by default. */
    uint8_t bad_input_action; /**< A ::pfb_bad_input_action; PASS by default. */
    pfb_scale primary_scale;  /**< The input's range, unless DIRECT. 0 to 100 by default. */
    pfb_scale scale;          /**< The output's range, unless DIRECT. 0 to 100 by default. */
    float damping_time;       /**< First-order time constant in seconds; 0, the default, is off. */
    float low_cut_off;        /**< A measurement below this goes out as 0. Off by default. */
    float substitute_value;   /**< In `units`. */
    pfb_alarm_band alarm;     /**< High and low alarms. */
    pfb_alarm_band critical_alarm; /**< High-high and low-low alarms. */
    float alarm_hysteresis;        /**< In `units`; 0 by default. */
    float alarm_delay;             /**< Seconds; 0 by default. */
    bool uncertain_in_manual;      /**< MAN gives Uncertain in place of Good. */
    bool simulate;                 /**< Replaces the measurement with `simulated`. */
    pfb_analog simulated;          /**< In `units`. Good goes out as Uncertain, simulated. */
    /** How far the input may be from the truth, in `primary_units`. With this and
     *  `relative_uncertainty` at 0, the default, the uncertainty is not stated. */
    float absolute_uncertainty;
    float relative_uncertainty; /**< And this much more, in per cent of the input; up to 100. */
    /** Output: how far the measurement may be from the truth, in `units`. Bad if not known. */
    pfb_analog uncertainty;
    /** @cond */
    struct {
        pfb_sum damped;
        float last_value;
        float last_good;
        pfb_units damped_units;
        uint8_t damped_scaling;
        bool has_been_good;
    } state;
    /** @endcond */
} pfb_analog_input;

/** The description of `ANALOG_INPUT`. */
extern const pfb_block_type pfb_analog_input_type;

/** Sets every default. The input is Bad, not connected, until it is fed. */
void pfb_analog_input_init(pfb_analog_input *input);

/** Runs the block once. Unsound settings give a configuration error and a Bad measurement.
 *  @param input the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_analog_input_execute(pfb_analog_input *input, float dt);

PFB_END_PUBLIC

#endif
