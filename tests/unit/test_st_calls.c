#include "tests/support/st_rig.h"

static void declare_functions(void)
{
    rig_function("Digits", "FUNCTION Digits : DINT VAR_INPUT a : DINT; b : DINT := 7; END_VAR\n"
                           "Digits := Digits + 10 * a + b; END_FUNCTION");
    rig_function("Bump", "FUNCTION Bump : DINT VAR_IN_OUT n : DINT; END_VAR\n"
                         "n := n + 1; Bump := n; END_FUNCTION");
    rig_function("Split", "FUNCTION Split VAR_INPUT n, d : DINT; END_VAR\n"
                          "VAR_OUTPUT whole : DINT := -1; exact : BOOL; END_VAR\n"
                          "IF d < 0 THEN RETURN; END_IF;\n"
                          "whole := n / d; exact := n MOD d = 0; END_FUNCTION");
}

#define ASSERT_CALLS(body, expected)                                                               \
    (declare_functions(),                                                                          \
     ASSERT_RUNS("x: DINT; y: DINT; z: DINT; p: BOOL; a: ARRAY[0..2] OF DINT;", body, expected))
#define ASSERT_BAD_CALL(body, part)                                                                \
    (declare_functions(), ASSERT_REFUSED("x: DINT; i: INT;", body, part))

static void arguments_go_by_position_or_by_name(void)
{
    ASSERT_CALLS("x := Digits(1, 2); y := digits(B := 3, a := 4); z := Digits(a := 5);",
                 "x=12 y=43 z=57");
    ASSERT_CALLS("Split(n := 7, d := 2, whole => a[1], NOT exact => p); Split(9, -1, x);",
                 "a=[0, 3, 0] p=TRUE x=-1");
    ASSERT_CALLS("x := LIMIT(IN := 50, MX := 9, MN := 1);", "x=9");
    ASSERT_CALLS("Split(1, x);", "division in Split:4");

    ASSERT_BAD_CALL("x := Digits(1);", "Digits is given nothing for b");
    ASSERT_BAD_CALL("x := Digits(1, 2, 3);", "too many arguments");
    ASSERT_BAD_CALL("x := Digits(a := 1, a := 2);", "a is given twice");
    ASSERT_BAD_CALL("Split(hole => x);", "Split has no parameter hole; did you mean whole?");
    ASSERT_BAD_CALL("Split(whole := x);", "whole is an output of Split, so it takes =>");
    ASSERT_BAD_CALL("x := Split(1, 2);", "Split has no result");
    ASSERT_BAD_CALL("x := Bump(3);", "it is not a variable");
    ASSERT_BAD_CALL("x := Bump();", "needs a variable for its in-out parameter n");
    ASSERT_BAD_CALL("x := Bump(i);", "needs a variable of that type, not INT");
    ASSERT_BAD_CALL("x := Digit(1, 2);", "did you mean Digits?");
}

static void a_later_call_does_not_change_an_earlier_operand(void)
{
    ASSERT_CALLS("x := Digits(1, 2) * 100 + Digits(3, 4);", "x=1234");
    ASSERT_CALLS("x := Digits(Digits(1, 2), Digits(0, 3));", "x=123");
    ASSERT_CALLS("y := x + Bump(x) * 10 + x * 100;", "y=110");
    ASSERT_CALLS("y := Digits(x, Bump(x)); z := SUB(x, Bump(x));", "y=1 z=-1");
    ASSERT_CALLS("a[x] := Bump(x); y := Bump(a[Bump(x)]);", "a=[1, 0, 1] x=2 y=1");
    ASSERT_CALLS("p := p AND Bump(x) > 0;", "x=1 p=FALSE");
    ASSERT_CALLS("CASE Bump(x) OF 0: y := 1; 5: y := 2; 1: y := 3; END_CASE;", "x=1 y=3");
}

static void generic_parameters_take_the_types_of_each_call(void)
{
    rig_function("Total",
                 "FUNCTION Total : DINT VAR_INPUT a : ARRAY[*] OF INT; END_VAR\n"
                 "VAR i : DINT; END_VAR FOR i := LOWER_BOUND(a, 1) TO UPPER_BOUND(a, 1) DO\n"
                 "Total := Total + i * a[i]; END_FOR; END_FUNCTION");
    rig_function(
        "Half",
        "FUNCTION Half : ANY_NUM VAR_INPUT x : ANY_NUM; END_VAR Half := x / 2; END_FUNCTION");
    ASSERT_RUNS(
        "a: ARRAY[1..2] OF INT := [5, 6]; b: ARRAY[-1..1] OF INT := [1, 2, 4]; n: DINT; m: DINT;"
        "k: DINT; i: INT := 7; x: REAL := 7;",
        "n := Total(a); m := Total(b); k := Total([9, 8, 7]); i := Half(i); x := Half(x);",
        "n=17 m=3 k=22 i=3 x=3.5");
    rig_function("Half", "FUNCTION Half : ANY_NUM VAR_INPUT x : ANY_NUM; END_VAR END_FUNCTION");
    ASSERT_REFUSED("i: INT;", "i := Half('a');", "x must be ANY_NUM, not STRING");
}

static void a_users_function_hides_a_standard_one_except_from_itself(void)
{
    rig_function("ABS",
                 "FUNCTION ABS : INT VAR_INPUT x : INT; END_VAR ABS := ABS(x) + 1; END_FUNCTION");
    ASSERT_RUNS("i: INT;", "i := ABS(-4);", "i=5");
}

static void declare_chain(int length)
{
    for (int i = 1; i <= length; i++) {
        char name[16];
        char text[100];
        snprintf(name, sizeof name, "F%d", i);
        if (i < length)
            snprintf(text, sizeof text, "FUNCTION F%d : INT F%d := F%d() + 1; END_FUNCTION", i, i,
                     i + 1);
        else
            snprintf(text, sizeof text, "FUNCTION F%d : INT F%d := 1; END_FUNCTION", i, i);
        rig_function(name, text);
    }
}

static void recursion_and_deep_calls_are_refused(void)
{
    rig_function("Ping", "FUNCTION Ping Pong(); END_FUNCTION");
    rig_function("Pong", "FUNCTION Pong Ping(); END_FUNCTION");
    ASSERT_REFUSED("i: INT;", "Ping();", "in Pong: this calls Ping while that is running");
    rig_function("Self", "FUNCTION Self VAR_INPUT x : ANY; END_VAR Self(TRUE); END_FUNCTION");
    ASSERT_REFUSED("i: INT;", "Self(i);", "recursion is not allowed");

    declare_chain(PFB_DEEPEST_CALL - 1);
    ASSERT_RUNS("i: INT;", "i := F1();", "i=63");
    declare_chain(PFB_DEEPEST_CALL);
    ASSERT_REFUSED("i: INT;", "i := F1();", "calls nest more than 64 deep");
    declare_chain(PFB_DEEPEST_CALL);
    ASSERT_REFUSED("i: INT;", "i := F1() + F30();", "calls nest more than 64 deep");
}

static void a_function_is_a_block_too(void)
{
    rig_xml(
        "<Function Name='T'><InterfaceList>"
        "<EventInputs><Event Name='REQ'/></EventInputs><EventOutputs><Event "
        "Name='CNF'/></EventOutputs>"
        "<InputVars><VarDeclaration Name='x' Type='INT'/></InputVars>"
        "<OutputVars><VarDeclaration Name='' Type='INT'/><VarDeclaration Name='odd' "
        "Type='BOOL'/></OutputVars>"
        "<InOutVars><VarDeclaration Name='calls' Type='INT'/></InOutVars></InterfaceList>"
        "<FunctionBody><ST>T := x / 2; IF x.0 THEN odd := TRUE; END_IF; calls := calls + 1;</ST>"
        "</FunctionBody></Function>");
    rig_compile();
    rig_set("x", "7");
    ASSERT_TEXT(rig_send("REQ"), "CNF");
    ASSERT_TEXT(rig_values("=3 odd"), "=3 odd=TRUE");
    rig_set("x", "8");
    rig_send("REQ");
    ASSERT_TEXT(rig_values("=4 odd calls"), "=4 odd=FALSE calls=2");
    rig_close();
}

/* T, with two internal blocks of the given type, a method and a second event. */
static void declare_owner(const char *type, const char *body)
{
    rig_text("FUNCTION_BLOCK SUM EVENT_INPUT REQ; CLEAR; END_EVENT EVENT_OUTPUT CNF; END_EVENT\n"
             "VAR_INPUT x: INT; k: INT := 1; END_VAR VAR_OUTPUT y: INT; END_VAR VAR hidden: INT; "
             "END_VAR\n"
             "EC_STATES IDLE; ADDING: ADD -> CNF; CLEARING: ZERO; END_STATES\n"
             "EC_TRANSITIONS IDLE TO ADDING := REQ; IDLE TO CLEARING := CLEAR;\n"
             "ADDING TO IDLE := 1; CLEARING TO IDLE := 1; END_TRANSITIONS\n"
             "ALGORITHM ADD IN ST: y := y + k * x; END_ALGORITHM\n"
             "ALGORITHM ZERO IN ST: y := 0; END_ALGORITHM END_FUNCTION_BLOCK");
    rig_xml("<FBType Name='T'><InterfaceList><EventInputs><Event Name='REQ'/><Event "
            "Name='RESET'/></EventInputs>"
            "<EventOutputs><Event Name='DONE'/></EventOutputs>"
            "<OutputVars><VarDeclaration Name='n' Type='INT'/><VarDeclaration Name='m' "
            "Type='INT'/></OutputVars>"
            "</InterfaceList><SimpleFB><InternalVars><FB Name='a' Type='%s'/><FB Name='b' "
            "Type='%s'/></InternalVars>"
            "<InternalConstVars><VarDeclaration Name='BASE' Type='INT' "
            "InitialValue='100'/></InternalConstVars>"
            "<Algorithm Name='REQ'><ST><![CDATA[ALGORITHM REQ %s END_ALGORITHM]]></ST></Algorithm>"
            "<Algorithm Name='RESET'><ST Text='n := BASE;'/></Algorithm>"
            "<Method Name='Raise' Type='INT'><ST>METHOD Raise : INT VAR_INPUT amount : INT := 1; "
            "END_VAR "
            "n := n + amount; Raise := n; END_METHOD</ST></Method></SimpleFB></FBType>",
            type, type, body);
    rig_compile();
}

#define ASSERT_OWNER(body, expected)                                                               \
    (declare_owner("SUM", body), ASSERT_TEXT(rig_send("REQ"), "DONE"),                             \
     ASSERT_TEXT(rig_values(expected), expected), rig_close())
#define ASSERT_BAD_OWNER(type, body, part)                                                         \
    (declare_owner(type, body), ASSERT_CONTAINS(rig_send("REQ"), part), rig_close())

static void methods_see_their_block(void)
{
    ASSERT_OWNER("m := n + Raise(5) + THIS.Raise() + n;", "n=6 m=17");
    ASSERT_OWNER("n := 3; this.RESET(); m := n + 1;", "n=100 m=101");
    ASSERT_BAD_OWNER("SUM", "THIS.REQ();", "recursion is not allowed");
    ASSERT_BAD_OWNER("SUM", "BASE := 1;", "BASE cannot be assigned to, as it is a constant");
}

static void internal_blocks_keep_their_own_state(void)
{
    ASSERT_OWNER("a.REQ(X := 2); a(k := 10); b(3, 1); n := a.y; m := b.y;", "n=22 m=3");
    ASSERT_OWNER("a.x := 4; a(y => n); a.CLEAR(); m := a.y;", "n=4 m=0");
    ASSERT_OWNER("a.x := 4; a(x := a.k, k := a.x); n := a.x; m := a.k;", "n=1 m=4");
    ASSERT_BAD_OWNER("SUM", "a.y := 1;", "it is the output of another block");
    ASSERT_BAD_OWNER("SUM", "n := a.hidden;", "hidden is internal to SUM");
    ASSERT_BAD_OWNER("SUM", "a.CLAER();", "did you mean CLEAR?");
    ASSERT_BAD_OWNER("SUM", "n := a;", "a is a block or an adapter, not a value");
    ASSERT_BAD_OWNER("PID", "a();", "its type PID is written in C");
    ASSERT_BAD_OWNER("E_DELAY", "a.START();", "its type E_DELAY is a service");
}

CU_TestInfo unit_tests[] = {TEST(arguments_go_by_position_or_by_name),
                            TEST(a_later_call_does_not_change_an_earlier_operand),
                            TEST(generic_parameters_take_the_types_of_each_call),
                            TEST(a_users_function_hides_a_standard_one_except_from_itself),
                            TEST(recursion_and_deep_calls_are_refused),
                            TEST(a_function_is_a_block_too),
                            TEST(methods_see_their_block),
                            TEST(internal_blocks_keep_their_own_state),
                            CU_TEST_INFO_NULL};
