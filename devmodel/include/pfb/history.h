/** @file
 *  The memory of a block that delays a signal.
 *
 *      static pfb_history_sample samples[104];
 *      process.history.samples = samples;
 *      process.history.capacity = 104;
 */
#ifndef PFB_HISTORY_H
#define PFB_HISTORY_H

#include <pfb/signal.h>

/** Room for one past value. Its content is private, and need not be initialised. */
typedef struct pfb_history_sample {
    /** @cond */
    uint64_t time;
    pfb_analog signal;
    /** @endcond */
} pfb_history_sample;

/** A delay line. Give it a buffer after the block's `init`; in a system, the linker does.
 *
 *  With room for delay / period + 4 samples, every value comes out at the first execution at which
 *  it is old enough. With less, values are kept at wider intervals: none comes out early, and each
 *  interval has the worst quality seen in it. A delay with fewer than 4 samples is a configuration
 *  error. */
typedef struct pfb_history {
    pfb_history_sample *samples; /**< Borrowed for the life of the block. NULL by default. */
    uint32_t capacity;           /**< Length of `samples`. A change drops the values on the way. */
    /** @cond */
    struct {
        uint32_t capacity;
        uint32_t first;
        uint32_t count;
        uint64_t now;
        uint64_t credit;
        pfb_analog output;
    } state;
    /** @endcond */
} pfb_history;

#endif
