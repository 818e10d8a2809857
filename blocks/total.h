/* A sum in three floats. After years of 10 ms scans one addition is 2^-35 of the total, and less
 * if that was preset; the 48 bits of a pfb_sum would round each the same way, or lose it. */
#ifndef PFB_BLOCKS_TOTAL_H
#define PFB_BLOCKS_TOTAL_H

#include <pfb/totalizer.h>

#include "devmodel/numeric.h"

static inline pfb_total pfb_total_of(float value) { return (pfb_total){{value, 0.0f, 0.0f}}; }

static inline bool pfb_total_finite(const pfb_total *total)
{
    return pfb_finite(total->part[0]) && pfb_finite(total->part[1]) && pfb_finite(total->part[2]);
}

/* Knuth's two-sum: `high` and `low` add up to exactly a + b. */
static inline pfb_sum pfb_exact_sum(float a, float b)
{
    const float high = a + b;
    const float b_kept = high - a;
    return (pfb_sum){high, (a - (high - b_kept)) + (b - b_kept)};
}

/* False, with the total as it was, if the result is not finite. */
static inline bool pfb_total_add(pfb_total *total, float addend)
{
    const pfb_sum first = pfb_exact_sum(total->part[0], addend);
    const pfb_sum second = pfb_exact_sum(total->part[1], first.low);
    const float third = total->part[2] + second.low; /* the only addition that rounds */
    const pfb_sum top = pfb_exact_sum(first.high, second.high);
    const pfb_sum rest = pfb_exact_sum(top.low, third);
    const pfb_total result = {{top.high, rest.high, rest.low}};
    if (!pfb_total_finite(&result))
        return false;
    *total = result;
    return true;
}

#endif
