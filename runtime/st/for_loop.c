/* FOR. Its limit and step are evaluated once, and its counter never wraps round. */
#include "runtime/st/routine.h"

typedef struct for_loop {
    st_loop labels;
    pfb_label top;
    pfb_operand counter, last, step; /* all of the counter's type */
    pfb_operand is_downward;
    bool step_is_size; /* the counter has no sign, so the step is held without its own */
} for_loop;

static bool is_signed(const pfb_datatype *type)
{
    return type->form >= PFB_FORM_SINT && type->form <= PFB_FORM_LINT;
}

/* A value of another type is checked, at run time if need be: cut down to the counter's type it
 * would give the wrong number of passes. */
static pfb_operand in_type(st_routine *r, pfb_operand value, const pfb_datatype *type)
{
    if (!value.type || !type)
        return ST_FAULTY;
    const pfb_operand held = pfb_code_temporary(r->coder, type);
    if (!value.is_untyped && pfb_fit_of(type, value.type) == PFB_FIT_NARROWING) {
        const unsigned bits = 8 * type->size - is_signed(type);
        const int64_t high = bits >= 63 ? INT64_MAX : (INT64_C(1) << bits) - 1;
        const char *range = st_text(r->compiler, "LINT(%lld..%lld)",
                                    (long long)(is_signed(type) ? -high - 1 : 0), (long long)high);
        const pfb_operand checked =
            pfb_code_temporary(r->coder, pfb_datatype_of(&r->scope, range, r->source.place));
        pfb_code_assign(r->coder, checked, value, true);
        pfb_code_assign(r->coder, held, checked, true);
    } else {
        pfb_code_assign(r->coder, held, value, false);
    }
    return held;
}

static pfb_operand evaluate_integer(st_routine *r, const st_expression *e)
{
    const pfb_operand value = st_evaluate(r, e, NULL);
    st_at(r, e->at);
    if (!value.type || st_is_integer(value.type))
        return value;
    st_error(&r->source, e->at, "FOR counts in integers, not in %s", value.type->name);
    return ST_FAULTY;
}

static void evaluate_step(st_routine *r, const st_statement *s, for_loop *loop,
                          const pfb_datatype *type)
{
    pfb_operand step = s->step ? evaluate_integer(r, s->step) : st_number(r, 1);
    if (!step.type || !type)
        return;
    int64_t known = 0;
    const bool is_known = pfb_code_integer(r->coder, step, &known);
    if (is_known && known == 0)
        st_error(&r->source, s->step ? s->step->at : s->at,
                 "a loop with a step of 0 would never end");
    loop->is_downward = is_known || !is_signed(step.type)
                            ? st_integer(r, PFB_FORM_BOOL, known < 0)
                            : st_apply(r, "LT", step, st_number(r, 0));
    loop->step_is_size = !is_signed(type) && is_signed(step.type) && (!is_known || known < 0);
    if (loop->step_is_size) {
        const pfb_operand wide = in_type(r, step, pfb_elementary(PFB_FORM_LINT));
        step = pfb_code_apply(r->coder, "ABS", &wide, 1);
    }
    loop->step = in_type(r, step, type);
}

/* The limit is still in its own type: `FOR u := 0 TO count - 1` makes no pass when that is -1. */
static void skip_if_empty(st_routine *r, const for_loop *loop, pfb_operand last)
{
    pfb_coder *coder = r->coder;
    const pfb_label downward = pfb_code_label(coder);
    const pfb_label start = pfb_code_label(coder);
    pfb_code_jump_if(coder, loop->is_downward, true, downward);
    pfb_code_jump_if(coder, st_apply(r, "LE", loop->counter, last), true, start);
    pfb_code_jump(coder, loop->labels.end);
    pfb_code_place(coder, downward);
    pfb_code_jump_if(coder, st_apply(r, "LT", loop->counter, last), true, loop->labels.end);
    pfb_code_place(coder, start);
}

static void write_step(st_routine *r, const for_loop *loop)
{
    pfb_coder *coder = r->coder;
    if (!loop->step_is_size) {
        pfb_code_next(coder, loop->counter, loop->step, loop->last, loop->top);
        return;
    }
    const pfb_label downward = pfb_code_label(coder);
    pfb_code_jump_if(coder, loop->is_downward, true, downward);
    pfb_code_next(coder, loop->counter, loop->step, loop->last, loop->top);
    pfb_code_jump(coder, loop->labels.end);
    pfb_code_place(coder, downward);
    pfb_code_jump_if(coder, st_apply(r, "LT", loop->counter, loop->step), true, loop->labels.end);
    pfb_code_assign(coder, loop->counter, st_apply(r, "SUB", loop->counter, loop->step), true);
    pfb_code_jump_if(coder, st_apply(r, "GE", loop->counter, loop->last), true, loop->top);
}

void st_write_for(st_routine *r, const st_statement *s)
{
    const st_place variable = st_locate_target(r, s->target);
    const pfb_datatype *declared = st_type_at(&variable);
    const pfb_datatype *type =
        declared && st_is_integer(declared) ? pfb_elementary(declared->form) : NULL;
    if (declared && !type)
        st_error(&r->source, s->target->at, "FOR counts in integers, not in %s", declared->name);

    for_loop loop = {0};
    loop.top = pfb_code_label(r->coder);
    loop.labels.next = pfb_code_label(r->coder);
    loop.labels.end = pfb_code_label(r->coder);
    const pfb_operand first = in_type(r, evaluate_integer(r, s->value), type);
    const pfb_operand last = st_keep(r, evaluate_integer(r, s->last));
    evaluate_step(r, s, &loop, type);

    /* A subrange could not hold the value past the last, so it only follows a hidden counter. */
    const bool is_direct =
        type && !declared->is_subrange && !variable.offset.type && !variable.bits;
    loop.counter = is_direct ? variable.first : first;
    st_at(r, s->at);
    if (is_direct)
        pfb_code_assign(r->coder, loop.counter, first, false);
    skip_if_empty(r, &loop, last);
    loop.last = in_type(r, last, type);
    pfb_code_place(r->coder, loop.top);
    if (!is_direct)
        st_write(r, &variable, loop.counter);
    st_write_loop_body(r, s, &loop.labels);
    write_step(r, &loop);
    pfb_code_place(r->coder, loop.labels.end);
}
