#include "edd/wording.h"

#include "devmodel/access.h"
#include "devmodel/numeric.h"
#include "devmodel/parameter.h"

#include <stdio.h>
#include <string.h>

static void note(pfb_wording *words, const char *before, const char *text, const char *after)
{
    const size_t length = strlen(words->notes);
    if (*text)
        snprintf(words->notes + length, sizeof words->notes - length, "%s%s%s", before, text,
                 after);
}

const char *pfb_use_of(const pfb_parameter *parameter)
{
    if (parameter->direction != PFB_DIRECTION_CONTAINED)
        return parameter->direction == PFB_DIRECTION_INPUT ? "input" : "output";
    if (parameter->access == PFB_ACCESS_READ_ONLY)
        return "output";
    if (parameter->access == PFB_ACCESS_START_ONLY)
        return parameter->storage == PFB_STORAGE_NON_VOLATILE ? "kept" : "fixed";
    if (parameter->roles & PFB_ROLE_COMMAND)
        return "command";
    return parameter->storage == PFB_STORAGE_STATIC ? "setting" : "operating";
}

static void note_condition(pfb_wording *words, const pfb_block_type *type,
                           const pfb_condition *when)
{
    const pfb_parameter *choice = pfb_parameter_at(type, pfb_parameter_held_at(type, when->offset));
    const char *joint = " is ";
    if (!choice)
        return;
    note(words, " Used when ", choice->name, "");
    for (unsigned value = 0; value < 32; value++) {
        const char *truth = value ? "TRUE" : "FALSE";
        const char *name = choice->domain ? pfb_choice_name(choice->domain, value) : truth;
        if (name && ((when->values >> value) & 1U)) {
            note(words, joint, name, "");
            joint = " or ";
        }
    }
    note(words, "", ".", "");
}

/* Other tools know a choice only by its number. Of modes, only those in `supported` are given. */
static void note_numbers(pfb_wording *words, const pfb_domain *domain, uint32_t supported)
{
    const char *before = domain->kind == PFB_DOMAIN_FLAGS ? " The sum of any of: " : " Values: ";
    for (unsigned i = 0; i < domain->choice_count; i++) {
        const pfb_choice *choice = &domain->choices[i];
        char number[16];
        snprintf(number, sizeof number, "%lu", (unsigned long)choice->value);
        if (choice->value & ~supported)
            continue;
        note(words, before, number, " = ");
        note(words, "", choice->name, "");
        before = ", ";
    }
    note(words, "", ".", "");
}

static void note_values(pfb_wording *words, const pfb_block_type *type, const pfb_block *fresh,
                        unsigned index, bool numbered)
{
    const pfb_parameter *parameter = pfb_parameter_at(type, index);
    const bool is_mode = index == PFB_INDEX_MODE || index == PFB_INDEX_PERMITTED_MODES;
    char text[PFB_VALUE_TEXT_SIZE];
    if (pfb_parameter_is(parameter, PFB_DOMAIN_STATUS)) {
        note(words, " ", numbered ? "Bad from 0, Uncertain from 64, Good from 128." : "", "");
        return;
    }
    if (numbered && (pfb_parameter_is(parameter, PFB_DOMAIN_CHOICE) ||
                     pfb_parameter_is(parameter, PFB_DOMAIN_FLAGS))) {
        note_numbers(words, parameter->domain, is_mode ? fresh->supported_modes : UINT32_MAX);
        return;
    }
    if (is_mode)
        pfb_format_value(pfb_parameter_at(type, PFB_INDEX_PERMITTED_MODES),
                         pfb_integer(fresh->supported_modes), text);
    else
        pfb_describe_domain(parameter, text);
    note(words, " Values: ", text, ".");
}

void pfb_word_value(const pfb_parameter *parameter, pfb_value value, char text[PFB_VALUE_TEXT_SIZE])
{
    if (value.type == PFB_TYPE_REAL && pfb_abs(value.as.real) == PFB_NO_LIMIT)
        snprintf(text, PFB_VALUE_TEXT_SIZE, "no limit");
    else
        pfb_format_value(parameter, value, text);
}

void pfb_word_parameter(pfb_wording *words, const pfb_block_type *type, const pfb_block *fresh,
                        unsigned index, bool numbered)
{
    const pfb_parameter *parameter = pfb_parameter_at(type, index);
    const char *const classes[] = {"", "M", "O", "C"};
    const char *units = pfb_units_symbol(parameter->units);
    const pfb_value initial = pfb_value_of(parameter, fresh);
    char text[PFB_VALUE_TEXT_SIZE];
    *words =
        (pfb_wording){.use = pfb_use_of(parameter), .conformance = classes[parameter->conformance]};
    snprintf(words->type, sizeof words->type, "%s%s%s",
             pfb_parameter_is(parameter, PFB_DOMAIN_STATUS) ? "status"
                                                            : pfb_data_type_name(parameter->type),
             units ? " in " : "", units ? units : "");
    if (parameter->access != PFB_ACCESS_READ_ONLY)
        pfb_word_value(parameter, initial, words->initial);

    const pfb_parameter *modes = pfb_parameter_at(type, PFB_INDEX_PERMITTED_MODES);
    note(words, "", parameter->help, "");
    note_values(words, type, fresh, index, numbered);
    if (numbered && units && parameter->units != PFB_UNITS_NONE)
        note(words, " In ", units, ".");
    if (parameter->units_offset) {
        const pfb_parameter *holder =
            pfb_parameter_at(type, pfb_parameter_held_at(type, parameter->units_offset));
        note(words, " In ", holder ? holder->name : "", ".");
    }
    if (parameter->write_modes) {
        pfb_format_value(modes, pfb_integer(parameter->write_modes), text);
        note(words, " Can be written in ", text, ".");
    }
    if (parameter->when)
        note_condition(words, type, parameter->when);
    if (numbered && parameter->access == PFB_ACCESS_START_ONLY)
        note(words, " ", "Takes only a starting value.", "");
}
