/* Calls of the standard functions, which the coder knows. */
#include "runtime/st/routine.h"

#include <stdlib.h>

/* Where an argument goes, or -1 after a fault. */
static int place_argument(st_routine *r, const char *function, const st_item *item, size_t nth,
                          const pfb_operand *arguments, size_t count)
{
    const int position = item->name ? pfb_standard_parameter(function, item->name) : (int)nth;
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
    const pfb_operand result =
        is_whole ? pfb_code_apply(r->coder, name, arguments, count) : ST_FAULTY;
    free(arguments);
    return result;
}
