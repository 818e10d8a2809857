/* The offset that makes a return to automatic free of a bump, and is then ramped away.
 *
 *     if (returning)
 *         pfb_balance_start(&balance, held_output - result);
 *     output = result + pfb_balance_offset(&balance, balance_time, returning ? 0.0f : dt);
 */
#ifndef PFB_BLOCKS_BALANCE_H
#define PFB_BLOCKS_BALANCE_H

#include <pfb/balance.h>

#include "devmodel/numeric.h"

/* Seconds: the default of BALANCE_TIME. */
#define PFB_DEFAULT_BALANCE_TIME 10.0f

static inline void pfb_balance_clear(pfb_balance *balance) { *balance = (pfb_balance){0}; }

/* An offset that has overflowed is taken as the largest there is, and NaN as none. */
static inline void pfb_balance_start(pfb_balance *balance, float offset)
{
    *balance = (pfb_balance){
        .offset = isnan(offset) ? 0.0f : pfb_clamp(offset, -FLT_MAX, FLT_MAX),
        .share_left = pfb_sum_of(1.0f),
    };
}

static inline bool pfb_balancing(const pfb_balance *balance) { return balance->offset != 0.0f; }

/* Moves on by dt and gives what is left of the offset, which falls in a straight line to exactly 0
 * in `seconds`; at once if that is 0. A change of `seconds` changes the slope, not the offset. */
static inline float pfb_balance_offset(pfb_balance *balance, float seconds, float dt)
{
    if (!pfb_balancing(balance))
        return 0.0f;
    pfb_sum_add(&balance->share_left, dt < seconds ? -dt / seconds : -1.0f);
    if (balance->share_left.high <= FLT_EPSILON)
        pfb_balance_clear(balance);
    return balance->offset * balance->share_left.high;
}

#endif
