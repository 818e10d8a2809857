/* Reads the lists of arrays and structures. */
#include "runtime/types/literal_reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const pfb_datatype *innermost(const pfb_datatype *type)
{
    while (type->form == PFB_FORM_ARRAY)
        type = type->element;
    return type;
}

/* Several dimensions are written row by row in brackets, or as one list of all the elements. */
static const pfb_datatype *type_of_item(const pfb_reader *reader, const pfb_datatype *array,
                                        pfb_span item)
{
    if (array->element->form != PFB_FORM_ARRAY || pfb_take_char(&item, '['))
        return array->element;
    pfb_typed_value constant;
    const bool is_row = pfb_look_up_constant(reader, item, &constant) == PFB_LOOKUP_FOUND &&
                        constant.type->form == PFB_FORM_ARRAY;
    return is_row ? array->element : innermost(array);
}

bool pfb_read_element_list(const pfb_reader *reader, const pfb_datatype *type, pfb_span list,
                           void *value)
{
    uint32_t offset = 0;
    for (bool more = !pfb_span_empty(list); more;) {
        pfb_span item, repeated;
        uint32_t count = 1;
        more = pfb_take_until(&list, ",", &item);
        if (pfb_span_empty(item))
            return pfb_refuse(reader, "an element is missing beside a comma");
        if (pfb_is_repeat(item, &count, &repeated))
            item = repeated;
        if (count == 0)
            return pfb_refuse(reader, "an element cannot be repeated 0 times");

        const pfb_datatype *element = type_of_item(reader, type, item);
        if (offset % element->size != 0)
            return pfb_refuse(reader, "'%.*s' starts in the middle of a row", PFB_SHOWN(item));
        if (count > (type->size - offset) / element->size)
            return pfb_refuse(reader, "there are too many elements: %s has %" PRIu32, type->name,
                              type->size / element->size);
        unsigned char *first = (unsigned char *)value + offset;
        offset += count * element->size;
        if (pfb_span_empty(item)) /* 3() passes over three */
            continue;
        if (!pfb_read_value(reader, element, item, first))
            return false;
        for (size_t i = 1; i < count; i++)
            memcpy(first + i * element->size, first, element->size);
    }
    return true;
}

/* Members mostly come in order, so the search starts after the last. */
static const pfb_field *member_named(const pfb_datatype *type, pfb_span name, const pfb_field *last)
{
    const size_t start = last ? (size_t)(last - type->fields) + 1 : 0;
    for (size_t i = 0; i < type->field_count; i++) {
        const pfb_field *field = &type->fields[(start + i) % type->field_count];
        if (pfb_span_is(name, field->name))
            return field;
    }
    return NULL;
}

static bool refuse_member(const pfb_reader *reader, const pfb_datatype *type, pfb_span name)
{
    char typed[PFB_LONGEST_SUGGESTION + 1];
    pfb_span_copy(name, typed, sizeof typed);
    pfb_suggestion suggestion = {.typed = typed};
    for (uint32_t i = 0; i < type->field_count; i++)
        pfb_suggest(&suggestion, type->fields[i].name);
    return pfb_refuse(reader, "%s has no member '%.*s'%s", type->name, PFB_SHOWN(name),
                      suggestion.text);
}

/* The cause comes first in the room that a message has, so a long path loses its start. */
static bool refuse_within(const pfb_reader *reader, const char *member)
{
    char cause[PFB_MESSAGE_SIZE];
    memcpy(cause, reader->problem, strlen(reader->problem) + 1);
    if (strlen(cause) + strlen(member) + sizeof "in , " <= sizeof cause)
        pfb_refuse(reader, "in %s, %s", member, cause);
    return false;
}

bool pfb_read_member_list(const pfb_reader *reader, const pfb_datatype *type, pfb_span list,
                          void *value)
{
    uint8_t given[PFB_MOST_FIELDS / 8] = {0};
    const pfb_field *field = NULL;
    for (bool more = !pfb_span_empty(list); more;) {
        pfb_span item, name;
        more = pfb_take_until(&list, ",", &item);
        if (!pfb_take_until(&item, ":=", &name) || pfb_span_empty(item))
            return pfb_refuse(reader, "'%.*s' is not a member with its value; write name := value",
                              PFB_SHOWN(name));
        field = member_named(type, name, field);
        if (!field)
            return refuse_member(reader, type, name);
        const size_t index = (size_t)(field - type->fields);
        const uint8_t bit = (uint8_t)(1U << index % 8);
        if (given[index / 8] & bit)
            return pfb_refuse(reader, "the member %s is given twice", field->name);
        given[index / 8] |= bit;
        if (!pfb_read_value(reader, field->type, item, (unsigned char *)value + field->offset))
            return refuse_within(reader, field->name);
    }
    return true;
}
