/* Every statement but FOR. */
#include "runtime/st/routine.h"

static void write_assignment(st_routine *r, const st_statement *s)
{
    const st_place target = st_locate_target(r, s->target);
    const bool needs_type = s->value->kind == ST_ARRAY || s->value->kind == ST_STRUCTURE;
    if (!target.first.type && needs_type)
        return;
    const pfb_operand value = st_evaluate(r, s->value, st_type_at(&target));
    st_at(r, s->at);
    st_write(r, &target, value);
}

static pfb_operand label_value(st_routine *r, const st_expression *e, pfb_operand selector)
{
    const pfb_operand value = st_evaluate(r, e, selector.type);
    if (!value.type || value.is_constant)
        return value;
    st_error(&r->source, e->at, "a label of a CASE must be constant");
    return ST_FAULTY;
}

static void jump_if_selected(st_routine *r, pfb_operand selector, const st_item *label,
                             pfb_label to)
{
    const pfb_operand first = label_value(r, label->value, selector);
    const pfb_operand last = label->last ? label_value(r, label->last, selector) : ST_FAULTY;
    st_at(r, label->at);
    if (!label->last) {
        pfb_code_jump_if(r->coder, st_apply(r, "EQ", selector, first), true, to);
        return;
    }
    int64_t low = 0;
    int64_t high = 0;
    if (first.type && last.type && pfb_code_integer(r->coder, first, &low) &&
        pfb_code_integer(r->coder, last, &high) && high < low)
        st_error(&r->source, label->at, "this range is the wrong way round, and selects nothing");
    const pfb_operand from_first = st_apply(r, "GE", selector, first);
    const pfb_operand to_last = from_first.type ? st_apply(r, "LE", selector, last) : ST_FAULTY;
    pfb_code_jump_if(r->coder, st_apply(r, "AND", from_first, to_last), true, to);
}

static void skip_unless_selected(st_routine *r, pfb_operand selector, const st_item *labels,
                                 pfb_label to)
{
    const pfb_label body = pfb_code_label(r->coder);
    for (const st_item *label = labels; label; label = label->next)
        jump_if_selected(r, selector, label, body);
    pfb_code_jump(r->coder, to);
    pfb_code_place(r->coder, body);
}

// NOLINTBEGIN(misc-no-recursion): bounded by ST_DEEPEST_NESTING

/* IF and CASE. No label is tried once a branch has run, so the selector needs no copy. */
static void write_branches(st_routine *r, const st_statement *s)
{
    const pfb_operand selector = s->value ? st_evaluate(r, s->value, NULL) : ST_FAULTY;
    const pfb_label end = pfb_code_label(r->coder);
    for (const st_branch *branch = s->branches; branch; branch = branch->next) {
        const pfb_label next = pfb_code_label(r->coder);
        if (branch->condition)
            st_jump_if(r, branch->condition, false, next);
        else if (branch->labels)
            skip_unless_selected(r, selector, branch->labels, next);
        st_write_statements(r, branch->body);
        if (branch->next)
            pfb_code_jump(r->coder, end);
        pfb_code_place(r->coder, next);
    }
    pfb_code_place(r->coder, end);
}

void st_write_loop_body(st_routine *r, const st_statement *s, const st_loop *loop)
{
    const st_loop *outer = r->loop;
    r->loop = loop;
    st_write_statements(r, s->body);
    r->loop = outer;
    st_at(r, s->at);
    pfb_code_place(r->coder, loop->next);
}

/* WHILE and REPEAT. */
static void write_loop(st_routine *r, const st_statement *s)
{
    const pfb_label top = pfb_code_label(r->coder);
    st_loop loop;
    loop.next = pfb_code_label(r->coder);
    loop.end = pfb_code_label(r->coder);
    pfb_code_place(r->coder, top);
    if (s->kind == ST_WHILE)
        st_jump_if(r, s->value, false, loop.end);
    st_write_loop_body(r, s, &loop);
    if (s->kind == ST_WHILE)
        pfb_code_jump(r->coder, top);
    else
        st_jump_if(r, s->value, false, top);
    pfb_code_place(r->coder, loop.end);
}

void st_write_statements(st_routine *r, const st_statement *list)
{
    for (const st_statement *s = list; s; s = s->next) {
        st_at(r, s->at);
        switch (s->kind) {
        case ST_ASSIGN:
            write_assignment(r, s);
            break;
        case ST_EVALUATE:
            st_evaluate_call(r, s->value, NULL, false);
            break;
        case ST_IF:
        case ST_CASE:
            write_branches(r, s);
            break;
        case ST_FOR:
            st_write_for(r, s);
            break;
        case ST_WHILE:
        case ST_REPEAT:
            write_loop(r, s);
            break;
        case ST_EXIT:
        case ST_CONTINUE:
            pfb_code_jump(r->coder, s->kind == ST_EXIT ? r->loop->end : r->loop->next);
            break;
        case ST_RETURN:
            pfb_code_return(r->coder);
            break;
        }
    }
}

// NOLINTEND(misc-no-recursion)
