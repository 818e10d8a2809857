#include "edd/eddl_reader/listing.h"

#include "edd/eddl_reader/grammar.h"
#include "edd/eddl_reader/print.h"
#include "edd/markdown.h"

static void put_cell(pfb_markdown *page, const char *text)
{
    fputs("| ", page->stream);
    pfb_markdown_text(page, text);
    fputc(' ', page->stream);
}

static void put_attribute(pfb_markdown *page, const pfb_eddl_node *item,
                          const pfb_eddl_node *attribute, pfb_arena *arena)
{
    pfb_markdown_text(page, attribute->text);
    fputs(": ", page->stream);
    if (!pfb_eddl_is_inherited(item, attribute) || !pfb_eddl_holds_list(item, attribute)) {
        pfb_markdown_text(page, pfb_eddl_plain(arena, attribute));
        return;
    }
    if (attribute->detail)
        fprintf(page->stream, "%s, ", pfb_eddl_type_name(arena, attribute));
    fputs("like ", page->stream);
    pfb_markdown_text(page, item->detail);
}

static void put_item(pfb_markdown *page, const pfb_eddl_node *item)
{
    pfb_arena arena = {0};
    put_cell(page, item->text);
    put_cell(page, pfb_eddl_plain(&arena, pfb_eddl_attribute(item, "LABEL")));
    fputs("| ", page->stream);
    const char *separator = "";
    PFB_EDDL_EACH (attribute, item) {
        if (pfb_eddl_among(attribute->text, "LABEL HELP DEFINITION"))
            continue;
        fputs(separator, page->stream);
        put_attribute(page, item, attribute, &arena);
        separator = "<br>";
    }
    fputc(' ', page->stream);
    put_cell(page, pfb_eddl_plain(&arena, pfb_eddl_attribute(item, "HELP")));
    fputs("|\n", page->stream);
    /* The filter remembers texts that it has warned of, and these end here. */
    const pfb_markdown fresh = pfb_begin_markdown(page->stream, page->filter.report, item->place);
    pfb_text_filter_free(&page->filter);
    *page = fresh;
    pfb_arena_free(&arena);
}

static void put_kind(pfb_markdown *page, const pfb_eddl *eddl, const char *kind)
{
    bool has_heading = false;
    for (size_t i = 0; i < eddl->items.nodes.count; i++) {
        const pfb_eddl_node *item = eddl->items.nodes.at[i];
        if (!pfb_eddl_same(item->word, kind))
            continue;
        if (!has_heading)
            fprintf(page->stream,
                    "\n## %s\n\n| Name | Label | Attributes | Help |\n|---|---|---|---|\n", kind);
        has_heading = true;
        page->filter.place = item->place;
        put_item(page, item);
    }
}

bool pfb_list_eddl_as_markdown(const pfb_eddl *eddl, FILE *stream, pfb_report *report)
{
    pfb_arena arena = {0};
    pfb_markdown page = pfb_begin_markdown(stream, report, eddl->root->place);
    fputs("# Device description\n\n", stream);
    pfb_markdown_text(&page, pfb_eddl_print(&arena, eddl->identification));
    fputc('\n', stream);
    PFB_EDDL_EACH (node, eddl->root) {
        if (node->kind == PFB_EDDL_IMPORT) {
            fputc('\n', stream);
            pfb_markdown_text(&page, pfb_eddl_print(&arena, node));
            fputc('\n', stream);
        }
    }
    for (const char *kinds = PFB_EDDL_KINDS; *kinds; kinds += strspn(kinds, " ")) {
        const size_t length = strcspn(kinds, " ");
        put_kind(&page, eddl, pfb_arena_text(&arena, kinds, length));
        kinds += length;
    }
    pfb_text_filter_free(&page.filter);
    pfb_arena_free(&arena);
    return true;
}
