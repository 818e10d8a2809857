/* Data types as they are written in a declaration. */
#include "runtime/types/catalog.h"
#include "runtime/types/literal_reader.h"
#include "runtime/types/type_store.h"

#include <inttypes.h>
#include <stdlib.h>

#define LONGEST_NAME 200

static bool read_term(const pfb_scope *scope, pfb_span text, pfb_place place, int64_t *number)
{
    char problem[PFB_MESSAGE_SIZE];
    const pfb_reader reader = {scope, problem};
    if (pfb_read_value(&reader, pfb_elementary(PFB_FORM_LINT), text, number))
        return true;
    pfb_error(scope->report, place, "in this type, %s", problem);
    return false;
}

/* A number or a constant, with one more added or taken away as in `COUNT - 1`. */
static bool read_number(const pfb_scope *scope, pfb_span text, pfb_place place, int64_t *number)
{
    pfb_span rest = text, first;
    pfb_span prefix;
    pfb_take_type_prefix(&rest, &prefix);
    pfb_take_minus(&rest);
    pfb_span after_plus = rest;
    const bool adds = pfb_take_until(&after_plus, "+", &first);
    if (adds)
        rest = after_plus;
    else if (!pfb_take_until(&rest, "-", &first))
        return read_term(scope, text, place, number);

    pfb_span unused, second = rest;
    int64_t a = 0, b = 0;
    if (!pfb_take_until(&rest, "-", &unused)) {
        if (!read_term(scope, (pfb_span){text.at, first.end}, place, &a) ||
            !read_term(scope, second, place, &b))
            return false;
        if (a >= INT32_MIN && a <= INT32_MAX && b >= INT32_MIN && b <= INT32_MAX) {
            *number = adds ? a + b : a - b;
            return true;
        }
    }
    pfb_error(scope->report, place, "'%.*s' cannot be worked out here; write its value",
              PFB_SHOWN(text));
    return false;
}

static bool read_bounds(const pfb_scope *scope, pfb_span low_text, pfb_span high_text,
                        pfb_place place, int64_t *low, int64_t *high)
{
    if (!read_number(scope, low_text, place, low) || !read_number(scope, high_text, place, high))
        return false;
    if (*low > *high)
        pfb_error(scope->report, place,
                  "the range %" PRId64 "..%" PRId64 " is empty; write the lower limit first", *low,
                  *high);
    return *low <= *high;
}

const pfb_datatype *pfb_subrange_between(const pfb_scope *scope, const pfb_datatype *base,
                                         pfb_span low_text, pfb_span high_text, pfb_place place)
{
    if (!pfb_form_in(base->form, PFB_FORM_SINT, PFB_FORM_ULINT)) {
        pfb_error(scope->report, place, "%s is not an integer type, so it has no subrange",
                  base->name);
        return NULL;
    }
    int64_t low = 0, high = 0;
    if (!read_bounds(scope, low_text, high_text, place, &low, &high))
        return NULL;
    if (pfb_whole_below(pfb_whole_of(low), pfb_least_of(base)) ||
        pfb_whole_below(pfb_most_of(base), pfb_whole_of(high))) {
        pfb_error(scope->report, place, "%s cannot hold the range %" PRId64 "..%" PRId64,
                  base->name, low, high);
        return NULL;
    }

    const pfb_datatype *plain = pfb_elementary(base->form);
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%s(%" PRId64 "..%" PRId64 ")", plain->name, low, high);
    pfb_kept_type *kept = pfb_kept_type_for(scope, name);
    if (!kept->type) {
        pfb_datatype *type = pfb_copy_type(scope, plain, name);
        void *initial = pfb_arena_allocate(scope->arena, 1, type->size);
        pfb_store_whole(type, pfb_whole_of(low), initial);
        type->is_subrange = true;
        type->low = low;
        type->high = high;
        type->initial = low ? initial : NULL;
        kept->type = type;
    }
    return kept->type;
}

static const pfb_datatype *array_or_report(const pfb_scope *scope, const pfb_datatype *element,
                                           int64_t low, int64_t high, pfb_place place)
{
    if (low < INT32_MIN || high > INT32_MAX) {
        pfb_error(scope->report, place, "the bounds of an array must fit a DINT");
        return NULL;
    }
    const pfb_datatype *type = pfb_array_type(scope, element, low, high);
    if (!type && element->depth >= PFB_DEEPEST_DATATYPE)
        pfb_error(scope->report, place, "this type is nested more than %d deep",
                  PFB_DEEPEST_DATATYPE);
    else if (!type)
        pfb_error(
            scope->report, place,
            "this array is too large; a type takes at most %u MiB, and all initial values %u MiB",
            PFB_LARGEST_DATATYPE >> 20, PFB_MOST_KEPT_VALUES >> 20);
    return type;
}

const pfb_datatype *pfb_array_between(const pfb_scope *scope, const pfb_datatype *element,
                                      pfb_span low_text, pfb_span high_text, pfb_place place)
{
    int64_t low = 0, high = 0;
    if (!read_bounds(scope, low_text, high_text, place, &low, &high))
        return NULL;
    return array_or_report(scope, element, low, high, place);
}

/* `*`, `1..4`, or `4` for 0..3. */
static const pfb_datatype *with_dimension(const pfb_scope *scope, const pfb_datatype *element,
                                          pfb_span text, pfb_place place)
{
    pfb_span first;
    if (pfb_span_is(text, "*"))
        return array_or_report(scope, element, 0, -1, place);
    if (pfb_take_until(&text, "..", &first))
        return pfb_array_between(scope, element, first, text, place);
    int64_t count = 0;
    if (!read_number(scope, first, place, &count))
        return NULL;
    if (count > 0)
        return array_or_report(scope, element, 0, count - 1, place);
    pfb_error(scope->report, place, "an array needs at least one element, not %" PRId64, count);
    return NULL;
}

/* From the outermost to the innermost. */
typedef struct dimensions {
    pfb_span at[PFB_DEEPEST_DATATYPE];
    size_t count;
} dimensions;

static bool add_dimensions(const pfb_scope *scope, dimensions *all, pfb_span list, pfb_place place)
{
    do {
        if (all->count == PFB_DEEPEST_DATATYPE) {
            pfb_error(scope->report, place, "an array has at most %d dimensions",
                      PFB_DEEPEST_DATATYPE);
            return false;
        }
    } while (pfb_take_until(&list, ",", &all->at[all->count++]));
    return true;
}

void pfb_add_enumerator(const pfb_scope *scope, pfb_enumerators *list, pfb_span name,
                        pfb_span number, pfb_place place)
{
    if (list->failed)
        return;
    const size_t count = list->fields.count;
    int64_t value = count ? (int64_t)list->fields.at[count - 1].value + 1 : 0;
    const char *kept = pfb_arena_text(scope->arena, name.at, pfb_span_length(name));
    const char *fault = NULL;
    list->failed = !pfb_span_empty(number) && !read_number(scope, number, place, &value);
    if (!pfb_is_name(name))
        fault = "is not a name";
    else if (value < INT32_MIN || value > INT32_MAX)
        fault = "has a number that does not fit a DINT";
    else if (count == PFB_MOST_FIELDS)
        fault = "is one more than a type can have";
    else if (pfb_name_add(&list->names, 0, kept, 0) != PFB_NONE)
        fault = "is listed twice";
    else
        *PFB_APPEND(list->fields) = (pfb_field){.name = kept, .value = (int32_t)value};
    if (fault) {
        pfb_error(scope->report, place, "the enumeration value '%.*s' %s", PFB_SHOWN(name), fault);
        list->failed = true;
    }
}

const pfb_datatype *pfb_enumeration_of(const pfb_scope *scope, pfb_enumerators *list,
                                       const char *name, pfb_place place)
{
    static const pfb_datatype pattern = {
        .form = PFB_FORM_ENUMERATION, .size = sizeof(int32_t), .alignment = sizeof(int32_t)};
    pfb_datatype *type = NULL;
    if (!list->failed && list->fields.count == 0) {
        pfb_error(scope->report, place, "the enumeration %s has no values", name);
    } else if (!list->failed) {
        type = pfb_copy_type(scope, &pattern, name);
        pfb_field *fields = pfb_arena_allocate(scope->arena, list->fields.count, sizeof *fields);
        for (size_t i = 0; i < list->fields.count; i++) {
            fields[i] = list->fields.at[i];
            fields[i].type = type;
        }
        type->fields = fields;
        type->field_count = (uint32_t)list->fields.count;
        type->initial = fields[0].value ? &fields[0].value : NULL;
    }
    free(list->fields.at);
    pfb_name_index_free(&list->names);
    return type;
}

/* The same values are the same type wherever they are listed, so that such pins can be joined. */
static const pfb_datatype *listed_enumeration(const pfb_scope *scope, pfb_span list,
                                              pfb_place place)
{
    pfb_enumerators values = {0};
    const size_t room = 20 * pfb_span_length(list) + 20;
    char *name = pfb_allocate(room, 1);
    size_t length = 0;
    for (bool more = true; more && !values.failed;) {
        pfb_span item, value_name;
        more = pfb_take_until(&list, ",", &item);
        const bool numbered = pfb_take_until(&item, ":=", &value_name);
        if (numbered && pfb_span_empty(item)) {
            pfb_error(scope->report, place, "a number is missing after ':='");
            values.failed = true;
        }
        pfb_add_enumerator(scope, &values, value_name, item, place);
        if (values.failed)
            break;
        const pfb_field *field = &values.fields.at[values.fields.count - 1];
        length += (size_t)snprintf(name + length, room - length, "%s%s", length ? ", " : "(",
                                   field->name);
        if (numbered)
            length += (size_t)snprintf(name + length, room - length, " := %" PRId32, field->value);
    }
    name[length] = ')';
    const pfb_datatype *type = pfb_enumeration_of(scope, &values, name, place);
    if (type) {
        pfb_kept_type *kept = pfb_kept_type_for(scope, name);
        kept->type = type = kept->type ? kept->type : type;
    }
    free(name);
    return type;
}

static const pfb_datatype *sized_string(const pfb_scope *scope, pfb_form form, pfb_span text,
                                        pfb_place place)
{
    int64_t length = 0;
    if (!read_number(scope, text, place, &length))
        return NULL;
    if (length >= 1 && length <= PFB_LONGEST_STRING)
        return pfb_string_type(scope, form, (uint32_t)length);
    pfb_error(scope->report, place, "a string's length is from 1 to %d, not %" PRId64,
              PFB_LONGEST_STRING, length);
    return NULL;
}

static const pfb_datatype *named_type(const pfb_scope *scope, pfb_span name, pfb_place place,
                                      bool must_exist)
{
    const pfb_datatype *type = pfb_builtin_type(name);
    if (type)
        return type;
    char *text = pfb_allocate(pfb_span_length(name) + 1, 1);
    pfb_span_copy(name, text, pfb_span_length(name) + 1);
    const pfb_node *declaration = NULL;
    type = pfb_builtin_type(pfb_last_name(name));
    if (!type || type->form != PFB_FORM_STRUCTURE) { /* an exported library has it in a package */
        declaration = pfb_catalog_find(scope, "DataType", text);
        type = NULL;
    }
    if (declaration) {
        type = pfb_resolve_datatype(scope, declaration, place);
    } else if (!type && must_exist) {
        pfb_suggestion suggestion = {.typed = text};
        pfb_suggest_builtin_types(&suggestion);
        pfb_catalog_suggest(scope, "DataType", &suggestion);
        pfb_error(scope->report, place, "there is no data type '%.*s'%s", PFB_SHOWN(name),
                  suggestion.text[0] ? suggestion.text
                                     : "; declare it, or name its folder with --types");
    }
    free(text);
    return type;
}

const pfb_datatype *pfb_datatype_find(const pfb_scope *scope, const char *name)
{
    const pfb_place place =
        scope->declaration ? pfb_node_place(scope->declaration, NULL) : (pfb_place){0};
    return named_type(scope, pfb_span_of(name), place, false);
}

static const pfb_datatype *unreadable(const pfb_scope *scope, pfb_span text, pfb_place place)
{
    pfb_error(scope->report, place,
              "'%.*s' is not a data type; write a name, STRING[40], INT(0..9), (RED, GREEN) or "
              "ARRAY[0..3] OF a type",
              PFB_SHOWN(text));
    return NULL;
}

/* All but `ARRAY[...] OF`. */
static const pfb_datatype *element_type(const pfb_scope *scope, pfb_span text, dimensions *all,
                                        pfb_place place)
{
    pfb_span rest = text, name, inside, low;
    if (pfb_is_bracketed(text, '(', &inside))
        return listed_enumeration(scope, inside, place);
    if (!pfb_take_name(&rest, &name))
        return unreadable(scope, text, place);
    const pfb_datatype *type = named_type(scope, name, place, true);
    if (!type)
        return NULL;

    if (pfb_holds_text(type) && type == pfb_elementary(type->form)) {
        if (pfb_take_bracketed(&rest, '[', &inside) || pfb_take_bracketed(&rest, '(', &inside))
            type = sized_string(scope, type->form, inside, place);
    } else if (pfb_take_bracketed(&rest, '(', &inside)) {
        if (!pfb_take_until(&inside, "..", &low))
            return unreadable(scope, text, place);
        type = pfb_subrange_between(scope, type, low, inside, place);
    }
    if (!type || pfb_span_empty(rest))
        return type;
    if (pfb_span_is(name, "ARRAY") || !pfb_is_bracketed(rest, '[', &inside))
        return unreadable(scope, text, place);
    return add_dimensions(scope, all, inside, place) ? type : NULL; /* FBDK's UINT[4] */
}

static bool take_array_of(pfb_span *text, pfb_span *bounds)
{
    pfb_span rest = *text, word;
    if (!pfb_take_name(&rest, &word) || !pfb_span_is(word, "ARRAY") ||
        !pfb_take_bracketed(&rest, '[', bounds) || !pfb_take_name(&rest, &word) ||
        !pfb_span_is(word, "OF"))
        return false;
    *text = rest;
    return true;
}

static const pfb_datatype *read_type(const pfb_scope *scope, pfb_span text, dimensions *all,
                                     pfb_place place)
{
    for (pfb_span bounds; take_array_of(&text, &bounds);)
        if (!add_dimensions(scope, all, bounds, place))
            return NULL;
    if (!pfb_span_empty(text))
        return element_type(scope, text, all, place);
    pfb_error(scope->report, place, "the data type is missing");
    return NULL;
}

static const pfb_datatype *with_dimensions(const pfb_scope *scope, const pfb_datatype *type,
                                           const dimensions *all, pfb_place place)
{
    for (size_t i = all->count; type && i > 0; i--)
        type = with_dimension(scope, type, all->at[i - 1], place);
    return type;
}

const pfb_datatype *pfb_datatype_of(const pfb_scope *scope, const char *text, pfb_place place)
{
    dimensions all = {.count = 0};
    const pfb_datatype *element = read_type(scope, pfb_span_of(text), &all, place);
    return with_dimensions(scope, element, &all, place);
}

const pfb_datatype *pfb_datatype_declared(const pfb_scope *scope, const pfb_node *variable)
{
    const pfb_datatype *type =
        pfb_datatype_of(scope, pfb_node_text(variable, "Type"), pfb_node_place(variable, "Type"));
    pfb_span size = pfb_span_of(pfb_node_text(variable, "ArraySize")), inside;
    if (pfb_is_bracketed(size, '[', &inside))
        size = inside;
    if (!type || pfb_span_empty(size) || pfb_span_is(size, "0"))
        return type;
    const pfb_place place = pfb_node_place(variable, "ArraySize");
    dimensions all = {.count = 0};
    return add_dimensions(scope, &all, size, place) ? with_dimensions(scope, type, &all, place)
                                                    : NULL;
}
