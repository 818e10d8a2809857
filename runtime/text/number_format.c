#include "runtime/text/number_text.h"

#include <pfb/table.h>

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The powers of ten that are written out in full. */
#define SMALLEST_PLAIN (-6)
#define LARGEST_PLAIN 14

/* The whole part of a number, and whether that is all of it. */
typedef struct floored {
    uint64_t whole;
    bool exact;
} floored;

typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* Holds 2^26 x 5^47, the most that scale() needs. Least significant limb first. */
#define LIMBS 5

static void multiply(uint32_t limbs[LIMBS], uint32_t factor)
{
    uint64_t carry = 0;
    for (int i = 0; i < LIMBS; i++) {
        carry += (uint64_t)limbs[i] * factor;
        limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
}

/* Says whether nothing remained. */
static bool divide(uint32_t limbs[LIMBS], uint32_t divisor)
{
    uint64_t rest = 0;
    for (int i = LIMBS - 1; i >= 0; i--) {
        rest = rest << 32 | limbs[i];
        limbs[i] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
    return rest == 0;
}

static int at_most(int number, int most) { return number < most ? number : most; }

/* number x 2^twos x 5^fives, for a number below 2^26 and a result that fits. */
static floored scale(uint32_t number, int twos, int fives)
{
    static const uint32_t powers_of_five[] = {1,       5,        25,        125,       625,
                                              3125,    15625,    78125,     390625,    1953125,
                                              9765625, 48828125, 244140625, 1220703125};
    const int step = (int)PFB_COUNT(powers_of_five) - 1;
    if (fives >= 0 && fives <= step && twos <= 0 && twos > -64) {
        const uint64_t product = (uint64_t)number * powers_of_five[fives];
        return (floored){product >> -twos, product >> -twos << -twos == product};
    }

    uint32_t limbs[LIMBS] = {number};
    bool exact = true;
    for (int left = fives; left > 0; left -= step)
        multiply(limbs, powers_of_five[at_most(left, step)]);
    for (int left = twos; left > 0; left -= 31)
        multiply(limbs, UINT32_C(1) << at_most(left, 31));
    for (int left = -fives; left > 0; left -= step)
        exact = divide(limbs, powers_of_five[at_most(left, step)]) && exact;
    for (int left = -twos; left > 0; left -= 31)
        exact = divide(limbs, UINT32_C(1) << at_most(left, 31)) && exact;
    return (floored){(uint64_t)limbs[1] << 32 | limbs[0], exact};
}

/* Every number up to halfway to a float's neighbours reads back as that float. This scales the
 * interval to whole numbers of ten or eleven digits, and drops digits while one is left in it. */
static decimal shortest(float positive)
{
    uint32_t bits = 0;
    memcpy(&bits, &positive, sizeof bits);
    const int field = (int)(bits >> 23);
    const uint32_t fraction = bits & 0x7FFFFFU;
    const int power = (field ? field : 1) - 127;
    const uint32_t quarters = 4 * (field ? fraction | 0x800000U : fraction);
    const bool closer_below = fraction == 0 && field > 1;
    const bool owns_ties = fraction % 2 == 0;

    const int tens = 9 - ((power * 30103 + 4000000) / 100000 - 40); /* 9 - floor(log10(2^power)) */
    const int twos = power - 25 + tens;
    const floored below = scale(quarters - (closer_below ? 1 : 2), twos, tens);
    const floored value = scale(quarters, twos, tens);
    const floored above = scale(quarters + 2, twos, tens);
    uint64_t low = below.whole + (below.exact && owns_ties ? 0 : 1);
    uint64_t high = above.whole - (above.exact && !owns_ties ? 1 : 0);

    decimal result = {value.whole, -tens};
    uint64_t dropped = 0;
    bool zeros_after_dropped = value.exact;
    while ((low + 9) / 10 <= high / 10) {
        low = (low + 9) / 10;
        high /= 10;
        zeros_after_dropped = zeros_after_dropped && dropped == 0;
        dropped = result.digits % 10;
        result.digits /= 10;
        result.exponent++;
    }
    const bool tie = dropped == 5 && zeros_after_dropped;
    const bool nearer_above = tie ? result.digits % 2 == 1 : dropped >= 5;
    if (result.digits < low || (nearer_above && result.digits < high))
        result.digits++;
    return result;
}

static decimal rounded_to(int digit_count, double positive)
{
    char text[2 * PFB_NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%.*e", digit_count - 1, positive);
    decimal result = {0, 0};
    const char *at = text;
    for (; *at != 'e'; at++)
        if (*at >= '0' && *at <= '9') /* not the locale's decimal point */
            result.digits = result.digits * 10 + (uint64_t)(*at - '0');
    result.exponent = (int)strtol(at + 1, NULL, 10) - (digit_count - 1);
    return result;
}

static bool reads_as(decimal number, double real)
{
    char text[2 * PFB_NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", number.digits, number.exponent);
    return strtod(text, NULL) == real;
}

/* A text of up to DBL_DIG digits survives in a normal double, so rounding to that many finds it. */
static decimal shortest_long(double positive)
{
    decimal result;
    for (int digit_count = positive < DBL_MIN ? 1 : DBL_DIG;; digit_count++) {
        result = rounded_to(digit_count, positive);
        if (digit_count == DBL_DECIMAL_DIG || reads_as(result, positive))
            break;
        result.digits++; /* a power of two has more room above it than below */
        if (reads_as(result, positive))
            break;
    }
    for (; result.digits % 10 == 0; result.exponent++)
        result.digits /= 10;
    return result;
}

/* Each `put` gives the place after what it wrote. */
static char *put_text(char *at, const char *text)
{
    while (*text)
        *at++ = *text++;
    return at;
}

/* digits x 10^exponent, in full. */
static char *put_plain(char *at, uint64_t digits, int exponent)
{
    char reversed[PFB_NUMBER_TEXT_SIZE];
    size_t length = 0;
    for (; exponent > 0; exponent--)
        reversed[length++] = '0';
    do {
        reversed[length++] = (char)('0' + digits % 10);
        digits /= 10;
        if (++exponent == 0)
            reversed[length++] = '.';
    } while (digits > 0 || exponent <= 0);
    while (length > 0)
        *at++ = reversed[--length];
    return at;
}

static char *put_decimal(char *at, decimal number)
{
    int places = 0;
    for (uint64_t rest = number.digits; rest >= 10; rest /= 10)
        places++;
    const int magnitude = number.exponent + places;
    if (magnitude >= SMALLEST_PLAIN && magnitude <= LARGEST_PLAIN)
        return put_plain(at, number.digits, number.exponent);
    at = put_text(put_plain(at, number.digits, -places), magnitude < 0 ? "e-" : "e");
    return put_plain(at, (uint64_t)(magnitude < 0 ? -magnitude : magnitude), 0);
}

static size_t finish(const char *text, char *end)
{
    *end = '\0';
    return (size_t)(end - text);
}

size_t pfb_format_real(float real, char text[PFB_NUMBER_TEXT_SIZE])
{
    if (isnan(real))
        return finish(text, put_text(text, "NaN"));
    char *at = put_text(text, signbit(real) ? "-" : "");
    if (isinf(real) || real == 0)
        return finish(text, put_text(at, real == 0 ? "0" : "Inf"));
    return finish(text, put_decimal(at, shortest(fabsf(real))));
}

size_t pfb_format_long_real(double real, char text[PFB_NUMBER_TEXT_SIZE])
{
    if (!isfinite(real) || real == 0)
        return pfb_format_real((float)real, text);
    return finish(text,
                  put_decimal(put_text(text, real < 0 ? "-" : ""), shortest_long(fabs(real))));
}

size_t pfb_format_whole(uint64_t whole, char text[PFB_NUMBER_TEXT_SIZE])
{
    return finish(text, put_plain(text, whole, 0));
}

static uint64_t size_of(int64_t number)
{
    return number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
}

static char *put_without_zeros(char *at, uint64_t digits, int exponent)
{
    for (; exponent < 0 && digits % 10 == 0; exponent++)
        digits /= 10;
    return put_plain(at, digits, exponent);
}

size_t pfb_format_seconds(int64_t nanoseconds, char text[PFB_NUMBER_TEXT_SIZE])
{
    char *at = put_text(text, nanoseconds < 0 ? "-" : "");
    return finish(text, put_without_zeros(at, size_of(nanoseconds), -9));
}

size_t pfb_format_duration(int64_t nanoseconds, char text[PFB_NUMBER_TEXT_SIZE])
{
    static const struct {
        const char *name;
        uint64_t size;
    } units[] = {{"d", 86400 * PFB_NS_PER_SECOND},
                 {"h", 3600 * PFB_NS_PER_SECOND},
                 {"m", 60 * PFB_NS_PER_SECOND},
                 {"s", PFB_NS_PER_SECOND}};

    char *at = put_text(text, nanoseconds < 0 ? "-" : nanoseconds == 0 ? "0s" : "");
    uint64_t rest = size_of(nanoseconds);
    for (size_t i = 0; i < PFB_COUNT(units); i++) {
        if (rest >= units[i].size)
            at = put_text(put_plain(at, rest / units[i].size, 0), units[i].name);
        rest %= units[i].size;
    }
    if (rest > 0)
        at = put_text(put_without_zeros(at, rest, -6), "ms");
    return finish(text, at);
}
