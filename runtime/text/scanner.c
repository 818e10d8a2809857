#include "runtime/text/scanner.h"

#include <string.h>
#include <strings.h>

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_name_character(char c)
{
    return is_digit(c) || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_';
}

static bool continues_character(char byte) { return ((unsigned char)byte & 0xC0U) == 0x80U; }

static bool ends_line(char c) { return c == '\n' || c == '\r' || c == '\0'; }

static void step(pfb_scanner *scanner)
{
    const char c = *scanner->at++;
    if (c == '\n' || (c == '\r' && *scanner->at != '\n')) {
        scanner->place.line++;
        scanner->place.column = 1;
    } else if (!continues_character(*scanner->at)) {
        scanner->place.column++;
    }
}

static bool take_pair(pfb_scanner *scanner, const char *pair)
{
    if (scanner->at[0] != pair[0] || scanner->at[1] != pair[1])
        return false;
    step(scanner);
    step(scanner);
    return true;
}

static void skip_comment(pfb_scanner *scanner, pfb_place start, const char *closer)
{
    while (!take_pair(scanner, closer)) {
        if (!*scanner->at) {
            if (scanner->report)
                pfb_error(scanner->report, start, "this comment never ends; close it with %s",
                          closer);
            return;
        }
        step(scanner);
    }
}

static void skip_space(pfb_scanner *scanner)
{
    for (;;) {
        const pfb_place start = scanner->place;
        if (*scanner->at && strchr(" \t\r\n\f\v", *scanner->at))
            step(scanner);
        else if (take_pair(scanner, "(*"))
            skip_comment(scanner, start, "*)");
        else if (take_pair(scanner, "/*"))
            skip_comment(scanner, start, "*/");
        else if (take_pair(scanner, "//"))
            while (!ends_line(*scanner->at))
                step(scanner);
        else
            return;
    }
}

static void scan_string(pfb_scanner *scanner)
{
    const pfb_place start = scanner->place;
    const char quote = *scanner->at;
    step(scanner);
    while (*scanner->at != quote && !ends_line(*scanner->at)) {
        if (*scanner->at == '$' && !ends_line(scanner->at[1]))
            step(scanner);
        step(scanner);
    }
    if (*scanner->at == quote)
        step(scanner);
    else if (scanner->report)
        pfb_error(scanner->report, start, "this text has no closing %c on its line", quote);
}

static pfb_token_kind scan(pfb_scanner *scanner)
{
    const char first = *scanner->at;
    if (!first)
        return PFB_TOKEN_END;
    if (is_name_character(first)) {
        while (is_name_character(*scanner->at))
            step(scanner);
        return is_digit(first) ? PFB_TOKEN_NUMBER : PFB_TOKEN_NAME;
    }
    if (first == '\'' || first == '"') {
        scan_string(scanner);
        return PFB_TOKEN_STRING;
    }
    if (!take_pair(scanner, ":=")) {
        do
            step(scanner);
        while (continues_character(*scanner->at));
    }
    return PFB_TOKEN_SYMBOL;
}

pfb_token pfb_scanner_take(pfb_scanner *scanner)
{
    const pfb_token taken = scanner->token;
    scanner->after_previous = scanner->place;
    skip_space(scanner);
    scanner->token.text = scanner->at;
    scanner->token.place = scanner->place;
    scanner->token.kind = scan(scanner);
    scanner->token.length = (size_t)(scanner->at - scanner->token.text);
    return taken;
}

void pfb_scanner_start(pfb_scanner *scanner, const char *text, const char *file, pfb_report *report)
{
    *scanner = (pfb_scanner){.at = text, .place = {file, 1, 1}, .report = report};
    pfb_scanner_take(scanner);
}

pfb_token pfb_scanner_peek(const pfb_scanner *scanner)
{
    pfb_scanner ahead = *scanner;
    ahead.report = NULL;
    pfb_scanner_take(&ahead);
    return ahead.token;
}

bool pfb_token_is(pfb_token token, const char *text)
{
    return token.length == strlen(text) && strncasecmp(token.text, text, token.length) == 0;
}
