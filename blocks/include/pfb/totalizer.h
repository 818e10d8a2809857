/** @file
 *  `TOTALIZER` (IEC 61804-2, 5.2.5): adds up one or two flows, and ends a batch.
 *
 *  Modes: AUTO (the default), MAN and OOS. It counts only in AUTO. A value put in `out.value`, in
 *  MAN or before the first execution, sets the total. To keep a total through a power cut without
 *  the parameter store, save and restore `out.value`, `shown` and `total` together.
 */
#ifndef PFB_TOTALIZER_H
#define PFB_TOTALIZER_H

#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** The values of `INPUT_TYPE`. */
enum pfb_totalizer_input_type {
    PFB_TOTALIZER_RATE = 0,  /**< An amount per `time_base`. */
    PFB_TOTALIZER_PULSES = 1 /**< The reading of a counter of pulses. */
};

/** The values of `DIRECTION`. */
enum pfb_totalizer_direction {
    PFB_TOTALIZER_NET = 0,     /**< Reverse flow takes away from the total. */
    PFB_TOTALIZER_FORWARD = 1, /**< Only forward flow counts. */
    PFB_TOTALIZER_REVERSE = 2  /**< Only reverse flow counts, and makes the total rise. */
};

/** A sum held to about 70 bits. */
typedef struct pfb_total {
    float part[3]; /**< They add up to the sum, and the first is within a rounding of it. */
} pfb_total;

/** How one of the totalizer's inputs is read. */
typedef struct pfb_meter {
    uint8_t type;    /**< A ::pfb_totalizer_input_type; RATE by default. */
    float time_base; /**< Seconds in the rate's unit of time, 0.001 or more; 1 by default. */
    float
        gain; /**< Units of the total per pulse, or per unit of the rate's amount; 1 by default. */
    float counter_wrap; /**< The count at which the counter is 0 again; 0, the default, is never. */
    pfb_discrete reverse; /**< Input: TRUE changes the sign. While Bad, its last state holds. */
    /** @cond */
    struct {
        float last;
        float last_interval;
        uint8_t last_type;
        bool has_last;
        bool reversed;
    } state;
    /** @endcond */
} pfb_meter;

/** A totalizer block. Amounts are in the units of the total. */
typedef struct pfb_totalizer {
    pfb_block block;        /**< Mode and errors. */
    pfb_analog in;          /**< Input: a rate or a count. */
    pfb_meter meter;        /**< How `in` is read. */
    pfb_analog in_2;        /**< Input: a second flow, which is added to the first. */
    pfb_meter meter_2;      /**< How `in_2` is read. */
    bool in_2_in_use;       /**< Set it if `in_2` is fed. A wire or a write does. */
    pfb_analog out;         /**< Output: the total, or with `count_down` what is left. */
    pfb_units units;        /**< Units of the total, for display. Not stated by default. */
    uint8_t direction;      /**< A ::pfb_totalizer_direction; NET by default. */
    bool zero_if_bad;       /**< A Bad rate counts as 0, and not as the last usable one. */
    bool use_uncertain;     /**< What comes from an Uncertain input is not doubtful. */
    float longest_interval; /**< A rate is not counted over a longer `dt`; 300 s by default. */
    float good_limit;       /**< With a `good_share` below this, Uncertain. 99 by default. */
    float uncertain_limit;  /**< With a `good_share` below this, Bad. 0 by default. */

    float total_setpoint;  /**< The size of a batch; 0, the default, is none. */
    float pre_trip_amount; /**< How much earlier `pre_trip` comes; 0 by default. */
    float trip_hold_time;  /**< Seconds that `trip` outlasts an automatic reset; 5 by default. */
    float reset_period;    /**< Seconds between resets; 0, the default, is none. */
    bool count_down;       /**< The output is `total_setpoint` less the total. */
    bool auto_reset;       /**< Resets on reaching `total_setpoint`. */
    bool carry;            /**< The excess then starts the next batch. TRUE by default. */
    bool reset;            /**< A command: the block resets, and clears it. */
    pfb_discrete reset_in; /**< Input: resets on turning TRUE. Ignored while Bad. */
    pfb_discrete trip;     /**< Output: the batch is complete. */
    pfb_discrete pre_trip; /**< Output: it is nearly or wholly complete. */

    pfb_total total;    /**< The amount counted since the last reset. */
    float shown;        /**< `out.value` as the block left it, by which a write is noticed. */
    pfb_total gross;    /**< All flow since the reset, of either sign, counted or estimated. */
    pfb_total doubtful; /**< The part of `gross` that was not measured as Good. */
    pfb_total uncounted_time; /**< Seconds since the reset in which a flow was not counted. */
    pfb_total period_elapsed; /**< Seconds of `reset_period` that have gone. */
    float good_share;         /**< Per cent of `gross` that is not doubtful. Read only. */
    float last_total;         /**< The amount of the batch that the last reset ended. */
    float last_doubtful;      /**< Its doubtful amount. */
    float last_setpoint;      /**< Its `total_setpoint`. */
    uint32_t reset_count;     /**< Resets so far; wraps. */
    /** @cond */
    struct {
        pfb_timer trip_timer;
        bool trip_held;
        bool reset_in;
    } state;
    /** @endcond */
} pfb_totalizer;

/** The description of `TOTALIZER`. */
extern const pfb_block_type pfb_totalizer_type;

/** Sets every default. An input is Bad, not connected, until it is fed. */
void pfb_totalizer_init(pfb_totalizer *totalizer);

/** Runs the block once. Unsound settings give a configuration error and a Bad output.
 *  @param totalizer the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_totalizer_execute(pfb_totalizer *totalizer, float dt);

PFB_END_PUBLIC

#endif
