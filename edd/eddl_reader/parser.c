#include "edd/eddl_reader/parser.h"

#include <math.h>

bool pfb_eddl_token_is(const pfb_eddl_token *token, const char *text)
{
    return token->kind != PFB_EDDL_TOKEN_STRING && *token->text == *text &&
           strcmp(token->text, text) == 0;
}

bool pfb_eddl_at(const pfb_eddl_parser *p, const char *text)
{
    return !p->failed && pfb_eddl_token_is(p->token, text);
}

bool pfb_eddl_at_kind(const pfb_eddl_parser *p, pfb_eddl_token_kind kind)
{
    return !p->failed && p->token->kind == kind;
}

bool pfb_eddl_at_one_of(const pfb_eddl_parser *p, const char *list)
{
    return !p->failed && p->token->kind != PFB_EDDL_TOKEN_STRING &&
           pfb_eddl_among(p->token->text, list);
}

bool pfb_eddl_accept(pfb_eddl_parser *p, const char *text)
{
    const bool is_here = pfb_eddl_at(p, text);
    if (is_here)
        p->token++;
    return is_here;
}

void pfb_eddl_expected(pfb_eddl_parser *p, const char *what, const char *words)
{
    const pfb_eddl_token *token = p->token;
    const bool is_news = !p->failed && token != p->blamed;
    p->failed = p->lost_some = true;
    if (!is_news)
        return;
    p->blamed = token;
    pfb_suggestion suggestion = {.typed = token->text};
    if (words && token->kind == PFB_EDDL_TOKEN_WORD)
        pfb_eddl_suggest_among(&suggestion, words);
    if (token->kind == PFB_EDDL_TOKEN_END)
        pfb_error(p->report, token->place, "expected %s, but the file ends", what);
    else if (token->kind == PFB_EDDL_TOKEN_STRING)
        pfb_error(p->report, token->place, "expected %s, not a text", what);
    else
        pfb_error(p->report, token->place, "expected %s, not '%s'%s", what, token->text,
                  suggestion.text);
}

void pfb_eddl_expect(pfb_eddl_parser *p, const char *text)
{
    if (p->failed || pfb_eddl_accept(p, text))
        return;
    const pfb_eddl_token *before = p->token > p->start ? p->token - 1 : p->token;
    if (*text == ';' && (p->token->place.line != before->place.line || pfb_eddl_at(p, "}") ||
                         pfb_eddl_is_keyword(p->token->text))) {
        pfb_place place = before->place;
        place.column += before->width;
        pfb_error(p->report, place, "a ';' is missing here");
        return;
    }
    char what[32];
    snprintf(what, sizeof what, "'%s'", text);
    pfb_eddl_expected(p, what, text);
}

pfb_eddl_node *pfb_eddl_here(pfb_eddl_parser *p, pfb_eddl_kind kind)
{
    return pfb_eddl_new(p->eddl, kind, "", p->token->place);
}

pfb_eddl_node *pfb_eddl_take(pfb_eddl_parser *p, pfb_eddl_kind kind)
{
    pfb_eddl_node *node = pfb_eddl_here(p, kind);
    if (!p->failed) {
        node->text = node->word = p->token->text;
        node->number = p->token->number;
        p->token++;
    }
    return node;
}

pfb_eddl_node *pfb_eddl_take_word(pfb_eddl_parser *p, pfb_eddl_kind kind, const char *words)
{
    if (!words && !pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD)) {
        pfb_eddl_expected(p, "a name", NULL);
    } else if (words && !pfb_eddl_at_one_of(p, words)) {
        char what[512];
        snprintf(what, sizeof what, "one of %s", words);
        pfb_eddl_expected(p, what, words);
    }
    return pfb_eddl_take(p, kind);
}

pfb_eddl_node *pfb_eddl_take_whole_number(pfb_eddl_parser *p, pfb_eddl_kind kind)
{
    if (!pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_NUMBER) || p->token->number != floor(p->token->number))
        pfb_eddl_expected(p, "a whole number", NULL);
    pfb_eddl_node *node = pfb_eddl_take(p, kind);
    char digits[32];
    snprintf(digits, sizeof digits, "%.20g", node->number);
    if (!p->failed)
        node->text = pfb_arena_text(&p->eddl->arena, digits, strlen(digits));
    return node;
}

bool pfb_eddl_descend(pfb_eddl_parser *p)
{
    if (!p->failed && p->depth == PFB_EDDL_DEEPEST) {
        pfb_error(p->report, p->token->place, "this is nested more than %d deep", PFB_EDDL_DEEPEST);
        p->failed = p->lost_some = true;
    }
    if (!p->failed)
        p->depth++;
    return !p->failed;
}

const char *pfb_eddl_spell(pfb_eddl_parser *p, const pfb_eddl_token *from, const char *between)
{
    size_t size = 1;
    for (const pfb_eddl_token *token = from; token < p->token; token++)
        size += strlen(token->text) + strlen(between);
    char *text = pfb_arena_allocate(&p->eddl->arena, size, 1);
    char *end = text;
    for (const pfb_eddl_token *token = from; token < p->token; token++)
        end = stpcpy(stpcpy(end, token == from ? "" : between), token->text);
    return text;
}
