/* A file: its identification, imports and items. */
#include "edd/eddl_reader/parser.h"

static bool is_word(const pfb_eddl_token *token) { return token->kind == PFB_EDDL_TOKEN_WORD; }

bool pfb_eddl_starts_item(const pfb_eddl_token *token)
{
    if (!is_word(token) || !is_word(token + 1))
        return false;
    if (pfb_eddl_token_is(token, "IMPORT") || pfb_eddl_token_is(token + 1, "LIKE"))
        return true;
    return (pfb_eddl_token_is(token + 2, "{") || pfb_eddl_token_is(token + 1, "OF")) &&
           pfb_eddl_among(token->text, PFB_EDDL_KINDS);
}

static void parse_field(pfb_eddl_parser *p, pfb_eddl_node *parent, const char *keyword,
                        bool may_be_named)
{
    pfb_eddl_node *field = pfb_eddl_new(p->eddl, PFB_EDDL_ATTRIBUTE, keyword, p->token->place);
    pfb_eddl_expect(p, keyword);
    if (may_be_named && pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_STRING))
        pfb_eddl_append(field, pfb_eddl_parse_text(p));
    else if (may_be_named && pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD))
        pfb_eddl_append(field, pfb_eddl_take(p, PFB_EDDL_WORDS));
    else
        pfb_eddl_append(field, pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER));
    if (!p->failed)
        pfb_eddl_append(parent, field);
}

static void parse_identification(pfb_eddl_parser *p, pfb_eddl_node *parent)
{
    if (pfb_eddl_accept(p, "STANDARD")) {
        pfb_eddl_take_word(p, PFB_EDDL_WORDS, NULL);
    } else {
        parse_field(p, parent, "MANUFACTURER", true);
        pfb_eddl_expect(p, ",");
        parse_field(p, parent, "DEVICE_TYPE", true);
    }
    pfb_eddl_expect(p, ",");
    parse_field(p, parent, "DEVICE_REVISION", false);
    pfb_eddl_expect(p, ",");
    parse_field(p, parent, "DD_REVISION", false);
    while (pfb_eddl_accept(p, ",")) {
        if (!pfb_eddl_at_one_of(p, "EDD_VERSION EDD_PROFILE MANUFACTURER_EXT"))
            pfb_eddl_expected(p, "EDD_VERSION, EDD_PROFILE or MANUFACTURER_EXT", NULL);
        parse_field(p, parent, p->token->text, true);
    }
}

static void parse_side(pfb_eddl_parser *p, pfb_eddl_node *item, const char *name)
{
    pfb_eddl_node *side = pfb_eddl_new(p->eddl, PFB_EDDL_ATTRIBUTE, name, p->token->place);
    pfb_eddl_parse_list(p, pfb_eddl_append(item, side), pfb_eddl_rule_for(item->word, name));
    if (!side->first)
        pfb_eddl_expected(p, "the name of a variable", NULL);
}

static void parse_relation(pfb_eddl_parser *p, pfb_eddl_node *item)
{
    const bool is_refresh = pfb_eddl_same(item->word, "REFRESH");
    pfb_eddl_expect(p, "{");
    if (!pfb_eddl_same(item->word, "WRITE_AS_ONE")) {
        parse_side(p, item, is_refresh ? "causes" : "unit");
        pfb_eddl_expect(p, ":");
    }
    parse_side(p, item, is_refresh ? "effects" : "variables");
    pfb_eddl_expect(p, "}");
}

static const char *parse_kind(pfb_eddl_parser *p)
{
    if (!pfb_eddl_at_one_of(p, PFB_EDDL_KINDS))
        pfb_eddl_expected(p, "an item such as VARIABLE or MENU", PFB_EDDL_KINDS " IMPORT");
    const char *kind = pfb_eddl_take(p, PFB_EDDL_WORDS)->text;
    if (!pfb_eddl_among(kind, "COLLECTION ARRAY ITEM_ARRAY") || !pfb_eddl_accept(p, "OF"))
        return kind;
    pfb_eddl_take_word(p, PFB_EDDL_WORDS, PFB_EDDL_KINDS);
    return pfb_eddl_same(kind, "ARRAY") ? "ITEM_ARRAY" : kind;
}

static pfb_eddl_node *parse_name(pfb_eddl_parser *p, pfb_eddl_node *parent)
{
    pfb_eddl_node *item = pfb_eddl_take_word(p, PFB_EDDL_ITEM, NULL);
    if (pfb_eddl_is_keyword(item->text))
        pfb_error(p->report, item->place, "%s is a keyword; give the item another name",
                  item->text);
    return p->failed ? item : pfb_eddl_append(parent, item);
}

/* An item of no known kind still has a name, and references to it are not faults of their own. */
static void keep_unknown_item(pfb_eddl_parser *p, pfb_eddl_node *parent)
{
    if (!is_word(p->token) || !is_word(p->token + 1) || !pfb_eddl_token_is(p->token + 2, "{"))
        return;
    pfb_eddl_node *item = pfb_eddl_new(p->eddl, PFB_EDDL_ITEM, p->token[1].text, p->token[1].place);
    item->word = "";
    item->is_partial = true;
    pfb_eddl_append(parent, item);
}

static void parse_item(pfb_eddl_parser *p, pfb_eddl_node *parent, bool as_changes)
{
    pfb_eddl_node *item = NULL;
    p->lost_some = false;
    if (is_word(p->token) && pfb_eddl_token_is(p->token + 1, "LIKE")) {
        item = parse_name(p, parent);
        pfb_eddl_expect(p, "LIKE");
        item->word = parse_kind(p);
        item->changes = pfb_eddl_take_word(p, PFB_EDDL_GROUP, NULL);
        item->detail = item->changes->text;
    } else {
        const char *kind = parse_kind(p);
        if (p->failed)
            keep_unknown_item(p, parent);
        item = parse_name(p, parent);
        item->word = kind;
    }
    p->editing = as_changes || item->changes;
    if (!p->editing && pfb_eddl_among(item->word, "UNIT REFRESH WRITE_AS_ONE"))
        parse_relation(p, item);
    else
        pfb_eddl_parse_attributes(p, item->changes ? item->changes : item, item->word);
    p->editing = false;
    item->is_partial = as_changes || p->lost_some;
}

static void parse_selection(pfb_eddl_parser *p)
{
    parse_kind(p);
    pfb_eddl_take_word(p, PFB_EDDL_WORDS, NULL);
    pfb_eddl_expect(p, ";");
}

static void parse_import(pfb_eddl_parser *p)
{
    pfb_eddl_node *import = pfb_eddl_append(p->eddl->root, pfb_eddl_take(p, PFB_EDDL_IMPORT));
    parse_identification(p, import);
    pfb_eddl_expect(p, "{");
    if (pfb_eddl_at_one_of(p, PFB_EDDL_KINDS)) {
        while (pfb_eddl_at_one_of(p, PFB_EDDL_KINDS))
            parse_selection(p);
    } else {
        pfb_eddl_expect(p, "EVERYTHING");
        pfb_eddl_expect(p, ";");
    }
    if (pfb_eddl_accept(p, "REDEFINITIONS")) {
        pfb_eddl_expect(p, "{");
        while (!p->failed && !pfb_eddl_at(p, "}")) {
            if (pfb_eddl_accept(p, "DELETE"))
                parse_selection(p);
            else
                parse_item(p, import, !pfb_eddl_accept(p, "REDEFINE"));
        }
        pfb_eddl_expect(p, "}");
    }
    pfb_eddl_expect(p, "}");
}

static void skip_to_item(pfb_eddl_parser *p)
{
    while (p->token->kind != PFB_EDDL_TOKEN_END && !pfb_eddl_starts_item(p->token))
        p->token++;
    p->failed = false;
}

void pfb_eddl_parse(pfb_eddl *eddl, const pfb_eddl_token *tokens, pfb_report *report)
{
    pfb_eddl_parser parser = {.eddl = eddl, .report = report, .start = tokens, .token = tokens};
    pfb_eddl_parser *p = &parser;
    eddl->root = pfb_eddl_here(p, PFB_EDDL_GROUP);
    eddl->identification = pfb_eddl_here(p, PFB_EDDL_GROUP);
    if (!pfb_eddl_at(p, "MANUFACTURER"))
        pfb_eddl_expected(p, "the identification, which starts with MANUFACTURER", "MANUFACTURER");
    parse_identification(p, eddl->identification);
    for (;;) {
        if (p->failed)
            skip_to_item(p);
        if (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_END))
            return;
        if (pfb_eddl_at(p, "IMPORT"))
            parse_import(p);
        else
            parse_item(p, eddl->root, false);
    }
}

void pfb_eddl_parse_dictionary(pfb_eddl *eddl, const pfb_eddl_token *tokens, pfb_report *report)
{
    pfb_eddl_parser parser = {.eddl = eddl, .report = report, .start = tokens, .token = tokens};
    pfb_eddl_parser *p = &parser;
    eddl->has_dictionary = true;
    while (p->token->kind != PFB_EDDL_TOKEN_END) {
        pfb_eddl_expect(p, "[");
        pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER);
        pfb_eddl_expect(p, ",");
        pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER);
        pfb_eddl_expect(p, "]");
        pfb_eddl_node *phrase = pfb_eddl_take_word(p, PFB_EDDL_PHRASE, NULL);
        if (!pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_STRING))
            pfb_eddl_expected(p, "a text in double quotes", NULL);
        pfb_eddl_append(phrase, pfb_eddl_parse_text(p));
        if (!p->failed && pfb_eddl_index_add(&eddl->phrases, 0, phrase))
            pfb_error(report, phrase->place, "%s is in the dictionary already", phrase->text);
        while (p->failed && p->token->kind != PFB_EDDL_TOKEN_END &&
               !pfb_eddl_token_is(p->token, "["))
            p->token++;
        p->failed = false;
    }
}
