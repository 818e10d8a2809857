#include "runtime/text/value_text.h"

#include "devmodel/parameter.h"
#include "runtime/text/number_text.h"
#include "runtime/text/status_text.h"
#include "runtime/text/string_text.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

/* Adds all of `more`, or nothing if it does not fit. */
static bool append(char text[PFB_VALUE_TEXT_SIZE], const char *more)
{
    const size_t length = strlen(text);
    const size_t size = strlen(more) + 1;
    if (length + size > PFB_VALUE_TEXT_SIZE)
        return false;
    memcpy(text + length, more, size);
    return true;
}

static void append_real(char text[PFB_VALUE_TEXT_SIZE], float real)
{
    char number[PFB_NUMBER_TEXT_SIZE];
    pfb_format_real(real, number);
    append(text, number);
}

/* False if the names do not fit. */
static bool name_flags(const pfb_domain *domain, uint32_t flags, char text[PFB_VALUE_TEXT_SIZE])
{
    if (flags == 0)
        return append(text, "NONE");
    for (unsigned i = 0; i < domain->choice_count; i++) {
        const pfb_choice *flag = &domain->choices[i];
        if (flag->value == 0 || (flags & flag->value) != flag->value)
            continue;
        flags &= ~flag->value;
        if (!append(text, flag->name) || !append(text, flags ? "|" : ""))
            return false;
    }
    char unnamed[PFB_NUMBER_TEXT_SIZE];
    pfb_format_whole(flags, unnamed);
    return flags == 0 || append(text, unnamed);
}

/* False if the number has no name. */
static bool name_integer(const pfb_domain *domain, uint32_t integer, char text[PFB_VALUE_TEXT_SIZE])
{
    const char *name = NULL;
    if (domain->kind == PFB_DOMAIN_FLAGS)
        return name_flags(domain, integer, text);
    if (domain->kind == PFB_DOMAIN_STATUS && integer <= UINT8_MAX)
        return pfb_format_status((pfb_status)integer, text) > 0;
    if (domain->kind == PFB_DOMAIN_CHOICE)
        name = pfb_choice_name(domain, integer);
    if (domain->kind == PFB_DOMAIN_UNITS && integer <= UINT16_MAX)
        name = integer == PFB_UNITS_NONE ? "" : pfb_units_symbol((pfb_units)integer);
    return name && append(text, name);
}

static void format_list(const pfb_real_list *list, char text[PFB_VALUE_TEXT_SIZE])
{
    append(text, "[");
    for (uint32_t i = 0; i < list->count && i < PFB_LIST_CAPACITY; i++) {
        append(text, i > 0 ? ", " : "");
        append_real(text, list->at[i]);
    }
    append(text, "]");
}

void pfb_format_value(const pfb_parameter *parameter, pfb_value value,
                      char text[PFB_VALUE_TEXT_SIZE])
{
    text[0] = '\0';
    switch (value.type) {
    case PFB_TYPE_BOOL:
        append(text, value.as.boolean ? "TRUE" : "FALSE");
        break;
    case PFB_TYPE_REAL:
        pfb_format_real(value.as.real, text);
        break;
    case PFB_TYPE_TIME:
        pfb_format_duration(value.as.time, stpcpy(text, "T#"));
        break;
    case PFB_TYPE_STRING:
        if (pfb_is_quoted(value.as.text))
            pfb_quote_string(value.as.text, text, PFB_VALUE_TEXT_SIZE);
        else
            snprintf(text, PFB_VALUE_TEXT_SIZE, "%s", value.as.text);
        break;
    case PFB_TYPE_REAL_LIST:
        format_list(value.as.list, text);
        break;
    default:
        if (!parameter->domain || !name_integer(parameter->domain, value.as.integer, text))
            pfb_format_whole(value.as.integer, text);
    }
}

static void describe_choices(const pfb_domain *domain, char text[PFB_VALUE_TEXT_SIZE])
{
    const bool flags = domain->kind == PFB_DOMAIN_FLAGS;
    const char *last_joint = flags ? " and " : " or ";
    append(text, flags ? "any of " : "");
    for (unsigned i = 0; i < domain->choice_count; i++) {
        const char *name = domain->choices[i].name;
        if (strlen(text) + strlen(name) + sizeof " and , ..." > PFB_VALUE_TEXT_SIZE) {
            append(text, ", ...");
            return;
        }
        if (i > 0)
            append(text, i + 1 == domain->choice_count ? last_joint : ", ");
        append(text, name);
    }
}

static void describe_range(const pfb_domain *domain, char text[PFB_VALUE_TEXT_SIZE])
{
    const bool has_minimum = domain->minimum > -FLT_MAX;
    const bool has_maximum = domain->maximum < FLT_MAX;
    if (has_minimum) {
        append_real(text, domain->minimum);
        append(text, has_maximum ? " to " : " or more");
    }
    if (has_maximum) {
        append_real(text, domain->maximum);
        append(text, has_minimum ? "" : " or less");
    }
}

void pfb_describe_domain(const pfb_parameter *parameter, char text[PFB_VALUE_TEXT_SIZE])
{
    text[0] = '\0';
    if (parameter->type == PFB_TYPE_STRING) {
        snprintf(text, PFB_VALUE_TEXT_SIZE, "up to %d bytes", parameter->size - 1);
    } else if (parameter->type == PFB_TYPE_REAL_LIST) {
        char range[PFB_VALUE_TEXT_SIZE] = "";
        if (parameter->domain)
            describe_range(parameter->domain, range);
        snprintf(text, PFB_VALUE_TEXT_SIZE, "up to %d numbers%s", PFB_LIST_CAPACITY,
                 range[0] ? ", each " : "");
        append(text, range);
    } else if (pfb_parameter_is(parameter, PFB_DOMAIN_STATUS)) {
        append(text, "GOOD, UNCERTAIN or BAD, with optional substatus and limit");
    } else if (pfb_parameter_is(parameter, PFB_DOMAIN_UNITS)) {
        append(text, "a unit symbol or code");
    } else if (pfb_parameter_is(parameter, PFB_DOMAIN_RANGE)) {
        describe_range(parameter->domain, text);
    } else if (parameter->domain) {
        describe_choices(parameter->domain, text);
    }
}

const char *pfb_data_type_name(uint8_t type)
{
    static const char *const names[] = {
        [PFB_TYPE_BOOL] = "BOOL",     [PFB_TYPE_USINT] = "USINT",
        [PFB_TYPE_UINT] = "UINT",     [PFB_TYPE_UDINT] = "UDINT",
        [PFB_TYPE_REAL] = "REAL",     [PFB_TYPE_TIME] = "TIME",
        [PFB_TYPE_STRING] = "STRING", [PFB_TYPE_REAL_LIST] = "ARRAY OF REAL",
    };
    return type < sizeof names / sizeof names[0] && names[type] ? names[type] : "unknown";
}
