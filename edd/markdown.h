/* Users' text in Markdown. */
#ifndef PFB_EDD_MARKDOWN_H
#define PFB_EDD_MARKDOWN_H

#include "edd/description.h"
#include "edd/text_filter.h"

typedef struct pfb_markdown {
    FILE *stream;
    pfb_text_filter filter;
} pfb_markdown;

/* End it by freeing its filter. */
pfb_markdown pfb_begin_markdown(FILE *stream, pfb_report *report, pfb_place place);

/* Text that shows as it is in a table's cell, or anywhere in a line but at its start. */
void pfb_markdown_text(pfb_markdown *page, const char *text);

/* One line of a table. */
void pfb_markdown_row(pfb_markdown *page, const char *const *cells, size_t count);

/* The page's title with the device's name, and a table of its identification. */
void pfb_markdown_title(pfb_markdown *page, const char *title, const pfb_description *description);

#endif
