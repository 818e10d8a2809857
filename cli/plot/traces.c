#include "cli/plot/traces.h"

#include "cli/plot/svg.h"

#include <math.h>

#define MARKERS_PER_CURVE 8
#define NARROWEST_STRETCH 2.0 /* pixels, so that one scan in a month can be seen */

static const struct mark_look {
    const char *id, *name, *colour, *hatching;
} mark_looks[PFB_PLOT_MARK_KINDS] = {
    {"bad", "Bad", "#D55E00", "M0 0L8 8M0 8L8 0"},
    {"uncertain", "Uncertain", "#E69F00", "M1 2h2M5 6h2"},
    {"manual", "Manual", "#777777", "M0 8L8 0M-1 1L1-1M7 9L9 7"},
    {"override", "Override or fail-safe", "#AA4499", "M4 0V8"},
};

static const char *const state_fills[PFB_STATE_FILLS] = {
    "#F6FAF0", "#CFE2F5", "#DDB040", "#D8708F", "#44BB99", "#EE8866", "#7799CC", "#BBBBBB"};

static double x_at(const pfb_frame *frame, int64_t time_ns)
{
    return pfb_frame_x(frame, (double)time_ns / frame->time.unit_ns);
}

/* A sample holds until the next scan. */
static double x_after(const pfb_frame *frame, size_t bucket)
{
    const pfb_plot *plot = frame->plot;
    return x_at(frame, bucket + 1 < plot->bucket_count ? plot->buckets[bucket + 1].first_ns
                                                       : plot->buckets[bucket].last_ns);
}

static void widen_to_be_seen(const pfb_frame *frame, double *from, double *to)
{
    if (*to - *from < NARROWEST_STRETCH) {
        const double start = fmax((*from + *to - NARROWEST_STRETCH) / 2.0, frame->left);
        *from = fmin(start, frame->left + frame->width - NARROWEST_STRETCH);
        *to = *from + NARROWEST_STRETCH;
    }
}

static void begin_line(FILE *stream, const char *role, pfb_look look)
{
    pfb_svg_print(stream,
                  "<path class=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\" "
                  "stroke-linejoin=\"round\" stroke-linecap=\"round\"%s d=\"",
                  role, look.colour, look.dashed ? " stroke-dasharray=\"6 5\"" : "");
}

static void draw_marker(FILE *stream, double x, double y, pfb_look look)
{
    if (look.marker) {
        pfb_svg_print(stream,
                      "<path transform=\"translate(%.1f %.1f)\" d=\"%s\" fill=\"%s\" stroke=\"%s\" "
                      "stroke-width=\"1.2\"/>\n",
                      x, y, look.marker, look.hollow ? "#fff" : look.colour, look.colour);
    }
}

void pfb_draw_line_sample(FILE *stream, double x, double y, double length, pfb_look look)
{
    begin_line(stream, "sample", look);
    pfb_svg_print(stream, "M%.1f %.1fh%.1f\"/>\n", x, y, length);
    draw_marker(stream, x + length / 2.0, y, look);
}

static double y_of(const pfb_frame *frame, size_t series, float value)
{
    const bool discrete = frame->plot->series.at[series].style == PFB_PLOT_DISCRETE;
    return pfb_frame_y(frame, discrete ? (double)(value != 0.0F) : value);
}

static void trace_bucket(const pfb_frame *frame, size_t series, size_t bucket, pfb_pen *pen)
{
    const pfb_plot_cell *cell = &pfb_plot_row(frame->plot, bucket)[series];
    if (cell->first_marks & PFB_PLOT_BAD) {
        pfb_pen_lift(pen);
    }
    if (!cell->has_value) {
        return;
    }
    const double from = x_at(frame, frame->plot->buckets[bucket].first_ns);
    const double to = x_at(frame, frame->plot->buckets[bucket].last_ns);
    const bool broken = cell->any_marks & PFB_PLOT_BAD;
    const bool rises = cell->last >= cell->first;

    pfb_pen_to(pen, from, y_of(frame, series, cell->first));
    if (broken) {
        pfb_pen_lift(pen);
    }
    if (cell->lowest < fminf(cell->first, cell->last) ||
        cell->highest > fmaxf(cell->first, cell->last)) {
        const double middle = (from + to) / 2.0;
        pfb_pen_to(pen, middle, y_of(frame, series, rises ? cell->lowest : cell->highest));
        pfb_pen_to(pen, middle, y_of(frame, series, rises ? cell->highest : cell->lowest));
    }
    if (broken) {
        pfb_pen_lift(pen);
    }
    pfb_pen_to(pen, to, y_of(frame, series, cell->last));
    if (cell->last_marks & PFB_PLOT_BAD) {
        pfb_pen_lift(pen);
    } else if (frame->plot->series.at[series].style != PFB_PLOT_MEASUREMENT) {
        pfb_pen_to(pen, x_after(frame, bucket), y_of(frame, series, cell->last));
    }
}

void pfb_draw_curve(const pfb_frame *frame, size_t series, pfb_look look)
{
    const pfb_plot *plot = frame->plot;
    pfb_pen pen = {.stream = frame->stream};
    begin_line(frame->stream, "curve", look);
    for (size_t bucket = 0; bucket < plot->bucket_count; bucket++) {
        trace_bucket(frame, series, bucket, &pen);
    }
    pfb_pen_lift(&pen);
    pfb_svg_print(frame->stream, "\"/>\n");

    const double spacing = frame->width / MARKERS_PER_CURVE;
    double due = frame->left + spacing * look.marker_phase;
    if (plot->bucket_count == 1) {
        due = 0.0;
        look.marker = look.marker ? look.marker : "M-2-2h4v4h-4z";
    }
    for (size_t bucket = 0; look.marker && bucket < plot->bucket_count; bucket++) {
        const pfb_plot_cell *cell = &pfb_plot_row(plot, bucket)[series];
        const double x = x_at(frame, plot->buckets[bucket].first_ns);
        if (x >= due && !(cell->any_marks & PFB_PLOT_BAD)) {
            draw_marker(frame->stream, x, y_of(frame, series, cell->first), look);
            due += spacing * (floor((x - due) / spacing) + 1.0);
        }
    }
}

typedef struct strip {
    const pfb_frame *frame;
    const pfb_plot_series *series;
    pfb_strip_key key;
    bool open;
    float state;
    double from;
    double covered_to; /* a widened state may reach into the next */
} strip;

/* The state's entry in the key, or `spare` once that is full. */
static struct pfb_strip_state *look_up_state(strip *self, struct pfb_strip_state *spare)
{
    pfb_strip_key *key = &self->key;
    for (size_t i = 0; i < key->count; i++) {
        if (key->states[i].value == self->state) {
            return &key->states[i];
        }
    }
    struct pfb_strip_state *entry = key->count < PFB_STATE_FILLS ? &key->states[key->count] : spare;
    *entry = (struct pfb_strip_state){.value = self->state,
                                      .fill = entry == spare ? "#fff" : state_fills[key->count++]};
    if (self->series->namer) {
        self->series->namer(self->series->context, self->state, entry->name, sizeof entry->name);
    } else {
        snprintf(entry->name, sizeof entry->name, "%.8g", (double)self->state);
    }
    return entry;
}

static void close_state(strip *self, double to)
{
    if (!self->open) {
        return;
    }
    self->open = false;
    const pfb_frame *frame = self->frame;
    struct pfb_strip_state spare;
    struct pfb_strip_state *state = look_up_state(self, &spare);
    double from = fmax(self->from, self->covered_to);
    if (to - from < NARROWEST_STRETCH) {
        from = self->from;
        widen_to_be_seen(frame, &from, &to);
    }
    self->covered_to = to;
    pfb_svg_print(frame->stream,
                  "<rect class=\"state\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
                  "fill=\"%s\" stroke=\"#444\" stroke-width=\"0.5\"><title>",
                  from, frame->top, to - from, frame->height, state->fill);
    pfb_svg_characters(frame->stream, state->name, HUGE_VAL);
    pfb_svg_print(frame->stream, "</title></rect>\n");
    if (pfb_svg_text_width(state->name) + 4.0 <= to - from) {
        pfb_svg_text(frame->stream, (from + to) / 2.0, frame->top + frame->height / 2.0 + 4.0,
                     "text-anchor=\"middle\"", state->name, HUGE_VAL);
    } else {
        state->unlabelled = true;
    }
}

static void enter_state(strip *self, float state, double x)
{
    if (!self->open || state != self->state) {
        close_state(self, x);
        self->open = true;
        self->state = state;
        self->from = x;
    }
}

pfb_strip_key pfb_draw_strip(const pfb_frame *frame, size_t series)
{
    const pfb_plot *plot = frame->plot;
    strip self = {.frame = frame, .series = &plot->series.at[series]};
    double to = frame->left;
    for (size_t bucket = 0; bucket < plot->bucket_count; bucket++) {
        const pfb_plot_cell *cell = &pfb_plot_row(plot, bucket)[series];
        const double from = x_at(frame, plot->buckets[bucket].first_ns);
        to = x_at(frame, plot->buckets[bucket].last_ns);
        if (cell->has_value) {
            enter_state(&self, cell->first, from);
            if (cell->lowest != cell->first && cell->lowest != cell->last) {
                enter_state(&self, cell->lowest, from);
            }
            if (cell->highest != cell->first && cell->highest != cell->last) {
                enter_state(&self, cell->highest, from);
            }
            enter_state(&self, cell->last, to);
        }
        if (cell->any_marks & PFB_PLOT_BAD) {
            close_state(&self, from);
        }
    }
    close_state(&self, plot->bucket_count == 1 ? frame->left + frame->width : to);
    return self.key;
}

/* The marks, in one bucket, of a series and of those that share its frame. */
static pfb_plot_cell shared_marks(const pfb_plot *plot, size_t series, size_t bucket)
{
    const pfb_plot_cell *row = pfb_plot_row(plot, bucket);
    const size_t panel = plot->series.at[series].panel;
    pfb_plot_cell all = row[series];
    if (pfb_is_curve_of(&plot->series.at[series], panel)) {
        for (size_t i = 0; i < plot->series.count; i++) {
            if (pfb_is_curve_of(&plot->series.at[i], panel)) {
                all.any_marks |= row[i].any_marks;
                all.last_marks |= row[i].last_marks;
            }
        }
    }
    return all;
}

static void shade(const pfb_frame *frame, unsigned kind, double from, double to)
{
    const struct mark_look *look = &mark_looks[kind];
    widen_to_be_seen(frame, &from, &to);
    pfb_svg_print(frame->stream,
                  "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
                  "fill=\"url(#pfb-%s)\" stroke=\"%s\" stroke-opacity=\"0.6\" "
                  "stroke-width=\"0.7\"/>\n",
                  look->id, from, frame->top, to - from, frame->height, look->id, look->colour);
}

void pfb_draw_marks(const pfb_frame *frame, size_t series)
{
    const pfb_plot *plot = frame->plot;
    /* Bad comes last, to lie on top. */
    for (unsigned kind = PFB_PLOT_MARK_KINDS; kind-- > 0;) {
        bool open = false;
        double from = 0.0;
        double to = 0.0;
        for (size_t bucket = 0; bucket < plot->bucket_count; bucket++) {
            const pfb_plot_cell cell = shared_marks(plot, series, bucket);
            if (!(cell.any_marks & 1U << kind)) {
                continue;
            }
            const double x = x_at(frame, plot->buckets[bucket].first_ns);
            if (open && x - to > 1.0) {
                shade(frame, kind, from, to);
                open = false;
            }
            from = open ? from : x;
            open = true;
            to = cell.last_marks & 1U << kind ? x_after(frame, bucket)
                                              : x_at(frame, plot->buckets[bucket].last_ns);
        }
        if (open) {
            shade(frame, kind, from, to);
        }
    }
}

void pfb_define_marks(FILE *stream)
{
    pfb_svg_print(stream, "<defs>\n");
    for (unsigned kind = 0; kind < PFB_PLOT_MARK_KINDS; kind++) {
        const struct mark_look *look = &mark_looks[kind];
        pfb_svg_print(stream,
                      "<pattern id=\"pfb-%s\" width=\"8\" height=\"8\" "
                      "patternUnits=\"userSpaceOnUse\"><rect width=\"8\" height=\"8\" fill=\"%s\" "
                      "fill-opacity=\"0.1\"/><path d=\"%s\" stroke=\"%s\" stroke-width=\"0.9\" "
                      "stroke-opacity=\"0.55\"/></pattern>\n",
                      look->id, look->colour, look->hatching, look->colour);
    }
    pfb_svg_print(stream, "</defs>\n");
}

void pfb_draw_mark_sample(FILE *stream, double x, double y, double width, unsigned kind)
{
    pfb_svg_print(stream,
                  "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"12\" fill=\"url(#pfb-%s)\" "
                  "stroke=\"%s\" stroke-width=\"0.7\"/>\n",
                  x, y - 6.0, width, mark_looks[kind].id, mark_looks[kind].colour);
}

const char *pfb_mark_name(unsigned kind) { return mark_looks[kind].name; }
