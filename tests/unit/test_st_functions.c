/* The operators and standard functions, through the coder. */
#include "tests/support/coder_bench.h"
#include "tests/support/unit.h"

static void integers_wrap(void)
{
    static const char *const rows[][2] = {
        {"ADD INT#32767;1", "INT#-32768"},
        {"ADD SINT#100;SINT#100;SINT#100", "SINT#44"},
        {"ADD LINT#9223372036854775807;1", "LINT#-9223372036854775808"},
        {"SUB USINT#0;1", "USINT#255"},
        {"SUB UINT#5;UINT#7", "UINT#65534"},
        {"SUB DINT#-2147483648;1", "DINT#2147483647"},
        {"SUB ULINT#0;1", "ULINT#18446744073709551615"},
        {"MUL UINT#65535;UINT#65535", "UINT#1"},
        {"MUL INT#-3;4;5", "INT#-60"},
        {"DIV INT#-7;2", "INT#-3"},
        {"MOD INT#-7;2", "INT#-1"},
        {"MOD INT#7;-2", "INT#1"},
        {"DIV DINT#-2147483648;-1", "DINT#-2147483648"},
        {"DIV LINT#-9223372036854775808;-1", "LINT#-9223372036854775808"},
        {"MOD LINT#-9223372036854775808;-1", "LINT#0"},
        {"DIV ULINT#18446744073709551615;2", "ULINT#9223372036854775807"},
        {"NEG SINT#-128", "SINT#-128"},
        {"NEG UINT#65535", "DINT#-65535"},
        {"ABS INT#-5", "INT#5"},
        {"ABS LINT#-9223372036854775808", "LINT#-9223372036854775808"},
        {"ADD BYTE#16#FF;1", "BYTE#0"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void division_by_zero_is_a_fault(void)
{
    static const char *const rows[][2] = {
        {"DIV INT#1;INT#0", "zero"},   {"MOD ULINT#1;0", "zero"},
        {"DIV REAL#1;REAL#0", "zero"}, {"DIV LREAL#0;LREAL#-0.0", "zero"},
        {"MOD REAL#1;0", "zero"},      {"DIV T#1s;0", "zero"},
        {"DIV T#1s;0.0", "zero"},      {"DIV T#1s;T#0s", "zero"},
        {"DIV 1;0", "zero"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void types_meet(void)
{
    static const char *const rows[][2] = {
        {"ADD INT#5;UINT#8", "DINT#13"},
        {"ADD USINT#200;300", "DINT#500"},
        {"ADD INT#1;REAL#0.5", "REAL#1.5"},
        {"ADD DINT#16777217;REAL#0", "LREAL#16777217"},
        {"ADD WORD#16#10;REAL#0.5", "REAL#16.5"},
        {"ADD DWORD#1;REAL#0.5", "LREAL#1.5"},
        {"MUL REAL#0.1;3", "REAL#0.3"},
        {"MUL INT#3;0.5", "LREAL#1.5"},
        {"SUB LREAL#1;REAL#0.25", "LREAL#0.75"},
        {"ADD INT(0..9)=9;INT(0..9)=9", "INT#18"},
        {"DIV 1;2", "0"},
        {"DIV 1.0;2", "0.5"},
        {"MUL 100000;100000", "10000000000"},
        {"SUB 18446744073709551615;1", "18446744073709551614"},
        {"NEG 9223372036854775808", "LINT#-9223372036854775808"},
        {"NEG 9223372036854775809", "error: outside the range of LINT"},
        {"ADD 'a';1", "error: ADD cannot take STRING"},
        {"ADD 'a';'b'", "error: ADD needs numbers"},
        {"ADD TRUE;TRUE", "error: not BOOL"},
        {"ADD INT#1", "error: takes 2 to 1024 inputs"},
        {"SQRT 1;2", "error: takes 1 input (IN), not 2"},
        {"SQRTT 1", "error: did you mean SQRT"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void assignment(void)
{
    static const char *const rows[][2] = {
        {":= REAL;1", "REAL#1"},
        {":= REAL;0.1", "REAL#0.1"},
        {":= BOOL;1", "TRUE"},
        {":= BYTE;16#FF", "BYTE#255"},
        {":= LWORD;-1", "LWORD#16#FFFFFFFFFFFFFFFF"},
        {":= LREAL;UDINT#4294967295", "LREAL#4294967295"},
        {":= WORD;TRUE", "WORD#1"},
        {":= TIME;0", "T#0s"},
        {":= STRING[3];STRING[2]='ab'", "'ab'"},
        {":= WSTRING[2];\"äöü\"", "\"äö\""},
        {":= INT(0..9);INT#9", "INT#9"},
        {":= INT(0..9);INT#10", "range"},
        {":= INT(0..9);INT#-1", "range"},
        {":= INT(0..9);10", "error: 10 is outside the range"},
        {":= USINT;300", "error: 300 is outside the range of USINT"},
        {":= UINT;-1", "error: -1 is outside the range of UINT"},
        {":= REAL;1e39", "error: outside the range of REAL"},
        {":= BOOL;2", "error: where BOOL is needed"},
        {":= BOOL;2.5", "error: LREAL_TO_BOOL"},
        {":= INT;REAL#2",
         "error: REAL is given where INT is needed; convert it with REAL_TO_INT()"},
        {":= INT;'1'", "error: STRING_TO_INT"},
        {":= TIME;5", "error: _TO_TIME"},
        {":= ARRAY[0..1] OF INT;ARRAY[1..2] OF INT=[1,2]", "ARRAY[0..1] OF INT=[1,2]"},
        {":= ARRAY[0..2] OF INT;ARRAY[1..2] OF INT=[1,2]",
         "error: where ARRAY[0..2] OF INT is needed"},
        {"~= INT;LREAL#2.5", "INT#2"},
        {"~= BOOL;INT#2", "TRUE"},
        {"~= STRING;INT#-7", "'-7'"},
        {"~= REAL;DWORD#3", "REAL#3"},
        {"~= INT(0..9);REAL#65537", "range"},
        {"~= SINT(0..9);ULINT#18446744073709551615", "range"},
        {"~= (RED, GREEN);INT#1", "(RED, GREEN)=GREEN"},
        {"~= (RED, GREEN);INT#2", "range"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void what_may_lose_is_warned_of(void)
{
    static const bench_case cases[] = {
        {":= INT;DINT#65541", "INT#5", "DINT_TO_INT()"},
        {":= UINT;INT#-1", "UINT#65535", "INT_TO_UINT()"},
        {":= REAL;LREAL#0.1", "REAL#0.1", "LREAL_TO_REAL()"},
        {":= REAL;DWORD#7", "REAL#7", "UDINT_TO_REAL()"},
        {":= INT(0..9);DINT#65541", "range", "DINT_TO_INT()"},
        {":= REAL;T#1500ms", "REAL#1.5", "counts as seconds"},
        {"ADD LINT#-1;ULINT#3", "LINT#2", "ULINT becomes LINT"},
        {"DIV LREAL#3;T#2s", "LREAL#1.5", "counts as seconds"},
        {"GT T#1500ms;1", "TRUE", "counts as seconds"},
    };
    BENCH_CHECK(cases);
}

static void mathematics(void)
{
    static const char *const rows[][2] = {
        {"SQRT REAL#6.25", "REAL#2.5"},
        {"SQRT INT#16", "LREAL#4"},
        {"SQRT LREAL#-1", "LREAL#NaN"},
        {"LN LREAL#2.718281828459045", "LREAL#1"},
        {"LOG REAL#1000", "REAL#3"},
        {"EXP REAL#1", "REAL#2.7182818"},
        {"SIN REAL#0.5", "REAL#0.47942554"},
        {"COS REAL#0.5", "REAL#0.87758256"},
        {"TAN REAL#0.5", "REAL#0.54630249"},
        {"ASIN REAL#0.5", "REAL#0.52359878"},
        {"ACOS REAL#0.5", "REAL#1.04719755"},
        {"ATAN REAL#1", "REAL#0.78539816"},
        {"ATAN2 REAL#1;-1", "REAL#2.35619449"},
        {"EXPT REAL#2;INT#-2", "REAL#0.25"},
        {"EXPT 2;10", "1024.0"},
        {"MOD REAL#-5.5;2", "REAL#-1.5"},
        {"ABS REAL#-2.5", "REAL#2.5"},
        {"NEG LREAL#0", "LREAL#-0.0"},
        {"TRUNC REAL#-2.9", "LINT#-2"},
        {"MOVE T#1s", "T#1s"},
        {"IS_VALID REAL#3e38", "TRUE"},
        {"IS_VALID REAL#Inf", "FALSE"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void bits(void)
{
    static const char *const rows[][2] = {
        {"AND TRUE;TRUE;FALSE", "FALSE"},
        {"OR FALSE;1", "TRUE"},
        {"XOR TRUE;TRUE;TRUE", "TRUE"},
        {"NOT TRUE", "FALSE"},
        {"NOT BYTE#16#0F", "BYTE#16#F0"},
        {"AND BYTE#16#3C;16#0F", "BYTE#16#0C"},
        {"AND WORD#16#FFFF;-32769", "WORD#16#7FFF"},
        {"AND INT#-1;16#8000", "INT#-32768"},
        {"OR BYTE#1;DWORD#16#100", "DWORD#16#101"},
        {"XOR INT#-1;WORD#1", "WORD#16#FFFE"},
        {"AND REAL#1;1", "error: not REAL"},
        {"SHL BYTE#2#00011001;3", "BYTE#2#11001000"},
        {"SHR BYTE#2#00011001;3", "BYTE#2#00000011"},
        {"ROL BYTE#2#00011001;4", "BYTE#2#10010001"},
        {"ROR BYTE#2#00011001;3", "BYTE#2#00100011"},
        {"SHL LWORD#1;64", "LWORD#0"},
        {"SHR DWORD#16#80000000;INT#32", "DWORD#0"},
        {"SHR SINT#-128;7", "SINT#1"},
        {"ROL LWORD#16#8000000000000001;65", "LWORD#3"},
        {"ROR WORD#16#1234;16", "WORD#16#1234"},
        {"SHL 1;USINT#40", "LINT#1099511627776"},
        {"SHL BYTE#1;INT#-1", "range"},
        {"ROL 1;1", "error: needs to know the width"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void comparison(void)
{
    static const char *const rows[][2] = {
        {"LT SINT#-1;SINT#1", "TRUE"},
        {"LT INT#-1;UINT#65535", "TRUE"},
        {"GT UDINT#4294967295;UDINT#1", "TRUE"},
        {"LT LINT#-1;ULINT#18446744073709551615", "TRUE"},
        {"EQ LINT#-1;ULINT#18446744073709551615", "FALSE"},
        {"GT ULINT#18446744073709551615;-1", "TRUE"},
        {"LT LINT#-1;18446744073709551615", "TRUE"},
        {"GT LINT#9007199254740993;LREAL#9007199254740992", "TRUE"},
        {"GT LREAL#18446744073709551616.0;ULINT#18446744073709551615", "TRUE"},
        {"LT USINT#255;256", "TRUE"},
        {"EQ REAL#0.1;0.1", "TRUE"},
        {"GT INT#3;2;1", "TRUE"},
        {"GT INT#3;1;2", "FALSE"},
        {"GE INT#3;3;2", "TRUE"},
        {"LE T#1s;T#1000ms", "TRUE"},
        {"GT T#-1s;0", "FALSE"},
        {"EQ REAL#NaN;REAL#NaN", "FALSE"},
        {"NE REAL#NaN;REAL#NaN", "TRUE"},
        {"GE LREAL#NaN;0", "FALSE"},
        {"GT TRUE;FALSE", "TRUE"},
        {"EQ TRUE;1", "TRUE"},
        {"LT 'AZ';'Z'", "TRUE"},
        {"GT 'ABC';'AB'", "TRUE"},
        {"EQ 'é';\"é\"", "TRUE"},
        {"EQ CHAR='A';'A'", "TRUE"},
        {"LT (RED, GREEN)=RED;(RED, GREEN)=GREEN", "TRUE"},
        {"EQ ARRAY[0..1] OF STRING[3]=['a','b'];ARRAY[0..1] OF STRING[3]=['a','b']", "TRUE"},
        {"NE ARRAY[0..1] OF REAL=[1,2];ARRAY[0..1] OF REAL=[1,3]", "TRUE"},
        {"EQ ARRAY[0..0] OF REAL=[0.0];ARRAY[0..0] OF REAL=[-0.0]", "TRUE"},
        {"LT ARRAY[0..0] OF INT=[1];ARRAY[0..0] OF INT=[2]", "error: has no order"},
        {"EQ 'a';INT#1", "error: STRING"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void selection(void)
{
    static const char *const rows[][2] = {
        {"SEL FALSE;INT#1;INT#2", "INT#1"},
        {"SEL TRUE;INT#1;REAL#2.5", "REAL#2.5"},
        {"SEL TRUE;'a';'longer'", "'longer'"},
        {"MUX USINT#0;INT#10;20;30", "INT#10"},
        {"MUX USINT#1;INT#10;20;30", "INT#20"},
        {"MUX USINT#2;INT#10;20;30", "INT#30"},
        {"MUX USINT#3;INT#10;20;30", "range"},
        {"MUX INT#-1;10;20", "range"},
        {"MAX INT#-3;UINT#2;1", "DINT#2"},
        {"MIN T#2s;T#1s;T#3s", "T#1s"},
        {"MAX 'b';'abc'", "'b'"},
        {"MAX REAL#1;REAL#NaN", "REAL#NaN"},
        {"LIMIT 0;REAL#120;100", "REAL#100"},
        {"LIMIT 0;INT#-5;100", "INT#0"},
        {"LIMIT 0;INT#5;100", "INT#5"},
        {"LIMIT 0;REAL#NaN;100", "REAL#NaN"},
        {"LOWER_BOUND ARRAY[-2..3, 1..4] OF INT=[];1", "-2"},
        {"UPPER_BOUND ARRAY[-2..3, 1..4] OF INT=[];2", "4"},
        {"UPPER_BOUND ARRAY[0..1] OF INT=[1];2", "error: no such dimension"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void strings(void)
{
    static const char *const rows[][2] = {
        {"LEN 'valve'", "5"},
        {"LEN 'né'", "3"},
        {"LEN \"né\"", "2"},
        {"LEFT 'valve';3", "'val'"},
        {"LEFT 'valve';9", "'valve'"},
        {"LEFT 'valve';INT#-1", "range"},
        {"RIGHT 'valve';2", "'ve'"},
        {"RIGHT \"añé\";2", "\"ñé\""},
        {"RIGHT 'valve';9", "'valve'"},
        {"MID 'valve';2;2", "'al'"},
        {"MID 'valve';9223372036854775807;5", "'e'"},
        {"MID 'valve';2;9", "''"},
        {"MID 'valve';2;INT#0", "range"},
        {"CONCAT 'TIC';CHAR='-';'101'", "'TIC-101'"},
        {"CONCAT 'a';\"é\"", "\"aé\""},
        {"CONCAT 'a';1", "error: needs a string"},
        {"INSERT 'pump';'XY';2", "'puXYmp'"},
        {"INSERT 'pump';'XY';0", "'XYpump'"},
        {"DELETE 'puXYmp';2;3", "'pump'"},
        {"REPLACE 'pump';'a';1;2", "'pamp'"},
        {"REPLACE \"äöü\";\"xy\";1;2", "\"äxyü\""},
        {"FIND 'banana';'na'", "3"},
        {"FIND \"äöü\";\"ü\"", "3"},
        {"FIND 'banana';'x'", "0"},
        {"FIND 'banana';''", "0"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void a_string_is_cut_between_characters(void)
{
    bench *b = bench_open();
    const pfb_operand parts[] = {bench_variable(b, "STRING", "'ab'"),
                                 bench_variable(b, "STRING", "'€c'")};
    const pfb_operand four = bench_variable(b, "STRING[4]", NULL);
    const pfb_operand five = bench_variable(b, "STRING[5]", NULL);
    const pfb_operand joined = pfb_code_apply(b->coder, "CONCAT", parts, 2);
    pfb_code_assign(b->coder, four, joined, false);
    pfb_code_assign(b->coder, five, joined, false);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_TEXT(bench_text(b, four), "ab");
    ASSERT_TEXT(bench_text(b, five), "ab€");
    bench_close(b);
}

static void a_literal_of_one_character_is_a_char(void)
{
    bench *b = bench_open();
    const pfb_operand letter = bench_variable(b, "CHAR", NULL);
    pfb_code_assign(b->coder, letter, bench_literal(b, "'A'"), false);
    ASSERT_TEXT(bench_messages(b), "");
    pfb_code_assign(b->coder, letter, bench_literal(b, "'BC'"), false);
    ASSERT_CONTAINS(bench_messages(b), "STRING_TO_CHAR");
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_EQUAL(b->instance[letter.address], 'A');
    bench_close(b);
}

static void times(void)
{
    static const char *const rows[][2] = {
        {"ADD T#1s;T#500ms;T#1m", "T#1m1s500ms"},
        {"SUB_TIME T#1s;T#3s", "T#-2s"},
        {"ADD_TOD_TIME TOD#23:00:00;T#2h", "TOD#01:00:00"},
        {"SUB TOD#01:00:00;T#2h", "TOD#23:00:00"},
        {"ADD_LDT_LTIME DT#2024-02-28-23:00:00;T#2h", "DT#2024-02-29-01:00:00"},
        {"SUB_DT_DT DT#2024-03-01-00:00:00;DT#2024-02-28-12:00:00", "T#36h"},
        {"SUB_DATE_DATE D#2023-03-01;D#2023-02-28", "T#1d"},
        {"sub_tod_tod TOD#12:00:00;TOD#11:59:00", "T#1m"},
        {"MULTIME T#2s;1.5", "T#3s"},
        {"MUL_TIME T#100d1ns;UINT#2", "T#200d2ns"},
        {"MUL REAL#0.5;T#1s", "T#500ms"},
        {"DIVTIME T#1s;4", "T#250ms"},
        {"DIV T#1s;T#4s", "LREAL#0.25"},
        {"MOD T#7s;T#2s", "T#1s"},
        {"NEG T#1s", "T#-1s"},
        {"MUL T#1s;REAL#NaN", "range"},
        {"MUL T#1s;1e30", "range"},
        {"ADD D#2024-01-01;D#2024-01-01", "error: ADD cannot take DATE with DATE"},
        {"ADD_TOD_TIME T#1s;T#1s", "error: TIME is given where TIME_OF_DAY is needed"},
        {"CONCAT_DATE_TOD D#2001-02-03;TOD#04:05:06", "DT#2001-02-03-04:05:06"},
        {"CONCAT_DATE 2000;2;INT#29", "D#2000-02-29"},
        {"CONCAT_DATE 1900;2;INT#29", "range"},
        {"CONCAT_TOD INT#24;0;0;0", "range"},
        {"CONCAT_DT 1969;12;31;23;59;INT#59;500", "DT#1969-12-31-23:59:59.5"},
        {"DAY_OF_WEEK D#2000-01-01", "6"},
        {"DAY_OF_WEEK DT#1969-07-20-20:17:00", "0"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void clocks_read_the_machines_time(void)
{
    static const char *const rows[][2] = {{"NOW_MONOTONIC", "T#1h11m35s"},
                                          {"TIME", "T#1h11m35s"},
                                          {"NOW", "1970-01-01-01:11:35"},
                                          {"T_PLC_MS", "4295000"},
                                          {"T_PLC_US", "32704"}}; /* past 2^32 */
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        bench *b = bench_open();
        const pfb_operand now = pfb_code_apply(b->coder, rows[i][0], NULL, 0);
        b->machine.now = INT64_C(4295000000000);
        ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
        ASSERT_CONTAINS(bench_text(b, now), rows[i][1]);
        bench_close(b);
    }
}

static pfb_operand apply(bench *b, const char *function, pfb_operand left, pfb_operand right)
{
    return pfb_code_apply(b->coder, function, (pfb_operand[]){left, right}, 2);
}

static void reals_and_times_mix_without_a_warning(void)
{
    bench *b = bench_open();
    const pfb_operand sum = bench_variable(b, "REAL", "1");
    const pfb_operand scaled =
        apply(b, "MUL", bench_variable(b, "REAL", "3"), bench_variable(b, "TIME", "T#250ms"));
    const pfb_operand step = apply(b, "DIV", scaled, bench_variable(b, "TIME", "T#2s"));
    pfb_code_assign(b->coder, sum, apply(b, "ADD", sum, step), false);
    ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
    ASSERT_TEXT(bench_text(b, sum), "1.375");
    ASSERT_TEXT(bench_messages(b), "");
    bench_close(b);
}

static void parameters_have_names(void)
{
    ASSERT_EQUAL(pfb_standard_parameter("limit", "mx"), 2);
    ASSERT_EQUAL(pfb_standard_parameter("SEL", "IN0"), 1);
    ASSERT_EQUAL(pfb_standard_parameter("MUX", "IN12"), 13);
    ASSERT_EQUAL(pfb_standard_parameter("ADD", "IN3"), 2);
    ASSERT_EQUAL(pfb_standard_parameter("ADD", "IN0"), -1);
    ASSERT_EQUAL(pfb_standard_parameter("ADD", "IN99999999999999999999"), -1);
    ASSERT_EQUAL(pfb_standard_parameter("INT_TO_REAL", "IN"), 0);
    ASSERT_EQUAL(pfb_standard_parameter("MID", "N"), -1);
    ASSERT_EQUAL(pfb_standard_parameter("OTHER", "IN"), -1);
}

/* The sanitizers watch the extreme values; a result or an error must come, and never both. */
static void any_function_takes_any_pair(void)
{
    static const char *const functions[] = {
        "ADD", "SUB", "MUL", "DIV",  "MOD",   "EXPT", "AND",    "XOR",     "EQ",         "LT",
        "SHL", "ROR", "MAX", "LEFT", "RIGHT", "FIND", "CONCAT", "MULTIME", "UPPER_BOUND"};
    static const char *const values[] = {"TRUE",
                                         "SINT#-128",
                                         "DINT#-1",
                                         "-1",
                                         "2.5",
                                         "LINT#-9223372036854775808",
                                         "ULINT#18446744073709551615",
                                         "WORD#16#FFFF",
                                         "REAL#NaN",
                                         "LREAL#-1e308",
                                         "T#-106751d",
                                         "TOD#23:59:59",
                                         "DT#2261-01-01-00:00:00",
                                         "CHAR='A'",
                                         "STRING[2]='é'",
                                         "(RED, GREEN)=RED",
                                         "ARRAY[0..1] OF INT=[1]"};
    const size_t count = sizeof values / sizeof *values;
    for (size_t f = 0; f < sizeof functions / sizeof *functions; f++) {
        bench *b = bench_open();
        pfb_operand operands[sizeof values / sizeof *values];
        for (size_t i = 0; i < count; i++)
            operands[i] = bench_literal(b, values[i]);
        for (size_t i = 0; i < count * count; i++) {
            const unsigned long errors = b->report.errors;
            const pfb_operand result =
                apply(b, functions[f], operands[i / count], operands[i % count]);
            ASSERT_EQUAL(result.type == NULL, b->report.errors > errors);
        }
        bench_close(b);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(integers_wrap),
    TEST(division_by_zero_is_a_fault),
    TEST(types_meet),
    TEST(assignment),
    TEST(what_may_lose_is_warned_of),
    TEST(mathematics),
    TEST(bits),
    TEST(comparison),
    TEST(selection),
    TEST(strings),
    TEST(a_string_is_cut_between_characters),
    TEST(a_literal_of_one_character_is_a_char),
    TEST(times),
    TEST(clocks_read_the_machines_time),
    TEST(reals_and_times_mix_without_a_warning),
    TEST(parameters_have_names),
    TEST(any_function_takes_any_pair),
    CU_TEST_INFO_NULL,
};
