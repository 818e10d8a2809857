/** @file
 *  `LEAD_LAG` (IEC 61804-2, 5.2.5): gain (1 + lead_time s) / (1 + lag_time s).
 *
 *  It starts settled on its first usable input, and can stand between a master and its slave.
 */
#ifndef PFB_LEAD_LAG_H
#define PFB_LEAD_LAG_H

#include <pfb/calculation.h>

PFB_BEGIN_PUBLIC

/** A lead-lag block. */
typedef struct pfb_lead_lag {
    pfb_block block;         /**< Mode and errors. */
    pfb_analog in;           /**< Input. */
    pfb_analog out;          /**< Output. Write its value in MAN. */
    float gain;              /**< Output units per input unit, of either sign; 1 by default. */
    float lead_time;         /**< Seconds; 0 by default. */
    float lag_time;          /**< Seconds; 0 by default. */
    bool follow;             /**< Skips the dynamics: the output is the input times `gain`. */
    pfb_units units;         /**< Units of the output, for display. Not stated by default. */
    float out_lo_lim;        /**< The lowest output, in every mode. Off by default. */
    float out_hi_lim;        /**< The highest output, in every mode. Off by default. */
    float balance_time;      /**< Seconds to ramp away the offset left by MAN; 10 by default. */
    pfb_analog readback;     /**< Input: the answer of the block downstream. */
    pfb_analog readback_out; /**< Output: the answer to the block upstream. */
    bool readback_in_use;    /**< Set it if `readback` is fed. A wire or a write does. */
    /** @cond */
    struct {
        pfb_calculation_state outlet;
        pfb_sum lagged;
        pfb_sum residue;
        float response;
        bool started;
        bool interrupted;
    } state;
    /** @endcond */
} pfb_lead_lag;

/** The description of `LEAD_LAG`. */
extern const pfb_block_type pfb_lead_lag_type;

/** Sets every default. An input is Bad, not connected, until it is fed. */
void pfb_lead_lag_init(pfb_lead_lag *filter);

/** Runs the block once. Unsound settings give a configuration error and a Bad output.
 *  @param filter the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_lead_lag_execute(pfb_lead_lag *filter, float dt);

PFB_END_PUBLIC

#endif
