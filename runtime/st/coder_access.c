/* Assignment, elements that are found at run time, and parts of a word. */
#include <inttypes.h>

#include "runtime/st/coding.h"

void pfb_code_check(pfb_coder *coder, pfb_operand value, int64_t low, int64_t high)
{
    int64_t known;
    if (!value.type || (pfb_code_integer(coder, value, &known) && known >= low && known <= high &&
                        (known >= 0 || pfb_form_is_signed(value.type->form))))
        return;
    const pfb_operand bounds = pfb_code_bounds(coder, low, high);
    pfb_code_append(coder, (pfb_instruction){PFB_OP_CHECK, (uint8_t)value.type->form,
                                             .left = value.address, .right = bounds.address});
}

static bool is_writable(pfb_coder *coder, pfb_operand to)
{
    if (to.type && pfb_is_known(to))
        pfb_code_error(coder, "a constant cannot be assigned to");
    return to.type && !pfb_is_known(to);
}

void pfb_code_assign(pfb_coder *coder, pfb_operand to, pfb_operand from, bool freely)
{
    if (is_writable(coder, to))
        pfb_code_copy(coder, to, pfb_code_coerce(coder, to.type, from, freely));
}

pfb_operand pfb_code_index(pfb_coder *coder, const pfb_datatype *array, pfb_operand index,
                           const pfb_operand *offset)
{
    if (!array || !index.type || (offset && !offset->type))
        return (pfb_operand){0};
    if (array->form != PFB_FORM_ARRAY)
        return pfb_code_error(coder, "%s is no array, so it takes no index", array->name);
    if (!pfb_holds_whole(index.type) && index.type->form != PFB_FORM_ENUMERATION)
        return pfb_code_error(coder, "an index must be an integer, not %s", index.type->name);
    int64_t known;
    if (pfb_code_integer(coder, index, &known) && (known < array->low || known > array->high))
        return pfb_code_error(coder, "the index %" PRId64 " is out of range for %s", known,
                              array->name);

    const pfb_datatype *type = pfb_elementary(PFB_FORM_UDINT);
    const pfb_instruction find = {PFB_OP_INDEX, (uint8_t)index.type->form,
                                  .extra = array->element->size};
    const pfb_operand found =
        pfb_code_compute(coder, find, type, index, pfb_code_bounds(coder, array->low, array->high));
    if (!offset)
        return found;
    return pfb_code_compute(coder, (pfb_instruction){.opcode = PFB_OP_ADD_32}, type, found,
                            *offset);
}

pfb_operand pfb_code_load(pfb_coder *coder, pfb_operand first, pfb_operand offset)
{
    if (!first.type)
        return first;
    const pfb_instruction load = {PFB_OP_LOAD, .extra = first.type->size};
    return pfb_code_compute(coder, load, first.type, first, offset);
}

void pfb_code_store(pfb_coder *coder, pfb_operand first, pfb_operand offset, pfb_operand from,
                    bool freely)
{
    if (!offset.type || !is_writable(coder, first))
        return;
    from = pfb_code_coerce(coder, first.type, from, freely);
    if (pfb_holds_text(first.type))
        from = pfb_code_routine(coder, pfb_run_join, 0, first.type, &from, 1);
    if (from.type)
        pfb_code_append(coder, (pfb_instruction){PFB_OP_STORE, 0, 0, first.address, from.address,
                                                 offset.address, first.type->size});
}

/* NULL after an error. */
static const pfb_datatype *type_of_part(pfb_coder *coder, pfb_operand whole, unsigned bits,
                                        unsigned part)
{
    if (!whole.type)
        return NULL;
    if (!pfb_holds_whole(whole.type))
        return pfb_code_error(coder, "only an integer or a bit string has parts, not %s",
                              whole.type->name)
            .type;
    const unsigned count = 8 * whole.type->size / bits;
    if (count == 0)
        return pfb_code_error(coder, "%s has no part of %u bits", whole.type->name, bits).type;
    if (part >= count)
        return pfb_code_error(coder, "%s has no %s %u; the last is %u", whole.type->name,
                              bits == 1 ? "bit" : "part", part, count - 1)
            .type;
    if (bits == 1)
        return pfb_elementary(PFB_FORM_BOOL);
    return pfb_elementary(bits == 64 ? PFB_FORM_LWORD : (pfb_form)(PFB_FORM_BYTE + bits / 16));
}

pfb_operand pfb_code_get_part(pfb_coder *coder, pfb_operand whole, unsigned bits, unsigned part)
{
    const pfb_datatype *type = type_of_part(coder, whole, bits, part);
    if (!type)
        return (pfb_operand){0};
    return pfb_code_routine(coder, pfb_run_get_part, (int)(bits * part), type, &whole, 1);
}

void pfb_code_set_part(pfb_coder *coder, pfb_operand whole, unsigned bits, unsigned part,
                       pfb_operand from)
{
    const pfb_datatype *type = type_of_part(coder, whole, bits, part);
    if (!type)
        return;
    const pfb_operand arguments[] = {whole, pfb_code_coerce(coder, type, from, false)};
    const pfb_operand changed = pfb_code_routine(coder, pfb_run_set_part, (int)(bits * part),
                                                 pfb_elementary(whole.type->form), arguments, 2);
    pfb_code_assign(coder, whole, changed, true);
}
