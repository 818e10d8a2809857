/** @file
 *  `ARITHMETIC` (IEC 61804-2, 5.2.5): the usual formulas of process measurement.
 *
 *  The output is the formula's result times `gain`, plus `bias`. In the formulas, x is the main
 *  input, blended with `in_lo` if that is in use, and t1 to t3 are the terms. A term that is not in
 *  use is left out.
 */
#ifndef PFB_ARITHMETIC_H
#define PFB_ARITHMETIC_H

#include <pfb/calculation.h>

PFB_BEGIN_PUBLIC

/** The values of `FORMULA`. The first five multiply x by a factor that has its own limits. */
enum pfb_formula {
    PFB_FORMULA_FLOW_LINEAR = 1,      /**< x t1 / t2 */
    PFB_FORMULA_FLOW_SQUARE_ROOT = 2, /**< x sqrt(t1 / t2 / t3) */
    PFB_FORMULA_FLOW_APPROXIMATE = 3, /**< x sqrt(t1 t2 t3 t3) */
    PFB_FORMULA_HEAT_FLOW = 4,        /**< x (t1 - t2) */
    PFB_FORMULA_MULTIPLY_DIVIDE = 5,  /**< x (t1 / t2 + t3) */
    PFB_FORMULA_AVERAGE = 6,          /**< The mean of x and the terms that are not Bad. */
    PFB_FORMULA_SUM = 7,              /**< x + t1 + t2 + t3 */
    PFB_FORMULA_POLYNOMIAL = 8,       /**< x + t1^2 + t2^3 + t3^4 */
    PFB_FORMULA_HYDROSTATIC_LEVEL = 9 /**< (x - t1) / (x - t2) */
};

/** One term of a formula: (input + bias) times gain. */
typedef struct pfb_arithmetic_term {
    pfb_analog in; /**< Input. */
    float bias;    /**< In the input's units; 0 by default. */
    float gain;    /**< 1 by default. */
    bool in_use;   /**< Set it if `in` is fed. A wire or a write does. */
} pfb_arithmetic_term;

/** An arithmetic block. */
typedef struct pfb_arithmetic {
    pfb_block block;             /**< Mode and errors. */
    pfb_analog in;               /**< The main input. */
    pfb_analog out;              /**< Output. Write its value in MAN. */
    pfb_arithmetic_term term[3]; /**< t1, t2 and t3. */
    uint8_t formula;             /**< A ::pfb_formula; SUM by default. */
    bool follow;                 /**< Skips the formula: its result is x. */
    bool factor_limited;         /**< The factor is held at one of its limits. Read only. */
    bool in_lo_in_use;           /**< Set it if `in_lo` is fed. A wire or a write does. */
    pfb_analog in_lo;      /**< Input: the same quantity as `in`, from a low-range transmitter. */
    float range_lo;        /**< While `in` is below this, x is `in_lo`. 0 by default. */
    float range_hi;        /**< While `in` is above this, x is `in`. 0 by default. */
    float factor_lo_lim;   /**< The lowest factor. Off by default. */
    float factor_hi_lim;   /**< The highest factor. Off by default. */
    float gain;            /**< 1 by default. */
    float bias;            /**< In the output's units; 0 by default. */
    pfb_analog blended;    /**< Output: x. */
    pfb_analog calculated; /**< Output: what `out` would be without MAN, balance and limits. */
    pfb_units units;       /**< Units of the output, for display. Not stated by default. */
    float out_lo_lim;      /**< The lowest output, in every mode. Off by default. */
    float out_hi_lim;      /**< The highest output, in every mode. Off by default. */
    float balance_time;    /**< Seconds to ramp away the offset left by MAN; 10 by default. */
    /** @cond */
    struct {
        pfb_calculation_state outlet;
    } state;
    /** @endcond */
} pfb_arithmetic;

/** The description of `ARITHMETIC`. */
extern const pfb_block_type pfb_arithmetic_type;

/** Sets every default. An input is Bad, not connected, until it is fed. */
void pfb_arithmetic_init(pfb_arithmetic *arithmetic);

/** Runs the block once. Unsound settings give a configuration error and a Bad output.
 *  @param arithmetic the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_arithmetic_execute(pfb_arithmetic *arithmetic, float dt);

PFB_END_PUBLIC

#endif
