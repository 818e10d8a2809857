#include "cli/type_sheet.h"

#include "runtime/support/memory.h"

#include <stdlib.h>
#include <string.h>

#define LINE_WIDTH 100
#define INDENT 8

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

static void print_row(FILE *stream, unsigned index, const char *name, const pfb_wording *r,
                      bool markdown)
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
    const unsigned count = pfb_parameter_count(type);
    for (unsigned row = 0; row < count; row++) {
        /* A reader looks first for what is this type's own, not for what every block has. */
        const unsigned index = (row + PFB_INDEX_FIRST_OWN) % count;
        pfb_wording r;
        pfb_word_parameter(&r, type, fresh, index, false);
        print_row(stream, index, pfb_parameter_at(type, index)->name, &r, markdown);
    }
    free(fresh);
}

void pfb_describe_pin(const pfb_block_type *type, const pfb_block *fresh, unsigned index,
                      char meaning[PFB_MEANING_SIZE])
{
    pfb_wording r;
    pfb_word_parameter(&r, type, fresh, index, true);
    snprintf(meaning, PFB_MEANING_SIZE, "%s", r.notes + strspn(r.notes, " "));
}
