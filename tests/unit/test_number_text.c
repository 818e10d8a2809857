#include "runtime/text/number_text.h"
#include "tests/support/unit.h"

#include <pfb/table.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECOND PFB_NS_PER_SECOND

static uint32_t bits_of(float real)
{
    uint32_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

static float from_bits(uint32_t bits)
{
    float real = 0;
    memcpy(&real, &bits, sizeof real);
    return real;
}

static void reals_are_shown_plainly(void)
{
    static const struct {
        float real;
        const char *text;
    } cases[] = {
        {0, "0"},
        {-0.0f, "-0"},
        {0.1f, "0.1"},
        {100, "100"},
        {-273.15f, "-273.15"},
        {1e-6f, "0.000001"},
        {1.5e-7f, "1.5e-7"},
        {3e9f, "3000000000"},
        {1e15f, "1e15"},
        {16777216, "16777216"},
        {1.0f / 3, "0.33333334"},
        {FLT_MAX, "3.4028235e38"},
        {FLT_TRUE_MIN, "1e-45"},
        {NAN, "NaN"},
        {INFINITY, "Inf"},
        {-INFINITY, "-Inf"},
    };
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        char text[PFB_NUMBER_TEXT_SIZE];
        ASSERT_EQUAL(pfb_format_real(cases[i].real, text), strlen(cases[i].text));
        ASSERT_TEXT(text, cases[i].text);
    }
}

static int significant_digits(const char *text)
{
    int count = 0;
    int seen = 0;
    for (text += strspn(text, "-0."); *text && *text != 'e'; text++) {
        seen += *text != '.';
        if (*text != '.' && *text != '0')
            count = seen;
    }
    return count;
}

/* The C library is the judge of both directions. */
static void check_round_trip(float real)
{
    char text[PFB_NUMBER_TEXT_SIZE];
    float back = 0;
    pfb_format_real(real, text);
    CU_ASSERT(pfb_parse_real(text, &back));
    ASSERT_EQUAL(bits_of(back), bits_of(real));
    ASSERT_EQUAL(bits_of(strtof(text, NULL)), bits_of(real));
    const int digits = significant_digits(text);
    if (digits > 1) {
        char shorter[64];
        snprintf(shorter, sizeof shorter, "%.*e", (digits - 2) % 16, (double)real);
        CU_ASSERT(strtof(shorter, NULL) != real);
    }
}

static void reals_read_back_from_the_fewest_digits(void)
{
    for (uint32_t exponent = 1; exponent < 255; exponent++)
        for (uint32_t step = 0; step < 3; step++)
            check_round_trip(from_bits((exponent << 23) - 1 + step));
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        const float real = from_bits(random_next(&seed));
        check_round_trip(isfinite(real) ? real : 1);
    }
}

static void reals_are_read_as_literals(void)
{
    static const struct {
        const char *text;
        float real;
    } cases[] = {
        {" 1_000.5\t", 1000.5f},
        {"+.5", 0.5f},
        {"5.", 5},
        {"-1.34E-12", -1.34e-12f},
        {"16#fF", 255},
        {"2#1111_0000", 240},
        {"8#17", 15},
        {"real#1.5", 1.5f},
        {"SINT#-128", -128},
        {"UINT#16#FF", 255},
        {"2.082999999999999829e+01", 20.83f},
        {"1e-999", 0},
        {"0e999999999999999999999", 0},
        {"-infinity", -INFINITY},
        {"16777217", 16777216},
    };
    float real = 0;
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        CU_ASSERT(pfb_parse_real(cases[i].text, &real));
        ASSERT_EQUAL(bits_of(real), bits_of(cases[i].real));
    }
    CU_ASSERT(pfb_parse_real("nan", &real) && isnan(real));

    char just_past_a_tie[256];
    snprintf(just_past_a_tie, sizeof just_past_a_tie, "16777217.%0200d", 1);
    CU_ASSERT(pfb_parse_real(just_past_a_tie, &real) && real == 16777218);
}

static void doubtful_reals_are_refused(void)
{
    static const char *const texts[] = {"",
                                        ".",
                                        "-",
                                        "1,5",
                                        "0x10",
                                        "0x1p3",
                                        "1.5f",
                                        "1e",
                                        "1e+",
                                        "1 2",
                                        "--1",
                                        "+-1",
                                        "1__0",
                                        "_1",
                                        "1_",
                                        "1._5",
                                        "3.5e38",
                                        "1e99999999999999999999",
                                        "16#",
                                        "2#2",
                                        "3#1",
                                        "16#1.8",
                                        "16#10000000000000000",
                                        "INT#1.5",
                                        "USINT#256",
                                        "UINT#-1",
                                        "INT#NaN",
                                        "FOO#1",
                                        "nan(1)"};
    for (size_t i = 0; i < PFB_COUNT(texts); i++) {
        float real = 7;
        ASSERT_TEXT(pfb_parse_real(texts[i], &real) ? texts[i] : "refused", "refused");
        CU_ASSERT(real == 7);
    }
}

static void durations_are_exact(void)
{
    static const struct {
        const char *text;
        int64_t time;
    } cases[] = {
        {"0.1", 100000000},
        {"1e-3", 1000000},
        {"T#1h30m", 5400 * SECOND},
        {"250ms", 250000000},
        {"time#-14MS", -14000000},
        {"t#25h_15m", 90900 * SECOND},
        {"T#14.7d", 1270080 * SECOND},
        {"30 min", 1800 * SECOND},
        {"LTIME#1s2ms3us4ns", 1002003004},
        {"0.00000000049", 0},
        {"0.0000000005", 1},
        {"0.00000000000001d", 1},
        {"1.001284599304199219e+00", 1001284599},
        {"31536000.000000001", 31536000 * SECOND + 1},
        {"9223372036.854775807", INT64_MAX},
    };
    int64_t time = 0;
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        CU_ASSERT(pfb_parse_duration(cases[i].text, &time));
        ASSERT_EQUAL(time, cases[i].time);
    }
    static const char *const refused[] = {
        "",     "T#",     "T#5",    "s",       "1m30",       "1s1m",
        "1s1s", "1.5m3s", "1h_",    "1h-5m",   "1x",         "1,5s",
        "NaN",  "12:30",  "1month", "106752d", "106751d24h", "9223372036.854775808",
        "1e30"};
    for (size_t i = 0; i < PFB_COUNT(refused); i++)
        ASSERT_TEXT(pfb_parse_duration(refused[i], &time) ? refused[i] : "refused", "refused");
}

static void times_are_shown_exactly(void)
{
    static const struct {
        int64_t time;
        const char *seconds;
        const char *duration;
    } cases[] = {
        {0, "0", "0s"},
        {1, "0.000000001", "0.000001ms"},
        {100000000, "0.1", "100ms"},
        {-1500000000, "-1.5", "-1s500ms"},
        {5400 * SECOND, "5400", "1h30m"},
        {86400 * SECOND, "86400", "1d"},
        {INT64_MIN, "-9223372036.854775808", "-106751d23h47m16s854.775808ms"},
    };
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        char text[PFB_NUMBER_TEXT_SIZE];
        int64_t back = 0;
        ASSERT_EQUAL(pfb_format_seconds(cases[i].time, text), strlen(cases[i].seconds));
        ASSERT_TEXT(text, cases[i].seconds);
        CU_ASSERT(pfb_parse_duration(text, &back) && back == cases[i].time);
        ASSERT_EQUAL(pfb_format_duration(cases[i].time, text), strlen(cases[i].duration));
        ASSERT_TEXT(text, cases[i].duration);
        CU_ASSERT(pfb_parse_duration(text, &back) && back == cases[i].time);
    }
}

CU_TestInfo unit_tests[] = {TEST(reals_are_shown_plainly),
                            TEST(reals_read_back_from_the_fewest_digits),
                            TEST(reals_are_read_as_literals),
                            TEST(doubtful_reals_are_refused),
                            TEST(durations_are_exact),
                            TEST(times_are_shown_exactly),
                            CU_TEST_INFO_NULL};
