#include "runtime/st/lexer.h"

#include <string.h>
#include <strings.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct lexer {
    const char *next;
    st_position at;
    bool comments_are_flat;
} lexer;

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static bool is_continuation(char c) { return ((unsigned char)c & 0xC0U) == 0x80U; }

static bool starts(const char *text, const char *pair)
{
    return text[0] == pair[0] && text[1] == pair[1];
}

static bool is_among(const char *text, const char *end, const char *const *words, size_t count)
{
    const size_t length = (size_t)(end - text);
    for (size_t i = 0; i < count; i++) {
        if (strlen(words[i]) == length && strncasecmp(text, words[i], length) == 0)
            return true;
    }
    return false;
}

static void move_to(lexer *l, const char *end)
{
    for (; l->next < end; l->next++) {
        if (*l->next == '\n' || (*l->next == '\r' && l->next[1] != '\n'))
            l->at = (st_position){l->at.line + 1, 1};
        else if (!is_continuation(*l->next))
            l->at.column++;
    }
}

static const char *word_end(const char *text)
{
    while (is_letter(*text) || is_digit(*text))
        text++;
    return text;
}

static const char *digits_end(const char *text)
{
    while (is_digit(*text) || *text == '_')
        text++;
    return text;
}

/* NULL if it has no end. Comments nest, unless that would leave one open. */
static const char *comment_end(lexer *l, const char *open, const char *close)
{
    size_t depth = 0;
    for (const char *text = l->next; *text && !l->comments_are_flat; text++) {
        if (starts(text, open)) {
            depth++;
            text++;
        } else if (starts(text, close)) {
            text++;
            if (--depth == 0)
                return text + 1;
        }
    }
    l->comments_are_flat = true;
    for (const char *text = l->next + 2; *text; text++) {
        if (starts(text, close))
            return text + 2;
    }
    return NULL;
}

static bool is_directive(const char *pragma)
{
    static const char *const words[] = {"IF", "ELSIF", "ELSE", "END_IF"};
    const char *word = pragma + 1;
    while (*word == ' ' || *word == '#')
        word++;
    return is_among(word, word_end(word), words, COUNT(words));
}

/* Passes over blanks, comments and pragmas, and says whether there was a pragma. */
static bool skip_blanks(lexer *l)
{
    for (bool saw_pragma = false;;) {
        const char *text = l->next;
        const char *end = NULL;
        if (*text == ' ' || (*text >= '\t' && *text <= '\r')) {
            end = text + 1;
        } else if (starts(text, "\xC2\xA0")) { /* the no-break space of pasted text */
            end = text + 2;
        } else if (starts(text, "//")) {
            for (end = text; *end && *end != '\n' && *end != '\r';)
                end++;
        } else if (starts(text, "(*")) {
            end = comment_end(l, "(*", "*)");
        } else if (starts(text, "/*")) {
            end = comment_end(l, "/*", "*/");
        } else if (*text == '{' && !is_directive(text)) {
            end = strchr(text, '}');
            end = end ? end + 1 : NULL;
            saw_pragma = true;
        }
        if (!end)
            return saw_pragma;
        move_to(l, end);
    }
}

static const char *string_end(const char *text, st_token_kind *kind)
{
    const char quote = *text++;
    for (; *text && *text != quote && *text != '\n'; text++) {
        if (*text == '$' && text[1] && text[1] != '\n')
            text++;
    }
    if (*text == quote)
        return text + 1;
    *kind = ST_TOKEN_UNCLOSED;
    return text;
}

static const char *number_end(const char *text)
{
    text = digits_end(text);
    if (*text == '#')
        return word_end(text + 1);
    if (*text == '.' && is_digit(text[1]))
        text = digits_end(text + 1);
    if ((*text == 'e' || *text == 'E') && (text[1] == '+' || text[1] == '-') && is_digit(text[2]))
        text += 2;
    return word_end(text);
}

/* Words joined by any of the separators, each of which has a digit after it. */
static const char *fields_end(const char *text, const char *separators)
{
    text = word_end(text);
    while (*text && strchr(separators, *text) && is_digit(text[1]))
        text = word_end(text + 1);
    return text;
}

static const char *date_end(const char *text)
{
    text = digits_end(text);
    for (int field = 0; field < 2 && *text == '-'; field++)
        text = digits_end(text + 1);
    return text;
}

static const char *typed_literal_end(const char *prefix, const char *hash, st_token_kind *kind)
{
    static const char *const durations[] = {"T", "LT", "TIME", "LTIME"};
    static const char *const dates[] = {"D", "LD", "DATE", "LDATE"};
    static const char *const clocks[] = {"TOD", "LTOD", "TIME_OF_DAY", "LTIME_OF_DAY"};
    static const char *const moments[] = {"DT", "LDT", "DATE_AND_TIME", "LDATE_AND_TIME"};
    const char *text = hash + 1;
    while (*text == ' ')
        text++;
    if (*text == '\'' || *text == '"')
        return string_end(text, kind);
    if (is_letter(*text))
        return word_end(text);
    if (*text == '+' || *text == '-')
        text++;
    if (is_among(prefix, hash, durations, COUNT(durations)))
        return fields_end(text, ".");
    if (is_among(prefix, hash, dates, COUNT(dates)))
        return date_end(text);
    if (is_among(prefix, hash, clocks, COUNT(clocks)))
        return fields_end(text, ":.");
    if (is_among(prefix, hash, moments, COUNT(moments))) {
        text = date_end(text);
        return *text == '-' ? fields_end(text + 1, ":.") : text;
    }
    return number_end(text);
}

static const char *name_end(const char *text, st_token_kind *kind)
{
    static const char *const truths[] = {"TRUE", "FALSE"};
    const char *end = word_end(text);
    while (starts(end, "::") && is_letter(end[2]))
        end = word_end(end + 2);
    const bool is_typed = *end == '#' && end[1] != '(';
    *kind =
        is_typed || is_among(text, end, truths, COUNT(truths)) ? ST_TOKEN_LITERAL : ST_TOKEN_NAME;
    return is_typed ? typed_literal_end(text, end, kind) : end;
}

static const char *symbol_end(const char *text)
{
    static const char pairs[][3] = {":=", "=>", "<=", ">=", "<>", "**", "..",
                                    "::", "?=", "==", "!=", "&&", "||"};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        if (starts(text, pairs[i]))
            return text + 2;
    }
    do
        text++;
    while (is_continuation(*text));
    return text;
}

static const char *token_end(const char *text, bool follows_dot, st_token_kind *kind)
{
    *kind = ST_TOKEN_LITERAL;
    if (is_letter(*text))
        return name_end(text, kind);
    if (is_digit(*text))
        return follows_dot ? digits_end(text) : number_end(text);
    if (*text == '\'' || *text == '"')
        return string_end(text, kind);
    if (*text == '%' && word_end(text + 1) > text + 1) {
        *kind = ST_TOKEN_LOCATION;
        return word_end(text + 1);
    }
    const char *close = *text == '{' ? strchr(text, '}') : NULL;
    if (close) {
        *kind = ST_TOKEN_DIRECTIVE;
        return close + 1;
    }
    if (*text == '{' || starts(text, "(*") || starts(text, "/*")) {
        *kind = ST_TOKEN_UNCLOSED;
        return text + strlen(text);
    }
    *kind = *text ? ST_TOKEN_SYMBOL : ST_TOKEN_END;
    return *text ? symbol_end(text) : text;
}

st_token *st_tokenise(const char *text)
{
    PFB_ARRAY(st_token) tokens = {0};
    lexer l = {.next = text, .at = {1, 1}};
    for (bool follows_dot = false;;) {
        st_token *token = PFB_APPEND(tokens);
        token->follows_pragma = skip_blanks(&l);
        token->text = l.next;
        token->at = l.at;
        move_to(&l, token_end(l.next, follows_dot, &token->kind));
        token->length = (uint32_t)(l.next - token->text);
        if (token->kind == ST_TOKEN_END)
            return tokens.at;
        follows_dot = st_token_is(token, ".");
    }
}

bool st_token_is(const st_token *token, const char *text)
{
    return (token->text[0] | 0x20) == (text[0] | 0x20) && strlen(text) == token->length &&
           strncasecmp(token->text, text, token->length) == 0;
}
