/* Passes arguments that have been evaluated to a method or function, and takes back its outputs. */
#include "runtime/st/routine.h"

#include <stdlib.h>

void st_pass_in(st_routine *r, const st_argument *argument, pfb_operand parameter)
{
    const pfb_datatype *given = argument->value.type;
    if (!given || !parameter.type)
        return;
    st_at(r, argument->item->at);
    if (argument->place.first.type && given->form != parameter.type->form)
        st_error(&r->source, argument->item->at,
                 "an in-out parameter of type %s needs a variable of that type, not %s",
                 parameter.type->name, given->name);
    else
        pfb_code_assign(r->coder, parameter, argument->value, false);
}

void st_pass_out(st_routine *r, const st_argument *argument, pfb_operand parameter)
{
    const pfb_datatype *given = argument->value.type;
    if (!argument->item || !argument->place.first.type || !parameter.type ||
        (given && given->form != parameter.type->form))
        return;
    st_at(r, argument->item->at);
    st_write(r, &argument->place,
             argument->item->is_negated ? pfb_code_apply(r->coder, "NOT", &parameter, 1)
                                        : parameter);
}

/* NULL after a fault. */
static const pfb_datatype *type_of_argument(st_routine *r, const st_local *parameter,
                                            const st_argument *argument)
{
    const pfb_datatype *generic = parameter->operand.type;
    const pfb_datatype *type =
        argument->value.type ? argument->value.type : st_type_at(&argument->place);
    if (!type || pfb_stands_for(generic, type))
        return type;
    if (argument->value.is_untyped)
        return pfb_default_for(generic);
    st_error(&r->source, argument->item->at, "%s must be %s, not %s", parameter->declaration->name,
             generic->name, type->name);
    return NULL;
}

/* A generic parameter takes the type of its argument. One with none, such as the result, takes
 * the type that the others have in common, or else the one that is wanted. */
static bool choose_types(st_routine *r, const st_routine *callee, const st_argument *arguments,
                         const pfb_datatype *wanted, const pfb_datatype **types)
{
    const pfb_datatype *common = NULL;
    bool is_whole = true;
    for (uint32_t i = 0; i < callee->local_count; i++) {
        if (!callee->locals[i].is_generic || !arguments[i].item)
            continue;
        types[i] = type_of_argument(r, &callee->locals[i], &arguments[i]);
        is_whole = is_whole && types[i];
        if (types[i] && arguments[i].value.type && !arguments[i].value.is_untyped)
            common = common ? pfb_common_type(common, types[i]) : types[i];
    }
    for (uint32_t i = 0; i < callee->local_count; i++) {
        const pfb_datatype *generic = callee->locals[i].operand.type;
        if (!callee->locals[i].is_generic || arguments[i].item)
            continue;
        if (common && pfb_stands_for(generic, common))
            types[i] = common;
        else if (wanted && !pfb_is_generic(wanted) && pfb_stands_for(generic, wanted))
            types[i] = wanted;
        else
            types[i] = pfb_default_for(generic);
    }
    return is_whole;
}

static st_routine *variant_for(st_routine *r, st_routine *callee, const st_argument *arguments,
                               const pfb_datatype *wanted, st_position at)
{
    const pfb_datatype **types = pfb_allocate(callee->local_count, sizeof(const pfb_datatype *));
    st_routine *variant = NULL;
    if (choose_types(r, callee, arguments, wanted, types)) {
        variant = st_specialise(callee, types);
        if (!variant)
            st_error(&r->source, at, "%s is called with more than %u different sets of types",
                     callee->title, callee->variant_count);
    }
    free(types);
    return variant;
}

pfb_operand st_invoke(st_routine *r, st_routine *callee, const st_argument *arguments,
                      const st_place *owner, const pfb_datatype *wanted, st_position at)
{
    if (callee->is_generic)
        callee = variant_for(r, callee, arguments, wanted, at);
    if (!callee || callee->has_failed) {
        r->has_failed = true;
        return ST_FAULTY;
    }
    st_note_call(r, callee, at);
    for (uint32_t i = 0; i < callee->local_count; i++) {
        const st_local *local = &callee->locals[i];
        if (arguments[i].item) {
            st_pass_in(r, &arguments[i], local->operand);
        } else if (local->declaration->role == ST_ROLE_INPUT) {
            const pfb_operand value = st_initial_value(callee, local);
            pfb_code_assign(r->coder, local->operand, value, local->is_generic);
        } else if (local->declaration->role == ST_ROLE_IN_OUT) {
            st_error(&r->source, at, "%s needs a variable for its in-out parameter %s",
                     callee->title, local->declaration->name);
        }
    }
    st_at(r, at);
    if (owner)
        pfb_code_call_block(r->coder, callee->entry, owner->first.address);
    else
        pfb_code_call(r->coder, callee->entry);
    for (uint32_t i = 0; i < callee->local_count; i++)
        st_pass_out(r, &arguments[i], callee->locals[i].operand);
    return callee->result ? st_keep(r, callee->result->operand) : ST_FAULTY;
}
