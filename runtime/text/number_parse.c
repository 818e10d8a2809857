#include "runtime/text/literal.h"
#include "runtime/text/number_text.h"

#include <pfb/table.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct integer_type {
    const char *name;
    uint64_t most;
    bool has_sign;
} integer_type;

static const integer_type integer_types[] = {
    {"SINT", INT8_MAX, true},     {"INT", INT16_MAX, true},     {"DINT", INT32_MAX, true},
    {"LINT", INT64_MAX, true},    {"USINT", UINT8_MAX, false},  {"UINT", UINT16_MAX, false},
    {"UDINT", UINT32_MAX, false}, {"ULINT", UINT64_MAX, false}, {"BYTE", UINT8_MAX, false},
    {"WORD", UINT16_MAX, false},  {"DWORD", UINT32_MAX, false}, {"LWORD", UINT64_MAX, false},
};

/* A unit is factor x 10^shift nanoseconds. Where one name begins another, the longer is first. */
static const struct {
    const char *name;
    unsigned factor;
    int shift;
    int rank;
} time_units[] = {
    {"d", 864, 11, 6}, {"h", 36, 11, 5}, {"min", 6, 10, 4}, {"ms", 1, 6, 2}, {"m", 6, 10, 4},
    {"s", 1, 9, 3},    {"us", 1, 3, 1},  {"µs", 1, 3, 1},   {"ns", 1, 0, 0},
};

typedef struct number {
    pfb_decimal size;
    bool negative;
} number;

/* Gives the type of an `INT#` or the like, and NULL for `REAL#` or no prefix. */
static bool take_number_type(pfb_span *span, const integer_type **type)
{
    pfb_span name;
    *type = NULL;
    if (!pfb_take_type_prefix(span, &name) || pfb_span_is(name, "REAL") ||
        pfb_span_is(name, "LREAL"))
        return true;
    for (size_t i = 0; i < PFB_COUNT(integer_types); i++)
        if (pfb_span_is(name, integer_types[i].name))
            *type = &integer_types[i];
    return *type != NULL;
}

static unsigned take_base(pfb_span *span)
{
    if (pfb_take_word(span, "16#"))
        return 16;
    if (pfb_take_word(span, "8#"))
        return 8;
    return pfb_take_word(span, "2#") ? 2 : 10;
}

static enum pfb_number_fault read_based(pfb_span span, unsigned base, pfb_decimal *decimal)
{
    uint64_t whole = 0;
    do {
        pfb_take_char(&span, '_');
        const unsigned digit = pfb_span_empty(span) ? base : pfb_digit_value(*span.at++);
        if (digit >= base)
            return PFB_NUMBER_UNREADABLE;
        if (whole > (UINT64_MAX - digit) / base)
            return PFB_NUMBER_TOO_LARGE;
        whole = whole * base + digit;
    } while (!pfb_span_empty(span));

    char digits[PFB_NUMBER_TEXT_SIZE];
    span = (pfb_span){digits, digits + pfb_format_whole(whole, digits)};
    return pfb_take_decimal(&span, decimal) ? PFB_NUMBER_OK : PFB_NUMBER_UNREADABLE;
}

static enum pfb_number_fault to_whole(const number *read, uint64_t most, bool has_sign,
                                      uint64_t *size)
{
    if (read->negative && !has_sign && read->size.count > 0)
        return PFB_NUMBER_NEGATIVE;
    if (read->size.exponent < 0)
        return PFB_NUMBER_FRACTIONAL;
    if (read->negative && has_sign)
        most++;
    return pfb_decimal_round(&read->size, 1, 0, most, size) ? PFB_NUMBER_OK : PFB_NUMBER_TOO_LARGE;
}

static enum pfb_number_fault read_number(pfb_span span, number *read)
{
    const integer_type *type = NULL;
    if (!take_number_type(&span, &type))
        return PFB_NUMBER_UNREADABLE;
    read->negative = pfb_take_minus(&span);

    const unsigned base = take_base(&span);
    enum pfb_number_fault fault = PFB_NUMBER_OK;
    if (base != 10)
        fault = read_based(span, base, &read->size);
    else if (!pfb_take_decimal(&span, &read->size) || !pfb_span_empty(span))
        fault = PFB_NUMBER_UNREADABLE;
    uint64_t size = 0;
    return fault || !type ? fault : to_whole(read, type->most, type->has_sign, &size);
}

#define DECIMAL_TEXT_SIZE (PFB_DECIMAL_DIGITS + 3 + PFB_NUMBER_TEXT_SIZE)

/* With no decimal point in the text, the locale has no say. */
static const char *text_for_c(const pfb_decimal *decimal, char text[DECIMAL_TEXT_SIZE])
{
    text[0] = '0';
    char *digits = memcpy(text + 1, decimal->digits, (size_t)decimal->count);
    digits[decimal->count] = 'e';
    digits[decimal->count + 1] = decimal->exponent < 0 ? '-' : '+';
    pfb_format_whole((uint64_t)llabs(decimal->exponent), digits + decimal->count + 2);
    return text;
}

static float nearest_float(const pfb_decimal *decimal)
{
    /* Seven digits and these powers are exact in a float, so there is only one rounding. */
    static const float powers[] = {1, 1e1f, 1e2f, 1e3f, 1e4f, 1e5f, 1e6f, 1e7f, 1e8f, 1e9f, 1e10f};
    if (decimal->count <= 7 && llabs(decimal->exponent) < (long long)PFB_COUNT(powers)) {
        int whole = 0;
        for (int i = 0; i < decimal->count; i++)
            whole = whole * 10 + (decimal->digits[i] - '0');
        return decimal->exponent < 0 ? (float)whole / powers[-decimal->exponent]
                                     : (float)whole * powers[decimal->exponent];
    }

    char text[DECIMAL_TEXT_SIZE];
    return strtof(text_for_c(decimal, text), NULL);
}

static bool read_non_finite(pfb_span span, float *real)
{
    const integer_type *type = NULL;
    if (!take_number_type(&span, &type) || type)
        return false;
    const bool negative = pfb_take_minus(&span);
    if (pfb_span_is(span, "NaN"))
        *real = NAN;
    else if (pfb_span_is(span, "Inf") || pfb_span_is(span, "Infinity"))
        *real = negative ? -INFINITY : INFINITY;
    else
        return false;
    return true;
}

enum pfb_number_fault pfb_span_real(pfb_span span, float *real)
{
    number read;
    const enum pfb_number_fault fault = read_number(span, &read);
    if (fault)
        return read_non_finite(span, real) ? PFB_NUMBER_OK : fault;
    const float size = nearest_float(&read.size);
    if (isinf(size))
        return PFB_NUMBER_TOO_LARGE;
    *real = read.negative ? -size : size;
    return PFB_NUMBER_OK;
}

enum pfb_number_fault pfb_span_long_real(pfb_span span, double *real)
{
    number read;
    const enum pfb_number_fault fault = read_number(span, &read);
    if (fault) {
        float non_finite = 0;
        if (!read_non_finite(span, &non_finite))
            return fault;
        *real = non_finite;
        return PFB_NUMBER_OK;
    }
    char text[DECIMAL_TEXT_SIZE];
    const double size = strtod(text_for_c(&read.size, text), NULL);
    if (isinf(size))
        return PFB_NUMBER_TOO_LARGE;
    *real = read.negative ? -size : size;
    return PFB_NUMBER_OK;
}

enum pfb_number_fault pfb_span_integer(pfb_span span, bool *negative, uint64_t *size)
{
    number read;
    const enum pfb_number_fault fault = read_number(span, &read);
    if (fault)
        return fault;
    if (read.size.exponent < 0)
        return PFB_NUMBER_FRACTIONAL;
    if (!pfb_decimal_round(&read.size, 1, 0, UINT64_MAX, size))
        return PFB_NUMBER_TOO_LARGE;
    *negative = read.negative && *size > 0;
    return PFB_NUMBER_OK;
}

enum pfb_number_fault pfb_span_whole(pfb_span span, uint32_t most, uint32_t *whole)
{
    number read;
    uint64_t size = 0;
    enum pfb_number_fault fault = read_number(span, &read);
    if (!fault)
        fault = to_whole(&read, most, false, &size);
    if (!fault)
        *whole = (uint32_t)size;
    return fault;
}

/* Sums `1h30m` and the like. Units run from large to small, and only the last has a fraction. */
static enum pfb_number_fault sum_parts(pfb_span span, uint64_t most, uint64_t *sum)
{
    int last_rank = time_units[0].rank + 1;
    for (;;) {
        pfb_decimal count;
        if (!pfb_take_decimal(&span, &count))
            return PFB_NUMBER_UNREADABLE;
        span = pfb_span_trim(span);
        size_t unit = 0;
        while (unit < PFB_COUNT(time_units) && !pfb_take_word(&span, time_units[unit].name))
            unit++;
        if (unit == PFB_COUNT(time_units) || time_units[unit].rank >= last_rank)
            return PFB_NUMBER_UNREADABLE;
        last_rank = time_units[unit].rank;

        uint64_t part = 0;
        if (!pfb_decimal_round(&count, time_units[unit].factor, time_units[unit].shift, most - *sum,
                               &part))
            return PFB_NUMBER_TOO_LARGE;
        *sum += part;
        if (pfb_span_empty(span))
            return PFB_NUMBER_OK;
        if (count.exponent < 0)
            return PFB_NUMBER_UNREADABLE;
        if (!pfb_take_char(&span, '_'))
            span = pfb_span_trim(span);
    }
}

enum pfb_number_fault pfb_span_duration(pfb_span span, int64_t *nanoseconds)
{
    const bool prefixed = pfb_take_word(&span, "T#") || pfb_take_word(&span, "TIME#") ||
                          pfb_take_word(&span, "LT#") || pfb_take_word(&span, "LTIME#");
    const bool negative = pfb_take_minus(&span);
    const uint64_t most = (uint64_t)INT64_MAX + (negative ? 1 : 0);
    uint64_t size = 0;

    pfb_span rest = span;
    pfb_decimal seconds;
    enum pfb_number_fault fault = PFB_NUMBER_OK;
    if (prefixed || !pfb_take_decimal(&rest, &seconds) || !pfb_span_empty(rest))
        fault = sum_parts(span, most, &size);
    else if (!pfb_decimal_round(&seconds, 1, 9, most, &size))
        fault = PFB_NUMBER_TOO_LARGE;
    if (!fault)
        *nanoseconds = negative && size > 0 ? -(int64_t)(size - 1) - 1 : (int64_t)size;
    return fault;
}

bool pfb_has_decimal_comma(pfb_span span)
{
    char text[2 * PFB_NUMBER_TEXT_SIZE];
    char *comma = pfb_span_copy(span, text, sizeof text) ? strchr(text, ',') : NULL;
    if (!comma)
        return false;
    *comma = '.';
    float real = 0;
    int64_t nanoseconds = 0;
    return pfb_parse_real(text, &real) || pfb_parse_duration(text, &nanoseconds);
}

bool pfb_parse_real(const char *text, float *real)
{
    return pfb_span_real(pfb_span_of(text), real) == PFB_NUMBER_OK;
}

bool pfb_parse_duration(const char *text, int64_t *nanoseconds)
{
    return pfb_span_duration(pfb_span_of(text), nanoseconds) == PFB_NUMBER_OK;
}
