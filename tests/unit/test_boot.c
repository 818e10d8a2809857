#include "tests/support/model_text.h"
#include "tests/support/unit.h"

#define REQUEST(to, action, object) to ";<Request ID='1' Action='" action "'>" object "</Request>\n"
#define CREATE(to, name, type) REQUEST(to, "CREATE", "<FB Name='" name "' Type='" type "' />")
#define WIRE(source, destination) "<Connection Source='" source "' Destination='" destination "' />"
#define WRITE(to, value, path) REQUEST(to, "WRITE", WIRE(value, path))
#define START(to) to ";<Request ID='1' Action='START'/>\n"
#define TWO_LINES CREATE("", "R", "EMB_RES") CREATE("R", "App.Tick", "E_CYCLE")

static loaded_file boot(const char *text) { return load_text("2nd line.fboot", text); }

static void requests_build_one_device(void)
{
    const loaded_file file = boot(TWO_LINES WRITE("R", "T#2s", "App.Tick.DT")
                                      REQUEST("R", "CREATE", WIRE("START.COLD", "App.Tick.START"))
                                          REQUEST("R", "CREATE", WIRE("A.Q", "B.G")) START("R"));
    ASSERT_TEXT(file.messages, "");
    ASSERT_TEXT(file.outline,
                "System(Name=_2nd_line){Device(Name=_2nd_line,Type=FORTE_PC){"
                "Resource(Name=R,Type=EMB_RES){FBNetwork(){"
                "FB(Name=App.Tick,Type=E_CYCLE){Parameter(Name=DT,Value=T#2s)}Connections(){"
                "Connection(Source=START.COLD,Destination=App.Tick.START)"
                "Connection(Source=A.Q,Destination=B.G)}}}}}");
}

static void a_later_write_replaces_an_earlier(void)
{
    const loaded_file file =
        boot(TWO_LINES WRITE("R", "1", "App.Tick.DT") WRITE("", "2", "R.app.tick.dt")
                 WRITE("", "3", "R.PERIOD") WRITE("R", "4", "PERIOD") WRITE("", "5", "MGR_ID")
                     WRITE("", "6", "MGR_ID") WRITE("R", "7", "App.Tick.IN.x"));
    ASSERT_CONTAINS(file.outline, "FORTE_PC){Parameter(Name=MGR_ID,Value=6)Resource(");
    ASSERT_CONTAINS(file.outline, "){Parameter(Name=PERIOD,Value=4)FBNetwork(");
    ASSERT_CONTAINS(file.outline,
                    "E_CYCLE){Parameter(Name=dt,Value=2)Parameter(Name=IN.x,Value=7)}");
}

static void resources_start_singly_or_with_the_device(void)
{
    ASSERT_CONTAINS(boot(CREATE("", "A", "T") CREATE("", "B", "T") START("B")).outline,
                    "Resource(Name=A,Type=T,Started=false){FBNetwork()}Resource(Name=B,Type=T){");
    ASSERT_CONTAINS(boot(CREATE("", "A", "T") START("") CREATE("", "B", "T")).outline,
                    "Resource(Name=A,Type=T){FBNetwork()}Resource(Name=B,Type=T,Started=false){");
    ASSERT_CONTAINS(
        boot(CREATE("", "A", "T") REQUEST("", "START", "<FB Name='A' Type=''/>")).outline,
        "Resource(Name=A,Type=T){");
}

static void the_spellings_of_real_tools_are_read(void)
{
    const loaded_file file =
        boot(TWO_LINES "\r\n" REQUEST("", "QUERY", "<FBType Name='T'/>")
                 WRITE("R", "&apos;a;b & c&amp;&apos;", "App.Tick.S")
                     REQUEST("R", "WRITE", "\r\n <Parameter Value='1' Reference='App.Tick.N'/>\r\n")
                         CREATE("R", "H", "a__b__T#v2:abc") CREATE("R", "M", "STRUCT_MUX_1p__Point")
                             CREATE("R", "P", "PUBLISH_1"));
    ASSERT_TEXT(file.messages, "");
    ASSERT_CONTAINS(file.outline,
                    "Parameter(Name=S,Value='a;b & c&')Parameter(Name=N,Value=1)}"
                    "FB(Name=H,Type=a::b::T)FB(Name=M,Type=STRUCT_MUX){"
                    "Attribute(Name=StructuredType,Value=p::Point)}FB(Name=P,Type=PUBLISH_1)");
}

static void what_cannot_be_applied_is_refused_by_line(void)
{
    static const struct {
        const char *text, *message;
    } cases[] = {
        {TWO_LINES "R<Request Action='START'/>", ":3:1: error: expected the resource's name"},
        {TWO_LINES "# note\n" START("R"), ":3:1: error: this line is not a request"},
        {TWO_LINES "\nrubbish", ":4:1: error: this line is not a request"},
        {TWO_LINES START("Q"), ":3:1: error: no resource 'Q' has been created"},
        {TWO_LINES WRITE("R", "1", "App.Tock.DT"), "did you mean App.Tick?"},
        {TWO_LINES WRITE("R", "", "App.Tick.DT"), ":3:34: error: this <Connection> needs a Source"},
        {TWO_LINES WRITE("R", "$e", "App.Tick.START"), ":3:34: error: a boot file cannot force"},
        {TWO_LINES CREATE("R", "app.tick", "T"), ":3:35: error: 'app.tick' has been created"},
        {TWO_LINES REQUEST("R", "DELETE", "<FB/>"), ":3:3: error: a boot file can CREATE, WRITE"},
        {TWO_LINES REQUEST("R", "CREATE", "<Watch/>"), ":3:35: error: a boot file cannot CREATE"},
        {TWO_LINES REQUEST("R", "CREATE", ""), ":3:3: error: this request does not say what"},
        {TWO_LINES REQUEST("R", "START", "<FB Name='App.Tick'/>"), "cannot START this <FB>"},
        {TWO_LINES START("R") CREATE("R", "B", "T"), ":4:3: error: 'B' of type T is created after"},
        {TWO_LINES START("R") WRITE("R", "1", "App.Tick.DT"), ":4:3: warning: the resource was"},
        {TWO_LINES "R;<Request Action='START'>", ":3:3: error: the file ends before this request"},
        {TWO_LINES "R;<Request Action=START/>", "error: this is not well-formed XML"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ASSERT_CONTAINS(boot(cases[i].text).messages, cases[i].message);
}

CU_TestInfo unit_tests[] = {
    TEST(requests_build_one_device),
    TEST(a_later_write_replaces_an_earlier),
    TEST(resources_start_singly_or_with_the_device),
    TEST(the_spellings_of_real_tools_are_read),
    TEST(what_cannot_be_applied_is_refused_by_line),
    CU_TEST_INFO_NULL,
};
