#include "runtime/text/status_text.h"
#include "runtime/text/value_text.h"
#include "tests/support/unit.h"

#include <pfb/table.h>

#include <stdio.h>
#include <string.h>

static const pfb_choice shapes[] = {{"DIRECT", 1}, {"LINEAR", 2}, {"SQUARE_ROOT", 3}};
static const pfb_choice modes[] = {{"MAN", 16}, {"AUTO", 8}, {"CAS", 4}};

static const pfb_parameter boolean = {.type = PFB_TYPE_BOOL};
static const pfb_parameter real = {.type = PFB_TYPE_REAL};
static const pfb_parameter seconds = {.type = PFB_TYPE_REAL, PFB_SECONDS};
static const pfb_parameter percent = {.type = PFB_TYPE_REAL, PFB_PERCENT};
static const pfb_parameter period = {.type = PFB_TYPE_TIME};
static const pfb_parameter small = {.type = PFB_TYPE_USINT};
static const pfb_parameter large = {.type = PFB_TYPE_UDINT};
static const pfb_parameter choice = {.type = PFB_TYPE_USINT, PFB_CHOICES(shapes)};
static const pfb_parameter flags = {.type = PFB_TYPE_USINT, PFB_FLAGS(modes)};
static const pfb_parameter status = {.type = PFB_TYPE_USINT, .domain = &pfb_status_domain};
static const pfb_parameter units = {.type = PFB_TYPE_UINT, PFB_UNITS};
static const pfb_parameter string = {.type = PFB_TYPE_STRING, .size = 65};
static const pfb_parameter list = {.type = PFB_TYPE_REAL_LIST};

static const char *shown(const pfb_parameter *parameter, const char *text)
{
    static char result[PFB_MESSAGE_SIZE + 16];
    pfb_parsed parsed;
    if (!pfb_parse_value(parameter, text, &parsed)) {
        snprintf(result, sizeof result, "refused: %s", parsed.problem);
        return result;
    }
    pfb_format_value(parameter, parsed.value, result);

    char again[PFB_VALUE_TEXT_SIZE];
    CU_ASSERT(pfb_parse_value(parameter, result, &parsed));
    pfb_format_value(parameter, parsed.value, again);
    ASSERT_TEXT(again, result);
    return result;
}

static void numbers(void)
{
    ASSERT_TEXT(shown(&boolean, " true "), "TRUE");
    ASSERT_TEXT(shown(&boolean, "BOOL#0"), "FALSE");
    ASSERT_TEXT(shown(&boolean, "1.000e+00"), "TRUE");
    ASSERT_CONTAINS(shown(&boolean, "2"), "not a BOOL");
    ASSERT_TEXT(shown(&small, "UINT#16#FF"), "255");
    ASSERT_TEXT(shown(&large, "4_294_967_295"), "4294967295");
    ASSERT_CONTAINS(shown(&small, "256"), "too large; write a whole number from 0 to 255");
    ASSERT_CONTAINS(shown(&large, "4294967296"), "too large");
    ASSERT_CONTAINS(shown(&small, "-1"), "negative");
    ASSERT_CONTAINS(shown(&small, "1.00000000001"), "fraction");
    ASSERT_CONTAINS(shown(&real, "1,5"), "decimal point");
    ASSERT_CONTAINS(shown(&real, "1e39"), "too large");
    ASSERT_CONTAINS(shown(&real, " "), "missing");
}

static void durations(void)
{
    ASSERT_TEXT(shown(&seconds, "T#2m"), "120");
    ASSERT_TEXT(shown(&seconds, "100ms"), "0.1");
    ASSERT_CONTAINS(shown(&seconds, "T#1,5s"), "decimal point");
    ASSERT_CONTAINS(shown(&percent, "T#2m"), "not a time");
    ASSERT_TEXT(shown(&period, "90"), "T#1m30s");
    ASSERT_CONTAINS(shown(&period, "soon"), "T#1m30s");
}

static void choices_and_flags(void)
{
    ASSERT_TEXT(shown(&choice, "linear"), "LINEAR");
    ASSERT_TEXT(shown(&choice, "Shape#DIRECT"), "DIRECT");
    ASSERT_TEXT(shown(&choice, "USINT#3"), "SQUARE_ROOT");
    ASSERT_CONTAINS(shown(&choice, "LINAER"),
                    "DIRECT, LINEAR or SQUARE_ROOT; did you mean LINEAR?");
    ASSERT_CONTAINS(shown(&choice, "257"), "refused");
    ASSERT_TEXT(shown(&flags, "'AUTO|MAN'"), "MAN|AUTO");
    ASSERT_TEXT(shown(&flags, "cas + auto"), "AUTO|CAS");
    ASSERT_TEXT(shown(&flags, "[CAS, MAN]"), "MAN|CAS");
    ASSERT_TEXT(shown(&flags, "16#19"), "MAN|AUTO|1");
    ASSERT_TEXT(shown(&flags, "[]"), "NONE");
    ASSERT_CONTAINS(shown(&flags, "AUTO|"), "refused");
    ASSERT_CONTAINS(shown(&flags, "4,8"), "refused");
    ASSERT_CONTAINS(shown(&flags, "MAN|ATUO"), "did you mean AUTO?");
}

static void statuses(void)
{
    ASSERT_TEXT(shown(&status, "192"), "GOOD:CASCADE");
    ASSERT_TEXT(shown(&status, "16#CC"), "GOOD:NOT_INVITED");
    ASSERT_TEXT(shown(&status, "18"), "BAD:SENSOR_FAILURE:HIGH_LIMITED");
    ASSERT_TEXT(shown(&status, "131"), "GOOD:CONSTANT");
    ASSERT_TEXT(shown(&status, "96"), "UNCERTAIN:SIMULATED");
    ASSERT_TEXT(shown(&status, "'good : not_limited'"), "GOOD");
    ASSERT_CONTAINS(shown(&status, "GOD"), "did you mean GOOD?");
    ASSERT_CONTAINS(shown(&status, "BAD:SENSOR_FALURE"), "did you mean SENSOR_FAILURE?");
    ASSERT_CONTAINS(shown(&status, "GOOD:SENSOR_FAILURE"), "did you mean BAD:SENSOR_FAILURE?");
    ASSERT_CONTAINS(shown(&status, "GOOD:CASCADE:HIGH"), "did you mean HIGH_LIMITED?");
    ASSERT_CONTAINS(shown(&status, "GOOD:CONSTANT:CASCADE"), "must come last");
    ASSERT_CONTAINS(shown(&status, "GOOD:"), "refused");
    ASSERT_CONTAINS(shown(&status, "256"), "refused");
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        char text[PFB_STATUS_TEXT_SIZE];
        pfb_parsed parsed;
        const size_t length = pfb_format_status((pfb_status)byte, text);
        ASSERT_EQUAL(length, strlen(text));
        CU_ASSERT(pfb_parse_value(&status, text, &parsed));
        ASSERT_EQUAL(parsed.value.as.integer, byte);
    }
}

static void unit_symbols(void)
{
    ASSERT_TEXT(shown(&units, "'degC'"), "°C");
    ASSERT_TEXT(shown(&units, "1349"), "m³/h");
    ASSERT_TEXT(shown(&units, "\"1/s\""), "1/s");
    ASSERT_TEXT(shown(&units, "''"), "");
    ASSERT_CONTAINS(shown(&units, "m3/hr"), "did you mean m3/h?");
    ASSERT_CONTAINS(shown(&units, "KPA"), "did you mean kPa?");
    ASSERT_CONTAINS(shown(&units, "C"), "did you mean degC?");
}

static void strings(void)
{
    ASSERT_TEXT(shown(&string, " it's $5 "), " it's $5 ");
    ASSERT_TEXT(shown(&string, " 'it$'s $$5$t$41' "), "it's $5\tA");
    ASSERT_TEXT(shown(&string, "STRING#'$C4'"), "Ä");
    ASSERT_TEXT(shown(&string, "\"$20AC 'a'\""), "€ 'a'");
    ASSERT_TEXT(shown(&string, "\"'a'\""), "'$'a$''");
    ASSERT_CONTAINS(shown(&string, "'open"), "no closing quote");
    ASSERT_CONTAINS(shown(&string, "'a'b"), "follows the closing quote");
    ASSERT_CONTAINS(shown(&string, "'$5'"), "unknown escape");
    ASSERT_CONTAINS(shown(&string, "'a$00b'"), "not a character");

    char text[300];
    snprintf(text, sizeof text, "'%0255d'", 0);
    ASSERT_EQUAL(strspn(shown(&string, text), "0"), 255);
    snprintf(text, sizeof text, "'%0256d'", 0);
    ASSERT_CONTAINS(shown(&string, text), "too long");
    ASSERT_CONTAINS(shown(&string, text + 1), "too long");
}

static void lists(void)
{
    ASSERT_TEXT(shown(&list, "[0,50 , 1e2]"), "[0, 50, 100]");
    ASSERT_TEXT(shown(&list, "[3(0), 2 ( -1.5 )]"), "[0, 0, 0, -1.5, -1.5]");
    ASSERT_TEXT(shown(&list, "[ ]"), "[]");
    ASSERT_CONTAINS(shown(&list, "[32(-1.00000025e-6)]"), "]");
    ASSERT_CONTAINS(shown(&list, "[1, 32(0)]"), "more than 32");
    ASSERT_CONTAINS(shown(&list, "[1, 4294967295(0)]"), "more than 32");
    ASSERT_CONTAINS(shown(&list, "[1,,2]"), "missing");
    ASSERT_CONTAINS(shown(&list, "[1 2]"), "not a number");
    ASSERT_CONTAINS(shown(&list, "[3(]"), "not a repeat");
    ASSERT_CONTAINS(shown(&list, "1, 2"), "not a list");
}

static const char *domain_of(const pfb_parameter *parameter)
{
    static char text[PFB_VALUE_TEXT_SIZE];
    pfb_describe_domain(parameter, text);
    return text;
}

static void domains(void)
{
    ASSERT_TEXT(domain_of(&real), "");
    ASSERT_TEXT(domain_of(&percent), "0 to 100");
    ASSERT_TEXT(domain_of(&seconds), "0 or more");
    ASSERT_TEXT(domain_of(&flags), "any of MAN, AUTO and CAS");
    ASSERT_TEXT(domain_of(&string), "up to 64 bytes");
    ASSERT_TEXT(pfb_data_type_name(PFB_TYPE_UDINT), "UDINT");
}

CU_TestInfo unit_tests[] = {TEST(numbers),  TEST(durations),    TEST(choices_and_flags),
                            TEST(statuses), TEST(unit_symbols), TEST(strings),
                            TEST(lists),    TEST(domains),      CU_TEST_INFO_NULL};
