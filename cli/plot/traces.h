/* Draws recorded data into a rectangle: curves, strips of states and marked stretches. */
#ifndef PFB_CLI_PLOT_TRACES_H
#define PFB_CLI_PLOT_TRACES_H

#include "cli/plot/axis.h"
#include "cli/plot/recording.h"

#define PFB_PLOT_MARK_KINDS 4
#define PFB_STATE_FILLS 8
#define PFB_STATE_NAME_SIZE 96

typedef struct pfb_frame {
    const pfb_plot *plot;
    FILE *stream;
    double left, top, width, height;
    pfb_axis time, value;
} pfb_frame;

typedef struct pfb_look {
    const char *colour;
    const char *marker; /* path data about the origin, or NULL; it tells curves apart in grey */
    bool dashed, hollow;
    double marker_phase; /* 0 to 1, so that the markers of different curves do not coincide */
} pfb_look;

/* The first states of a strip, which have a fill each. */
typedef struct pfb_strip_key {
    size_t count;
    struct pfb_strip_state {
        float value;
        const char *fill;
        bool unlabelled; /* somewhere too short for its name */
        char name[PFB_STATE_NAME_SIZE];
    } states[PFB_STATE_FILLS];
} pfb_strip_key;

static inline double pfb_frame_x(const pfb_frame *frame, double time)
{
    return frame->left + frame->width * pfb_axis_part(&frame->time, time);
}

static inline double pfb_frame_y(const pfb_frame *frame, double value)
{
    return frame->top + frame->height * (1.0 - pfb_axis_part(&frame->value, value));
}

/* Curves share their panel's axis; other series get a lane each. */
static inline bool pfb_is_curve_of(const pfb_plot_series *series, size_t panel)
{
    return series->panel == panel && series->style != PFB_PLOT_DISCRETE &&
           series->style != PFB_PLOT_STATES;
}

void pfb_draw_curve(const pfb_frame *frame, size_t series, pfb_look look);
void pfb_draw_line_sample(FILE *stream, double x, double y, double length, pfb_look look);
pfb_strip_key pfb_draw_strip(const pfb_frame *frame, size_t series);

/* Shades where a series is marked; for a curve, where any curve of its panel is. */
void pfb_draw_marks(const pfb_frame *frame, size_t series);

/* The hatching that marks refer to. Kind k is the mark 1 << k. */
void pfb_define_marks(FILE *stream);
void pfb_draw_mark_sample(FILE *stream, double x, double y, double width, unsigned kind);
const char *pfb_mark_name(unsigned kind);

#endif
