/** @file
 *  Pieces of a block's private state. They are in a public header only because the caller owns a
 *  block's memory. Do not read or write them: they may change in any release.
 */
#ifndef PFB_STATE_H
#define PFB_STATE_H

/** @cond */

/* A sum in two floats, so that small additions to a large total are not rounded away. */
typedef struct pfb_sum {
    float high;
    float low;
} pfb_sum;

/* How long a condition has held. All zero is stopped. */
typedef struct pfb_timer {
    pfb_sum elapsed;
} pfb_timer;

/** @endcond */

#endif
