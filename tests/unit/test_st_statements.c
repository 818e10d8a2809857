#include "tests/support/st_rig.h"

static void if_takes_the_first_true_branch(void)
{
    ASSERT_RUNS("i: INT; n: DINT;",
                "FOR i := 1 TO 4 DO\n"
                "  IF i < 2 THEN n := n * 10 + 1; ELSIF i < 3 THEN n := n * 10 + 2;\n"
                "  ELSIF i < 4 THEN n := n * 10 + 3; ELSE n := n * 10 + 4; END_IF;\n"
                "END_FOR;",
                "n=1234");
}

static void case_takes_lists_ranges_and_constants(void)
{
    ASSERT_RUNS("i: INT; a: ARRAY[-2..6] OF INT;",
                "VAR CONSTANT FIVE: INT := 2 + 3; END_VAR\n"
                "FOR i := -2 TO 6 DO CASE i OF\n"
                "  -2..-1: a[i] := 1;\n  0, 2..3: a[i] := 2;\n  3, FIVE: a[i] := 3;\n  INT#4: ;\n"
                "  ELSE a[i] := 4; END_CASE; END_FOR;",
                "a=[1, 1, 2, 4, 2, 2, 0, 3, 4]");
    rig_text("TYPE PHASE: (FILL, HEAT, DRAIN); END_TYPE");
    ASSERT_RUNS("p: PHASE := HEAT; n: INT;",
                "CASE p OF FILL: n := 1; HEAT: p := DRAIN; n := 2; PHASE#DRAIN: n := 3; END_CASE",
                "p=DRAIN n=2");
    ASSERT_REFUSED("i: INT; k: INT;", "CASE i OF k: i := 1; END_CASE;", "must be constant");
    ASSERT_REFUSED("i: INT;", "CASE i OF 5..1: i := 1; END_CASE;", "the wrong way round");
}

static void for_counts_either_way(void)
{
    const char *variables = "i: INT; n: DINT; step: INT := -3; last: INT := 3;";
    ASSERT_RUNS(variables, "FOR i := 1 TO 9 BY 4 DO n := n * 10 + i; END_FOR;", "n=159 i=13");
    ASSERT_RUNS(variables, "FOR i := 9 TO 2 BY -3 DO n := n * 10 + i; END_FOR;", "n=963 i=0");
    ASSERT_RUNS(variables, "FOR i := 7 TO 1 BY step DO n := n * 10 + i; step := 1; END_FOR;",
                "n=741");
    ASSERT_RUNS(variables, "FOR i := 1 TO 7 BY -step DO n := n * 10 + i; END_FOR;", "n=147");
    ASSERT_RUNS(variables, "FOR i := 1 TO last DO n := n + 1; last := 9; END_FOR;", "n=3");
    ASSERT_RUNS(variables,
                "FOR i := 2 TO 1 DO n := 1; END_FOR; FOR i := 1 TO 2 BY step DO n := 2; END_FOR;",
                "n=0 i=1");
    ASSERT_REFUSED(variables, "FOR i := 1 TO 2 BY 0 DO END_FOR;", "a step of 0");
    ASSERT_REFUSED("x: REAL;", "FOR x := 1 TO 2 DO END_FOR;",
                   "FOR counts in integers, not in REAL");
}

static void for_never_overflows(void)
{
    const char *variables =
        "u: USINT; s: SINT; l: LINT; n: DINT; step: INT := -100; wide: DINT := 3;";
    ASSERT_RUNS(variables, "FOR u := 0 TO 255 DO n := n + 1; END_FOR;", "n=256 u=255");
    ASSERT_RUNS(variables, "FOR s := 127 TO -128 BY -1 DO n := n + 1; END_FOR;", "n=256 s=-128");
    ASSERT_RUNS(variables, "FOR s := -128 TO 127 BY 100 DO n := n + s; END_FOR;", "n=-84 s=72");
    ASSERT_RUNS(variables,
                "FOR l := 9223372036854775806 TO 9223372036854775807 DO n := n + 1; END_FOR;",
                "n=2");
    ASSERT_RUNS(variables, "FOR u := 3 TO 0 BY -1 DO n := n * 10 + u; END_FOR;", "n=3210 u=0");
    ASSERT_RUNS(variables, "FOR u := 250 TO 0 BY step DO n := n + u; END_FOR;", "n=450 u=50");
    ASSERT_RUNS(variables, "FOR u := 0 TO 255 BY -step DO n := n + u; END_FOR;", "n=300 u=200");
    ASSERT_RUNS(variables, "FOR u := 0 TO wide - 4 DO n := 1; END_FOR;", "n=0");
    ASSERT_RUNS(variables, "FOR u := 1 TO wide DO n := n + u; END_FOR;", "n=6");
    ASSERT_RUNS(variables, "FOR u := 1 TO wide * 100 DO n := n + 1; END_FOR;", "value in WORK:1");
    ASSERT_RUNS("n: INT;",
                "VAR i: INT(1..4); END_VAR FOR i := 1 TO 4 DO n := n + i; END_FOR; n := n * i;",
                "n=40");
}

static void exit_and_continue_belong_to_the_innermost_loop(void)
{
    const char *variables = "i: INT; j: INT; n: INT;";
    ASSERT_RUNS(variables,
                "FOR i := 1 TO 3 DO FOR j := 1 TO 9 DO\n"
                "  IF j = 2 THEN CONTINUE; END_IF; IF j > 3 THEN EXIT; END_IF; n := n + j;\n"
                "END_FOR; n := n + 100; END_FOR;",
                "n=312 j=4");
    ASSERT_RUNS(variables,
                "WHILE i < 5 DO i := i + 1; IF i = 2 THEN CONTINUE; END_IF; n := n + i; END_WHILE;",
                "n=13");
    ASSERT_RUNS(
        variables,
        "REPEAT i := i + 1; IF i >= 2 THEN CONTINUE; END_IF; n := n + 1; UNTIL i = 3 END_REPEAT;",
        "i=3 n=1");
    ASSERT_RUNS(variables,
                "REPEAT n := 1; UNTIL TRUE END_REPEAT; WHILE TRUE DO CASE n OF 1: EXIT; END_CASE; "
                "END_WHILE;",
                "n=1");
    ASSERT_RUNS(variables, "FOR i := 1 TO 9 DO IF i = 4 THEN RETURN; END_IF; END_FOR; n := 1;",
                "i=4 n=0");
    ASSERT_REFUSED(variables, "EXIT;", "EXIT is not inside a loop");
}

static void temporaries_start_anew_on_every_run(void)
{
    rig_algorithm("n: INT; x: REAL;",
                  "VAR_TEMP a, b: INT := 5; c: INT; END_VAR\n"
                  "VAR list: ARRAY[1..SIZE] OF INT := [n, a]; END_VAR\n"
                  "VAR CONSTANT SIZE: INT := 3; HALF: REAL := 0.5; END_VAR\n"
                  "a := a + 1; c := c + b; list[3] := list[3] + 1;\n"
                  "n := a + c + list[1] + list[2] + list[3]; x := x + HALF + 0.25;");
    rig_compile();
    ASSERT_TEXT(rig_send("REQ"), "");
    ASSERT_TEXT(rig_values("n"), "n=17");
    rig_send("REQ");
    ASSERT_TEXT(rig_values("n x"), "n=34 x=1.5");
    rig_close();

    ASSERT_RUNS("n: INT;", "VAR n: INT := 4; END_VAR THIS.n := n + 1;", "n=5");
    ASSERT_REFUSED("n: INT;", "VAR a: INT := b; b: INT; END_VAR",
                   "b is used before it has its initial value");
    ASSERT_REFUSED("n: INT;", "VAR CONSTANT k: REAL := 1; END_VAR k := 2;",
                   "k cannot be assigned to");
    ASSERT_REFUSED("n: INT;", "VAR CONSTANT k: SINT := 300; END_VAR", "300");
    ASSERT_REFUSED("n: INT;", "VAR a: ARRAY[0..n] OF INT; END_VAR", "must be a constant integer");
    ASSERT_REFUSED("n: INT;", "VAR a: INT; A: INT; END_VAR", "A is declared twice");
}

static void faults_at_run_time_name_the_algorithm_and_line(void)
{
    const char *variables =
        "a: ARRAY[0..3] OF INT; i: INT := 4; n: INT; s: STRING := 'abc'; c: CHAR;";
    ASSERT_RUNS(variables, "n := 0;\n\nn := 1 +\n  i / n;", "division in WORK:4");
    ASSERT_RUNS(variables, "n := 0;\nn := a[i];", "index in WORK:2");
    ASSERT_RUNS(variables, "a[-i] := 1;", "index in WORK:1");
    ASSERT_RUNS(variables, "c := s[i];", "index in WORK:1");
    ASSERT_RUNS(variables, "VAR d: INT(0..3); END_VAR\nd := i;", "value in WORK:2");
    ASSERT_RUNS(variables, "n := 0;\nWHILE TRUE DO\nn := 1;\nEND_WHILE;", "budget in WORK:2");
    ASSERT_RUNS(variables, "FOR i := 1 TO 2 BY n DO END_FOR;", "budget in WORK:1");
}

CU_TestInfo unit_tests[] = {TEST(if_takes_the_first_true_branch),
                            TEST(case_takes_lists_ranges_and_constants),
                            TEST(for_counts_either_way),
                            TEST(for_never_overflows),
                            TEST(exit_and_continue_belong_to_the_innermost_loop),
                            TEST(temporaries_start_anew_on_every_run),
                            TEST(faults_at_run_time_name_the_algorithm_and_line),
                            CU_TEST_INFO_NULL};
