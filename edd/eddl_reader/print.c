#include "edd/eddl_reader/print.h"

#include "edd/eddl_reader/grammar.h"

#include <ctype.h>
#include <stdlib.h>

typedef PFB_ARRAY(char) line;

static void put(line *out, const char *text)
{
    for (; *text; text++)
        *PFB_APPEND(*out) = *text;
}

static void put_string(line *out, const char *text)
{
    put(out, "\"");
    for (; *text; text++) {
        char spelling[8] = {*text};
        if (*text == '"' || *text == '\\' || *text == '\n')
            snprintf(spelling, sizeof spelling, "\\%c", *text == '\n' ? 'n' : *text);
        else if (iscntrl((unsigned char)*text))
            snprintf(spelling, sizeof spelling, "\\%03o", (unsigned char)*text);
        put(out, spelling);
    }
    put(out, "\"");
}

static void put_node(line *out, const pfb_eddl_node *node);

static void put_between(line *out, const char *before, const pfb_eddl_node *node, const char *after)
{
    put(out, before);
    put_node(out, node);
    put(out, after);
}

static void put_operand(line *out, const pfb_eddl_node *node)
{
    const bool is_chain = node->kind == PFB_EDDL_CHAIN;
    put_between(out, is_chain ? "(" : "", node, is_chain ? ")" : "");
}

static void put_children(line *out, const pfb_eddl_node *node, const char *first)
{
    PFB_EDDL_EACH (child, node) {
        put(out, child == node->first ? first : ", ");
        if (child->kind == PFB_EDDL_ATTRIBUTE) {
            put(out, child->text);
            put(out, " ");
        }
        const bool is_row = child->kind == PFB_EDDL_GROUP || child->kind == PFB_EDDL_ENTRY ||
                            child->kind == PFB_EDDL_MEMBER;
        put_between(out, is_row ? "{ " : "", child, is_row ? " }" : "");
    }
}

static void put_type_name(line *out, const pfb_eddl_node *type)
{
    char size[40];
    snprintf(size, sizeof size, " (%.20g)", type->number);
    put(out, type->detail);
    put(out, type->number != 0 ? size : "");
}

static void put_attribute(line *out, const pfb_eddl_node *attribute)
{
    if (!attribute->detail) {
        put_children(out, attribute, "");
    } else if (pfb_eddl_same(attribute->word, "DEFINITION")) {
        put(out, attribute->detail);
    } else {
        put_type_name(out, attribute);
        put_children(out, attribute, " { ");
        put(out, attribute->first ? " }" : "");
    }
}

static void put_conditional(line *out, const pfb_eddl_node *node)
{
    put(out, node->text);
    put_between(out, " (", node->first, ") {");
    for (const pfb_eddl_node *branch = node->first->next; branch; branch = branch->next) {
        if (node->kind == PFB_EDDL_IF) {
            put_between(out, " ", branch, branch->next ? " } ELSE {" : "");
            continue;
        }
        if (branch->first != branch->last)
            put_between(out, " CASE ", branch->first, ": ");
        put_between(out, branch->first == branch->last ? " DEFAULT: " : "", branch->last, ";");
    }
    put(out, " }");
}

static void put_node(line *out, const pfb_eddl_node *node)
{
    switch (node->kind) {
    case PFB_EDDL_ATTRIBUTE:
        put_attribute(out, node);
        return;
    case PFB_EDDL_IF:
    case PFB_EDDL_SELECT:
        put_conditional(out, node);
        return;
    case PFB_EDDL_STRING:
        put_string(out, node->text);
        return;
    case PFB_EDDL_PHRASE:
        put(out, "[");
        put(out, node->text);
        put(out, "]");
        return;
    case PFB_EDDL_INDEX_STEP:
        put_between(out, "[", node->first, "]");
        return;
    case PFB_EDDL_GROUP:
    case PFB_EDDL_IMPORT:
    case PFB_EDDL_MEMBER:
    case PFB_EDDL_ENTRY:
        put(out, node->text);
        put_children(out, node, *node->text ? ", " : "");
        return;
    default:
        put(out, node->kind == PFB_EDDL_NAME_STEP ? "." : "");
        put(out, node->text);
    }
    PFB_EDDL_EACH (child, node->kind == PFB_EDDL_ITEM ? NULL : node) {
        char joiner[8] = "";
        if (child->joiner)
            snprintf(joiner, sizeof joiner, " %s ", child->joiner);
        put(out, joiner);
        put_operand(out, child);
    }
    if (node->detail && node->kind != PFB_EDDL_ITEM) {
        put(out, " ");
        put(out, node->detail);
    }
}

static const char *keep(pfb_arena *arena, line *out)
{
    const char *text = out->at ? pfb_arena_text(arena, out->at, out->count) : "";
    free(out->at);
    return text;
}

const char *pfb_eddl_print(pfb_arena *arena, const pfb_eddl_node *node)
{
    line out = {0};
    if (node)
        put_node(&out, node);
    return keep(arena, &out);
}

const char *pfb_eddl_type_name(pfb_arena *arena, const pfb_eddl_node *type)
{
    line out = {0};
    if (!type || !type->detail)
        return pfb_eddl_print(arena, type);
    put_type_name(&out, type);
    return keep(arena, &out);
}

static bool is_language_mark(const char *at)
{
    return at[0] == '|' && islower((unsigned char)at[1]) && islower((unsigned char)at[2]) &&
           at[3] == '|';
}

const char *pfb_eddl_plain(pfb_arena *arena, const pfb_eddl_node *node)
{
    const bool is_holder = node && node->kind == PFB_EDDL_ATTRIBUTE && !node->detail;
    const pfb_eddl_node *value = is_holder && node->first == node->last ? node->first : node;
    if (!value || value->kind != PFB_EDDL_STRING)
        return pfb_eddl_print(arena, node);
    const char *text = value->text;
    if (is_language_mark(text))
        text = (strstr(text, "|en|") ? strstr(text, "|en|") : text) + 4;
    size_t length = 0;
    while (text[length] && !is_language_mark(text + length))
        length++;
    return pfb_arena_text(arena, text, length);
}

bool pfb_eddl_holds_list(const pfb_eddl_node *item, const pfb_eddl_node *attribute)
{
    const char *const owners[] = {item->word, "type", "points", "transaction"};
    const pfb_eddl_rule *rule = NULL;
    for (size_t i = 0; !rule && i < sizeof owners / sizeof *owners; i++)
        rule = pfb_eddl_rule_for(owners[i], attribute->word);
    return rule && rule->shape > PFB_EDDL_A_REFERENCE && rule->shape != PFB_EDDL_CODE;
}
