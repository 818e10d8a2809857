/* The reader and writer of the text form. The outlines follow the DTDs of IEC 61499-2 Annex A. */
#include "runtime/text/text_reader.h"
#include "runtime/text/text_writer.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(misc-no-recursion): the trees here are shallow

typedef struct reading {
    pfb_model model;
    pfb_report report;
    char *messages;
} reading;

static reading read_text(const char *text)
{
    reading read = {0};
    size_t size = 0;
    read.report.stream = open_memstream(&read.messages, &size);
    pfb_read_text_form(&read.model, text, "t", &read.report);
    fclose(read.report.stream);
    return read;
}

static void forget(reading *read)
{
    pfb_model_free(&read->model);
    free(read->messages);
}

/* Children as Tag(key=text ...)[children]. */
static void print_outline(FILE *stream, const pfb_node *parent)
{
    PFB_EACH_CHILD (node, parent, NULL) {
        fprintf(stream, "%s%s", node == pfb_node_child(parent, NULL, NULL) ? "" : " ",
                pfb_node_tag(node));
        const size_t count = pfb_node_property_count(node);
        for (size_t i = 0; i < count; i++) {
            const pfb_property property = pfb_node_property(node, i);
            fprintf(stream, "%s%s=%s%s", i ? " " : "(", property.key, property.text,
                    i + 1 == count ? ")" : "");
        }
        if (pfb_node_child(node, NULL, NULL)) {
            fputc('[', stream);
            print_outline(stream, node);
            fputc(']', stream);
        }
    }
}

static char *written(const pfb_node *root)
{
    char *text = NULL;
    char *messages = NULL;
    size_t sizes[2];
    FILE *stream = open_memstream(&text, &sizes[0]);
    pfb_report report = {.stream = open_memstream(&messages, &sizes[1])};
    CU_ASSERT(pfb_write_text_form(root, stream, &report));
    fclose(stream);
    fclose(report.stream);
    free(messages);
    return text;
}

/* Whether `b` has all that `a` has. Only children with the same tag have an order. */
static bool covers(const pfb_node *b, const pfb_node *a)
{
    for (size_t i = 0; i < pfb_node_property_count(a); i++) {
        const pfb_property property = pfb_node_property(a, i);
        if (strcmp(property.text, pfb_node_text(b, property.key)) != 0)
            return false;
    }
    PFB_EACH_CHILD (first, a, NULL) {
        const char *tag = pfb_node_tag(first);
        const pfb_node *other = NULL;
        PFB_EACH_CHILD (child, first == pfb_node_child(a, NULL, tag) ? a : NULL, tag) {
            other = pfb_node_child(b, other, tag);
            if (!other || !covers(other, child))
                return false;
        }
    }
    return true;
}

static void assert_round_trip(const pfb_node *root)
{
    char *text = written(root);
    reading again = read_text(text);
    if (!ASSERT_TEXT(again.messages, "") ||
        !ASSERT_EQUAL(covers(again.model.root, root) && covers(root, again.model.root), true))
        fputs(text, stderr);
    forget(&again);
    free(text);
}

/* The text has no fault, its outline contains `part`, and it survives being written. */
static void assert_reads(const char *text, const char *part)
{
    reading read = read_text(text);
    char *outline = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&outline, &size);
    print_outline(stream, read.model.root);
    fclose(stream);
    ASSERT_TEXT(read.messages, "");
    ASSERT_CONTAINS(outline, part);
    assert_round_trip(read.model.root);
    free(outline);
    forget(&read);
}

#define BLOCK(sections) "FUNCTION_BLOCK B\n" sections "\nEND_FUNCTION_BLOCK\n"

static const struct {
    const char *text, *outline;
} samples[] = {
    {BLOCK("EVENT_INPUT GO: EInit WITH A, C; END_EVENT EVENT_OUTPUT SERVICE; END_EVENT"),
     "FBType(Name=B)[InterfaceList[EventInputs[Event(Name=GO Type=EInit)[With(Var=A) With(Var=C)]] "
     "EventOutputs[Event(Name=SERVICE)]]]"},
    {BLOCK("VAR_INPUT A, TYPE: TIME[4]; S: STRING[8] := 'a;b'; END_VAR"),
     "InputVars[VarDeclaration(Name=A Type=TIME ArraySize=4) VarDeclaration(Name=TYPE Type=TIME "
     "ArraySize=4) VarDeclaration(Name=S Type=STRING[8] InitialValue='a;b')]"},
    {BLOCK("VAR_IN_OUT V: ARRAY[1..3] OF p::T; M: ARRAY[0..1, 0..2] OF INT; END_VAR"),
     "InOutVars[VarDeclaration(Name=V Type=p::T ArraySize=1..3) VarDeclaration(Name=M "
     "Type=ARRAY[0..1, 0..2] OF INT)]"},
    {BLOCK("ALGORITHM A IN ST:\n  n := 1;\nEND_ALGORITHM\n"
           "EC_TRANSITIONS S TO T := GO & (n  > 1); END_TRANSITIONS VAR n: INT; END_VAR\n"
           "EC_STATES S; T: A -> P.DONE, -> CNF, A; END_STATES"),
     "BasicFB[InternalVars[VarDeclaration(Name=n Type=INT)] ECC[ECState(Name=S) ECState(Name=T)["
     "ECAction(Algorithm=A Output=P.DONE) ECAction(Output=CNF) ECAction(Algorithm=A)] "
     "ECTransition(Source=S Destination=T Condition=GO & (n  > 1))] "
     "Algorithm(Name=A)[ST(Text=  n := 1;)]]"},
    {BLOCK("EC_STATES REQ: REQ -> CNF; END_STATES ALGORITHM REQ\ny := x;\nEND_ALGORITHM"),
     "SimpleFB[ECState(Name=REQ)[ECAction(Algorithm=REQ Output=CNF)] "
     "Algorithm(Name=REQ)[ST(Text=y := x;)]]"},
    {BLOCK("VAR CONSTANT K: INT := 2; END_VAR"),
     "SimpleFB[InternalConstVars[VarDeclaration(Name=K Type=INT InitialValue=2)]]"},
    {BLOCK("VAR a: Lag; b: FUNCTION_BLOCK Lag(T := 1); END_VAR"),
     "[VarDeclaration(Name=a Type=Lag) FB(Name=b Type=Lag)[Parameter(Name=T Value=1)]]"},
    {BLOCK("ALGORITHM A IN ST: (* own *)\n(* (* *) END_ALGORITHM *) s := 'END_ALGORITHM';\n"
           "// END_ALGORITHM\nEND_ALGORITHM"),
     "Algorithm(Name=A Comment=own)[ST(Text=(* (* *) END_ALGORITHM *) s := 'END_ALGORITHM';\n"
     "// END_ALGORITHM)]"},
    {BLOCK("ALGORITHM A IN C: f(*p, \"\\\"END_ALGORITHM\"); END_ALGORITHM"),
     "[Other(Language=C Text=f(*p, \"\\\"END_ALGORITHM\");)]"},
    {BLOCK("(* doubles *)\nMETHOD Twice : INT\nTwice := 2; END_METHOD {Id := 7}"),
     "Method(Name=Twice Comment=doubles Type=INT Id=7)[ST(Text=METHOD Twice : INT\n"
     "Twice := 2; END_METHOD)]"},
    {BLOCK("PLUGS P: A; END_PLUGS FBS F: p::G; END_FBS SOCKETS S: A(X := 1;); END_SOCKETS\n"
           "DATA_CONNECTIONS -1.5 TO F.X; C#red TO F.Y; F. TO OUT; END_CONNECTIONS\n"
           "ADAPTER_CONNECTIONS S TO F.S; END_CONNECTIONS"),
     "Plugs[AdapterDeclaration(Name=P Type=A)] Sockets[AdapterDeclaration(Name=S Type=A)["
     "Parameter(Name=X Value=1)]]] FBNetwork[FB(Name=F Type=p::G) DataConnections["
     "Connection(Source=-1.5 Destination=F.X) Connection(Source=C#red Destination=F.Y) "
     "Connection(Source=F. Destination=OUT)] AdapterConnections[Connection(Source=S "
     "Destination=F.S)]]"},
    {"ADAPTER A SERVICE L/resource SEQUENCE s L.REQ+(D_1,...,D_m) -> L.CNF-\n(); L.STOP();\n"
     "->resource.NULL; END_SEQUENCE END_SERVICE END_ADAPTER",
     "Service(LeftInterface=L RightInterface=resource)[ServiceSequence(Name=s)[ServiceTransaction["
     "InputPrimitive(Interface=L Event=REQ+ Parameters=D_1,...,D_m) OutputPrimitive(Interface=L "
     "Event=CNF-)] ServiceTransaction[InputPrimitive(Interface=L Event=STOP)] "
     "ServiceTransaction[OutputPrimitive(Interface=resource Event=NULL)]]]"},
    {"SUBAPPLICATION S EVENT_INPUT E; END_EVENT SUBAPPS A: T(K := 1);\n"
     "I: SUBAPPLICATION(K := 2) FBS F: G; END_FBS END_SUBAPPLICATION; END_SUBAPPS "
     "END_SUBAPPLICATION",
     "SubAppType(Name=S)[SubAppInterfaceList[SubAppEventInputs[SubAppEvent(Name=E)]] SubAppNetwork["
     "SubApp(Name=A Type=T)[Parameter(Name=K Value=1)] SubApp(Name=I)[Parameter(Name=K Value=2) "
     "SubAppInterfaceList SubAppNetwork[FB(Name=F Type=G)]]]]"},
    {"TYPE [APPLICATION 16#1F] E: (A, B) := B; R: INT(-5..5) := 1; D: REAL := 2.0; END_TYPE",
     "DataType(Name=E)[ASN1Tag(Class=APPLICATION Number=16#1F) EnumeratedType(InitialValue=B)["
     "EnumeratedValue(Name=A) EnumeratedValue(Name=B)]] DataType(Name=R)[SubrangeType(BaseType=INT "
     "InitialValue=1)[Subrange(LowerLimit=-5 UpperLimit=5)]] "
     "DataType(Name=D)[DirectlyDerivedType(BaseType=REAL InitialValue=2.0)]"},
    {"TYPE A: ARRAY[1..2,0..1] OF INT := [4(1)]; S: STRUCT (* c *) n: INT(0..9); a: A;\n"
     "END_STRUCT; END_TYPE",
     "[ArrayType(BaseType=INT InitialValues=[4(1)])[Subrange(LowerLimit=1 UpperLimit=2) "
     "Subrange(LowerLimit=0 UpperLimit=1)]] DataType(Name=S Comment=c)[StructuredType["
     "SubrangeVarDeclaration(Name=n Type=INT)[Subrange(LowerLimit=0 UpperLimit=9)] "
     "VarDeclaration(Name=a Type=A)]]"},
    {"RESOURCE_TYPE R VAR_INPUT I: INT; END_VAR FB_TYPES F; END_FB_TYPES END RESOURCE_TYPE\n"
     "DEVICE_TYPE D RESOURCE_TYPES R; END_RESOURCE_TYPES RESOURCE R1: R END_RESOURCE "
     "END DEVICE_TYPE",
     "ResourceType(Name=R)[VarDeclaration(Name=I Type=INT) FBTypeName(Name=F)] DeviceType(Name=D)["
     "ResourceTypeName(Name=R) Resource(Name=R1 Type=R)[FBNetwork]]"},
    {"SEGMENT_TYPE A P: INT; END_SEGMENT_TYPE SEGMENT_TYPE B VAR ON: INT; END_VAR END_SEGMENT_TYPE",
     "SegmentType(Name=A)[VarDeclaration(Name=P Type=INT)] "
     "SegmentType(Name=B)[VarDeclaration(Name=ON Type=INT)]"},
    {"SYSTEM S MAPPING A.F ON D.R; END_MAPPING APPLICATION A END_APPLICATION\n"
     "DEVICE D: T(ID := 10.0.0.1:80) FBS A.F: G; END_FBS END_DEVICE\n"
     "SEGMENTS N: Ethernet; END_SEGMENTS LINKS D => N(P := 1); END_LINKS END_SYSTEM",
     "System(Name=S)[Mapping(From=A.F To=D.R) Application(Name=A)[SubAppNetwork] Device(Name=D "
     "Type=T)[Parameter(Name=ID Value=10.0.0.1:80) FBNetwork[FB(Name=A.F Type=G)]] Segment(Name=N "
     "Type=Ethernet) Link(CommResource=D SegmentName=N)[Parameter(Name=P Value=1)]]"},
    {"PACKAGE a::b; IMPORT c::*; GLOBALCONSTANTS G VAR_GLOBAL CONSTANT K: INT := 1; END_VAR\n"
     "END_GLOBALCONSTANTS PACKAGE; VAR_GLOBAL CONSTANT L: INT; END_VAR",
     "GlobalConstants(Name=G)[CompilerInfo(packageName=a::b)[Import(declaration=c::*)] "
     "GlobalConstants[VarDeclaration(Name=K Type=INT InitialValue=1)]] "
     "GlobalConstants(Name=L_CONSTANTS)[GlobalConstants[VarDeclaration(Name=L Type=INT)]]"},
    {"PACKAGE p;\nFUNCTION F : REAL VAR t: INT; END_VAR VAR_INPUT x: REAL; END_VAR END_FUNCTION",
     "Function(Name=F)[InterfaceList[EventInputs[Event(Name=REQ Type=Event)[With(Var=x)]] "
     "EventOutputs[Event(Name=CNF Type=Event)[With(Var=)]] OutputVars[VarDeclaration(Name= "
     "Type=REAL)] InputVars[VarDeclaration(Name=x Type=REAL)]] FunctionBody[ST(Text=PACKAGE p;\n"
     "FUNCTION F : REAL VAR t: INT; END_VAR VAR_INPUT x: REAL; END_VAR END_FUNCTION)] "
     "CompilerInfo(packageName=p)]"},
    {BLOCK(" (* type *)\nFBS\n(* apart *)\n\n// one\n// two\nA: T;\n"
           "C: T(P := 1, (* p *)\nQ := 2); (* c *)\nD: T;\nEND_FBS"),
     "FBType(Name=B Comment=type)[InterfaceList FBNetwork[FB(Name=A Type=T Comment=one\ntwo)["
     "Attribute(Name=Remark Type=STRING Value=apart)] FB(Name=C Type=T Comment=c)[Parameter(Name=P "
     "Value=1 Comment=p) Parameter(Name=Q Value=2)] FB(Name=D Type=T)]]"},
    {BLOCK("{VersionInfo(Author := 'O$'N'), FBNetwork(Group(Name := 'g'))}\n"
           "FBS `1 a`: T(ID := `p[a;b]`) {x := -1.5, Attribute(Name := 'n')}; END_FBS"),
     "[VersionInfo(Author=O'N) FBNetwork[Group(Name=g) FB(Name=1 a Type=T x=-1.5)[Parameter("
     "Name=ID Value=p[a;b]) Attribute(Name=n)]] InterfaceList]"},
    {BLOCK("{BasicFB()} ALGORITHM A IN LD {LD(Rung(Output := 'q'))}: END_ALGORITHM"),
     "BasicFB[Algorithm(Name=A)[LD[Rung(Output=q)]]]"},
    {"{AttributeDeclaration(Name := 'U')}", "AttributeDeclaration(Name=U)"},
};
#define SAMPLE_COUNT (sizeof samples / sizeof *samples)

static void each_construct_has_the_tags_of_the_xml(void)
{
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        assert_reads(samples[i].text, samples[i].outline);
}

static void a_source_is_placed_where_it_starts(void)
{
    reading read = read_text(BLOCK("ALGORITHM A IN ST: (* c *)\r\n  a;\r\nEND_ALGORITHM\n"
                                   "ALGORITHM C IN ST:  c; END_ALGORITHM"));
    const pfb_node *logic =
        pfb_node_child(pfb_node_child(read.model.root, NULL, NULL), NULL, "SimpleFB");
    const pfb_node *first = pfb_node_child(logic, NULL, NULL);
    const pfb_node *a = pfb_node_child(first, NULL, "ST");
    const pfb_node *c = pfb_node_child(pfb_node_child(logic, first, NULL), NULL, "ST");
    ASSERT_TEXT(pfb_node_text(a, "Text"), "  a;");
    ASSERT_EQUAL(pfb_node_place(a, "Text").line, 3);
    ASSERT_EQUAL(pfb_node_place(a, "Text").column, 1);
    ASSERT_EQUAL(pfb_node_place(c, "Text").line, 5);
    ASSERT_EQUAL(pfb_node_place(c, "Text").column, 21);
    forget(&read);
}

static void one_slip_gives_one_message(void)
{
    static const char *const slips[][2] = {
        {BLOCK("VAR_INPUT A: INT := 1\nC: INT; END_VAR"), "t:2:22: error: expected ';'"},
        {BLOCK("VAR_INPUT A INT; C: INT; END_VAR"), "t:2:13: error: expected ':'"},
        {BLOCK("VAR_INPT A: INT; END_VAR"), "did you mean VAR_INPUT?"},
        {BLOCK("EVENT_INPUT E; END_VAR VAR A: INT; END_VAR"), "t:2:16: error: expected END_EVENT"},
        {BLOCK("EVENT_INPUT E;\nVAR_INPUT A: INT; END_VAR"), "t:3:1: error: expected END_EVENT"},
        {BLOCK("VAR RETAIN A: INT; END_VAR"), "t:2:5: error: VAR RETAIN is not supported"},
        {BLOCK("EC_TRANSITIONS A TO C := E\nC TO A := 1; END_TRANSITIONS"), "expected ';'"},
        {BLOCK("ALGORITHM A IN ST: a;\nALGORITHM C IN ST: END_ALGORITHM"),
         "t:3:1: error: expected END_ALGORITHM"},
        {BLOCK("ALGORITHM A IN ST: a; (* END_ALGORITHM"), "t:2:23: error: this comment never ends"},
        {BLOCK("FBS F: G; END_FBS VAR A: INT; END_VAR"), "cannot also have VAR"},
        {BLOCK("FBS F: G {x := y}; H: G; END_FBS"), "t:2:16: error: expected a number, or text"},
        {BLOCK("FBS F: G {x := '$?'}; END_FBS"), "starts no escape"},
        {BLOCK("{attribute 'hide'}"), "t:2:1: warning: this pragma is not one of pfb's"},
        {"FUNCTION_BLOK B END_FUNCTION_BLOCK", "did you mean FUNCTION_BLOCK?"},
        {"FUNCTION_BLOCK B FUNCTION_BLOCK C END_FUNCTION_BLOCK", "or END_FUNCTION_BLOCK, not"},
        {"x", "t:1:1: error: expected a keyword such as SYSTEM"},
        {"TYPE E: (A B); F: INT; END_TYPE", "t:1:12: error: expected ',' or ')'"},
        {"SYSTEM S DEVICE D: T RESOURCE R: T FBS A: T(", "but the file ends"},
    };
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        reading read = read_text(slips[i][0]);
        ASSERT_CONTAINS(read.messages, slips[i][1]);
        if (!ASSERT_EQUAL(read.report.errors + read.report.warnings, 1))
            fputs(read.messages, stderr);
        forget(&read);
    }
}

static void nesting_is_limited(void)
{
    static const char *const nests[][2] = {{"SUBAPPLICATION S ", "SUBAPPS A: SUBAPPLICATION "},
                                           {"SYSTEM S {", "A("}};
    for (size_t i = 0; i < 2; i++) {
        char *text = NULL;
        size_t size = 0;
        FILE *stream = open_memstream(&text, &size);
        for (int level = 0; level < 50000; level++)
            fputs(nests[i][level > 0], stream);
        fclose(stream);
        reading read = read_text(text);
        ASSERT_CONTAINS(read.messages, "more than 100 levels");
        ASSERT_EQUAL(read.report.errors, 1);
        forget(&read);
        free(text);
    }
}

/* Copies a tree, giving the property that `countdown` reaches a new text. */
static void copy_changed(pfb_model *model, pfb_node *parent, const pfb_node *from, long *countdown,
                         const char *text)
{
    PFB_EACH_CHILD (child, from, NULL) {
        const long count = (long)pfb_node_property_count(child);
        pfb_property change = {.text = text};
        /* With no Type, these two would take one from their source or become another thing. */
        const bool stays = !*text && (pfb_node_is(child, "Method") || pfb_node_is(child, "SubApp"));
        if (*countdown >= 0 && *countdown < count && !stays)
            change.key = pfb_node_property(child, (size_t)*countdown).key;
        *countdown -= count;
        copy_changed(model, pfb_node_copy(model, parent, child, &change, change.key ? 1 : 0), child,
                     countdown, text);
    }
}

static void any_text_in_any_property_stays_text(void)
{
    // clang-format off
    static const char *const texts[] = {
        "", "a *) b", "(* /* */ *)", "(*", "* x", "it's \"so", "}{", "a\n\nb", "a\r\n\tb", "$N `",
        "\x1B[2J\x01", "a;b", "a, b", "a  b", "(", "a]", "1.", "-", "7", "a // b", "a.b", "a::b",
        "x := 1", "Größe", "END_VAR", "END_FBS", "END_X", "END_ALGORITHM", "END FUNCTION_BLOCK",
        "STRUCT", "SUBAPPLICATION", "FUNCTION_BLOCK", "TO", "ON", "IN", "WITH", "VAR", "CONSTANT",
        "ARRAY", "STRING", "ST", "NULL", "INT[2]", "INT(0..1)", "ARRAY[0..1] OF INT", "0..1,0..2"};
    // clang-format on
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        reading read = read_text(samples[i].text);
        for (long nth = 0, left = -1; left < 0; nth++) {
            for (size_t t = 0; t < sizeof texts / sizeof *texts; t++) {
                pfb_model changed = {0};
                left = nth;
                copy_changed(&changed, NULL, read.model.root, &left, texts[t]);
                assert_round_trip(changed.root);
                pfb_model_free(&changed);
            }
        }
        forget(&read);
    }
}

/* Whatever is made of a damaged file can be written, and read again with no fault. */
static void damaged_text_is_refused_or_survives(void)
{
    uint64_t seed = 61499;
    for (int round = 0; round < 5000; round++) {
        const char *first = samples[random_next(&seed) % SAMPLE_COUNT].text;
        const char *second = round % 2 ? first : samples[random_next(&seed) % SAMPLE_COUNT].text;
        char text[1024];
        snprintf(text, sizeof text, "%.*s%s", (int)(random_next(&seed) % strlen(first)), first,
                 second + random_next(&seed) % strlen(second));
        reading read = read_text(text);
        if (read.report.errors == 0) {
            char *again = written(read.model.root);
            reading reread = read_text(again);
            if (*again && !ASSERT_TEXT(reread.messages, ""))
                fputs(text, stderr);
            forget(&reread);
            free(again);
        }
        forget(&read);
    }
}

static void assert_writes(const char *text, const char *expected)
{
    reading read = read_text(text);
    char *got = written(read.model.root);
    ASSERT_TEXT(got, expected);
    free(got);
    forget(&read);
}

static void columns_line_up(void)
{
    assert_writes("function_block B (*b*) var_input A:INT:=1;(*a*) LONG:BOOL;//l\n end_var "
                  "end_function_block",
                  "FUNCTION_BLOCK B (* b *)\n"
                  "VAR_INPUT\n"
                  "    A:    INT := 1; (* a *)\n"
                  "    LONG: BOOL;     (* l *)\n"
                  "END_VAR\n"
                  "END_FUNCTION_BLOCK\n");
}

static void a_wrapper_goes_and_its_comments_stay(void)
{
    assert_writes(BLOCK("ALGORITHM A IN ST {ST(Text := '(* c *)$NALGORITHM A$N  a;$N"
                        "END_ALGORITHM$N')}: END_ALGORITHM"),
                  BLOCK("ALGORITHM A IN ST:\n(* c *)\n  a;\nEND_ALGORITHM"));
    assert_writes("{Function(Name := 'F', FunctionBody(ST(Text := 'FUNCTION F END_FUNCTION//c')))}",
                  "FUNCTION F\n//c\nEND_FUNCTION\n");
}

static void two_bodies_are_not_merged(void)
{
    reading read = read_text("{FBType(Name := 'B', BasicFB(), SimpleFB())}");
    FILE *stream = tmpfile();
    pfb_report report = {.stream = stream};
    CU_ASSERT_FALSE(pfb_write_text_form(read.model.root, stream, &report));
    ASSERT_EQUAL(report.errors, 1);
    fclose(stream);
    forget(&read);
}

// NOLINTEND(misc-no-recursion)

CU_TestInfo unit_tests[] = {TEST(each_construct_has_the_tags_of_the_xml),
                            TEST(a_source_is_placed_where_it_starts),
                            TEST(one_slip_gives_one_message),
                            TEST(nesting_is_limited),
                            TEST(any_text_in_any_property_stays_text),
                            TEST(damaged_text_is_refused_or_survives),
                            TEST(columns_line_up),
                            TEST(a_wrapper_goes_and_its_comments_stay),
                            TEST(two_bodies_are_not_merged),
                            CU_TEST_INFO_NULL};
