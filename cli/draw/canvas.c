#include "cli/draw/canvas.h"

#include "runtime/xml/utf8.h"

#include <string.h>

#define WRAP_AFTER 36    /* characters, at the next space */
#define LONGEST_TEXT 200 /* characters */

static void put_ascii(FILE *stream, char letter)
{
    if (letter == '\\')
        fputs("\\\\", stream); /* or Graphviz would take \N for the box's name */
    else if (strchr("&<>\"[]", letter))
        fprintf(stream, "&#%d;", letter);
    else
        fputc(letter, stream);
}

void pfb_draw_text(pfb_canvas *canvas, const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    size_t column = 0;
    size_t count = 0;
    for (; *at && count < LONGEST_TEXT; at++) {
        if (*at <= ' ' || *at == 0x7F) {
            if (count > 0 && at[1] > ' ') {
                fputs(column > WRAP_AFTER ? "<br/>" : " ", canvas->stream);
                column = column > WRAP_AFTER ? 0 : column + 1;
            }
            continue;
        }
        const size_t length = *at < 0x80 ? 1 : pfb_utf8_length(at, strnlen((const char *)at, 4));
        if (length > 1) {
            fwrite(at, 1, length, canvas->stream);
            at += length - 1;
        } else {
            put_ascii(canvas->stream, (char)(length ? *at : '?'));
        }
        column++;
        count++;
    }
    /* Graphviz refuses empty text. */
    fputs(*at ? "&#8230;" : count ? "" : " ", canvas->stream);
}

void pfb_open_frame(pfb_canvas *canvas, const char *kind, const pfb_node *node)
{
    fprintf(canvas->stream,
            "subgraph cluster_%zu {\nlabel=<<table border=\"0\" cellspacing=\"0\"><tr>"
            "<td align=\"left\"><b>%s ",
            canvas->frames++, kind);
    pfb_draw_text(canvas, pfb_node_text(node, "Name"));
    if (pfb_node_text(node, "Type")[0]) {
        fputs(" : ", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(node, "Type"));
    }
    fputs("</b></td></tr>", canvas->stream);
    PFB_EACH_CHILD (parameter, node, "Parameter") {
        fputs("<tr><td align=\"left\">", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(parameter, "Name"));
        fputs(" = ", canvas->stream);
        pfb_draw_text(canvas, pfb_node_text(parameter, "Value"));
        fputs("</td></tr>", canvas->stream);
    }
    fputs("</table>>\n", canvas->stream);
}

void pfb_close_frame(pfb_canvas *canvas) { fputs("}\n", canvas->stream); }
