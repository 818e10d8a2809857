/* Which data types go with which. */
#include "runtime/types/elementary.h"

#include <float.h>

bool pfb_is_generic(const pfb_datatype *type) { return type->by_default != NULL; }

const pfb_datatype *pfb_default_for(const pfb_datatype *generic)
{
    return generic->by_default ? generic->by_default : generic;
}

static bool are_arrays(const pfb_datatype *a, const pfb_datatype *b)
{
    return a->form == PFB_FORM_ARRAY && b->form == PFB_FORM_ARRAY;
}

static bool are_as_long(const pfb_datatype *a, const pfb_datatype *b)
{
    return a->high - a->low == b->high - b->low;
}

bool pfb_stands_for(const pfb_datatype *generic, const pfb_datatype *type)
{
    for (; are_arrays(generic, type); generic = generic->element, type = type->element)
        if (generic->high >= generic->low && !are_as_long(generic, type))
            return false;
    if (generic->form == PFB_FORM_GENERIC)
        return (generic->forms >> type->form & 1U) != 0;
    return pfb_fit_of(generic, type) == PFB_FIT_SAME;
}

static bool holds_range(const pfb_datatype *to, const pfb_datatype *from)
{
    return !pfb_whole_below(pfb_least_of(from), pfb_least_of(to)) &&
           !pfb_whole_below(pfb_most_of(to), pfb_most_of(from));
}

static bool is_bit_string(const pfb_datatype *type)
{
    return type->form == PFB_FORM_BOOL || pfb_form_in(type->form, PFB_FORM_BYTE, PFB_FORM_LWORD);
}

static bool is_number(const pfb_datatype *type)
{
    return pfb_holds_real(type) || pfb_form_in(type->form, PFB_FORM_SINT, PFB_FORM_ULINT);
}

static bool is_character(const pfb_datatype *type)
{
    return pfb_form_in(type->form, PFB_FORM_CHAR, PFB_FORM_WCHAR);
}

static pfb_fit fit_if(bool loses_nothing, bool same_bytes)
{
    if (!loses_nothing)
        return PFB_FIT_NARROWING;
    return same_bytes ? PFB_FIT_SAME : PFB_FIT_WIDENING;
}

static pfb_fit fit_of_single(const pfb_datatype *to, const pfb_datatype *from)
{
    const bool same_form = to->form == from->form;
    if ((pfb_holds_whole(to) && pfb_holds_whole(from)) || (is_character(to) && is_character(from)))
        return fit_if(holds_range(to, from), same_form);
    if (pfb_holds_real(to) && pfb_holds_real(from))
        return fit_if(to->size >= from->size, same_form);
    if (pfb_holds_real(to) && is_number(from)) {
        const uint64_t exact = UINT64_C(1)
                               << (to->form == PFB_FORM_REAL ? FLT_MANT_DIG : DBL_MANT_DIG);
        return fit_if(pfb_least_of(from).size <= exact && pfb_most_of(from).size <= exact, false);
    }
    if (is_number(to) && pfb_holds_real(from))
        return PFB_FIT_NARROWING;
    if (is_bit_string(to) && from->form == PFB_FORM_BOOL)
        return fit_if(true, same_form);
    if (pfb_holds_text(to) && pfb_holds_text(from))
        return fit_if(to->length >= from->length && to->size >= from->size,
                      same_form && to->size == from->size);
    /* A type that is derived from a structure or an enumeration shares its fields. */
    const bool same = same_form && to->fields == from->fields && to->forms == from->forms;
    return same ? PFB_FIT_SAME : PFB_FIT_NONE;
}

pfb_fit pfb_fit_of(const pfb_datatype *to, const pfb_datatype *from)
{
    if (!are_arrays(to, from))
        return fit_of_single(to, from);
    for (; are_arrays(to, from); to = to->element, from = from->element)
        if (!are_as_long(to, from))
            return PFB_FIT_NONE;
    return fit_of_single(to, from) == PFB_FIT_SAME ? PFB_FIT_SAME : PFB_FIT_NONE;
}

static bool holds(const pfb_datatype *to, const pfb_datatype *from)
{
    return pfb_fit_of(to, from) >= PFB_FIT_WIDENING;
}

/* What is worked out from a subrange may leave it. */
static const pfb_datatype *without_subrange(const pfb_datatype *type)
{
    return type->is_subrange ? pfb_elementary(type->form) : type;
}

const pfb_datatype *pfb_common_type(const pfb_datatype *a, const pfb_datatype *b)
{
    a = without_subrange(a);
    b = without_subrange(b);
    if (holds(a, b) && holds(b, a))
        return a->form <= b->form ? a : b; /* UINT and WORD give UINT in either order */
    if (holds(a, b))
        return a;
    if (holds(b, a))
        return b;
    if (pfb_fit_of(a, b) == PFB_FIT_NONE || pfb_fit_of(b, a) == PFB_FIT_NONE)
        return NULL;
    if (pfb_holds_text(a)) {
        const pfb_datatype *wide = pfb_elementary(PFB_FORM_WSTRING);
        if (holds(wide, a) && holds(wide, b))
            return wide;
        return a->size >= b->size ? a : b;
    }
    if (pfb_holds_real(a) || pfb_holds_real(b))
        return pfb_elementary(PFB_FORM_LREAL);

    /* One has a sign and the other has not. */
    pfb_form form = PFB_FORM_INT;
    while (form < PFB_FORM_LINT &&
           !(holds(pfb_elementary(form), a) && holds(pfb_elementary(form), b)))
        form++;
    return pfb_elementary(form);
}
