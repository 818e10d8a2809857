#include "cli/csv.h"
#include "tests/support/unit.h"

static const char *cell(const char *text)
{
    static char written[64];
    written[0] = '\0';
    FILE *stream = fmemopen(written, sizeof written, "w");
    pfb_csv_cell(stream, text);
    fclose(stream);
    return written;
}

static void quotes_only_where_needed(void)
{
    ASSERT_TEXT(cell(""), "");
    ASSERT_TEXT(cell("GOOD:CASCADE"), "GOOD:CASCADE");
    ASSERT_TEXT(cell("[0, 50]"), "\"[0, 50]\"");
    ASSERT_TEXT(cell("2\" pipe"), "\"2\"\" pipe\"");
    ASSERT_TEXT(cell("a\nb"), "\"a\nb\"");
    ASSERT_TEXT(cell("a "), "\"a \"");
}

static void formulas_stay_text_and_numbers_stay_numbers(void)
{
    ASSERT_TEXT(cell("=A1+1"), "\"'=A1+1\"");
    ASSERT_TEXT(cell("-2+3"), "\"'-2+3\"");
    ASSERT_TEXT(cell("+TIC"), "\"'+TIC\"");
    ASSERT_TEXT(cell("\t@SUM(A1)"), "\"'\t@SUM(A1)\"");
    ASSERT_TEXT(cell("-1.5e-7"), "-1.5e-7");
    ASSERT_TEXT(cell("-Inf"), "-Inf");
}

CU_TestInfo unit_tests[] = {TEST(quotes_only_where_needed),
                            TEST(formulas_stay_text_and_numbers_stay_numbers), CU_TEST_INFO_NULL};
