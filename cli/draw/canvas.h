/* What the parts of a drawing share. Users' text goes only into labels, and only through
 * pfb_draw_text(): all that Graphviz takes for a name is a number of ours. */
#ifndef PFB_CLI_CANVAS_H
#define PFB_CLI_CANVAS_H

#include "runtime/model/model.h"

#define PFB_EVENT_INK "#1a7f37"
#define PFB_DATA_INK "#1f5fbf"
#define PFB_ADAPTER_INK "#b45f06"
#define PFB_FAINT_INK "#666666"
#define PFB_TITLE_PAPER "#e4e9f0"

typedef struct pfb_canvas {
    FILE *stream;
    size_t boxes, lines, frames;
} pfb_canvas;

/* Text within an HTML-like label. Long text is wrapped, and very long text ends in an ellipsis. */
void pfb_draw_text(pfb_canvas *canvas, const char *text);

/* A frame, titled with the node's name, type and parameters. */
void pfb_open_frame(pfb_canvas *canvas, const char *kind, const pfb_node *node);
void pfb_close_frame(pfb_canvas *canvas);

void pfb_draw_chart(pfb_canvas *canvas, const pfb_node *chart);

/* The network of a type, application, subapplication, device or resource, with its interface. */
const pfb_node *pfb_network_of(const pfb_node *owner);
void pfb_draw_network(pfb_canvas *canvas, const pfb_node *owner);

#endif
