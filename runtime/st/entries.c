/* What each input event of a block does: run its chart, its algorithm or its function. */
#include "runtime/st/routine.h"

#include "runtime/support/suggest.h"

#include <stdlib.h>
#include <string.h>

#define START ((st_position){1, 1})

void st_enter_node(st_routine *r, const char *kind, const pfb_node *node)
{
    r->source = (st_source){.kind = kind,
                            .name = pfb_node_text(node, "Name"),
                            .text = "",
                            .place = pfb_node_place(node, NULL),
                            .report = r->scope.report};
    r->title = st_text(r->compiler, "%s %s", kind, r->source.name);
    st_at(r, START);
}

static void run_algorithm(st_routine *r, const pfb_node *node)
{
    st_routine *algorithm = st_routine_of(r->compiler, r->block, node);
    st_at(r, START);
    st_note_call(r, algorithm, START);
    if (!algorithm->has_failed && !algorithm->is_generic)
        pfb_code_call(r->coder, algorithm->entry);
}

static void run_named(st_routine *r, const pfb_node *action, const char *name)
{
    const pfb_node *algorithm = st_recall(r->compiler, r->block->algorithms, name);
    if (algorithm) {
        run_algorithm(r, algorithm);
        return;
    }
    pfb_suggestion suggestion = {.typed = name};
    PFB_EACH_CHILD (node, r->block->body, "Algorithm")
        pfb_suggest(&suggestion, pfb_node_text(node, "Name"));
    pfb_error(r->scope.report, pfb_node_place(action, "Algorithm"),
              "in %s: %s has no algorithm %s%s", r->title, r->block->class_->name, name,
              suggestion.text);
}

static void send_named(st_routine *r, const pfb_node *action, const char *name)
{
    const pfb_class *class_ = r->block->class_;
    const uint32_t event = pfb_class_output(class_, name);
    if (event != PFB_NONE) {
        pfb_code_emit(r->coder, event);
        return;
    }
    pfb_suggestion suggestion = {.typed = name};
    for (uint32_t i = 0; i < class_->output_count; i++)
        pfb_suggest(&suggestion, class_->outputs[i].name);
    pfb_error(r->scope.report, pfb_node_place(action, "Output"),
              "in %s: %s has no output event %s%s", r->title, class_->name, name, suggestion.text);
}

void st_write_actions(st_routine *r, const pfb_node *state)
{
    PFB_EACH_CHILD (action, state, "ECAction") {
        if (*pfb_node_text(action, "Algorithm"))
            run_named(r, action, pfb_node_text(action, "Algorithm"));
        if (*pfb_node_text(action, "Output"))
            send_named(r, action, pfb_node_text(action, "Output"));
    }
}

static bool is_of_adapter(const pfb_event *event) { return strchr(event->name, '.') != NULL; }

static void send_all(st_routine *r)
{
    const pfb_class *class_ = r->block->class_;
    for (uint32_t i = 0; i < class_->output_count; i++) {
        if (!is_of_adapter(&class_->outputs[i]))
            pfb_code_emit(r->coder, i);
    }
}

/* The algorithm of an event's name. With one event and one algorithm the names need not agree. */
static const pfb_node *algorithm_for(const st_routine *r, const pfb_event *event)
{
    const st_block *block = r->block;
    const pfb_node *named = st_recall(r->compiler, block->algorithms, event->name);
    const pfb_node *first = pfb_node_child(block->body, NULL, "Algorithm");
    if (named || !first || block->class_->input_count > 1)
        return named;
    return pfb_node_child(block->body, first, "Algorithm") ? NULL : first;
}

static void write_simple_entry(st_routine *r, const pfb_event *event, const pfb_node *state,
                               bool has_states)
{
    const pfb_node *algorithm = has_states ? NULL : algorithm_for(r, event);
    if (state) {
        st_enter_node(r, "state", state);
        st_write_actions(r, state);
    } else if (algorithm) {
        st_enter_node(r, "algorithm", algorithm);
        run_algorithm(r, algorithm);
        send_all(r);
    } else if (!is_of_adapter(event)) {
        pfb_error(r->scope.report, pfb_node_place(r->block->body, NULL),
                  "%s has no chart, so its event %s needs %s of that name", r->block->class_->name,
                  event->name, has_states ? "a state" : "an algorithm");
    }
    pfb_code_return(r->coder);
}

static void write_simple(st_routine *r)
{
    const st_block *block = r->block;
    const uint32_t states = st_new_table(r->compiler);
    PFB_EACH_CHILD (state, block->body, "ECState") {
        const char *name = pfb_node_text(state, "Name");
        if (!st_remember(r->compiler, states, name, state))
            pfb_error(r->scope.report, pfb_node_place(state, "Name"), "%s has two states named %s",
                      block->class_->name, name);
        else if (pfb_class_input(block->class_, name) == PFB_NONE)
            pfb_warning(r->scope.report, pfb_node_place(state, "Name"),
                        "the state %s never runs, as %s has no input event of that name", name,
                        block->class_->name);
    }
    const bool has_states = pfb_node_child(block->body, NULL, "ECState") != NULL;
    for (uint32_t i = 0; i < block->class_->input_count; i++) {
        const pfb_event *event = &block->class_->inputs[i];
        pfb_code_place(r->coder, block->entries[i]);
        r->calls = NULL;
        write_simple_entry(r, event, st_recall(r->compiler, states, event->name), has_states);
        block->events[i].calls = r->calls;
    }
}

static st_role role_of_pin(const pfb_variable *pin)
{
    if (pin->section == PFB_SECTION_OUTPUT)
        return *pin->name ? ST_ROLE_OUTPUT : ST_ROLE_RESULT;
    return pin->section == PFB_SECTION_IN_OUT ? ST_ROLE_IN_OUT : ST_ROLE_INPUT;
}

/* A function as a block is called with its pins as the arguments. */
static void call_own_function(st_routine *r, st_routine *function)
{
    static const st_item item = {.at = {1, 1}};
    const pfb_class *class_ = r->block->class_;
    st_argument *arguments = pfb_allocate(function->local_count + 1, sizeof *arguments);
    for (uint32_t i = 0; i < class_->variable_count; i++) {
        const pfb_variable *pin = &class_->variables[i];
        const st_local *local = *pin->name ? st_local_named(function, pin->name) : function->result;
        if (!local || local->declaration->role != role_of_pin(pin)) {
            st_error(&r->source, START, "the interface and the text disagree about %s",
                     *pin->name ? pin->name : "the result");
            continue;
        }
        st_argument *argument = &arguments[local - function->locals];
        const st_place place = st_place_of_variable(r, class_, 0, i);
        argument->item = &item;
        if (pin->section != PFB_SECTION_OUTPUT)
            argument->value = place.first;
        if (pin->section != PFB_SECTION_INPUT)
            argument->place = place;
    }
    st_invoke(r, function, arguments, NULL, NULL, START);
    free(arguments);
}

static void write_function(st_routine *r)
{
    const pfb_class *class_ = r->block->class_;
    st_routine *function = st_routine_of(r->compiler, NULL, class_->node);
    st_enter_node(r, "function", class_->node);
    for (uint32_t i = 0; i < class_->input_count; i++)
        pfb_code_place(r->coder, r->block->entries[i]);
    r->has_failed |= function->has_failed;
    if (!function->has_failed)
        call_own_function(r, function);
    send_all(r);
    pfb_code_return(r->coder);
}

/* Even what nothing calls is compiled, so that its faults are found. */
static void include_all(st_routine *r)
{
    st_enter_node(r, "block", r->block->class_->node);
    PFB_EACH_CHILD (node, r->block->body, NULL) {
        if (pfb_node_is(node, "Algorithm") || pfb_node_is(node, "Method"))
            st_note_call(r, st_routine_of(r->compiler, r->block, node), START);
    }
}

void st_write_entries(st_routine *r)
{
    const pfb_node *ecc = pfb_node_child(r->block->body, NULL, "ECC");
    st_enter_node(r, "block", r->block->class_->node);
    pfb_code_place(r->coder, r->entry);
    if (pfb_node_is(r->block->class_->node, "Function")) {
        write_function(r);
        return;
    }
    if (pfb_node_child(ecc, NULL, "ECState") || pfb_node_child(ecc, NULL, "ECTransition")) {
        st_write_chart(r, ecc);
        for (uint32_t i = 0; i < r->block->class_->input_count; i++)
            r->block->events[i].calls = r->calls;
    } else {
        write_simple(r);
    }
    include_all(r);
}
