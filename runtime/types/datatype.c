/* Keeps a scope's data types, and lays out strings and arrays. */
#include "runtime/types/type_store.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_NAME 200

struct pfb_datatypes *pfb_datatypes_new(void)
{
    return pfb_allocate(1, sizeof(struct pfb_datatypes));
}

void pfb_datatypes_free(struct pfb_datatypes *datatypes)
{
    if (!datatypes)
        return;
    pfb_name_index_free(&datatypes->type_keys);
    pfb_name_index_free(&datatypes->constant_names);
    free(datatypes->types.at);
    free(datatypes->constants.at);
    free(datatypes);
}

pfb_kept_type *pfb_kept_type_for(const pfb_scope *scope, const char *key)
{
    struct pfb_datatypes *store = scope->datatypes;
    const size_t length = strlen(key);
    const uint32_t known = pfb_name_find(&store->type_keys, 0, key, length);
    if (known != PFB_NONE)
        return store->types.at[known];
    pfb_name_add(&store->type_keys, 0, pfb_arena_text(scope->arena, key, length),
                 (uint32_t)store->types.count);
    pfb_kept_type *kept = pfb_arena_allocate(scope->arena, 1, sizeof *kept);
    *PFB_APPEND(store->types) = kept; // NOLINT(bugprone-sizeof-expression): an array of pointers
    return kept;
}

pfb_datatype *pfb_copy_type(const pfb_scope *scope, const pfb_datatype *type, const char *name)
{
    pfb_datatype *copy = pfb_arena_allocate(scope->arena, 1, sizeof *copy);
    *copy = *type;
    copy->name = pfb_arena_text(scope->arena, name, strlen(name));
    copy->declaration = NULL;
    return copy;
}

void pfb_set_initial(const pfb_datatype *type, void *value)
{
    if (type->initial)
        memcpy(value, type->initial, type->size);
    else
        memset(value, 0, type->size);
}

void *pfb_keep_value(const pfb_scope *scope, const pfb_datatype *type)
{
    if (type->size > PFB_MOST_KEPT_VALUES - scope->datatypes->value_bytes)
        return NULL;
    scope->datatypes->value_bytes += type->size;
    void *value = pfb_arena_allocate(scope->arena, 1, type->size);
    if (type->initial)
        pfb_set_initial(type, value);
    return value;
}

const pfb_datatype *pfb_string_type(const pfb_scope *scope, pfb_form form, uint32_t length)
{
    const pfb_datatype *plain = pfb_elementary(form);
    if (length == plain->length)
        return plain;
    if (length > PFB_LONGEST_STRING)
        length = PFB_LONGEST_STRING;
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%s[%" PRIu32 "]", plain->name, length);
    pfb_kept_type *kept = pfb_kept_type_for(scope, name);
    if (!kept->type) {
        pfb_datatype *type = pfb_copy_type(scope, plain, name);
        type->length = length;
        type->size = PFB_STRING_SIZE(form, length);
        kept->type = type;
    }
    return kept->type;
}

static void name_array(const pfb_datatype *array, char name[LONGEST_NAME])
{
    static const char opening[] = "ARRAY[";
    char bounds[48] = "*";
    if (array->high >= array->low)
        snprintf(bounds, sizeof bounds, "%" PRId64 "..%" PRId64, array->low, array->high);
    const char *inner = array->element->name;
    if (strncmp(inner, opening, strlen(opening)) == 0)
        snprintf(name, LONGEST_NAME, "%s%s, %s", opening, bounds, inner + strlen(opening));
    else
        snprintf(name, LONGEST_NAME, "%s%s] OF %s", opening, bounds, inner);
}

static bool repeat_initial(const pfb_scope *scope, pfb_datatype *array)
{
    unsigned char *initial = pfb_keep_value(scope, array);
    for (uint32_t at = 0; initial && at < array->size; at += array->element->size)
        pfb_set_initial(array->element, initial + at);
    array->initial = initial;
    return initial != NULL;
}

// NOLINTBEGIN(misc-no-recursion): once, for a generic array's default, which is not generic
static const pfb_datatype *new_array(const pfb_scope *scope, const pfb_datatype *element,
                                     int64_t low, int64_t high)
{
    pfb_datatype array = {.form = PFB_FORM_ARRAY,
                          .alignment = element->alignment,
                          .low = low,
                          .high = high,
                          .element = element,
                          .depth = element->depth + 1};
    if (array.depth > PFB_DEEPEST_DATATYPE)
        return NULL;
    if (high < low || pfb_is_generic(element)) {
        array.by_default =
            pfb_array_type(scope, pfb_default_for(element), low, high < low ? low : high);
        if (!array.by_default)
            return NULL;
    } else {
        const uint64_t last = (uint64_t)high - (uint64_t)low;
        if (last >= PFB_LARGEST_DATATYPE / element->size)
            return NULL;
        array.size = (uint32_t)(last + 1) * element->size;
        if (element->initial && !repeat_initial(scope, &array))
            return NULL;
    }
    char name[LONGEST_NAME];
    name_array(&array, name);
    return pfb_copy_type(scope, &array, name);
}

const pfb_datatype *pfb_array_type(const pfb_scope *scope, const pfb_datatype *element, int64_t low,
                                   int64_t high)
{
    if (high < low) {
        low = 0;
        high = -1;
    }
    char key[LONGEST_NAME];
    snprintf(key, sizeof key, "%p[%" PRId64 "..%" PRId64 "]", (const void *)element, low, high);
    pfb_kept_type *kept = pfb_kept_type_for(scope, key);
    if (!kept->type)
        kept->type = new_array(scope, element, low, high);
    return kept->type;
}
// NOLINTEND(misc-no-recursion)
