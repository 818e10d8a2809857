#include "runtime/st/parsing.h"

#include <string.h>

#define TIGHTEST 7
#define HIGHEST_PART 1000

typedef struct binary_operator {
    const char *symbol, *function;
    unsigned precedence;
} binary_operator;

static const binary_operator operators[] = {
    {"OR", "OR", 0}, {"XOR", "XOR", 1}, {"AND", "AND", 2}, {"&", "AND", 2},
    {"=", "EQ", 3},  {"<>", "NE", 3},   {"<", "LT", 4},    {">", "GT", 4},
    {"<=", "LE", 4}, {">=", "GE", 4},   {"+", "ADD", 5},   {"-", "SUB", 5},
    {"*", "MUL", 6}, {"/", "DIV", 6},   {"MOD", "MOD", 6}, {"**", "EXPT", TIGHTEST}};

static const binary_operator *next_operator(const st_parser *p)
{
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++) {
        if (st_sees(p, operators[i].symbol))
            return &operators[i];
    }
    return NULL;
}

static st_expression *adopt(st_parser *p, st_expression *parent, st_expression *child)
{
    parent->has_call |= child->has_call;
    parent->can_fault |= child->can_fault;
    if (parent->height <= child->height)
        parent->height = child->height + 1;
    if (parent->height > ST_DEEPEST_NESTING)
        st_too_deep(p);
    return child;
}

static st_expression *new_expression(st_parser *p, st_expression_kind kind, st_expression *base)
{
    st_expression *e = ST_NEW(p, st_expression);
    e->kind = kind;
    e->at = base ? base->at : p->token->at;
    e->text = "";
    e->has_call = kind == ST_CALL;
    e->can_fault = kind == ST_CALL || kind == ST_SUBSCRIPT;
    e->base = base ? adopt(p, e, base) : NULL;
    return e;
}

static bool names_an_item(const st_token *token)
{
    return token->kind == ST_TOKEN_NAME &&
           (st_token_is(&token[1], ":=") || st_token_is(&token[1], "=>"));
}

/* 4diac allows blanks after the # of a typed literal. */
static const char *take_literal(st_parser *p)
{
    char *text = pfb_arena_text(p->arena, p->token->text, p->token->length);
    char *hash = text + strcspn(text, "#'\"");
    if (*hash == '#') {
        const char *value = hash + 1 + strspn(hash + 1, " ");
        memmove(hash + 1, value, strlen(value) + 1);
    }
    p->token++;
    return text;
}

// NOLINTBEGIN(misc-no-recursion): bounded by ST_DEEPEST_NESTING

static void parse_item(st_parser *p, st_expression *list, st_item *item)
{
    if (list->kind == ST_CALL) {
        item->is_negated = st_sees(p, "NOT") && p->token[1].kind == ST_TOKEN_NAME &&
                           st_token_is(&p->token[2], "=>") && st_accept(p, "NOT");
        if (names_an_item(p->token)) {
            item->name = st_take(p);
            item->is_output = st_token_is(p->token++, "=>");
        }
    } else if (list->kind == ST_STRUCTURE) {
        item->name = st_expect_name(p, "the name of a member");
        st_expect(p, ":=");
    }
    item->value = adopt(p, list, st_parse_expression(p));
}

/* The opening bracket has been passed. */
static st_expression *parse_items(st_parser *p, st_expression *list, const char *close)
{
    if (list->kind == ST_CALL && st_accept(p, close))
        return list;
    st_item **tail = &list->items;
    do {
        st_item *item = *tail = ST_NEW(p, st_item);
        tail = &item->next;
        item->at = p->token->at;
        if (list->kind == ST_ARRAY && p->token->kind == ST_TOKEN_LITERAL &&
            st_token_is(&p->token[1], "(")) {
            item->count = new_expression(p, ST_LITERAL, NULL);
            item->count->text = st_take(p);
            st_expect(p, "(");
            if (!st_sees(p, ")"))
                parse_item(p, list, item);
            st_expect(p, ")");
        } else {
            parse_item(p, list, item);
        }
    } while (st_accept(p, ","));
    st_expect(p, close);
    return list;
}

static st_expression *parse_part(st_parser *p, st_expression *whole)
{
    static const char sizes[] = "XxBbWwDdLl";
    static const unsigned bits[] = {1, 8, 16, 32, 64};
    st_expression *e = new_expression(p, ST_PART, whole);
    const char *digits = p->token->text + (p->token->kind == ST_TOKEN_LOCATION);
    const char *size = strchr(sizes, *digits);
    e->bits = size ? bits[(size - sizes) / 2] : 1;
    digits += size != NULL;
    const char *end = p->token->text + p->token->length;
    if (digits == end && st_token_is(&p->token[1], "("))
        st_refuse(p, "partial access with a computed position");
    else if (digits == end)
        st_expected(p, "a part such as %X3 or %B1");
    for (; digits < end && !p->is_lost; digits++) {
        if (*digits < '0' || *digits > '9' || e->part > HIGHEST_PART)
            st_expected(p, "a part such as %X3 or %B1");
        else
            e->part = 10 * e->part + (unsigned)(*digits - '0');
    }
    if (!p->is_lost)
        p->token++;
    return e;
}

static st_expression *parse_selection(st_parser *p, st_expression *base)
{
    if (p->token->kind == ST_TOKEN_LITERAL || p->token->kind == ST_TOKEN_LOCATION)
        return parse_part(p, base);
    st_expression *e = new_expression(p, ST_MEMBER, base);
    if (st_sees(p, "("))
        st_refuse(p, "partial access with a computed position");
    else if (p->token->kind == ST_TOKEN_NAME)
        e->text = st_take(p);
    else
        st_expected(p, "the name of a member");
    return e;
}

static bool is_operator_called(const st_parser *p)
{
    return next_operator(p) && p->token->kind == ST_TOKEN_NAME && st_token_is(&p->token[1], "(");
}

st_expression *st_parse_path(st_parser *p)
{
    st_expression *e = new_expression(p, ST_NAME, NULL);
    const bool is_this = st_sees(p, "THIS");
    if (p->token->kind == ST_TOKEN_LOCATION)
        st_refuse(p, "a directly represented variable");
    else if (st_sees(p, "SUPER") && p->token[1].length == 1 && strchr(".^(", *p->token[1].text))
        st_refuse(p, "SUPER");
    else if ((st_sees(p, "REF") || st_sees(p, "ADR")) && st_token_is(&p->token[1], "("))
        st_refuse(p, "a reference or pointer");
    e->text = is_operator_called(p) ? st_take(p) : st_expect_name(p, "a value");
    if (is_this)
        st_accept(p, "^");
    for (;;) {
        if (st_accept(p, "."))
            e = parse_selection(p, e);
        else if (st_accept(p, "["))
            e = parse_items(p, new_expression(p, ST_SUBSCRIPT, e), "]");
        else if (st_accept(p, "("))
            e = parse_items(p, new_expression(p, ST_CALL, e), ")");
        else if (st_sees(p, "^"))
            st_refuse(p, "a reference or pointer");
        else
            return e;
    }
}

static st_expression *parse_primary(st_parser *p)
{
    st_expression *e = NULL;
    if (p->is_lost)
        return new_expression(p, ST_LITERAL, NULL);
    if (p->token->kind == ST_TOKEN_LITERAL) {
        e = new_expression(p, ST_LITERAL, NULL);
        e->text = take_literal(p);
    } else if (st_sees(p, "[")) {
        e = new_expression(p, ST_ARRAY, NULL);
        p->token++;
        parse_items(p, e, "]");
    } else if ((st_sees(p, "(") && names_an_item(&p->token[1])) ||
               (p->token->kind == ST_TOKEN_NAME && st_token_is(&p->token[1], "#"))) {
        e = new_expression(p, ST_STRUCTURE, NULL);
        if (!st_sees(p, "(")) {
            e->text = st_take(p);
            p->token++;
        }
        st_expect(p, "(");
        parse_items(p, e, ")");
    } else if (st_accept(p, "(")) {
        e = st_parse_expression(p);
        e->is_bracketed = true;
        st_expect(p, ")");
    } else {
        e = st_parse_path(p);
    }
    return e;
}

static bool is_decimal(const st_token *token)
{
    return *token->text >= '0' && *token->text <= '9' && !memchr(token->text, '#', token->length);
}

static st_expression *parse_unary(st_parser *p)
{
    st_expression *e = NULL;
    if (++p->depth > ST_DEEPEST_NESTING)
        st_too_deep(p);
    if (st_sees(p, "-") && is_decimal(&p->token[1])) {
        /* One literal, as the least integer of a type has no positive. */
        e = new_expression(p, ST_LITERAL, NULL);
        p->token++;
        e->text = st_join(p, "-", st_take(p));
    } else if (st_sees(p, "-") || st_sees(p, "NOT") || st_sees(p, "!")) { /* ! is FBDK's */
        e = new_expression(p, ST_UNARY, NULL);
        e->text = st_token_is(p->token++, "-") ? "NEG" : "NOT";
        e->base = adopt(p, e, parse_unary(p));
    } else {
        e = st_accept(p, "+") ? parse_unary(p) : parse_primary(p);
    }
    p->depth--;
    return e;
}

/* Operands are kept as a list, so that a long sum does not make a deep tree. */
static st_expression *parse_binary(st_parser *p, unsigned loosest)
{
    st_expression *left = parse_unary(p);
    const binary_operator *next = next_operator(p);
    while (next && next->precedence >= loosest) {
        const unsigned precedence = next->precedence;
        st_expression *chain = new_expression(p, ST_CHAIN, NULL);
        st_item *item = chain->items = ST_NEW(p, st_item);
        chain->at = item->at = left->at;
        item->value = adopt(p, chain, left);
        for (; next && next->precedence == precedence && !p->is_lost; next = next_operator(p)) {
            item = item->next = ST_NEW(p, st_item);
            item->at = p->token->at;
            item->name = next->function;
            item->is_ampersand = st_sees(p, "&");
            chain->can_fault |= st_sees(p, "/") || st_sees(p, "MOD");
            p->token++;
            item->value = adopt(p, chain, parse_binary(p, precedence + 1));
        }
        left = chain;
        next = next_operator(p);
    }
    return left;
}

st_expression *st_parse_expression(st_parser *p) { return parse_binary(p, 0); }

// NOLINTEND(misc-no-recursion)

st_expression *st_parse_condition(st_source *source, pfb_arena *arena)
{
    st_parser p = st_parser_open(source, arena);
    st_expression *condition = p.token->kind == ST_TOKEN_END ? NULL : st_parse_expression(&p);
    st_parser_close(&p);
    return condition;
}
