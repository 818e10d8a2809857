/** @file
 *  How a block turns a value on one side into a value on the other.
 */
#ifndef PFB_SCALE_H
#define PFB_SCALE_H

/** The values of `SCALING`. */
enum pfb_scaling {
    PFB_SCALING_DIRECT = 1,     /**< Convert between the two sides' units. */
    PFB_SCALING_LINEAR = 2,     /**< Map one scale on to the other. */
    PFB_SCALING_SQUARE_ROOT = 3 /**< The same, through the root of the fraction of span. */
};

/** A range in engineering units. It may run backwards. Equal ends are a configuration error. */
typedef struct pfb_scale {
    float lo; /**< The value at 0 per cent. */
    float hi; /**< The value at 100 per cent. */
} pfb_scale;

#endif
