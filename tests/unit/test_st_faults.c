#include "tests/support/st_rig.h"

#include <string.h>

static const pfb_node *declare(const char *algorithm)
{
    return rig_xml(
        "<FBType Name='T'><InterfaceList><EventInputs><Event Name='REQ'/></EventInputs>\n"
        "<OutputVars><VarDeclaration Name='n' Type='INT'/></OutputVars></InterfaceList>\n"
        "<SimpleFB><Algorithm Name='REQ'>\n%s\n</Algorithm></SimpleFB></FBType>",
        algorithm);
}

static const pfb_node *declare_text(const char *text)
{
    static char algorithm[1 << 17];
    snprintf(algorithm, sizeof algorithm, "<ST><![CDATA[%s]]></ST>", text);
    return declare(algorithm);
}

static void faults_have_their_place_and_do_not_hide_each_other(void)
{
    const char *messages = rig_refusal(
        "level: INT; a: ARRAY[0..3] OF INT;",
        "levle := 1;\n(* \xC3\xA9 *) level := a[4];\nIF level THEN level.x := 1; END_IF;\n"
        "level := 'text';");
    ASSERT_CONTAINS(
        messages, "t.fb:6:1: error: in algorithm WORK: levle is not declared; did you mean level?");
    ASSERT_CONTAINS(messages, "t.fb:7:20: error: in algorithm WORK: the index 4 is out of range");
    ASSERT_CONTAINS(messages, "t.fb:8:4: error: in algorithm WORK: a condition must be BOOL");
    ASSERT_CONTAINS(messages, "t.fb:8:15: error: in algorithm WORK: INT is not a structure");
    ASSERT_CONTAINS(messages, "t.fb:9:1: error: in WORK, line 4: ");
}

static void the_parser_goes_on_after_a_fault(void)
{
    pfb_check_syntax(
        declare_text(
            "\nn = 1;\nIF n == 1 THEN\n  n := (1 + ;\nEND_IF;\nn := unknown(1);\nWHILE n DO"),
        rig_report());
    ASSERT_TEXT(rig_messages(),
                "1.xml:5:3: error: in algorithm REQ: expected ':=', not '='\n"
                "1.xml:6:6: error: in algorithm REQ: expected 'THEN', not '=='; did you mean =?\n"
                "1.xml:7:13: error: in algorithm REQ: expected a value, not ';'\n"
                "1.xml:10:11: error: in algorithm REQ: expected 'END_WHILE', but the text ends\n");
    rig_close();
}

static void a_text_on_one_line_of_the_file_gives_its_own_line(void)
{
    declare("<ST Text='n := 1;&#10;n := 2;&#10;m := 3;'/>");
    CU_ASSERT(!rig_compile());
    ASSERT_CONTAINS(rig_messages(), "1.xml:4:");
    ASSERT_CONTAINS(rig_messages(), "in algorithm REQ, line 3: m is not declared");
    rig_close();
}

static void what_is_left_open_is_named(void)
{
    static const char *const cases[][2] = {
        {"n := 1; (* open", "this comment is not closed"},
        {"n := LEN('open);\nn := 1;", "this string is not closed"},
        {"{ open", "this pragma is not closed"},
        {"n := 1; END_IF;", "expected a statement, not 'END_IF'"},
        {"ALGORITHM REQ n := 1;", "expected 'END_ALGORITHM'"},
        {"VAR_INPUT x: INT; END_VAR", "an algorithm has no parameters"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pfb_check_syntax(declare_text(cases[i][0]), rig_report());
        ASSERT_CONTAINS(rig_messages(), cases[i][1]);
        ASSERT_EQUAL(rig_report()->errors, 1);
        rig_close();
    }
    declare_text("(* a stray (* in a comment *) n := 4; (* another *)");
    rig_compile();
    rig_send("REQ");
    ASSERT_TEXT(rig_values("n"), "n=4");
    rig_close();
}

static void what_cannot_be_run_is_a_warning_until_it_is_used(void)
{
    static const char *const cases[][2] = {
        {"<Other Language='Java' Text='n.value++;'/>", "algorithm REQ is written in Java"},
        {"<LD><Rung Output='n' Expression='a b !'/></LD>", "written in ladder diagram"},
        {"<FBD/>", "written in function block diagram"},
        {"<ST Text='if (n == 1) { n = 2; } CNF.serviceEvent(this);'/>", "Java cannot be run"},
        {"<ST Text='VAR p : REF_TO INT; END_VAR n := 1;'/>",
         "a reference or pointer cannot be run"},
        {"<ST Text='n := p^.x;'/>", "a reference or pointer cannot be run"},
        {"<ST Text='%QX0.1 := TRUE;'/>", "a directly represented variable"},
        {"<ST Text='VAR x AT %IW2 : INT; END_VAR'/>", "placed with AT"},
        {"<ST Text='VAR_EXTERNAL x : INT; END_VAR'/>", "VAR_EXTERNAL cannot be run"},
        {"<ST Text='VAR RETAIN x : INT; END_VAR'/>", "a retained temporary"},
        {"<ST Text='{IF defined(X)} n := 1; {END_IF}'/>", "a conditional pragma"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pfb_check_syntax(declare(cases[i][0]), rig_report());
        ASSERT_CONTAINS(rig_messages(), "1.xml:4:");
        ASSERT_CONTAINS(rig_messages(), cases[i][1]);
        ASSERT_EQUAL(rig_report()->errors, 0);
        CU_ASSERT(!rig_compile());
        ASSERT_EQUAL(rig_report()->errors, 1);
        rig_close();
    }
}

static void deep_nesting_is_refused_once(void)
{
    static const char *const cases[][2] = {{"n := ", "("},  {"n := ", "-"},   {"n := ", "a["},
                                           {"n := ", "f("}, {"n := a", ".b"}, {"", "IF n THEN "}};
    static char text[1 << 16];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        size_t length = (size_t)snprintf(text, sizeof text, "%s", cases[i][0]);
        while (length < sizeof text - 16)
            length += (size_t)snprintf(text + length, sizeof text - length, "%s", cases[i][1]);
        declare_text(text);
        CU_ASSERT(!rig_compile());
        ASSERT_CONTAINS(rig_messages(), "nested more than 100 deep");
        ASSERT_EQUAL(rig_report()->errors, 1);
        rig_close();
    }
}

/* Whatever is made of a program by changing a few of its words either compiles or is reported. */
static void damaged_programs_compile_or_are_reported(void)
{
    static const char program[] =
        "VAR CONSTANT k : INT := 2 ; END_VAR VAR a : ARRAY [ 0 .. k ] OF INT := [ 1 , 2 ( k ) ] ; "
        "s : STRING := 'ab' ; u : USINT ; END_VAR FOR u := k TO 0 BY - 1 DO CASE a [ u ] OF 1 , 3 "
        ".. 4 : "
        "CONTINUE ; ELSE n . 1 := s [ 1 ] = 'a' AND n / k > 0 ; END_CASE ; END_FOR ; "
        "REPEAT n := MAX ( IN1 := n , IN2 := UPPER_BOUND ( a , 1 ) ) ; UNTIL TRUE END_REPEAT ; "
        "IF NOT THIS . n . %X0 THEN RETURN ; END_IF ; ";
    const char *words[200];
    uint32_t count = 0;
    for (const char *word = program; *word; word = strchr(word, ' ') + 1)
        words[count++] = word;
    uint64_t seed = 61499;
    for (int round = 0; round < 400; round++) {
        char text[4096];
        size_t length = 0;
        const uint32_t changed[] = {random_next(&seed) % count, random_next(&seed) % (3 * count)};
        for (uint32_t i = 0; i < count; i++) {
            const bool is_changed = round && (i == changed[0] || i == changed[1]);
            const char *word = words[is_changed ? random_next(&seed) % count : i];
            length += (size_t)snprintf(text + length, sizeof text - length, "%.*s ",
                                       (int)strcspn(word, " "), word);
        }
        declare_text(text);
        const bool compiles = rig_compile();
        ASSERT_EQUAL(compiles, rig_report()->errors == 0);
        CU_ASSERT(compiles || round);
        rig_close();
    }
}

CU_TestInfo unit_tests[] = {TEST(faults_have_their_place_and_do_not_hide_each_other),
                            TEST(the_parser_goes_on_after_a_fault),
                            TEST(a_text_on_one_line_of_the_file_gives_its_own_line),
                            TEST(what_is_left_open_is_named),
                            TEST(what_cannot_be_run_is_a_warning_until_it_is_used),
                            TEST(deep_nesting_is_refused_once),
                            TEST(damaged_programs_compile_or_are_reported),
                            CU_TEST_INFO_NULL};
