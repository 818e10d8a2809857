/* Writes values as literals. */
#include "runtime/text/date_text.h"
#include "runtime/text/number_text.h"
#include "runtime/text/string_text.h"
#include "runtime/types/literal.h"
#include "runtime/types/phrase.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Counts what does not fit, as snprintf() does. */
typedef struct writer {
    char *text;
    size_t size, length;
} writer;

static void put_character(writer *out, char c)
{
    if (out->length + 1 < out->size)
        out->text[out->length] = c;
    out->length++;
}

static void put(writer *out, const char *text)
{
    for (; *text; text++)
        put_character(out, *text);
}

static void put_escaped(writer *out, unsigned code, char quote)
{
    char text[PFB_CHARACTER_TEXT_SIZE];
    pfb_escape_character(code, quote, text);
    put(out, text);
}

static char quote_for(const pfb_datatype *type)
{
    return type->form == PFB_FORM_WSTRING || type->form == PFB_FORM_WCHAR ? '"' : '\'';
}

static bool needs_quotes(pfb_span string)
{
    for (const char *at = string.at; at < string.end; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7F)
            return true;
    if (pfb_span_empty(string))
        return false;
    pfb_span first, rest;
    const pfb_datatype *from = NULL, *to = NULL;
    return strchr(" '\"", *string.at) || string.end[-1] == ' ' ||
           pfb_is_prefixed(string, &first, &rest) || pfb_is_bracketed(string, '(', &rest) ||
           pfb_is_conversion(string, &from, &to, &rest) || pfb_is_full_constant_name(string);
}

static void put_string(writer *out, const pfb_datatype *type, const char *value, bool nested)
{
    const pfb_span string = {value, value + strnlen(value, type->size)};
    const bool quoted = nested || needs_quotes(string);
    if (quoted)
        put_character(out, quote_for(type));
    for (const char *at = string.at; at < string.end; at++) {
        if (quoted && (unsigned char)*at < 0x80)
            put_escaped(out, (unsigned char)*at, quote_for(type));
        else
            put_character(out, *at);
    }
    if (quoted)
        put_character(out, quote_for(type));
}

static void put_real(writer *out, const pfb_datatype *type, const void *value)
{
    char text[PFB_NUMBER_TEXT_SIZE];
    if (type->form == PFB_FORM_REAL) {
        float real;
        memcpy(&real, value, sizeof real);
        pfb_format_real(real, text);
    } else {
        double real;
        memcpy(&real, value, sizeof real);
        pfb_format_long_real(real, text);
    }
    put(out, text);
}

static void put_time(writer *out, pfb_form form, const void *value)
{
    int64_t nanoseconds;
    memcpy(&nanoseconds, value, sizeof nanoseconds);
    char text[PFB_DATE_TEXT_SIZE];
    if (form == PFB_FORM_TIME) {
        put(out, "T#");
        pfb_format_duration(nanoseconds, text);
    } else if (form == PFB_FORM_DATE) {
        put(out, "D#");
        pfb_format_date(nanoseconds, text);
    } else if (form == PFB_FORM_TIME_OF_DAY) {
        put(out, "TOD#");
        pfb_format_time_of_day(nanoseconds, text);
    } else {
        put(out, "DT#");
        pfb_format_date_and_time(nanoseconds, text);
    }
    put(out, text);
}

static const char *enumerator_for(const pfb_datatype *type, const void *value)
{
    for (uint32_t i = 0; i < type->field_count; i++)
        if (memcmp(&type->fields[i].value, value, sizeof(int32_t)) == 0)
            return type->fields[i].name;
    return NULL;
}

static void put_whole(writer *out, const pfb_datatype *type, const void *value)
{
    const pfb_whole whole = pfb_load_whole(type, value);
    const char *name = enumerator_for(type, value);
    char text[PFB_NUMBER_TEXT_SIZE];
    if (name) {
        put(out, name);
    } else if (type->form == PFB_FORM_BOOL) {
        put(out, whole.size ? "TRUE" : "FALSE");
    } else if (pfb_form_in(type->form, PFB_FORM_CHAR, PFB_FORM_WCHAR)) {
        put_character(out, quote_for(type));
        put_escaped(out, (unsigned)whole.size, quote_for(type));
        put_character(out, quote_for(type));
    } else if (pfb_form_in(type->form, PFB_FORM_BYTE, PFB_FORM_LWORD)) {
        snprintf(text, sizeof text, "16#%" PRIX64, whole.size);
        put(out, text);
    } else {
        pfb_format_whole(whole.size, text);
        put(out, whole.negative ? "-" : "");
        put(out, text);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): no type is deeper than PFB_DEEPEST_DATATYPE
static void put_value(writer *out, const pfb_datatype *type, const char *value, bool nested)
{
    if (type->form == PFB_FORM_ARRAY) {
        put(out, "[");
        for (uint32_t offset = 0; offset < type->size; offset += type->element->size) {
            put(out, offset ? ", " : "");
            put_value(out, type->element, value + offset, true);
        }
        put(out, "]");
    } else if (type->form == PFB_FORM_STRUCTURE) {
        put(out, "(");
        for (uint32_t i = 0; i < type->field_count; i++) {
            put(out, i ? ", " : "");
            put(out, type->fields[i].name);
            put(out, " := ");
            put_value(out, type->fields[i].type, value + type->fields[i].offset, true);
        }
        put(out, ")");
    } else if (pfb_holds_text(type)) {
        put_string(out, type, value, nested);
    } else if (pfb_holds_real(type)) {
        put_real(out, type, value);
    } else if (pfb_form_in(type->form, PFB_FORM_TIME, PFB_FORM_DATE_AND_TIME)) {
        put_time(out, type->form, value);
    } else if (type->form != PFB_FORM_GENERIC) {
        put_whole(out, type, value);
    }
}

size_t pfb_format_data(const pfb_datatype *type, const void *value, char *text, size_t size)
{
    writer out = {text, size, 0};
    put_value(&out, type, value, false);
    if (size > 0)
        text[out.length < size ? out.length : size - 1] = '\0';
    return out.length;
}
