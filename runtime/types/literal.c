/* Decides what kind of literal a text is, led by the type that it must have. */
#include "runtime/types/literal_reader.h"
#include "runtime/types/type_store.h"

#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(misc-no-recursion): pfb_read_value() bounds the depth

/* What follows the # of `text`. */
static bool read_after_prefix(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                              pfb_span rest, void *value)
{
    pfb_span inner, unused;
    if (pfb_holds_text(type))
        return pfb_read_text(reader, type, rest, value);
    rest = pfb_span_trim(rest);
    if (type->form == PFB_FORM_ARRAY || type->form == PFB_FORM_STRUCTURE)
        return pfb_read_value(reader, type, rest, value);
    if (pfb_span_empty(rest) || pfb_is_prefixed(rest, &inner, &unused))
        return pfb_refuse(reader, "'%.*s' needs a plain value after its #", PFB_SHOWN(text));
    if (type->form != PFB_FORM_TIME)
        return pfb_read_plain(reader, type, rest, value);
    if (pfb_digit_value(rest.end[-1]) < 10)
        return pfb_refuse(reader, "'%.*s' has no unit; write d, h, m, s, ms, us or ns",
                          PFB_SHOWN(text));
    return pfb_read_plain(reader, type, rest, value);
}

/* Reads a literal as its own type first, so that SINT#300 is wrong wherever it stands. */
static bool read_prefixed(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                          pfb_span prefix, pfb_span rest, void *value)
{
    const pfb_datatype *own =
        pfb_span_is(prefix, type->name) ? type : pfb_prefix_type(reader->scope, prefix);
    if (!own || pfb_is_generic(own))
        return pfb_refuse(reader,
                          "'%.*s' before the # is not a type that has values; %s is needed here",
                          PFB_SHOWN(prefix), type->name);
    if (pfb_holds_text(type) && own == pfb_elementary(own->form) && pfb_holds_text(own))
        own = type; /* STRING# sets no length */
    void *held = pfb_allocate(1, own->size);
    pfb_set_initial(own, held);
    const bool good = read_after_prefix(reader, own, text, rest, held) &&
                      pfb_store_value(reader, type, (pfb_typed_value){own, held}, text, value);
    free(held);
    return good;
}

static bool read_conversion(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                            const pfb_datatype *from, const pfb_datatype *to, pfb_span argument,
                            void *value)
{
    if (pfb_holds_text(from) || pfb_holds_text(to))
        return pfb_refuse(
            reader, "'%.*s' converts a string, which only an algorithm can do; write its value",
            PFB_SHOWN(text));
    uint64_t given = 0, result = 0;
    if (!pfb_read_value(reader, from, argument, &given))
        return false;
    pfb_convert(to->form, &result, from->form, &given);
    return pfb_store_value(reader, type, (pfb_typed_value){to, &result}, text, value);
}

/* A sign before a constant, a prefix or a bracket. A number reads its own. */
static bool is_signed_operand(pfb_span text, bool *negative, pfb_span *operand)
{
    *operand = text;
    *negative = pfb_take_minus(operand);
    pfb_span rest = pfb_span_trim(*operand), name;
    if (operand->at == text.at)
        return false;
    *operand = rest;
    return pfb_take_char(&rest, '(') || pfb_take_name(&rest, &name);
}

static bool read_negated(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                         pfb_span operand, void *value)
{
    bool untyped = false;
    const pfb_datatype *own = pfb_type_of_text(reader->scope, operand, &untyped);
    if (!own || (untyped && !pfb_holds_whole(type)))
        own = type;
    if (!pfb_form_in(own->form, PFB_FORM_SINT, PFB_FORM_TIME))
        return pfb_refuse(reader, "'%.*s' has a sign, which %s cannot have", PFB_SHOWN(text),
                          own->name);
    uint64_t held = 0;
    return pfb_read_value(reader, own, operand, &held) &&
           pfb_store_negated(reader, type, (pfb_typed_value){own, &held}, text, value);
}

static bool is_member_list(pfb_span inside)
{
    pfb_span name;
    return pfb_span_empty(inside) || pfb_take_until(&inside, ":=", &name);
}

static bool read_other(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                       void *value)
{
    pfb_span first, second;
    bool negative = false;
    if (pfb_span_empty(text))
        return pfb_refuse(reader, "the value is missing; %s is needed here", type->name);
    if (type->form == PFB_FORM_ARRAY && pfb_is_bracketed(text, '[', &first))
        return pfb_read_element_list(reader, type, first, value);
    if (pfb_is_bracketed(text, '(', &first))
        return type->form == PFB_FORM_STRUCTURE && is_member_list(first)
                   ? pfb_read_member_list(reader, type, first, value)
                   : pfb_read_value(reader, type, first, value);
    if (pfb_is_prefixed(text, &first, &second))
        return read_prefixed(reader, type, text, first, second, value);
    if (is_signed_operand(text, &negative, &first))
        return negative ? read_negated(reader, type, text, first, value)
                        : pfb_read_value(reader, type, first, value);
    return pfb_read_plain(reader, type, text, value);
}

/* Old tools leave the quotes out, so what is nothing else is the text itself, spaces and all. */
static bool read_string(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                        void *value)
{
    const pfb_span trimmed = pfb_span_trim(text);
    pfb_span first, rest;
    bool untyped = false;
    if (pfb_is_prefixed(trimmed, &first, &rest)) {
        const pfb_datatype *own = pfb_prefix_type(reader->scope, first);
        if (own && pfb_holds_text(own))
            return read_prefixed(reader, type, trimmed, first, (pfb_span){rest.at, text.end},
                                 value);
    }
    if (pfb_is_bracketed(trimmed, '(', &first)) {
        const pfb_datatype *own = pfb_type_of_text(reader->scope, first, &untyped);
        if (own && pfb_holds_text(own))
            return pfb_read_value(reader, type, first, value);
    }
    return pfb_read_text(reader, type, text, value);
}

static bool read_any(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value)
{
    const pfb_span trimmed = pfb_span_trim(text);
    if (pfb_enumerator_named(type, trimmed))
        return pfb_read_plain(reader, type, trimmed, value);

    const pfb_datatype *from = NULL, *to = NULL;
    pfb_span argument;
    if (pfb_is_conversion(trimmed, &from, &to, &argument))
        return read_conversion(reader, type, trimmed, from, to, argument, value);

    pfb_typed_value constant;
    const bool is_keyword = pfb_span_is(trimmed, "TRUE") || pfb_span_is(trimmed, "FALSE");
    const pfb_lookup lookup =
        is_keyword ? PFB_LOOKUP_UNKNOWN : pfb_look_up_constant(reader, trimmed, &constant);
    if (lookup != PFB_LOOKUP_UNKNOWN)
        return lookup == PFB_LOOKUP_FOUND &&
               pfb_store_value(reader, type, constant, trimmed, value);
    return pfb_holds_text(type) ? read_string(reader, type, text, value)
                                : read_other(reader, type, trimmed, value);
}

bool pfb_read_value(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value)
{
    unsigned *depth = &reader->scope->datatypes->depth;
    if (*depth >= PFB_DEEPEST_READING)
        return pfb_refuse(reader, "the value is nested too deeply in brackets or other constants");
    ++*depth;
    const bool good = read_any(reader, type, text, value);
    --*depth;
    return good;
}

// NOLINTEND(misc-no-recursion)

bool pfb_read_literal(const pfb_scope *scope, const pfb_datatype *type, const char *text,
                      void *value, char problem[PFB_MESSAGE_SIZE])
{
    const pfb_reader reader = {scope, problem};
    problem[0] = '\0';
    if (pfb_is_generic(type))
        return pfb_refuse(&reader,
                          "%s is generic and has no values; give the value a type, as in INT#5",
                          type->name);
    void *read = pfb_allocate(1, type->size);
    pfb_set_initial(type, read);
    const bool good = pfb_read_value(&reader, type, (pfb_span){text, text + strlen(text)}, read);
    if (good)
        memcpy(value, read, type->size);
    free(read);
    return good;
}
