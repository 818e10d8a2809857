#include "cli/plot/svg.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#define REPLACEMENT 0xFFFDU

void pfb_svg_print(FILE *stream, const char *format, ...)
{
    if (stream) {
        va_list arguments;
        va_start(arguments, format);
        vfprintf(stream, format, arguments);
        va_end(arguments);
    }
}

static bool is_printable(uint32_t code)
{
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return !control && !reorders && !surrogate && (code & 0xFFFEU) != 0xFFFEU && code <= 0x10FFFF;
}

/* Takes one character, or at least one byte of what is none. */
static uint32_t next_character(const char **text)
{
    static const uint32_t shortest_form[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = (unsigned char)*(*text)++;
    if ((lead >= 0x80 && lead < 0xC0) || lead >= 0xF8) {
        return REPLACEMENT;
    }
    const unsigned more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC0 ? 1 : 0;
    uint32_t code = more ? lead & (0x3FU >> more) : lead;
    for (unsigned i = 0; i < more; i++) {
        const uint32_t byte = (unsigned char)**text;
        if ((byte & 0xC0U) != 0x80) {
            return REPLACEMENT;
        }
        code = code << 6 | (byte & 0x3FU);
        (*text)++;
    }
    return code >= shortest_form[more] && is_printable(code) ? code : REPLACEMENT;
}

static double character_width(uint32_t code)
{
    double ems = 0.57;
    if (code >= 0x80) {
        ems = code >= 0x1100 ? 1.05 : 0.75;
    } else if (strchr(" !'(),./:;I[]fijlrt|-", (int)code)) {
        ems = 0.32;
    } else if (strchr("%@MWmw", (int)code)) {
        ems = 0.95;
    } else if (code == '&' || (code >= 'A' && code <= 'Z')) {
        ems = 0.72;
    }
    return ems * PFB_SVG_FONT_SIZE;
}

double pfb_svg_text_width(const char *text)
{
    double width = 0.0;
    while (*text) {
        width += character_width(next_character(&text));
    }
    return width;
}

static void write_character(FILE *stream, uint32_t code)
{
    if (code >= 0x80 || strchr("<>&", (int)code)) {
        pfb_svg_print(stream, "&#x%X;", (unsigned)code);
    } else {
        pfb_svg_print(stream, "%c", (int)code);
    }
}

void pfb_svg_characters(FILE *stream, const char *text, double room)
{
    const double width = pfb_svg_text_width(text);
    const double kept = width <= room ? HUGE_VAL : (room - PFB_SVG_FONT_SIZE) / 2.0;
    bool shortened = false;
    double position = 0.0;
    while (*text) {
        const uint32_t code = next_character(&text);
        const double end = position + character_width(code);
        if (end <= kept || position >= width - kept) {
            write_character(stream, code);
        } else if (!shortened) {
            pfb_svg_print(stream, "&#x2026;");
            shortened = true;
        }
        position = end;
    }
}

void pfb_svg_text(FILE *stream, double x, double y, const char *attributes, const char *text,
                  double room)
{
    pfb_svg_print(stream, "<text x=\"%.1f\" y=\"%.1f\"%s%s>", x, y, *attributes ? " " : "",
                  attributes);
    pfb_svg_characters(stream, text, room);
    pfb_svg_print(stream, "</text>\n");
}

static void pay_point(pfb_pen *pen)
{
    if (pen->owes_point) {
        pfb_svg_print(pen->stream, "L%.1f %.1f", pen->x, pen->y);
        pen->owes_point = false;
    }
}

void pfb_pen_to(pfb_pen *pen, double x, double y)
{
    y = round(y * 10.0) / 10.0;
    if (!pen->down) {
        /* The point is owed again, so that a lone sample shows as a dot. */
        pfb_svg_print(pen->stream, "M%.1f %.1f", x, y);
        pen->down = pen->owes_point = true;
    } else if (y == pen->y) {
        pen->owes_point = pen->owes_point || x != pen->x;
    } else {
        pay_point(pen);
        pfb_svg_print(pen->stream, "L%.1f %.1f", x, y);
    }
    pen->x = x;
    pen->y = y;
}

void pfb_pen_lift(pfb_pen *pen)
{
    pay_point(pen);
    pen->down = false;
}
