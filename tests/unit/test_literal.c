#include "runtime/types/elementary.h"
#include "tests/support/type_library.h"
#include "tests/support/unit.h"

#include <pfb/table.h>

#include <string.h>

#define DAY INT64_C(86400000000000)

static type_library library;
static char problem[PFB_MESSAGE_SIZE];

static const pfb_datatype *type(const char *text) { return library_type(&library, text); }

static void add_constants(const char *package, const char *list, const char *variables)
{
    library_add(&library,
                "<GlobalConstants Name='%s'><CompilerInfo packageName='%s'/>"
                "<GlobalConstants>%s</GlobalConstants></GlobalConstants>",
                list, package, variables);
}

static void open_plant(void)
{
    library_open(&library);
    library_add_type(&library, "SHAPE",
                     "<EnumeratedType><EnumeratedValue Name='FLAT'/>"
                     "<EnumeratedValue Name='ROUND'/></EnumeratedType>");
    library_add_type(&library, "TRIP",
                     "<EnumeratedType><EnumeratedValue Name='ROUND'/></EnumeratedType>");
    library_add_type(&library, "Span",
                     "<StructuredType><VarDeclaration Name='lo' Type='INT' InitialValue='-1'/>"
                     "<VarDeclaration Name='hi' Type='INT' InitialValue='100'/></StructuredType>");
    library_add_type(&library, "Tank",
                     "<StructuredType><VarDeclaration Name='tag' Type='STRING[8]'/>"
                     "<VarDeclaration Name='at' Type='Span' ArraySize='2' InitialValue='[(hi := "
                     "5)]'/></StructuredType>");
    add_constants("site::plant", "Limits",
                  "<VarDeclaration Name='MAX_LEVEL' Type='REAL' InitialValue='95.5'/>"
                  "<VarDeclaration Name='COLD' Type='INT' InitialValue='(-7)'/>"
                  "<VarDeclaration Name='WARM' Type='DINT' InitialValue='-COLD'/>"
                  "<VarDeclaration Name='MASK' Type='WORD' InitialValue='16#FFFF'/>"
                  "<VarDeclaration Name='SIGNED' Type='INT' InitialValue='WORD_TO_INT(MASK)'/>"
                  "<VarDeclaration Name='BAND' Type='Span' InitialValue='(lo := COLD)'/>"
                  "<VarDeclaration Name='ROW' Type='INT' ArraySize='2' InitialValue='[8, 9]'/>"
                  "<VarDeclaration Name='PEER' Type='STRING' InitialValue='\"pump\"'/>"
                  "<VarDeclaration Name='WAIT' Type='TIME' InitialValue='T#2s'/>");
}

/* The value as it is written back, or the problem. A refusal must leave the value alone. */
static const char *read_as(const char *type_text, const char *text, bool accepted)
{
    const pfb_datatype *wanted = type(type_text);
    unsigned char value[2048], before[sizeof value];
    memset(value, 0xA5, sizeof value);
    memcpy(before, value, sizeof value);
    if (pfb_read_literal(&library.scope, wanted, text, value, problem))
        return accepted ? shown(wanted, value) : "(accepted)";
    CU_ASSERT(memcmp(value, before, sizeof value) == 0);
    return problem;
}

static void check_readings(const char *const cases[][3], size_t count)
{
    open_plant();
    for (size_t i = 0; i < count; i++)
        ASSERT_TEXT(read_as(cases[i][0], cases[i][1], true), cases[i][2]);
    ASSERT_TEXT(library_messages(&library), "");
    library_close(&library);
}

static void numbers_are_read_in_every_spelling(void)
{
    static const char *const cases[][3] = {
        {"BOOL", "true", "TRUE"},
        {"BOOL", "0", "FALSE"},
        {"BOOL", "BOOL#1", "TRUE"},
        {"SINT", "-128", "-128"},
        {"INT", " +1_000 ", "1000"},
        {"DINT", "INT#-2", "-2"},
        {"UINT", "2#0000_0101", "5"},
        {"USINT", "8#17", "15"},
        {"USINT", "DINT#3", "3"},
        {"WORD", "BYTE#16#1f", "16#1F"},
        {"WORD", "45054", "16#AFFE"},
        {"INT", "1.0", "1"},
        {"LINT", "-9223372036854775808", "-9223372036854775808"},
        {"ULINT", "16#FFFF_FFFF_FFFF_FFFF", "18446744073709551615"},
        {"INT(-5..5)", "-5", "-5"},
        {"REAL", "25", "25"},
        {"REAL", "UINT#3", "3"},
        {"REAL", "-1E30", "-1e30"},
        {"REAL", "LREAL#0.1", "0.1"},
        {"LREAL", "REAL#0.1", "0.10000000149011612"},
        {"LREAL", "2.5e+10", "25000000000"},
        {"LREAL", "-Inf", "-Inf"},
        {"LREAL", "-0.0", "-0"},
        {"LREAL", "0.30000000000000004", "0.30000000000000004"},
        {"LREAL", "1e23", "1e23"},
        {"LREAL", "4.9406564584124654e-324", "5e-324"},
        {"LREAL", "1.7976931348623157e308", "1.7976931348623157e308"},
        {"LREAL", "5.684341886080801486968994140625e-14", "5.684341886080802e-14"}, /* 2^-44 */
        {"LREAL", "9007199254740993", "9.007199254740992e15"},
        {"LREAL", "9007199254740993.000000000000000000001", "9.007199254740994e15"},
        {"TIME", "t#250MS", "T#250ms"},
        {"TIME", "T#2s500ms", "T#2s500ms"},
        {"TIME", "LT#-1.5h", "T#-1h30m"},
        {"TIME", "TIME#10ns", "T#0.00001ms"},
        {"TIME", "0.5", "T#500ms"},
    };
    check_readings(cases, PFB_COUNT(cases));
}

static void text_is_read_quoted_or_as_it_stands(void)
{
    static const char *const cases[][3] = {
        {"STRING", "'a b'", "a b"},
        {"STRING", "\"it's\"", "it's"},
        {"WSTRING", "'a$'$$'", "a'$"},
        {"STRING", "'a$nb$09'", "'a$Nb$T'"},
        {"WSTRING[2]", "\"$20AC$00E4\"", "€ä"},
        {"STRING", "STRING#'x'", "x"},
        {"STRING", "STRING#a#b, ", "'a#b, '"},
        {"WSTRING", "STRING#PEER", "PEER"},
        {"STRING", "STRING#", ""},
        {"STRING", "", ""},
        {"STRING", "localhost:61500", "localhost:61500"},
        {"STRING", "proto[a;b]", "proto[a;b]"},
        {"STRING", "%name% $5", "%name% $5"},
        {"STRING", "layer::local", "layer::local"},
        {"STRING", "TRUE", "TRUE"},
        {"STRING", "'$'q$''", "'$'q$''"},
        {"CHAR", "'a'", "'a'"},
        {"CHAR", "CHAR#16#41", "'A'"},
        {"CHAR", "'$00'", "'$00'"},
        {"WCHAR", "\"€\"", "\"€\""},
        {"WCHAR", "CHAR#'$E4'", "\"ä\""},
    };
    check_readings(cases, PFB_COUNT(cases));
}

static void lists_leave_the_rest_at_its_initial_value(void)
{
    static const char *const cases[][3] = {
        {"INT[4]", "[1,2]", "[1, 2, 0, 0]"},
        {"INT[2]", "[]", "[0, 0]"},
        {"INT[6]", "[2(-4), 1, 2(), 3]", "[-4, -4, 1, 0, 0, 3]"},
        {"INT[2,2]", "[[1], [3, 4]]", "[[1, 0], [3, 4]]"},
        {"INT[2,2]", "[1, 2, 3]", "[[1, 2], [3, 0]]"},
        {"INT[2,2]", "[2([5, 6])]", "[[5, 6], [5, 6]]"},
        {"INT[2,2]", "[ROW, 1]", "[[8, 9], [1, 0]]"},
        {"STRING[9][3]", "['a,]', \"$\"\", bare]", "['a,]', '\"', 'bare']"},
        {"SHAPE[3]", "[round, SHAPE#ROUND, 1]", "[ROUND, ROUND, ROUND]"},
        {"Span", "(HI:=9)", "(lo := -1, hi := 9)"},
        {"Span", "Span#(hi := 1, lo := 2)", "(lo := 2, hi := 1)"},
        {"Tank", "(at := [(lo := 2), BAND], tag := ':=)')",
         "(tag := ':=)', at := [(lo := 2, hi := 5), (lo := -7, hi := 100)])"},
    };
    check_readings(cases, PFB_COUNT(cases));
}

static void constants_are_worked_out(void)
{
    static const char *const cases[][3] = {
        {"REAL", "site::plant::Limits::MAX_LEVEL", "95.5"},
        {"LREAL", "limits::max_level", "95.5"},
        {"REAL", "plant::Limits::COLD", "-7"},
        {"SINT", "site::plant::COLD", "-7"},
        {"USINT", "WARM", "7"},
        {"INT", "SIGNED", "-1"},
        {"INT", "-(+(COLD))", "7"},
        {"INT", "REAL_TO_INT(MAX_LEVEL)", "96"},
        {"TIME", "-WAIT", "T#-2s"},
        {"WSTRING[4]", "PEER", "pump"},
        {"STRING", "(PEER)", "pump"},
        {"STRING", "'PEER'", "PEER"},
    };
    check_readings(cases, PFB_COUNT(cases));
}

static void what_cannot_be_held_is_refused(void)
{
    static const char *const cases[][3] = {
        {"BOOL", "2", "TRUE, FALSE, 1 or 0"},
        {"SINT", "128", "from -128 to 127"},
        {"UINT", "-1", "from 0 to 65535"},
        {"INT", "16#FFFF", "out of range"},
        {"ULINT", "18446744073709551616", "out of range"},
        {"DINT", "SINT#300", "SINT takes"},
        {"INT(1..9)", "0", "from 1 to 9"},
        {"INT", "1.5", "fraction"},
        {"INT", "REAL#1.5", "fraction"},
        {"INT", "REAL#NaN", "out of range"},
        {"INT", "TRUE", "has the type BOOL"},
        {"INT", "", "missing"},
        {"INT", "1 2", "not a whole number"},
        {"INT", "2#12", "not a whole number"},
        {"INT", "INT#INT#1", "plain value"},
        {"INT", "NOPE#1", "not a type"},
        {"INT", "(1", "not a whole number"},
        {"REAL", "1,5", "decimal point"},
        {"REAL", "1e39", "out of the range"},
        {"REAL", "LREAL#1e39", "out of the range"},
        {"LREAL", "1e309", "out of the range"},
        {"REAL", "T#1s", "has the type TIME"},
        {"TIME", "T#5", "no unit"},
        {"TIME", "T#300000d", "292 years"},
        {"TIME", "INT#5", "has the type INT"},
        {"DATE", "D#1900-02-29", "no such day"},
        {"DATE", "D#2001-13-01", "no such day"},
        {"DATE", "D#1677-09-21", "dates run"},
        {"DATE", "D#2262-04-12", "dates run"},
        {"DATE", "DT#2001-02-03-04:05:06", "has the type"},
        {"DT", "DT#2001-02-03", "date and the time"},
        {"DT", "DT#2262-04-11-23:47:16.854775808", "dates run"},
        {"TOD", "TOD#24:00:00", "a day runs"},
        {"TOD", "TOD#1:2:3.0000000001", "finer"},
        {"STRING[3]", "'four'", "too long"},
        {"STRING[3]", "ää", "4 bytes"},
        {"WSTRING[3]", "PEER", "4 characters"},
        {"STRING", "'open", "closing quote"},
        {"STRING", "'$q'", "escape"},
        {"STRING", "COLD", "has the type INT"},
        {"CHAR", "'ab'", "one character"},
        {"CHAR", "\"€\"", "out of range"},
        {"SHAPE", "RUND", "did you mean ROUND?"},
        {"SHAPE", "2", "write FLAT or ROUND"},
        {"SHAPE", "TRIP#ROUND", "has the type TRIP"},
        {"INT[2]", "[1, 2, 3]", "too many"},
        {"INT[2]", "[99999999999(1)]", "too many"},
        {"INT[2]", "[0(1)]", "0 times"},
        {"INT[2]", "[1,]", "missing"},
        {"INT[2]", "1", "an array"},
        {"INT[2,2]", "[1, [2]]", "middle of a row"},
        {"Span", "(low := 1)", "did you mean lo?"},
        {"Span", "(lo := 1, LO := 2)", "twice"},
        {"Span", "(lo := 1, 2)", "name := value"},
        {"Span", "(lo := 1, hi := 1e9)", "in hi, '1e9' is out of range"},
        {"ANY", "1", "generic"},
        {"UINT", "COLD", "out of range"},
        {"INT", "MAX_LEVEL", "fraction"},
        {"BOOL", "-TRUE", "sign"},
        {"REAL", "MAX_LEVL", "did you mean MAX_LEVEL?"},
        {"STRING", "other::Limits::PEER", "no constant"},
        {"STRING", "INT_TO_STRING(COLD)", "converts a string"},
    };
    open_plant();
    for (size_t i = 0; i < PFB_COUNT(cases); i++)
        ASSERT_CONTAINS(read_as(cases[i][0], cases[i][1], false), cases[i][2]);
    library_close(&library);
}

/* The seconds are those of Python's datetime. */
static void dates_count_from_1970(void)
{
    static const struct {
        const char *type, *text;
        int64_t nanoseconds;
    } cases[] = {
        {"DT", "DT#2001-02-03-04:05:06.000", INT64_C(981173106000000000)},
        {"DT", "LDT#1969-12-31-23:59:59.999_999_999", -1},
        {"DT", "DT#1677-09-21-00:12:43.145224192", INT64_MIN},
        {"DT", "DATE_AND_TIME#2262-04-11-23:47:16.854775807", INT64_MAX},
        {"DATE", "d#2000-2-29", INT64_C(951782400000000000)},
        {"DATE", "DATE#1900-03-01", INT64_C(-2203891200000000000)},
        {"DATE", "2100-03-01", INT64_C(4107542400000000000)},
        {"TOD", "TOD#12:30", INT64_C(45000000000000)},
    };
    library_open(&library);
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        int64_t value = 0;
        CU_ASSERT(
            pfb_read_literal(&library.scope, type(cases[i].type), cases[i].text, &value, problem));
        ASSERT_EQUAL(value, cases[i].nanoseconds);
    }
    ASSERT_TEXT(shown(type("DT"), &cases[0].nanoseconds), "DT#2001-02-03-04:05:06");
    ASSERT_TEXT(shown(type("DT"), &cases[1].nanoseconds), "DT#1969-12-31-23:59:59.999999999");
    ASSERT_TEXT(shown(type("DATE"), &cases[4].nanoseconds), "D#2000-02-29");
    library_close(&library);
}

static const char *read_within(const char *package, const char *import, const char *text)
{
    library.scope.declaration =
        library_add(&library,
                    "<FBType Name='User%u'><CompilerInfo packageName='%s'><Import "
                    "declaration='%s'/></CompilerInfo>"
                    "<InterfaceList/></FBType>",
                    library.files, package, import);
    return read_as("INT", text, true);
}

static void imports_choose_between_constants_of_one_name(void)
{
    library_open(&library);
    add_constants("north", "Set", "<VarDeclaration Name='TOP' Type='INT' InitialValue='1'/>");
    ASSERT_TEXT(read_as("INT", "TOP", true), "1");
    ASSERT_CONTAINS(read_within("app", "south::Set::TOP", "TOP"), "no constant south::Set::TOP");
    add_constants("south", "Set",
                  "<VarDeclaration Name='TOP' Type='INT' InitialValue='2'/>"
                  "<VarDeclaration Name='COPY' Type='INT' InitialValue='TOP'/>");
    ASSERT_CONTAINS(read_within("app", "", "TOP"), "in both north::Set and south::Set");
    ASSERT_TEXT(read_within("app", "south::Set::TOP", "TOP"), "2");
    ASSERT_TEXT(read_within("app", "south::Set::TOP", "north::Set::TOP"), "1");
    ASSERT_TEXT(read_within("app", "north::Set::*", "TOP"), "1");
    ASSERT_TEXT(read_within("app", "south::Set", "Set::TOP"), "2");
    ASSERT_TEXT(read_within("north", "", "TOP"), "1");
    ASSERT_TEXT(read_within("north", "north::Set::TOP", "COPY"), "2");
    const void *value = NULL;
    const pfb_datatype *found = pfb_find_constant(&library.scope, "COPY", &value);
    ASSERT_TEXT(shown(found, value), "2");
    CU_ASSERT(!pfb_find_constant(&library.scope, "BOTTOM", &value));
    library_close(&library);
}

static void endless_values_are_refused(void)
{
    static char deep[200002];
    library_open(&library);
    add_constants("", "Loop",
                  "<VarDeclaration Name='A' Type='INT' InitialValue='B'/>"
                  "<VarDeclaration Name='B' Type='INT' InitialValue='-A'/>");
    ASSERT_CONTAINS(read_as("INT", "A", false), "the constant A cannot be used");
    ASSERT_CONTAINS(library_messages(&library), "recursive");
    const size_t half = sizeof deep / 2 - 1;
    memset(deep, '(', half);
    deep[half] = '1';
    memset(deep + half + 1, ')', half);
    ASSERT_CONTAINS(read_as("INT", deep, false), "nested too deeply");
    CU_ASSERT(!pfb_literal_type(&library.scope, deep, NULL));
    library_close(&library);
}

static void literals_have_types_of_their_own(void)
{
    static const char *const cases[][2] = {
        {"5", "DINT?"},
        {"-(3)", "DINT?"},
        {"2147483648", "LINT?"},
        {"16#E000000000000000", "ULINT?"},
        {"1.0", "LREAL?"},
        {"1E3", "LREAL?"},
        {"UINT#3", "UINT"},
        {"False", "BOOL"},
        {"t#1s", "TIME"},
        {"D#2001-02-03", "DATE"},
        {"'a'", "STRING"},
        {"\"a\"", "WSTRING"},
        {"STRING#a", "STRING"},
        {"SHAPE#ROUND", "SHAPE"},
        {"-COLD", "INT"},
        {"WORD_TO_UINT(MASK)", "UINT"},
        {"[1, 2(0.5)]", "ARRAY[0..2] OF LREAL?"},
        {"[INT#1, 2]", "ARRAY[0..1] OF INT"},
        {"ROUND", "none"},
        {"host:1", "none"},
        {"", "none"},
        {"[]", "none"},
        {"(lo := 1)", "none"},
    };
    open_plant();
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        bool untyped = true;
        const pfb_datatype *found = pfb_literal_type(&library.scope, cases[i][0], &untyped);
        char text[80];
        snprintf(text, sizeof text, "%s%s", found ? found->name : "none", untyped ? "?" : "");
        ASSERT_TEXT(text, cases[i][1]);
    }
    library_close(&library);
}

static void formatting_gives_the_whole_length(void)
{
    const int32_t value = -12345;
    char text[4];
    ASSERT_EQUAL(pfb_format_data(pfb_elementary(PFB_FORM_DINT), &value, NULL, 0), 6);
    ASSERT_EQUAL(pfb_format_data(pfb_elementary(PFB_FORM_DINT), &value, text, sizeof text), 6);
    ASSERT_TEXT(text, "-12");
}

static void random_text(uint64_t *seed, char *text, size_t size)
{
    static const char *const pieces[] = {"'", "\"", "$",  "#",       " ",  ",",           "(", ")",
                                         "[", "]",  ":=", "::",      "\n", "\x01",        "ä", "a",
                                         "2", "-",  ".",  "STRING#", "T#", "INT_TO_INT(", "lo"};
    size_t length = 0;
    text[0] = '\0';
    for (uint32_t left = random_next(seed) % 7; left > 0; left--)
        length += (size_t)snprintf(text + length, size - length, "%s",
                                   pieces[random_next(seed) % PFB_COUNT(pieces)]);
}

static void random_value(uint64_t *seed, const pfb_datatype *single, void *value)
{
    uint64_t bits = (uint64_t)random_next(seed) << 32;
    bits |= random_next(seed);
    if (pfb_holds_text(single)) {
        random_text(seed, value, single->size);
    } else if (pfb_holds_real(single)) {
        /* A clear bit in the exponent keeps it finite. */
        bits &= ~(UINT64_C(1) << ((single->size == 4 ? 23 : 52) + random_next(seed) % 8));
        pfb_store_whole(single, (pfb_whole){bits, false}, value);
    } else {
        bits = single->form == PFB_FORM_BOOL          ? bits % 2
               : single->form == PFB_FORM_TIME_OF_DAY ? bits % DAY
               : single->form == PFB_FORM_DATE        ? (uint64_t)((int64_t)bits / DAY * DAY)
                                                      : bits;
        pfb_store_whole(single, (pfb_whole){bits, false}, value);
    }
}

static void random_values_read_back_exactly(void)
{
    uint64_t seed = 61131;
    library_open(&library);
    for (int round = 0; round < 23000; round++) {
        const pfb_datatype *single = pfb_elementary((pfb_form)(round % (PFB_FORM_WSTRING + 1)));
        const pfb_datatype *both[] = {single, pfb_array_type(&library.scope, single, 1, 2)};
        unsigned char value[2048] = {0}, back[sizeof value];
        random_value(&seed, single, value);
        random_value(&seed, single, value + single->size);
        for (size_t i = 0; i < PFB_COUNT(both); i++) {
            const char *text = shown(both[i], value);
            if (!pfb_read_literal(&library.scope, both[i], text, back, problem) ||
                memcmp(value, back, both[i]->size) != 0)
                ASSERT_TEXT(text, "a text that reads back");
        }
    }
    ASSERT_TEXT(library_messages(&library), "");
    library_close(&library);
}

static void random_text_is_read_or_refused_with_a_cause(void)
{
    static const char *const types[] = {"INT",       "LREAL", "TIME", "DT",      "CHAR",
                                        "STRING[4]", "SHAPE", "Tank", "INT[2,2]"};
    uint64_t seed = 61499;
    open_plant();
    for (size_t round = 0; round < 20000; round++) {
        char text[128];
        random_text(&seed, text, sizeof text);
        unsigned char value[64];
        const bool read = pfb_read_literal(&library.scope, type(types[round % PFB_COUNT(types)]),
                                           text, value, problem);
        CU_ASSERT(read == (problem[0] == '\0'));
    }
    library_close(&library);
}

CU_TestInfo unit_tests[] = {
    TEST(numbers_are_read_in_every_spelling),
    TEST(text_is_read_quoted_or_as_it_stands),
    TEST(lists_leave_the_rest_at_its_initial_value),
    TEST(constants_are_worked_out),
    TEST(what_cannot_be_held_is_refused),
    TEST(dates_count_from_1970),
    TEST(imports_choose_between_constants_of_one_name),
    TEST(endless_values_are_refused),
    TEST(literals_have_types_of_their_own),
    TEST(formatting_gives_the_whole_length),
    TEST(random_values_read_back_exactly),
    TEST(random_text_is_read_or_refused_with_a_cause),
    CU_TEST_INFO_NULL,
};
