#include "cli/sim/progress.h"

#include "runtime/text/number_text.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define FIRST_AFTER_SECONDS 0.5
#define EVERY_SECONDS 0.2
#define LONGEST_STRIDE 256

static double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

pfb_progress pfb_progress_start(int64_t end, bool streaming)
{
    return (pfb_progress){
        .end = end,
        .due = wall_clock() + FIRST_AFTER_SECONDS,
        .enabled = isatty(STDERR_FILENO) && !(streaming && isatty(STDOUT_FILENO)),
    };
}

void pfb_progress_update(pfb_progress *progress, int64_t time)
{
    if (!progress->enabled || progress->scans_to_skip-- > 0)
        return;
    progress->stride += progress->stride < LONGEST_STRIDE;
    progress->scans_to_skip = progress->stride;
    const double now = wall_clock();
    if (now < progress->due)
        return;
    progress->due = now + EVERY_SECONDS;
    progress->shown = true;

    char simulated[PFB_NUMBER_TEXT_SIZE];
    pfb_format_duration(time - time % PFB_NS_PER_SECOND, simulated);
    fprintf(stderr, "\033[Ksimulated %s", simulated);
    if (progress->end > 0)
        fprintf(stderr, " (%d %%)", (int)(100.0 * (double)time / (double)progress->end));
    /* The cursor rests at the margin, so that a message writes over this line. */
    fputc('\r', stderr);
    fflush(stderr);
}

void pfb_progress_clear(pfb_progress *progress)
{
    if (progress->shown)
        fputs("\033[K", stderr);
    fflush(stderr);
    progress->shown = false;
}
