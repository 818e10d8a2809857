/** @file
 *  `CHARACTERIZER` (IEC 61804-2, 5.2.5): takes a signal through a curve of straight lines.
 *
 *  The output holds beyond the curve's ends. A second signal can go through the same curve, or its
 *  inverse. With a curve that only rises or only falls, the block can stand between a master and
 *  its slave; with any other, `readback_out` is Bad.
 */
#ifndef PFB_CHARACTERIZER_H
#define PFB_CHARACTERIZER_H

#include <pfb/calculation.h>

PFB_BEGIN_PUBLIC

/** A characterizer block. */
typedef struct pfb_characterizer {
    pfb_block block;       /**< Mode and errors. */
    pfb_analog in;         /**< Input. */
    pfb_analog out;        /**< Output. Write its value in MAN. */
    pfb_real_list curve_x; /**< Two or more inputs, each above the last; 0 and 100 by default. */
    pfb_real_list curve_y; /**< The output at each of them; 0 and 100 by default. */
    pfb_analog in_2;       /**< The second input. */
    pfb_analog out_2;      /**< The second output, which has no limits. Write its value in MAN. */
    bool in_2_in_use;      /**< Set it if `in_2` is fed. A wire or a write does. */
    bool inverse_2;  /**< The second signal goes from y to x. Needs a y that only rises or falls. */
    bool follow;     /**< Skips the curve: each output is its input. */
    pfb_units units; /**< Units of the output, for display. Not stated by default. */
    float out_lo_lim;        /**< The lowest output, in every mode. Off by default. */
    float out_hi_lim;        /**< The highest output, in every mode. Off by default. */
    float balance_time;      /**< Seconds to ramp away the offset left by MAN; 10 by default. */
    pfb_analog readback;     /**< Input: the answer of the block downstream. */
    pfb_analog readback_out; /**< Output: the answer to the block upstream. */
    bool readback_in_use;    /**< Set it if `readback` is fed. A wire or a write does. */
    /** @cond */
    struct {
        pfb_calculation_state outlet;
        pfb_calculation_state outlet_2;
    } state;
    /** @endcond */
} pfb_characterizer;

/** The description of `CHARACTERIZER`. */
extern const pfb_block_type pfb_characterizer_type;

/** Sets every default. An input is Bad, not connected, until it is fed. */
void pfb_characterizer_init(pfb_characterizer *curve);

/** Runs the block once. Unsound settings give a configuration error and a Bad output.
 *  @param curve the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_characterizer_execute(pfb_characterizer *curve, float dt);

PFB_END_PUBLIC

#endif
