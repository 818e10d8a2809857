#include <math.h>
#include <string.h>

#include "tests/support/coder_bench.h"
#include "tests/support/unit.h"

static void reals_round_to_even_and_saturate(void)
{
    static const char *const rows[][2] = {
        {"REAL_TO_INT REAL#0.5", "INT#0"},
        {"REAL_TO_INT REAL#1.5", "INT#2"},
        {"REAL_TO_INT REAL#2.5", "INT#2"},
        {"REAL_TO_INT REAL#-2.5", "INT#-2"},
        {"REAL_TO_INT REAL#-1.6", "INT#-2"},
        {"LREAL_TO_DINT LREAL#0.49999999999999994", "DINT#0"},
        {"LREAL_TO_SINT LREAL#127.5", "SINT#127"},
        {"LREAL_TO_SINT LREAL#-1e9", "SINT#-128"},
        {"REAL_TO_UINT REAL#-3", "UINT#0"},
        {"REAL_TO_LINT REAL#Inf", "LINT#9223372036854775807"},
        {"LREAL_TO_LINT LREAL#-1e19", "LINT#-9223372036854775808"},
        {"LREAL_TO_ULINT LREAL#1e19", "ULINT#10000000000000000000"},
        {"REAL_TO_DINT REAL#NaN", "DINT#0"},
        {"LREAL_TO_REAL LREAL#1e300", "REAL#Inf"},
        {"LINT_TO_REAL LINT#1152921573326323713", "REAL#1.15292164e18"},
        {"REAL_TRUNC_INT REAL#-2.9", "INT#-2"},
        {"TRUNC_SINT LREAL#300.5", "SINT#127"},
        {"TO_INT 3.5", "INT#4"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void integers_wrap_and_bits_pass(void)
{
    static const char *const rows[][2] = {
        {"DINT_TO_INT DINT#98304", "INT#-32768"},
        {"INT_TO_UDINT INT#-1", "UDINT#4294967295"},
        {"INT_TO_DWORD INT#-1", "DWORD#16#FFFF"},
        {"WORD_TO_INT WORD#16#FFFE", "INT#-2"},
        {"BYTE_TO_INT BYTE#16#FF", "INT#255"},
        {"INT_TO_BOOL INT#256", "TRUE"},
        {"BYTE_TO_BOOL BYTE#2", "FALSE"},
        {"BOOL_TO_REAL TRUE", "REAL#1"},
        {"REAL_TO_DWORD REAL#1", "DWORD#16#3F800000"},
        {"DWORD_TO_REAL DWORD#16#C0200000", "REAL#-2.5"},
        {"LREAL_TO_LWORD LREAL#1", "LWORD#16#3FF0000000000000"},
        {"REAL_TO_WORD REAL#10.4", "WORD#10"},
        {"WORD_TO_REAL WORD#10", "REAL#10"},
        {"CHAR_TO_BYTE CHAR='A'", "BYTE#65"},
        {"TO_DINT (RED, GREEN)=GREEN", "DINT#1"},
        {"DINT_TO_REAL INT#3", "REAL#3"},
        {"INT_TO_REAL REAL#3", "error: REAL is given where INT is needed"},
        {"TO_INT ARRAY[0..1] OF INT=[1]", "error: no conversion from ARRAY[0..1] OF INT to INT"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void binary_coded_decimal(void)
{
    static const char *const rows[][2] = {
        {"WORD_BCD_TO_UINT WORD#16#1234", "UINT#1234"},
        {"BCD_TO_INT BYTE#16#99", "INT#99"},
        {"LWORD_BCD_TO_ULINT LWORD#16#9999999999999999", "ULINT#9999999999999999"},
        {"UINT_TO_BCD_WORD UINT#9999", "WORD#16#9999"},
        {"TO_BCD_BYTE INT#25", "BYTE#16#25"},
        {"INT_TO_BCD INT#25", "WORD#16#25"},
        {"WORD_BCD_TO_UINT WORD#16#12A4", "range"},
        {"WORD_BCD_TO_USINT WORD#16#256", "range"},
        {"UINT_TO_BCD_WORD UINT#10000", "range"},
        {"TO_BCD_LWORD INT#-1", "range"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void times(void)
{
    static const char *const rows[][2] = {
        {"TIME_TO_DINT T#1s500ms900us", "DINT#1500"},
        {"TIME_TO_REAL T#1ms500us", "REAL#1.5"},
        {"DINT_TO_TIME DINT#-1500", "T#-1s500ms"},
        {"LREAL_TO_TIME LREAL#0.25", "T#250us"},
        {"TIME_IN_S_TO_LREAL T#1s500ms", "LREAL#1.5"},
        {"TIME_IN_S_TO_LINT T#1s999ms", "LINT#1"},
        {"TIME_IN_MS_TO_UDINT T#1m", "UDINT#60000"},
        {"TIME_IN_US_TO_ULINT T#1ms", "ULINT#1000"},
        {"TIME_IN_NS_TO_LINT T#200d1ns", "LINT#17280000000000001"},
        {"DT_TO_DATE DT#2001-02-03-04:05:06", "D#2001-02-03"},
        {"DATE_AND_TIME_TO_TIME_OF_DAY DT#2001-02-03-04:05:06", "TOD#04:05:06"},
        {"DT_TO_DATE DT#1969-12-31-23:00:00", "D#1969-12-31"},
        {"DT_TO_TOD DT#1969-12-31-23:00:00", "TOD#23:00:00"},
        {"DATE_TO_DT D#2001-02-03", "DT#2001-02-03-00:00:00"},
        {"DT_TO_UDINT DT#2001-09-09-01:46:40", "UDINT#1000000000"},
        {"TOD_TO_UDINT TOD#00:01:00", "UDINT#60000"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void strings(void)
{
    static const char *const rows[][2] = {
        {"INT_TO_STRING INT#-12", "'-12'"},
        {"REAL_AS_STRING REAL#0.00146", "'0.00146'"},
        {"BOOL_AS_WSTRING TRUE", "\"TRUE\""},
        {"WORD_TO_STRING WORD#16#FFFF", "'65535'"},
        {"TIME_TO_STRING T#3s", "'T#3s'"},
        {"TO_STRING (RED, GREEN)=GREEN", "'GREEN'"},
        {"STRING_TO_INT '-12'", "INT#-12"},
        {"STRING_AS_WORD '16#AFFE'", "WORD#16#AFFE"},
        {"WSTRING_AS_LREAL \" 2.5e3 \"", "LREAL#2500"},
        {"STRING_TO_BOOL 'true'", "TRUE"},
        {"STRING_TO_TIME 'T#1m'", "T#1m"},
        {"STRING_TO_INT ''", "INT#0"},
        {"STRING_TO_INT 'twelve'", "range"},
        {"STRING_TO_SINT '128'", "range"},
        {"STRING_TO_WSTRING 'né'", "\"né\""},
        {"WSTRING_TO_STRING WSTRING[2]=\"éé\"", "'éé'"},
        {"STRING_TO_CHAR 'AB'", "CHAR='A'"},
        {"WSTRING_TO_WCHAR \"€x\"", "WCHAR=\"€\""},
        {"WCHAR_TO_WSTRING WCHAR=\"€\"", "\"€\""},
        {"CHAR_TO_STRING CHAR='A'", "'A'"},
    };
    BENCH_CHECK_QUIET(rows);
}

static void names_are_read_whole(void)
{
    static const char *const others[] = {
        "TO",          "TO_",       "_TO_INT",     "INT_TO", "INT_TO_ANY",      "FOO_TO_INT",
        "INT_AS_REAL", "AS_STRING", "INT_TO_INT_", "TO_BCD", "INT_IN_S_TO_INT", ""};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        CU_ASSERT_FALSE(pfb_is_standard_function(others[i]));
    for (pfb_form from = PFB_FORM_BOOL; from <= PFB_FORM_WSTRING; from++)
        for (pfb_form to = PFB_FORM_BOOL; to <= PFB_FORM_WSTRING; to++) {
            char name[64];
            snprintf(name, sizeof name, "%s_to_%s", pfb_elementary(from)->name,
                     pfb_elementary(to)->name);
            bench *b = bench_open();
            const pfb_operand value = bench_variable(b, pfb_elementary(from)->name, NULL);
            const pfb_operand result = pfb_code_apply(b->coder, name, &value, 1);
            CU_ASSERT(result.type && result.type->form == to);
            ASSERT_EQUAL(bench_run(b), PFB_FAULT_NONE);
            ASSERT_TEXT(bench_messages(b), "");
            bench_close(b);
        }
}

static void rounding_agrees_with_the_c_library(void)
{
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        const double real = ldexp((int32_t)random_next(&seed), (int)(random_next(&seed) % 40) - 10);
        int64_t whole;
        pfb_convert(PFB_FORM_LINT, &whole, PFB_FORM_LREAL, &real);
        ASSERT_EQUAL(whole, llrint(real));
    }
}

/* The sanitizers watch the rest. */
static void any_bits_convert_within_the_result(void)
{
    static const uint64_t edges[] = {0,
                                     1,
                                     UINT64_MAX,
                                     INT64_MAX,
                                     UINT64_C(1) << 63,
                                     0x7F800000,
                                     UINT64_C(0x43E0000000000000),
                                     UINT64_C(0x43F0000000000000)};
    uint64_t seed = 2;
    for (size_t i = 0; i < 100; i++) {
        uint64_t bits = random_next(&seed);
        bits = i < sizeof edges / sizeof *edges ? edges[i] : bits << 32 | random_next(&seed);
        for (pfb_form from = PFB_FORM_SINT; from <= PFB_FORM_WCHAR; from++)
            for (pfb_form to = PFB_FORM_BOOL; to <= PFB_FORM_WCHAR; to++) {
                uint8_t result[10];
                memset(result, 0xA5, sizeof result);
                pfb_convert(to, result + 1, from, &bits);
                CU_ASSERT(result[0] == 0xA5 && result[1 + pfb_elementary(to)->size] == 0xA5);
                CU_ASSERT(to != PFB_FORM_BOOL || result[1] <= 1);
            }
    }
}

CU_TestInfo unit_tests[] = {
    TEST(reals_round_to_even_and_saturate),
    TEST(integers_wrap_and_bits_pass),
    TEST(binary_coded_decimal),
    TEST(times),
    TEST(strings),
    TEST(names_are_read_whole),
    TEST(rounding_agrees_with_the_c_library),
    TEST(any_bits_convert_within_the_result),
    CU_TEST_INFO_NULL,
};
