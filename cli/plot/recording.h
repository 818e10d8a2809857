/* What a plot holds: its layout, and the run boiled down to a bounded number of buckets. */
#ifndef PFB_CLI_PLOT_RECORDING_H
#define PFB_CLI_PLOT_RECORDING_H

#include "cli/plot/plot.h"
#include "runtime/support/memory.h"

/* A long run fills at least half of them, which is still more than one for each pixel. */
#define PFB_PLOT_BUCKETS 2048

/* One series in one bucket. The values are those of its samples that are not Bad. */
typedef struct pfb_plot_cell {
    float first, lowest, highest, last;
    uint8_t first_marks, any_marks, last_marks;
    bool has_value;
} pfb_plot_cell;

typedef struct pfb_plot_bucket {
    int64_t first_ns, last_ns;
} pfb_plot_bucket;

typedef struct pfb_plot_panel {
    const char *label, *unit;
} pfb_plot_panel;

typedef struct pfb_plot_series {
    const char *name;
    size_t panel;
    pfb_plot_style style;
    pfb_plot_namer *namer;
    const void *context;
} pfb_plot_series;

struct pfb_plot {
    pfb_arena texts;
    const char *title;
    PFB_ARRAY(pfb_plot_panel) panels;
    PFB_ARRAY(pfb_plot_series) series;
    unsigned shift; /* a bucket covers 2^shift ns; those with no scan in them are not kept */
    size_t bucket_count;
    pfb_plot_bucket buckets[PFB_PLOT_BUCKETS];
    pfb_plot_cell *cells; /* a row for each bucket */
};

static inline pfb_plot_cell *pfb_plot_row(const pfb_plot *plot, size_t bucket)
{
    return &plot->cells[bucket * plot->series.count];
}

#endif
