/* A line on a terminal that shows how far a long run has come. Elsewhere it shows nothing. */
#ifndef PFB_CLI_PROGRESS_H
#define PFB_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct pfb_progress {
    int64_t end;
    double due;
    uint32_t scans_to_skip, stride;
    bool enabled, shown;
} pfb_progress;

/* `end` is negative if it is not known. `streaming` says that results go to standard output. */
pfb_progress pfb_progress_start(int64_t end, bool streaming);

/* Cheap enough for every scan. */
void pfb_progress_update(pfb_progress *progress, int64_t time);

void pfb_progress_clear(pfb_progress *progress);

#endif
