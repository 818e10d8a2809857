#include "runtime/text/parser.h"

#include "runtime/support/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_QUOTE 40
#define MOST_KEYWORDS_NAMED 6

// clang-format off
static const char *const openers[] = {
    "ADAPTER", "ADAPTER_CONNECTIONS", "ALGORITHM", "APPLICATION", "DATA_CONNECTIONS", "DEVICE",
    "DEVICE_TYPE", "EC_STATES", "EC_TRANSITIONS", "EVENT_CONNECTIONS", "EVENT_INPUT",
    "EVENT_OUTPUT", "FB_TYPES", "FBS", "FUNCTION", "FUNCTION_BLOCK", "GLOBALCONSTANTS", "LINKS",
    "MAPPING", "MAPPINGS", "METHOD", "PLUGS", "RESOURCE", "RESOURCE_TYPE", "RESOURCE_TYPES",
    "SEGMENT_TYPE", "SEGMENTS", "SEQUENCE", "SERVICE", "SOCKETS", "SUBAPPLICATION", "SUBAPPS",
    "SYSTEM", "TYPE", "VAR", "VAR_GLOBAL", "VAR_IN_OUT", "VAR_INPUT", "VAR_OUTPUT", NULL};

static const char *const list_closers[] = {
    "END_CONNECTIONS", "END_EVENT", "END_FB_TYPES", "END_FBS", "END_LINKS", "END_MAPPING",
    "END_MAPPINGS", "END_PLUGS", "END_RESOURCE_TYPES", "END_SEGMENTS", "END_SEQUENCE",
    "END_SOCKETS", "END_STATES", "END_STRUCT", "END_SUBAPPS", "END_TRANSITIONS", "END_VAR", NULL};

static const char *const outer_closers[] = {
    "END_ADAPTER", "END_APPLICATION", "END_DEVICE", "END_DEVICE_TYPE", "END_FUNCTION",
    "END_FUNCTION_BLOCK", "END_GLOBALCONSTANTS", "END_RESOURCE", "END_RESOURCE_TYPE",
    "END_SEGMENT_TYPE", "END_SERVICE", "END_SUBAPPLICATION", "END_SYSTEM", "END_TYPE", NULL};
// clang-format on

void pfb_parser_start(pfb_parser *parser, pfb_model *model, const char *text, const char *file,
                      pfb_report *report)
{
    *parser = (pfb_parser){.model = model, .report = report};
    pfb_scanner_start(&parser->scanner, text, file, report, &parser->comments);
}

void pfb_parser_free(pfb_parser *parser)
{
    pfb_parser_release(parser, 0);
    free(parser->texts.at);
    free(parser->comments.at);
}

char *pfb_parser_text(pfb_parser *parser, const char *text, size_t length)
{
    char *copy = pfb_allocate(length + 1, 1);
    *PFB_APPEND(parser->texts) = copy;
    return text ? memcpy(copy, text, length) : copy;
}

void pfb_parser_release(pfb_parser *parser, size_t count)
{
    while (parser->texts.count > count)
        free(parser->texts.at[--parser->texts.count]);
}

bool pfb_parser_accept(pfb_parser *parser, const char *text)
{
    if (parser->lost || !pfb_parser_at(parser, text))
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
        if (**keywords != '{')
            pfb_suggest(&suggestion, *keywords);
        if (strcmp(before.text, suggestion.text) != 0)
            meant = *keywords;
    }

    const bool foreign = (unsigned char)found[0] >= 0x80;
    const bool is_news = !parser->lost && !parser->ended;
    if (is_news && token.kind == PFB_TOKEN_END)
        pfb_error(parser->report, token.place, "expected %s, but the file ends", wanted);
    else if (is_news)
        pfb_error(parser->report, token.place, "expected %s, not '%s'%s", wanted, found,
                  foreign ? "; outside quotes and comments, use plain ASCII" : suggestion.text);
    parser->lost = true;
    parser->ended = token.kind == PFB_TOKEN_END;
    return meant;
}

void pfb_parser_give_up(pfb_parser *parser, const char *what, unsigned limit)
{
    pfb_scanner *scanner = &parser->scanner;
    pfb_error(parser->report, scanner->token.place, "there are more than %u %s", limit, what);
    pfb_scanner_pass_to(scanner, scanner->at + strlen(scanner->at));
    pfb_scanner_take(scanner);
    parser->lost = parser->ended = true;
}

bool pfb_parser_expect(pfb_parser *parser, const char *text)
{
    if (pfb_parser_accept(parser, text))
        return true;
    char wanted[LONGEST_QUOTE];
    snprintf(wanted, sizeof wanted, "'%s'", text);
    pfb_parser_complain(parser, wanted, NULL);
    return false;
}

static bool starts_with_end(pfb_token token)
{
    return token.length > 4 &&
           (strncasecmp(token.text, "END_", 4) == 0 || strncasecmp(token.text, "END ", 4) == 0);
}

bool pfb_token_closes(pfb_token token)
{
    return starts_with_end(token) &&
           (pfb_token_is_any(token, list_closers) || pfb_token_is_any(token, outer_closers));
}

bool pfb_parser_at_section(const pfb_parser *parser)
{
    static const char *const after_name[] = {":", ".", ":=", "::", NULL};
    static const char *const after_bare_name[] = {";", ",", "{", "WITH", "TO", "ON", "=>", NULL};
    const pfb_token token = parser->scanner.token;
    if (token.kind != PFB_TOKEN_NAME)
        return token.kind == PFB_TOKEN_END;
    if (!starts_with_end(token) && !pfb_token_is_any(token, openers))
        return false;
    /* No word is reserved: a block or parameter may be called END_VALUE, and an event SERVICE. */
    const pfb_token next = pfb_scanner_peek(&parser->scanner);
    return !pfb_token_is_any(next, after_name) &&
           (pfb_token_closes(token) || !pfb_token_is_any(next, after_bare_name));
}

void pfb_parser_end_entry(pfb_parser *parser)
{
    pfb_scanner *scanner = &parser->scanner;
    if (!parser->lost && !pfb_parser_at(parser, ";") && pfb_parser_on_new_line(parser)) {
        pfb_error(parser->report, scanner->after_previous, "expected ';' at the end of this line");
        return;
    }
    bool is_ended = pfb_parser_expect(parser, ";");
    while (!is_ended && !pfb_parser_at_section(parser))
        is_ended = pfb_token_is(pfb_scanner_take(scanner), ";");
    parser->lost = false;
}

void pfb_parser_end_list(pfb_parser *parser, const char *closer)
{
    if (pfb_parser_accept(parser, closer))
        return;
    const char *const keywords[] = {closer, NULL};
    const pfb_token token = parser->scanner.token;
    const bool is_slip = starts_with_end(token) && !pfb_token_is_any(token, outer_closers);
    pfb_parser_complain(parser, closer, is_slip ? keywords : NULL);
    if (is_slip)
        pfb_scanner_take(&parser->scanner);
}

static void list_in_words(const char *const *keywords, char *text, size_t size)
{
    size_t count = 0;
    while (keywords[count])
        count++;
    if (count > MOST_KEYWORDS_NAMED) {
        snprintf(text, size, "a keyword such as %s or %s", keywords[0], keywords[count - 1]);
        return;
    }
    size_t length = 0;
    for (size_t i = 0; i < count && length < size; i++) {
        const char *joint = i + 1 < count ? ", " : " or ";
        length +=
            (size_t)snprintf(text + length, size - length, "%s%s", i ? joint : "", keywords[i]);
    }
}

const char *pfb_parser_keyword(pfb_parser *parser, const char *const *keywords)
{
    for (;;) {
        const bool skipping = parser->lost;
        const bool at_section = pfb_parser_at_section(parser);
        for (const char *const *keyword = keywords; *keyword; keyword++) {
            if (pfb_parser_at(parser, *keyword) && (at_section || !skipping)) {
                parser->lost = false;
                return *keyword;
            }
        }
        const pfb_token token = parser->scanner.token;
        const bool is_keyword = pfb_token_is_any(token, openers) || pfb_token_closes(token);
        const bool elsewhere = token.kind == PFB_TOKEN_END ||
                               (at_section && is_keyword && !pfb_token_is_any(token, list_closers));
        if (!skipping) {
            char wanted[256];
            list_in_words(keywords, wanted, sizeof wanted);
            const char *meant = pfb_parser_complain(parser, wanted, is_keyword ? NULL : keywords);
            parser->lost = !meant;
            if (meant)
                return meant;
        }
        if (elsewhere)
            return NULL;
        pfb_scanner_take(&parser->scanner);
    }
}
