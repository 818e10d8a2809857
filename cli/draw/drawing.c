#include "cli/draw/drawing.h"

#include "cli/draw/canvas.h"

/* Graphviz leaves out a frame that has nothing in it. */
static void close_frame(pfb_canvas *canvas, size_t boxes_before)
{
    if (canvas->boxes == boxes_before)
        fprintf(canvas->stream, "n%zu [shape=point, style=invis]\n", canvas->boxes++);
    pfb_close_frame(canvas);
}

/* NOLINTNEXTLINE(misc-no-recursion): the readers limit how deep a model is */
static void draw_container(pfb_canvas *canvas, const char *kind, const pfb_node *node)
{
    const size_t boxes_before = canvas->boxes;
    pfb_open_frame(canvas, kind, node);
    pfb_draw_network(canvas, node);
    PFB_EACH_CHILD (resource, node, "Resource")
        draw_container(canvas, "Resource", resource);
    /* A subapplication with no type is a block above, and has its inside shown here. */
    PFB_EACH_CHILD (inner, pfb_network_of(node), "SubApp")
        if (pfb_network_of(inner))
            draw_container(canvas, "Inside", inner);
    close_frame(canvas, boxes_before);
}

static void draw_pairs(pfb_canvas *canvas, const pfb_node *system, const char *tag,
                       const char *left, const char *right)
{
    if (!pfb_node_child(system, NULL, tag))
        return;
    fprintf(canvas->stream,
            "n%zu [label=<<table border=\"1\" cellborder=\"0\" cellspacing=\"0\"><tr><td "
            "colspan=\"3\" bgcolor=\"" PFB_TITLE_PAPER "\"><b>%ss</b></td></tr>",
            canvas->boxes++, tag);
    PFB_EACH_CHILD (pair, system, tag) {
        fputs("<tr><td align=\"left\">", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(pair, left));
        fputs("</td><td>on</td><td align=\"left\">", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(pair, right));
        fputs("</td></tr>", canvas->stream);
    }
    fputs("</table>>]\n", canvas->stream);
}

static void draw_system(pfb_canvas *canvas, const pfb_node *system)
{
    PFB_EACH_CHILD (part, system, NULL)
        if (pfb_node_is(part, "Application") || pfb_node_is(part, "Device") ||
            pfb_node_is(part, "Segment"))
            draw_container(canvas, pfb_node_tag(part), part);
    draw_pairs(canvas, system, "Mapping", "From", "To");
    draw_pairs(canvas, system, "Link", "CommResource", "SegmentName");
}

static void draw_declaration(pfb_canvas *canvas, const pfb_node *node)
{
    const pfb_node *chart = pfb_node_child(pfb_node_child(node, NULL, "BasicFB"), NULL, "ECC");
    if (pfb_node_is(node, "System")) {
        draw_system(canvas, node);
    } else if (pfb_node_child(chart, NULL, "ECState")) {
        pfb_open_frame(canvas, "State chart of", node);
        pfb_draw_chart(canvas, chart);
        pfb_close_frame(canvas);
    } else if (pfb_node_child(pfb_network_of(node), NULL, NULL) ||
               pfb_node_child(node, NULL, "Resource")) {
        draw_container(canvas, "Network of", node);
    }
}

size_t pfb_draw(FILE *stream, const pfb_node *file, const pfb_node *declaration)
{
    pfb_canvas canvas = {.stream = stream};
    fputs("digraph pfb {\n"
          "graph [rankdir=LR, nodesep=0.3, ranksep=0.6, fontname=Helvetica, fontsize=11, "
          "labeljust=l, style=rounded, color=\"#aaaaaa\"]\n"
          "node [shape=plain, fontname=Helvetica, fontsize=10]\n"
          "edge [fontname=Helvetica, fontsize=10, arrowsize=0.6]\n",
          stream);
    PFB_EACH_CHILD (child, file, NULL)
        draw_declaration(&canvas, child);
    if (declaration)
        draw_declaration(&canvas, declaration);
    fputs("}\n", stream);
    return canvas.boxes + canvas.lines;
}
