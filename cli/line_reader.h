/* The lines of a text file or pipe, one at a time, with any line ends and no UTF-8 mark. */
#ifndef PFB_CLI_LINE_READER_H
#define PFB_CLI_LINE_READER_H

#include "runtime/support/report.h"

#include <stdbool.h>

#define PFB_LONGEST_LINE 1048576 /* bytes */

typedef struct pfb_line_reader {
    char *line;      /* terminated; the caller may change it */
    pfb_place place; /* of the line's start */
    bool failed;     /* a fault has been reported */
    bool after_carriage_return;
    FILE *stream;
    pfb_report *report;
} pfb_line_reader;

/* `-` is standard input. Borrows `path`. After a failure, which it reports, nothing is open. */
bool pfb_line_reader_open(pfb_line_reader *reader, const char *path, pfb_report *report);

/* False at the end, and after a fault. */
bool pfb_line_reader_next(pfb_line_reader *reader);

void pfb_line_reader_close(pfb_line_reader *reader);

/* How many UTF-8 characters there are from `at` up to `end`. */
static inline uint32_t pfb_count_characters(const char *at, const char *end)
{
    uint32_t count = 0;
    for (; at < end; at++)
        count += ((unsigned char)*at & 0xC0U) != 0x80U;
    return count;
}

#endif
