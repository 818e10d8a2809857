/** @file
 *  Turns a free-running 32-bit counter into the time and the `dt` that blocks want.
 *
 *      pfb_clock clock;
 *      pfb_clock_init(&clock, 1000, milliseconds());
 *      ...
 *      const float dt = pfb_clock_advance(&clock, milliseconds());
 *      device.time = clock.time;
 */
#ifndef PFB_CLOCK_H
#define PFB_CLOCK_H

#include <pfb/api.h>

#include <stdbool.h>
#include <stdint.h>

PFB_BEGIN_PUBLIC

/** A clock that follows a counter through its wraps. It does not drift from the counter, even
 *  where a tick is not a whole number of nanoseconds. */
typedef struct pfb_clock {
    /** Nanoseconds since pfb_clock_init(). Set it to count from another origin. */
    int64_t time;
    /** @cond */
    uint32_t ticks_per_second;
    uint32_t last_tick;
    uint32_t remainder;
    /** @endcond */
} pfb_clock;

/** Starts a clock at time 0.
 *  @param clock the clock
 *  @param ticks_per_second how fast the counter counts up. It must use all 32 bits.
 *  @param tick the counter now
 *  @return false if `ticks_per_second` is 0. Every `dt` is then NaN, which blocks refuse. */
bool pfb_clock_init(pfb_clock *clock, uint32_t ticks_per_second, uint32_t tick);

/** Moves `time` on. Call it before the counter has gone all the way round: within 49 days at 1 kHz,
 *  or 71 minutes at 1 MHz.
 *  @param clock the clock
 *  @param tick the counter now
 *  @return seconds since the last call, or since pfb_clock_init() */
float pfb_clock_advance(pfb_clock *clock, uint32_t tick);

PFB_END_PUBLIC

#endif
