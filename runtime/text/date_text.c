#include "runtime/text/date_text.h"

#include "runtime/text/number_text.h"

#include <stdio.h>
#include <string.h>

#define NS_PER_MINUTE (60 * PFB_NS_PER_SECOND)
#define NS_PER_DAY (86400 * PFB_NS_PER_SECOND)

static const char write_date[] = "write year-month-day, as in D#2001-02-03";
static const char write_time[] = "write hours:minutes:seconds, as in TOD#04:05:06";
static const char write_both[] = "write the date and the time, as in DT#2001-02-03-04:05:06";

static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap ? 1 : 0);
}

static int leap_years_before(int year)
{
    return (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
}

/* Days from the start of 1970 to the start of the year. */
static int first_day_of(int year)
{
    return 365 * (year - 1970) + leap_years_before(year) - leap_years_before(1970);
}

static bool at_digit(pfb_span span)
{
    return !pfb_span_empty(span) && pfb_digit_value(*span.at) < 10;
}

static bool take_number(pfb_span *span, int most_digits, int *number)
{
    int count = 0;
    for (*number = 0; count < most_digits && at_digit(*span); count++)
        *number = *number * 10 + (*span->at++ - '0');
    return count > 0;
}

static const char *take_days(pfb_span *span, const char *how_to_write, int64_t *days)
{
    int year = 0, month = 0, day = 0;
    if (!take_number(span, 4, &year) || !pfb_take_char(span, '-') ||
        !take_number(span, 2, &month) || !pfb_take_char(span, '-') || !take_number(span, 2, &day))
        return how_to_write;
    if (month < 1 || month > 12 || day < 1 || day > days_in_month(year, month))
        return "the calendar has no such day";
    *days = first_day_of(year) + day - 1;
    while (--month > 0)
        *days += days_in_month(year, month);
    return NULL;
}

static const char *read_time(pfb_span span, const char *how_to_write, int64_t *nanoseconds)
{
    int hour = 0, minute = 0, second = 0;
    int64_t fraction = 0;
    if (!take_number(&span, 2, &hour) || !pfb_take_char(&span, ':') ||
        !take_number(&span, 2, &minute))
        return how_to_write;
    const bool has_seconds = pfb_take_char(&span, ':');
    if (has_seconds && !take_number(&span, 2, &second))
        return how_to_write;
    if (has_seconds && pfb_take_char(&span, '.')) {
        int64_t weight = PFB_NS_PER_SECOND;
        do {
            int digit = 0;
            if (!take_number(&span, 1, &digit))
                return how_to_write;
            weight /= 10;
            if (weight == 0 && digit > 0)
                return "it is finer than a nanosecond";
            fraction += digit * weight;
        } while (pfb_take_char(&span, '_') || at_digit(span));
    }
    if (!pfb_span_empty(span))
        return how_to_write;
    if (hour > 23 || minute > 59 || second > 59)
        return "a day runs from 00:00:00 to 23:59:59";
    *nanoseconds = ((hour * 60 + minute) * 60 + second) * PFB_NS_PER_SECOND + fraction;
    return NULL;
}

static const char *join(int64_t days, int64_t time, int64_t *nanoseconds)
{
    /* The first day that can be held begins before the first instant that can. */
    if (days < 0 && time > 0) {
        days++;
        time -= NS_PER_DAY;
    }
    if (time < 0 ? days < (INT64_MIN - time) / NS_PER_DAY
                 : days < INT64_MIN / NS_PER_DAY || days > (INT64_MAX - time) / NS_PER_DAY)
        return "dates run from 1677-09-22 to 2262-04-11";
    *nanoseconds = days * NS_PER_DAY + time;
    return NULL;
}

const char *pfb_span_date(pfb_span span, int64_t *nanoseconds)
{
    int64_t days = 0;
    const char *fault = take_days(&span, write_date, &days);
    if (fault)
        return fault;
    return pfb_span_empty(span) ? join(days, 0, nanoseconds) : write_date;
}

const char *pfb_span_time_of_day(pfb_span span, int64_t *nanoseconds)
{
    return read_time(span, write_time, nanoseconds);
}

const char *pfb_span_date_and_time(pfb_span span, int64_t *nanoseconds)
{
    int64_t days = 0, time = 0;
    const char *fault = take_days(&span, write_both, &days);
    if (!fault)
        fault = pfb_take_char(&span, '-') ? read_time(span, write_both, &time) : write_both;
    return fault ? fault : join(days, time, nanoseconds);
}

void pfb_format_date(int64_t nanoseconds, char text[PFB_DATE_TEXT_SIZE])
{
    int days = (int)(nanoseconds / NS_PER_DAY) - (nanoseconds % NS_PER_DAY < 0 ? 1 : 0);
    int year = 1971 + days / 365;
    while (first_day_of(year) > days)
        year--;
    days -= first_day_of(year);
    int month = 1;
    for (; month < 12 && days >= days_in_month(year, month); month++)
        days -= days_in_month(year, month);
    snprintf(text, PFB_DATE_TEXT_SIZE, "%04d-%02d-%02d", year, month, days + 1);
}

static void put_time(int64_t nanoseconds, char *text, size_t size)
{
    const int64_t time = (nanoseconds % NS_PER_DAY + NS_PER_DAY) % NS_PER_DAY;
    const int minutes = (int)(time / NS_PER_MINUTE);
    char seconds[PFB_NUMBER_TEXT_SIZE];
    pfb_format_seconds(time % NS_PER_MINUTE, seconds);
    snprintf(text, size, "%02d:%02d:%s%.12s", minutes / 60, minutes % 60,
             time % NS_PER_MINUTE < 10 * PFB_NS_PER_SECOND ? "0" : "", seconds);
}

void pfb_format_time_of_day(int64_t nanoseconds, char text[PFB_DATE_TEXT_SIZE])
{
    put_time(nanoseconds, text, PFB_DATE_TEXT_SIZE);
}

void pfb_format_date_and_time(int64_t nanoseconds, char text[PFB_DATE_TEXT_SIZE])
{
    pfb_format_date(nanoseconds, text);
    const size_t length = strlen(text);
    text[length] = '-';
    put_time(nanoseconds, text + length + 1, PFB_DATE_TEXT_SIZE - length - 1);
}
