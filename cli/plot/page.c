/* Lays out the picture from top to bottom: title, panels with their legends and lanes, key. */
#include "cli/plot/svg.h"
#include "cli/plot/traces.h"

#include <math.h>

#define PAGE_WIDTH 960.0
#define RIGHT_MARGIN 28.0
#define TITLE_SIZE 17.0
#define PANEL_HEIGHT 230.0
#define OUTPUT_PANEL_HEIGHT 150.0
#define LANE_HEIGHT 26.0
#define ROW_HEIGHT 18.0
#define SAMPLE_WIDTH 28.0
#define BADGE_WIDTH 16.0
#define LONGEST_NAME 600.0
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* From the colour-blind-safe sets of Okabe and Ito and of Tol. There is one colour more than there
 * are markers, so that a pair does not come again before the 43rd curve. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#332288", "#E69F00", "#56B4E9"};
static const char *const markers[] = {"M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z",
                                      "M-3-3h6v6h-6z",
                                      "M0-4L3.5 3h-7z",
                                      "M0-4L4 0L0 4L-4 0z",
                                      "M0 4L3.5-3h-7z",
                                      "M-4-4L4 4M-4 4L4-4"};

typedef struct page {
    pfb_frame frame;
    double y;        /* everything above is taken */
    double legend_x; /* where the legend's row goes on; 0 if none is open */
} page;

/* What the curves of a panel have in common. */
typedef struct curves {
    size_t first, count, setpoints, outputs;
    pfb_axis axis;
} curves;

static curves survey_curves(const pfb_plot *plot, size_t panel)
{
    curves found = {0};
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (size_t i = 0; i < plot->series.count; i++) {
        if (!pfb_is_curve_of(&plot->series.at[i], panel)) {
            continue;
        }
        found.first = found.count++ == 0 ? i : found.first;
        found.setpoints += plot->series.at[i].style == PFB_PLOT_SETPOINT;
        found.outputs += plot->series.at[i].style == PFB_PLOT_OUTPUT;
        for (size_t bucket = 0; bucket < plot->bucket_count; bucket++) {
            const pfb_plot_cell *cell = &pfb_plot_row(plot, bucket)[i];
            if (cell->has_value) {
                lowest = fmin(lowest, cell->lowest);
                highest = fmax(highest, cell->highest);
            }
        }
    }
    found.axis = pfb_value_axis(lowest, highest);
    return found;
}

static unsigned marks_of(const pfb_plot *plot, size_t series)
{
    unsigned marks = 0;
    for (size_t bucket = 0; bucket < plot->bucket_count; bucket++) {
        marks |= pfb_plot_row(plot, bucket)[series].any_marks;
    }
    return marks;
}

static pfb_look look_of(const pfb_plot *plot, size_t series, const curves *all)
{
    const pfb_plot_series *own = &plot->series.at[series];
    const bool dashed = own->style == PFB_PLOT_SETPOINT;
    const size_t alike = dashed ? all->setpoints : all->count - all->setpoints;
    size_t rank = 0;
    for (size_t i = 0; i < series; i++) {
        const pfb_plot_series *other = &plot->series.at[i];
        rank += pfb_is_curve_of(other, own->panel) && (other->style == PFB_PLOT_SETPOINT) == dashed;
    }
    pfb_look look = {.colour = colours[rank % COUNT(colours)], .dashed = dashed};
    if (alike > 1) {
        look.marker = markers[rank % COUNT(markers)];
        look.hollow = dashed || rank / COUNT(markers) % 2 == 1;
        look.marker_phase = ((double)rank + (dashed ? 0.75 : 0.25)) / (double)alike;
    } else if (dashed) {
        look.colour = "#222";
    } else if (own->style == PFB_PLOT_OUTPUT) {
        look.colour = colours[2];
    }
    return look;
}

/* Writes a name in the legend, with space before it for a sample and `extra` more. Returns
 * where the sample starts; legend_middle() is its height. */
static double add_to_legend(page *self, const char *name, double extra)
{
    const pfb_frame *frame = &self->frame;
    const double width = SAMPLE_WIDTH + 6.0 + fmin(pfb_svg_text_width(name), LONGEST_NAME) + extra;
    if (self->legend_x == 0.0 || self->legend_x + width > frame->left + frame->width) {
        self->legend_x = frame->left;
        self->y += ROW_HEIGHT;
    }
    const double x = self->legend_x;
    pfb_svg_text(frame->stream, x + SAMPLE_WIDTH + 6.0 + extra, self->y - 5.0, "", name,
                 LONGEST_NAME);
    self->legend_x += width + 20.0;
    return x;
}

static double legend_middle(const page *self) { return self->y - 9.0; }

/* The shading is the whole panel's, so a badge by each name says whose marks they are. */
static void draw_legend(page *self, size_t panel, const curves *all)
{
    const pfb_plot *plot = self->frame.plot;
    self->legend_x = 0.0;
    for (size_t i = 0; i < plot->series.count; i++) {
        if (!pfb_is_curve_of(&plot->series.at[i], panel)) {
            continue;
        }
        const unsigned marks = all->count - all->setpoints > 1 ? marks_of(plot, i) : 0;
        double badges = 0.0;
        for (unsigned kind = 0; kind < PFB_PLOT_MARK_KINDS; kind++) {
            badges += marks & 1U << kind ? BADGE_WIDTH : 0.0;
        }
        double x = add_to_legend(self, plot->series.at[i].name, badges);
        pfb_draw_line_sample(self->frame.stream, x, legend_middle(self), SAMPLE_WIDTH,
                             look_of(plot, i, all));
        x += SAMPLE_WIDTH + 6.0;
        for (unsigned kind = 0; kind < PFB_PLOT_MARK_KINDS; kind++) {
            if (marks & 1U << kind) {
                pfb_draw_mark_sample(self->frame.stream, x, legend_middle(self), 12.0, kind);
                x += BADGE_WIDTH;
            }
        }
    }
    self->y += 3.0;
}

/* Takes the next `height` of the page, and draws the time grid in it. */
static void open_frame(page *self, double height)
{
    pfb_frame *frame = &self->frame;
    frame->top = self->y;
    frame->height = height;
    self->y += height;
    pfb_svg_print(frame->stream, "<path stroke=\"#e2e2e2\" d=\"");
    for (int tick = 0; tick < frame->time.tick_count; tick++) {
        pfb_svg_print(frame->stream, "M%.1f %.1fv%.1f",
                      pfb_frame_x(frame, pfb_axis_tick(&frame->time, tick)), frame->top, height);
    }
    pfb_svg_print(frame->stream, "\"/>\n");
}

static void draw_border(const pfb_frame *frame)
{
    pfb_svg_print(frame->stream,
                  "<rect class=\"frame\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
                  "fill=\"none\" stroke=\"#666\"/>\n",
                  frame->left, frame->top, frame->width, frame->height);
}

/* "label (unit)"; the label is shortened before the unit is. */
static void write_axis_title(FILE *stream, const pfb_plot_panel *panel, double room)
{
    const double unit_room = *panel->label ? room / 2.0 : room;
    const double unit_width = fmin(pfb_svg_text_width(panel->unit), unit_room);
    const bool both = *panel->label && *panel->unit;
    pfb_svg_characters(stream, panel->label, room - unit_width - 12.0);
    pfb_svg_print(stream, "%s", both ? " (" : "");
    pfb_svg_characters(stream, panel->unit, unit_room);
    pfb_svg_print(stream, "%s</text>\n", both ? ")" : "");
}

static void draw_value_axis(const pfb_frame *frame, const pfb_plot_panel *panel)
{
    for (int tick = 0; tick < frame->value.tick_count; tick++) {
        const double y = pfb_frame_y(frame, pfb_axis_tick(&frame->value, tick));
        char label[PFB_TICK_LABEL_SIZE];
        pfb_axis_label(&frame->value, tick, label);
        pfb_svg_print(frame->stream, "<path stroke=\"#e2e2e2\" d=\"M%.1f %.1fh%.1f\"/>\n",
                      frame->left, y, frame->width);
        pfb_svg_text(frame->stream, frame->left - 7.0, y + 4.0, "text-anchor=\"end\"", label,
                     HUGE_VAL);
    }
    pfb_svg_print(frame->stream,
                  "<text transform=\"translate(22 %.1f) rotate(-90)\" text-anchor=\"middle\">",
                  frame->top + frame->height / 2.0);
    write_axis_title(frame->stream, panel, frame->height + 30.0);
}

static void draw_curves(page *self, size_t panel, const curves *all)
{
    pfb_frame *frame = &self->frame;
    const pfb_plot *plot = frame->plot;
    draw_legend(self, panel, all);
    frame->value = all->axis;
    open_frame(self,
               all->outputs == all->count && all->count < 4 ? OUTPUT_PANEL_HEIGHT : PANEL_HEIGHT);
    draw_value_axis(frame, &plot->panels.at[panel]);
    pfb_draw_marks(frame, all->first);
    draw_border(frame);
    /* Dashes lie on top, where a measurement that follows them cannot hide them. */
    for (int dashed = 0; dashed <= 1; dashed++) {
        for (size_t i = 0; i < plot->series.count; i++) {
            const pfb_plot_series *series = &plot->series.at[i];
            if (pfb_is_curve_of(series, panel) && (series->style == PFB_PLOT_SETPOINT) == dashed) {
                pfb_draw_curve(frame, i, look_of(plot, i, all));
            }
        }
    }
}

static void draw_discrete_lane(page *self, size_t series)
{
    pfb_frame *frame = &self->frame;
    frame->value = (pfb_axis){.low = -0.3, .high = 1.3};
    pfb_draw_marks(frame, series);
    draw_border(frame);
    for (int level = 0; level <= 1; level++) {
        pfb_svg_text(frame->stream, frame->left - 7.0, pfb_frame_y(frame, level) + 3.5,
                     "text-anchor=\"end\" font-size=\"10\"", level ? "1" : "0", HUGE_VAL);
    }
    pfb_draw_curve(frame, series, (pfb_look){.colour = colours[4]});
}

/* The strip leaves a rim for the marks to show in. */
static pfb_frame strip_in(pfb_frame lane)
{
    lane.top += 4.0;
    lane.height -= 8.0;
    return lane;
}

/* The states that are somewhere too short to be labelled are named beside the lane's heading. */
static void draw_strip_key(page *self, size_t series)
{
    pfb_frame trial = self->frame;
    trial.stream = NULL;
    const pfb_strip_key key = pfb_draw_strip(&trial, series);
    for (size_t i = 0; i < key.count; i++) {
        if (key.states[i].unlabelled) {
            const double x = add_to_legend(self, key.states[i].name, 0.0);
            pfb_svg_print(self->frame.stream,
                          "<rect x=\"%.1f\" y=\"%.1f\" width=\"14\" height=\"10\" fill=\"%s\" "
                          "stroke=\"#444\" stroke-width=\"0.5\"/>\n",
                          x + SAMPLE_WIDTH - 14.0, legend_middle(self) - 5.0, key.states[i].fill);
        }
    }
}

static void draw_lane(page *self, size_t index)
{
    pfb_frame *frame = &self->frame;
    const pfb_plot_series *series = &frame->plot->series.at[index];
    self->y += ROW_HEIGHT + 2.0;
    pfb_svg_text(frame->stream, frame->left, self->y - 5.0, "", series->name, LONGEST_NAME);
    if (series->style == PFB_PLOT_DISCRETE) {
        open_frame(self, LANE_HEIGHT);
        draw_discrete_lane(self, index);
        return;
    }
    self->legend_x = frame->left + fmin(pfb_svg_text_width(series->name), LONGEST_NAME) + 12.0;
    draw_strip_key(self, index);
    open_frame(self, LANE_HEIGHT);
    pfb_draw_marks(frame, index);
    const pfb_frame strip = strip_in(*frame);
    pfb_draw_strip(&strip, index);
    draw_border(frame);
}

static void draw_time_ticks(page *self)
{
    const pfb_frame *frame = &self->frame;
    for (int tick = 0; tick < frame->time.tick_count; tick++) {
        const double x = pfb_frame_x(frame, pfb_axis_tick(&frame->time, tick));
        char label[PFB_TICK_LABEL_SIZE];
        pfb_axis_label(&frame->time, tick, label);
        pfb_svg_print(frame->stream, "<path stroke=\"#666\" d=\"M%.1f %.1fv4\"/>\n", x, self->y);
        pfb_svg_text(frame->stream, x, self->y + 17.0, "text-anchor=\"middle\"", label, HUGE_VAL);
    }
    self->y += 26.0;
}

static bool has_series(const pfb_plot *plot, size_t panel)
{
    for (size_t i = 0; i < plot->series.count; i++) {
        if (plot->series.at[i].panel == panel) {
            return true;
        }
    }
    return false;
}

static void draw_panel(page *self, size_t panel)
{
    const pfb_frame *frame = &self->frame;
    const pfb_plot *plot = frame->plot;
    const curves all = survey_curves(plot, panel);
    if (all.count > 0) {
        draw_curves(self, panel, &all);
    } else if (*plot->panels.at[panel].label) {
        self->y += ROW_HEIGHT;
        pfb_svg_print(frame->stream, "<text x=\"%.1f\" y=\"%.1f\" font-weight=\"bold\">",
                      frame->left, self->y - 3.0);
        write_axis_title(frame->stream, &plot->panels.at[panel], LONGEST_NAME);
    }
    for (size_t i = 0; i < plot->series.count; i++) {
        if (plot->series.at[i].panel == panel && !pfb_is_curve_of(&plot->series.at[i], panel)) {
            draw_lane(self, i);
        }
    }
    draw_time_ticks(self);
}

static void draw_foot(page *self)
{
    const pfb_frame *frame = &self->frame;
    char title[32] = "No samples";
    if (frame->plot->bucket_count > 0) {
        snprintf(title, sizeof title, "Time (%s)", frame->time.unit);
    }
    pfb_svg_text(frame->stream, frame->left + frame->width / 2.0, self->y + 10.0,
                 "text-anchor=\"middle\"", title, HUGE_VAL);
    self->y += ROW_HEIGHT;

    unsigned marks = 0;
    for (size_t i = 0; i < frame->plot->series.count; i++) {
        marks |= marks_of(frame->plot, i);
    }
    self->legend_x = 0.0;
    for (unsigned kind = 0; kind < PFB_PLOT_MARK_KINDS; kind++) {
        if (marks & 1U << kind) {
            const double x = add_to_legend(self, pfb_mark_name(kind), 0.0);
            pfb_draw_mark_sample(frame->stream, x, legend_middle(self), SAMPLE_WIDTH, kind);
        }
    }
}

/* Returns the height. */
static double draw_page(pfb_frame frame)
{
    page self = {.frame = frame, .y = 14.0};
    if (*frame.plot->title) {
        const double scale = 1.1 * TITLE_SIZE / PFB_SVG_FONT_SIZE; /* bold is wider */
        pfb_svg_text(frame.stream, frame.left, 28.0, "font-size=\"17\" font-weight=\"bold\"",
                     frame.plot->title, frame.width / scale);
        self.y = 40.0;
    }
    for (size_t panel = 0; panel < frame.plot->panels.count; panel++) {
        if (has_series(frame.plot, panel)) {
            draw_panel(&self, panel);
        }
    }
    draw_foot(&self);
    return self.y + 10.0;
}

static double left_margin(const pfb_plot *plot)
{
    double widest = 24.0;
    for (size_t panel = 0; panel < plot->panels.count; panel++) {
        const pfb_axis axis = survey_curves(plot, panel).axis;
        for (int tick = 0; tick < axis.tick_count; tick++) {
            char label[PFB_TICK_LABEL_SIZE];
            pfb_axis_label(&axis, tick, label);
            widest = fmax(widest, pfb_svg_text_width(label));
        }
    }
    return ceil(widest) + 40.0;
}

bool pfb_plot_write(const pfb_plot *plot, FILE *stream)
{
    const size_t count = plot->bucket_count;
    pfb_frame frame = {.plot = plot, .left = left_margin(plot)};
    frame.width = PAGE_WIDTH - RIGHT_MARGIN - frame.left;
    frame.time = count ? pfb_time_axis(plot->buckets[0].first_ns, plot->buckets[count - 1].last_ns)
                       : pfb_time_axis(0, 0);
    const double height = draw_page(frame);

    pfb_svg_print(stream,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                  "viewBox=\"0 0 %.0f %.0f\" role=\"img\" font-size=\"%.0f\" fill=\"#222\" "
                  "font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">\n<title>",
                  PAGE_WIDTH, height, PAGE_WIDTH, height, PFB_SVG_FONT_SIZE);
    pfb_svg_characters(stream, plot->title, HUGE_VAL);
    pfb_svg_print(stream, "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n");
    pfb_define_marks(stream);
    frame.stream = stream;
    draw_page(frame);
    pfb_svg_print(stream, "</svg>\n");
    return fflush(stream) == 0 && !ferror(stream);
}
