/* The values [1, 2, 3(0)] and (lo := 0, hi := 9). What they leave out is the type's initial value.
 */
#include "runtime/st/routine.h"

#include "runtime/support/suggest.h"

#include <strings.h>

static pfb_operand fresh(st_routine *r, const pfb_datatype *type)
{
    const pfb_operand whole = pfb_code_temporary(r->coder, type);
    pfb_code_assign(r->coder, whole, st_lasting(r, type, NULL), false);
    return whole;
}

const pfb_field *st_member(st_routine *r, const pfb_datatype *type, const char *name,
                           st_position at)
{
    if (type->form != PFB_FORM_STRUCTURE) {
        st_error(&r->source, at, "%s is not a structure, so it has no member %s", type->name, name);
        return NULL;
    }
    for (uint32_t i = 0; i < type->field_count; i++) {
        if (strcasecmp(type->fields[i].name, name) == 0)
            return &type->fields[i];
    }
    pfb_suggestion suggestion = {.typed = name};
    for (uint32_t i = 0; i < type->field_count; i++)
        pfb_suggest(&suggestion, type->fields[i].name);
    st_error(&r->source, at, "%s has no member %s%s", type->name, name, suggestion.text);
    return NULL;
}

static pfb_operand fill_structure(st_routine *r, const st_expression *e, pfb_operand whole);

/* A structure within a structure keeps what the outer type says of the members left out. */
// NOLINTNEXTLINE(misc-no-recursion): bounded by ST_DEEPEST_NESTING
static void fill_member(st_routine *r, const st_item *item, pfb_operand member)
{
    if (item->value->kind == ST_STRUCTURE && !*item->value->text) {
        fill_structure(r, item->value, member);
        return;
    }
    const pfb_operand value = st_evaluate(r, item->value, member.type);
    st_at(r, item->at);
    pfb_code_assign(r->coder, member, value, false);
}

// NOLINTNEXTLINE(misc-no-recursion): bounded by ST_DEEPEST_NESTING
static pfb_operand fill_structure(st_routine *r, const st_expression *e, pfb_operand whole)
{
    const uint32_t given = st_new_table(r->compiler);
    for (const st_item *item = e->items; item && whole.type; item = item->next) {
        const pfb_field *member = st_member(r, whole.type, item->name, item->at);
        if (member && !st_remember(r->compiler, given, item->name, item))
            st_error(&r->source, item->at, "the member %s is given twice", item->name);
        else if (member)
            fill_member(
                r, item,
                (pfb_operand){.type = member->type, .address = whole.address + member->offset});
    }
    return whole;
}

pfb_operand st_evaluate_structure(st_routine *r, const st_expression *e, const pfb_datatype *wanted)
{
    if (*e->text) {
        wanted = pfb_datatype_of(&r->scope, st_type_name(r, e->text),
                                 st_place_in_file(&r->source, e->at));
        r->has_failed |= !wanted;
        if (!wanted)
            return ST_FAULTY;
    }
    if (wanted && wanted->form == PFB_FORM_STRUCTURE)
        return fill_structure(r, e, fresh(r, wanted));
    if (wanted && !pfb_is_generic(wanted))
        st_error(&r->source, e->at, "this is a structure, and %s is not", wanted->name);
    else
        st_error(&r->source, e->at, "the type of this structure is not known; write TYPE#(...)");
    return ST_FAULTY;
}

/* 0 after a fault. */
static int64_t count_of(st_routine *r, const st_item *item)
{
    int64_t count = 1;
    if (!item->count)
        return count;
    const pfb_operand value = st_evaluate(r, item->count, NULL);
    if (value.type && pfb_code_integer(r->coder, value, &count) && count > 0 &&
        count <= PFB_LARGEST_DATATYPE)
        return count;
    if (value.type)
        st_error(&r->source, item->at, "%s cannot be a number of elements", item->count->text);
    return 0;
}

static void repeat(st_routine *r, pfb_operand first, pfb_operand value, int64_t count)
{
    pfb_coder *coder = r->coder;
    const pfb_operand index = pfb_code_temporary(coder, pfb_elementary(PFB_FORM_DINT));
    const pfb_label again = pfb_code_label(coder);
    pfb_code_assign(coder, index, st_number(r, 1), false);
    pfb_code_place(coder, again);
    const pfb_datatype *run = pfb_array_type(&r->scope, first.type, 1, count);
    pfb_code_store(coder, first, pfb_code_index(coder, run, index, NULL), value, false);
    pfb_code_next(coder, index, st_integer(r, PFB_FORM_DINT, 1),
                  st_integer(r, PFB_FORM_DINT, count), again);
}

static const pfb_datatype *innermost(const pfb_datatype *type)
{
    while (type->form == PFB_FORM_ARRAY)
        type = type->element;
    return type;
}

/* An array of several dimensions is given either row by row or as one flat list. */
static bool fill_array(st_routine *r, const st_expression *e, pfb_operand whole)
{
    const pfb_datatype *row = whole.type->element;
    uint64_t offset = 0;
    for (const st_item *item = e->items; item; item = item->next) {
        const int64_t count = count_of(r, item);
        const pfb_datatype *type =
            item->value && item->value->kind == ST_ARRAY ? row : innermost(row);
        const pfb_operand value = item->value ? st_evaluate(r, item->value, type) : ST_FAULTY;
        if (!count || (item->value && !value.type))
            return false;
        if (value.type ? value.type->form == PFB_FORM_ARRAY
                       : e->items->value && e->items->value->kind == ST_ARRAY)
            type = row;
        const uint64_t end = offset + (uint64_t)count * type->size;
        if (end > whole.type->size || offset % type->size != 0) {
            st_error(&r->source, item->at, "%s has no room for this element", whole.type->name);
            return false;
        }
        const pfb_operand first = {.type = type, .address = whole.address + (uint32_t)offset};
        st_at(r, item->at);
        if (value.type && count > 1)
            repeat(r, first, value, count);
        else if (value.type)
            pfb_code_assign(r->coder, first, value, false);
        offset = end;
    }
    return true;
}

/* For ARRAY[*] OF x, the array from 0 that is as long as the list. */
static const pfb_datatype *sized_by(st_routine *r, const st_expression *e,
                                    const pfb_datatype *element)
{
    int64_t length = 0;
    for (const st_item *item = e->items; item; item = item->next) {
        const int64_t count = count_of(r, item);
        if (!count)
            return NULL;
        length += count;
    }
    const pfb_datatype *type = pfb_array_type(&r->scope, element, 0, length - 1);
    if (!type)
        st_error(&r->source, e->at, "this array is too large");
    return type;
}

pfb_operand st_evaluate_array(st_routine *r, const st_expression *e, const pfb_datatype *wanted)
{
    if (wanted && wanted->form != PFB_FORM_ARRAY && wanted->form != PFB_FORM_GENERIC) {
        st_error(&r->source, e->at, "this is an array, and %s is not", wanted->name);
        return ST_FAULTY;
    }
    if (!wanted || wanted->form != PFB_FORM_ARRAY || pfb_is_generic(wanted->element)) {
        st_error(&r->source, e->at, "the type of this array is not known; put it in a variable");
        return ST_FAULTY;
    }
    const pfb_datatype *type = pfb_is_generic(wanted) ? sized_by(r, e, wanted->element) : wanted;
    const pfb_operand whole = type ? fresh(r, type) : ST_FAULTY;
    return whole.type && fill_array(r, e, whole) ? whole : ST_FAULTY;
}
