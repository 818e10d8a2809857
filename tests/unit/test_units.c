#include "tests/support/unit.h"

#include <pfb/table.h>
#include <pfb/units.h>

#include <math.h>

static float convert(float value, const char *from, const char *to)
{
    return pfb_units_convert(value, pfb_units_find(from), pfb_units_find(to));
}

/* NIST Special Publication 811 (2008), appendix B.8, which gives seven digits. */
static void factors_are_the_published_ones(void)
{
    static const struct {
        const char *from;
        const char *to;
        double factor;
    } cases[] = {
        {"deg", "rad", 1.745329e-2},
        {"r", "rad", 6.283185},
        {"rpm", "rad/s", 1.047198e-1},
        {"ft", "m", 3.048e-1},
        {"yd", "m", 9.144e-1},
        {"mile", "km", 1.609344},
        {"in2", "cm2", 6.4516},
        {"ft2", "m2", 9.290304e-2},
        {"in3", "m3", 1.638706e-5},
        {"ft3", "m3", 2.831685e-2},
        {"gal", "L", 3.785412},
        {"Imp.gal", "L", 4.54609},
        {"bbl", "m3", 1.589873e-1},
        {"d", "s", 8.64e4},
        {"km/h", "m/s", 2.777778e-1},
        {"ft/min", "m/s", 5.08e-3},
        {"oz", "g", 2.834952e1},
        {"lb", "kg", 4.535924e-1},
        {"tn. sh.", "kg", 9.071847e2},
        {"tn. l.", "kg", 1.016047e3},
        {"lb/ft3", "kg/m3", 1.601846e1},
        {"lb/in3", "kg/m3", 2.767990e4},
        {"lb/gal", "kg/m3", 1.198264e2},
        {"bar", "kPa", 1e2},
        {"atm", "Pa", 1.01325e5},
        {"torr", "Pa", 1.333224e2},
        {"psi", "Pa", 6.894757e3},
        {"kgf/cm2", "Pa", 9.80665e4},
        {"gf/cm2", "Pa", 9.80665e1},
        {"inH2O", "Pa", 2.490889e2},
        {"mmH2O", "Pa", 9.80665},
        {"ftH2O", "Pa", 2.989067e3},
        {"inHg", "Pa", 3.386389e3},
        {"mmHg", "Pa", 1.333224e2},
        {"cP", "Pa s", 1e-3},
        {"cSt", "m2/s", 1e-6},
        {"kWh", "MJ", 3.6},
        {"cal", "J", 4.1868},
        {"Btu", "J", 1.055056e3},
        {"Btu/h", "W", 2.930711e-1},
        {"lb/h", "kg/s", 1.259979e-4},
        {"lb/min", "kg/s", 7.559873e-3},
        {"ft3/min", "m3/s", 4.719474e-4},
        {"gal/min", "m3/s", 6.309020e-5},
        {"gal/d", "m3/s", 4.381264e-8},
    };
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        ASSERT_NEAR(convert(1, cases[i].from, cases[i].to), cases[i].factor,
                    6e-7 * cases[i].factor);
        ASSERT_NEAR(convert((float)cases[i].factor, cases[i].to, cases[i].from), 1, 6e-7);
    }
}

static void temperatures_are_points_on_a_scale(void)
{
    ASSERT_NEAR(convert(100, "degC", "degF"), 212, 1e-4);
    ASSERT_NEAR(convert(-40, "degF", "degC"), -40, 1e-4);
    ASSERT_NEAR(convert(0, "K", "degF"), -459.67, 1e-4);
    ASSERT_NEAR(convert(25, "degC", "K"), 298.15, 1e-4);
    ASSERT_NEAR(convert(900, "degR", "K"), 500, 1e-4);
}

static void unlike_units_do_not_convert(void)
{
    CU_ASSERT(isnan(convert(1, "bar", "degC")));
    CU_ASSERT(isnan(convert(1, "psig", "psia")));
    CU_ASSERT(isnan(convert(1, "ft3/h std.", "ft3/h")));
    CU_ASSERT(!pfb_units_convertible(PFB_UNITS_NONE, PFB_UNITS_NONE));
    CU_ASSERT(!pfb_units_convertible(999, 999));
    CU_ASSERT(pfb_units_convertible(PFB_UNITS_BAR, PFB_UNITS_PASCAL));
    CU_ASSERT(isinf(convert(3e38f, "bar", "Pa")));
}

static void every_symbol_finds_its_own_code(void)
{
    unsigned known = 0;
    for (unsigned code = 0; code <= UINT16_MAX; code++) {
        const char *symbol = pfb_units_symbol((pfb_units)code);
        if (symbol) {
            ASSERT_EQUAL(pfb_units_find(symbol), code);
            known++;
        }
    }
    ASSERT_EQUAL(known, 209);
}

static void plain_spellings_are_found(void)
{
    static const struct {
        const char *symbol;
        pfb_units code;
    } cases[] = {
        {"degC", 1001},
        {"deg C", 1001},
        {"℃", 1001},
        {"m3/h", 1349},
        {"m^3/h", 1349},
        {"l/h", 1353},
        {"mL", 1040},
        {"uS", 1290},
        {"us", 1057},
        {"kohm", 1284},
        {"MOhm", 1283},
        {"N*m", 1126},
        {"nm", 1015},
        {"mPa", 1134},
        {"MPa", 1132},
        {"mpa", 0},
        {"", 0},
        {NULL, 0},
        {"a symbol far longer than any that is in the table", 0},
    };
    for (size_t i = 0; i < PFB_COUNT(cases); i++)
        ASSERT_EQUAL(pfb_units_find(cases[i].symbol), cases[i].code);
}

CU_TestInfo unit_tests[] = {
    TEST(factors_are_the_published_ones), TEST(temperatures_are_points_on_a_scale),
    TEST(unlike_units_do_not_convert),    TEST(every_symbol_finds_its_own_code),
    TEST(plain_spellings_are_found),      CU_TEST_INFO_NULL};
