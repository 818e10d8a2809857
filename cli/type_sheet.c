#include "cli/type_sheet.h"

#include "devmodel/access.h"
#include "devmodel/numeric.h"
#include "devmodel/parameter.h"
#include "runtime/support/memory.h"
#include "runtime/text/value_text.h"

#include <stdlib.h>
#include <string.h>

#define LINE_WIDTH 100
#define INDENT 8

/* One parameter in words. */
typedef struct row {
    const char *use;
    const char *conformance;
    char type[64];
    char initial[PFB_VALUE_TEXT_SIZE];
    char notes[PFB_MEANING_SIZE];
} row;

static void note(row *r, const char *before, const char *text, const char *after)
{
    const size_t length = strlen(r->notes);
    if (*text)
        snprintf(r->notes + length, sizeof r->notes - length, "%s%s%s", before, text, after);
}

static const char *use_of(const pfb_parameter *parameter)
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

static void note_condition(row *r, const pfb_block_type *type, const pfb_condition *when)
{
    const pfb_parameter *choice = pfb_parameter_at(type, pfb_parameter_held_at(type, when->offset));
    const char *joint = " is ";
    if (!choice)
        return;
    note(r, " Used when ", choice->name, "");
    for (unsigned value = 0; value < 32; value++) {
        const char *truth = value ? "TRUE" : "FALSE";
        const char *name = choice->domain ? pfb_choice_name(choice->domain, value) : truth;
        if (name && ((when->values >> value) & 1U)) {
            note(r, joint, name, "");
            joint = " or ";
        }
    }
    note(r, "", ".", "");
}

/* Other tools know a choice only by its number. Of modes, only those in `supported` are given. */
static void note_numbers(row *r, const pfb_domain *domain, uint32_t supported)
{
    const char *before = domain->kind == PFB_DOMAIN_FLAGS ? " The sum of any of: " : " Values: ";
    for (unsigned i = 0; i < domain->choice_count; i++) {
        const pfb_choice *choice = &domain->choices[i];
        char number[16];
        snprintf(number, sizeof number, "%lu", (unsigned long)choice->value);
        if (choice->value & ~supported)
            continue;
        note(r, before, number, " = ");
        note(r, "", choice->name, "");
        before = ", ";
    }
    note(r, "", ".", "");
}

static void note_values(row *r, const pfb_block_type *type, const pfb_block *fresh, unsigned index,
                        bool numbered)
{
    const pfb_parameter *parameter = pfb_parameter_at(type, index);
    const bool is_mode = index == PFB_INDEX_MODE || index == PFB_INDEX_PERMITTED_MODES;
    char text[PFB_VALUE_TEXT_SIZE];
    if (pfb_parameter_is(parameter, PFB_DOMAIN_STATUS)) {
        note(r, " ", numbered ? "Bad from 0, Uncertain from 64, Good from 128." : "", "");
        return;
    }
    if (numbered && (pfb_parameter_is(parameter, PFB_DOMAIN_CHOICE) ||
                     pfb_parameter_is(parameter, PFB_DOMAIN_FLAGS))) {
        note_numbers(r, parameter->domain, is_mode ? fresh->supported_modes : UINT32_MAX);
        return;
    }
    if (is_mode)
        pfb_format_value(pfb_parameter_at(type, PFB_INDEX_PERMITTED_MODES),
                         pfb_integer(fresh->supported_modes), text);
    else
        pfb_describe_domain(parameter, text);
    note(r, " Values: ", text, ".");
}

static void describe(row *r, const pfb_block_type *type, const pfb_block *fresh, unsigned index,
                     bool numbered)
{
    const pfb_parameter *parameter = pfb_parameter_at(type, index);
    const char *const classes[] = {"", "M", "O", "C"};
    const char *units = pfb_units_symbol(parameter->units);
    const pfb_value initial = pfb_value_of(parameter, fresh);
    char text[PFB_VALUE_TEXT_SIZE];
    *r = (row){.use = use_of(parameter), .conformance = classes[parameter->conformance]};
    snprintf(r->type, sizeof r->type, "%s%s%s",
             pfb_parameter_is(parameter, PFB_DOMAIN_STATUS) ? "status"
                                                            : pfb_data_type_name(parameter->type),
             units ? " in " : "", units ? units : "");
    if (initial.type == PFB_TYPE_REAL && pfb_abs(initial.as.real) == PFB_NO_LIMIT)
        snprintf(r->initial, sizeof r->initial, "no limit");
    else if (parameter->access != PFB_ACCESS_READ_ONLY)
        pfb_format_value(parameter, initial, r->initial);

    const pfb_parameter *modes = pfb_parameter_at(type, PFB_INDEX_PERMITTED_MODES);
    note(r, "", parameter->help, "");
    note_values(r, type, fresh, index, numbered);
    if (numbered && units && parameter->units != PFB_UNITS_NONE)
        note(r, " In ", units, ".");
    if (parameter->units_offset) {
        const pfb_parameter *holder =
            pfb_parameter_at(type, pfb_parameter_held_at(type, parameter->units_offset));
        note(r, " In ", holder ? holder->name : "", ".");
    }
    if (parameter->write_modes) {
        pfb_format_value(modes, pfb_integer(parameter->write_modes), text);
        note(r, " Can be written in ", text, ".");
    }
    if (parameter->when)
        note_condition(r, type, parameter->when);
}

static void print_wrapped(FILE *stream, const char *text)
{
    while (*text) {
        size_t length = strlen(text);
        if (length > LINE_WIDTH - INDENT)
            for (length = LINE_WIDTH - INDENT; length > 0 && text[length] != ' ';)
                length--;
        if (length == 0)
            length = 1 + strcspn(text + 1, " ");
        fprintf(stream, "%*s%.*s\n", INDENT, "", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

static void print_markdown_cell(FILE *stream, const char *text)
{
    fputc(' ', stream);
    for (; *text; text++) {
        if (strchr("|*<[\\", *text))
            fputc('\\', stream);
        fputc(*text, stream);
    }
    fputs(" |", stream);
}

static void print_row(FILE *stream, unsigned index, const char *name, const row *r, bool markdown)
{
    if (markdown) {
        fprintf(stream, "| %u | `%s` |", index, name);
        const char *const cells[] = {r->use, r->conformance, r->type, r->initial, r->notes};
        for (size_t i = 0; i < sizeof cells / sizeof cells[0]; i++)
            print_markdown_cell(stream, cells[i]);
        fputc('\n', stream);
        return;
    }
    fprintf(stream, "%3u  %-30s %-10s %-6s %-*s%s\n", index, name, r->use, r->conformance,
            r->initial[0] ? 16 : 0, r->type, r->initial);
    print_wrapped(stream, r->notes);
}

void pfb_print_type_sheet(FILE *stream, const pfb_block_type *type, bool markdown)
{
    pfb_block *fresh = pfb_allocate(1, type->size);
    type->init(fresh);
    if (markdown)
        fprintf(stream,
                "# %s\n\n%s\n\n| Index | Name | Use | Class | Type | Default | Meaning |\n"
                "|--:|---|---|---|---|---|---|\n",
                type->name, type->help);
    else
        fprintf(stream, "%s\n%s\n\n  #  %-30s %-10s %-6s %-16s%s\n", type->name, type->help,
                "Parameter", "Use", "Class", "Type", "Default");
    for (unsigned index = 0; index < pfb_parameter_count(type); index++) {
        row r;
        describe(&r, type, fresh, index, false);
        print_row(stream, index, pfb_parameter_at(type, index)->name, &r, markdown);
    }
    free(fresh);
}

void pfb_describe_pin(const pfb_block_type *type, const pfb_block *fresh, unsigned index,
                      char meaning[PFB_MEANING_SIZE])
{
    row r;
    describe(&r, type, fresh, index, true);
    if (pfb_parameter_at(type, index)->access == PFB_ACCESS_START_ONLY)
        note(&r, " ", "Takes only a starting value.", "");
    snprintf(meaning, PFB_MEANING_SIZE, "%s", r.notes + strspn(r.notes, " "));
}
