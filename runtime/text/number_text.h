/* Numbers and durations as text. No function here depends on the locale. */
#ifndef PFB_RUNTIME_NUMBER_TEXT_H
#define PFB_RUNTIME_NUMBER_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PFB_NUMBER_TEXT_SIZE 32
#define PFB_NS_PER_SECOND INT64_C(1000000000)

/* The whole text must be the number. NaN and Inf are numbers here; one too large for a float is
 * not. */
bool pfb_parse_real(const char *text, float *real);

/* Seconds (`0.1`, `1e-3`) or a duration with or without its prefix (`T#1h30m`, `250ms`), exactly,
 * to the nearest nanosecond. */
bool pfb_parse_duration(const char *text, int64_t *nanoseconds);

/* The shortest text that reads back exactly. Each of these gives the length. */
size_t pfb_format_real(float real, char text[PFB_NUMBER_TEXT_SIZE]);
size_t pfb_format_long_real(double real, char text[PFB_NUMBER_TEXT_SIZE]);

size_t pfb_format_whole(uint64_t whole, char text[PFB_NUMBER_TEXT_SIZE]);

/* Exact decimal seconds with no trailing zeros: `0.1`, `86400`. */
size_t pfb_format_seconds(int64_t nanoseconds, char text[PFB_NUMBER_TEXT_SIZE]);

/* A duration without its prefix: `1h30m`, `100ms`, `0s`. */
size_t pfb_format_duration(int64_t nanoseconds, char text[PFB_NUMBER_TEXT_SIZE]);

#endif
