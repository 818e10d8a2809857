/* The type that a literal has where nothing asks for one. */
#include "runtime/text/string_text.h"
#include "runtime/types/literal_reader.h"
#include "runtime/types/type_store.h"

#include <stdlib.h>
#include <string.h>

const pfb_datatype *pfb_prefix_type(const pfb_scope *scope, pfb_span prefix)
{
    if (pfb_span_is(prefix, "T") || pfb_span_is(prefix, "LT"))
        return pfb_elementary(PFB_FORM_TIME);
    if (pfb_span_is(prefix, "D") || pfb_span_is(prefix, "LD"))
        return pfb_elementary(PFB_FORM_DATE);
    char *name = pfb_allocate(pfb_span_length(prefix) + 1, 1);
    pfb_span_copy(prefix, name, pfb_span_length(prefix) + 1);
    const pfb_datatype *type = pfb_datatype_find(scope, name);
    free(name);
    return type;
}

static bool has_any(pfb_span text, const char *characters)
{
    pfb_span before;
    return pfb_take_item(&text, characters, &before);
}

static const pfb_datatype *type_of_number(pfb_span text)
{
    double real = 0;
    if (pfb_span_long_real(text, &real) == PFB_NUMBER_UNREADABLE)
        return NULL;
    pfb_whole whole = {0};
    if ((has_any(text, ".eE") && !has_any(text, "#")) ||
        pfb_span_integer(text, &whole.negative, &whole.size))
        return pfb_elementary(PFB_FORM_LREAL);
    static const pfb_form forms[] = {PFB_FORM_DINT, PFB_FORM_LINT, PFB_FORM_ULINT};
    for (size_t i = 0; i < sizeof forms / sizeof forms[0]; i++) {
        const pfb_datatype *type = pfb_elementary(forms[i]);
        if (!pfb_whole_below(whole, pfb_least_of(type)) &&
            !pfb_whole_below(pfb_most_of(type), whole))
            return type;
    }
    return pfb_elementary(PFB_FORM_LREAL);
}

static const pfb_datatype *string_for(const pfb_scope *scope, pfb_form form, pfb_span text)
{
    const size_t room = pfb_span_length(text) + 1;
    char *string = pfb_allocate(room, 1);
    const size_t length = pfb_span_string(text, string, room) ? 0 : strlen(string);
    free(string);
    if (length <= PFB_DEFAULT_STRING_LENGTH)
        return pfb_elementary(form);
    return pfb_string_type(scope, form,
                           length < PFB_LONGEST_STRING ? (uint32_t)length : PFB_LONGEST_STRING);
}

// NOLINTBEGIN(misc-no-recursion): pfb_type_of_text() bounds the depth

static const pfb_datatype *type_of_elements(const pfb_scope *scope, pfb_span list, bool *untyped)
{
    const pfb_datatype *common[2] = {NULL, NULL}; /* of the typed items, and of the untyped */
    int64_t total = 0;
    for (bool more = true; more;) {
        pfb_span item, repeated;
        uint32_t count = 1;
        more = pfb_take_until(&list, ",", &item);
        if (pfb_is_repeat(item, &count, &repeated))
            item = repeated;
        total += count;
        bool bare = false;
        const pfb_datatype *type = pfb_type_of_text(scope, item, &bare);
        common[bare] = type && common[bare] ? pfb_common_type(common[bare], type) : type;
        if (!common[bare] || total > INT32_MAX)
            return NULL;
    }
    *untyped = !common[false];
    return total ? pfb_array_type(scope, common[*untyped], 0, total - 1) : NULL;
}

static const pfb_datatype *type_of_name(const pfb_scope *scope, pfb_span name)
{
    if (pfb_span_is(name, "TRUE") || pfb_span_is(name, "FALSE"))
        return pfb_elementary(PFB_FORM_BOOL);
    char problem[PFB_MESSAGE_SIZE];
    const pfb_reader reader = {scope, problem};
    pfb_typed_value constant;
    return pfb_look_up_constant(&reader, name, &constant) == PFB_LOOKUP_FOUND ? constant.type
                                                                              : NULL;
}

static const pfb_datatype *type_of_any(const pfb_scope *scope, pfb_span text, bool *untyped)
{
    pfb_span first, rest = text;
    const pfb_datatype *from = NULL, *type = NULL;
    if (pfb_take_char(&rest, '\'') || pfb_take_char(&rest, '"'))
        return string_for(scope, *text.at == '"' ? PFB_FORM_WSTRING : PFB_FORM_STRING, text);
    if (pfb_is_name(text))
        return type_of_name(scope, text);
    if (pfb_is_prefixed(text, &first, &rest)) {
        type = pfb_prefix_type(scope, first);
        if (type && pfb_holds_text(type) && type == pfb_elementary(type->form))
            return string_for(scope, type->form, rest);
        return type && !pfb_is_generic(type) ? type : NULL;
    }
    if (pfb_is_conversion(text, &from, &type, &first))
        return type;
    if (pfb_is_bracketed(text, '(', &first))
        return pfb_type_of_text(scope, first, untyped);
    if (pfb_is_bracketed(text, '[', &first))
        return type_of_elements(scope, first, untyped);

    type = type_of_number(text);
    *untyped = type != NULL;
    if (type || !(pfb_take_char(&rest, '-') || pfb_take_char(&rest, '+')))
        return type;
    return pfb_type_of_text(scope, pfb_span_trim(rest), untyped);
}

const pfb_datatype *pfb_type_of_text(const pfb_scope *scope, pfb_span text, bool *untyped)
{
    *untyped = false;
    if (scope->datatypes->depth >= PFB_DEEPEST_READING)
        return NULL;
    scope->datatypes->depth++;
    const pfb_datatype *type = type_of_any(scope, text, untyped);
    scope->datatypes->depth--;
    return type;
}

// NOLINTEND(misc-no-recursion)

const pfb_datatype *pfb_literal_type(const pfb_scope *scope, const char *text, bool *untyped)
{
    bool bare = false;
    const pfb_datatype *type = pfb_type_of_text(scope, pfb_span_of(text), &bare);
    if (untyped)
        *untyped = type && bare;
    return type;
}
