#include "edd/eddl_reader/lexer.h"

#include "runtime/xml/utf8.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>

typedef struct lexer {
    const char *at;
    pfb_place place;
    pfb_arena *arena;
    pfb_report *report;
    PFB_ARRAY(char) string;
} lexer;

/* A byte that is no part of UTF-8 is a character of Latin-1. */
static size_t character_length(const char *at)
{
    const size_t length =
        (unsigned char)*at < 0x80 ? 1 : pfb_utf8_length((const unsigned char *)at, strnlen(at, 4));
    return length ? length : 1;
}

static void advance(lexer *l)
{
    if (*l->at == '\n') {
        l->place.line++;
        l->place.column = 0;
    }
    l->place.column++;
    l->at += character_length(l->at);
}

static void advance_to(lexer *l, const char *end)
{
    while (l->at < end)
        advance(l);
}

static void skip_space(lexer *l)
{
    for (;;) {
        if (isspace((unsigned char)*l->at)) {
            advance(l);
        } else if (l->at[0] == '/' && l->at[1] == '/') {
            while (*l->at && *l->at != '\n')
                advance(l);
        } else if (l->at[0] == '/' && l->at[1] == '*') {
            const pfb_place start = l->place;
            advance_to(l, l->at + 2);
            while (*l->at && !(l->at[0] == '*' && l->at[1] == '/'))
                advance(l);
            if (*l->at)
                advance_to(l, l->at + 2);
            else
                pfb_error(l->report, start, "this comment has no end; close it with */");
        } else {
            return;
        }
    }
}

static unsigned digit_value(char c)
{
    if (!isxdigit((unsigned char)c))
        return 16;
    return (unsigned)(c <= '9' ? c - '0' : (c | 0x20) - 'a' + 10);
}

/* What follows a backslash. */
static char read_escape(lexer *l)
{
    static const char letters[] = "abfnrtv";
    const char *letter = strchr(letters, *l->at);
    const unsigned base = *l->at == 'x' && digit_value(l->at[1]) < 16 ? 16 : 8;
    if (base == 8 && digit_value(*l->at) >= 8) {
        const char *meant = letter ? &"\a\b\f\n\r\t\v"[letter - letters] : l->at;
        advance(l);
        return *meant;
    }
    if (base == 16)
        advance(l);
    unsigned value = 0;
    for (unsigned left = base == 16 ? 2 : 3; left && digit_value(*l->at) < base; left--) {
        value = value * base + digit_value(*l->at);
        advance(l);
    }
    return (char)value;
}

static const char *as_utf8(lexer *l, const char *bytes)
{
    char *text = pfb_arena_allocate(l->arena, 2 * strlen(bytes) + 1, 1);
    for (char *to = text; *bytes;) {
        const size_t length = character_length(bytes);
        const unsigned char byte = (unsigned char)*bytes;
        if (length == 1 && byte >= 0x80) {
            *to++ = (char)(0xC0 | byte >> 6);
            *to++ = (char)(0x80 | (byte & 0x3F));
        } else {
            memcpy(to, bytes, length);
            to += length;
        }
        bytes += length;
    }
    return text;
}

static const char *read_quoted(lexer *l)
{
    const pfb_place start = l->place;
    const char quote = *l->at;
    l->string.count = 0;
    advance(l);
    while (*l->at && *l->at != quote && *l->at != '\n') {
        const char *from = l->at;
        advance(l);
        if (*from != '\\') {
            while (from < l->at)
                *PFB_APPEND(l->string) = *from++;
        } else if (*l->at == '\n' || (l->at[0] == '\r' && l->at[1] == '\n')) {
            advance_to(l, l->at + (*l->at == '\n' ? 1 : 2));
        } else if (*l->at && (unsigned char)*l->at < 0x80) {
            const char meant = read_escape(l);
            *PFB_APPEND(l->string) = meant;
        }
    }
    if (*l->at == quote)
        advance(l);
    else
        pfb_error(l->report, start, "this text does not end on its line; close it with %c", quote);
    *PFB_APPEND(l->string) = '\0';
    return as_utf8(l, l->string.at);
}

static void read_number(lexer *l, pfb_eddl_token *token)
{
    const bool is_hex = l->at[0] == '0' && (l->at[1] | 0x20) == 'x';
    const bool is_binary = l->at[0] == '0' && (l->at[1] | 0x20) == 'b';
    const char *end = l->at;
    while (isalnum((unsigned char)*end) || *end == '.' || *end == '_' ||
           (!is_hex && (*end == '+' || *end == '-') && (end[-1] | 0x20) == 'e'))
        end++;
    token->text = pfb_arena_text(l->arena, l->at, (size_t)(end - l->at));
    advance_to(l, end);

    char *rest = NULL;
    const bool is_real = !is_hex && strpbrk(token->text, ".eE");
    errno = 0;
    if (is_real)
        token->number = strtod(token->text, &rest);
    else if (is_binary && token->text[2])
        token->number = (double)strtoull(token->text + 2, &rest, 2);
    else
        token->number = (double)strtoull(token->text, &rest, 0);
    const bool is_too_large = is_real ? isinf(token->number) : errno == ERANGE;
    if (*rest && !pfb_eddl_among(rest, is_real ? "f F l L" : "u U l L ul UL"))
        pfb_error(l->report, token->place, "%s is not a number", token->text);
    else if (is_too_large)
        pfb_error(l->report, token->place, "%s is too large", token->text);
    if (is_too_large)
        token->number = 0;
}

/* Follows the preprocessor's `# 12 "file"`, and passes over any other directive. */
static void read_directive(lexer *l, bool is_preprocessed)
{
    pfb_place next = {0};
    if (is_preprocessed && l->at[1] == ' ' && isdigit((unsigned char)l->at[2])) {
        char *rest = NULL;
        next.line = (uint32_t)strtoul(l->at + 2, &rest, 10);
        if (rest[0] == ' ' && rest[1] == '"') {
            advance_to(l, rest + 1);
            next.file = read_quoted(l);
        }
    }
    while (*l->at && (*l->at != '\n' || l->at[-1] == '\\'))
        advance(l);
    if (next.file)
        l->place = (pfb_place){next.file, next.line - 1, 1};
}

static void read_token(lexer *l, pfb_eddl_token *token)
{
    const unsigned char first = (unsigned char)*l->at;
    const char *end = l->at + character_length(l->at);
    if (first == '"') {
        token->kind = PFB_EDDL_TOKEN_STRING;
        token->text = read_quoted(l);
    } else if (first == '\'') {
        const char *start = l->at;
        token->kind = PFB_EDDL_TOKEN_NUMBER;
        token->number = (unsigned char)*read_quoted(l);
        token->text = as_utf8(l, pfb_arena_text(l->arena, start, (size_t)(l->at - start)));
    } else if (isdigit(first) || (first == '.' && isdigit((unsigned char)l->at[1]))) {
        token->kind = PFB_EDDL_TOKEN_NUMBER;
        read_number(l, token);
    } else if (isalpha(first) || first == '_') {
        while (isalnum((unsigned char)*end) || *end == '_')
            end++;
        token->kind = PFB_EDDL_TOKEN_WORD;
        token->text = pfb_arena_text(l->arena, l->at, (size_t)(end - l->at));
        advance_to(l, end);
    } else {
        char mark[5] = {l->at[0], l->at[1]};
        if (mark[1] && pfb_eddl_among(mark, "<< >> <= >= == != && ||"))
            end++;
        memcpy(mark, l->at, (size_t)(end - l->at));
        mark[end - l->at] = '\0';
        token->kind = PFB_EDDL_TOKEN_MARK;
        token->text = as_utf8(l, mark);
        advance_to(l, end);
    }
}

bool pfb_eddl_scan(const char *text, const char *file, bool is_preprocessed, pfb_arena *arena,
                   pfb_eddl_tokens *tokens, pfb_report *report)
{
    lexer l = {.at = text, .place = {file, 1, 1}, .arena = arena, .report = report};
    bool is_usable = true;
    uint32_t last_line = 0;
    for (skip_space(&l); *l.at && is_usable; skip_space(&l)) {
        if (*l.at == '#' && (l.place.line != last_line || l.place.column == 1)) {
            is_usable = is_preprocessed;
            if (!is_usable)
                pfb_error(report, l.place,
                          "a line that starts with # needs the C preprocessor; add --cpp to run "
                          "the system's, which reads whatever files this one includes");
            read_directive(&l, is_preprocessed);
            continue;
        }
        pfb_eddl_token *token = PFB_APPEND(*tokens);
        token->place = l.place;
        read_token(&l, token);
        token->width = l.place.line == token->place.line ? l.place.column - token->place.column : 0;
        last_line = l.place.line;
    }
    *PFB_APPEND(*tokens) = (pfb_eddl_token){.text = "", .place = l.place};
    free(l.string.at);
    return is_usable;
}
