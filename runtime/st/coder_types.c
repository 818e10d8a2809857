/* The conversions that nobody writes: in assignments, and where values of two types meet. */
#include <math.h>

#include "runtime/st/coding.h"
#include "runtime/text/number_text.h"

static pfb_form as_number(pfb_form form)
{
    return pfb_form_is_bits(form) ? (pfb_form)(PFB_FORM_USINT + pfb_form_rank(form)) : form;
}

pfb_operand pfb_code_cast(pfb_coder *coder, const pfb_datatype *type, pfb_operand from)
{
    if (!from.type || (pfb_holds_text(type) && pfb_holds_text(from.type)))
        return from;
    if (pfb_holds_text(type) || pfb_holds_text(from.type))
        return pfb_code_convert(coder, type, from);
    const pfb_form to_form = as_number(type->form), from_form = as_number(from.type->form);
    if (to_form == from_form) {
        from.type = type;
        return pfb_untyped_if(false, from);
    }
    const pfb_instruction convert = {PFB_OP_CONVERT, (uint8_t)to_form,
                                     .detail = (uint8_t)from_form};
    return pfb_code_compute(coder, convert, type, from, from);
}

bool pfb_code_fits(const pfb_coder *coder, const pfb_datatype *type, pfb_operand constant)
{
    const uint8_t *value = pfb_code_value(coder, constant);
    if (constant.type->form == PFB_FORM_LREAL && type->form == PFB_FORM_REAL)
        return !isfinite(pfb_get_lreal(value)) || isfinite((float)pfb_get_lreal(value));
    if (pfb_holds_real(type))
        return pfb_holds_number(constant.type);
    if (!pfb_holds_whole(constant.type))
        return false;
    const pfb_whole whole = pfb_load_whole(constant.type, value);
    if (type->form == PFB_FORM_TIME)
        return whole.size == 0;
    if (type->form != PFB_FORM_BOOL && !pfb_holds_whole(type))
        return false;
    /* NOT 16#80 is negative until it has a width. */
    if (whole.negative && pfb_form_is_bits(type->form))
        return constant.is_untyped && whole.size - 1 <= pfb_form_most(type->form);
    return !pfb_whole_below(whole, pfb_least_of(type)) &&
           !pfb_whole_below(pfb_most_of(type), whole);
}

pfb_operand pfb_code_seconds(pfb_coder *coder, pfb_operand time)
{
    if (!time.type || time.type->form != PFB_FORM_TIME)
        return time;
    pfb_code_warning(coder, "a TIME is used as a number, and counts as seconds; "
                            "TIME_IN_S_TO_LREAL() says so");
    return pfb_untyped_if(true, pfb_code_conversion(coder, "TIME_IN_S_TO_LREAL", time));
}

static bool is_one_character(const pfb_coder *coder, const pfb_datatype *type, pfb_operand text)
{
    if (!pfb_holds_character(type) || !pfb_holds_text(text.type) || !pfb_is_known(text))
        return false;
    const uint8_t *bytes = pfb_code_value(coder, text);
    const size_t size = strlen((const char *)bytes);
    if (type->form == PFB_FORM_CHAR || size < 2)
        return size == 1;
    return size < 4 && bytes[0] >= 0xC0 && size == (bytes[0] < 0xE0 ? 2U : 3U);
}

static const char *name_of(pfb_operand operand)
{
    if (!operand.is_untyped)
        return operand.type->name;
    return pfb_holds_real(operand.type) ? "a real number (LREAL)" : "an integer";
}

static pfb_operand refuse(pfb_coder *coder, const pfb_datatype *type, pfb_operand from)
{
    const pfb_datatype *plain_to = pfb_elementary(type->form);
    const pfb_datatype *plain_from = pfb_elementary(from.type->form);
    if (!plain_to || !plain_from)
        return pfb_code_error(coder, "%s is given where %s is needed", name_of(from), type->name);
    return pfb_code_error(coder, "%s is given where %s is needed; convert it with %s_TO_%s()",
                          name_of(from), type->name, plain_from->name, plain_to->name);
}

static pfb_operand refuse_value(pfb_coder *coder, const pfb_datatype *type, pfb_operand from)
{
    const uint8_t *value = pfb_code_value(coder, from);
    if (pfb_holds_real(from.type))
        return pfb_code_error(coder, "%g is outside the range of %s", pfb_get_lreal(value),
                              type->name);
    const pfb_whole whole = pfb_load_whole(from.type, value);
    char digits[PFB_NUMBER_TEXT_SIZE];
    pfb_format_whole(whole.size, digits);
    return pfb_code_error(coder, "%s%s is outside the range of %s", whole.negative ? "-" : "",
                          digits, type->name);
}

static void warn_of_loss(pfb_coder *coder, const pfb_datatype *type, pfb_operand from)
{
    const pfb_datatype *plain = pfb_elementary(type->form);
    if (from.is_untyped || pfb_fit_of(plain, from.type) >= PFB_FIT_WIDENING ||
        (pfb_is_known(from) && pfb_holds_whole(from.type) && pfb_code_fits(coder, type, from)))
        return;
    const pfb_form from_form = pfb_holds_real(type) ? as_number(from.type->form) : from.type->form;
    pfb_code_warning(coder,
                     "%s becomes %s here, which cannot hold all its values; write %s_TO_%s() if "
                     "that is meant",
                     from.type->name, plain->name, pfb_elementary(from_form)->name, plain->name);
}

static pfb_operand coerce_number(pfb_coder *coder, const pfb_datatype *type, pfb_operand from,
                                 bool freely)
{
    /* 2 ** n is a real, as n may be negative, but it is an integer to whoever writes it. */
    if (from.is_power && !pfb_holds_real(type)) {
        if (type->size == 8 && !freely)
            pfb_code_warning(coder, "a power is worked out as an LREAL, so above 2 ** 53 it is "
                                    "rounded; LREAL_TO_LINT() says so");
        const pfb_form wide = type->size == 8 ? type->form : PFB_FORM_LINT;
        from = pfb_untyped_if(true, pfb_code_cast(coder, pfb_elementary(wide), from));
    }
    if (!freely) {
        if (pfb_holds_real(from.type) && !pfb_holds_real(type))
            return refuse(coder, type, from);
        if (pfb_is_known(from) && (from.is_untyped || type->is_subrange) &&
            !pfb_code_fits(coder, type, from))
            return refuse_value(coder, type, from);
        warn_of_loss(coder, type, from);
    }
    if (type->is_subrange) {
        /* Before the cast, which could wrap it into the range. */
        if (pfb_holds_real(from.type))
            from = pfb_code_cast(coder, pfb_elementary(PFB_FORM_LINT), from);
        pfb_code_check(coder, from, type->low, type->high);
    }
    return pfb_code_cast(coder, type, from);
}

static pfb_operand coerce_text(pfb_coder *coder, const pfb_datatype *type, pfb_operand from)
{
    if (type->form == PFB_FORM_STRING && pfb_is_known(from) &&
        strlen((const char *)pfb_code_value(coder, from)) > type->length)
        pfb_code_warning(coder, "the text is too long for %s, and is cut", type->name);
    return from;
}

pfb_operand pfb_code_coerce(pfb_coder *coder, const pfb_datatype *type, pfb_operand from,
                            bool freely)
{
    if (!type || !from.type)
        return (pfb_operand){0};
    if (pfb_holds_real(type))
        from = pfb_code_seconds(coder, from);
    if (!from.type)
        return from;
    if (pfb_holds_number(type) && pfb_holds_number(from.type))
        return coerce_number(coder, type, from, freely);
    if (pfb_holds_text(type) && pfb_holds_text(from.type))
        return coerce_text(coder, type, from);
    if (pfb_holds_character(type) && pfb_holds_character(from.type)) {
        if (!freely)
            warn_of_loss(coder, type, from);
        return pfb_code_cast(coder, type, from);
    }
    if (pfb_fit_of(type, from.type) >= PFB_FIT_WIDENING ||
        (pfb_is_bare(from) && pfb_code_fits(coder, type, from)) ||
        (pfb_is_loose(from) && pfb_holds_whole(from.type) && type->form == PFB_FORM_BOOL) ||
        (pfb_holds_text(type) && pfb_holds_character(from.type)) ||
        is_one_character(coder, type, from))
        return pfb_code_cast(coder, type, from);
    if (!freely)
        return refuse(coder, type, from);
    from = pfb_code_convert(coder, type, from);
    if (type->is_subrange)
        pfb_code_check(coder, from, type->low, type->high);
    return from;
}

static const pfb_datatype *mix_texts(const pfb_coder *coder, const pfb_datatype *a,
                                     const pfb_datatype *b)
{
    const bool is_wide = a->form == PFB_FORM_WSTRING || b->form == PFB_FORM_WSTRING ||
                         a->form == PFB_FORM_WCHAR || b->form == PFB_FORM_WCHAR;
    const uint32_t length = a->length > b->length ? a->length : b->length;
    return pfb_string_type(&coder->scope, is_wide ? PFB_FORM_WSTRING : PFB_FORM_STRING,
                           length ? length : 1);
}

static const pfb_datatype *mix(const pfb_coder *coder, const pfb_datatype *a, const pfb_datatype *b)
{
    if (pfb_holds_text(a) || pfb_holds_text(b)) {
        const pfb_datatype *other = pfb_holds_text(a) ? b : a;
        return pfb_holds_text(other) || pfb_holds_character(other) ? mix_texts(coder, a, b) : NULL;
    }
    if (a->form <= PFB_FORM_WCHAR && b->form <= PFB_FORM_WCHAR) {
        const bool has_real = pfb_holds_real(a) || pfb_holds_real(b);
        a = pfb_elementary(has_real ? as_number(a->form) : a->form);
        b = pfb_elementary(has_real ? as_number(b->form) : b->form);
    }
    return pfb_common_type(a, b);
}

static pfb_operand refuse_mixture(pfb_coder *coder, const char *function, pfb_operand a,
                                  pfb_operand b)
{
    if (a.type->form > PFB_FORM_WSTRING || b.type->form > PFB_FORM_WSTRING)
        return pfb_code_error(coder, "%s cannot take %s with %s", function, name_of(a), name_of(b));
    return pfb_code_error(coder, "%s cannot take %s with %s; convert one, as with %s_TO_%s()",
                          function, name_of(a), name_of(b), pfb_elementary(b.type->form)->name,
                          pfb_elementary(a.type->form)->name);
}

pfb_operand pfb_code_meet(pfb_coder *coder, const char *function, const pfb_operand *values,
                          size_t count)
{
    pfb_operand met = {0};
    bool is_loose = false, all_bare = true;
    for (size_t i = 0; i < count; i++)
        if (!values[i].type)
            return met;
    /* The typed values decide. A bare number counts only where it does not fit. */
    for (size_t turn = 0; turn < 2 * count; turn++) {
        const pfb_operand value = values[turn % count];
        const bool is_bare = pfb_is_bare(value);
        if (is_bare != (turn >= count) ||
            (is_bare && met.type && pfb_code_fits(coder, met.type, value)))
            continue;
        const pfb_datatype *type = mix(coder, met.type ? met.type : value.type, value.type);
        if (!type)
            return refuse_mixture(coder, function, met.type ? met : value, value);
        if (is_bare && all_bare && value.type->form == PFB_FORM_ULINT && !pfb_holds_real(type))
            type = value.type;
        is_loose = is_loose || pfb_is_loose(value) || (is_bare && pfb_holds_real(value.type));
        all_bare = all_bare && is_bare;
        met = (pfb_operand){.type = type, .is_untyped = all_bare};
    }
    met.is_untyped = met.type && pfb_holds_number(met.type) && (all_bare || is_loose);
    return met;
}

pfb_operand pfb_code_widen(pfb_coder *coder, const pfb_datatype *type, pfb_operand from)
{
    if (!type || !from.type)
        return (pfb_operand){0};
    if (pfb_holds_whole(from.type) && pfb_holds_number(type)) {
        pfb_operand number = from;
        number.type = pfb_elementary(as_number(from.type->form));
        warn_of_loss(coder, type, number);
    }
    return pfb_code_cast(coder, type, from);
}
