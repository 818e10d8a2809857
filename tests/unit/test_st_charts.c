#include "tests/support/st_rig.h"

#include <string.h>

#define STATE(name, output) "<ECState Name='" name "'><ECAction Output='" output "'/></ECState>"
#define GOES(from, to, condition)                                                                  \
    "<ECTransition Source='" from "' Destination='" to "' Condition='" condition "'/>"
#define COUNT_UP "<Algorithm Name='UP'><ST Text='n := n + 1;'/></Algorithm>"

static bool declare(const char *attributes, const char *body)
{
    rig_xml("<AdapterType Name='LINK'><InterfaceList><EventInputs><Event Name='ASK'/></EventInputs>"
            "<EventOutputs><Event Name='TELL'/></EventOutputs>"
            "<InputVars><VarDeclaration Name='Q' Type='INT'/></InputVars>"
            "<OutputVars><VarDeclaration Name='R' "
            "Type='INT'/></OutputVars></InterfaceList></AdapterType>");
    rig_xml("<FBType Name='T' %s><InterfaceList><EventInputs><Event Name='GO'/><Event "
            "Name='HALT'/></EventInputs>"
            "<EventOutputs><Event Name='A'/><Event Name='B'/></EventOutputs>"
            "<InputVars><VarDeclaration Name='yes' Type='BOOL' "
            "InitialValue='TRUE'/><VarDeclaration Name='no' Type='BOOL'/>"
            "<VarDeclaration Name='flags' Type='BOOL' ArraySize='2' InitialValue='[FALSE, "
            "TRUE]'/></InputVars>"
            "<OutputVars><VarDeclaration Name='n' Type='INT'/></OutputVars>"
            "<Sockets><AdapterDeclaration Name='link' "
            "Type='LINK'/></Sockets></InterfaceList>%s</FBType>",
            attributes, body);
    return rig_compile();
}

static bool declare_chart(const char *chart)
{
    static char body[16384];
    snprintf(body, sizeof body, "<BasicFB><ECC>%s</ECC>" COUNT_UP "</BasicFB>", chart);
    return declare("", body);
}

/* Which of GO, HALT and link.TELL cross a transition with that condition, as G, H and T. */
static const char *crossed_by(const char *condition)
{
    static const char *const events[] = {"GO", "HALT", "link.TELL"};
    static char crossed[4];
    char chart[400];
    snprintf(chart, sizeof chart, "<ECState Name='S'/>" STATE("X", "A") GOES("S", "X", "%s"),
             condition);
    for (size_t i = 0; i < 3; i++) {
        declare_chart(chart);
        const char *sent = rig_send(events[i]);
        crossed[i] = (strcmp(sent, "A") == 0 ? "GHT" : *sent ? "???" : "---")[i];
        rig_close();
    }
    return crossed;
}

static void conditions_of_both_editions_are_understood(void)
{
    static const char *const cases[][2] = {{"1", "GHT"},
                                           {"TRUE", "GHT"},
                                           {"FALSE", "---"},
                                           {"0", "---"},
                                           {"go", "G--"},
                                           {"link.TELL", "--T"},
                                           {"link.TELL[link.R = 0]", "--T"},
                                           {"GO[yes]", "G--"},
                                           {"GO[no OR yes]", "G--"},
                                           {"GO[no]", "---"},
                                           {"[n = 0]", "GHT"},
                                           {"[flags[0]]", "---"},
                                           {"flags[1]", "GHT"},
                                           {"HALT[flags[n + 1]]", "-H-"},
                                           {"NOT no", "GHT"},
                                           {"GO&amp;(n = 0)", "G--"},
                                           {"GO &amp; no", "---"},
                                           {"GO&amp;!no", "G--"},
                                           {"HALT AND yes", "-H-"},
                                           {"GO &amp; no OR yes", "G--"},
                                           {"(GO &amp; no) OR yes", "GHT"},
                                           {"GO &amp; no OR HALT &amp; yes", "-H-"},
                                           {"(GO &amp; yes) OR (HALT &amp; yes)", "GH-"},
                                           {"AND(GO, NOT(HALT))", "G--"},
                                           {"GO OR link.TELL", "G-T"},
                                           {"GO[1 / n = 1]", "?--"},
                                           {"GO &amp; 1 / n = 1", "?--"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        unit_text(crossed_by(cases[i][0]), cases[i][1], true, cases[i][0], __FILE__, __LINE__);
}

static void an_event_crosses_one_transition_at_most(void)
{
    declare_chart(STATE("S", "B") STATE("X", "A") STATE("Y", "link.ASK") GOES("S", "X", "GO")
                      GOES("X", "Y", "GO") GOES("Y", "S", "1"));
    ASSERT_TEXT(rig_send("HALT"), "");
    ASSERT_TEXT(rig_send("GO"), "A");
    ASSERT_TEXT(rig_send("HALT"), "");
    ASSERT_TEXT(rig_send("GO"), "link.ASK B");
    rig_close();
}

static void transitions_are_tried_in_the_order_of_the_file(void)
{
    declare_chart("<ECState Name='S'/>" STATE("X", "A") STATE("Y", "B") GOES("S", "Y", "[no]")
                      GOES("X", "S", "HALT") GOES("S", "X", "GO") GOES("S", "Y", "GO"));
    ASSERT_TEXT(rig_send("GO"), "A");
    ASSERT_TEXT(rig_send("HALT"), "");
    rig_set("no", "TRUE");
    ASSERT_TEXT(rig_send("GO"), "B");
    rig_close();
}

static void actions_run_in_order_until_the_chart_rests(void)
{
    declare_chart(
        "<ECState Name='S'/><ECState Name='X'><ECAction Algorithm='UP' Output='B'/><ECAction/>"
        "<ECAction Output='A'/></ECState>" GOES("S", "X", "GO") GOES("X", "X", "n &lt; 3"));
    ASSERT_TEXT(rig_send("GO"), "B A B A B A");
    ASSERT_TEXT(rig_values("n"), "n=3");
    rig_close();

    declare_chart("<ECState Name='S'/><ECState Name='X'/>" GOES("S", "X", "1")
                      GOES("X", "S", "yes"));
    ASSERT_CONTAINS(rig_send("GO"), "budget in transition X TO S");
    rig_close();
}

static void every_state_of_a_ring_is_found_again(void)
{
    enum {
        STATES = 23
    };
    char chart[8192];
    size_t length = 0;
    for (int i = 0; i < STATES; i++)
        length += (size_t)snprintf(chart + length, sizeof chart - length,
                                   STATE("S%d", "%s") GOES("S%d", "S%d", "GO"), i,
                                   i % 5 ? "A" : "B", i, (i + 1) % STATES);
    declare_chart(chart);
    for (int i = 1; i <= 2 * STATES; i++)
        ASSERT_TEXT(rig_send("GO"), i % STATES % 5 ? "A" : "B");
    rig_close();
}

static void the_initial_state_is_the_first_or_ecostruxures_start(void)
{
    const char *body = "<BasicFB><ECC>" STATE("X", "A") STATE("START", "B") GOES("X", "START", "GO")
        GOES("START", "X", "GO") "</ECC></BasicFB>";
    declare("", body);
    ASSERT_TEXT(rig_send("GO"), "B");
    rig_close();
    declare("Namespace='Main'", body);
    ASSERT_TEXT(rig_send("GO"), "A");
    rig_close();
}

#define NAMED_ALGORITHMS                                                                           \
    "<Algorithm Name='GO'><ST Text='n := n + 1; link.Q := n * 2;'/></Algorithm>"                   \
    "<Algorithm Name='HALT'><ST Text='n := 0;'/></Algorithm>"

static void a_block_with_no_chart_runs_by_name(void)
{
    const char *const stateless[] = {"<SimpleFB>" NAMED_ALGORITHMS "</SimpleFB>",
                                     "<BasicFB><ECC/>" NAMED_ALGORITHMS "</BasicFB>"};
    for (size_t i = 0; i < 2; i++) {
        declare("", stateless[i]);
        ASSERT_TEXT(rig_send("GO"), "A B");
        ASSERT_TEXT(rig_values("n link.Q"), "n=1 link.Q=2");
        rig_send("HALT");
        ASSERT_TEXT(rig_values("n"), "n=0");
        rig_close();
    }
    declare("", "<SimpleFB>" STATE("HALT",
                                   "A") "<ECState Name='GO'><ECAction Algorithm='UP' Output='B'/>"
                                        "</ECState>" COUNT_UP "</SimpleFB>");
    ASSERT_TEXT(rig_send("GO"), "B");
    ASSERT_TEXT(rig_send("HALT"), "A");
    ASSERT_TEXT(rig_values("n"), "n=1");
    rig_close();

    CU_ASSERT(!declare("", "<SimpleFB>" COUNT_UP "</SimpleFB>"));
    ASSERT_CONTAINS(rig_messages(), "its event GO needs an algorithm of that name");
    rig_close();
}

static void all_the_faults_of_a_chart_are_reported(void)
{
    CU_ASSERT(
        !declare_chart("<ECState Name='START'><ECAction Algorithm='UPP' Output='C'/></ECState>"
                       "<ECState Name='start'/>" GOES("START", "STRAT", "1")
                           GOES("START", "START", "HALTT") GOES("START", "START", "GO[n]")));
    ASSERT_CONTAINS(rig_messages(), "two states named start");
    ASSERT_CONTAINS(rig_messages(), "no state STRAT; did you mean START?");
    ASSERT_CONTAINS(rig_messages(), "in state START: T has no algorithm UPP");
    ASSERT_CONTAINS(rig_messages(), "T has no output event C");
    ASSERT_CONTAINS(rig_messages(),
                    "in transition START TO START: HALTT is not declared; did you mean HALT?");
    ASSERT_CONTAINS(rig_messages(), "a condition must be BOOL, not INT");
    rig_close();
}

CU_TestInfo unit_tests[] = {TEST(conditions_of_both_editions_are_understood),
                            TEST(an_event_crosses_one_transition_at_most),
                            TEST(transitions_are_tried_in_the_order_of_the_file),
                            TEST(actions_run_in_order_until_the_chart_rests),
                            TEST(every_state_of_a_ring_is_found_again),
                            TEST(the_initial_state_is_the_first_or_ecostruxures_start),
                            TEST(a_block_with_no_chart_runs_by_name),
                            TEST(all_the_faults_of_a_chart_are_reported),
                            CU_TEST_INFO_NULL};
