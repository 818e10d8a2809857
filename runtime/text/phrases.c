#include "runtime/text/phrases.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct gathering {
    pfb_parser *parser;
    const char *what;
    PFB_ARRAY(char) text;
    bool is_spaced; /* any space or comment between tokens is kept as one space */
} gathering;

static bool at(const gathering *g, const char *text)
{
    return !g->parser->lost && pfb_parser_at(g->parser, text);
}

static pfb_token next(const gathering *g) { return g->parser->scanner.token; }

static void append(gathering *g, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        *PFB_APPEND(g->text) = text[i];
}

static void gather(gathering *g)
{
    const pfb_token token = pfb_scanner_take(&g->parser->scanner);
    if (g->is_spaced && g->text.count && token.gap != token.text)
        append(g, " ", 1);
    append(g, token.text, token.length);
}

static bool gather_if(gathering *g, const char *text)
{
    const bool is_next = at(g, text);
    if (is_next)
        gather(g);
    return is_next;
}

static void gather_name(gathering *g)
{
    if (g->parser->lost || next(g).kind != PFB_TOKEN_NAME)
        pfb_parser_complain(g->parser, g->what, NULL);
    else
        gather(g);
}

static void gather_path(gathering *g)
{
    gather_name(g);
    while (gather_if(g, ".")) {
        /* The result of a function is a pin with no name. */
        if (at(g, "TO") && next(g).gap != next(g).text)
            return;
        gather_name(g);
    }
}

static void gather_qualified(gathering *g, bool may_be_all)
{
    gather_name(g);
    while (gather_if(g, "::") && !(may_be_all && gather_if(g, "*")))
        gather_name(g);
}

static bool at_end_of_entry(const gathering *g)
{
    return g->parser->lost || at(g, ";") || at(g, "{") || next(g).kind == PFB_TOKEN_END ||
           (pfb_parser_on_new_line(g->parser) && pfb_parser_at_section(g->parser));
}

static bool ends_value(const gathering *g)
{
    const pfb_token after = pfb_scanner_peek(&g->parser->scanner);
    return at(g, ",") || at(g, ")") || pfb_token_is(after, ":=") ||
           (g->text.count && pfb_parser_on_new_line(g->parser) && pfb_token_is(after, ":"));
}

static bool ends_source(const gathering *g) { return at(g, "TO"); }

static bool ends_brackets(const gathering *g) { return at(g, ")") || at(g, "]"); }

static bool ends_bound(const gathering *g)
{
    return ends_brackets(g) || at(g, ",") || (at(g, ".") && next(g).text[1] == '.');
}

/* Gathers up to a token outside brackets that `ends` picks. */
static void gather_until(gathering *g, bool (*ends)(const gathering *))
{
    g->is_spaced = true;
    for (size_t depth = 0; !at_end_of_entry(g) && (depth > 0 || !ends(g)); gather(g)) {
        if (at(g, "(") || at(g, "["))
            depth++;
        else if (depth > 0 && ends_brackets(g))
            depth--;
    }
}

static bool gather_brackets(gathering *g, const char *opener, const char *closer)
{
    if (!gather_if(g, opener))
        return false;
    gather_until(g, ends_brackets);
    if (!gather_if(g, closer))
        pfb_parser_expect(g->parser, closer);
    return true;
}

static void gather_type(gathering *g)
{
    g->is_spaced = true;
    while (at(g, "ARRAY") && pfb_parser_before(g->parser, "[")) {
        gather(g);
        gather_brackets(g, "[", "]");
        if (!gather_if(g, "OF"))
            pfb_parser_expect(g->parser, "OF");
    }
    if (gather_brackets(g, "(", ")"))
        return;
    gather_qualified(g, false);
    if (!gather_brackets(g, "[", "]"))
        gather_brackets(g, "(", ")");
}

static void gather_source(gathering *g)
{
    const pfb_token after = pfb_scanner_peek(&g->parser->scanner);
    if (next(g).kind == PFB_TOKEN_NAME && !pfb_token_is(after, "#") && !pfb_token_is(after, "::"))
        gather_path(g);
    else
        gather_until(g, ends_source);
}

static void gather_condition(gathering *g)
{
    pfb_parser *parser = g->parser;
    const char *start = next(g).text;
    const char *end = start;
    while (!at_end_of_entry(g) &&
           !(pfb_parser_on_new_line(parser) && pfb_parser_before(parser, "TO"))) {
        end = next(g).text + next(g).length;
        /* A comment inside the condition stays there. */
        while (parser->comments.count &&
               parser->comments.at[parser->comments.count - 1].start > start)
            parser->comments.count--;
        pfb_scanner_take(&parser->scanner);
    }
    append(g, start, (size_t)(end - start));
}

static void gather_phrase(gathering *g, pfb_phrase phrase)
{
    switch (phrase) {
    case PFB_PHRASE_NAME:
        gather_name(g);
        break;
    case PFB_PHRASE_PATH:
        gather_path(g);
        break;
    case PFB_PHRASE_QUALIFIED:
    case PFB_PHRASE_IMPORT:
        gather_qualified(g, phrase == PFB_PHRASE_IMPORT);
        break;
    case PFB_PHRASE_SOURCE:
        gather_source(g);
        break;
    case PFB_PHRASE_VALUE:
        gather_until(g, ends_value);
        break;
    case PFB_PHRASE_TYPE:
        gather_type(g);
        break;
    case PFB_PHRASE_BOUND:
        gather_until(g, ends_bound);
        break;
    case PFB_PHRASE_SIZE:
    case PFB_PHRASE_ARGUMENTS:
        gather_until(g, ends_brackets);
        break;
    case PFB_PHRASE_CONDITION:
        gather_condition(g);
        break;
    case PFB_PHRASE_PRIMITIVE:
        gather_path(g);
        if (!gather_if(g, "+"))
            gather_if(g, "-");
        break;
    }
}

/* Reads what follows a $ as in a STRING, and gives its length; 0 if it is no escape. */
static size_t read_escape(const char *text, char *byte)
{
    static const char letters[] = "$'\"`LNPRT";
    static const char meanings[] = "$'\"`\n\n\f\r\t";
    if (isxdigit((unsigned char)text[0]) && isxdigit((unsigned char)text[1])) {
        const char digits[] = {text[0], text[1], '\0'};
        *byte = (char)strtoul(digits, NULL, 16);
        return *byte ? 2 : 0;
    }
    const char *letter = *text ? strchr(letters, toupper((unsigned char)*text)) : NULL;
    if (letter)
        *byte = meanings[letter - letters];
    return letter ? 1 : 0;
}

pfb_property pfb_property_of_token(pfb_parser *parser, const char *key)
{
    const pfb_token token = parser->scanner.token;
    char *text = pfb_parser_text(parser, token.text, token.length);
    const pfb_property property = {key, text, token.place.line, token.place.column};
    if (token.kind != PFB_TOKEN_STRING && token.kind != PFB_TOKEN_QUOTED)
        return property;

    for (size_t i = 1; i + 1 < token.length; i++, text++) {
        *text = token.text[i];
        if (*text != '$')
            continue;
        const size_t length = read_escape(token.text + i + 1, text);
        if (!length && !parser->lost) {
            pfb_error(parser->report, token.place,
                      "a $ in this text starts no escape; write $$ for a dollar sign");
            parser->lost = true;
        }
        i += length;
    }
    *text = '\0';
    return property;
}

pfb_property pfb_read_phrase(pfb_parser *parser, pfb_phrase phrase, const char *key,
                             const char *what)
{
    const pfb_token first = parser->scanner.token;
    pfb_property property = {key, "", first.place.line, first.place.column};
    if (parser->lost)
        return property;
    if (first.kind == PFB_TOKEN_QUOTED) {
        property = pfb_property_of_token(parser, key);
        pfb_scanner_take(&parser->scanner);
        return property;
    }

    const unsigned long errors = parser->report->errors;
    gathering g = {.parser = parser, .what = what};
    gather_phrase(&g, phrase);
    if (!g.text.count && phrase != PFB_PHRASE_ARGUMENTS)
        pfb_parser_complain(parser, what, NULL);
    /* The scanner has reported a string that does not end. */
    if (parser->report->errors > errors && phrase == PFB_PHRASE_VALUE)
        parser->lost = true;
    if (!parser->lost && g.text.count)
        property.text = pfb_parser_text(parser, g.text.at, g.text.count);
    free(g.text.at);
    return property;
}
