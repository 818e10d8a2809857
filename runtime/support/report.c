#include "runtime/support/report.h"

#include <stdarg.h>
#include <stdbool.h>

#define LONGEST_MESSAGE 2048

static void put_visibly(FILE *stream, const char *text)
{
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
        if (*byte < ' ' || *byte == 0x7F)
            fprintf(stream, "\\x%02X", *byte);
        else
            fputc(*byte, stream);
    }
}

static bool is_repeat(pfb_recent_messages *said, pfb_place place, const char *message)
{
    uint64_t hash = (uint64_t)(uintptr_t)place.file ^ ((uint64_t)place.line << 32 | place.column);
    for (; *message; message++)
        hash = (hash ^ (unsigned char)*message) * UINT64_C(1099511628211); /* FNV-1a */
    uint64_t *slot = &said->hashes[(hash >> 32) % (sizeof said->hashes / sizeof hash)];
    const bool repeats = *slot == hash;
    *slot = hash;
    return repeats;
}

static __attribute__((format(printf, 4, 0))) void say(const pfb_report *report, pfb_place place,
                                                      const char *severity, const char *format,
                                                      va_list arguments)
{
    char message[LONGEST_MESSAGE];
    const int length = vsnprintf(message, sizeof message, format, arguments);
    FILE *stream = report->stream;
    if (report->said && is_repeat(report->said, place, message))
        return;
    put_visibly(stream, place.file ? place.file : "pfb");
    if (place.line)
        fprintf(stream, ":%lu:%lu", (unsigned long)place.line, (unsigned long)place.column);
    fprintf(stream, ": %s: ", severity);
    put_visibly(stream, message);
    fputs(length >= LONGEST_MESSAGE ? "...\n" : "\n", stream);
}

void pfb_error(pfb_report *report, pfb_place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(report, place, "error", format, arguments);
    va_end(arguments);
    report->errors++;
}

void pfb_remark(const pfb_report *report, pfb_place place, const char *label, const char *format,
                ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(report, place, label, format, arguments);
    va_end(arguments);
}

void pfb_warning(pfb_report *report, pfb_place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(report, place, "warning", format, arguments);
    va_end(arguments);
    report->warnings++;
}
