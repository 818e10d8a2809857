/* An execution control chart. */
#include "cli/draw/canvas.h"
#include "runtime/support/name_index.h"

#include <stdlib.h>

typedef struct state {
    size_t box;
    unsigned exits, exits_drawn;
} state;

typedef struct chart_drawing {
    pfb_canvas *canvas;
    pfb_name_index names;
    PFB_ARRAY(state) states;
} chart_drawing;

/* `node` is NULL for a state that only a transition names. */
static uint32_t draw_state(chart_drawing *chart, const char *name, const pfb_node *node)
{
    pfb_canvas *canvas = chart->canvas;
    const uint32_t index = (uint32_t)chart->states.count;
    const uint32_t known = pfb_name_add(&chart->names, 0, name, index);
    if (known != PFB_NONE)
        return known;
    PFB_APPEND(chart->states)->box = canvas->boxes;
    fprintf(canvas->stream,
            "n%zu [shape=box, margin=0.04, height=0.3, style=\"rounded,%s\", "
            "fillcolor=\"" PFB_TITLE_PAPER
            "\", peripheries=%d, label=<<table border=\"0\" cellspacing=\"2\"><tr><td "
            "colspan=\"2\"><b>",
            canvas->boxes++, node ? "filled" : "dashed", index == 0 ? 2 : 1);
    pfb_draw_text(canvas, name);
    fputs("</b></td></tr>", canvas->stream);
    PFB_EACH_CHILD (action, node, "ECAction") {
        fputs("<tr><td bgcolor=\"white\">", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(action, "Algorithm"));
        fputs("</td><td bgcolor=\"white\"><font color=\"" PFB_EVENT_INK "\">", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(action, "Output"));
        fputs("</font></td></tr>", canvas->stream);
    }
    fputs("</table>>]\n", canvas->stream);
    return index;
}

static void draw_transition(chart_drawing *chart, const pfb_node *transition)
{
    pfb_canvas *canvas = chart->canvas;
    const uint32_t from = draw_state(chart, pfb_node_text(transition, "Source"), NULL);
    const uint32_t to = draw_state(chart, pfb_node_text(transition, "Destination"), NULL);
    state *source = &chart->states.at[from];
    fprintf(canvas->stream, "n%zu -> n%zu [label=<", source->box, chart->states.at[to].box);
    /* The order in which a state's transitions are tried. */
    if (source->exits > 1)
        fprintf(canvas->stream, "(%u) ", ++source->exits_drawn);
    pfb_draw_text(canvas, pfb_node_text(transition, "Condition"));
    fputs(">]\n", canvas->stream);
    canvas->lines++;
}

void pfb_draw_chart(pfb_canvas *canvas, const pfb_node *chart)
{
    chart_drawing drawing = {.canvas = canvas};
    PFB_EACH_CHILD (node, chart, "ECState")
        draw_state(&drawing, pfb_node_text(node, "Name"), node);
    PFB_EACH_CHILD (transition, chart, "ECTransition") {
        const uint32_t from = draw_state(&drawing, pfb_node_text(transition, "Source"), NULL);
        drawing.states.at[from].exits++;
    }
    PFB_EACH_CHILD (transition, chart, "ECTransition")
        draw_transition(&drawing, transition);
    pfb_name_index_free(&drawing.names);
    free(drawing.states.at);
}
