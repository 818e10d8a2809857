#include "tests/support/st_rig.h"

static const char types[] =
    "TYPE COLOUR: (RED, GREEN, BLUE); END_TYPE\n"
    "TYPE LAMP: (OFF, RED); END_TYPE\n"
    "TYPE SPAN: STRUCT lo: INT := 1; hi: INT := 9; END_STRUCT; END_TYPE\n"
    "TYPE ZONE: STRUCT spans: ARRAY[1..2] OF SPAN; flags: WORD; END_STRUCT; END_TYPE\n";

static void operators_have_the_standard_precedence(void)
{
    const char *numbers = "a: INT := 2; b: INT := 3; x: DINT; y: DINT; z: DINT;";
    ASSERT_RUNS(numbers, "x := a + b * 4; y := (a + b) * 4; z := 20 - a - b;", "x=14 y=20 z=15");
    ASSERT_RUNS(numbers, "x := 100 / a / 5; y := 17 MOD b * a; z := a - -b;", "x=10 y=4 z=5");
    ASSERT_RUNS("a: LREAL := 2; p: BOOL; q: BOOL; s: BOOL;",
                "p := -a ** 2 = 4.0; q := a ** 3 ** 2 = 64.0; s := 3 * a ** 2 = 12.0;",
                "p=TRUE q=TRUE s=TRUE");
    const char *truths = "t: BOOL := TRUE; f: BOOL; p: BOOL; q: BOOL; s: BOOL;";
    ASSERT_RUNS(truths, "p := t OR t AND f; q := t XOR t & f; s := t OR t XOR t;",
                "p=TRUE q=TRUE s=TRUE");
    ASSERT_RUNS(truths, "p := NOT f AND f; q := 1 < 2 = 3 < 4; s := f = f AND f;",
                "p=FALSE q=TRUE s=FALSE");
}

static void literals_of_every_form_are_read(void)
{
    ASSERT_RUNS(
        "a: DINT; b: DINT; c: LINT; d: SINT;",
        "a := 1_000 + 16#1E-3; b := 2#101 + 8#17 + INT#-2; c := -9223372036854775808; d := -128;",
        "a=1027 b=18 c=-9223372036854775808 d=-128");
    ASSERT_RUNS("x: REAL; y: LREAL; z: REAL;",
                "x := 25e-2; y := 1.5E+1-LREAL#2.5e-1; z := REAL#-0.5;", "x=0.25 y=14.75 z=-0.5");
    ASSERT_RUNS("t: TIME; a: BOOL; b: BOOL;",
                "t := T#1m30s-t#0.5m-TIME#59s; a := TOD#12:30:00.5 > TOD#12:30:00;"
                "b := DT#2024-02-28-12:00:00 + T#1d = DT#2024-02-29-12:00:00 AND "
                "D#2024-02-29>D#2024-02-28;",
                "t=T#1s a=TRUE b=TRUE");
    ASSERT_RUNS("n: DINT; c: CHAR; same: BOOL; s: STRING;",
                "n := LEN('it$'s (* $$ *)'); c := 'a'; same := 'a' = c; s := STRING# 'x//y';",
                "n=12 same=TRUE s=x//y");
    ASSERT_REFUSED("n: INT;", "n := SINT#200;", "SINT#200 is not a valid literal");
    ASSERT_REFUSED("n: INT;", "n := 12abc;", "12abc is not a valid literal");
}

static void lenient_forms_are_accepted(void)
{
    ASSERT_RUNS(
        "Level: REAL; on: BOOL; off: BOOL := TRUE;",
        "level := 5; if LEVEL > 4 then on := 1; end_if ;; while false do end_while off := 0",
        "on=TRUE off=FALSE");
    ASSERT_RUNS("MAX: INT := 3; DT: INT := 4; LEN: INT; exit: INT;",
                "MAX := MAX(MAX, DT); LEN := MOD(DT, 3); exit := 2;", "MAX=4 LEN=1 exit=2");
    ASSERT_RUNS("n: INT;",
                "(* a (* nested *) n := 1; *) n := n + 2; /* n := 3; */ // n := 4;\n"
                "{attribute 'x'} n := n * 5;",
                "n=10");
}

static void enumeration_values_take_the_type_that_they_meet(void)
{
    rig_text(types);
    ASSERT_RUNS("c: COLOUR; l: LAMP; a: BOOL; b: BOOL;",
                "c := COLOUR#GREEN; l := RED; a := RED = l; b := c <> RED; c := SEL(b, RED, BLUE);",
                "c=BLUE l=RED a=TRUE b=TRUE");
    rig_text(types);
    ASSERT_RUNS("a: BOOL;", "a := GREEN = BLUE;", "a=FALSE");
    rig_text(types);
    ASSERT_REFUSED("c: COLOUR; l: LAMP; a: BOOL;", "a := RED = RED;", "RED is a value of both");
}

static void subscripts_and_members_reach_any_depth(void)
{
    ASSERT_RUNS(
        "m: ARRAY[1..2, -1..1] OF INT; i: INT := 2; j: INT := -1; x: INT;",
        "m[1, 1] := 3; m[i, j] := 4; m[i][0] := 5; m[1, j + 1] := 6; x := m[i, 0] * m[1, i - 1];",
        "m=[[0, 6, 3], [4, 5, 0]] x=15");
    rig_text(types);
    ASSERT_RUNS("z: ARRAY[0..1] OF ZONE; i: INT := 1; s: SPAN; x: INT;",
                "z[i].spans[i + 1].hi := 70; s := z[1].spans[2]; x := z[i - 1].spans[i].hi;",
                "s=(lo := 1, hi := 70) x=9");
    ASSERT_RUNS("s: STRING := 'abc'; i: INT := 3;", "s[1] := s[i]; s[i] := 'z';", "s=cbz");
}

static void parts_are_read_and_written(void)
{
    ASSERT_RUNS("d: DWORD := 16#12345678; b: BYTE; w: WORD; x: BOOL; y: BOOL;",
                "b := d.%B1; w := d.%W1; x := d.3; y := d.%W1.%B1.%X4; d.%B3 := 16#AB; d.%X0 := 1;"
                "d.%B1.7 := TRUE;",
                "b=16#56 w=16#1234 x=TRUE y=TRUE d=16#AB34D679");
    ASSERT_RUNS("a: ARRAY[0..1] OF INT; i: INT := 1;", "a[i].2 := TRUE; a[0].15 := a[i].%X2;",
                "a=[-32768, 4]");
    ASSERT_REFUSED("w: WORD; x: BOOL;", "x := w.16;", "WORD has 16 bits, so it has no part 16");
    ASSERT_REFUSED("v: REAL; x: BOOL;", "x := v.1;", "REAL has no parts");
}

static void arrays_and_structures_are_values(void)
{
    ASSERT_RUNS("a: ARRAY[1..6] OF INT := [6(9)]; n: INT := 7;", "a := [n, 2(n + 1), 2(), a[1]];",
                "a=[7, 8, 8, 0, 0, 9]");
    ASSERT_RUNS("a: ARRAY[0..1, 0..1] OF INT; b: ARRAY[0..1, 0..1] OF INT;",
                "a := [1, 2, 3]; b := [2([4])];", "a=[[1, 2], [3, 0]] b=[[4, 0], [4, 0]]");
    rig_text(types);
    ASSERT_RUNS(
        "s: SPAN; t: SPAN; z: ZONE;",
        "s := (lo := s.hi, hi := s.lo); z := (spans := [s, SPAN#(hi := 5)]); t := z.spans[2];",
        "s=(lo := 9, hi := 1) t=(lo := 1, hi := 5)");
    ASSERT_REFUSED("a: ARRAY[0..1] OF INT;", "a := [1, 2(0)];", "has no room for this element");
    rig_text(types);
    ASSERT_REFUSED("s: SPAN;", "s := (high := 1);", "SPAN has no member high");
}

static void a_guard_on_the_left_protects_the_right(void)
{
    const char *variables = "a: ARRAY[0..3] OF INT; i: INT := 4; n: INT; p: BOOL; q: BOOL;";
    ASSERT_RUNS(variables, "p := i <= 3 AND a[i] = 0; q := n = 0 OR ABS(10 / n) > 1;",
                "p=FALSE q=TRUE");
    ASSERT_RUNS(variables, "p := i = 4 AND a[n] = 0; q := n = 1 OR 10 / i > 2;", "p=TRUE q=FALSE");
}

static void global_constants_are_found_by_package_and_import(void)
{
    for (int i = 0; i < 2; i++)
        rig_xml("<GlobalConstants Name='Limits'><CompilerInfo packageName='%s'/><GlobalConstants>"
                "<VarDeclaration Name='TOP' Type='INT' InitialValue='%d'/></GlobalConstants>"
                "</GlobalConstants>",
                i ? "tank" : "plant", i ? 7 : 95);
    rig_function("Room",
                 "PACKAGE demo; IMPORT tank::Limits::TOP; FUNCTION Room : INT\n"
                 "VAR a : ARRAY[1..TOP] OF INT; END_VAR Room := UPPER_BOUND(a, 1); END_FUNCTION");
    ASSERT_RUNS("a: INT; b: INT;", "a := plant::Limits::TOP; b := Room();", "a=95 b=7");
}

static void an_assignment_to_a_generic_output_converts(void)
{
    rig_algorithm("y: ANY_NUM; x: LREAL := 2.5;", "y := x + 1;");
    CU_ASSERT(rig_compile_as(PFB_FORM_INT));
    ASSERT_TEXT(rig_send("REQ"), "");
    ASSERT_TEXT(rig_values("y"), "y=4");
    rig_close();
}

static void a_long_sum_is_not_a_deep_one(void)
{
    enum {
        TERMS = 5000
    };
    static char body[2 * TERMS + 8] = "n := 0";
    for (size_t i = 0; i < TERMS; i++) {
        body[6 + 2 * i] = '+';
        body[7 + 2 * i] = 'k';
    }
    ASSERT_RUNS("n: DINT; k: DINT := 3;", body, "n=15000");
}

CU_TestInfo unit_tests[] = {TEST(operators_have_the_standard_precedence),
                            TEST(literals_of_every_form_are_read),
                            TEST(lenient_forms_are_accepted),
                            TEST(enumeration_values_take_the_type_that_they_meet),
                            TEST(subscripts_and_members_reach_any_depth),
                            TEST(parts_are_read_and_written),
                            TEST(arrays_and_structures_are_values),
                            TEST(a_guard_on_the_left_protects_the_right),
                            TEST(global_constants_are_found_by_package_and_import),
                            TEST(an_assignment_to_a_generic_output_converts),
                            TEST(a_long_sum_is_not_a_deep_one),
                            CU_TEST_INFO_NULL};
