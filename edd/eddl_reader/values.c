/* The values of attributes, their lists, and the conditionals around either. */
#include "edd/eddl_reader/parser.h"

#include <ctype.h>

typedef void part_parser(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule);

static void parse_branch(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule,
                         part_parser *parse)
{
    parse(p, pfb_eddl_append(parent, pfb_eddl_here(p, PFB_EDDL_GROUP)), rule);
}

static void parse_cases(pfb_eddl_parser *p, pfb_eddl_node *select, const pfb_eddl_rule *rule,
                        part_parser *parse)
{
    do {
        pfb_eddl_node *choice =
            pfb_eddl_append(select, pfb_eddl_take_word(p, PFB_EDDL_CASE, "CASE DEFAULT"));
        if (pfb_eddl_same(choice->text, "CASE"))
            pfb_eddl_append(choice, pfb_eddl_parse_expression(p));
        pfb_eddl_expect(p, ":");
        parse_branch(p, choice, rule, parse);
    } while (!p->failed && !pfb_eddl_at(p, "}"));
}

/* False if none is here. */
static bool parse_conditional(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule,
                              part_parser *parse)
{
    const bool is_if = pfb_eddl_at(p, "IF");
    if ((!is_if && !pfb_eddl_at(p, "SELECT")) || !pfb_eddl_descend(p))
        return false;
    pfb_eddl_node *node =
        pfb_eddl_append(parent, pfb_eddl_take(p, is_if ? PFB_EDDL_IF : PFB_EDDL_SELECT));
    pfb_eddl_expect(p, "(");
    pfb_eddl_append(node, pfb_eddl_parse_expression(p));
    pfb_eddl_expect(p, ")");
    pfb_eddl_expect(p, "{");
    (is_if ? parse_branch : parse_cases)(p, node, rule, parse);
    pfb_eddl_expect(p, "}");
    if (is_if && pfb_eddl_accept(p, "ELSE")) {
        pfb_eddl_expect(p, "{");
        parse_branch(p, node, rule, parse);
        pfb_eddl_expect(p, "}");
    }
    p->depth--;
    return true;
}

static pfb_eddl_node *parse_words(pfb_eddl_parser *p, const char *words, bool may_join)
{
    const pfb_eddl_token *from = p->token;
    const bool is_numbered_line = words && pfb_eddl_among("DATA", words) &&
                                  strncmp(from->text, "DATA", 4) == 0 &&
                                  isdigit((unsigned char)from->text[4]);
    pfb_eddl_node *node = pfb_eddl_take_word(p, PFB_EDDL_WORDS, is_numbered_line ? NULL : words);
    while (may_join && pfb_eddl_accept(p, "&"))
        pfb_eddl_take_word(p, PFB_EDDL_WORDS, words);
    node->text = pfb_eddl_spell(p, from, " ");
    return node;
}

static bool at_literal_text(const pfb_eddl_parser *p)
{
    return pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_STRING) || pfb_eddl_at(p, "[");
}

static pfb_eddl_node *parse_constant(pfb_eddl_parser *p)
{
    return at_literal_text(p) ? pfb_eddl_parse_text(p) : pfb_eddl_parse_expression(p);
}

void pfb_eddl_parse_value(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule)
{
    if (parse_conditional(p, parent, rule, pfb_eddl_parse_value))
        return;
    if (rule->shape == PFB_EDDL_A_TEXT)
        pfb_eddl_append(parent, pfb_eddl_parse_text(p));
    else if (rule->shape == PFB_EDDL_AN_EXPRESSION)
        pfb_eddl_append(parent, pfb_eddl_parse_expression(p));
    else if (rule->shape == PFB_EDDL_A_CONSTANT)
        pfb_eddl_append(parent, parse_constant(p));
    else if (rule->shape == PFB_EDDL_A_REFERENCE)
        pfb_eddl_append(parent, pfb_eddl_parse_reference(p));
    else
        pfb_eddl_append(parent, parse_words(p, rule->words, rule->shape == PFB_EDDL_JOINED_WORDS));
    pfb_eddl_expect(p, ";");
}

/* After its help, a bit may have a class, a status class and a method. */
static pfb_eddl_node *parse_entry(pfb_eddl_parser *p)
{
    pfb_eddl_expect(p, "{");
    pfb_eddl_node *entry = pfb_eddl_take_whole_number(p, PFB_EDDL_ENTRY);
    pfb_eddl_expect(p, ",");
    pfb_eddl_append(entry, pfb_eddl_parse_text(p));
    while (pfb_eddl_accept(p, ",")) {
        const char *text = p->token->text;
        const bool is_class = pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD) &&
                              !text[strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_")] &&
                              !pfb_eddl_token_is(p->token + 1, ".");
        pfb_eddl_append(entry, is_class ? parse_words(p, NULL, true) : pfb_eddl_parse_text(p));
    }
    pfb_eddl_expect(p, "}");
    return entry;
}

/* A member, an element or a response code: a key, what it stands for, and up to two texts. */
static pfb_eddl_node *parse_keyed(pfb_eddl_parser *p, const pfb_eddl_rule *rule)
{
    pfb_eddl_node *node = rule->shape == PFB_EDDL_MEMBERS
                              ? pfb_eddl_take_word(p, PFB_EDDL_MEMBER, NULL)
                              : pfb_eddl_take_whole_number(p, PFB_EDDL_ENTRY);
    pfb_eddl_expect(p, ",");
    pfb_eddl_append(node,
                    rule->words ? parse_words(p, rule->words, false) : pfb_eddl_parse_reference(p));
    if (rule->words && !pfb_eddl_at(p, ","))
        pfb_eddl_expected(p, "',' and a text", NULL);
    for (unsigned texts = 0; texts < 2 && pfb_eddl_accept(p, ","); texts++)
        pfb_eddl_append(node, pfb_eddl_parse_text(p));
    pfb_eddl_expect(p, ";");
    return node;
}

/* What a menu shows, or a command carries. */
static pfb_eddl_node *parse_qualified(pfb_eddl_parser *p, const pfb_eddl_rule *rule)
{
    const bool is_datum = rule->shape == PFB_EDDL_DATA_ITEMS;
    if (!is_datum && at_literal_text(p))
        return pfb_eddl_parse_text(p);
    if (!is_datum && pfb_eddl_at_one_of(p, "ROWBREAK COLUMNBREAK SEPARATOR"))
        return pfb_eddl_take(p, PFB_EDDL_WORDS);
    pfb_eddl_node *node = is_datum && pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_NUMBER)
                              ? pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER)
                              : pfb_eddl_parse_reference(p);
    const pfb_eddl_token *from = p->token;
    if (is_datum && pfb_eddl_accept(p, "<")) {
        pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER);
        pfb_eddl_expect(p, ">");
    }
    if (pfb_eddl_accept(p, "(")) {
        do
            pfb_eddl_take_word(p, PFB_EDDL_WORDS, rule->words);
        while (pfb_eddl_accept(p, ","));
        pfb_eddl_expect(p, ")");
    }
    if (p->token != from)
        node->detail = pfb_eddl_spell(p, from, "");
    return node;
}

static pfb_eddl_node *parse_vector(pfb_eddl_parser *p)
{
    pfb_eddl_node *vector = pfb_eddl_here(p, PFB_EDDL_GROUP);
    pfb_eddl_expect(p, "{");
    pfb_eddl_append(vector, pfb_eddl_parse_text(p));
    while (pfb_eddl_accept(p, ","))
        pfb_eddl_append(vector, parse_constant(p));
    pfb_eddl_expect(p, "}");
    return vector;
}

static pfb_eddl_node *parse_listed(pfb_eddl_parser *p, const pfb_eddl_rule *rule)
{
    switch (rule->shape) {
    case PFB_EDDL_REFERENCES:
        return pfb_eddl_parse_reference(p);
    case PFB_EDDL_EXPRESSIONS:
        return pfb_eddl_parse_expression(p);
    case PFB_EDDL_ENTRIES:
        return parse_entry(p);
    case PFB_EDDL_MENU_ITEMS:
    case PFB_EDDL_DATA_ITEMS:
        return parse_qualified(p, rule);
    case PFB_EDDL_VECTORS:
        return parse_vector(p);
    default:
        return parse_keyed(p, rule);
    }
}

pfb_eddl_edit pfb_eddl_parse_edit(pfb_eddl_parser *p)
{
    if (!p->editing)
        return PFB_EDDL_PLAIN;
    if (pfb_eddl_accept(p, "ADD"))
        return PFB_EDDL_ADD;
    if (pfb_eddl_accept(p, "REDEFINE"))
        return PFB_EDDL_REDEFINE;
    return pfb_eddl_accept(p, "DELETE") ? PFB_EDDL_DELETE : PFB_EDDL_PLAIN;
}

static pfb_eddl_node *parse_deletion(pfb_eddl_parser *p)
{
    pfb_eddl_node *node = pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_NUMBER)
                              ? pfb_eddl_take_whole_number(p, PFB_EDDL_ENTRY)
                              : pfb_eddl_take_word(p, PFB_EDDL_MEMBER, NULL);
    pfb_eddl_expect(p, ";");
    return node;
}

static bool at_end_of_list(const pfb_eddl_parser *p)
{
    if (pfb_eddl_at(p, "DEFAULT"))
        return pfb_eddl_token_is(p->token + 1, ":");
    if (pfb_eddl_at(p, "CASE"))
        return !pfb_eddl_token_is(p->token + 1, ",");
    return p->failed || pfb_eddl_at_one_of(p, "} :") || pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_END) ||
           pfb_eddl_starts_item(p->token);
}

void pfb_eddl_parse_list(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule)
{
    while (!at_end_of_list(p)) {
        if (!parse_conditional(p, parent, rule, pfb_eddl_parse_list)) {
            const pfb_eddl_edit edit = pfb_eddl_parse_edit(p);
            if (p->editing && edit == PFB_EDDL_PLAIN)
                pfb_eddl_expected(p, "ADD, REDEFINE or DELETE", "ADD REDEFINE DELETE");
            pfb_eddl_node *node =
                edit == PFB_EDDL_DELETE ? parse_deletion(p) : parse_listed(p, rule);
            node->edit = (uint8_t)edit;
            if (!p->failed)
                pfb_eddl_append(parent, node);
        }
        pfb_eddl_accept(p, ",");
    }
}
