#include "edd/markdown.h"

#include <pfb/table.h>

#include "edd/inventory.h"

#include <ctype.h>
#include <string.h>

pfb_markdown pfb_begin_markdown(FILE *stream, pfb_report *report, pfb_place place)
{
    return (pfb_markdown){stream, {.format = "Markdown", .report = report, .place = place}};
}

/* There an underscore is no emphasis, so names stay easy to read and to search for. */
static bool is_inside_word(const char *text, const char *at)
{
    return at > text && isalnum((unsigned char)at[-1]) && isalnum((unsigned char)at[1]);
}

void pfb_markdown_text(pfb_markdown *page, const char *text)
{
    text = pfb_filter_text(&page->filter, text);
    for (const char *at = text;; at++) {
        const size_t plain = strcspn(at, "\\`*_[]<>|&~#$\r\n");
        fwrite(at, 1, plain, page->stream);
        at += plain;
        if (!*at)
            return;
        if (*at == '\r' || *at == '\n') {
            at += at[0] == '\r' && at[1] == '\n';
            fputs("<br>", page->stream);
            continue;
        }
        if (*at != '_' || !is_inside_word(text, at))
            fputc('\\', page->stream);
        fputc(*at, page->stream);
    }
}

void pfb_markdown_row(pfb_markdown *page, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fputs(i == 0 ? "| " : " | ", page->stream);
        pfb_markdown_text(page, cells[i]);
    }
    fputs(" |\n", page->stream);
}

void pfb_markdown_title(pfb_markdown *page, const char *title, const pfb_description *description)
{
    const pfb_device *device = description->device;
    const char *const cells[] = {device->vendor, device->model, device->device_revision};
    fprintf(page->stream, "# %s ", title);
    pfb_markdown_text(page, pfb_block_title(description->blocks));
    fputs("\n\n| Vendor | Model | Revision |\n|---|---|---|\n", page->stream);
    pfb_markdown_row(page, cells, PFB_COUNT(cells));
}
