#include "runtime/text/literal.h"

#include <string.h>

#define LONGEST_SHOWN 60

/* Beyond the length of any text, so that no run of zeros can bring such a number back in range. */
#define EXPONENT_LIMIT INT64_C(1000000000000)

static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static int upper_case(char c) { return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c; }
static bool is_letter(char c) { return (upper_case(c) >= 'A' && upper_case(c) <= 'Z') || c == '_'; }

pfb_span pfb_span_trim(pfb_span span)
{
    while (span.at < span.end && is_space(*span.at))
        span.at++;
    while (span.at < span.end && is_space(span.end[-1]))
        span.end--;
    return span;
}

pfb_span pfb_span_of(const char *text)
{
    return pfb_span_trim((pfb_span){text, text + strlen(text)});
}

int pfb_span_shown_length(pfb_span span)
{
    if (pfb_span_length(span) <= LONGEST_SHOWN)
        return (int)pfb_span_length(span);
    int length = LONGEST_SHOWN;
    while (length > 0 && ((unsigned char)span.at[length] & 0xC0U) == 0x80U)
        length--; /* not in the middle of a UTF-8 character */
    return length;
}

bool pfb_span_is(pfb_span span, const char *word)
{
    return pfb_take_word(&span, word) && pfb_span_empty(span);
}

bool pfb_span_copy(pfb_span span, char *text, size_t size)
{
    const bool fits = pfb_span_length(span) < size;
    const size_t length = fits ? pfb_span_length(span) : 0;
    memcpy(text, span.at, length);
    text[length] = '\0';
    return fits;
}

bool pfb_take_item(pfb_span *span, const char *separators, pfb_span *item)
{
    const char *end = span->at;
    while (end < span->end && !strchr(separators, *end))
        end++;
    *item = pfb_span_trim((pfb_span){span->at, end});
    span->at = end < span->end ? end + 1 : end;
    return end < span->end;
}

bool pfb_take_char(pfb_span *span, char wanted)
{
    if (pfb_span_empty(*span) || *span->at != wanted)
        return false;
    span->at++;
    return true;
}

bool pfb_take_word(pfb_span *span, const char *word)
{
    const char *at = span->at;
    for (; *word; word++, at++)
        if (at == span->end || upper_case(*at) != upper_case(*word))
            return false;
    span->at = at;
    return true;
}

bool pfb_take_minus(pfb_span *span)
{
    return !pfb_take_char(span, '+') && pfb_take_char(span, '-');
}

bool pfb_take_type_prefix(pfb_span *span, pfb_span *name)
{
    const char *at = span->at;
    while (at < span->end && (is_letter(*at) || (at > span->at && is_digit(*at))))
        at++;
    if (at == span->at || at == span->end || *at != '#')
        return false;
    *name = (pfb_span){span->at, at};
    span->at = at + 1;
    return true;
}

bool pfb_take_quotes(pfb_span *span)
{
    if (pfb_span_length(*span) < 2 || (*span->at != '\'' && *span->at != '"') ||
        span->end[-1] != *span->at)
        return false;
    *span = pfb_span_trim((pfb_span){span->at + 1, span->end - 1});
    return true;
}

unsigned pfb_digit_value(char digit)
{
    if (is_digit(digit))
        return (unsigned)(digit - '0');
    const int letter = upper_case(digit);
    return letter >= 'A' && letter <= 'F' ? (unsigned)(letter - 'A' + 10) : UINT8_MAX;
}

/* An underscore may stand between two digits. */
static bool take_digit(pfb_span *span, bool after_digit, char *digit)
{
    const char *at = span->at;
    if (after_digit && at < span->end && *at == '_')
        at++;
    if (at == span->end || !is_digit(*at))
        return false;
    *digit = *at;
    span->at = at + 1;
    return true;
}

static bool take_digits(pfb_span *span, bool fraction, pfb_decimal *decimal)
{
    bool any = false;
    for (char digit = 0; take_digit(span, any, &digit); any = true) {
        if (fraction)
            decimal->exponent--;
        if (decimal->count == PFB_DECIMAL_DIGITS) {
            /* Of the digits that do not fit, it matters only whether all are zero. */
            decimal->exponent++;
            if (digit != '0')
                decimal->digits[PFB_DECIMAL_DIGITS - 1] = '1';
        } else if (decimal->count > 0 || digit != '0') {
            decimal->digits[decimal->count++] = digit;
        }
    }
    return any;
}

static int64_t take_exponent(pfb_span *span)
{
    pfb_span rest = *span;
    if (!pfb_take_word(&rest, "E"))
        return 0;
    const bool negative = pfb_take_minus(&rest);
    int64_t exponent = 0;
    bool any = false;
    for (char digit = 0; take_digit(&rest, any, &digit); any = true)
        if (exponent < EXPONENT_LIMIT)
            exponent = exponent * 10 + (digit - '0');
    if (any)
        *span = rest;
    return negative ? -exponent : exponent;
}

bool pfb_take_decimal(pfb_span *span, pfb_decimal *decimal)
{
    pfb_span rest = *span;
    decimal->count = 0;
    decimal->exponent = 0;
    const bool whole_part = take_digits(&rest, false, decimal);
    const bool fraction = pfb_take_char(&rest, '.') && take_digits(&rest, true, decimal);
    if (!whole_part && !fraction)
        return false;
    decimal->exponent += take_exponent(&rest);
    for (; decimal->count > 0 && decimal->digits[decimal->count - 1] == '0'; decimal->count--)
        decimal->exponent++;
    if (decimal->count == 0)
        decimal->exponent = 0;
    *span = rest;
    return true;
}

static unsigned digit_at(const pfb_decimal *decimal, int64_t index)
{
    return index >= 0 && index < decimal->count ? (unsigned)(decimal->digits[index] - '0') : 0;
}

bool pfb_decimal_round(const pfb_decimal *decimal, unsigned factor, int shift, uint64_t most,
                       uint64_t *whole)
{
    const int64_t point = decimal->count + decimal->exponent + shift;
    uint64_t number = 0;
    for (int64_t i = 0; i < point; i++) {
        const unsigned digit = digit_at(decimal, i);
        if (digit > most || number > (most - digit) / 10)
            return false;
        number = number * 10 + digit;
    }

    /* Long multiplication of the fraction from its right end, down to tenths. */
    unsigned tenths = 0;
    for (int64_t i = decimal->count - 1; i >= point && (i >= 0 || tenths > 0); i--)
        tenths = tenths / 10 + digit_at(decimal, i) * factor;
    const unsigned carry = (tenths + 5) / 10;
    if (carry > most || number > (most - carry) / factor)
        return false;
    *whole = number * factor + carry;
    return true;
}
