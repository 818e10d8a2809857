/* A network of blocks. A block shows the pins that have a connection or a parameter. */
#include "cli/draw/canvas.h"
#include "cli/draw/loops.h"
#include "runtime/support/name_index.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BOX_NAMES 0         /* the scope; those of the pins follow */
#define MOST_RETURN_LINES 2 /* more make a tangle */

enum side {
    LEFT,
    RIGHT
};

typedef struct pin {
    const char *name, *value, *ink;
    uint32_t next;  /* in its column, or PFB_NONE */
    uint32_t named; /* the first line to it that is named instead of drawn, or PFB_NONE */
} pin;

typedef struct column {
    uint32_t first, last;
} column;

typedef struct box {
    const char *name;
    const char *type; /* NULL if it is declared elsewhere, as a resource's START is */
    const char *ink;  /* of a pin of the network's own interface; NULL for a block */
    column events[2], data[2];
} box;

typedef struct end {
    uint32_t box, pin;
} end;

typedef struct line {
    end from, to;
    const char *ink;
    const char *source;
    bool is_named;
    uint32_t next_named; /* to the same pin */
} line;

typedef struct network {
    pfb_canvas *canvas;
    pfb_arena arena;
    pfb_name_index names;
    PFB_ARRAY(box) boxes;
    PFB_ARRAY(pin) pins;
    PFB_ARRAY(line) lines;
} network;

static const char event_ink[] = PFB_EVENT_INK;

static uint32_t add_box(network *net, const char *name, const char *type, const char *ink)
{
    const uint32_t known = pfb_name_add(&net->names, BOX_NAMES, name, (uint32_t)net->boxes.count);
    if (known != PFB_NONE)
        return known;
    const column empty = {PFB_NONE, PFB_NONE};
    *PFB_APPEND(net->boxes) = (box){name, type, ink, {empty, empty}, {empty, empty}};
    return (uint32_t)net->boxes.count - 1;
}

static uint32_t add_pin(network *net, uint32_t owner, enum side side, const char *name,
                        const char *ink)
{
    const uint32_t index = (uint32_t)net->pins.count;
    const uint32_t known = pfb_name_add(&net->names, 1 + 2 * owner + side, name, index);
    if (known != PFB_NONE)
        return known;
    *PFB_APPEND(net->pins) = (pin){.name = name, .ink = ink, .next = PFB_NONE, .named = PFB_NONE};
    box *block = &net->boxes.at[owner];
    column *pins = ink == event_ink ? &block->events[side] : &block->data[side];
    *(pins->first == PFB_NONE ? &pins->first : &net->pins.at[pins->last].next) = index;
    pins->last = index;
    return index;
}

static end add_end(network *net, const char *path, enum side side, const char *ink)
{
    const char *dot = strchr(path, '.');
    if (!dot) {
        /* An in-out of the interface is on both sides, and two boxes keep the flow one way. */
        const uint32_t index = (uint32_t)net->boxes.count;
        const uint32_t known = pfb_name_add(&net->names, PFB_NONE - 1 - side, path, index);
        if (known == PFB_NONE)
            *PFB_APPEND(net->boxes) = (box){.name = path, .ink = ink};
        return (end){known == PFB_NONE ? index : known, PFB_NONE};
    }
    /* A block's name can have dots, as in a resource, and so can a pin's. */
    if (pfb_name_find(&net->names, BOX_NAMES, path, (size_t)(dot - path)) == PFB_NONE)
        dot = strrchr(path, '.');
    const char *name = pfb_arena_text(&net->arena, path, (size_t)(dot - path));
    const uint32_t owner = add_box(net, name, NULL, NULL);
    return (end){owner, add_pin(net, owner, side, dot + 1, ink)};
}

static void add_lines(network *net, const pfb_node *parent, const char *tag, const char *ink)
{
    PFB_EACH_CHILD (list, parent, tag) {
        PFB_EACH_CHILD (connection, list, "Connection") {
            const end from = add_end(net, pfb_node_text(connection, "Source"), RIGHT, ink);
            const end to = add_end(net, pfb_node_text(connection, "Destination"), LEFT, ink);
            *PFB_APPEND(net->lines) = (line){
                .from = from, .to = to, .ink = ink, .source = pfb_node_text(connection, "Source")};
        }
    }
}

static bool is_instance(const pfb_node *node)
{
    return pfb_node_is(node, "FB") || pfb_node_is(node, "SubApp") ||
           pfb_node_is(node, "AdapterDeclaration");
}

static void add_blocks(network *net, const pfb_node *parent)
{
    PFB_EACH_CHILD (node, parent, NULL)
        if (is_instance(node))
            add_box(net, pfb_node_text(node, "Name"), pfb_node_text(node, "Type"), NULL);
}

static void add_parameters(network *net, const pfb_node *parent)
{
    PFB_EACH_CHILD (node, parent, NULL) {
        if (!is_instance(node))
            continue;
        const uint32_t owner = add_box(net, pfb_node_text(node, "Name"), NULL, NULL);
        PFB_EACH_CHILD (parameter, node, "Parameter") {
            const char *value = pfb_node_text(parameter, "Value");
            if (!value[0])
                continue;
            const uint32_t index =
                add_pin(net, owner, LEFT, pfb_node_text(parameter, "Name"), PFB_FAINT_INK);
            net->pins.at[index].value = value;
        }
    }
}

static bool is_plant_model(const box *block)
{
    return block->type && strncasecmp(block->type, "SIM_", strlen("SIM_")) == 0;
}

/* As in the order of a scan, these are where a control loop is closed. */
static bool closes_control_loop(const network *net, const line *wire)
{
    if (wire->from.pin == PFB_NONE || wire->to.pin == PFB_NONE)
        return false;
    return strncasecmp(net->pins.at[wire->to.pin].name, "READBACK_", strlen("READBACK_")) == 0 ||
           (is_plant_model(&net->boxes.at[wire->from.box]) &&
            !is_plant_model(&net->boxes.at[wire->to.box]));
}

/* Where many lines would run backwards, each is given as its source's name under its pin. */
static void name_return_lines(network *net)
{
    pfb_arc *arcs = pfb_allocate(net->lines.count + 1, sizeof *arcs);
    for (size_t i = 0; i < net->lines.count; i++) {
        const line *wire = &net->lines.at[i];
        arcs[i] = (pfb_arc){wire->from.box, wire->to.box, closes_control_loop(net, wire)};
    }
    if (pfb_mark_returns(arcs, net->lines.count, net->boxes.count) > MOST_RETURN_LINES) {
        for (uint32_t i = (uint32_t)net->lines.count; i-- > 0;) {
            line *wire = &net->lines.at[i];
            wire->is_named = arcs[i].returns;
            if (!wire->is_named)
                continue;
            wire->next_named = net->pins.at[wire->to.pin].named;
            net->pins.at[wire->to.pin].named = i;
        }
    }
    free(arcs);
}

/* Gives the next pin of the column. */
static uint32_t draw_pin(const network *net, uint32_t index, const char *alignment)
{
    FILE *stream = net->canvas->stream;
    if (index == PFB_NONE) {
        fputs("<td></td>", stream);
        return PFB_NONE;
    }
    const pin *drawn = &net->pins.at[index];
    fprintf(stream, "<td port=\"p%lu\" align=\"%s\" balign=\"left\"><font color=\"%s\">",
            (unsigned long)index, alignment, drawn->ink);
    pfb_draw_text(net->canvas, drawn->name);
    if (drawn->value) {
        fputs(" = ", stream);
        pfb_draw_text(net->canvas, drawn->value);
    }
    for (uint32_t i = drawn->named; i != PFB_NONE; i = net->lines.at[i].next_named) {
        fputs("<br/><font point-size=\"8\">&#160;&#8592; ", stream);
        pfb_draw_text(net->canvas, net->lines.at[i].source);
        fputs("</font>", stream);
    }
    fputs("</font></td>", stream);
    return drawn->next;
}

static void draw_pins(const network *net, const column sides[2])
{
    for (uint32_t left = sides[LEFT].first, right = sides[RIGHT].first;
         left != PFB_NONE || right != PFB_NONE;) {
        fputs("<tr>", net->canvas->stream);
        left = draw_pin(net, left, "left");
        fputs("<td width=\"8\"></td>", net->canvas->stream);
        right = draw_pin(net, right, "right");
        fputs("</tr>", net->canvas->stream);
    }
}

/* As in the standard's figures, the events are above the type and the data below it. */
static void draw_block(const network *net, const box *block)
{
    FILE *stream = net->canvas->stream;
    fprintf(stream,
            "[label=<<table border=\"1\" cellborder=\"0\" cellspacing=\"0\" cellpadding=\"2\" "
            "bgcolor=\"white\"%s><tr><td colspan=\"3\" bgcolor=\"" PFB_TITLE_PAPER "\"><b>",
            block->type ? "" : " style=\"dashed\"");
    pfb_draw_text(net->canvas, block->name);
    fputs("</b></td></tr>", stream);
    draw_pins(net, block->events);
    if (block->type && block->type[0]) {
        fputs("<tr><td colspan=\"3\" bgcolor=\"#f3f5f8\"><i>", stream);
        pfb_draw_text(net->canvas, block->type);
        fputs("</i></td></tr>", stream);
    }
    draw_pins(net, block->data);
    fputs("</table>>]\n", stream);
}

static void draw_end(const network *net, end at, char compass)
{
    fprintf(net->canvas->stream, "n%zu", net->canvas->boxes + at.box);
    if (at.pin != PFB_NONE)
        fprintf(net->canvas->stream, ":p%lu", (unsigned long)at.pin);
    fprintf(net->canvas->stream, ":%c", compass);
}

static void draw_all(const network *net)
{
    pfb_canvas *canvas = net->canvas;
    for (size_t i = 0; i < net->boxes.count; i++) {
        const box *drawn = &net->boxes.at[i];
        fprintf(canvas->stream, "n%zu ", canvas->boxes + i);
        if (!drawn->ink) {
            draw_block(net, drawn);
            continue;
        }
        fprintf(canvas->stream,
                "[shape=box, style=rounded, height=0.22, width=0.3, margin=\"0.08,0.02\", "
                "color=\"%s\", fontcolor=\"%s\", label=<",
                drawn->ink, drawn->ink);
        pfb_draw_text(canvas, drawn->name);
        fputs(">]\n", canvas->stream);
    }
    for (size_t i = 0; i < net->lines.count; i++) {
        const line *drawn = &net->lines.at[i];
        if (drawn->is_named)
            continue;
        draw_end(net, drawn->from, 'e');
        fputs(" -> ", canvas->stream);
        draw_end(net, drawn->to, 'w');
        fprintf(canvas->stream, " [color=\"%s\"%s]\n", drawn->ink,
                drawn->ink == event_ink ? ", style=dashed" : "");
    }
    canvas->boxes += net->boxes.count;
    canvas->lines += net->lines.count;
}

const pfb_node *pfb_network_of(const pfb_node *owner)
{
    const pfb_node *found = pfb_node_child(owner, NULL, "FBNetwork");
    return found ? found : pfb_node_child(owner, NULL, "SubAppNetwork");
}

void pfb_draw_network(pfb_canvas *canvas, const pfb_node *owner)
{
    const pfb_node *inside = pfb_network_of(owner);
    network net = {.canvas = canvas};
    add_blocks(&net, inside);
    /* A composite's plugs and sockets are blocks to what is inside it. */
    PFB_EACH_CHILD (list, pfb_node_child(owner, NULL, "InterfaceList"), NULL)
        add_blocks(&net, list);
    add_lines(&net, inside, "EventConnections", event_ink);
    add_lines(&net, inside, "DataConnections", PFB_DATA_INK);
    add_lines(&net, inside, "AdapterConnections", PFB_ADAPTER_INK);
    add_parameters(&net, inside);
    name_return_lines(&net);
    draw_all(&net);
    free(net.boxes.at);
    free(net.pins.at);
    free(net.lines.at);
    pfb_name_index_free(&net.names);
    pfb_arena_free(&net.arena);
}
