#include "technology/sim/noise.h"

/* A counter with an odd step visits every value, so no seed is a bad one. The multipliers that
 * scramble it are those of MurmurHash3. */
static uint32_t next_word(uint32_t *state)
{
    *state += 0x9E3779B9U;
    uint32_t word = *state;
    word = (word ^ word >> 16) * 0x85EBCA6BU;
    word = (word ^ word >> 13) * 0xC2B2AE35U;
    return word ^ word >> 16;
}

/* Twelve uniform numbers have a variance of 1 between them, and add up exactly as integers. */
float pfb_noise_next(uint32_t *state)
{
    int32_t sum = -6 * 0xFFFF;
    for (unsigned pair = 0; pair < 6; pair++) {
        const uint32_t word = next_word(state);
        sum += (int32_t)((word >> 16) + (word & 0xFFFFU));
    }
    return (float)sum / 65536.0f;
}
