#include "runtime/text/text_output.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define MOST_COLUMNS 4
#define MOST_WAITING_LINES 256
#define WIDEST_COLUMN 44 /* a wider cell sticks out, so that it does not push all the others */

static void put_span(pfb_text_output *out, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        *PFB_APPEND(out->text) = text[i];
}

void pfb_put_text(pfb_text_output *out, const char *text) { put_span(out, text, strlen(text)); }

const char *pfb_text_since(pfb_text_output *out, size_t from)
{
    *PFB_APPEND(out->text) = '\0';
    out->text.count--;
    return out->text.at + from;
}

static bool is_control(char c) { return (unsigned char)c < ' ' || c == '\x7F'; }

bool pfb_has_controls(const char *text, const char *allowed)
{
    while (*text && (!is_control(*text) || strchr(allowed, *text)))
        text++;
    return *text != '\0';
}

void pfb_put_quoted(pfb_text_output *out, char quote, const char *text)
{
    static const char controls[] = "\n\r\t";
    put_span(out, &quote, 1);
    for (; *text; text++) {
        char escape[8] = {*text};
        const char *control = strchr(controls, *text);
        if (control)
            snprintf(escape, sizeof escape, "$%c", "NRT"[control - controls]);
        else if (*text == '$' || *text == quote)
            snprintf(escape, sizeof escape, "$%c", *text);
        else if (is_control(*text) || *text == '}') /* other tools end a pragma at the first } */
            snprintf(escape, sizeof escape, "$%02X", (unsigned)*text);
        pfb_put_text(out, escape);
    }
    put_span(out, &quote, 1);
}

/* The words that would be taken for keywords where a name or type stands. */
static bool is_keyword(const char *text)
{
    static const char *const words[] = {"FUNCTION_BLOCK", "STRUCT", "SUBAPPLICATION", NULL};
    const pfb_token token = {.kind = PFB_TOKEN_NAME, .text = text, .length = strlen(text)};
    return pfb_token_closes(token) || pfb_token_is_any(token, words);
}

static const char *what_follows(pfb_phrase phrase)
{
    switch (phrase) {
    case PFB_PHRASE_SOURCE:
        return " TO ;";
    case PFB_PHRASE_VALUE:
    case PFB_PHRASE_ARGUMENTS:
    case PFB_PHRASE_BOUND:
    case PFB_PHRASE_SIZE:
        return " );";
    default:
        return " ;";
    }
}

/* Whether the reader gives back `text`, which has just been put at `from`. */
static bool reads_back(pfb_text_output *out, pfb_phrase phrase, const char *text, size_t from)
{
    const size_t length = strlen(text);
    /* A bracket before a * would open a comment, and a range has dots of its own. */
    if (pfb_has_controls(text, "") || is_keyword(text) ||
        (phrase != PFB_PHRASE_SIZE && *text == '*') ||
        (phrase == PFB_PHRASE_BOUND && strchr(text, '.')))
        return false;

    pfb_put_text(out, what_follows(phrase));
    const char *trial = pfb_text_since(out, from);
    const unsigned long faults = out->trial.errors + out->trial.warnings;
    pfb_parser parser;
    pfb_parser_start(&parser, NULL, trial, "", &out->trial);
    const bool is_same = strcmp(pfb_read_phrase(&parser, phrase, "", "").text, text) == 0 &&
                         parser.scanner.token.text == trial + length + 1;
    pfb_parser_free(&parser);
    out->text.count = from + length;
    return is_same && out->trial.errors + out->trial.warnings == faults;
}

void pfb_put_phrase(pfb_text_output *out, pfb_phrase phrase, const char *text)
{
    const size_t from = out->text.count;
    pfb_put_text(out, text);
    if (reads_back(out, phrase, text, from))
        return;
    out->text.count = from;
    pfb_put_quoted(out, '`', text);
}

/* Tools differ on whether comments nest, so neither delimiter may be inside. */
static bool fits_between(const char *text, const char *opener, const char *closer)
{
    return !strstr(text, opener) && !strstr(text, closer);
}

bool pfb_fits_in_comment(const char *text)
{
    return !pfb_has_controls(text, "\n\t") &&
           (fits_between(text, "(*", "*)") || fits_between(text, "/*", "*/"));
}

void pfb_put_comment(pfb_text_output *out, const char *text)
{
    const bool is_usual = fits_between(text, "(*", "*)");
    text += strspn(text, " \t\n");
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    pfb_put_text(out, is_usual ? "(* " : "/* ");
    put_span(out, text, length);
    pfb_put_text(out, is_usual ? " *)" : " */");
}

static size_t width_of(const char *text, size_t length)
{
    size_t width = 0;
    for (size_t i = 0; i < length; i++)
        width += ((unsigned char)text[i] & 0xC0U) != 0x80U;
    return width;
}

static void measure(const char *line, size_t *widths)
{
    for (size_t column = 0; column < MOST_COLUMNS; column++) {
        const size_t length = strcspn(line, PFB_COLUMN);
        if (!line[length])
            return;
        const size_t width = width_of(line, length);
        if (width > widths[column] && width <= WIDEST_COLUMN)
            widths[column] = width;
        line += length + 1;
    }
}

static void write_line(const pfb_text_output *out, const char *line, const size_t *widths)
{
    size_t at = 0;
    size_t wanted = 0;
    fprintf(out->stream, "%*s", *line ? (int)out->indent * PFB_TEXT_INDENT : 0, "");
    for (size_t column = 0;; column++) {
        const size_t length = strcspn(line, PFB_COLUMN);
        fwrite(line, 1, length, out->stream);
        if (!line[length])
            break;
        at += width_of(line, length);
        wanted += column < MOST_COLUMNS ? widths[column] + 1 : 0;
        do
            fputc(' ', out->stream);
        while (++at < wanted);
        line += length + 1;
    }
    fputc('\n', out->stream);
}

void pfb_flush_lines(pfb_text_output *out)
{
    size_t widths[MOST_COLUMNS] = {0};
    for (size_t at = 0; at < out->line_start; at += strlen(out->text.at + at) + 1)
        measure(out->text.at + at, widths);
    for (size_t at = 0; at < out->line_start; at += strlen(out->text.at + at) + 1)
        write_line(out, out->text.at + at, widths);
    out->text.count = out->line_start = out->line_count = 0;
}

void pfb_end_line(pfb_text_output *out)
{
    out->is_after_blank = out->text.count == out->line_start;
    *PFB_APPEND(out->text) = '\0';
    out->line_start = out->text.count;
    if (++out->line_count == MOST_WAITING_LINES)
        pfb_flush_lines(out);
}

const char *pfb_comment_of(const pfb_node *node, bool is_long)
{
    const char *comment = pfb_node_text(node, "Comment");
    comment += strspn(comment, " \t\n");
    const char *rest = comment + strcspn(comment, "\n");
    const bool has_more = rest[strspn(rest, " \t\n")] != '\0';
    return *comment && has_more == is_long && pfb_fits_in_comment(comment) ? comment : NULL;
}

void pfb_write_long_comment(pfb_text_output *out, const pfb_node *node)
{
    const char *comment = pfb_comment_of(node, true);
    if (comment) {
        pfb_put_comment(out, comment);
        pfb_end_line(out);
    }
}

void pfb_end_commented_line(pfb_text_output *out, const pfb_node *node)
{
    const char *comment = pfb_comment_of(node, false);
    if (comment) {
        pfb_put_text(out, PFB_COLUMN);
        pfb_put_comment(out, comment);
    }
    pfb_end_line(out);
}

void pfb_put_line(pfb_text_output *out, const char *text)
{
    pfb_put_text(out, text);
    pfb_end_line(out);
}

void pfb_blank_line(pfb_text_output *out)
{
    if (!out->is_after_blank)
        pfb_end_line(out);
    pfb_flush_lines(out);
}

void pfb_indent(pfb_text_output *out, int levels)
{
    pfb_flush_lines(out);
    out->indent += (unsigned)levels;
}
