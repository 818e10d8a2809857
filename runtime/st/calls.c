/* Finds what a call means, and matches its arguments with the parameters. */
#include "runtime/st/routine.h"

#include "runtime/types/catalog.h"

#include <stdlib.h>
#include <strings.h>

/* A variable of a routine or of a block, as a caller sees it. */
typedef struct parameter {
    const char *name;
    const pfb_datatype *type;
    st_role role;
} parameter;

typedef struct signature {
    const char *name;
    parameter *parameters;
    st_argument *arguments;
    uint32_t count;
} signature;

static signature new_signature(const char *name, uint32_t count)
{
    return (signature){name, pfb_allocate(count + 1, sizeof(parameter)),
                       pfb_allocate(count + 1, sizeof(st_argument)), count};
}

static void free_signature(signature *s)
{
    free(s->parameters);
    free(s->arguments);
}

static bool takes_value(st_role role) { return role == ST_ROLE_INPUT || role == ST_ROLE_IN_OUT; }

/* Without names, arguments go to the inputs and in-outs as declared, and then to the outputs.
 * `cursor` runs twice over the parameters. */
static uint32_t next_in_order(const signature *s, uint32_t *cursor)
{
    while (*cursor < 2 * s->count) {
        const bool is_first_pass = *cursor < s->count;
        const uint32_t index = (*cursor)++ - (is_first_pass ? 0 : s->count);
        const st_role role = s->parameters[index].role;
        if (is_first_pass ? takes_value(role) : role == ST_ROLE_OUTPUT)
            return index;
    }
    return PFB_NONE;
}

static uint32_t parameter_named(st_routine *r, const signature *s, const st_item *item)
{
    for (uint32_t i = 0; i < s->count; i++) {
        const parameter *p = &s->parameters[i];
        if ((!takes_value(p->role) && p->role != ST_ROLE_OUTPUT) ||
            strcasecmp(p->name, item->name) != 0)
            continue;
        if (item->is_output == (p->role == ST_ROLE_OUTPUT))
            return i;
        st_error(&r->source, item->at, "%s is %s of %s, so it takes %s", p->name,
                 item->is_output ? "not an output" : "an output", s->name,
                 item->is_output ? ":=" : "=>");
        return PFB_NONE;
    }
    pfb_suggestion suggestion = {.typed = item->name};
    for (uint32_t i = 0; i < s->count; i++) {
        if (takes_value(s->parameters[i].role) || s->parameters[i].role == ST_ROLE_OUTPUT)
            pfb_suggest(&suggestion, s->parameters[i].name);
    }
    st_error(&r->source, item->at, "%s has no parameter %s%s", s->name, item->name,
             suggestion.text);
    return PFB_NONE;
}

/* An in-out is read only when all else has been evaluated: see match(). */
static bool evaluate_argument(st_routine *r, const parameter *p, st_argument *argument,
                              bool is_kept)
{
    if (p->role != ST_ROLE_INPUT) {
        argument->place = st_locate_target(r, argument->item->value);
        return argument->place.first.type != NULL;
    }
    argument->value = st_evaluate(r, argument->item->value, p->type);
    if (is_kept)
        argument->value = st_keep(r, argument->value);
    return argument->value.type != NULL;
}

/* Evaluates the arguments in the order in which they are written. */
static bool match(st_routine *r, const st_expression *call, signature *s, bool keeps_all)
{
    const st_item *last_with_effects = st_last_with_effects(r, call->items);
    uint32_t cursor = 0;
    bool is_whole = true;
    bool has_names = false;
    for (const st_item *item = call->items; item; item = item->next) {
        if (item == last_with_effects)
            last_with_effects = NULL;
        has_names |= item->name != NULL;
        const uint32_t index = item->name ? parameter_named(r, s, item) : next_in_order(s, &cursor);
        if (index == PFB_NONE && !item->name) {
            st_error(&r->source, item->at, "%s is given too many arguments", s->name);
            return false;
        }
        if (index == PFB_NONE) {
            is_whole = false;
        } else if (s->arguments[index].item) {
            st_error(&r->source, item->at, "%s is given twice", s->parameters[index].name);
            is_whole = false;
        } else {
            s->arguments[index].item = item;
            is_whole &= evaluate_argument(r, &s->parameters[index], &s->arguments[index],
                                          keeps_all || last_with_effects);
        }
    }
    const uint32_t missing = call->items && !has_names ? next_in_order(s, &cursor) : PFB_NONE;
    if (missing != PFB_NONE && takes_value(s->parameters[missing].role)) {
        st_error(&r->source, call->at,
                 "%s is given nothing for %s; name the arguments to leave some out", s->name,
                 s->parameters[missing].name);
        return false;
    }
    st_at(r, call->at);
    for (uint32_t i = 0; i < s->count && is_whole; i++) {
        if (s->arguments[i].item && s->parameters[i].role == ST_ROLE_IN_OUT)
            s->arguments[i].value = st_read(r, &s->arguments[i].place);
    }
    return is_whole;
}

static pfb_operand call_routine(st_routine *r, const st_expression *call, st_routine *callee,
                                const st_place *owner, const pfb_datatype *wanted, bool needs_value)
{
    r->has_failed |= callee->has_failed;
    if (callee->has_failed)
        return ST_FAULTY;
    if (needs_value && !callee->result) {
        st_error(&r->source, call->at, "%s has no result", callee->title);
        return ST_FAULTY;
    }
    signature s = new_signature(callee->title, callee->local_count);
    for (uint32_t i = 0; i < s.count; i++) {
        const st_local *local = &callee->locals[i];
        s.parameters[i] =
            (parameter){local->declaration->name, local->operand.type, local->declaration->role};
    }
    const pfb_operand result = match(r, call, &s, false)
                                   ? st_invoke(r, callee, s.arguments, owner, wanted, call->at)
                                   : ST_FAULTY;
    free_signature(&s);
    return result;
}

/* The standard functions that have outputs: each gives some of the fields of a date and time. */
static const struct splitter {
    const char *name, *long_name;
    pfb_form form;
    unsigned first_field, field_count;
} splitters[] = {{"SPLIT_DATE", "SPLIT_LDATE", PFB_FORM_DATE, 0, 3},
                 {"SPLIT_TOD", "SPLIT_LTOD", PFB_FORM_TIME_OF_DAY, 3, 4},
                 {"SPLIT_DT", "SPLIT_LDT", PFB_FORM_DATE_AND_TIME, 0, 7}};

static const struct splitter *splitter_named(const char *name)
{
    for (size_t i = 0; i < sizeof splitters / sizeof *splitters; i++)
        if (strcasecmp(name, splitters[i].name) == 0 ||
            strcasecmp(name, splitters[i].long_name) == 0)
            return &splitters[i];
    return NULL;
}

static void call_splitter(st_routine *r, const st_expression *call, const struct splitter *splitter)
{
    static const char *const fields[] = {"YEAR",   "MONTH",  "DAY",        "HOUR",
                                         "MINUTE", "SECOND", "MILLISECOND"};
    signature s = new_signature(splitter->name, 1 + splitter->field_count);
    s.parameters[0] = (parameter){"IN", pfb_elementary(splitter->form), ST_ROLE_INPUT};
    for (uint32_t i = 1; i < s.count; i++)
        s.parameters[i] = (parameter){fields[splitter->first_field + i - 1], NULL, ST_ROLE_OUTPUT};
    const bool is_matched = match(r, call, &s, true);
    if (is_matched && !s.arguments[0].item)
        st_error(&r->source, call->at, "%s is given nothing for IN", s.name);
    for (uint32_t i = 1; i < s.count && is_matched; i++) {
        if (s.arguments[i].item)
            st_write(r, &s.arguments[i].place,
                     pfb_code_calendar_field(r->coder, splitter->form, s.arguments[0].value,
                                             splitter->first_field + i - 1));
    }
    free_signature(&s);
}

static st_role role_of(const pfb_variable *variable)
{
    switch (variable->section) {
    case PFB_SECTION_INPUT:
        return ST_ROLE_INPUT;
    case PFB_SECTION_OUTPUT:
        return ST_ROLE_OUTPUT;
    case PFB_SECTION_IN_OUT:
        return ST_ROLE_IN_OUT;
    default:
        return ST_ROLE_LOCAL;
    }
}

/* Inputs that are left out keep the values that they had. */
static void call_event(st_routine *r, const st_expression *call, const st_place *owner,
                       uint32_t event)
{
    const pfb_class *class_ = owner->block;
    signature s = new_signature(class_->name, class_->variable_count);
    for (uint32_t i = 0; i < s.count; i++) {
        const pfb_variable *variable = &class_->variables[i];
        s.parameters[i] = (parameter){variable->name, variable->type, role_of(variable)};
    }
    /* One argument may be the very input that another sets. */
    if (match(r, call, &s, call->items && call->items->next)) {
        st_block *block = st_block_of(r->compiler, class_);
        for (uint32_t i = 0; i < s.count; i++) {
            if (s.arguments[i].item)
                st_pass_in(r, &s.arguments[i],
                           st_place_of_variable(r, class_, owner->first.address, i).first);
        }
        st_at(r, call->at);
        st_note_call(r, owner->is_this ? &block->events[event] : block->chart, call->at);
        pfb_code_call_block(r->coder, block->entries[event], owner->first.address);
        for (uint32_t i = 0; i < s.count; i++) {
            if (s.arguments[i].item)
                st_pass_out(r, &s.arguments[i],
                            st_place_of_variable(r, class_, owner->first.address, i).first);
        }
    }
    free_signature(&s);
}

/* `name` is of an event or a method, or is NULL for the event that a block has by default. */
static pfb_operand call_block(st_routine *r, const st_expression *call, const st_place *owner,
                              const char *name, const pfb_datatype *wanted, bool needs_value)
{
    const pfb_class *class_ = owner->block;
    st_block *block = st_block_of(r->compiler, class_);
    const pfb_node *method = name ? st_recall(r->compiler, block->methods, name) : NULL;
    if (method)
        return call_routine(r, call, st_routine_of(r->compiler, block, method),
                            owner->is_this ? NULL : owner, wanted, needs_value);

    const uint32_t event =
        !name && class_->input_count == 1 ? 0 : pfb_class_input(class_, name ? name : "REQ");
    if (event == PFB_NONE && !name) {
        st_error(&r->source, call->at, "%s has no event REQ, so say which to call: %s.EVENT(...)",
                 class_->name, call->base->text);
    } else if (event == PFB_NONE) {
        pfb_suggestion suggestion = {.typed = name};
        for (uint32_t i = 0; i < class_->input_count; i++)
            pfb_suggest(&suggestion, class_->inputs[i].name);
        PFB_EACH_CHILD (node, block->body, "Method")
            pfb_suggest(&suggestion, pfb_node_text(node, "Name"));
        st_error(&r->source, call->at, "%s has no input event or method %s%s", class_->name, name,
                 suggestion.text);
    } else if (needs_value) {
        st_error(&r->source, call->at,
                 "calling a block gives no value; read its outputs afterwards");
    } else {
        call_event(r, call, owner, event);
    }
    return ST_FAULTY;
}

static bool is_block(const st_routine *r, const char *name)
{
    if (!r->block || st_local_named(r, name))
        return false;
    const uint32_t index = pfb_class_variable(r->block->class_, name);
    return index == PFB_NONE ? strcasecmp(name, "THIS") == 0
                             : r->block->class_->variables[index].block != NULL;
}

bool st_calls_standard_function(const st_routine *r, const st_expression *call)
{
    const char *name = call->base->text;
    return call->base->kind == ST_NAME && pfb_is_standard_function(name) && !is_block(r, name) &&
           !st_method_named(r, name) && !st_function_named(r, name);
}

static void report_unknown(st_routine *r, const st_expression *name)
{
    pfb_suggestion suggestion = {.typed = name->text};
    pfb_catalog_suggest(&r->scope, "Function", &suggestion);
    pfb_suggest_standard_functions(&suggestion);
    for (size_t i = 0; i < sizeof splitters / sizeof *splitters; i++)
        pfb_suggest(&suggestion, splitters[i].name);
    PFB_EACH_CHILD (node, r->block ? r->block->body : NULL, "Method")
        pfb_suggest(&suggestion, pfb_node_text(node, "Name"));
    st_error(&r->source, name->at, "there is no function, method or internal block %s%s",
             name->text, suggestion.text);
}

pfb_operand st_evaluate_call(st_routine *r, const st_expression *call, const pfb_datatype *wanted,
                             bool needs_value)
{
    const st_expression *callee = call->base;
    if (st_calls_standard_function(r, call))
        return st_call_standard(r, call, wanted);
    if (callee->kind == ST_NAME && !is_block(r, callee->text)) {
        const pfb_node *method = st_method_named(r, callee->text);
        const pfb_node *node = method ? method : st_function_named(r, callee->text);
        if (node)
            return call_routine(r, call, st_routine_of(r->compiler, method ? r->block : NULL, node),
                                NULL, wanted, needs_value);
        const struct splitter *splitter = splitter_named(callee->text);
        if (!splitter)
            report_unknown(r, callee);
        else if (needs_value)
            st_error(&r->source, call->at, "%s has no result; read its outputs", splitter->name);
        else
            call_splitter(r, call, splitter);
        return ST_FAULTY;
    }

    /* THIS.lag(...) calls a block as lag(...) does. */
    const bool names_event =
        callee->kind == ST_MEMBER &&
        !(callee->base->kind == ST_NAME && strcasecmp(callee->base->text, "THIS") == 0 &&
          is_block(r, callee->text));
    const st_place owner = st_locate(r, names_event ? callee->base : callee, NULL);
    if (owner.block && !owner.adapter)
        return call_block(r, call, &owner, names_event ? callee->text : NULL, wanted, needs_value);
    if (owner.adapter)
        st_error(&r->source, call->at,
                 "an adapter cannot be called; its events are sent by the chart");
    else if (owner.first.type)
        st_error(&r->source, call->at, "%s is not a block, so it cannot be called",
                 st_type_at(&owner)->name);
    return ST_FAULTY;
}
