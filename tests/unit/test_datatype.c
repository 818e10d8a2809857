#include "tests/support/type_library.h"
#include "tests/support/unit.h"

#include <pfb/table.h>

static type_library library;

static const pfb_datatype *type(const char *text) { return library_type(&library, text); }
static const char *name_of(const pfb_datatype *found) { return found ? found->name : "(none)"; }
static const char *initial_of(const char *text) { return shown(type(text), NULL); }
static void declare(const char *name, const char *body) { library_add_type(&library, name, body); }

static const char *fault_of(const char *text)
{
    library_messages(&library);
    return type(text) ? "(accepted)" : library_messages(&library);
}

static void elementary_types_have_their_sizes_and_spellings(void)
{
    static const struct {
        const char *text, *name;
        uint32_t size;
    } cases[] = {
        {"bool", "BOOL", 1},
        {"SINT", "SINT", 1},
        {"Int", "INT", 2},
        {"DINT", "DINT", 4},
        {"LINT", "LINT", 8},
        {"USINT", "USINT", 1},
        {"UINT", "UINT", 2},
        {"UDINT", "UDINT", 4},
        {"ULINT", "ULINT", 8},
        {"BYTE", "BYTE", 1},
        {"WORD", "WORD", 2},
        {"DWORD", "DWORD", 4},
        {"LWORD", "LWORD", 8},
        {"REAL", "REAL", 4},
        {"LREAL", "LREAL", 8},
        {"LTIME", "TIME", 8},
        {"LDATE", "DATE", 8},
        {"TOD", "TIME_OF_DAY", 8},
        {"LTOD", "TIME_OF_DAY", 8},
        {"DT", "DATE_AND_TIME", 8},
        {"LDT", "DATE_AND_TIME", 8},
        {"CHAR", "CHAR", 1},
        {"WCHAR", "WCHAR", 2},
        {" STRING ", "STRING", 255},
        {"STRING[40]", "STRING[40]", 41},
        {"WSTRING(2)", "WSTRING[2]", 9},
        {"int (-1..9)", "INT(-1..9)", 2},
        {"( RED,GREEN )", "(RED, GREEN)", 4},
        {"UINT[4]", "ARRAY[0..3] OF UINT", 8},
        {"array [0..3, -1..1] of REAL", "ARRAY[0..3, -1..1] OF REAL", 48},
        {"ARRAY[1..2] OF ARRAY[3] OF STRING[4]", "ARRAY[1..2, 0..2] OF STRING[4]", 30},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        const pfb_datatype *found = type(cases[i].text);
        if (ASSERT_TEXT(name_of(found), cases[i].name))
            ASSERT_EQUAL(found->size, cases[i].size);
        CU_ASSERT(type(cases[i].text) == found);
    }
    CU_ASSERT(!pfb_datatype_find(&library.scope, "COLOR"));
    ASSERT_TEXT(library_messages(&library), "");
    library_close(&library);
}

static void bad_type_text_is_refused_with_its_cause(void)
{
    static const char *const cases[][2] = {
        {"", "missing"},
        {"REEL", "test:1:1: error: there is no data type 'REEL'; did you mean REAL?"},
        {"STRING[0]", "from 1 to 65535"},
        {"STRING[65536]", "from 1 to 65535"},
        {"STRING[4", "is not a data type"},
        {"INT INT", "is not a data type"},
        {"ARRAY[0..3]", "is not a data type"},
        {"ARRAY[0..3] OF", "missing"},
        {"ARRAY[3..0] OF INT", "is empty"},
        {"ARRAY[0] OF INT", "at least one"},
        {"ARRAY[0..1.5] OF INT", "fraction"},
        {"ARRAY[0..N] OF INT", "not a known constant"},
        {"ARRAY[0..9-1-1] OF INT", "cannot be worked out"},
        {"ARRAY[0..4294967296] OF INT", "fit a DINT"},
        {"ARRAY[65536, 65536] OF BOOL", "too large"},
        {"ARRAY[16777217] OF BYTE", "too large"},
        {"SINT(0..128)", "cannot hold"},
        {"UINT(-1..1)", "cannot hold"},
        {"REAL(0..1)", "not an integer type"},
        {"(A, B, a)", "listed twice"},
        {"(A, )", "not a name"},
        {"(A :=)", "missing"},
        {"(A := 2147483647, B)", "does not fit"},
        {"BOOL[1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1]", "at most 32"},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++)
        ASSERT_CONTAINS(fault_of(cases[i][0]), cases[i][1]);
    ASSERT_TEXT(fault_of("ARRAY[16777216] OF BYTE"), "(accepted)");
    library_close(&library);
}

static void array_size_has_many_forms(void)
{
    static const char *const cases[][2] = {
        {"", "INT"},
        {"0", "INT"},
        {"1", "ARRAY[0..0] OF INT"},
        {"4", "ARRAY[0..3] OF INT"},
        {"-2..7", "ARRAY[-2..7] OF INT"},
        {"2, 3", "ARRAY[0..1, 0..2] OF INT"},
        {"[1..2,3..4]", "ARRAY[1..2, 3..4] OF INT"},
        {"*", "ARRAY[*] OF INT"},
        {"N", "ARRAY[0..4] OF INT"},
        {"-N..Sizes::N", "ARRAY[-5..5] OF INT"},
        {"0..N - 1", "ARRAY[0..4] OF INT"},
        {"INT#-1..N+1", "ARRAY[-1..6] OF INT"},
        {"-1", "(none)"},
    };
    library_open(&library);
    library_add(&library, "<GlobalConstants Name='Sizes'><GlobalConstants>"
                          "<VarDeclaration Name='N' Type='USINT' InitialValue='5'/>"
                          "</GlobalConstants></GlobalConstants>");
    pfb_model model = {0};
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        const pfb_property properties[] = {{"Type", "INT", 1, 1}, {"ArraySize", cases[i][0], 1, 1}};
        const pfb_node *variable =
            pfb_node_add(&model, NULL, "VarDeclaration", (pfb_place){"test", 1, 1}, properties, 2);
        ASSERT_TEXT(name_of(pfb_datatype_declared(&library.scope, variable)), cases[i][1]);
    }
    pfb_model_free(&model);
    library_close(&library);
}

static void declarations_give_their_initial_values(void)
{
    library_open(&library);
    declare("Hertz", "<DirectlyDerivedType BaseType='REAL' InitialValue='50'/>");
    declare("Mains", "<DirectlyDerivedType BaseType='Hertz'/>");
    declare("Valve", "<EnumeratedType InitialValue='SHUT'><EnumeratedValue Name='OPEN'/>"
                     "<EnumeratedValue Name='SHUT'/></EnumeratedType>");
    declare(
        "Gear",
        "<SubrangeType BaseType='SINT'><Subrange LowerLimit='-1' UpperLimit='5'/></SubrangeType>");
    declare("Grid", "<ArrayType BaseType='Gear' InitialValues='[3(2)]'><Subrange LowerLimit='1' "
                    "UpperLimit='2'/>"
                    "<Subrange LowerLimit='0' UpperLimit='1'/></ArrayType>");
    declare("Drive", "<StructuredType><VarDeclaration Name='f' Type='Mains' ArraySize='2'/>"
                     "<VarDeclaration Name='v' Type='Valve' InitialValue='OPEN'/>"
                     "<SubrangeVarDeclaration Name='n' Type='UINT' InitialValue='7'>"
                     "<Subrange LowerLimit='3' UpperLimit='9'/></SubrangeVarDeclaration>"
                     "<VarDeclaration Name='t' Type='TIME'/></StructuredType>");
    ASSERT_TEXT(initial_of("mains"), "50");
    ASSERT_TEXT(initial_of("Valve"), "SHUT");
    ASSERT_TEXT(initial_of("(LOW := 4, HIGH)"), "LOW");
    ASSERT_TEXT(initial_of("Gear"), "-1");
    ASSERT_TEXT(initial_of("Grid"), "[[2, 2], [2, -1]]");
    ASSERT_TEXT(initial_of("Drive"), "(f := [50, 50], v := OPEN, n := 7, t := T#0s)");
    CU_ASSERT(type("Drive") == pfb_datatype_find(&library.scope, "DRIVE"));
    ASSERT_TEXT(library_messages(&library), "");
    library_close(&library);
}

static void structures_are_laid_out_as_in_c(void)
{
    struct inner {
        int16_t a;
        bool b;
    };
    struct outer {
        bool a;
        struct inner b[3];
        _Alignas(8) double c;
        char d[6];
        float e;
        bool f;
    };
    static const size_t offsets[] = {offsetof(struct outer, a), offsetof(struct outer, b),
                                     offsetof(struct outer, c), offsetof(struct outer, d),
                                     offsetof(struct outer, e), offsetof(struct outer, f)};
    library_open(&library);
    declare("Inner", "<StructuredType><VarDeclaration Name='a' Type='INT'/>"
                     "<VarDeclaration Name='b' Type='BOOL'/></StructuredType>");
    declare("Outer",
            "<StructuredType><VarDeclaration Name='a' Type='BOOL'/>"
            "<VarDeclaration Name='b' Type='Inner' ArraySize='3'/><VarDeclaration Name='c' "
            "Type='LREAL'/>"
            "<VarDeclaration Name='d' Type='STRING[5]'/><VarDeclaration Name='e' Type='REAL'/>"
            "<VarDeclaration Name='f' Type='BOOL'/></StructuredType>");
    const pfb_datatype *outer = type("Outer");
    if (ASSERT_TEXT(name_of(outer), "Outer") &&
        ASSERT_EQUAL(outer->field_count, PFB_COUNT(offsets))) {
        ASSERT_EQUAL(outer->size, sizeof(struct outer));
        ASSERT_EQUAL(outer->alignment, _Alignof(struct outer));
        for (size_t i = 0; i < PFB_COUNT(offsets); i++)
            ASSERT_EQUAL(outer->fields[i].offset, offsets[i]);
    }
    library_close(&library);
}

static void bad_declarations_are_refused_at_their_place(void)
{
    static const char *const cases[][3] = {
        {"Typo", "<StructuredType><VarDeclaration Name='a' Type='BOL'/></StructuredType>",
         "1.xml:2:"},
        {"Self",
         "<StructuredType><VarDeclaration Name='a' Type='Self' ArraySize='2'/></StructuredType>",
         "Self is recursive"},
        {"Twice",
         "<StructuredType><VarDeclaration Name='a' Type='INT'/><VarDeclaration Name='A' "
         "Type='INT'/></StructuredType>",
         "two members"},
        {"Open", "<StructuredType><VarDeclaration Name='a' Type='ANY'/></StructuredType>",
         "generic"},
        {"Huge",
         "<StructuredType><VarDeclaration Name='a' Type='BYTE[16777216]'/><VarDeclaration Name='b' "
         "Type='BOOL'/></StructuredType>",
         "larger than 16 MiB"},
        {"Start", "<DirectlyDerivedType BaseType='USINT' InitialValue='256'/>", "0 to 255"},
        {"Nothing", "<EnumeratedType/>", "no values"},
        {"Limitless", "<SubrangeType BaseType='INT'/>", "one pair of limits"},
        {"Shapeless", "<ArrayType BaseType='INT'/>", "pairs of limits"},
        {"Hollow", "", "no definition"},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        declare(cases[i][0], cases[i][1]);
        ASSERT_CONTAINS(fault_of(cases[i][0]), cases[i][2]);
        ASSERT_CONTAINS(fault_of(cases[i][0]), "test:1:1: error: the data type");
    }
    declare("Egg", "<DirectlyDerivedType BaseType='Hen'/>");
    declare("Hen", "<DirectlyDerivedType BaseType='Egg'/>");
    ASSERT_CONTAINS(fault_of("Egg"), "recursive");
    ASSERT_CONTAINS(fault_of("Hens"), "did you mean Hen?");
    library_close(&library);
}

static void nesting_is_bounded_from_either_end(void)
{
    library_open(&library);
    declare("T0", "<DirectlyDerivedType BaseType='INT'/>");
    for (int i = 1; i <= 300; i++)
        library_add(&library,
                    "<DataType Name='T%d'><StructuredType><VarDeclaration Name='a' "
                    "Type='T%d'/></StructuredType></DataType>",
                    i, i - 1);
    ASSERT_CONTAINS(fault_of("T300"), "nested too deeply");
    ASSERT_TEXT(fault_of("T32"), "(accepted)");
    ASSERT_CONTAINS(fault_of("T33"), "more than 32 deep");
    ASSERT_CONTAINS(fault_of("T32[2]"), "more than 32 deep");
    library_close(&library);
}

static void generic_types_stand_for_their_families(void)
{
    static const char *const cases[][4] = {
        /* generic, member, stranger, default */
        {"ANY", "INT[2]", "ANY", "DINT"},
        {"ANY_ELEMENTARY", "DT", "INT[2]", "DINT"},
        {"ANY_MAGNITUDE", "TIME", "WORD", "DINT"},
        {"ANY_NUM", "LREAL", "TIME", "DINT"},
        {"ANY_REAL", "REAL", "INT", "LREAL"},
        {"ANY_INT", "INT(0..9)", "BYTE", "DINT"},
        {"ANY_SIGNED", "LINT", "USINT", "DINT"},
        {"ANY_UNSIGNED", "ULINT", "SINT", "UDINT"},
        {"ANY_BIT", "BOOL", "SINT", "BOOL"},
        {"ANY_STRING", "WSTRING[3]", "CHAR", "STRING"},
        {"ANY_CHARS", "CHAR", "BYTE", "STRING"},
        {"ANY_DATE", "TOD", "TIME", "DATE_AND_TIME"},
        {"ANY_STRUCT", "PFB_REAL_LIST", "INT[2]", "STRUCT"},
        {"ARRAY[*] OF INT", "ARRAY[5..9] OF INT", "DINT[5]", "ARRAY[0..0] OF INT"},
        {"ANY_REAL[2]", "REAL[2]", "REAL[3]", "ARRAY[0..1] OF LREAL"},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        const pfb_datatype *generic = type(cases[i][0]);
        CU_ASSERT(pfb_is_generic(generic) && !pfb_is_generic(type(cases[i][1])));
        CU_ASSERT(pfb_stands_for(generic, type(cases[i][1])));
        CU_ASSERT(!pfb_stands_for(generic, type(cases[i][2])));
        CU_ASSERT(pfb_stands_for(generic, pfb_default_for(generic)));
        ASSERT_TEXT(pfb_default_for(generic)->name, cases[i][3]);
    }
    library_close(&library);
}

static void only_what_loses_nothing_widens(void)
{
    static const char *const words[] = {"none", "narrowing", "widening", "same"};
    static const char *const cases[][3] = {
        /* to, from */
        {"INT", "SINT", "widening"},
        {"INT", "USINT", "widening"},
        {"INT", "UINT", "narrowing"},
        {"ULINT", "SINT", "narrowing"},
        {"REAL", "UINT", "widening"},
        {"REAL", "DINT", "narrowing"},
        {"LREAL", "UDINT", "widening"},
        {"LREAL", "LINT", "narrowing"},
        {"REAL", "LREAL", "narrowing"},
        {"LINT", "REAL", "narrowing"},
        {"WORD", "BOOL", "widening"},
        {"BOOL", "BYTE", "none"},
        {"INT", "BOOL", "none"},
        {"USINT", "BYTE", "widening"},
        {"REAL", "WORD", "none"},
        {"REAL", "TIME", "none"},
        {"DATE", "DT", "none"},
        {"TIME", "LTIME", "same"},
        {"INT", "INT(0..9)", "same"},
        {"INT(0..9)", "INT", "narrowing"},
        {"USINT", "DINT(0..9)", "widening"},
        {"STRING", "STRING[9]", "widening"},
        {"STRING[9]", "STRING", "narrowing"},
        {"WSTRING", "STRING", "widening"},
        {"STRING", "WSTRING", "narrowing"},
        {"STRING", "INT", "none"},
        {"WCHAR", "CHAR", "widening"},
        {"(A, B)", "(a,b)", "same"},
        {"(A, B)", "(A, C)", "none"},
        {"DINT", "(A, B)", "none"},
        {"INT[2]", "ARRAY[1..2] OF INT", "same"},
        {"INT[2]", "INT[3]", "none"},
        {"DINT[2]", "INT[2]", "none"},
        {"INT[2]", "INT", "none"},
        {"Point", "Alias", "same"},
        {"Point", "Twin", "none"},
    };
    library_open(&library);
    declare("Point", "<StructuredType><VarDeclaration Name='x' Type='INT'/></StructuredType>");
    declare("Twin", "<StructuredType><VarDeclaration Name='x' Type='INT'/></StructuredType>");
    declare("Alias", "<DirectlyDerivedType BaseType='Point'/>");
    for (size_t i = 0; i < PFB_COUNT(cases); i++)
        ASSERT_TEXT(words[pfb_fit_of(type(cases[i][0]), type(cases[i][1]))], cases[i][2]);
    library_close(&library);
}

static void the_common_type_holds_both_in_either_order(void)
{
    static const char *const cases[][3] = {
        {"SINT", "USINT", "INT"},
        {"INT", "UDINT", "LINT"},
        {"SINT", "ULINT", "LINT"},
        {"INT", "REAL", "REAL"},
        {"DINT", "REAL", "LREAL"},
        {"LINT", "REAL", "LREAL"},
        {"BOOL", "WORD", "WORD"},
        {"UINT", "WORD", "UINT"},
        {"INT(0..9)", "INT(0..9)", "INT"},
        {"STRING[3]", "STRING[9]", "STRING[9]"},
        {"STRING", "WSTRING[99]", "WSTRING"},
        {"TIME", "INT", "(none)"},
        {"BOOL", "INT", "(none)"},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        ASSERT_TEXT(name_of(pfb_common_type(type(cases[i][0]), type(cases[i][1]))), cases[i][2]);
        ASSERT_TEXT(name_of(pfb_common_type(type(cases[i][1]), type(cases[i][0]))), cases[i][2]);
    }
    library_close(&library);
}

static void parameters_keep_their_exact_size(void)
{
    static const struct {
        pfb_parameter parameter;
        const char *name;
    } cases[] = {
        {{.type = PFB_TYPE_BOOL, .size = 1}, "BOOL"},
        {{.type = PFB_TYPE_USINT, .size = 1}, "USINT"},
        {{.type = PFB_TYPE_UINT, .size = 2}, "UINT"},
        {{.type = PFB_TYPE_UDINT, .size = 4}, "UDINT"},
        {{.type = PFB_TYPE_REAL, .size = 4}, "REAL"},
        {{.type = PFB_TYPE_TIME, .size = 8}, "TIME"},
        {{.type = PFB_TYPE_STRING, .size = 33}, "STRING[32]"},
        {{.type = PFB_TYPE_REAL_LIST, .size = sizeof(pfb_real_list)}, "PFB_REAL_LIST"},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        const pfb_datatype *found = pfb_datatype_of_parameter(&library.scope, &cases[i].parameter);
        CU_ASSERT(found == type(cases[i].name));
        ASSERT_EQUAL(found->size, cases[i].parameter.size);
    }
    const pfb_real_list list = {2, {1.5f, -2}};
    ASSERT_CONTAINS(shown(type("pfb::PFB_REAL_LIST"), &list),
                    "(COUNT := 2, ITEMS := [1.5, -2, 0, ");
    library_close(&library);
}

CU_TestInfo unit_tests[] = {
    TEST(elementary_types_have_their_sizes_and_spellings),
    TEST(bad_type_text_is_refused_with_its_cause),
    TEST(array_size_has_many_forms),
    TEST(declarations_give_their_initial_values),
    TEST(structures_are_laid_out_as_in_c),
    TEST(bad_declarations_are_refused_at_their_place),
    TEST(nesting_is_bounded_from_either_end),
    TEST(generic_types_stand_for_their_families),
    TEST(only_what_loses_nothing_widens),
    TEST(the_common_type_holds_both_in_either_order),
    TEST(parameters_keep_their_exact_size),
    CU_TEST_INFO_NULL,
};
