#include "runtime/st/parsing.h"

#include <string.h>

/* Whether what comes next is a CASE label and not a statement: a colon comes before anything that
 * a label cannot hold. */
static bool sees_label(const st_parser *p)
{
    const st_token *token = p->token;
    while ((token->kind == ST_TOKEN_NAME && !st_is_reserved(token)) ||
           token->kind == ST_TOKEN_LITERAL || st_token_is(token, "..") ||
           (token->length == 1 && strchr(".,+-*/()[]", *token->text)))
        token++;
    return token != p->token && st_token_is(token, ":");
}

/* After a fault in the head of a statement, finds the way again at the word that ends the head. */
static void end_head(st_parser *p, const char *word)
{
    if (st_expect(p, word) || p->has_given_up)
        return;
    const st_token *token = p->token;
    while (!st_token_is(token, word) && !st_token_is(token, ";") && !st_is_closer(token))
        token++;
    p->token = token + (st_token_is(token, word) || st_token_is(token, ";"));
    p->is_lost = false;
}

static st_item *parse_labels(st_parser *p)
{
    st_item *labels = NULL;
    st_item **tail = &labels;
    do {
        st_item *label = *tail = ST_NEW(p, st_item);
        tail = &label->next;
        label->at = p->token->at;
        label->value = st_parse_expression(p);
        if (st_accept(p, ".."))
            label->last = st_parse_expression(p);
    } while (st_accept(p, ","));
    end_head(p, ":");
    return labels;
}

static void parse_simple(st_parser *p, st_statement *s)
{
    if (p->token->kind != ST_TOKEN_LOCATION &&
        (p->token->kind != ST_TOKEN_NAME || st_is_reserved(p->token))) {
        st_expected(p, "a statement");
        return;
    }
    if (st_sees(p, "JMP") && p->token[1].kind == ST_TOKEN_NAME)
        st_refuse(p, "JMP");
    st_expression *path = st_parse_path(p);
    if (path->kind == ST_CALL) {
        s->kind = ST_EVALUATE;
        s->value = path;
        return;
    }
    if (st_sees(p, "?=") || (st_sees(p, "REF") && st_token_is(&p->token[1], "=")))
        st_refuse(p, "a reference or pointer");
    s->kind = ST_ASSIGN;
    s->target = path;
    st_expect(p, ":=");
    s->value = st_parse_expression(p);
}

/* These words are free to name variables, as in `exit := TRUE`. */
static bool accept_jump(st_parser *p, st_statement *s)
{
    if (p->token->kind != ST_TOKEN_NAME || st_token_is(&p->token[1], ":="))
        return false;
    if (st_sees(p, "RETURN"))
        s->kind = ST_RETURN;
    else if (st_sees(p, "EXIT"))
        s->kind = ST_EXIT;
    else if (st_sees(p, "CONTINUE"))
        s->kind = ST_CONTINUE;
    else
        return false;
    const char *word = st_take(p);
    if (s->kind != ST_RETURN && !p->loops)
        st_error(p->source, s->at, "%s is not inside a loop", word);
    return true;
}

// NOLINTBEGIN(misc-no-recursion): bounded by ST_DEEPEST_NESTING

static st_statement *parse_list(st_parser *p, bool ends_at_label);

static void parse_else(st_parser *p, st_branch **tail)
{
    if (st_accept(p, "ELSE")) {
        st_accept(p, ":");
        *tail = ST_NEW(p, st_branch);
        (*tail)->body = parse_list(p, false);
    }
}

static void parse_if(st_parser *p, st_statement *s)
{
    s->kind = ST_IF;
    st_branch **tail = &s->branches;
    do {
        st_branch *branch = *tail = ST_NEW(p, st_branch);
        tail = &branch->next;
        branch->condition = st_parse_expression(p);
        end_head(p, "THEN");
        branch->body = parse_list(p, false);
    } while (st_accept(p, "ELSIF"));
    parse_else(p, tail);
    st_expect(p, "END_IF");
}

static void parse_case(st_parser *p, st_statement *s)
{
    s->kind = ST_CASE;
    s->value = st_parse_expression(p);
    end_head(p, "OF");
    st_branch **tail = &s->branches;
    while (!st_is_closer(p->token)) {
        st_branch *branch = *tail = ST_NEW(p, st_branch);
        tail = &branch->next;
        branch->labels = parse_labels(p);
        branch->body = parse_list(p, true);
    }
    parse_else(p, tail);
    st_expect(p, "END_CASE");
}

static void parse_loop_body(st_parser *p, st_statement *s, const char *end)
{
    p->loops++;
    s->body = parse_list(p, false);
    p->loops--;
    st_expect(p, end);
}

static void parse_for(st_parser *p, st_statement *s)
{
    s->kind = ST_FOR;
    s->target = st_parse_path(p);
    st_expect(p, ":=");
    s->value = st_parse_expression(p);
    st_expect(p, "TO");
    s->last = st_parse_expression(p);
    if (st_accept(p, "BY"))
        s->step = st_parse_expression(p);
    end_head(p, "DO");
    parse_loop_body(p, s, "END_FOR");
}

static void parse_statement(st_parser *p, st_statement *s)
{
    s->at = p->token->at;
    if (st_accept(p, "IF")) {
        parse_if(p, s);
    } else if (st_accept(p, "CASE")) {
        parse_case(p, s);
    } else if (st_accept(p, "FOR")) {
        parse_for(p, s);
    } else if (st_accept(p, "WHILE")) {
        s->kind = ST_WHILE;
        s->value = st_parse_expression(p);
        end_head(p, "DO");
        parse_loop_body(p, s, "END_WHILE");
    } else if (st_accept(p, "REPEAT")) {
        s->kind = ST_REPEAT;
        parse_loop_body(p, s, "UNTIL");
        s->value = st_parse_expression(p);
        st_accept(p, ";");
        end_head(p, "END_REPEAT");
    } else {
        if (!accept_jump(p, s))
            parse_simple(p, s);
        if (p->token->kind != ST_TOKEN_END)
            st_expect(p, ";");
    }
}

static st_statement *parse_list(st_parser *p, bool ends_at_label)
{
    st_statement *list = NULL;
    st_statement **tail = &list;
    if (++p->depth > ST_DEEPEST_NESTING)
        st_too_deep(p);
    st_recover(p);
    while (!st_is_closer(p->token) && !(ends_at_label && sees_label(p))) {
        if (st_accept(p, ";"))
            continue;
        *tail = ST_NEW(p, st_statement);
        parse_statement(p, *tail);
        tail = &(*tail)->next;
        st_recover(p);
    }
    p->depth--;
    return list;
}

// NOLINTEND(misc-no-recursion)

st_statement *st_parse_statements(st_parser *p) { return parse_list(p, false); }
