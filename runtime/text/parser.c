#include "runtime/text/parser.h"

#include "runtime/support/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_QUOTE 40

bool pfb_parser_accept(pfb_parser *parser, const char *text)
{
    if (!pfb_parser_at(parser, text))
        return false;
    pfb_scanner_take(&parser->scanner);
    return true;
}

const char *pfb_parser_complain(pfb_parser *parser, const char *wanted, const char *const *keywords)
{
    const pfb_token token = parser->scanner.token;
    char found[LONGEST_QUOTE + 1];
    snprintf(found, sizeof found, "%.*s",
             (int)(token.length < LONGEST_QUOTE ? token.length : LONGEST_QUOTE), token.text);
    pfb_suggestion suggestion = {.typed = found};
    const char *meant = NULL;
    for (; keywords && *keywords && token.kind == PFB_TOKEN_NAME; keywords++) {
        const pfb_suggestion before = suggestion;
        pfb_suggest(&suggestion, *keywords);
        if (strcmp(before.text, suggestion.text) != 0)
            meant = *keywords;
    }

    const bool foreign = (unsigned char)found[0] >= 0x80;
    if (!parser->lost && token.kind == PFB_TOKEN_END)
        pfb_error(parser->report, token.place, "expected %s, but the file ends", wanted);
    else if (!parser->lost)
        pfb_error(parser->report, token.place, "expected %s, not '%s'%s", wanted, found,
                  foreign ? "; outside quotes and comments, use plain ASCII" : suggestion.text);
    parser->lost = true;
    return meant;
}

bool pfb_parser_expect(pfb_parser *parser, const char *text)
{
    if (!parser->lost && pfb_parser_accept(parser, text))
        return true;
    char wanted[LONGEST_QUOTE];
    snprintf(wanted, sizeof wanted, "'%s'", text);
    pfb_parser_complain(parser, wanted, NULL);
    return false;
}

bool pfb_parser_at_section(const pfb_parser *parser)
{
    static const char *const openers[] = {"SYSTEM",
                                          "DEVICE",
                                          "RESOURCE",
                                          "FBS",
                                          "EVENT_CONNECTIONS",
                                          "DATA_CONNECTIONS",
                                          "ADAPTER_CONNECTIONS"};
    const pfb_token token = parser->scanner.token;
    if (token.kind != PFB_TOKEN_NAME)
        return token.kind == PFB_TOKEN_END;
    bool keyword = token.length > 4 && strncasecmp(token.text, "END_", 4) == 0;
    for (size_t i = 0; i < sizeof openers / sizeof openers[0]; i++)
        keyword = keyword || pfb_token_is(token, openers[i]);
    if (!keyword)
        return false;
    /* No word is reserved: a block or parameter may be called END_VALUE. */
    const pfb_token next = pfb_scanner_peek(&parser->scanner);
    return !pfb_token_is(next, ":") && !pfb_token_is(next, ".") && !pfb_token_is(next, ":=");
}

void pfb_parser_end_entry(pfb_parser *parser)
{
    pfb_scanner *scanner = &parser->scanner;
    if (!parser->lost && !pfb_parser_at(parser, ";") &&
        scanner->token.place.line > scanner->after_previous.line) {
        pfb_error(parser->report, scanner->after_previous, "expected ';' at the end of this line");
        return;
    }
    if (!pfb_parser_expect(parser, ";"))
        while (!pfb_parser_at_section(parser) && !pfb_parser_accept(parser, ";"))
            pfb_scanner_take(scanner);
    parser->lost = false;
}

static void list_in_words(const char *const *keywords, char *text, size_t size)
{
    size_t length = 0;
    for (size_t i = 0; keywords[i] && length < size; i++) {
        const char *joint = keywords[i + 1] ? ", " : " or ";
        length +=
            (size_t)snprintf(text + length, size - length, "%s%s", i ? joint : "", keywords[i]);
    }
}

const char *pfb_parser_keyword(pfb_parser *parser, const char *const *keywords)
{
    for (;;) {
        for (const char *const *keyword = keywords; *keyword; keyword++) {
            if (pfb_parser_accept(parser, *keyword)) {
                parser->lost = false;
                return *keyword;
            }
        }
        char wanted[256];
        list_in_words(keywords, wanted, sizeof wanted);
        const bool skipping = parser->lost;
        const bool elsewhere = pfb_parser_at_section(parser);
        const char *meant = pfb_parser_complain(parser, wanted, elsewhere ? NULL : keywords);
        if (elsewhere)
            return NULL;
        pfb_scanner_take(&parser->scanner);
        if (meant && !skipping) {
            parser->lost = false;
            return meant;
        }
    }
}

static pfb_property start_property(const pfb_parser *parser, const char *key)
{
    const pfb_place place = parser->scanner.token.place;
    return (pfb_property){key, "", place.line, place.column};
}

pfb_property pfb_parser_name(pfb_parser *parser, const char *key, const char *what)
{
    pfb_property property = start_property(parser, key);
    if (parser->lost || parser->scanner.token.kind != PFB_TOKEN_NAME) {
        pfb_parser_complain(parser, what, NULL);
        return property;
    }
    const pfb_token token = pfb_scanner_take(&parser->scanner);
    property.text = pfb_arena_text(&parser->model->arena, token.text, token.length);
    return property;
}

typedef PFB_ARRAY(char) text_buffer;

/* Takes a token into the text, with one space for any space or comment before it if `spaced`. */
static void gather(pfb_parser *parser, text_buffer *text, bool spaced)
{
    const pfb_place previous = parser->scanner.after_previous;
    const pfb_token token = pfb_scanner_take(&parser->scanner);
    if (spaced && text->count &&
        (previous.line != token.place.line || previous.column != token.place.column))
        *PFB_APPEND(*text) = ' ';
    for (size_t i = 0; i < token.length; i++)
        *PFB_APPEND(*text) = token.text[i];
}

static pfb_property finish_property(pfb_parser *parser, pfb_property property, text_buffer *text)
{
    if (!parser->lost && text->count)
        property.text = pfb_arena_text(&parser->model->arena, text->at, text->count);
    free(text->at);
    return property;
}

pfb_property pfb_parser_path(pfb_parser *parser, const char *key, const char *what)
{
    const pfb_property property = start_property(parser, key);
    text_buffer text = {0};
    while (!parser->lost) {
        if (parser->scanner.token.kind != PFB_TOKEN_NAME) {
            pfb_parser_complain(parser, what, NULL);
            break;
        }
        gather(parser, &text, false);
        if (!pfb_parser_at(parser, "."))
            break;
        gather(parser, &text, false);
    }
    return finish_property(parser, property, &text);
}

static bool at_end_of_value(const pfb_parser *parser, unsigned depth)
{
    if (pfb_parser_at(parser, ";") || parser->scanner.token.kind == PFB_TOKEN_END)
        return true;
    if (depth > 0)
        return false;
    return pfb_parser_at(parser, ",") || pfb_parser_at(parser, ")") ||
           pfb_token_is(pfb_scanner_peek(&parser->scanner), ":=") ||
           (parser->scanner.token.place.line > parser->scanner.after_previous.line &&
            pfb_parser_at_section(parser));
}

/* The text as it stands: only the parameter's type can say what it means. */
pfb_property pfb_parser_value(pfb_parser *parser, const char *key)
{
    const pfb_property property = start_property(parser, key);
    const unsigned long errors = parser->report->errors;
    text_buffer text = {0};
    for (unsigned depth = 0; !parser->lost && !at_end_of_value(parser, depth);) {
        if (pfb_parser_at(parser, "(") || pfb_parser_at(parser, "["))
            depth++;
        else if (depth > 0 && (pfb_parser_at(parser, ")") || pfb_parser_at(parser, "]")))
            depth--;
        gather(parser, &text, true);
    }
    if (!text.count)
        pfb_parser_complain(parser, "a value", NULL);
    parser->lost = parser->lost || parser->report->errors > errors;
    return finish_property(parser, property, &text);
}

pfb_node *pfb_parser_add(pfb_parser *parser, pfb_node *parent, const char *tag,
                         const pfb_property *properties, size_t count)
{
    pfb_place place = parser->scanner.token.place;
    if (count) {
        place.line = properties[0].line;
        place.column = properties[0].column;
    }
    return pfb_node_add(parser->model, parent, tag, place, properties, count);
}
