#include "cli/line_reader.h"
#include "cli/table.h"
#include "runtime/text/number_text.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/unit.h"

#include <string.h>
#include <unistd.h>

/* The header, then each row with its time in seconds, then any fault: "t|A/0|1/". */
static const char *summary(scratch_folder *scratch, const char *path)
{
    static char text[1024];
    FILE *stream = fmemopen(text, sizeof text, "w");
    pfb_table *table = pfb_table_open(path, &scratch->report);
    const size_t columns = table ? pfb_table_columns(table) : 0;
    for (size_t i = 0; i < columns && pfb_table_header(table); i++)
        fprintf(stream, "%s%c", pfb_table_header(table)[i].text, i + 1 < columns ? '|' : '/');
    for (const pfb_row *row = NULL; table && (row = pfb_table_next(table));) {
        char time[PFB_NUMBER_TEXT_SIZE];
        pfb_format_seconds(row->time, time);
        for (size_t i = 0; i < columns; i++)
            fprintf(stream, "%s%c", i ? row->cells[i].text : time, i + 1 < columns ? '|' : '/');
    }
    ASSERT_EQUAL(scratch->report.errors, !table || pfb_table_failed(table));
    pfb_table_close(table);
    fputs(scratch_messages(scratch), stream);
    fclose(stream);
    scratch_leave(scratch);
    return text;
}

static const char *read_bytes(const char *bytes, size_t length)
{
    scratch_folder scratch;
    scratch_enter(&scratch);
    scratch_write("in", bytes, length);
    return summary(&scratch, "in");
}

static const char *read_text(const char *text) { return read_bytes(text, strlen(text)); }

static void untidy_files_read_as_the_clean_one(void)
{
    static const char *const forms[] = {
        "t,A,B\n0,1,\n90,,2\n",
        "\xEF\xBB\xBFt,A,B\r\n0,1,\r\n90,,2",
        "t,A,B\r0,1\r\rT#1m30s,,2\r",
        "\n,,\n t , A , B ,,\n\n0 , 1,,,\n , ,\n9e1,,2,\n\n",
        "\"t\";\"A\";\"B\"\n\"0\"; \" 1 \" ;\"\"\n90;;2\n",
        "t\tA\tB\t\n0\t1\n90\t\t2\n",
        "t,\tA,\tB\t\n0,\t1\n90,\t,\t2\n",
    };
    for (size_t i = 0; i < sizeof forms / sizeof forms[0]; i++)
        ASSERT_TEXT(read_text(forms[i]), "t|A|B/0|1|/90||2/");
}

static void cells_may_hold_separators(void)
{
    ASSERT_TEXT(read_text("t,\"a;b\"\n0,\"[1, 2] \"\"x\"\"\"\n"), "t|a;b/0|[1, 2] \"x\"/");
    ASSERT_TEXT(read_text("t;level, 2\" pipe\n0;1,5\n"), "t|level, 2\" pipe/0|1,5/");
}

static void a_header_is_optional(void)
{
    ASSERT_TEXT(read_text("0,5,\n1.01,6,7\n1.01,8\n"), "0|5|/1.01|6|7/1.01|8|/");
    ASSERT_TEXT(read_text("T#1s,5\n"), "1|5/");
    ASSERT_TEXT(read_text(",A\n0,5\n"), "|A/0|5/");
    ASSERT_TEXT(read_text("Time (sec),A\n"), "Time (sec)|A/");
}

static void a_faulty_first_row_is_not_taken_for_a_header(void)
{
    ASSERT_CONTAINS(read_text("0,5;1\n1;2\n"),
                    "in:1:1: error: cannot read '0,5' as a time; write a decimal point");
    ASSERT_CONTAINS(read_text(",1\n1,2\n"), "in:1:1: error: the time is missing");
}

static void faults_have_their_place_and_cause(void)
{
    ASSERT_CONTAINS(read_text("t,A\r\n\r\n,1\r\n"), "in:3:1: error: the time is missing");
    ASSERT_CONTAINS(read_text("t,A\n -1,1\n"), "in:2:2: error: the time -1 is negative");
    ASSERT_CONTAINS(read_text("t,A\n2,1\n\n1,1\n"),
                    "in:4:1: error: time runs backwards, from 2 s on line 2");
    ASSERT_CONTAINS(read_text("t,A\n12:30,1\n"), "time of day");
    ASSERT_CONTAINS(read_text("t;A\n0,1\n"), "same separator");
    ASSERT_CONTAINS(read_text("t A\n0 1\n"), "between the cells");
    ASSERT_CONTAINS(read_text("Time [ms],A\n100,1\n"), "gives the time in 'ms'");
    ASSERT_CONTAINS(read_text("t,A,\n0,°C,5\n"),
                    "in:2:6: error: the row has 3 cells, but the header has 2");
    ASSERT_CONTAINS(read_text("t,A\n0,\"x\n1,2\n"), "in:2:3: error: this quote is not closed");
    ASSERT_CONTAINS(read_text("t,A\n0,\"1\"2\n"), "in:2:6: error: something follows");
    ASSERT_CONTAINS(read_bytes("\xFF\xFEt\0,\0", 6), "is in UTF-16;");
    ASSERT_CONTAINS(read_bytes("t,A\n0,1\0002\n", 10), "in:2:4: error: there is a NUL byte");
    ASSERT_CONTAINS(read_text(""), "in: error: the table is empty");
    ASSERT_CONTAINS(read_text("\xEF\xBB\xBF\n ,\n"), "the table is empty");

    scratch_folder scratch;
    scratch_enter(&scratch);
    ASSERT_CONTAINS(summary(&scratch, "."), "is a directory");
    scratch_enter(&scratch);
    ASSERT_CONTAINS(summary(&scratch, "absent"), "absent: error: cannot open it: No such file");
}

static void limits_are_stated(void)
{
    static char line[PFB_LONGEST_LINE + 1];
    memset(line, ' ', sizeof line);
    line[0] = '1';
    ASSERT_TEXT(read_bytes(line, PFB_LONGEST_LINE), "1/");
    ASSERT_CONTAINS(read_bytes(line, sizeof line), "limit of 1048576 bytes");
    memset(line, ',', PFB_MOST_CELLS);
    ASSERT_CONTAINS(read_bytes(line, PFB_MOST_CELLS), "limit of 16384 cells");
}

static void a_pipe_gives_rows_as_they_come(void)
{
    int ends[2];
    CU_ASSERT_FATAL(pipe(ends) == 0 && dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    CU_ASSERT(write(ends[1], "t,A\n1, 2\n", 9) == 9);
    pfb_report report = {.stream = stderr};
    pfb_table *table = pfb_table_open("-", &report);
    const pfb_row *row = table ? pfb_table_next(table) : NULL;
    CU_ASSERT(row && row->cells[1].place.line == 2 && row->cells[1].place.column == 4);
    close(ends[1]);
    CU_ASSERT(table && !pfb_table_next(table) && !pfb_table_failed(table));
    pfb_table_close(table);
}

CU_TestInfo unit_tests[] = {TEST(untidy_files_read_as_the_clean_one),
                            TEST(cells_may_hold_separators),
                            TEST(a_header_is_optional),
                            TEST(a_faulty_first_row_is_not_taken_for_a_header),
                            TEST(faults_have_their_place_and_cause),
                            TEST(limits_are_stated),
                            TEST(a_pipe_gives_rows_as_they_come),
                            CU_TEST_INFO_NULL};
