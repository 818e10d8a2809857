/* The pieces from which IEC 61131-3 literals are read. All of it is ASCII, in any locale. */
#ifndef PFB_RUNTIME_LITERAL_H
#define PFB_RUNTIME_LITERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Borrowed text with no terminator. Each `take` function moves `at` only if it succeeds. */
typedef struct pfb_span {
    const char *at;
    const char *end;
} pfb_span;

/* The arguments for "%.*s", cut to what a message can hold. */
#define PFB_SHOWN(span) pfb_span_shown_length(span), (span).at

static inline bool pfb_span_empty(pfb_span span) { return span.at == span.end; }
static inline size_t pfb_span_length(pfb_span span) { return (size_t)(span.end - span.at); }

/* Both leave out the spaces round the text. */
pfb_span pfb_span_of(const char *text);
pfb_span pfb_span_trim(pfb_span span);

int pfb_span_shown_length(pfb_span span);

/* Whether the span is that word, in any letter case. */
bool pfb_span_is(pfb_span span, const char *word);

/* A terminated copy; false, with empty text, if it does not fit. */
bool pfb_span_copy(pfb_span span, char *text, size_t size);

/* Takes the trimmed text before the first of `separators`, and that separator. With none there it
 * takes all the rest and gives false. */
bool pfb_take_item(pfb_span *span, const char *separators, pfb_span *item);

bool pfb_take_char(pfb_span *span, char wanted);
bool pfb_take_word(pfb_span *span, const char *word);

/* Takes a sign if there is one, and says whether it was a minus. */
bool pfb_take_minus(pfb_span *span);

/* Takes `NAME#`. */
bool pfb_take_type_prefix(pfb_span *span, pfb_span *name);

/* Takes one pair of ' or " from round the span. */
bool pfb_take_quotes(pfb_span *span);

/* 0 to 15, or more for what is no digit. */
unsigned pfb_digit_value(char digit);

/* The rounding of a double never depends on more than 768 digits. */
#define PFB_DECIMAL_DIGITS 780

/* digits x 10^exponent, with no zeros at either end; so zero has no digits. */
typedef struct pfb_decimal {
    char digits[PFB_DECIMAL_DIGITS];
    int count;
    int64_t exponent;
} pfb_decimal;

/* Takes an unsigned number such as `12`, `1_000.5`, `.5` or `2e-3`. */
bool pfb_take_decimal(pfb_span *span, pfb_decimal *decimal);

/* decimal x factor x 10^shift to the nearest whole number; false if that is above `most`. */
bool pfb_decimal_round(const pfb_decimal *decimal, unsigned factor, int shift, uint64_t most,
                       uint64_t *whole);

enum pfb_number_fault {
    PFB_NUMBER_OK,
    PFB_NUMBER_UNREADABLE,
    PFB_NUMBER_TOO_LARGE,
    PFB_NUMBER_NEGATIVE,
    PFB_NUMBER_FRACTIONAL
};

/* The whole span must be the number. After a fault the result is untouched. A whole number may be
 * written as a real, as in the `1.0` that many programs save. */
enum pfb_number_fault pfb_span_real(pfb_span span, float *real);
enum pfb_number_fault pfb_span_long_real(pfb_span span, double *real);
enum pfb_number_fault pfb_span_integer(pfb_span span, bool *negative, uint64_t *size);
enum pfb_number_fault pfb_span_whole(pfb_span span, uint32_t most, uint32_t *whole);
enum pfb_number_fault pfb_span_duration(pfb_span span, int64_t *nanoseconds);

/* Whether the span would be a number or duration if its comma were a point. */
bool pfb_has_decimal_comma(pfb_span span);

#endif
