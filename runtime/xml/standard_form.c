#include "runtime/xml/standard_form.h"

#include "runtime/types/class.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* NOLINTNEXTLINE(misc-no-recursion): the readers limit how deep a model is. */
static void copy_tree(pfb_model *model, pfb_node *parent, const pfb_node *node)
{
    pfb_node *copy = pfb_node_copy(model, parent, node, NULL, 0);
    PFB_EACH_CHILD (child, node, NULL)
        copy_tree(model, copy, child);
}

/* Connections */

static const char *const list_tags[] = {"EventConnections", "DataConnections",
                                        "AdapterConnections"};
enum {
    EVENT = 1,
    DATA = 2,
    ADAPTER = 4,
    ANY_KIND = 7
};

typedef struct sorter {
    pfb_scope quiet;
    pfb_name_index names;
    PFB_ARRAY(const pfb_node *) blocks;
} sorter;

/* The kinds of connection that can end there. */
static unsigned kinds_at(const sorter *s, const char *end, bool is_source)
{
    const pfb_class *class_ = NULL;
    const char *pin = NULL;
    const char *dot = strchr(end, '.');
    for (int i = 0; dot && i < 64; i++, dot = strchr(dot + 1, '.')) {
        const uint32_t block = pfb_name_find(&s->names, 0, end, (size_t)(dot - end));
        if (block < s->blocks.count) {
            class_ = pfb_class_of_instance(&s->quiet, s->blocks.at[block]);
            pin = dot + 1;
        }
    }
    if (!pin && strncasecmp(end, "START.", 6) == 0)
        return EVENT;
    if (!class_)
        return ANY_KIND;
    const uint32_t event = is_source ? pfb_class_output(class_, pin) : pfb_class_input(class_, pin);
    const unsigned kinds = (event != PFB_NONE ? EVENT : 0U) |
                           (pfb_class_variable(class_, pin) != PFB_NONE ? DATA : 0U) |
                           (pfb_class_adapter(class_, pin) != PFB_NONE ? ADAPTER : 0U);
    return !kinds && strchr(pin, '.') ? DATA : kinds; /* a member of a structure */
}

static void sort_network(const pfb_scope *scope, pfb_report *quiet, const pfb_node *network,
                         pfb_model *model, pfb_node *copy)
{
    sorter s = {.quiet = *scope};
    s.quiet.report = quiet;
    PFB_EACH_CHILD (block, network, "FB") {
        pfb_name_add(&s.names, 0, pfb_node_text(block, "Name"), (uint32_t)s.blocks.count);
        *PFB_APPEND(s.blocks) = block; /* NOLINT(bugprone-sizeof-expression) */
        copy_tree(model, copy, block);
    }
    pfb_node *lists[] = {pfb_node_holder(model), pfb_node_holder(model), pfb_node_holder(model)};
    const pfb_node *unsorted = pfb_node_child(network, NULL, "Connections");
    PFB_EACH_CHILD (wire, unsorted, NULL) {
        const char *source = pfb_node_text(wire, "Source");
        const char *destination = pfb_node_text(wire, "Destination");
        const unsigned kinds = kinds_at(&s, source, true) & kinds_at(&s, destination, false);
        if (kinds == ANY_KIND)
            pfb_error(scope->report, pfb_node_place(wire, NULL),
                      "cannot tell what %s sends to %s, as neither block's type is known; give "
                      "their folder with --types",
                      source, destination);
        else if (!kinds)
            pfb_error(scope->report, pfb_node_place(wire, NULL),
                      "%s and %s are not two events, two variables or two adapters", source,
                      destination);
        else
            copy_tree(model, lists[kinds & EVENT ? 0 : kinds & DATA ? 1 : 2], wire);
    }
    for (size_t i = 0; i < sizeof list_tags / sizeof *list_tags; i++)
        if (pfb_node_child(lists[i], NULL, NULL))
            pfb_node_adopt(
                pfb_node_add(model, copy, list_tags[i], pfb_node_place(network, NULL), NULL, 0),
                lists[i]);
    pfb_name_index_free(&s.names);
    free((void *)s.blocks.at);
}

static bool has_unsorted(const pfb_node *network)
{
    return pfb_node_child(network, NULL, "Connections") != NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): the readers limit how deep a model is. */
static pfb_node *copy_sorted(const pfb_scope *scope, pfb_report *quiet, const pfb_node *node,
                             pfb_model *model, pfb_node *parent)
{
    pfb_node *copy = pfb_node_copy(model, parent, node, NULL, 0);
    if (has_unsorted(node))
        sort_network(scope, quiet, node, model, copy);
    else
        PFB_EACH_CHILD (child, node, NULL)
            copy_sorted(scope, quiet, child, model, copy);
    return copy;
}

const pfb_node *pfb_with_sorted_connections(const pfb_scope *scope, pfb_report *quiet,
                                            const pfb_node *declaration, pfb_model *model)
{
    const unsigned long errors = scope->report->errors;
    bool needs_sorting = false;
    PFB_EACH_CHILD (device, declaration, "Device") {
        PFB_EACH_CHILD (resource, device, "Resource") {
            needs_sorting |= has_unsorted(pfb_node_child(resource, NULL, "FBNetwork"));
            if (strcmp(pfb_node_text(resource, "Started"), "false") == 0)
                pfb_error(scope->report, pfb_node_place(resource, NULL),
                          "%s is never started, which only a boot file can say; add a START "
                          "request for it, or remove it",
                          pfb_node_text(resource, "Name"));
        }
    }
    const pfb_node *sorted =
        needs_sorting ? copy_sorted(scope, quiet, declaration, model, NULL) : declaration;
    return scope->report->errors == errors ? sorted : NULL;
}

/* Charts */

#define MOST_SIMPLE_EVENTS 256

static const pfb_node *child_named(const pfb_node *parent, const char *tag, const char *name)
{
    PFB_EACH_CHILD (child, parent, tag)
        if (strcasecmp(pfb_node_text(child, "Name"), name) == 0)
            return child;
    return NULL;
}

static const pfb_node *pins_of(const pfb_node *type, const char *list)
{
    return pfb_node_child(pfb_node_child(type, NULL, "InterfaceList"), NULL, list);
}

static bool calls_itself(const pfb_node *body)
{
    PFB_EACH_CHILD (routine, body, NULL) {
        const pfb_node *source = pfb_node_child(routine, NULL, "ST");
        for (const char *at = source ? pfb_node_text(source, "Text") : ""; *at; at++)
            if (strncasecmp(at, "THIS", 4) == 0 && (at[4] == '.' || at[4] == '('))
                return true;
    }
    return false;
}

/* A chart that is busy takes no event, so a block that calls its own events cannot have one. */
static bool can_have_chart(const pfb_node *type, const pfb_node *body)
{
    if (!body || calls_itself(body) || pfb_node_child(pins_of(type, "Plugs"), NULL, NULL) ||
        pfb_node_child(pins_of(type, "Sockets"), NULL, NULL))
        return false;
    const char *tag = pfb_node_child(body, NULL, "ECState") ? "ECState" : "Algorithm";
    size_t count = 0;
    const pfb_node *events = pins_of(type, "EventInputs");
    PFB_EACH_CHILD (event, events, "Event") {
        const char *name = pfb_node_text(event, "Name");
        if (++count > MOST_SIMPLE_EVENTS || strcasecmp(name, "START") == 0 ||
            !child_named(body, tag, name))
            return false;
    }
    PFB_EACH_CHILD (state, body, "ECState")
        if (!child_named(events, "Event", pfb_node_text(state, "Name")))
            return false;
    return count > 0;
}

/* With no states, an event runs its algorithm and then sends every output event. */
static void add_implied_state(pfb_model *model, pfb_node *chart, const pfb_node *type,
                              const pfb_node *event)
{
    const pfb_place place = pfb_node_place(event, NULL);
    const char *name = pfb_node_text(event, "Name");
    pfb_node *state =
        pfb_node_add(model, chart, "ECState", place, &(pfb_property){"Name", name, 0, 0}, 1);
    const pfb_node *outputs = pins_of(type, "EventOutputs");
    const pfb_node *output = pfb_node_child(outputs, NULL, "Event");
    do {
        const pfb_property action[] = {
            {"Algorithm", name, 0, 0},
            {"Output", output ? pfb_node_text(output, "Name") : "", 0, 0}};
        pfb_node_add(model, state, "ECAction", place, action, 2);
        name = "";
    } while (output && (output = pfb_node_child(outputs, output, "Event")));
}

static void add_chart(pfb_model *model, pfb_node *basic, const pfb_node *type, const pfb_node *body)
{
    const pfb_place place = pfb_node_place(body, NULL);
    pfb_node *chart = pfb_node_add(model, basic, "ECC", place, NULL, 0);
    pfb_node_add(model, chart, "ECState", place, &(pfb_property){"Name", "START", 0, 0}, 1);
    const pfb_node *events = pins_of(type, "EventInputs");
    PFB_EACH_CHILD (event, events, "Event") {
        const char *name = pfb_node_text(event, "Name");
        const pfb_node *state = child_named(body, "ECState", name);
        if (state)
            copy_tree(model, chart, state);
        else
            add_implied_state(model, chart, type, event);
        const pfb_property there[] = {
            {"Source", "START", 0, 0}, {"Destination", name, 0, 0}, {"Condition", name, 0, 0}};
        const pfb_property back[] = {
            {"Source", name, 0, 0}, {"Destination", "START", 0, 0}, {"Condition", "1", 0, 0}};
        pfb_node_add(model, chart, "ECTransition", place, there, 3);
        pfb_node_add(model, chart, "ECTransition", place, back, 3);
    }
}

const pfb_node *pfb_with_chart(const pfb_node *declaration, pfb_model *model)
{
    const pfb_node *body = pfb_node_child(declaration, NULL, "SimpleFB");
    if (!can_have_chart(declaration, body))
        return declaration;
    pfb_node *copy = pfb_node_copy(model, NULL, declaration, NULL, 0);
    PFB_EACH_CHILD (child, declaration, NULL)
        if (child != body)
            copy_tree(model, copy, child);
    pfb_node *basic = pfb_node_add(model, copy, "BasicFB", pfb_node_place(body, NULL), NULL, 0);
    add_chart(model, basic, declaration, body);
    PFB_EACH_CHILD (child, body, NULL)
        if (!pfb_node_is(child, "ECState"))
            copy_tree(model, basic, child);
    return copy;
}
