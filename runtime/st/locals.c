/* The types, places and first values of a routine's own variables. */
#include "runtime/st/routine.h"

#include "runtime/types/literal.h"

#include <stdlib.h>

/* Whether its value is the same on every run. */
// NOLINTNEXTLINE(misc-no-recursion): bounded by ST_DEEPEST_NESTING
static bool is_fixed(const st_routine *r, const st_expression *e)
{
    if (e->kind == ST_NAME) {
        const st_local *local = st_local_named(r, e->text);
        if (local || !st_is_variable(r, e->text))
            return !local || local->operand.is_constant;
        const pfb_class *class_ = r->block->class_;
        const uint32_t index = pfb_class_variable(class_, e->text);
        return index != PFB_NONE && class_->variables[index].section == PFB_SECTION_CONSTANT;
    }
    if (e->kind == ST_CALL ? !e->items || !st_calls_standard_function(r, e)
                           : e->base && !is_fixed(r, e->base))
        return false;
    for (const st_item *item = e->items; item; item = item->next) {
        if (item->value && !is_fixed(r, item->value))
            return false;
    }
    return true;
}

static bool bound_of(st_routine *r, const st_expression *e, int64_t *bound)
{
    if (!st_has_effects(r, e)) {
        const pfb_operand value = st_evaluate(r, e, NULL);
        if (!value.type || pfb_code_integer(r->coder, value, bound))
            return value.type != NULL;
    }
    st_error(&r->source, e->at, "the bound of an array must be a constant integer");
    return false;
}

static const pfb_datatype *array_of(st_routine *r, const pfb_datatype *element,
                                    const st_item *dimension)
{
    int64_t low = 0;
    int64_t high = -1;
    if (dimension->value) {
        if (!bound_of(r, dimension->value, &low) || !bound_of(r, dimension->last, &high))
            return NULL;
        if (high < low) {
            st_error(&r->source, dimension->at, "the bounds %lld..%lld are the wrong way round",
                     (long long)low, (long long)high);
            return NULL;
        }
    }
    const pfb_datatype *array = pfb_array_type(&r->scope, element, low, high);
    if (!array)
        st_error(&r->source, dimension->at, "this array is too large, or has too many dimensions");
    return array;
}

static const pfb_datatype *declared_type(st_routine *r, const st_declaration *declaration)
{
    if (declaration->node)
        return pfb_datatype_declared(&r->scope, declaration->node);
    const pfb_datatype *type = pfb_datatype_of(&r->scope, st_type_name(r, declaration->type),
                                               st_place_in_file(&r->source, declaration->at));
    for (const st_item *dimension = declaration->dimensions; dimension && type;
         dimension = dimension->next)
        type = array_of(r, type, dimension);
    return type;
}

/* Whole numbers and enumeration values are worked out now, so that they can be bounds and labels.
 * Any other constant is a temporary that cannot be assigned to. */
static bool fix_constant(st_routine *r, st_local *local, const pfb_datatype *type)
{
    const st_expression *initial = local->declaration->initial;
    if (!initial || !is_fixed(r, initial) ||
        (!st_is_integer(type) && type->form != PFB_FORM_ENUMERATION))
        return false;
    const pfb_operand value = st_evaluate(r, initial, type);
    int64_t number = 0;
    if (!value.type) {
        r->has_failed = true;
        return true;
    }
    if (!pfb_code_integer(r->coder, value, &number))
        return false;
    if (type->form == PFB_FORM_ENUMERATION) {
        if (pfb_fit_of(type, value.type) == PFB_FIT_SAME)
            local->operand = value;
    } else if (st_is_integer(value.type)) {
        char text[sizeof "-9223372036854775808"];
        char problem[PFB_MESSAGE_SIZE];
        uint64_t bytes = 0;
        snprintf(text, sizeof text, "%lld", (long long)number);
        if (pfb_read_literal(&r->scope, type, text, &bytes, problem))
            local->operand = pfb_code_constant(r->coder, type, &bytes);
    }
    return local->operand.type != NULL;
}

static bool is_passed(st_role role) { return role != ST_ROLE_LOCAL && role != ST_ROLE_CONSTANT; }

static void declare_local(st_routine *r, st_local *local, const pfb_datatype *actual)
{
    const st_declaration *declaration = local->declaration;
    const pfb_datatype *type = actual ? actual : declared_type(r, declaration);
    local->is_generic = actual || (type && pfb_is_generic(type));
    st_at(r, declaration->at);
    if (!type) {
        r->has_failed = local->is_ready = true;
    } else if (pfb_is_generic(type) && !is_passed(declaration->role)) {
        st_error(&r->source, declaration->at, "%s cannot be %s: only a parameter can be generic",
                 declaration->name, type->name);
        local->is_ready = true;
    } else if (pfb_is_generic(type)) {
        local->operand.type = type;
        r->is_generic = true;
    } else if (declaration->role == ST_ROLE_CONSTANT && fix_constant(r, local, type)) {
        local->is_ready = true;
    } else {
        local->operand = pfb_code_temporary(r->coder, type);
        local->is_ready = declaration->role == ST_ROLE_INPUT || declaration->role == ST_ROLE_IN_OUT;
    }
}

static void name_locals(st_routine *r)
{
    for (const st_declaration *d = r->unit.declarations; d; d = d->next)
        r->local_count++;
    r->locals = pfb_arena_allocate(&r->compiler->arena, r->local_count + 1, sizeof *r->locals);
    st_local *local = r->locals;
    for (const st_declaration *d = r->unit.declarations; d; d = d->next, local++) {
        local->declaration = d;
        if (d->role == ST_ROLE_RESULT)
            r->result = local;
        if (!st_remember(r->compiler, r->local_table, d->name, local))
            st_error(&r->source, d->at, "%s is declared twice", d->name);
    }
}

/* Constants come first and temporaries last, as the bounds of each may depend on those before. */
void st_declare_locals(st_routine *r, const pfb_datatype *const *types)
{
    name_locals(r);
    for (uint32_t i = 0; i < r->local_count; i++) {
        if (r->locals[i].declaration->role == ST_ROLE_CONSTANT)
            declare_local(r, &r->locals[i], NULL);
    }
    for (uint32_t i = 0; i < r->local_count; i++) {
        const st_declaration *declaration = r->locals[i].declaration;
        if (is_passed(declaration->role))
            declare_local(r, &r->locals[i], types ? types[i] : NULL);
        if (declaration->role == ST_ROLE_INPUT && declaration->initial &&
            !is_fixed(r, declaration->initial))
            st_error(&r->source, declaration->initial->at,
                     "the default of the input %s must be a literal or a constant",
                     declaration->name);
    }
    for (uint32_t i = 0; i < r->local_count && !r->is_generic; i++) {
        if (r->locals[i].declaration->role == ST_ROLE_LOCAL)
            declare_local(r, &r->locals[i], NULL);
    }
}

static pfb_operand value_of_node(st_routine *r, const pfb_node *node, const pfb_datatype *type)
{
    char problem[PFB_MESSAGE_SIZE];
    pfb_operand value = ST_FAULTY;
    void *bytes = pfb_allocate(1, type->size);
    pfb_set_initial(type, bytes);
    if (pfb_read_literal(&r->scope, type, pfb_node_text(node, "InitialValue"), bytes, problem))
        value = pfb_code_constant(r->coder, type, bytes);
    else
        pfb_error(r->scope.report, pfb_node_place(node, "InitialValue"),
                  "in %s %s: the initial value of %s: %s", r->source.kind, r->source.name,
                  pfb_node_text(node, "Name"), problem);
    free(bytes);
    return value;
}

pfb_operand st_initial_value(st_routine *r, const st_local *local)
{
    const st_declaration *declaration = local->declaration;
    const pfb_datatype *type = local->operand.type;
    if (declaration->initial)
        return st_evaluate(r, declaration->initial, type);
    if (declaration->node && *pfb_node_text(declaration->node, "InitialValue"))
        return value_of_node(r, declaration->node, type);
    return st_lasting(r, type, NULL);
}

static void initialise(st_routine *r, st_local *local)
{
    if (local->is_ready)
        return;
    const pfb_operand value = st_initial_value(r, local);
    st_at(r, local->declaration->at);
    pfb_code_assign(r->coder, local->operand, value, local->is_generic);
    local->is_ready = true;
}

void st_initialise_locals(st_routine *r)
{
    for (uint32_t i = 0; i < r->local_count; i++) {
        if (r->locals[i].declaration->role == ST_ROLE_CONSTANT)
            initialise(r, &r->locals[i]);
    }
    for (uint32_t i = 0; i < r->local_count; i++)
        initialise(r, &r->locals[i]);
}
