/* Files made in memory, so that none is touched unless all could be made. */
#ifndef PFB_CLI_DRAFTS_H
#define PFB_CLI_DRAFTS_H

#include "runtime/support/memory.h"
#include "runtime/support/report.h"

#include <stdbool.h>

typedef struct pfb_draft {
    const char *path;
    bool may_replace; /* a file that is there and says something else */
    char *text;
    size_t length;
} pfb_draft;

/* All zero is empty. */
typedef struct pfb_drafts {
    PFB_ARRAY(pfb_draft) files;
} pfb_drafts;

/* Borrows the path. Close the stream before starting another. NULL after reporting a fault. */
FILE *pfb_draft_start(pfb_drafts *drafts, const char *path, bool may_replace, pfb_report *report);

/* False after reporting a fault. */
bool pfb_drafts_save(const pfb_drafts *drafts, pfb_report *report);

void pfb_drafts_free(pfb_drafts *drafts);

#endif
