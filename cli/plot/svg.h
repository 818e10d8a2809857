/* Writing SVG. With a NULL stream nothing is written, which is how a picture is measured. */
#ifndef PFB_CLI_PLOT_SVG_H
#define PFB_CLI_PLOT_SVG_H

#include "runtime/support/report.h"

#include <stdbool.h>
#include <stdio.h>

#define PFB_SVG_FONT_SIZE 12.0

/* For our own markup only. */
void pfb_svg_print(FILE *stream, const char *format, ...) PFB_PRINTF(2);

/* An estimate in pixels, at PFB_SVG_FONT_SIZE: the font is the viewer's choice. */
double pfb_svg_text_width(const char *text);

/* Any bytes as character data; what is not printable UTF-8 becomes U+FFFD. A text wider than
 * `room` loses its middle, since both ends of a path matter. */
void pfb_svg_characters(FILE *stream, const char *text, double room);

/* A whole text element. `attributes` is our own markup. */
void pfb_svg_text(FILE *stream, double x, double y, const char *attributes, const char *text,
                  double room);

/* Writes path data to a tenth of a pixel, joining level stretches. Start with `{.stream = s}`. */
typedef struct pfb_pen {
    FILE *stream;
    bool down, owes_point;
    double x, y;
} pfb_pen;

/* Draws to a point, or starts there if the pen is up. */
void pfb_pen_to(pfb_pen *pen, double x, double y);
void pfb_pen_lift(pfb_pen *pen);

#endif
