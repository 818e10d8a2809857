/* A trend of a run as SVG: stacked panels on one time axis. Add the panels and series, record each
 * scan, then write. Memory does not grow with the run. All texts are copied and may hold any
 * bytes; NULL is the same as empty. */
#ifndef PFB_CLI_PLOT_H
#define PFB_CLI_PLOT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef struct pfb_plot pfb_plot;

typedef enum pfb_plot_style {
    PFB_PLOT_MEASUREMENT, /* a line from sample to sample */
    PFB_PLOT_SETPOINT,    /* dashed steps; several take the colours of the other curves, in order */
    PFB_PLOT_OUTPUT,      /* steps */
    PFB_PLOT_DISCRETE,    /* 0 or 1, in a lane of its own under the panel's curves */
    PFB_PLOT_STATES       /* a labelled strip under the panel's curves */
} pfb_plot_style;

/* Joined by `|`. A marked stretch is shaded across its panel, or its lane, and gets a key. */
enum pfb_plot_mark {
    PFB_PLOT_BAD = 1, /* the value is not drawn; NaN and infinity are Bad without it */
    PFB_PLOT_UNCERTAIN = 2,
    PFB_PLOT_MANUAL = 4,
    PFB_PLOT_OVERRIDE = 8 /* or fail-safe */
};

typedef struct pfb_plot_sample {
    float value;
    uint8_t marks;
} pfb_plot_sample;

/* Writes the name of a state, terminated, in `size` bytes. Called by pfb_plot_write() only. */
typedef void pfb_plot_namer(const void *context, float state, char *text, size_t size);

/* For pfb_plot_free(). */
pfb_plot *pfb_plot_new(const char *title);
void pfb_plot_free(pfb_plot *plot);

/* Adds a panel below the others and returns its index. Its axis reads "label (unit)". */
size_t pfb_plot_add_panel(pfb_plot *plot, const char *label, const char *unit);

/* Each returns the series' index, counted from 0 over the whole plot. Add every series before the
 * first scan. `context` must last until the plot is written; with no namer, states are numbers. */
size_t pfb_plot_add_series(pfb_plot *plot, size_t panel, const char *name, pfb_plot_style style);
size_t pfb_plot_add_states(pfb_plot *plot, size_t panel, const char *name, pfb_plot_namer *namer,
                           const void *context);

/* One scan: a sample for every series, by index. A time before the last counts as the last. */
void pfb_plot_record(pfb_plot *plot, int64_t time_ns, const pfb_plot_sample *samples);

/* Writes what has been recorded and flushes. False if the stream failed. */
bool pfb_plot_write(const pfb_plot *plot, FILE *stream);

#endif
