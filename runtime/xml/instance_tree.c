#include "runtime/xml/instance_tree.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define RESOURCE_NAMES (PFB_NONE - 1)
#define MAPPING_NAMES (PFB_NONE - 2)
#define MOST_DOTS_IN_NAME 64

typedef struct grower {
    pfb_instance_tree tree;
    const pfb_scope *scope;
    pfb_report *quiet;
    const pfb_node *device;
    PFB_ARRAY(const pfb_node *) mappings; /* NULL once it has been applied */
    bool has_stopped;
} grower;

const char *pfb_tree_join(pfb_instance_tree *tree, const char *prefix, const char *name)
{
    if (!prefix[0])
        return name;
    const size_t size = strlen(prefix) + strlen(name) + 2;
    char *path = pfb_arena_allocate(&tree->arena, size, 1);
    snprintf(path, size, "%s.%s", prefix, name);
    return path;
}

static uint32_t find(const grower *g, uint32_t scope, const char *name)
{
    return pfb_name_find(&g->tree.names, scope, name, strlen(name));
}

static bool has_room(grower *g, const pfb_node *node)
{
    if (!g->has_stopped && g->tree.instances.count + g->tree.wires.count >= PFB_MOST_TREE_PARTS) {
        pfb_error(g->scope->report, pfb_node_place(node, NULL),
                  "the system has more than %d blocks and connections", PFB_MOST_TREE_PARTS);
        g->has_stopped = true;
    }
    return !g->has_stopped;
}

/* The resource's own block or subapplication that stands for a mapped one, or PFB_NONE. */
static uint32_t find_copy(const grower *g, const pfb_tree_instance *mapped, const char *given)
{
    const char *const names[] = {given ? given : mapped->path,
                                 given ? mapped->path : pfb_node_text(mapped->node, "Name")};
    for (size_t i = 0; i < 2; i++) {
        const uint32_t copy = find(g, mapped->resource, names[i]);
        if (copy < g->tree.instances.count &&
            strcasecmp(pfb_node_text(g->tree.instances.at[copy].node, "Type"),
                       pfb_node_text(mapped->node, "Type")) == 0)
            return copy;
    }
    return PFB_NONE;
}

static void apply_mapping(grower *g, pfb_tree_instance *instance)
{
    const uint32_t number = find(g, MAPPING_NAMES, instance->path);
    const pfb_node *mapping = number < g->mappings.count ? g->mappings.at[number] : NULL;
    if (!mapping)
        return;
    g->mappings.at[number] = NULL;
    instance->is_mapped = true;
    instance->resource = PFB_NONE;
    instance->copied = NULL;
    instance->is_wired_there = false;

    const char *to = pfb_node_text(mapping, "To");
    const char *device = pfb_node_text(g->device, "Name");
    if (strcspn(to, ".") != strlen(device) || strncasecmp(to, device, strlen(device)) != 0)
        return;
    const char *resource = to + strlen(device) + (to[strlen(device)] == '.');
    const char *dot = resource + strcspn(resource, ".");
    instance->resource =
        pfb_name_find(&g->tree.names, RESOURCE_NAMES, resource, (size_t)(dot - resource));
    if (instance->resource == PFB_NONE) {
        pfb_error(g->scope->report, pfb_node_place(mapping, "To"),
                  "there is no resource '%s' to map to", to);
        return;
    }
    const uint32_t copy = find_copy(g, instance, *dot ? dot + 1 : NULL);
    if (copy < g->tree.instances.count) {
        instance->copied = g->tree.instances.at[copy].path;
        instance->is_wired_there = *dot != '\0';
    }
}

static uint32_t add_instance(grower *g, pfb_tree_instance instance, uint32_t name_scope)
{
    const uint32_t number = (uint32_t)g->tree.instances.count;
    const char *name = pfb_node_text(instance.node, "Name");
    if (pfb_name_add(&g->tree.names, name_scope, name, number) != PFB_NONE)
        pfb_error(g->scope->report, pfb_node_place(instance.node, "Name"),
                  "the name %s is used twice", name);
    *PFB_APPEND(g->tree.instances) = instance;
    return number;
}

/* The declaration in which an instance's network is written. */
static const pfb_node *inner_declaration(const pfb_tree_instance *instance)
{
    const pfb_node *type = instance->class_ ? instance->class_->node : NULL;
    return type && type != instance->node ? type : instance->declaration;
}

static pfb_tree_instance member_of(grower *g, uint32_t parent, const pfb_node *node)
{
    const pfb_tree_instance *outer = &g->tree.instances.at[parent];
    const char *name = pfb_node_text(node, "Name");
    pfb_tree_instance member = {
        .path = pfb_tree_join(&g->tree, outer->path, name),
        .node = node,
        .declaration = inner_declaration(outer),
        .role = PFB_TREE_BLOCK,
        .parent = parent,
        .depth = outer->depth + 1,
        .resource = outer->resource,
        .is_mapped = outer->is_mapped,
        .is_wired_there = outer->is_wired_there,
        .copied = outer->copied ? pfb_tree_join(&g->tree, outer->copied, name) : NULL,
    };
    pfb_scope scope = pfb_scope_within(g->scope, member.declaration);
    if (pfb_node_is(node, "FB"))
        scope.report = g->quiet;
    member.class_ = pfb_class_of_instance(&scope, node);
    if (member.class_ && member.class_->node &&
        (pfb_node_is(member.class_->node, "SubAppType") || member.class_->node == node)) {
        member.role = PFB_TREE_SUBAPPLICATION;
        member.network = member.class_->network;
    }
    return member;
}

/* NOLINTNEXTLINE(misc-no-recursion): to PFB_DEEPEST_SUBAPPLICATION */
static void add_members(grower *g, uint32_t parent, bool is_in_application)
{
    const pfb_node *network = g->tree.instances.at[parent].network;
    PFB_EACH_CHILD (node, network, NULL) {
        if (!(pfb_node_is(node, "FB") || pfb_node_is(node, "SubApp")) || !has_room(g, node))
            continue;
        pfb_tree_instance member = member_of(g, parent, node);
        if (member.depth > PFB_DEEPEST_SUBAPPLICATION) {
            pfb_error(g->scope->report, pfb_node_place(node, NULL),
                      "subapplications are nested more than %d deep; does a type contain itself?",
                      PFB_DEEPEST_SUBAPPLICATION);
            g->has_stopped = true;
            return;
        }
        if (is_in_application)
            apply_mapping(g, &member);
        add_members(g, add_instance(g, member, parent), is_in_application);
    }
}

/* Follows a path down as far as it names instances. Names may have dots, so the longest wins. */
static pfb_tree_end descend(const grower *g, uint32_t scope, const char *path)
{
    pfb_tree_end end = {.instance = PFB_NONE, .pin = path};
    for (;;) {
        uint32_t found = PFB_NONE;
        const char *rest = NULL;
        const char *dot = strchr(end.pin, '.');
        for (int i = 0; dot && i < MOST_DOTS_IN_NAME; i++, dot = strchr(dot + 1, '.')) {
            const uint32_t named =
                pfb_name_find(&g->tree.names, scope, end.pin, (size_t)(dot - end.pin));
            if (named != PFB_NONE) {
                found = named;
                rest = dot + 1;
            }
        }
        if (found == PFB_NONE)
            return end;
        end = (pfb_tree_end){.instance = found, .pin = rest};
        scope = found;
    }
}

static bool is_literal(const char *text)
{
    return (text[0] && !isalpha((unsigned char)text[0]) && text[0] != '_') || strchr(text, '#') ||
           strcasecmp(text, "TRUE") == 0 || strcasecmp(text, "FALSE") == 0;
}

static bool has_pin(const pfb_class *class_, const char *pin)
{
    return !strchr(pin, '.') &&
           (pfb_class_variable(class_, pin) != PFB_NONE ||
            pfb_class_input(class_, pin) != PFB_NONE || pfb_class_output(class_, pin) != PFB_NONE ||
            pfb_class_adapter(class_, pin) != PFB_NONE);
}

static pfb_tree_end find_end(grower *g, const pfb_tree_wire *wire, const char *key, bool is_source)
{
    const char *text = pfb_node_text(wire->node, key);
    pfb_tree_end end = descend(g, wire->owner, text);
    if (end.instance == PFB_NONE && g->tree.instances.at[wire->owner].role == PFB_TREE_RESOURCE)
        end = descend(g, PFB_NONE, text);
    end.is_output = is_source == (end.instance != PFB_NONE);
    if (end.instance == PFB_NONE)
        end.instance = wire->owner;

    const pfb_tree_instance *instance = &g->tree.instances.at[end.instance];
    if (instance->role == PFB_TREE_RESOURCE)
        end.is_output = is_source;
    if (instance->role == PFB_TREE_APPLICATION ||
        (instance->role == PFB_TREE_SUBAPPLICATION && !has_pin(instance->class_, end.pin)))
        pfb_error(g->scope->report, pfb_node_place(wire->node, key),
                  "%s is neither a pin of a block nor a whole pin of a subapplication", text);
    return end;
}

static void add_wires(grower *g, uint32_t owner)
{
    PFB_EACH_CHILD (list, g->tree.instances.at[owner].network, NULL) {
        PFB_EACH_CHILD (node, list, "Connection") {
            if (!has_room(g, node))
                return;
            pfb_tree_wire wire = {
                .node = node,
                .owner = owner,
                .is_event = pfb_node_is(list, "EventConnections"),
                .is_value = is_literal(pfb_node_text(node, "Source")),
            };
            wire.source = wire.is_value ? (pfb_tree_end){owner, "", false}
                                        : find_end(g, &wire, "Source", true);
            wire.destination = find_end(g, &wire, "Destination", false);
            *PFB_APPEND(g->tree.wires) = wire;
        }
    }
}

static void add_top(grower *g, const pfb_node *system, const pfb_node *node)
{
    const bool is_resource = pfb_node_is(node, "Resource");
    const pfb_node *network = pfb_node_child(node, NULL, "SubAppNetwork");
    pfb_tree_instance top = {
        .path = is_resource ? "" : pfb_node_text(node, "Name"),
        .node = node,
        .network = network ? network : pfb_node_child(node, NULL, "FBNetwork"),
        .declaration = system,
        .role = is_resource ? PFB_TREE_RESOURCE : PFB_TREE_APPLICATION,
        .parent = PFB_NONE,
        .resource = is_resource ? (uint32_t)g->tree.instances.count : PFB_NONE,
        .is_mapped = is_resource,
    };
    if (!is_resource)
        apply_mapping(g, &top);
    add_members(g, add_instance(g, top, is_resource ? RESOURCE_NAMES : PFB_NONE), !is_resource);
}

pfb_instance_tree pfb_instance_tree_of(const pfb_scope *scope, pfb_report *quiet,
                                       const pfb_node *system, const pfb_node *device)
{
    grower g = {.scope = scope, .quiet = quiet, .device = device};
    PFB_EACH_CHILD (mapping, system, "Mapping") {
        const char *from = pfb_node_text(mapping, "From");
        if (pfb_name_add(&g.tree.names, MAPPING_NAMES, from, (uint32_t)g.mappings.count) !=
            PFB_NONE)
            pfb_error(scope->report, pfb_node_place(mapping, "From"), "%s is mapped twice", from);
        else
            *PFB_APPEND(g.mappings) = mapping; /* NOLINT(bugprone-sizeof-expression) */
    }
    PFB_EACH_CHILD (resource, device, "Resource")
        add_top(&g, system, resource);
    PFB_EACH_CHILD (application, system, "Application")
        add_top(&g, system, application);
    for (uint32_t i = 0; i < g.tree.instances.count; i++)
        add_wires(&g, i);

    for (size_t i = 0; i < g.mappings.count && !g.has_stopped; i++)
        if (g.mappings.at[i])
            pfb_warning(scope->report, pfb_node_place(g.mappings.at[i], "From"),
                        "no application has %s, so this mapping does nothing",
                        pfb_node_text(g.mappings.at[i], "From"));
    free((void *)g.mappings.at);
    return g.tree;
}

void pfb_instance_tree_free(pfb_instance_tree *tree)
{
    free(tree->instances.at);
    free(tree->wires.at);
    pfb_name_index_free(&tree->names);
    pfb_arena_free(&tree->arena);
}
