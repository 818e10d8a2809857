/* Faults in what the user gave us, each with its place: `file:line:column: error: what`. */
#ifndef PFB_RUNTIME_REPORT_H
#define PFB_RUNTIME_REPORT_H

#include <stdint.h>
#include <stdio.h>

#define PFB_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef struct pfb_place {
    const char *file; /* or the option that it came from; NULL for the command as a whole */
    uint32_t line;    /* from 1; 0 for the file as a whole */
    uint32_t column;  /* from 1, in characters */
} pfb_place;

/* Messages that have been written lately. All zero is none. */
typedef struct pfb_recent_messages {
    uint64_t hashes[1024];
} pfb_recent_messages;

typedef struct pfb_report {
    FILE *stream;
    unsigned long errors;
    unsigned long warnings;
    pfb_recent_messages *said; /* if not NULL, a message that repeats is counted but not written */
} pfb_report;

/* Control characters in a message are written as escapes, so a file cannot drive the terminal. */
void pfb_error(pfb_report *report, pfb_place place, const char *format, ...) PFB_PRINTF(3);
void pfb_warning(pfb_report *report, pfb_place place, const char *format, ...) PFB_PRINTF(3);

/* The same with a label of its own, and not counted. */
void pfb_remark(const pfb_report *report, pfb_place place, const char *label, const char *format,
                ...) PFB_PRINTF(4);

#endif
