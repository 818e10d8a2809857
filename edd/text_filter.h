/* Makes users' text fit a format that holds only UTF-8, and says where it had to. */
#ifndef PFB_EDD_TEXT_FILTER_H
#define PFB_EDD_TEXT_FILTER_H

#include "runtime/support/memory.h"
#include "runtime/support/name_index.h"
#include "runtime/support/report.h"

#include <stdbool.h>

/* Give the first four, and leave the rest zero. */
typedef struct pfb_text_filter {
    const char *format; /* its name, for the warning */
    pfb_report *report;
    pfb_place place;
    bool holds_controls; /* tabs and line breaks always pass */
    pfb_name_index warned;
    pfb_arena arena;
} pfb_text_filter;

/* The text itself, or a copy with U+FFFD for each byte that cannot be written. A copy lasts as long
 * as the filter, and gets one warning. */
const char *pfb_filter_text(pfb_text_filter *filter, const char *text);

void pfb_text_filter_free(pfb_text_filter *filter);

#endif
