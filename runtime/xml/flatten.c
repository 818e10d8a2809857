#include "runtime/xml/flatten.h"

#include "runtime/types/declaration.h"
#include "runtime/xml/boot_type.h"
#include "runtime/xml/flat_value.h"
#include "runtime/xml/instance_tree.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_ROUTE 1000 /* pins of subapplications between two blocks */

typedef struct flattener {
    const pfb_scope *scope;
    pfb_model *model;
    pfb_instance_tree tree;
    struct made {
        pfb_node *node;                 /* NULL if it is not in the device */
        pfb_node *blocks, *connections; /* a resource's holders */
    } * made;                           /* for each instance */

    pfb_name_index leaving; /* a subapplication's pin: the first wire from it */
    uint32_t *next_leaving; /* for each wire: the next from the same pin */
    pfb_name_index fed;     /* the subapplications' pins that a wire reaches */
    pfb_name_index by_hand; /* the ends of a resource's own connections, by path */
    size_t steps;
} flattener;

/* What travels along wires: a block's output, or else a value. */
typedef struct route {
    const pfb_tree_wire *first;
    pfb_flat_value value; /* its text is NULL while there is none */
    const pfb_node *negated;
    unsigned length;
} route;

static const pfb_tree_instance *instance_at(const flattener *f, pfb_tree_end end)
{
    return &f->tree.instances.at[end.instance];
}

static bool is_boundary(const flattener *f, pfb_tree_end end)
{
    return instance_at(f, end)->role == PFB_TREE_SUBAPPLICATION;
}

/* An event and a variable may share a name, and so may an input and an output. */
static uint32_t pin_scope(pfb_tree_end end, bool is_event)
{
    return 4 * end.instance + (end.is_output ? 2U : 0U) + is_event;
}

static uint32_t find_pin(const pfb_name_index *index, pfb_tree_end end, bool is_event)
{
    return pfb_name_find(index, pin_scope(end, is_event), end.pin, strlen(end.pin));
}

static const char *path_of(flattener *f, pfb_tree_end end)
{
    const pfb_tree_instance *instance = instance_at(f, end);
    return pfb_tree_join(&f->tree, instance->copied ? instance->copied : instance->path, end.pin);
}

static void add_parameter(flattener *f, uint32_t number, const char *name, pfb_flat_value value)
{
    if (!value.text || !value.text[0] || !f->made[number].node)
        return;
    char *text = pfb_flat_value_text(f->scope, value, f->tree.instances.at[number].class_, name);
    pfb_node_add(f->model, f->made[number].node, "Parameter", value.place,
                 (pfb_property[]){{"Name", name, 0, 0}, {"Value", text, 0, 0}}, 2);
    free(text);
}

static pfb_flat_value value_in(const pfb_node *node, const char *key, const pfb_node *declaration)
{
    return (pfb_flat_value){pfb_node_text(node, key), pfb_node_place(node, key), declaration, NULL};
}

/* With its package, since the imports that found it will be gone. */
static const char *type_of(flattener *f, const pfb_tree_instance *block)
{
    const char *type = pfb_node_text(block->node, "Type");
    const pfb_class *class_ = block->class_;
    const char *attribute = pfb_boot_type_attribute(type);
    const char *shape = attribute ? pfb_attribute_value(block->node, attribute) : "";
    pfb_name_part package = {"", 0};
    if (class_ && class_->node && !class_->is_builtin && !strchr(type, ':'))
        package = pfb_declared_name(class_->node).package;
    if (memchr(package.text ? package.text : "", '.', package.length) ||
        pfb_node_text(block->node, "Namespace")[0])
        package.length = 0; /* EcoStruxure's, which no boot file has */

    const size_t size = package.length + strlen(type) + strlen(shape) + 8;
    char *text = pfb_arena_allocate(&f->tree.arena, size, 1);
    snprintf(text, size, "%.*s%s%s%s%s", (int)package.length, package.length ? package.text : "",
             package.length ? "::" : "", type, shape[0] ? PFB_BOOT_TYPE_JOINT : "", shape);
    return text;
}

static void add_instance(flattener *f, pfb_node *device, uint32_t number)
{
    const pfb_tree_instance *instance = &f->tree.instances.at[number];
    const pfb_place place = pfb_node_place(instance->node, NULL);
    struct made *made = &f->made[number];
    if (instance->role == PFB_TREE_RESOURCE) {
        *made = (struct made){pfb_node_copy(f->model, device, instance->node, NULL, 0),
                              pfb_node_holder(f->model), pfb_node_holder(f->model)};
    } else if (instance->role == PFB_TREE_BLOCK && instance->resource != PFB_NONE &&
               !instance->copied) {
        const pfb_property properties[] = {{"Name", instance->path, 0, 0},
                                           {"Type", type_of(f, instance), 0, 0}};
        made->node =
            pfb_node_add(f->model, f->made[instance->resource].blocks, "FB", place, properties, 2);
        if (pfb_attribute_value(instance->node, "InterfaceParams")[0])
            pfb_error(f->scope->report, place,
                      "the pins of %s are set by its attribute InterfaceParams, which a boot file "
                      "cannot carry",
                      instance->path);
    }
    PFB_EACH_CHILD (parameter, instance->node, "Parameter")
        add_parameter(f, number, pfb_node_text(parameter, "Name"),
                      value_in(parameter, "Value", instance->declaration));
}

/* Whether the end is in this device, and its resource has no connection of its own for it. */
static bool is_left_open(flattener *f, pfb_tree_end end)
{
    const uint32_t resource = instance_at(f, end)->resource;
    const char *path = path_of(f, end);
    return resource != PFB_NONE &&
           pfb_name_find(&f->by_hand, resource, path, strlen(path)) == PFB_NONE;
}

static void connect(flattener *f, const route *from, pfb_tree_end end)
{
    const pfb_tree_end start = from->first->source;
    const pfb_tree_instance *source = instance_at(f, start);
    const pfb_tree_instance *destination = instance_at(f, end);
    const pfb_place place = pfb_node_place(from->first->node, NULL);
    const bool is_by_hand = f->tree.instances.at[from->first->owner].role == PFB_TREE_RESOURCE;

    if ((source->resource == PFB_NONE && destination->resource == PFB_NONE) ||
        (!is_by_hand && (source->is_wired_there || destination->is_wired_there)))
        return;
    if (!source->is_mapped || !destination->is_mapped) {
        pfb_warning(f->scope->report, place,
                    "the connection from %s to %s is left out: one of them is not mapped",
                    path_of(f, start), path_of(f, end));
    } else if (source->resource != destination->resource) {
        if (is_by_hand || is_left_open(f, start) || is_left_open(f, end))
            pfb_error(f->scope->report, place,
                      "a boot file cannot connect %s to %s in another resource; join them through "
                      "communication blocks in their resources",
                      path_of(f, start), path_of(f, end));
    } else if (source->copied && destination->copied && !is_by_hand) {
        return; /* the resource has its own */
    } else if (from->negated) {
        pfb_error(f->scope->report, pfb_node_place(from->negated, NULL),
                  "a boot file cannot negate a connection; put an F_NOT block in it");
    } else {
        const pfb_property ends[] = {{"Source", path_of(f, start), 0, 0},
                                     {"Destination", path_of(f, end), 0, 0}};
        pfb_node_add(f->model, f->made[source->resource].connections, "Connection", place, ends, 2);
    }
}

/* What a subapplication's pin gives when nothing feeds it: its parameter, or its initial value. */
static pfb_flat_value value_of_pin(const flattener *f, pfb_tree_end end)
{
    const pfb_tree_instance *instance = instance_at(f, end);
    const uint32_t index = pfb_class_variable(instance->class_, end.pin);
    if (index == PFB_NONE || !instance->class_->variables[index].node)
        return (pfb_flat_value){0};
    const pfb_variable *variable = &instance->class_->variables[index];
    const pfb_node *type = instance->class_->node;
    pfb_flat_value value = value_in(variable->node, "InitialValue",
                                    type == instance->node ? instance->declaration : type);
    PFB_EACH_CHILD (parameter, instance->node, "Parameter")
        if (strcasecmp(pfb_node_text(parameter, "Name"), end.pin) == 0 &&
            pfb_node_text(parameter, "Value")[0])
            value = value_in(parameter, "Value", instance->declaration);
    value.type = variable->type;
    return value.text[0] ? value : (pfb_flat_value){0};
}

/* NOLINTBEGIN(misc-no-recursion): to LONGEST_ROUTE */
static void follow(flattener *f, route so_far, const pfb_tree_wire *wire);

static void pass_through(flattener *f, route so_far, pfb_tree_end pin, bool is_event)
{
    if (!so_far.first && !so_far.value.text)
        so_far.value = value_of_pin(f, pin);
    for (uint32_t i = find_pin(&f->leaving, pin, is_event); i != PFB_NONE; i = f->next_leaving[i])
        follow(f, so_far, &f->tree.wires.at[i]);
}

static void follow(flattener *f, route so_far, const pfb_tree_wire *wire)
{
    if (f->steps > PFB_MOST_TREE_PARTS)
        return;
    if (++f->steps > PFB_MOST_TREE_PARTS || ++so_far.length > LONGEST_ROUTE) {
        pfb_error(f->scope->report, pfb_node_place(wire->node, NULL),
                  "this connection passes through too many subapplications' pins; is it a loop?");
        f->steps = PFB_MOST_TREE_PARTS + 1;
        return;
    }
    if (strcasecmp(pfb_attribute_value(wire->node, "Negated"), "true") == 0)
        so_far.negated = so_far.negated ? NULL : wire->node;

    const pfb_tree_end end = wire->destination;
    if (is_boundary(f, end))
        pass_through(f, so_far, end, wire->is_event);
    else if (so_far.first)
        connect(f, &so_far, end);
    else if (so_far.negated && f->made[end.instance].node)
        pfb_error(f->scope->report, pfb_node_place(so_far.negated, NULL),
                  "a boot file cannot negate a connection; put an F_NOT block in it");
    else
        add_parameter(f, end.instance, end.pin, so_far.value);
}
/* NOLINTEND(misc-no-recursion) */

static void index_wires(flattener *f)
{
    const size_t count = f->tree.wires.count;
    uint32_t *last = pfb_allocate(count, sizeof *last);
    f->next_leaving = pfb_allocate(count, sizeof *f->next_leaving);
    for (uint32_t i = 0; i < count; i++) {
        const pfb_tree_wire *wire = &f->tree.wires.at[i];
        f->next_leaving[i] = PFB_NONE;
        last[i] = i;
        if (is_boundary(f, wire->source) && !wire->is_value) {
            const uint32_t first = pfb_name_add(
                &f->leaving, pin_scope(wire->source, wire->is_event), wire->source.pin, i);
            if (first != PFB_NONE)
                last[first] = f->next_leaving[last[first]] = i;
        }
        if (is_boundary(f, wire->destination))
            pfb_name_add(&f->fed, pin_scope(wire->destination, wire->is_event),
                         wire->destination.pin, i);
        if (f->tree.instances.at[wire->owner].role == PFB_TREE_RESOURCE) {
            pfb_name_add(&f->by_hand, wire->owner, pfb_node_text(wire->node, "Source"), i);
            pfb_name_add(&f->by_hand, wire->owner, pfb_node_text(wire->node, "Destination"), i);
        }
    }
    free(last);
}

static void add_wires(flattener *f)
{
    index_wires(f);
    for (uint32_t i = 0; i < f->tree.wires.count; i++) {
        const pfb_tree_wire *wire = &f->tree.wires.at[i];
        const pfb_node *declaration = f->tree.instances.at[wire->owner].declaration;
        if (wire->is_value)
            follow(f, (route){.value = value_in(wire->node, "Source", declaration)}, wire);
        else if (!is_boundary(f, wire->source))
            follow(f, (route){.first = wire}, wire);
        else if (!wire->is_event && find_pin(&f->fed, wire->source, false) == PFB_NONE)
            follow(f, (route){.value = value_of_pin(f, wire->source)}, wire);
    }
}

static void report_unmapped(const flattener *f)
{
    const pfb_tree_instance *first = NULL;
    size_t count = 0;
    bool is_any_mapped = false;
    for (size_t i = 0; i < f->tree.instances.count; i++) {
        const pfb_tree_instance *instance = &f->tree.instances.at[i];
        if (instance->role == PFB_TREE_BLOCK && !instance->is_mapped && count++ == 0)
            first = instance;
        is_any_mapped |= instance->role == PFB_TREE_BLOCK && instance->is_mapped;
    }
    if (first && !is_any_mapped)
        pfb_error(f->scope->report, pfb_node_place(first->node, NULL),
                  "no block is mapped to a resource, so the device would do nothing");
    else if (first)
        pfb_warning(f->scope->report, pfb_node_place(first->node, NULL),
                    "%s is not mapped to a resource, so it is left out (%zu such in all)",
                    first->path, count);
}

static const pfb_node *add_device(flattener *f, const pfb_node *system, const pfb_node *original)
{
    pfb_node *device = pfb_node_copy(f->model, NULL, original, NULL, 0);
    PFB_EACH_CHILD (parameter, original, "Parameter") {
        char *text = pfb_flat_value_text(f->scope, value_in(parameter, "Value", system), NULL, "");
        if (text[0])
            pfb_node_copy(f->model, device, parameter, &(pfb_property){"Value", text, 0, 0}, 1);
        free(text);
    }
    for (uint32_t i = 0; i < f->tree.instances.count; i++)
        add_instance(f, device, i);
    add_wires(f);
    for (size_t i = 0; i < f->tree.instances.count; i++) {
        const struct made *made = &f->made[i];
        if (!made->blocks)
            continue;
        const pfb_place place = pfb_node_place(made->node, NULL);
        pfb_node *network = pfb_node_add(f->model, made->node, "FBNetwork", place, NULL, 0);
        pfb_node_adopt(network, made->blocks);
        pfb_node_adopt(pfb_node_add(f->model, network, "Connections", place, NULL, 0),
                       made->connections);
    }
    report_unmapped(f);
    return device;
}

const pfb_node *pfb_flatten_device(const pfb_scope *scope, pfb_report *quiet,
                                   const pfb_node *system, const pfb_node *device, pfb_model *model)
{
    const unsigned long errors = scope->report->errors;
    flattener f = {scope, model, .tree = pfb_instance_tree_of(scope, quiet, system, device)};
    f.made = pfb_allocate(f.tree.instances.count, sizeof *f.made);
    const pfb_node *flat = scope->report->errors == errors ? add_device(&f, system, device) : NULL;

    free(f.made);
    free(f.next_leaving);
    pfb_name_index_free(&f.leaving);
    pfb_name_index_free(&f.fed);
    pfb_name_index_free(&f.by_hand);
    pfb_instance_tree_free(&f.tree);
    return scope->report->errors == errors ? flat : NULL;
}
