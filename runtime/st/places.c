/* Follows a path of names, members, subscripts and parts to the place that it means. */
#include "runtime/st/routine.h"

#include "runtime/support/suggest.h"

#include <strings.h>

#define NOWHERE ((st_place){0})

static bool is_declared_generic(const st_routine *r, const pfb_variable *variable)
{
    const char *name = variable->node ? pfb_node_text(variable->node, "Type") : "";
    const pfb_datatype *type =
        strncasecmp(name, "ANY", 3) == 0 ? pfb_datatype_find(&r->scope, name) : NULL;
    return type && pfb_is_generic(type);
}

st_place st_place_of_variable(st_routine *r, const pfb_class *class_, uint32_t address,
                              uint32_t index)
{
    const pfb_variable *variable = &class_->variables[index];
    if (variable->section == PFB_SECTION_CONSTANT)
        return (st_place){.first =
                              st_lasting(r, variable->type, class_->initial + variable->offset),
                          .read_only = "a constant"};
    return (st_place){.first = {.type = variable->type, .address = address + variable->offset},
                      .block = variable->block,
                      .is_generic = is_declared_generic(r, variable)};
}

static st_place locate_in_block(st_routine *r, const st_place *owner, const st_expression *e)
{
    const pfb_class *class_ = owner->block;
    const char *name =
        owner->adapter ? st_text(r->compiler, "%s.%s", owner->adapter, e->text) : e->text;
    const uint32_t index = pfb_class_variable(class_, name);
    if (index == PFB_NONE && pfb_class_adapter(class_, name) != PFB_NONE) {
        st_place adapter = *owner;
        adapter.adapter = name;
        return adapter;
    }
    if (index == PFB_NONE) {
        pfb_suggestion suggestion = {.typed = name};
        for (uint32_t i = 0; i < class_->variable_count; i++)
            pfb_suggest(&suggestion, class_->variables[i].name);
        for (uint32_t i = 0; r->event.type && i < class_->input_count; i++)
            pfb_suggest(&suggestion, class_->inputs[i].name);
        st_error(&r->source, e->at, "%s has no variable %s%s", class_->name, name, suggestion.text);
        return NOWHERE;
    }
    const pfb_section section = class_->variables[index].section;
    if (!owner->is_this && section > PFB_SECTION_IN_OUT) {
        st_error(&r->source, e->at, "%s is internal to %s", name, class_->name);
        return NOWHERE;
    }
    st_place place = st_place_of_variable(r, class_, owner->first.address, index);
    if (!owner->is_this && section == PFB_SECTION_OUTPUT)
        place.read_only = "the output of another block";
    if (place.block && (place.block->body != PFB_BODY_CODE || place.block->is_generic)) {
        static const char *const kinds[] = {[PFB_BODY_NONE] = "has no body",
                                            [PFB_BODY_CODE] = "has generic pins",
                                            [PFB_BODY_COMPOSITE] = "is a composite",
                                            [PFB_BODY_SUBAPPLICATION] = "is a subapplication",
                                            [PFB_BODY_SERVICE] = "is a service",
                                            [PFB_BODY_NATIVE] = "is written in C"};
        st_error(&r->source, e->at,
                 "%s cannot be an internal block, as its type %s %s; put it in a network", name,
                 place.block->name, kinds[place.block->body]);
        return NOWHERE;
    }
    return place;
}

static st_place locate_name(st_routine *r, const st_expression *e, const pfb_datatype *wanted)
{
    const st_local *local = st_local_named(r, e->text);
    if (local && !local->is_ready) {
        st_error(&r->source, e->at, "%s is used before it has its initial value", e->text);
        return NOWHERE;
    }
    if (local)
        return (st_place){.first = local->operand,
                          .read_only =
                              local->declaration->role == ST_ROLE_CONSTANT ? "a constant" : NULL,
                          .is_generic = local->is_generic};
    if (!st_is_variable(r, e->text))
        return (st_place){.first = st_named_value(r, e, wanted), .read_only = "a constant"};
    const st_place self = {.block = r->block->class_, .is_this = true};
    return strcasecmp(e->text, "THIS") == 0 ? self : locate_in_block(r, &self, e);
}

static st_place select_member(st_routine *r, st_place place, const st_expression *e)
{
    const pfb_field *member = st_member(r, st_type_at(&place), e->text, e->at);
    if (!member)
        return NOWHERE;
    place.first.type = member->type;
    place.first.address += member->offset;
    place.is_generic = false;
    return place;
}

static st_place select_element(st_routine *r, st_place place, const st_item *subscript)
{
    const pfb_datatype *type = st_type_at(&place);
    const pfb_operand index = st_evaluate(r, subscript->value, NULL);
    if (!type || !index.type)
        return NOWHERE;
    const bool is_text = type->form == PFB_FORM_STRING || type->form == PFB_FORM_WSTRING;
    if (!is_text && type->form != PFB_FORM_ARRAY) {
        st_error(&r->source, subscript->at, "%s is not an array, so it has no subscript",
                 type->name);
        return NOWHERE;
    }
    if (!st_is_integer(index.type)) {
        st_error(&r->source, subscript->at, "a subscript must be an integer, not %s",
                 index.type->name);
        return NOWHERE;
    }
    st_at(r, subscript->at);
    int64_t known = 0;
    if (is_text) {
        place.character = st_keep(r, index);
        return place;
    }
    if (!pfb_code_integer(r->coder, index, &known)) {
        place.offset =
            pfb_code_index(r->coder, type, index, place.offset.type ? &place.offset : NULL);
        if (!place.offset.type)
            return NOWHERE;
    } else if (known >= type->low && known <= type->high) {
        place.first.address += (uint32_t)(known - type->low) * type->element->size;
    } else {
        st_error(&r->source, subscript->at, "the index %lld is out of range for %s",
                 (long long)known, type->name);
        return NOWHERE;
    }
    place.first.type = type->element;
    return place;
}

static st_place select_part(st_routine *r, st_place place, const st_expression *e)
{
    const pfb_datatype *type = st_type_at(&place);
    if (!st_is_integer(type)) {
        st_error(&r->source, e->at, "%s has no parts: only an integer or a bit string has",
                 type->name);
        return NOWHERE;
    }
    const unsigned width = 8 * type->size;
    if (e->bits >= width || e->part >= width / e->bits) {
        st_error(&r->source, e->at, "%s has %u bits, so it has no part %u of %u bit%s", type->name,
                 width, e->part, e->bits, e->bits == 1 ? "" : "s");
        return NOWHERE;
    }
    place.part = place.part * (place.bits / e->bits) + e->part;
    place.bits = e->bits;
    place.is_generic = false;
    return place;
}

// NOLINTNEXTLINE(misc-no-recursion): bounded by ST_DEEPEST_NESTING
st_place st_locate(st_routine *r, const st_expression *e, const pfb_datatype *wanted)
{
    if (e->kind == ST_NAME)
        return locate_name(r, e, wanted);
    if (e->kind != ST_MEMBER && e->kind != ST_SUBSCRIPT && e->kind != ST_PART)
        return (st_place){.first = st_evaluate(r, e, wanted), .read_only = "not a variable"};

    st_place place = st_locate(r, e->base, NULL);
    if (place.block && e->kind == ST_MEMBER)
        return locate_in_block(r, &place, e);
    if (place.block)
        st_error(&r->source, e->at, "a block or an adapter has members only");
    if (!place.first.type)
        return NOWHERE;
    if (e->kind == ST_MEMBER)
        return select_member(r, place, e);
    if (e->kind == ST_PART)
        return select_part(r, place, e);
    for (const st_item *subscript = e->items; subscript; subscript = subscript->next)
        place = select_element(r, place, subscript);
    return place;
}

st_place st_locate_target(st_routine *r, const st_expression *e)
{
    const st_place place = st_locate(r, e, NULL);
    if (!place.block && !(place.read_only && place.first.type))
        return place;
    const st_expression *named = e;
    while (named->base && !*named->text)
        named = named->base;
    st_error(&r->source, e->at, "%s cannot be assigned to, as it is %s",
             named->kind == ST_NAME || named->kind == ST_MEMBER ? named->text : "this",
             place.block ? "a block or an adapter" : place.read_only);
    return NOWHERE;
}
