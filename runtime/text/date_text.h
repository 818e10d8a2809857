/* Dates and times of day as text, without their prefixes. They are nanoseconds since 1970 or since
 * midnight, in the proleptic Gregorian calendar, with no time zone and no leap second. */
#ifndef PFB_RUNTIME_DATE_TEXT_H
#define PFB_RUNTIME_DATE_TEXT_H

#include "runtime/text/literal.h"

#define PFB_DATE_TEXT_SIZE 48

/* 2001-02-03, 04:05:06.5 and 2001-02-03-04:05:06.5; the seconds may be left out. The whole span
 * must be the value. Each gives NULL, or what is wrong. */
const char *pfb_span_date(pfb_span span, int64_t *nanoseconds);
const char *pfb_span_time_of_day(pfb_span span, int64_t *nanoseconds);
const char *pfb_span_date_and_time(pfb_span span, int64_t *nanoseconds);

void pfb_format_date(int64_t nanoseconds, char text[PFB_DATE_TEXT_SIZE]);
void pfb_format_time_of_day(int64_t nanoseconds, char text[PFB_DATE_TEXT_SIZE]);
void pfb_format_date_and_time(int64_t nanoseconds, char text[PFB_DATE_TEXT_SIZE]);

#endif
