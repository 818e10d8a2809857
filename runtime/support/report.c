#include "runtime/support/report.h"

#include <stdarg.h>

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

static __attribute__((format(printf, 4, 0))) void
say(FILE *stream, pfb_place place, const char *severity, const char *format, va_list arguments)
{
    char message[LONGEST_MESSAGE];
    const int length = vsnprintf(message, sizeof message, format, arguments);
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
    say(report->stream, place, "error", format, arguments);
    va_end(arguments);
    report->errors++;
}

void pfb_warning(pfb_report *report, pfb_place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(report->stream, place, "warning", format, arguments);
    va_end(arguments);
    report->warnings++;
}
