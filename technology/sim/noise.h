/* Repeatable noise for the plant models. */
#ifndef PFB_TECHNOLOGY_SIM_NOISE_H
#define PFB_TECHNOLOGY_SIM_NOISE_H

#include <stdint.h>

/* The next of a series of independent, nearly Gaussian numbers with mean 0 and variance 1, never
 * beyond 6 either way. `state` starts as any seed, and gives the same bits on every target. */
float pfb_noise_next(uint32_t *state);

#endif
