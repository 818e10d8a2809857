#include <string.h>

#include "tests/support/coder_bench.h"
#include "tests/support/unit.h"

static pfb_operand apply(bench *b, const char *function, pfb_operand left, const char *right)
{
    return pfb_code_apply(b->coder, function, (pfb_operand[]){left, bench_literal(b, right)}, 2);
}

static void increment(bench *b, pfb_operand counter)
{
    pfb_code_assign(b->coder, counter, apply(b, "ADD", counter, "1"), false);
}

static pfb_label here(bench *b)
{
    const pfb_label label = pfb_code_label(b->coder);
    pfb_code_place(b->coder, label);
    return label;
}

static void an_assignment_needs_no_copy(void)
{
    bench *b = bench_open();
    const pfb_operand out = bench_variable(b, "LREAL", NULL);
    pfb_code_assign(b->coder, out, apply(b, "ADD", bench_variable(b, "LREAL", "1.25"), "1"), false);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_TEXT(bench_text(b, out), "2.25");
    ASSERT_EQUAL(b->machine.program->code[0].opcode, PFB_OP_ADD_LREAL);
    ASSERT_EQUAL(b->machine.program->code[1].opcode, PFB_OP_RETURN);
    bench_close(b);
}

static void a_result_can_be_used_twice(void)
{
    bench *b = bench_open();
    const pfb_operand first = bench_variable(b, "INT", "4");
    const pfb_operand second = bench_variable(b, "INT", NULL);
    const pfb_operand sum = apply(b, "ADD", first, "1");
    pfb_code_assign(b->coder, first, sum, false);
    increment(b, first);
    pfb_code_assign(b->coder, second, sum, false);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_TEXT(bench_text(b, first), "6");
    ASSERT_TEXT(bench_text(b, second), "5");
    bench_close(b);
}

static void branches_agree_with_comparisons(void)
{
    static const char *const functions[] = {"LT", "LE", "EQ", "NE", "GE", "GT"};
    /* A value against 2, and what each function says of that. */
    static const char *const rows[][2] = {
        {"1", "110100"}, {"2", "011010"}, {"3", "000111"}, {"NaN", "000100"}};
    for (size_t row = 0; row < 4; row++)
        for (size_t i = 0; i < 12; i++) {
            const bool is = i % 2;
            bench *b = bench_open();
            const pfb_operand stayed = bench_variable(b, "INT", NULL);
            const pfb_operand value = bench_variable(b, "REAL", rows[row][0]);
            const pfb_label end = pfb_code_label(b->coder);
            pfb_code_jump_if(b->coder, apply(b, functions[i / 2], value, "2"), is, end);
            increment(b, stayed);
            pfb_code_place(b->coder, end);
            ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
            ASSERT_TEXT(bench_text(b, stayed), (rows[row][1][i / 2] == '1') == is ? "0" : "1");
            CU_ASSERT(b->machine.program->code[0].detail & PFB_BRANCH);
            bench_close(b);
        }
}

static void a_loop_never_overflows_its_counter(void)
{
    /* Type, first, step, last; passes, and the counter afterwards. */
    static const char *const rows[][6] = {
        {"INT", "1", "3", "10", "4", "13"},
        {"INT", "5", "-2", "0", "3", "-1"},
        {"SINT", "120", "5", "127", "2", "125"},
        {"SINT", "-126", "-1", "-128", "3", "-128"},
        {"SINT", "127", "-128", "-128", "2", "-1"},
        {"USINT", "0", "1", "255", "256", "255"},
        {"LINT", "9223372036854775806", "1", "9223372036854775807", "2", "9223372036854775807"},
        {"LINT", "0", "-9223372036854775808", "-9223372036854775808", "2", "-9223372036854775808"},
        {"ULINT", "0", "18446744073709551615", "18446744073709551615", "2", "18446744073709551615"},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        const char *const *row = rows[i];
        bench *b = bench_open();
        const pfb_operand passes = bench_variable(b, "INT", NULL);
        const pfb_operand counter = bench_variable(b, row[0], row[1]);
        increment(b, passes);
        pfb_code_next(b->coder, counter, bench_variable(b, row[0], row[2]),
                      bench_variable(b, row[0], row[3]), b->start);
        ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
        ASSERT_TEXT(bench_text(b, passes), row[4]);
        ASSERT_TEXT(bench_text(b, counter), row[5]);
        bench_close(b);
    }
}

static void an_endless_loop_runs_out_of_steps(void)
{
    bench *b = bench_open();
    pfb_code_jump(b->coder, here(b));
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_STEP_BUDGET);
    bench_close(b);

    b = bench_open();
    pfb_code_call(b->coder, b->start);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_STEP_BUDGET);
    bench_close(b);
}

static void a_fault_names_its_line_and_writes_nothing(void)
{
    bench *b = bench_open();
    const pfb_operand n = bench_variable(b, "INT", "6");
    pfb_code_at(b->coder, (pfb_origin){.routine = "WORK", .line = 1});
    increment(b, n);
    pfb_code_at(b->coder, (pfb_origin){.routine = "WORK", .line = 2});
    pfb_code_assign(b->coder, n, apply(b, "DIV", n, "0"), false);
    pfb_code_at(b->coder, (pfb_origin){.routine = "WORK", .line = 3});
    increment(b, n);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_DIVISION_BY_ZERO);
    ASSERT_EQUAL(pfb_coder_origin(b->coder, b->machine.fault_address).line, 2);
    ASSERT_TEXT(bench_text(b, n), "7");
    bench_close(b);
}

static void note_event(void *context, uint32_t event)
{
    uint32_t *events = context;
    *events = *events * 10 + event;
}

static void an_inner_block_has_its_own_variables_and_no_events(void)
{
    bench *b = bench_open();
    const pfb_operand own = bench_variable(b, "INT", "10");
    const pfb_operand inner = bench_variable(b, "INT", "20");
    const pfb_label routine = pfb_code_label(b->coder);
    pfb_code_emit(b->coder, 1);
    pfb_code_call_block(b->coder, routine, inner.address);
    pfb_code_call_block(b->coder, routine, inner.address);
    pfb_code_call(b->coder, routine);
    pfb_code_emit(b->coder, 3);
    pfb_code_return(b->coder);
    pfb_code_place(b->coder, routine);
    increment(b, own);
    pfb_code_emit(b->coder, 2);
    pfb_code_return(b->coder);

    uint32_t events = 0;
    b->machine.emit = note_event;
    b->machine.context = &events;
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_EQUAL(events, 123);
    ASSERT_TEXT(bench_text(b, own), "11");
    ASSERT_TEXT(bench_text(b, inner), "22");
    bench_close(b);
}

static void elements_are_found_within_their_bounds(void)
{
    static const char *const rows[][3] = {
        {"SINT", "-1", "2"},          {"UINT", "1", "6"},
        {"INT", "2", NULL},           {"DINT", "-2", NULL},
        {"LINT", "4294967296", NULL}, {"ULINT", "18446744073709551615", NULL}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        bench *b = bench_open();
        const pfb_operand array = bench_variable(b, "ARRAY[-1..1, 1..2] OF INT", "[1,2,3,4,5,6]");
        const pfb_operand first = {.type = array.type->element->element, .address = array.address};
        const pfb_operand row =
            pfb_code_index(b->coder, array.type, bench_variable(b, rows[i][0], rows[i][1]), NULL);
        const pfb_operand offset =
            pfb_code_index(b->coder, array.type->element, bench_literal(b, "2"), &row);
        const pfb_operand before = pfb_code_load(b->coder, first, offset);
        pfb_code_store(b->coder, first, offset, bench_literal(b, "99"), false);
        ASSERT_EQUAL(bench_run(b), rows[i][2] ? PFB_FAULT_NONE : PFB_FAULT_INDEX_OUT_OF_RANGE);
        ASSERT_TEXT(bench_text(b, before), rows[i][2] ? rows[i][2] : "0");
        ASSERT_EQUAL(strstr(bench_text(b, array), "99") != NULL, rows[i][2] != NULL);
        bench_close(b);
    }
}

static void parts_count_from_the_low_end(void)
{
    bench *b = bench_open();
    const pfb_operand word = bench_variable(b, "DWORD", "16#12345678");
    const pfb_operand number = bench_variable(b, "INT", "1");
    const pfb_operand byte = pfb_code_get_part(b->coder, word, 8, 1);
    const pfb_operand bit = pfb_code_get_part(b->coder, word, 1, 3);
    pfb_code_set_part(b->coder, word, 16, 1, bench_literal(b, "16#ABCD"));
    pfb_code_set_part(b->coder, word, 1, 3, bench_literal(b, "0"));
    pfb_code_set_part(b->coder, number, 1, 15, bench_literal(b, "TRUE"));
    CU_ASSERT_PTR_NULL(pfb_code_get_part(b->coder, number, 1, 16).type);
    ASSERT_CONTAINS(bench_messages(b), "INT has no bit 16; the last is 15");
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_TEXT(bench_text(b, byte), "16#56");
    ASSERT_TEXT(bench_text(b, bit), "TRUE");
    ASSERT_TEXT(bench_text(b, word), "16#ABCD5670");
    ASSERT_TEXT(bench_text(b, number), "-32767");
    bench_close(b);
}

static void a_reported_fault_is_passed_over(void)
{
    bench *b = bench_open();
    const pfb_operand faulty = {0}, n = bench_variable(b, "INT", NULL);
    CU_ASSERT_PTR_NULL(apply(b, "ADD", faulty, "1").type);
    CU_ASSERT_PTR_NULL(pfb_code_load(b->coder, n, faulty).type);
    CU_ASSERT_PTR_NULL(pfb_code_get_part(b->coder, faulty, 1, 0).type);
    pfb_code_assign(b->coder, n, faulty, false);
    pfb_code_assign(b->coder, faulty, n, false);
    pfb_code_store(b->coder, n, faulty, n, false);
    pfb_code_set_part(b->coder, n, 1, 0, faulty);
    pfb_code_jump_if(b->coder, faulty, true, b->start);
    pfb_code_next(b->coder, n, faulty, n, b->start);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_EQUAL(b->machine.program->code[0].opcode, PFB_OP_RETURN);
    ASSERT_TEXT(bench_messages(b), "");
    bench_close(b);
}

CU_TestInfo unit_tests[] = {
    TEST(an_assignment_needs_no_copy),
    TEST(a_result_can_be_used_twice),
    TEST(branches_agree_with_comparisons),
    TEST(a_loop_never_overflows_its_counter),
    TEST(an_endless_loop_runs_out_of_steps),
    TEST(a_fault_names_its_line_and_writes_nothing),
    TEST(an_inner_block_has_its_own_variables_and_no_events),
    TEST(elements_are_found_within_their_bounds),
    TEST(parts_count_from_the_low_end),
    TEST(a_reported_fault_is_passed_over),
    CU_TEST_INFO_NULL,
};
