/** @file
 *  `DEADTIME` (IEC 61804-2, 5.2.5): delays a value and its status.
 *
 *  It starts as if its first usable input had always been there, and can stand between a master and
 *  its slave. The handshake and a request for fail-safe are not delayed.
 */
#ifndef PFB_DEADTIME_H
#define PFB_DEADTIME_H

#include <pfb/calculation.h>
#include <pfb/history.h>

PFB_BEGIN_PUBLIC

/** A dead-time block. */
typedef struct pfb_deadtime {
    pfb_block block;         /**< Mode and errors. */
    pfb_analog in;           /**< Input. */
    pfb_analog out;          /**< Output. Write its value in MAN. */
    float dead_time;         /**< Seconds, up to 10 000 000; 0 by default. */
    pfb_history history;     /**< Needs a buffer from the caller, unless `dead_time` is 0. */
    bool follow;             /**< Skips the delay, and drops the values on the way. */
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
        bool started;
    } state;
    /** @endcond */
} pfb_deadtime;

/** The description of `DEADTIME`. */
extern const pfb_block_type pfb_deadtime_type;

/** Sets every default. An input is Bad, not connected, until it is fed. */
void pfb_deadtime_init(pfb_deadtime *delay);

/** Runs the block once. Unsound settings give a configuration error and a Bad output.
 *  @param delay the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_deadtime_execute(pfb_deadtime *delay, float dt);

PFB_END_PUBLIC

#endif
