/* The attributes of an item, and reading on after a fault in one. */
#include "edd/eddl_reader/parser.h"

static void parse_braced_list(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule)
{
    pfb_eddl_expect(p, "{");
    pfb_eddl_parse_list(p, parent, rule);
    pfb_eddl_expect(p, "}");
}

static void parse_data_type(pfb_eddl_parser *p, pfb_eddl_node *type, const pfb_eddl_rule *rule)
{
    const char *name = type->detail = pfb_eddl_take_word(p, PFB_EDDL_WORDS, rule->words)->text;
    const bool is_string = pfb_eddl_among(name, PFB_EDDL_STRING_TYPES);
    const bool is_enumerated = pfb_eddl_among(name, PFB_EDDL_ENUMERATED_TYPES);
    const bool is_whole = is_enumerated || pfb_eddl_among(name, "INTEGER UNSIGNED_INTEGER INDEX");
    if ((is_string && !p->editing) || ((is_string || is_whole) && pfb_eddl_at(p, "("))) {
        pfb_eddl_expect(p, "(");
        const pfb_eddl_node *size = pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER);
        if (!p->failed && (size->number < 1 || (is_whole && size->number > 8)))
            pfb_error(p->report, size->place, "the size of %s must be %s", name,
                      is_whole ? "from 1 to 8 bytes" : "at least 1");
        else
            type->number = size->number;
        pfb_eddl_expect(p, ")");
    }
    if (is_enumerated) {
        parse_braced_list(p, type, &(pfb_eddl_rule){.shape = PFB_EDDL_ENTRIES});
    } else if (pfb_eddl_at(p, "{")) {
        pfb_eddl_parse_attributes(p, type, "type");
    } else {
        if (pfb_eddl_same(name, "INDEX"))
            pfb_eddl_append(type, pfb_eddl_parse_reference(p));
        pfb_eddl_expect(p, ";");
    }
}

/* Of a method's statements, only the items that they name with ITEM_ID are looked into. */
static void parse_code(pfb_eddl_parser *p, pfb_eddl_node *definition)
{
    pfb_eddl_expect(p, "{");
    const pfb_eddl_token *from = p->token;
    for (size_t open = 0; !p->failed && (open || !pfb_eddl_at(p, "}"));) {
        if (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_END) || pfb_eddl_starts_item(p->token))
            break;
        if (pfb_eddl_accept(p, "ITEM_ID")) {
            if (pfb_eddl_accept(p, "("))
                pfb_eddl_append(definition, pfb_eddl_parse_reference(p));
            continue;
        }
        if (pfb_eddl_at(p, "{"))
            open++;
        else if (pfb_eddl_at(p, "}"))
            open--;
        p->token++;
    }
    definition->detail = pfb_eddl_spell(p, from, " ");
    pfb_eddl_expect(p, "}");
}

static void parse_by_rule(pfb_eddl_parser *p, pfb_eddl_node *attribute, const pfb_eddl_rule *rule)
{
    if (rule->shape <= PFB_EDDL_A_REFERENCE) {
        pfb_eddl_parse_value(p, attribute, rule);
    } else if (rule->shape <= PFB_EDDL_VECTORS) {
        parse_braced_list(p, attribute, rule);
    } else if (rule->shape == PFB_EDDL_A_DATA_TYPE) {
        parse_data_type(p, attribute, rule);
    } else if (rule->shape == PFB_EDDL_POINTS) {
        if (rule->words)
            attribute->detail = pfb_eddl_take_word(p, PFB_EDDL_WORDS, rule->words)->text;
        pfb_eddl_parse_attributes(p, attribute, "points");
    } else if (rule->shape == PFB_EDDL_A_TRANSACTION) {
        if (pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_NUMBER)) {
            pfb_eddl_take_whole_number(p, PFB_EDDL_NUMBER);
            attribute->text = pfb_eddl_spell(p, p->token - (p->failed ? 1 : 2), " ");
        }
        pfb_eddl_parse_attributes(p, attribute, "transaction");
    } else {
        parse_code(p, attribute);
    }
}

/* MIN_VALUE2 is a MIN_VALUE. */
static const char *keyword_of(const char *text)
{
    static const char *const numbered[] = {"MIN_VALUE", "MAX_VALUE"};
    for (size_t i = 0; i < 2; i++) {
        const size_t length = strlen(numbered[i]);
        if (strncmp(text, numbered[i], length) == 0 &&
            !text[length + strspn(text + length, "0123456789")])
            return numbered[i];
    }
    return text;
}

static void parse_attribute(pfb_eddl_parser *p, pfb_eddl_node *parent, const char *owner)
{
    const bool was_editing = p->editing;
    const pfb_eddl_edit edit = pfb_eddl_parse_edit(p);
    if (!pfb_eddl_at_kind(p, PFB_EDDL_TOKEN_WORD)) {
        pfb_eddl_expected(p, "an attribute or '}'", NULL);
        return;
    }
    pfb_eddl_node *attribute = pfb_eddl_take(p, PFB_EDDL_ATTRIBUTE);
    attribute->word = keyword_of(attribute->text);
    attribute->edit = (uint8_t)edit;
    const pfb_eddl_rule *rule = pfb_eddl_rule_for(owner, attribute->word);
    if (!rule) {
        pfb_suggestion suggestion = {.typed = attribute->text};
        pfb_eddl_suggest_attribute(&suggestion, owner);
        pfb_error(p->report, attribute->place, "this %s cannot have %s%s", owner, attribute->text,
                  suggestion.text);
        p->failed = p->lost_some = true;
        return;
    }
    if (was_editing && edit == PFB_EDDL_PLAIN && rule->shape <= PFB_EDDL_A_REFERENCE) {
        pfb_error(p->report, attribute->place, "write REDEFINE before %s to change it",
                  attribute->text);
        attribute->edit = PFB_EDDL_REDEFINE;
    }
    p->editing = was_editing && edit == PFB_EDDL_PLAIN;
    if (edit == PFB_EDDL_DELETE)
        pfb_eddl_expect(p, ";");
    else
        parse_by_rule(p, attribute, rule);
    p->editing = was_editing;
    if (!p->failed)
        pfb_eddl_append(parent, attribute);
}

static bool at_boundary(const pfb_eddl_token *token)
{
    return token->kind == PFB_EDDL_TOKEN_END || pfb_eddl_starts_item(token);
}

/* Moves to the end of the attribute that starts at `from`, and past the fault. */
static void skip_attribute(pfb_eddl_parser *p, const pfb_eddl_token *from)
{
    const pfb_eddl_token *fault = p->token;
    size_t open = 0;
    for (p->token = from; p->token < fault || !at_boundary(p->token); p->token++) {
        const bool closes = pfb_eddl_token_is(p->token, "}");
        if (closes && !open) {
            p->failed = false;
            return;
        }
        if (pfb_eddl_token_is(p->token, "{"))
            open++;
        else if (closes)
            open--;
        if (!open && p->token >= fault && (closes || pfb_eddl_token_is(p->token, ";")) &&
            !pfb_eddl_token_is(p->token + 1, "ELSE")) {
            p->token++;
            p->failed = false;
            return;
        }
    }
}

void pfb_eddl_parse_attributes(pfb_eddl_parser *p, pfb_eddl_node *parent, const char *owner)
{
    pfb_eddl_expect(p, "{");
    while (!p->failed && !pfb_eddl_at(p, "}") && !at_boundary(p->token)) {
        const pfb_eddl_token *from = p->token;
        parse_attribute(p, parent, owner);
        if (p->failed)
            skip_attribute(p, from);
    }
    pfb_eddl_expect(p, "}");
}
