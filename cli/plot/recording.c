#include "cli/plot/recording.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *copy_text(pfb_plot *plot, const char *text)
{
    return text ? pfb_arena_text(&plot->texts, text, strlen(text)) : "";
}

pfb_plot *pfb_plot_new(const char *title)
{
    pfb_plot *plot = pfb_allocate(1, sizeof *plot);
    plot->title = copy_text(plot, title);
    return plot;
}

void pfb_plot_free(pfb_plot *plot)
{
    if (plot) {
        pfb_arena_free(&plot->texts);
        free(plot->panels.at);
        free(plot->series.at);
        free(plot->cells);
        free(plot);
    }
}

size_t pfb_plot_add_panel(pfb_plot *plot, const char *label, const char *unit)
{
    pfb_plot_panel *panel = PFB_APPEND(plot->panels);
    panel->label = copy_text(plot, label);
    panel->unit = copy_text(plot, unit);
    return plot->panels.count - 1;
}

size_t pfb_plot_add_series(pfb_plot *plot, size_t panel, const char *name, pfb_plot_style style)
{
    assert(panel < plot->panels.count && plot->bucket_count == 0);
    pfb_plot_series *series = PFB_APPEND(plot->series);
    *series = (pfb_plot_series){.name = copy_text(plot, name), .panel = panel, .style = style};
    return plot->series.count - 1;
}

size_t pfb_plot_add_states(pfb_plot *plot, size_t panel, const char *name, pfb_plot_namer *namer,
                           const void *context)
{
    const size_t index = pfb_plot_add_series(plot, panel, name, PFB_PLOT_STATES);
    plot->series.at[index].namer = namer;
    plot->series.at[index].context = context;
    return index;
}

static inline pfb_plot_cell cell_of(pfb_plot_sample sample)
{
    const float value = sample.value;
    const uint8_t marks = isfinite(value) ? sample.marks : (uint8_t)(sample.marks | PFB_PLOT_BAD);
    return (pfb_plot_cell){value, value, value, value,
                           marks, marks, marks, !(marks & PFB_PLOT_BAD)};
}

static inline void extend_cell(pfb_plot_cell *cell, pfb_plot_cell later)
{
    cell->any_marks |= later.any_marks;
    cell->last_marks = later.last_marks;
    if (!later.has_value) {
        return;
    }
    if (cell->has_value) {
        cell->lowest = later.lowest < cell->lowest ? later.lowest : cell->lowest;
        cell->highest = later.highest > cell->highest ? later.highest : cell->highest;
    } else {
        cell->first = later.first;
        cell->lowest = later.lowest;
        cell->highest = later.highest;
        cell->has_value = true;
    }
    cell->last = later.last;
}

static bool belongs_to(const pfb_plot *plot, size_t bucket, int64_t time_ns)
{
    const uint64_t origin = (uint64_t)plot->buckets[0].first_ns;
    return ((uint64_t)time_ns - origin) >> plot->shift ==
           ((uint64_t)plot->buckets[bucket].first_ns - origin) >> plot->shift;
}

static void double_bucket_width(pfb_plot *plot)
{
    plot->shift++;
    size_t kept = 0;
    for (size_t bucket = 1; bucket < plot->bucket_count; bucket++) {
        const pfb_plot_cell *row = pfb_plot_row(plot, bucket);
        if (belongs_to(plot, kept, plot->buckets[bucket].first_ns)) {
            plot->buckets[kept].last_ns = plot->buckets[bucket].last_ns;
            for (size_t i = 0; i < plot->series.count; i++) {
                extend_cell(&pfb_plot_row(plot, kept)[i], row[i]);
            }
        } else {
            plot->buckets[++kept] = plot->buckets[bucket];
            memmove(pfb_plot_row(plot, kept), row, plot->series.count * sizeof *row);
        }
    }
    plot->bucket_count = kept + 1;
}

static void open_bucket(pfb_plot *plot, int64_t time_ns, const pfb_plot_sample *samples)
{
    plot->buckets[plot->bucket_count] = (pfb_plot_bucket){time_ns, time_ns};
    pfb_plot_cell *row = pfb_plot_row(plot, plot->bucket_count++);
    for (size_t i = 0; i < plot->series.count; i++) {
        row[i] = cell_of(samples[i]);
    }
    while (plot->bucket_count == PFB_PLOT_BUCKETS) {
        double_bucket_width(plot);
    }
}

void pfb_plot_record(pfb_plot *plot, int64_t time_ns, const pfb_plot_sample *samples)
{
    const size_t count = plot->series.count;
    if (count == 0) {
        return;
    }
    if (plot->bucket_count == 0) {
        plot->cells = pfb_allocate(count, PFB_PLOT_BUCKETS * sizeof *plot->cells);
        open_bucket(plot, time_ns, samples);
        return;
    }
    const size_t bucket = plot->bucket_count - 1;
    if (time_ns > plot->buckets[bucket].last_ns) {
        if (!belongs_to(plot, bucket, time_ns)) {
            open_bucket(plot, time_ns, samples);
            return;
        }
        plot->buckets[bucket].last_ns = time_ns;
    }
    pfb_plot_cell *row = pfb_plot_row(plot, bucket);
    for (size_t i = 0; i < count; i++) {
        extend_cell(&row[i], cell_of(samples[i]));
    }
}
