#include "blocks/exponential.h"

#include "devmodel/numeric.h"

#include <stdint.h>
#include <string.h>

/* ln 2 in two parts. The first has so few bits that its product with an exponent is exact. */
#define LN2_COARSE 0.693359375f
#define LN2_REST (-2.12194440e-4f)
#define ROOT_OF_2 1.41421356f

/* From here on a float is a whole, even number. */
#define ALL_EVEN 0x1p24f

enum {
    FRACTION_BITS = 23,
    EXPONENT_BIAS = 127,
    MOST_MULTIPLIED = 16
};

static float two_to_the(int32_t exponent)
{
    const uint32_t bits = (uint32_t)(exponent + EXPONENT_BIAS) << FRACTION_BITS;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

float pfb_exp(float x)
{
    /* e^x = 2^n e^r, where r is small enough for a short series. */
    x = pfb_clamp(x, -110.0f, 90.0f);
    const int32_t n = (int32_t)(x / (LN2_COARSE + LN2_REST) + (x < 0.0f ? -0.5f : 0.5f));
    const float r = (x - (float)n * LN2_COARSE) - (float)n * LN2_REST;
    float series = 1.0f;
    for (unsigned term = 7; term > 0; term--)
        series = 1.0f + series * r / (float)term;
    return series * two_to_the(n / 2) * two_to_the(n - n / 2);
}

float pfb_ln(float x)
{
    /* x = 2^n m with m near 1, and ln m = 2 artanh((m - 1) / (m + 1)). */
    int32_t n = 0;
    if (x < FLT_MIN) {
        x *= two_to_the(FRACTION_BITS);
        n = -FRACTION_BITS;
    }
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int32_t exponent = (int32_t)(bits >> FRACTION_BITS) - EXPONENT_BIAS;
    float m = x / two_to_the(exponent);
    n += exponent;
    if (m > ROOT_OF_2) {
        m *= 0.5f;
        n++;
    }
    const float s = (m - 1.0f) / (m + 1.0f);
    const float z = s * s;
    const float ln_m = 2.0f * s * (1.0f + z * (1.0f / 3 + z * (1.0f / 5 + z * (1.0f / 7 + z / 9))));
    return (float)n * LN2_COARSE + ((float)n * LN2_REST + ln_m);
}

bool pfb_is_whole(float x) { return pfb_abs(x) >= ALL_EVEN || (float)(int32_t)x == x; }

float pfb_power(float base, float exponent)
{
    /* Multiplied out, so that 3 squared is exactly 9. */
    if (pfb_is_whole(exponent) && pfb_abs(exponent) <= MOST_MULTIPLIED) {
        float product = 1.0f;
        for (unsigned count = (unsigned)pfb_abs(exponent); count > 0; count--)
            product = exponent < 0.0f ? product / base : product * base;
        return product;
    }
    if (base == 0.0f)
        return 0.0f;
    const float size = pfb_exp(pfb_clamp(exponent * pfb_ln(pfb_abs(base)), -FLT_MAX, FLT_MAX));
    return base < 0.0f && !pfb_is_whole(0.5f * exponent) ? -size : size;
}
