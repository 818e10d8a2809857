/** @file
 *  What a block keeps so that it can return from manual without a bump.
 */
#ifndef PFB_BALANCE_H
#define PFB_BALANCE_H

#include <pfb/state.h>

/** An offset that is being ramped away over the block's `balance_time`. Its content is private. */
typedef struct pfb_balance {
    /** @cond */
    float offset;
    pfb_sum share_left;
    /** @endcond */
} pfb_balance;

#endif
