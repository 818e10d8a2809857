/** @file
 *  The output stage that `RATIO`, `BIAS_GAIN`, `CONTROL_SELECTOR` and `SETPOINT_RAMP` share.
 */
#ifndef PFB_CONTROL_OUTPUT_H
#define PFB_CONTROL_OUTPUT_H

#include <pfb/balance.h>
#include <pfb/signal.h>
#include <pfb/units.h>

/** Limits a block's result, makes it the master of a cascade, and lets it track.
 *
 *  On a return from MAN, IMAN, LO or OOS the output carries on from where it stands, and its
 *  difference from the result is ramped away. Settings are 0 or false unless a default is given. */
typedef struct pfb_control_output {
    pfb_analog out;            /**< Output. Write its value in MAN, or before the first run. */
    pfb_analog readback;       /**< Input: the answer of the block that `out` drives. */
    pfb_analog track;          /**< Input: the output while tracking. Not usable: it holds. */
    float out_lo_lim;          /**< Lowest output, in every mode. None by default. */
    float out_hi_lim;          /**< Highest output, in every mode. None by default. */
    float balance_time;        /**< Seconds to ramp the difference away; 0 steps. 10 by default. */
    pfb_units units;           /**< Of the output. Nothing is converted. */
    pfb_discrete track_enable; /**< Input: true puts the block in LO. Not usable: no change. */
    bool track_in_manual;      /**< Tracking overrides a target of MAN too. */
    bool readback_in_use;      /**< Set it when you feed `readback`. */
    bool use_uncertain; /**< The block acts on Uncertain signals, which otherwise count as Bad. */
    /** @cond */
    struct {
        pfb_balance balance;
        float offset;
        float last_out;
        bool has_run;
        bool automatic;
        bool tracking;
    } state;
    /** @endcond */
} pfb_control_output;

#endif
