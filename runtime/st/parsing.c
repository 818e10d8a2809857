#include "runtime/st/parsing.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_QUOTE 40

static bool is_any(const st_token *token, const char *const *words)
{
    for (; *words; words++) {
        if (st_token_is(token, *words))
            return true;
    }
    return false;
}

static bool sequence_is(const st_token *token, const char *const *words)
{
    for (; *words; words++, token++) {
        if (!st_token_is(token, *words))
            return false;
    }
    return true;
}

/* FBDK copies an algorithm's text into a Java class, so its users write Java there. These signs are
 * ones that a slip in Structured Text does not give. */
static bool is_java(const st_token *token)
{
    return sequence_is(token, (const char *[]){".", "serviceEvent", "(", NULL}) ||
           sequence_is(token, (const char *[]){"System", ".", "out", ".", "println", NULL}) ||
           sequence_is(token, (const char *[]){"System", ".", "out", ".", "print", NULL}) ||
           (st_token_is(token, "new") && token[1].kind == ST_TOKEN_NAME &&
            !st_is_reserved(&token[1]) && st_token_is(&token[2], "("));
}

static void give_up(st_parser *p)
{
    p->is_lost = p->has_given_up = true;
    while (p->token->kind != ST_TOKEN_END)
        p->token++;
}

st_parser st_parser_open(st_source *source, pfb_arena *arena)
{
    st_parser p = {.source = source, .arena = arena, .tokens = st_tokenise(source->text)};
    p.token = p.tokens;
    for (const st_token *token = p.tokens; token->kind != ST_TOKEN_END; token++) {
        if (token->kind == ST_TOKEN_DIRECTIVE || is_java(token)) {
            st_unsupported(source, token->at,
                           token->kind == ST_TOKEN_DIRECTIVE ? "a conditional pragma" : "Java");
            give_up(&p);
            break;
        }
    }
    return p;
}

void st_parser_close(st_parser *p)
{
    if (p->token->kind != ST_TOKEN_END)
        st_expected(p, "the end");
    free(p->tokens);
}

bool st_sees(const st_parser *p, const char *text)
{
    return !p->is_lost && st_token_is(p->token, text);
}

bool st_accept(st_parser *p, const char *text)
{
    if (!st_sees(p, text))
        return false;
    p->token++;
    return true;
}

bool st_expect(st_parser *p, const char *text)
{
    if (st_accept(p, text))
        return true;
    char quoted[LONGEST_QUOTE];
    snprintf(quoted, sizeof quoted, "'%s'", text);
    st_expected(p, quoted);
    return false;
}

const char *st_take(st_parser *p)
{
    const st_token *token = p->token;
    if (token->kind != ST_TOKEN_END)
        p->token++;
    return pfb_arena_text(p->arena, token->text, token->length);
}

const char *st_expect_name(st_parser *p, const char *what)
{
    if (!p->is_lost && p->token->kind == ST_TOKEN_NAME && !st_is_reserved(p->token))
        return st_take(p);
    st_expected(p, what);
    return "";
}

const char *st_join(st_parser *p, const char *first, const char *second)
{
    const size_t size = strlen(first) + strlen(second) + 1;
    char *joined = pfb_arena_allocate(p->arena, size, 1);
    snprintf(joined, size, "%s%s", first, second);
    return joined;
}

bool st_is_closer(const st_token *token)
{
    static const char *const words[] = {"ELSE",     "ELSIF",         "UNTIL",      "END_IF",
                                        "END_CASE", "END_FOR",       "END_WHILE",  "END_REPEAT",
                                        "END_VAR",  "END_ALGORITHM", "END_METHOD", "END_FUNCTION",
                                        NULL};
    return token->kind == ST_TOKEN_END || is_any(token, words);
}

static bool is_opener(const st_token *token)
{
    static const char *const words[] = {"IF", "CASE", "FOR", "WHILE", "REPEAT", NULL};
    return is_any(token, words);
}

bool st_is_reserved(const st_token *token)
{
    static const char *const words[] = {"THEN", "OF",  "TO",  "BY",  "DO", "AND",
                                        "OR",   "XOR", "NOT", "MOD", NULL};
    return st_is_closer(token) || is_opener(token) || is_any(token, words);
}

static const char *advice_for(const st_token *token)
{
    static const char *const slips[][2] = {{"==", "; did you mean =?"},
                                           {"!=", "; did you mean <>?"},
                                           {"&&", "; did you mean AND?"},
                                           {"||", "; did you mean OR?"},
                                           {"%", "; did you mean MOD?"}};
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        if (st_token_is(token, slips[i][0]))
            return slips[i][1];
    }
    return token->follows_pragma ? "; text in braces is a pragma, and is passed over" : "";
}

void st_expected(st_parser *p, const char *what)
{
    const st_token *token = p->token;
    if (p->is_lost)
        return;
    p->is_lost = true;
    if (token->kind == ST_TOKEN_UNCLOSED) {
        const char *opened = strchr("(/", token->text[0]) ? "comment" : "string";
        st_error(p->source, token->at, "this %s is not closed",
                 token->text[0] == '{' ? "pragma" : opened);
        p->has_given_up = token[1].kind == ST_TOKEN_END;
    } else if (token->kind == ST_TOKEN_END) {
        st_error(p->source, token->at, "expected %s, but the text ends", what);
        p->has_given_up = true;
    } else {
        st_error(p->source, token->at, "expected %s, not '%.*s'%s", what,
                 token->length < LONGEST_QUOTE ? (int)token->length : LONGEST_QUOTE, token->text,
                 advice_for(token));
    }
}

void st_refuse(st_parser *p, const char *what)
{
    if (!p->is_lost)
        st_unsupported(p->source, p->token->at, what);
    p->is_lost = true;
}

void st_too_deep(st_parser *p)
{
    if (!p->has_given_up)
        st_error(p->source, p->token->at, "this is nested more than %d deep", ST_DEEPEST_NESTING);
    give_up(p);
}

void st_recover(st_parser *p)
{
    if (p->has_given_up)
        give_up(p);
    if (!p->is_lost || p->has_given_up)
        return;
    while (!st_is_closer(p->token) && !is_opener(p->token)) {
        if (st_token_is(p->token++, ";"))
            break;
    }
    p->is_lost = false;
}
