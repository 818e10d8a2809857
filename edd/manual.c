#include "edd/manual.h"

#include <pfb/table.h>

#include "edd/inventory.h"
#include "edd/markdown.h"
#include "edd/wording.h"
#include "runtime/text/number_text.h"

#include <inttypes.h>
#include <string.h>

static const char legend[] =
    "\nA host finds a parameter by its block's number and its index. Units and starting values are "
    "those\nwith which the device starts. A result has no starting value.\n\n"
    "| Use | Meaning |\n|---|---|\n"
    "| input, output | A signal or result |\n"
    "| setting | Is stored, and a change counts in REVISION |\n"
    "| operating | Changes in normal running |\n"
    "| command | The block acts on it once |\n"
    "| fixed | Is set by the maker |\n"
    "| kept | Is stored, and only the block changes it |\n\n"
    "Access is R for read only and R/W for read and write. \"R, wired\" has its value from another "
    "block.\nThe class is that of IEC 61804-2 Annex A: M for mandatory, O for optional and C for "
    "conditional.\n";

static void write_overview(pfb_markdown *page, const pfb_inventory *inventory)
{
    const pfb_description *description = inventory->description;
    fputs("\n## Blocks\n\n| Number | Block | Type | Purpose |\n|--:|---|---|---|\n", page->stream);
    for (size_t i = 0; i < description->block_count; i++) {
        const pfb_described_block *block = &description->blocks[i];
        char number[PFB_NUMBER_TEXT_SIZE] = "";
        if (block->block)
            pfb_format_whole(block->block->number, number);
        const char *const cells[] = {number, pfb_block_title(block),
                                     pfb_type_of(inventory, block)->name,
                                     block->help ? block->help : ""};
        pfb_markdown_row(page, cells, PFB_COUNT(cells));
    }
}

static const char *access_of(const pfb_described_parameter *parameter)
{
    if (pfb_host_can_write(parameter))
        return "R/W";
    return parameter->is_fed && parameter->row->access == PFB_ACCESS_READ_WRITE ? "R, wired" : "R";
}

static const char *meaning_with_range(pfb_markdown *page, const char *help,
                                      const pfb_datatype *subrange)
{
    const size_t size = strlen(help) + sizeof " Values:  to ." + (size_t)2 * PFB_NUMBER_TEXT_SIZE;
    char *text = pfb_arena_allocate(&page->filter.arena, size, 1);
    snprintf(text, size, "%s%sValues: %" PRId64 " to %" PRId64 ".", help, *help ? " " : "",
             subrange->low, subrange->high);
    return text;
}

static void write_parameter(pfb_markdown *page, const pfb_described_block *block,
                            const pfb_described_parameter *parameter)
{
    const pfb_parameter *row = parameter->row;
    const char *units = pfb_units_symbol(parameter->units);
    const char *meaning = row->help ? row->help : "";
    char index[PFB_NUMBER_TEXT_SIZE];
    char formatted[PFB_VALUE_TEXT_SIZE] = "";
    const char *value = formatted;
    pfb_wording words;
    words.conformance = "";
    if (block->type) {
        pfb_word_parameter(&words, block->type, block->block, parameter->index, false);
        meaning = words.notes + strspn(words.notes, " ");
    } else if (parameter->datatype->is_subrange) {
        meaning = meaning_with_range(page, meaning, parameter->datatype);
    }
    if (pfb_has_starting_value(block, parameter)) {
        if (!row->type)
            value = pfb_pin_literal(&page->filter.arena, parameter);
        else if (row->type == PFB_TYPE_STRING)
            value = parameter->value.as.text;
        else
            pfb_word_value(row, parameter->value, formatted);
    }
    pfb_format_whole(parameter->index, index);
    const char *const cells[] = {index,
                                 row->name,
                                 pfb_use_of(row),
                                 access_of(parameter),
                                 words.conformance,
                                 pfb_type_name_of(parameter),
                                 value,
                                 units ? units : "",
                                 meaning};
    pfb_markdown_row(page, cells, PFB_COUNT(cells));
}

static void write_block(pfb_markdown *page, const pfb_inventory *inventory,
                        const pfb_described_block *block)
{
    fputs("\n## ", page->stream);
    pfb_markdown_text(page, pfb_block_title(block));
    fputs(" (", page->stream);
    pfb_markdown_text(page, pfb_type_of(inventory, block)->name);
    if (block->parameter_count == 0) {
        fputs(")\n\nIt has no parameters.\n", page->stream);
        return;
    }
    fputs(")\n\n| Index | Name | Use | Access | Class | Type | Starting value | Units | Meaning |\n"
          "|--:|---|---|---|---|---|---|---|---|\n",
          page->stream);
    for (unsigned i = 0; i < block->parameter_count; i++)
        write_parameter(page, block, &block->parameters[i]);
}

bool pfb_write_markdown(const pfb_description *description, FILE *stream, pfb_report *report)
{
    pfb_inventory inventory = pfb_take_inventory(description);
    pfb_markdown page =
        pfb_begin_markdown(stream, report, pfb_block_place(description, description->blocks));
    pfb_markdown_title(&page, "Parameters of", description);
    fputs(legend, stream);
    write_overview(&page, &inventory);
    for (size_t i = 0; i < description->block_count; i++) {
        page.filter.place = pfb_block_place(description, &description->blocks[i]);
        write_block(&page, &inventory, &description->blocks[i]);
    }
    pfb_text_filter_free(&page.filter);
    pfb_inventory_free(&inventory);
    return true;
}
