/* Calls of the standard functions, which the coder knows, and of the two that only read a type. */
#include "runtime/st/routine.h"

#include <stdlib.h>
#include <strings.h>

bool st_is_bound_function(const char *name)
{
    return strcasecmp(name, "LOWER_BOUND") == 0 || strcasecmp(name, "UPPER_BOUND") == 0;
}

static int position_of(const char *function, const char *parameter)
{
    if (!st_is_bound_function(function))
        return pfb_standard_parameter(function, parameter);
    if (strcasecmp(parameter, "ARR") == 0)
        return 0;
    return strcasecmp(parameter, "DIM") == 0 ? 1 : -1;
}

static pfb_operand bound(st_routine *r, const st_expression *call, const pfb_operand *arguments,
                         size_t count)
{
    const char *name = call->base->text;
    int64_t dimension = 1;
    if (count < 1 || count > 2 ||
        (count == 2 && !pfb_code_integer(r->coder, arguments[1], &dimension))) {
        st_error(&r->source, call->at, "%s takes an array and a constant dimension", name);
        return ST_FAULTY;
    }
    const pfb_datatype *type = arguments[0].type;
    for (int64_t i = 1; i < dimension && type->form == PFB_FORM_ARRAY; i++)
        type = type->element;
    if (dimension < 1 || type->form != PFB_FORM_ARRAY) {
        st_error(&r->source, call->at, "%s has no dimension %lld", arguments[0].type->name,
                 (long long)dimension);
        return ST_FAULTY;
    }
    return st_number(r, strcasecmp(name, "LOWER_BOUND") == 0 ? type->low : type->high);
}

/* Where an argument goes, or -1 after a fault. */
static int place_argument(st_routine *r, const char *function, const st_item *item, size_t nth,
                          const pfb_operand *arguments, size_t count)
{
    const int position = item->name ? position_of(function, item->name) : (int)nth;
    if (position < 0 || item->is_output)
        st_error(&r->source, item->at, "%s has no %s %s", function,
                 item->is_output ? "output" : "input", item->name);
    else if ((size_t)position >= count)
        st_error(&r->source, item->at, "an input of %s that comes before %s is left out", function,
                 item->name);
    else if (arguments[position].type)
        st_error(&r->source, item->at, "this input of %s is given twice", function);
    else
        return position;
    return -1;
}

pfb_operand st_call_standard(st_routine *r, const st_expression *call, const pfb_datatype *wanted)
{
    const char *name = call->base->text;
    size_t count = 0;
    for (const st_item *item = call->items; item; item = item->next)
        count++;
    pfb_operand *arguments = pfb_allocate(count + 1, sizeof *arguments);
    const st_item *last_with_effects = st_last_with_effects(r, call->items);
    bool is_whole = true;
    size_t nth = 0;
    for (const st_item *item = call->items; item; item = item->next, nth++) {
        if (item == last_with_effects)
            last_with_effects = NULL;
        const int position = place_argument(r, name, item, nth, arguments, count);
        const pfb_operand value = st_evaluate(
            r, item->value, wanted && wanted->form == PFB_FORM_ENUMERATION ? wanted : NULL);
        is_whole = is_whole && position >= 0 && value.type;
        if (position >= 0)
            arguments[position] = last_with_effects ? st_keep(r, value) : value;
        if (value.type && value.type->form == PFB_FORM_ENUMERATION)
            wanted = value.type;
    }
    st_at(r, call->at);
    pfb_operand result = ST_FAULTY;
    if (is_whole)
        result = st_is_bound_function(name) ? bound(r, call, arguments, count)
                                            : pfb_code_apply(r->coder, name, arguments, count);
    free(arguments);
    return result;
}
