/* Reads a declaration's variables, events and adapters. */
#include "runtime/support/suggest.h"
#include "runtime/types/class_store.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    INPUT_SIDE,
    OUTPUT_SIDE
};

typedef struct member_reader {
    const pfb_scope *scope;
    pfb_kept_class *kept;
    PFB_ARRAY(pfb_variable) variables;
    PFB_ARRAY(pfb_origin) origins;
    PFB_ARRAY(const pfb_node *) listed_by; /* the last event WITH each variable */
    PFB_ARRAY(pfb_event) events[2];
    PFB_ARRAY(pfb_adapter) adapters;
    size_t member_count;
    bool failed;
} member_reader;

static const char *name_of(const pfb_node *node) { return pfb_node_text(node, "Name"); }

static bool refuse(member_reader *reader, const pfb_node *node, const char *name, const char *why)
{
    pfb_error(reader->scope->report, pfb_node_place(node, "Name"), "%s %s", name, why);
    reader->failed = true;
    return false;
}

/* `number` must then be used. A message points at `node`. */
static bool claim_name(member_reader *reader, uint32_t table, const char *name, size_t number,
                       const pfb_node *node)
{
    const pfb_class *class_ = &reader->kept->class_;
    if (++reader->member_count > PFB_MOST_CLASS_MEMBERS) {
        if (reader->member_count == PFB_MOST_CLASS_MEMBERS + 1)
            pfb_error(reader->scope->report, pfb_node_place(node, NULL),
                      "%s has more than %d variables and events", class_->name,
                      PFB_MOST_CLASS_MEMBERS);
        reader->failed = true;
        return false;
    }
    const bool may_be_result = table == PFB_VARIABLE_NAMES && pfb_node_is(class_->node, "Function");
    if (!name[0] && !may_be_result)
        return refuse(reader, node, "this declaration", "has no name");
    /* A.B could not tell a variable's member from an adapter's pin. */
    const bool clashes =
        (table == PFB_ADAPTER_NAMES && pfb_class_variable(class_, name) != PFB_NONE) ||
        (table == PFB_VARIABLE_NAMES && pfb_class_adapter(class_, name) != PFB_NONE);
    if (clashes || pfb_name_add(&reader->kept->names, table, name, (uint32_t)number) != PFB_NONE) {
        pfb_error(reader->scope->report, pfb_node_place(node, "Name"), "%s is declared twice in %s",
                  name[0] ? name : "the result", class_->name);
        reader->failed = true;
        return false;
    }
    return true;
}

static void add_variable(member_reader *reader, pfb_variable variable, pfb_origin origin,
                         const pfb_node *node)
{
    if (!claim_name(reader, PFB_VARIABLE_NAMES, variable.name, reader->variables.count, node))
        return;
    *PFB_APPEND(reader->variables) = variable;
    *PFB_APPEND(reader->origins) = origin;
    *PFB_APPEND(reader->listed_by) = NULL; // NOLINT(bugprone-sizeof-expression): of pointers
}

static void add_event(member_reader *reader, unsigned side, pfb_event event, const pfb_node *node)
{
    const uint32_t table = side == INPUT_SIDE ? PFB_INPUT_NAMES : PFB_OUTPUT_NAMES;
    if (claim_name(reader, table, event.name, reader->events[side].count, node))
        *PFB_APPEND(reader->events[side]) = event;
}

/* Variables */

static bool is_block(const pfb_scope *scope, const pfb_node *node)
{
    const char *type = pfb_node_text(node, "Type");
    return pfb_node_is(node, "FB") || (!strpbrk(type, "[(") && !pfb_datatype_find(scope, type) &&
                                       pfb_names_block(scope, type));
}

static const pfb_class *internal_block(member_reader *reader, const pfb_node *node)
{
    const pfb_class *block = pfb_class_of_instance(reader->scope, node);
    if (block && pfb_node_text(node, "ArraySize")[0])
        refuse(reader, node, name_of(node), "is an array of blocks, which is not supported");
    else if (block && block->is_generic)
        refuse(reader, node, name_of(node),
               "has generic pins, and an internal block has no connections to give them types");
    return block;
}

static void read_variables(member_reader *reader, const pfb_node *list, pfb_section section)
{
    const pfb_scope *scope = reader->scope;
    const bool is_internal = section == PFB_SECTION_INTERNAL;
    PFB_EACH_CHILD (node, list, NULL) {
        if (!pfb_node_is(node, "VarDeclaration") && !(is_internal && pfb_node_is(node, "FB")))
            continue;
        pfb_variable variable = {.name = name_of(node), .node = node, .section = section};
        if (is_internal && is_block(scope, node)) {
            variable.section = PFB_SECTION_BLOCK;
            variable.block = internal_block(reader, node);
        } else {
            variable.type = pfb_datatype_declared(scope, node);
        }
        if (!variable.type && !variable.block)
            reader->failed = true;
        add_variable(reader, variable, (pfb_origin){scope->declaration, node, "InitialValue"},
                     node);
    }
}

static void read_lists(member_reader *reader, const pfb_node *parent, const char *tag,
                       pfb_section section)
{
    PFB_EACH_CHILD (list, parent, tag)
        read_variables(reader, list, section);
}

/* Events */

static bool is_on_side(const pfb_variable *variable, unsigned side)
{
    return variable->section == PFB_SECTION_IN_OUT ||
           variable->section == (side == INPUT_SIDE ? PFB_SECTION_INPUT : PFB_SECTION_OUTPUT);
}

static void warn_of_with(member_reader *reader, const pfb_node *with, unsigned side)
{
    enum {
        MOST_OFFERED = 256
    }; /* so that many such faults still take linear time */
    pfb_suggestion suggestion = {.typed = pfb_node_text(with, "Var")};
    for (size_t i = 0; i < reader->variables.count && i < MOST_OFFERED; i++)
        if (is_on_side(&reader->variables.at[i], side))
            pfb_suggest(&suggestion, reader->variables.at[i].name);
    pfb_warning(
        reader->scope->report, pfb_node_place(with, "Var"), "WITH names %s, which is no %s of %s%s",
        suggestion.typed[0] ? suggestion.typed : "a result",
        side == INPUT_SIDE ? "input" : "output", reader->kept->class_.name, suggestion.text);
}

static void read_with_list(member_reader *reader, const pfb_node *node, unsigned side,
                           pfb_event *event)
{
    size_t most = 0;
    PFB_EACH_CHILD (with, node, "With")
        most++;
    uint32_t *list = pfb_arena_allocate(reader->scope->arena, most, sizeof *list);
    PFB_EACH_CHILD (with, node, "With") {
        const uint32_t index =
            pfb_class_variable(&reader->kept->class_, pfb_node_text(with, "Var"));
        if (index >= reader->variables.count || !is_on_side(&reader->variables.at[index], side)) {
            warn_of_with(reader, with, side);
        } else if (reader->listed_by.at[index] != node) {
            reader->listed_by.at[index] = node;
            reader->variables.at[index].is_sampled = true;
            list[event->with_count++] = index;
        }
    }
    event->with = list;
}

static void read_events(member_reader *reader, const pfb_node *interface, const char *tag,
                        unsigned side)
{
    PFB_EACH_CHILD (list, interface, tag) {
        PFB_EACH_CHILD (node, list, NULL) {
            const bool may_sample = pfb_node_is(node, "Event");
            if (!may_sample && !pfb_node_is(node, "SubAppEvent"))
                continue;
            const char *type = pfb_node_text(node, "Type");
            pfb_event event = {.name = name_of(node),
                               .type = strcasecmp(type, "EVENT") == 0 ? "" : type};
            if (may_sample)
                read_with_list(reader, node, side, &event);
            add_event(reader, side, event, node);
        }
    }
}

/* Plugs and sockets. A plug's owner has the adapter type's interface; a socket's has its mirror. */

static const char *pin_name(const member_reader *reader, const pfb_node *adapter, const char *pin)
{
    const size_t size = strlen(name_of(adapter)) + strlen(pin) + 2;
    char *name = pfb_arena_allocate(reader->scope->arena, size, 1);
    snprintf(name, size, "%s.%s", name_of(adapter), pin);
    return name;
}

static void add_adapter_events(member_reader *reader, const pfb_node *adapter,
                               const pfb_event *events, uint32_t count, unsigned side,
                               uint32_t first_variable)
{
    for (uint32_t i = 0; i < count; i++) {
        pfb_event event = events[i];
        uint32_t *with = pfb_arena_allocate(reader->scope->arena, event.with_count, sizeof *with);
        for (uint32_t k = 0; k < event.with_count; k++)
            with[k] = first_variable + event.with[k];
        event.name = pin_name(reader, adapter, event.name);
        event.with = with;
        add_event(reader, side, event, adapter);
    }
}

static void read_adapter_parameters(member_reader *reader, const pfb_node *adapter,
                                    const pfb_class *type, uint32_t first_variable)
{
    PFB_EACH_CHILD (parameter, adapter, "Parameter") {
        if (!pfb_node_text(parameter, "Value")[0])
            continue;
        const uint32_t index = pfb_class_variable(type, name_of(parameter));
        if (index == PFB_NONE)
            refuse(reader, parameter, name_of(parameter), "is no variable of this adapter");
        else if ((size_t)first_variable + index < reader->origins.count)
            reader->origins.at[first_variable + index] =
                (pfb_origin){reader->scope->declaration, parameter, "Value"};
    }
}

static void read_adapter(member_reader *reader, const pfb_node *node, bool is_plug)
{
    const pfb_class *type = pfb_class_of_instance(reader->scope, node);
    if (!type ||
        !claim_name(reader, PFB_ADAPTER_NAMES, name_of(node), reader->adapters.count, node)) {
        reader->failed = true;
        return;
    }
    *PFB_APPEND(reader->adapters) = (pfb_adapter){name_of(node), type->node, is_plug};

    const uint32_t first = (uint32_t)reader->variables.count;
    for (uint32_t i = 0; i < type->variable_count; i++) {
        pfb_variable variable = type->variables[i];
        variable.name = pin_name(reader, node, variable.name);
        variable.offset = 0;
        if (!is_plug && variable.section == PFB_SECTION_INPUT)
            variable.section = PFB_SECTION_OUTPUT;
        else if (!is_plug && variable.section == PFB_SECTION_OUTPUT)
            variable.section = PFB_SECTION_INPUT;
        add_variable(reader, variable, pfb_kept(type)->origins[i], node);
    }
    add_adapter_events(reader, node, type->inputs, type->input_count,
                       is_plug ? INPUT_SIDE : OUTPUT_SIDE, first);
    add_adapter_events(reader, node, type->outputs, type->output_count,
                       is_plug ? OUTPUT_SIDE : INPUT_SIDE, first);
    read_adapter_parameters(reader, node, type, first);
}

static void read_adapters(member_reader *reader, const pfb_node *interface, const char *tag,
                          bool is_plug)
{
    PFB_EACH_CHILD (list, interface, tag)
        PFB_EACH_CHILD (node, list, "AdapterDeclaration")
            read_adapter(reader, node, is_plug);
}

/* The whole */

static void read_all(member_reader *reader, const pfb_node *declaration)
{
    const pfb_node *interface = pfb_node_child(declaration, NULL, "InterfaceList");
    if (!interface)
        interface = pfb_node_child(declaration, NULL, "SubAppInterfaceList");
    read_variables(reader, declaration, PFB_SECTION_INPUT); /* of a resource, device or segment */
    read_lists(reader, interface, "InputVars", PFB_SECTION_INPUT);
    read_lists(reader, interface, "OutputVars", PFB_SECTION_OUTPUT);
    read_lists(reader, interface, "InOutVars", PFB_SECTION_IN_OUT);
    read_events(reader, interface, "EventInputs", INPUT_SIDE);
    read_events(reader, interface, "SubAppEventInputs", INPUT_SIDE);
    read_events(reader, interface, "EventOutputs", OUTPUT_SIDE);
    read_events(reader, interface, "SubAppEventOutputs", OUTPUT_SIDE);
    read_adapters(reader, interface, "Plugs", true);
    read_adapters(reader, interface, "Sockets", false);

    const pfb_node *body = pfb_node_child(declaration, NULL, "BasicFB");
    if (!body)
        body = pfb_node_child(declaration, NULL, "SimpleFB");
    read_lists(reader, body, "InternalVars", PFB_SECTION_INTERNAL);
    read_lists(reader, body, "InternalConstVars", PFB_SECTION_CONSTANT);
}

static void *move_to_arena(const pfb_scope *scope, void *items, size_t count, size_t size)
{
    void *kept = pfb_arena_allocate(scope->arena, count, size);
    if (count)
        memcpy(kept, items, count * size);
    free(items);
    return kept;
}

#define MOVE_TO_ARENA(scope, array)                                                                \
    move_to_arena(scope, (array).at, (array).count, sizeof *(array).at)

bool pfb_read_members(const pfb_scope *scope, pfb_kept_class *kept, pfb_variable **variables)
{
    pfb_class *class_ = &kept->class_;
    member_reader reader = {.scope = scope, .kept = kept};
    read_all(&reader, class_->node);

    class_->variable_count = (uint32_t)reader.variables.count;
    class_->input_count = (uint32_t)reader.events[INPUT_SIDE].count;
    class_->output_count = (uint32_t)reader.events[OUTPUT_SIDE].count;
    class_->adapter_count = (uint32_t)reader.adapters.count;
    *variables = MOVE_TO_ARENA(scope, reader.variables);
    class_->inputs = MOVE_TO_ARENA(scope, reader.events[INPUT_SIDE]);
    class_->outputs = MOVE_TO_ARENA(scope, reader.events[OUTPUT_SIDE]);
    class_->adapters = MOVE_TO_ARENA(scope, reader.adapters);
    kept->origins = MOVE_TO_ARENA(scope, reader.origins);
    free((void *)reader.listed_by.at);
    return !reader.failed;
}
