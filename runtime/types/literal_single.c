/* Single values: reads them, and moves them between types without changing them. */
#include "runtime/text/date_text.h"
#include "runtime/text/string_text.h"
#include "runtime/types/literal_reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* From here a double rounds to an infinite float. */
#define BEYOND_REAL 0x1.ffffffp127

#define MOST_VALUES_LISTED 8

bool pfb_refuse(const pfb_reader *reader, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->problem, PFB_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

static bool refuse_whole(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                         const char *fault)
{
    if (type->form == PFB_FORM_BOOL)
        return pfb_refuse(reader, "'%.*s' is not a BOOL; write TRUE, FALSE, 1 or 0",
                          PFB_SHOWN(text));
    const pfb_whole least = pfb_least_of(type), most = pfb_most_of(type);
    return pfb_refuse(reader, "'%.*s' %s; %s takes a whole number from %s%" PRIu64 " to %s%" PRIu64,
                      PFB_SHOWN(text), fault, type->name, least.negative ? "-" : "", least.size,
                      most.negative ? "-" : "", most.size);
}

static bool refuse_too_large(const pfb_reader *reader, const pfb_datatype *type, pfb_span text)
{
    return pfb_refuse(reader, "'%.*s' is out of the range of %s", PFB_SHOWN(text), type->name);
}

static bool refuse_unreadable(const pfb_reader *reader, pfb_span text, const char *wanted)
{
    if (pfb_has_decimal_comma(text))
        return pfb_refuse(
            reader, "'%.*s' has a comma; write a decimal point, and nothing between thousands",
            PFB_SHOWN(text));
    if (!pfb_is_name(text))
        return pfb_refuse(reader, "'%.*s' is not %s", PFB_SHOWN(text), wanted);
    char typed[PFB_LONGEST_SUGGESTION + 1];
    pfb_span_copy(pfb_last_name(text), typed, sizeof typed);
    pfb_suggestion suggestion = {.typed = typed};
    pfb_suggest_constants(reader->scope, &suggestion);
    return pfb_refuse(reader, "'%.*s' is not a known constant or %s%s", PFB_SHOWN(text), wanted,
                      suggestion.text);
}

static bool store_real(const pfb_reader *reader, const pfb_datatype *type, double real,
                       pfb_span text, void *value)
{
    if (type->form == PFB_FORM_LREAL) {
        memcpy(value, &real, sizeof real);
        return true;
    }
    if (isfinite(real) && fabs(real) >= BEYOND_REAL)
        return refuse_too_large(reader, type, text);
    const float single = (float)real;
    memcpy(value, &single, sizeof single);
    return true;
}

static bool whole_into(const pfb_reader *reader, const pfb_datatype *type, pfb_whole whole,
                       pfb_span text, void *value)
{
    if (pfb_holds_real(type)) {
        /* Straight to a float, so that it is rounded only once. */
        const double size =
            type->form == PFB_FORM_REAL ? (double)(float)whole.size : (double)whole.size;
        return store_real(reader, type, whole.negative ? -size : size, text, value);
    }
    if (pfb_whole_below(whole, pfb_least_of(type)) || pfb_whole_below(pfb_most_of(type), whole))
        return refuse_whole(reader, type, text, "is out of range");
    pfb_store_whole(type, whole, value);
    return true;
}

static bool real_into(const pfb_reader *reader, const pfb_datatype *type, double real,
                      pfb_span text, void *value)
{
    if (pfb_holds_real(type))
        return store_real(reader, type, real, text, value);
    if (!(fabs(real) < 0x1p64))
        return refuse_whole(reader, type, text, "is out of range");
    const pfb_whole whole = {(uint64_t)fabs(real), real < 0};
    if ((double)whole.size != fabs(real))
        return refuse_whole(reader, type, text, "has a fraction");
    return whole_into(reader, type, whole, text, value);
}

static double load_real(pfb_typed_value from)
{
    float single = 0;
    double real = 0;
    memcpy(from.type->form == PFB_FORM_REAL ? (void *)&single : &real, from.value, from.type->size);
    return from.type->form == PFB_FORM_REAL ? single : real;
}

static bool store_text(const pfb_reader *reader, const pfb_datatype *type, const char *string,
                       void *value)
{
    const bool wide = type->form == PFB_FORM_WSTRING;
    const size_t bytes = strlen(string);
    size_t length = 0;
    for (size_t i = 0; i < bytes; i++)
        length += wide && ((unsigned char)string[i] & 0xC0U) == 0x80U ? 0 : 1;
    if (length > type->length || bytes >= type->size)
        return pfb_refuse(reader, "the text is too long: it has %zu %s, and %s holds %" PRIu32,
                          length, wide ? "characters" : "bytes", type->name, type->length);
    memset(value, 0, type->size);
    memcpy(value, string, bytes + 1);
    return true;
}

bool pfb_read_text(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value)
{
    const size_t room =
        pfb_span_length(text) + 1; /* no escape is shorter than what it stands for */
    char *string = pfb_allocate(room, 1);
    const char *fault = NULL;
    pfb_span start = pfb_span_trim(text);
    if (pfb_take_char(&start, '\'') || pfb_take_char(&start, '"'))
        fault = pfb_span_string(text, string, room);
    else
        pfb_span_copy(text, string, room);
    const bool good =
        fault ? pfb_refuse(reader, "%s", fault) : store_text(reader, type, string, value);
    free(string);
    return good;
}

static bool holds_number(const pfb_datatype *type)
{
    return pfb_holds_whole(type) || pfb_holds_real(type);
}

static bool refuse_type(const pfb_reader *reader, const pfb_datatype *type,
                        const pfb_datatype *from, pfb_span text)
{
    return pfb_refuse(reader, "'%.*s' has the type %s, but %s is needed here", PFB_SHOWN(text),
                      from->name, type->name);
}

bool pfb_store_value(const pfb_reader *reader, const pfb_datatype *type, pfb_typed_value from,
                     pfb_span text, void *value)
{
    const pfb_fit fit = pfb_fit_of(type, from.type);
    if (fit == PFB_FIT_SAME) {
        memcpy(value, from.value, type->size);
        return true;
    }
    const bool both_numbers =
        holds_number(from.type) && (holds_number(type) || type->form == PFB_FORM_BOOL);
    if (fit == PFB_FIT_NONE && !both_numbers)
        return refuse_type(reader, type, from.type, text);
    if (pfb_holds_text(type))
        return store_text(reader, type, from.value, value);
    if (pfb_holds_real(from.type))
        return real_into(reader, type, load_real(from), text, value);
    return whole_into(reader, type, pfb_load_whole(from.type, from.value), text, value);
}

bool pfb_store_negated(const pfb_reader *reader, const pfb_datatype *type, pfb_typed_value from,
                       pfb_span text, void *value)
{
    const bool durations = type->form == PFB_FORM_TIME && from.type->form == PFB_FORM_TIME;
    if (!durations && !(holds_number(type) && holds_number(from.type)))
        return refuse_type(reader, type, from.type, text);
    if (pfb_holds_real(from.type))
        return real_into(reader, type, -load_real(from), text, value);
    pfb_whole whole = pfb_load_whole(from.type, from.value);
    whole.negative = !whole.negative && whole.size > 0;
    return whole_into(reader, type, whole, text, value);
}

static bool read_whole(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                       void *value)
{
    pfb_whole whole = {0};
    const enum pfb_number_fault fault = pfb_span_integer(text, &whole.negative, &whole.size);
    if (fault == PFB_NUMBER_OK)
        return whole_into(reader, type, whole, text, value);
    if (fault == PFB_NUMBER_UNREADABLE && type->form != PFB_FORM_BOOL)
        return refuse_unreadable(reader, text, "a whole number");
    return refuse_whole(reader, type, text,
                        fault == PFB_NUMBER_FRACTIONAL ? "has a fraction" : "is out of range");
}

static bool read_real(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                      void *value)
{
    float single = 0;
    double real = 0;
    const bool is_single = type->form == PFB_FORM_REAL;
    const enum pfb_number_fault fault =
        is_single ? pfb_span_real(text, &single) : pfb_span_long_real(text, &real);
    if (fault == PFB_NUMBER_TOO_LARGE)
        return refuse_too_large(reader, type, text);
    if (fault)
        return refuse_unreadable(reader, text, "a number");
    return store_real(reader, type, is_single ? single : real, text, value);
}

static bool read_duration(const pfb_reader *reader, pfb_span text, void *value)
{
    int64_t nanoseconds = 0;
    const enum pfb_number_fault fault = pfb_span_duration(text, &nanoseconds);
    if (fault == PFB_NUMBER_TOO_LARGE)
        return pfb_refuse(reader, "'%.*s' is too long; a duration is less than 292 years",
                          PFB_SHOWN(text));
    if (fault)
        return refuse_unreadable(reader, text, "a duration such as T#1m30s");
    memcpy(value, &nanoseconds, sizeof nanoseconds);
    return true;
}

static bool read_date(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                      void *value)
{
    int64_t nanoseconds = 0;
    const char *fault = type->form == PFB_FORM_DATE ? pfb_span_date(text, &nanoseconds)
                        : type->form == PFB_FORM_TIME_OF_DAY
                            ? pfb_span_time_of_day(text, &nanoseconds)
                            : pfb_span_date_and_time(text, &nanoseconds);
    if (fault)
        return pfb_refuse(reader, "'%.*s' is not a %s; %s", PFB_SHOWN(text),
                          pfb_elementary(type->form)->name, fault);
    memcpy(value, &nanoseconds, sizeof nanoseconds);
    return true;
}

static bool read_character(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                           void *value)
{
    unsigned code = 0;
    pfb_whole whole = {0};
    if (pfb_span_character(text, &code))
        whole.size = code;
    else if (pfb_span_integer(text, &whole.negative, &whole.size))
        return refuse_unreadable(reader, text, "one character in quotes");
    return whole_into(reader, type, whole, text, value);
}

const pfb_field *pfb_enumerator_named(const pfb_datatype *type, pfb_span name)
{
    for (uint32_t i = 0; type->form == PFB_FORM_ENUMERATION && i < type->field_count; i++)
        if (pfb_span_is(name, type->fields[i].name))
            return &type->fields[i];
    return NULL;
}

static bool refuse_enumerator(const pfb_reader *reader, const pfb_datatype *type, pfb_span text)
{
    char typed[PFB_LONGEST_SUGGESTION + 1];
    pfb_span_copy(text, typed, sizeof typed);
    pfb_suggestion suggestion = {.typed = typed};
    char listing[MOST_VALUES_LISTED * 50] = "";
    for (uint32_t i = 0; i < type->field_count; i++) {
        pfb_suggest(&suggestion, type->fields[i].name);
        const size_t length = strlen(listing);
        if (type->field_count <= MOST_VALUES_LISTED)
            snprintf(listing + length, sizeof listing - length, "%s%.40s",
                     i == 0                       ? "; write "
                     : i + 1 == type->field_count ? " or "
                                                  : ", ",
                     type->fields[i].name);
    }
    return pfb_refuse(reader, "'%.*s' is not a value of %s%s", PFB_SHOWN(text), type->name,
                      suggestion.text[0] ? suggestion.text : listing);
}

static bool read_enumerator(const pfb_reader *reader, const pfb_datatype *type, pfb_span text,
                            void *value)
{
    const pfb_field *field = pfb_enumerator_named(type, text);
    pfb_whole whole = {0};
    if (!field && pfb_span_integer(text, &whole.negative, &whole.size) == PFB_NUMBER_OK) {
        for (uint32_t i = 0; !field && i < type->field_count; i++) {
            const pfb_whole number = pfb_whole_of(type->fields[i].value);
            if (number.size == whole.size && number.negative == whole.negative)
                field = &type->fields[i];
        }
    }
    if (!field)
        return refuse_enumerator(reader, type, text);
    memcpy(value, &field->value, sizeof field->value);
    return true;
}

bool pfb_read_plain(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value)
{
    if (pfb_span_is(text, "TRUE") || pfb_span_is(text, "FALSE")) {
        const uint8_t truth = pfb_span_is(text, "TRUE");
        if (!pfb_enumerator_named(type, text))
            return pfb_store_value(reader, type,
                                   (pfb_typed_value){pfb_elementary(PFB_FORM_BOOL), &truth}, text,
                                   value);
    }
    switch (type->form) {
    case PFB_FORM_REAL:
    case PFB_FORM_LREAL:
        return read_real(reader, type, text, value);
    case PFB_FORM_TIME:
        return read_duration(reader, text, value);
    case PFB_FORM_DATE:
    case PFB_FORM_TIME_OF_DAY:
    case PFB_FORM_DATE_AND_TIME:
        return read_date(reader, type, text, value);
    case PFB_FORM_CHAR:
    case PFB_FORM_WCHAR:
        return read_character(reader, type, text, value);
    case PFB_FORM_ENUMERATION:
        return read_enumerator(reader, type, text, value);
    case PFB_FORM_ARRAY:
        return refuse_unreadable(reader, text, "an array such as [1, 2, 3]");
    case PFB_FORM_STRUCTURE:
        return refuse_unreadable(reader, text, "a structure such as (low := 0, high := 9)");
    default:
        return read_whole(reader, type, text, value);
    }
}
