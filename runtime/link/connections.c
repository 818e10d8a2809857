/* Turns the connections of a file into wires between pins. */
#include "devmodel/parameter.h"
#include "runtime/link/linker.h"
#include "runtime/link/path.h"
#include "runtime/support/suggest.h"
#include "runtime/text/value_text.h"

#include <string.h>

/* Gives the name of the pin, or NULL if the block is unknown or has no type. */
static const char *find_block(pfb_linker *linker, uint32_t resource, const pfb_node *node,
                              const char *end, uint32_t *block)
{
    const pfb_system *system = linker->system;
    const char *path = pfb_node_text(node, end);
    const char *dot = strrchr(path, '.');
    if (!dot) {
        pfb_error(linker->report, pfb_node_place(node, end), "'%s' should read BLOCK.PIN", path);
        return NULL;
    }
    *block = pfb_name_find(&system->names, resource, path, (size_t)(dot - path));
    if (*block != PFB_NONE)
        return pfb_system_type(system, *block) ? dot + 1 : NULL;

    pfb_path name;
    snprintf(name.text, sizeof name.text, "%.*s", (int)(dot - path), path);
    pfb_suggestion suggestion = {.typed = name.text};
    const uint32_t last = linker->report->errors < PFB_MOST_SUGGESTIONS
                              ? pfb_linker_end_of(linker, resource)
                              : resource;
    for (uint32_t i = resource + 1; i < last; i++)
        pfb_suggest(&suggestion, system->instances.at[i].name);
    pfb_error(linker->report, pfb_node_place(node, end), "resource %s has no block '%s'%s",
              system->instances.at[resource].name, name.text, suggestion.text);
    return NULL;
}

static bool find_event(pfb_linker *linker, uint32_t resource, const pfb_node *node, const char *end,
                       const char *const names[2], pfb_pin *pin)
{
    const char *name = find_block(linker, resource, node, end, &pin->instance);
    if (!name)
        return false;
    for (pin->index = PFB_EVENT_INIT; pin->index <= PFB_EVENT_REQ; pin->index++)
        if (pfb_same_name(name, names[pin->index]))
            return true;
    pfb_error(linker->report, pfb_node_place(node, end), "expected the event %s or %s, not '%s'",
              names[0], names[1], name);
    return false;
}

static void connect_event(pfb_linker *linker, uint32_t resource, const pfb_node *node)
{
    static const char *const outputs[] = {"INITO", "CNF"};
    static const char *const inputs[] = {"INIT", "REQ"};
    pfb_wire wire = {.node = node, .is_event = true};
    const bool from = find_event(linker, resource, node, "Source", outputs, &wire.from);
    if (find_event(linker, resource, node, "Destination", inputs, &wire.to) && from)
        pfb_linker_add_wire(linker, wire);
}

static bool find_pin(pfb_linker *linker, uint32_t resource, const pfb_node *node, const char *end,
                     pfb_pin *pin)
{
    const char *name = find_block(linker, resource, node, end, &pin->instance);
    if (!name)
        return false;
    pin->index = pfb_find_parameter(pfb_system_type(linker->system, pin->instance), name,
                                    pfb_node_place(node, end), linker->report);
    return pin->index != PFB_NO_PARAMETER;
}

/* A number whose meaning is in its domain can only go to its like. */
static const char *kind_of(const pfb_parameter *parameter)
{
    if (pfb_parameter_is(parameter, PFB_DOMAIN_STATUS))
        return "a status";
    if (pfb_parameter_is(parameter, PFB_DOMAIN_UNITS))
        return "a unit";
    if (parameter->domain && parameter->domain->choices)
        return parameter->domain->kind == PFB_DOMAIN_CHOICE ? "a choice" : "flags";
    return pfb_data_type_name(parameter->type);
}

static bool suits(const pfb_parameter *from, const pfb_parameter *to)
{
    const bool plain_from = !from->domain || from->domain->kind == PFB_DOMAIN_RANGE;
    const bool plain_to = !to->domain || to->domain->kind == PFB_DOMAIN_RANGE;
    if (!plain_from || !plain_to)
        return !plain_from && !plain_to && from->domain->kind == to->domain->kind &&
               from->domain->choices == to->domain->choices;
    return from->type == to->type || (pfb_is_integer_type(from->type) &&
                                      (pfb_is_integer_type(to->type) || to->type == PFB_TYPE_REAL));
}

static bool is_sound(pfb_linker *linker, const pfb_wire *wire)
{
    const pfb_parameter *from = pfb_pin_parameter(linker->system, wire->from);
    const pfb_parameter *to = pfb_pin_parameter(linker->system, wire->to);
    const char *source = pfb_node_text(wire->node, "Source");
    const char *destination = pfb_node_text(wire->node, "Destination");
    const pfb_place place = pfb_node_place(wire->node, "Destination");
    const pfb_wire *earlier = pfb_wire_into(linker->system, wire->to);

    if (from->direction != PFB_DIRECTION_OUTPUT)
        pfb_error(linker->report, pfb_node_place(wire->node, "Source"),
                  "%s is not an output; a connection reads OUTPUT TO INPUT", source);
    else if (to->direction == PFB_DIRECTION_OUTPUT)
        pfb_error(linker->report, place, "%s is an output, so nothing can be wired to it",
                  destination);
    else if (to->access != PFB_ACCESS_READ_WRITE)
        pfb_error(linker->report, place, "%s cannot change while the block runs", destination);
    else if (!suits(from, to))
        pfb_error(linker->report, place, "%s (%s) does not fit %s (%s)", source, kind_of(from),
                  destination, kind_of(to));
    else if (earlier)
        pfb_error(linker->report, place, "%s is already fed by %s, on line %lu", destination,
                  pfb_node_text(earlier->node, "Source"),
                  (unsigned long)pfb_node_place(earlier->node, NULL).line);
    else
        return true;
    return false;
}

static void connect_data(pfb_linker *linker, uint32_t resource, const pfb_node *node)
{
    pfb_wire wire = {.node = node, .refused = pfb_linker_reserve(linker, 1)};
    const bool from = find_pin(linker, resource, node, "Source", &wire.from);
    if (find_pin(linker, resource, node, "Destination", &wire.to) && from &&
        is_sound(linker, &wire))
        pfb_linker_add_wire(linker, wire);
}

void pfb_link_connections(pfb_linker *linker)
{
    for (uint32_t i = 0; i < linker->system->instances.count; i++) {
        const pfb_node *network =
            pfb_node_child(linker->system->instances.at[i].node, NULL, "FBNetwork");
        PFB_EACH_CHILD (list, network, "EventConnections")
            PFB_EACH_CHILD (connection, list, "Connection")
                connect_event(linker, i, connection);
        PFB_EACH_CHILD (list, network, "DataConnections")
            PFB_EACH_CHILD (connection, list, "Connection")
                connect_data(linker, i, connection);
    }
}
