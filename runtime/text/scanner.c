#include "runtime/text/scanner.h"

#include <string.h>
#include <strings.h>

#define SPACE " \t\r\n\f\v"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_name_character(char c)
{
    return is_digit(c) || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_';
}

static bool continues_character(char byte) { return ((unsigned char)byte & 0xC0U) == 0x80U; }

static bool ends_line(char c) { return c == '\n' || c == '\r' || c == '\0'; }

static bool has_pair(const char *at, const char *pair)
{
    return at[0] == pair[0] && at[1] == pair[1];
}

static const char *after_word(const char *at)
{
    while (is_name_character(*at))
        at++;
    return at;
}

static bool has_word(const char *at, const char *word)
{
    const size_t length = strlen(word);
    return strncasecmp(at, word, length) == 0 && !is_name_character(at[length]);
}

static bool opens_comment(const char *at)
{
    return has_pair(at, "(*") || has_pair(at, "/*") || has_pair(at, "//");
}

static const char *closer_of_comment(const char *at) { return *at == '(' ? "*)" : "*/"; }

/* NULL if it never ends. */
static const char *after_comment(const char *at)
{
    const bool to_end_of_line = has_pair(at, "//");
    const char *closer = closer_of_comment(at);
    for (at += 2; *at; at++) {
        if (to_end_of_line ? ends_line(*at) : has_pair(at, closer))
            return to_end_of_line ? at : at + 2;
    }
    return to_end_of_line ? at : NULL;
}

/* Gives the closing quote, or the end of the line. */
static const char *end_of_string(const char *at, char escape)
{
    const char quote = *at++;
    while (*at != quote && !ends_line(*at))
        at += *at == escape && !ends_line(at[1]) ? 2 : 1;
    return at;
}

static void step_to(pfb_scanner *scanner, const char *to)
{
    while (scanner->at < to) {
        const char c = *scanner->at++;
        if (c == '\n' || (c == '\r' && *scanner->at != '\n')) {
            scanner->place.line++;
            scanner->place.column = 1;
        } else if (!continues_character(*scanner->at)) {
            scanner->place.column++;
        }
    }
}

static void pass_comment(pfb_scanner *scanner)
{
    const char *start = scanner->at;
    const pfb_place place = scanner->place;
    const char *end = after_comment(start);
    step_to(scanner, end ? end : start + strlen(start));
    if (!end && scanner->report)
        pfb_error(scanner->report, place, "this comment never ends; close it with %s",
                  closer_of_comment(start));
    if (end && scanner->comments) {
        const bool trails = place.line == scanner->after_previous.line;
        *PFB_APPEND(*scanner->comments) =
            (pfb_comment){start, end, place, scanner->place.line, trails};
    }
}

/* Ours start with `key :=` or `Tag(`. */
static bool opens_foreign_pragma(const char *at)
{
    if (*at != '{')
        return false;
    at += 1 + strspn(at + 1, SPACE);
    if (*at == '`')
        return false;
    const char *next = after_word(at);
    if (next == at)
        return true;
    next += strspn(next, SPACE);
    return *next != '(' && !has_pair(next, ":=");
}

static void pass_foreign_pragma(pfb_scanner *scanner)
{
    const pfb_place place = scanner->place;
    step_to(scanner, scanner->at + strcspn(scanner->at, "}"));
    if (scanner->report && *scanner->at)
        pfb_warning(scanner->report, place, "this pragma is not one of pfb's, and is left out");
    else if (scanner->report)
        pfb_error(scanner->report, place, "this pragma never ends; close it with }");
    step_to(scanner, scanner->at + (*scanner->at ? 1 : 0));
}

static void skip_space(pfb_scanner *scanner)
{
    for (;;) {
        if (*scanner->at && strchr(SPACE, *scanner->at))
            step_to(scanner, scanner->at + 1);
        else if (opens_comment(scanner->at))
            pass_comment(scanner);
        else if (opens_foreign_pragma(scanner->at))
            pass_foreign_pragma(scanner);
        else
            return;
    }
}

/* The examples in IEC 61499-2 write END_DEVICE_TYPE and three others with a space. */
static const char *after_name(const char *at)
{
    static const char *const closers[] = {"END FUNCTION_BLOCK", "END RESOURCE_TYPE",
                                          "END DEVICE_TYPE", "END SEGMENT_TYPE"};
    const char *end = after_word(at);
    for (size_t i = 0; end == at + 3 && i < sizeof closers / sizeof *closers; i++) {
        if (has_word(at, closers[i]))
            return at + strlen(closers[i]);
    }
    return end;
}

static pfb_token_kind scan(pfb_scanner *scanner)
{
    const char *at = scanner->at;
    if (!*at)
        return PFB_TOKEN_END;
    if (is_name_character(*at)) {
        step_to(scanner, after_name(at));
        return is_digit(*at) ? PFB_TOKEN_NUMBER : PFB_TOKEN_NAME;
    }
    if (*at == '\'' || *at == '"' || *at == '`') {
        const char *end = end_of_string(at, '$');
        if (*end != *at && scanner->report)
            pfb_error(scanner->report, scanner->place, "this text has no closing %c on its line",
                      *at);
        step_to(scanner, *end == *at ? end + 1 : end);
        return *at == '`' ? PFB_TOKEN_QUOTED : PFB_TOKEN_STRING;
    }
    const bool is_pair =
        has_pair(at, ":=") || has_pair(at, "::") || has_pair(at, "->") || has_pair(at, "=>");
    const char *end = at + (is_pair ? 2 : 1);
    while (continues_character(*end))
        end++;
    step_to(scanner, end);
    return PFB_TOKEN_SYMBOL;
}

static void scan_next(pfb_scanner *scanner)
{
    scanner->token.gap = scanner->at;
    skip_space(scanner);
    scanner->token.text = scanner->at;
    scanner->token.place = scanner->place;
    scanner->token.kind = scan(scanner);
    scanner->token.length = (size_t)(scanner->at - scanner->token.text);
}

pfb_token pfb_scanner_take(pfb_scanner *scanner)
{
    const pfb_token taken = scanner->token;
    scanner->after_previous = scanner->place;
    scan_next(scanner);
    return taken;
}

void pfb_scanner_start(pfb_scanner *scanner, const char *text, const char *file, pfb_report *report,
                       pfb_comments *comments)
{
    *scanner =
        (pfb_scanner){.at = text, .place = {file, 1, 1}, .report = report, .comments = comments};
    scan_next(scanner);
}

pfb_scanner pfb_scanner_ahead(const pfb_scanner *scanner)
{
    pfb_scanner ahead = *scanner;
    ahead.report = NULL;
    ahead.comments = NULL;
    return ahead;
}

pfb_token pfb_scanner_peek(const pfb_scanner *scanner)
{
    pfb_scanner ahead = pfb_scanner_ahead(scanner);
    pfb_scanner_take(&ahead);
    return ahead.token;
}

bool pfb_token_is(pfb_token token, const char *text)
{
    if (token.kind == PFB_TOKEN_NAME && token.length > 4 && token.text[3] == ' ')
        return token.length == strlen(text) && strncmp(text, "END_", 4) == 0 &&
               strncasecmp(token.text + 4, text + 4, token.length - 4) == 0;
    return token.length == strlen(text) && strncasecmp(token.text, text, token.length) == 0;
}

bool pfb_token_is_any(pfb_token token, const char *const *texts)
{
    while (*texts && !pfb_token_is(token, *texts))
        texts++;
    return *texts != NULL;
}

static void stop_here(pfb_scanner *scanner)
{
    scanner->token = (pfb_token){PFB_TOKEN_SYMBOL, scanner->at, scanner->at, 0, scanner->place};
}

void pfb_scanner_pass_heading(pfb_scanner *scanner)
{
    scanner->after_previous = scanner->place;
    step_to(scanner, scanner->at + strspn(scanner->at, " \t"));
    const char *end = opens_comment(scanner->at) ? after_comment(scanner->at) : scanner->at;
    if (end)
        end += strspn(end, " \t");
    if (end && *end && ends_line(*end)) {
        if (end > scanner->at)
            pass_comment(scanner);
        step_to(scanner, end + (has_pair(end, "\r\n") ? 2 : 1));
    }
    stop_here(scanner);
}

void pfb_scanner_pass_to(pfb_scanner *scanner, const char *to)
{
    scanner->at = scanner->token.text;
    scanner->place = scanner->token.place;
    step_to(scanner, to);
    stop_here(scanner);
}

static bool opens_algorithm(const char *at)
{
    if (!has_word(at, "ALGORITHM"))
        return false;
    at = after_word(at);
    at = after_word(at + strspn(at, " \t"));
    return has_word(at + strspn(at, " \t"), "IN");
}

static const char *after_nested_comment(const char *opener, bool *is_flat)
{
    size_t depth = 0;
    for (const char *at = opener; *at && !*is_flat; at++) {
        if (has_pair(at, opener)) {
            depth++;
            at++;
        } else if (has_pair(at, closer_of_comment(opener))) {
            at++;
            if (--depth == 0)
                return at + 1;
        }
    }
    *is_flat = true;
    return after_comment(opener);
}

const char *pfb_end_of_source(const char *source, const char *closer, bool is_st, bool *is_flat)
{
    const char *at = source;
    while (*at) {
        if (opens_comment(at) && (is_st || *at == '/')) {
            const char *end =
                is_st && at[1] == '*' ? after_nested_comment(at, is_flat) : after_comment(at);
            if (!end)
                break;
            at = end;
        } else if (*at == '\'' || *at == '"') {
            const char *end = end_of_string(at, is_st ? '$' : '\\');
            at = *end == *at ? end + 1 : end;
        } else if (!is_name_character(*at)) {
            at++;
        } else if (has_word(at, closer) || has_word(at, "END_FUNCTION_BLOCK") ||
                   opens_algorithm(at)) {
            break;
        } else {
            at = after_word(at);
        }
    }
    return at;
}
