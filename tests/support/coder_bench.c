#include "coder_bench.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/support/memory.h"
#include "runtime/types/literal.h"
#include "unit.h"

#define TEXT_SIZE 1200
#define MOST_INPUTS 8

bench *bench_open(void)
{
    bench *b = pfb_allocate(1, sizeof *b);
    b->report.stream = open_memstream(&b->messages, &b->messages_size);
    b->scope = pfb_scope_new(&b->report);
    b->coder = pfb_coder_new(&b->scope);
    b->start = pfb_code_label(b->coder);
    pfb_code_place(b->coder, b->start);
    return b;
}

void bench_close(bench *b)
{
    pfb_coder_free(b->coder);
    pfb_scope_free(&b->scope);
    fclose(b->report.stream);
    free(b->messages);
    free(b);
}

static _Noreturn void give_up(const char *text, const char *problem)
{
    fprintf(stderr, "the test's own \"%s\" is wrong: %s\n", text, problem);
    abort();
}

static pfb_operand place(bench *b, const pfb_datatype *type, const char *value)
{
    char problem[PFB_MESSAGE_SIZE];
    if (!type || b->used + type->size > sizeof b->instance)
        give_up(value ? value : "", bench_messages(b));
    const pfb_operand variable = {.type = type, .address = b->used};
    b->used += (type->size + 7) & ~7U;
    if (value && !pfb_read_literal(&b->scope, type, value, b->instance + variable.address, problem))
        give_up(value, problem);
    return variable;
}

pfb_operand bench_variable(bench *b, const char *type, const char *value)
{
    return place(b, pfb_datatype_of(&b->scope, type, (pfb_place){0}), value);
}

static pfb_operand operand_for(bench *b, const char *text, bool as_constant)
{
    char type[TEXT_SIZE];
    bool is_untyped = false;
    const char *equals = strchr(text, '=');
    snprintf(type, sizeof type, "%.*s", equals ? (int)(equals - text) : 0, text);
    pfb_operand operand = equals ? bench_variable(b, type, equals + 1)
                                 : place(b, pfb_literal_type(&b->scope, text, &is_untyped), text);
    if (as_constant || is_untyped)
        operand = pfb_code_constant(b->coder, operand.type, b->instance + operand.address);
    operand.is_untyped = is_untyped;
    return operand;
}

pfb_operand bench_literal(bench *b, const char *text) { return operand_for(b, text, true); }

pfb_machine_fault bench_run(bench *b)
{
    pfb_coder_finish(b->coder, &b->machine);
    return pfb_machine_run(&b->machine, pfb_code_address(b->coder, b->start), b->instance);
}

const char *bench_text(const bench *b, pfb_operand operand)
{
    static char text[TEXT_SIZE];
    if (!operand.type)
        return "nothing";
    const uint8_t *base = operand.address & PFB_STATIC ? b->machine.statics : b->instance;
    pfb_format_data(operand.type, base + (operand.address & ~PFB_STATIC), text, sizeof text);
    return text;
}

const char *bench_messages(bench *b)
{
    fflush(b->report.stream);
    return b->messages;
}

static pfb_operand write_call(bench *b, const char *call, bool as_constants)
{
    char text[TEXT_SIZE], *rest;
    snprintf(text, sizeof text, "%s", call);
    const char *function = strtok_r(text, " ", &rest);
    const bool assigns = function[1] == '=';
    pfb_operand in[MOST_INPUTS] = {0};
    size_t count = 0;
    for (const char *item; count < MOST_INPUTS && (item = strtok_r(NULL, ";", &rest)); count++)
        in[count] = assigns && count == 0 ? bench_variable(b, item, NULL)
                                          : operand_for(b, item, as_constants);
    if (!assigns)
        return pfb_code_apply(b->coder, function, in, count);
    pfb_code_assign(b->coder, in[0], in[1], function[0] == '~');
    return in[0];
}

/* Strings of any length count as one type. */
static void describe(const bench *b, pfb_operand operand, char text[TEXT_SIZE])
{
    const pfb_datatype *plain = operand.type ? pfb_elementary(operand.type->form) : NULL;
    snprintf(text, TEXT_SIZE, "%s %.1100s", plain ? plain->name : "", bench_text(b, operand));
}

static bool comes_to(bench *b, const bench_case *c, bool as_constants, char got[TEXT_SIZE])
{
    const pfb_operand result = write_call(b, c->call, as_constants);
    const bool wants_zero = strcmp(c->outcome, "zero") == 0;
    const bool wants_fault = wants_zero || strcmp(c->outcome, "range") == 0;
    snprintf(got, TEXT_SIZE, "%s", bench_messages(b));
    if (strncmp(c->outcome, "error: ", 7) == 0)
        return b->report.errors == 1 && strstr(got, c->outcome + 7);
    if (b->report.errors)
        return wants_fault && as_constants && strstr(got, "outside the range");
    /* A constant may be seen to fit, or to fault, where a variable cannot. */
    if (c->warning ? !as_constants && !strstr(got, c->warning)
                   : b->report.warnings && !(wants_fault && strstr(got, "whenever it runs")))
        return false;

    const pfb_machine_fault fault = bench_run(b);
    if (fault != PFB_FAULT_NONE || wants_fault) {
        snprintf(got, TEXT_SIZE, "fault %d", (int)fault);
        return wants_fault &&
               fault == (wants_zero ? PFB_FAULT_DIVISION_BY_ZERO : PFB_FAULT_VALUE_OUT_OF_RANGE);
    }
    char want[TEXT_SIZE];
    bench *other = bench_open();
    const pfb_operand wanted = bench_literal(other, c->outcome);
    bench_run(other);
    describe(other, wanted, want);
    bench_close(other);
    describe(b, result, got);
    return strcmp(got, want) == 0;
}

void bench_check(const bench_case *cases, size_t count)
{
    for (size_t i = 0; i < 2 * count; i++) {
        const bench_case *c = &cases[i / 2];
        char got[TEXT_SIZE];
        bench *b = bench_open();
        const bool is_right = comes_to(b, c, i % 2, got);
        if (!is_right)
            fprintf(stderr, "\n%s (%s): wanted %s, got %s", c->call,
                    i % 2 ? "constants" : "variables", c->outcome, got);
        CU_ASSERT(is_right);
        bench_close(b);
    }
}

void bench_check_quiet(const char *const (*rows)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        bench_check(&(bench_case){rows[i][0], rows[i][1], NULL}, 1);
}
