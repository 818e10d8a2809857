/* Exponentials in plain single precision, so that every target gives the same bits with no libm.
 * Arguments are finite. A result that is too large is an infinity. */
#ifndef PFB_BLOCKS_EXPONENTIAL_H
#define PFB_BLOCKS_EXPONENTIAL_H

#include <stdbool.h>

float pfb_exp(float x);

/* x must be above 0. */
float pfb_ln(float x);

bool pfb_is_whole(float x);

/* A negative base needs a whole exponent, and a base of 0 one that is not negative. */
float pfb_power(float base, float exponent);

#endif
