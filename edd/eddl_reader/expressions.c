/* Expressions, references and texts. */
#include "edd/eddl_reader/parser.h"

/* As in C. 0 for what is no operator. */
static unsigned precedence(const pfb_eddl_parser *p)
{
    static const char *const levels[] = {"||",    "&&",        "|",     "^",   "&",
                                         "== !=", "< <= > >=", "<< >>", "+ -", "* / %"};
    if (!pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_MARK) || strchr(";,)", *p->token->text))
        return 0;
    for (unsigned level = 0; level < sizeof levels / sizeof *levels; level++)
        if (pfb_eddl_at_one_of(p, levels[level]))
            return level + 1;
    return 0;
}

pfb_eddl_node *pfb_eddl_parse_reference(pfb_eddl_parser *p)
{
    const bool is_of_block = pfb_eddl_at_one_of(p, "PARAM PARAM_LIST LOCAL_PARAM BLOCK") &&
                             pfb_eddl_token_is(p->token + 1, ".");
    if (!is_of_block &&
        (!pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD) || pfb_eddl_is_keyword(p->token->text)))
        pfb_eddl_expected(p, "the name of an item", NULL);
    pfb_eddl_node *reference = pfb_eddl_take(p, PFB_EDDL_REFERENCE);
    for (;;) {
        if (pfb_eddl_accept(p, ".")) {
            pfb_eddl_append(reference, pfb_eddl_take_word(p, PFB_EDDL_NAME_STEP, NULL));
        } else if (pfb_eddl_accept(p, "[")) {
            pfb_eddl_node *step = pfb_eddl_append(reference, pfb_eddl_here(p, PFB_EDDL_INDEX_STEP));
            pfb_eddl_append(step, pfb_eddl_parse_expression(p));
            pfb_eddl_expect(p, "]");
        } else {
            return reference;
        }
    }
}

static pfb_eddl_node *parse_operand(pfb_eddl_parser *p)
{
    if (!pfb_eddl_descend(p))
        return pfb_eddl_here(p, PFB_EDDL_WORDS);
    pfb_eddl_node *node = NULL;
    if (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_NUMBER) || pfb_eddl_at_one_of(p, "TRUE FALSE")) {
        node = pfb_eddl_take(p, PFB_EDDL_NUMBER);
        if (pfb_eddl_same(node->text, "TRUE"))
            node->number = 1;
    } else if (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD)) {
        node = pfb_eddl_parse_reference(p);
    } else if (pfb_eddl_at_one_of(p, "- + ~ !")) {
        node = pfb_eddl_take(p, PFB_EDDL_UNARY);
        pfb_eddl_append(node, parse_operand(p));
    } else if (pfb_eddl_accept(p, "(")) {
        node = pfb_eddl_parse_expression(p);
        pfb_eddl_expect(p, ")");
    } else {
        pfb_eddl_expected(p, "a value", NULL);
        node = pfb_eddl_here(p, PFB_EDDL_WORDS);
    }
    p->depth--;
    return node;
}

/* A chain is flat, so a long sum does not make the tree deep. */
static pfb_eddl_node *parse_above(pfb_eddl_parser *p, unsigned floor)
{
    pfb_eddl_node *left = parse_operand(p);
    if (precedence(p) <= floor)
        return left;
    pfb_eddl_node *chain = pfb_eddl_new(p->eddl, PFB_EDDL_CHAIN, "", left->place);
    pfb_eddl_append(chain, left);
    for (unsigned level = precedence(p); level > floor; level = precedence(p)) {
        const char *joiner = p->token++->text;
        pfb_eddl_append(chain, parse_above(p, level))->joiner = joiner;
    }
    return chain;
}

pfb_eddl_node *pfb_eddl_parse_expression(pfb_eddl_parser *p) { return parse_above(p, 0); }

pfb_eddl_node *pfb_eddl_parse_text(pfb_eddl_parser *p)
{
    if (pfb_eddl_accept(p, "[")) {
        pfb_eddl_node *phrase = pfb_eddl_take_word(p, PFB_EDDL_PHRASE, NULL);
        pfb_eddl_expect(p, "]");
        return phrase;
    }
    if (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD)) {
        pfb_eddl_node *reference = pfb_eddl_parse_reference(p);
        const pfb_eddl_token *from = p->token;
        if (pfb_eddl_accept(p, "(")) {
            pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER);
            pfb_eddl_expect(p, ")");
            reference->detail = pfb_eddl_spell(p, from, "");
        }
        return reference;
    }
    if (!pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_STRING))
        pfb_eddl_expected(p, "a text in double quotes", NULL);
    pfb_eddl_node *string = pfb_eddl_here(p, PFB_EDDL_STRING);
    const pfb_eddl_token *from = p->token;
    while (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_STRING))
        p->token++;
    string->text = p->token == from + 1 ? from->text : pfb_eddl_spell(p, from, "");
    return string;
}
