/* Reads and writes places, and makes constants. */
#include "runtime/st/routine.h"

bool st_is_integer(const pfb_datatype *type)
{
    return type->form >= PFB_FORM_SINT && type->form <= PFB_FORM_LWORD;
}

pfb_operand st_lasting(st_routine *r, const pfb_datatype *type, const void *value)
{
    void **slot = st_slot(r->compiler, type, value);
    if (!*slot) {
        pfb_operand *made = *slot = pfb_arena_allocate(&r->compiler->arena, 1, sizeof *made);
        *made = pfb_code_constant(r->coder, type, value);
    }
    const pfb_operand *constant = *slot;
    r->has_failed |= !constant->type;
    return *constant;
}

pfb_operand st_integer(st_routine *r, pfb_form form, int64_t value)
{
    uint64_t bytes = 0;
    pfb_convert(form, &bytes, PFB_FORM_LINT, &value);
    return pfb_code_constant(r->coder, pfb_elementary(form), &bytes);
}

pfb_operand st_number(st_routine *r, int64_t value)
{
    pfb_operand number = st_integer(
        r, value >= INT32_MIN && value <= INT32_MAX ? PFB_FORM_DINT : PFB_FORM_LINT, value);
    number.is_untyped = true;
    return number;
}

pfb_operand st_apply(st_routine *r, const char *function, pfb_operand a, pfb_operand b)
{
    return pfb_code_apply(r->coder, function, (pfb_operand[]){a, b}, 2);
}

pfb_operand st_keep(st_routine *r, pfb_operand value)
{
    if (!value.type || value.is_constant)
        return value;
    const pfb_operand copy = pfb_code_temporary(r->coder, value.type);
    pfb_code_assign(r->coder, copy, value, false);
    return copy;
}

static bool is_wide(const st_place *place) { return place->first.type->form == PFB_FORM_WSTRING; }

const pfb_datatype *st_type_at(const st_place *place)
{
    if (place->character.type)
        return pfb_elementary(is_wide(place) ? PFB_FORM_WCHAR : PFB_FORM_CHAR);
    switch (place->bits) {
    case 0:
        return place->first.type;
    case 1:
        return pfb_elementary(PFB_FORM_BOOL);
    case 8:
        return pfb_elementary(PFB_FORM_BYTE);
    case 16:
        return pfb_elementary(PFB_FORM_WORD);
    default:
        return pfb_elementary(PFB_FORM_DWORD);
    }
}

static pfb_operand read_whole(st_routine *r, const st_place *place)
{
    return place->offset.type ? pfb_code_load(r->coder, place->first, place->offset) : place->first;
}

/* A position from 1 to the string's present length, checked as an array's index is. */
static pfb_operand checked_position(st_routine *r, pfb_operand text, pfb_operand given)
{
    const pfb_datatype *lint = pfb_elementary(PFB_FORM_LINT);
    const pfb_datatype *positions =
        pfb_array_type(&r->scope, pfb_elementary(PFB_FORM_BYTE), 1, PFB_LONGEST_STRING);
    const pfb_operand position = pfb_code_temporary(r->coder, lint);
    const pfb_label within = pfb_code_label(r->coder);
    pfb_code_assign(r->coder, position, given, true);
    pfb_code_jump_if(r->coder,
                     st_apply(r, "LE", position, pfb_code_apply(r->coder, "LEN", &text, 1)), true,
                     within);
    pfb_code_assign(r->coder, position, st_number(r, 0), false);
    pfb_code_place(r->coder, within);
    pfb_code_index(r->coder, positions, position, NULL);
    return position;
}

pfb_operand st_read(st_routine *r, const st_place *place)
{
    const pfb_operand whole = read_whole(r, place);
    if (place->bits)
        return pfb_code_get_part(r->coder, whole, place->bits, place->part);
    if (!place->character.type)
        return whole;
    const pfb_operand arguments[] = {whole, st_number(r, 1),
                                     checked_position(r, whole, place->character)};
    const pfb_operand text = pfb_code_apply(r->coder, "MID", arguments, 3);
    return pfb_code_apply(r->coder, is_wide(place) ? "WSTRING_TO_WCHAR" : "STRING_TO_CHAR", &text,
                          1);
}

static pfb_operand with_character(st_routine *r, const st_place *place, pfb_operand value)
{
    const pfb_operand character = pfb_code_temporary(r->coder, st_type_at(place));
    pfb_code_assign(r->coder, character, value, false);
    const pfb_operand text = read_whole(r, place);
    const pfb_operand position = checked_position(r, text, place->character);
    const pfb_operand piece = pfb_code_apply(
        r->coder, is_wide(place) ? "WCHAR_TO_WSTRING" : "CHAR_TO_STRING", &character, 1);
    return pfb_code_apply(r->coder, "REPLACE",
                          (pfb_operand[]){text, piece, st_number(r, 1), position}, 4);
}

void st_write(st_routine *r, const st_place *place, pfb_operand value)
{
    if (!place->first.type || !value.type)
        return;
    if (place->character.type) {
        value = with_character(r, place, value);
    } else if (place->bits && !place->offset.type && !place->first.type->is_subrange) {
        pfb_code_set_part(r->coder, place->first, place->bits, place->part, value);
        return;
    } else if (place->bits) {
        const pfb_operand whole =
            pfb_code_temporary(r->coder, pfb_elementary(place->first.type->form));
        pfb_code_assign(r->coder, whole, read_whole(r, place), false);
        pfb_code_set_part(r->coder, whole, place->bits, place->part, value);
        value = whole;
    }
    if (place->offset.type)
        pfb_code_store(r->coder, place->first, place->offset, value, place->is_generic);
    else
        pfb_code_assign(r->coder, place->first, value, place->is_generic);
}
