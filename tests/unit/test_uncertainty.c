#include <pfb/analog_input.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_analog_input stated(float absolute, float relative)
{
    pfb_analog_input input;
    pfb_analog_input_init(&input);
    input.absolute_uncertainty = absolute;
    input.relative_uncertainty = relative;
    return input;
}

static pfb_analog at(pfb_analog_input *input, pfb_analog primary)
{
    input->primary = primary;
    pfb_analog_input_execute(input, 1);
    return input->uncertainty;
}

/* 0 to 250 mbar gives 0 to 80 t/h. */
static pfb_analog_input orifice(float absolute, float relative)
{
    pfb_analog_input input = stated(absolute, relative);
    input.scaling = PFB_SCALING_SQUARE_ROOT;
    input.primary_scale.hi = 250;
    input.scale.hi = 80;
    return input;
}

static void the_two_parts_add(void)
{
    /* A class A platinum sensor: 0.15 K and 0.2 % of the size of the reading. */
    pfb_analog_input input = stated(0.15f, 0.2f);
    ASSERT_NEAR(at(&input, good(100)).value, 0.35, 1e-6);
    ASSERT_NEAR(at(&input, good(-100)).value, 0.35, 1e-6);
    ASSERT_EQUAL(input.uncertainty.status, PFB_GOOD);
}

static void units_scale_it_without_their_offset(void)
{
    pfb_analog_input input = stated(0.001f, 0);
    input.primary_units = PFB_UNITS_KELVIN;
    input.units = PFB_UNITS_FAHRENHEIT;
    ASSERT_NEAR(at(&input, good(300)).value, 0.0018, 1e-9);
}

static void a_falling_scale_gives_a_positive_uncertainty(void)
{
    pfb_analog_input input = stated(0.016f, 0);
    input.scaling = PFB_SCALING_LINEAR;
    input.primary_scale = (pfb_scale){4, 20};
    input.scale = (pfb_scale){500, -100};
    ASSERT_NEAR(at(&input, good(7)).value, 0.6, 1e-6);
    input.primary_scale = (pfb_scale){20, 4};
    ASSERT_NEAR(at(&input, good(7)).value, 0.6, 1e-6);
}

static double flow_at(double pressure) { return 80 * sqrt(fmax(pressure, 0) / 250); }

static void a_square_root_carries_the_whole_interval(void)
{
    const float pressures[] = {250, 62.5f, 1, 0.3f, 0.25f, 0.1f, 0.01f, 0};
    for (size_t i = 0; i < sizeof pressures / sizeof pressures[0]; i++) {
        pfb_analog_input input = orifice(0.25f, 0.1f);
        const double pressure = pressures[i];
        const double margin = 0.25 + 0.001 * pressure;
        const double want = fmax(flow_at(pressure + margin) - flow_at(pressure),
                                 flow_at(pressure) - flow_at(pressure - margin));
        ASSERT_NEAR(at(&input, good(pressures[i])).value, want, want * 1e-5);
        ASSERT_EQUAL(input.uncertainty.status, PFB_GOOD);
    }
    pfb_analog_input input = orifice(0.25f, 0);
    ASSERT_EQUAL(at(&input, good(-0.2f)).status, PFB_GOOD);
    ASSERT_EQUAL(at(&input, good(-5)).status, PFB_UNCERTAIN);

    input = orifice(0, 1);
    ASSERT_NEAR(at(&input, good(0)).value, 0, 0);
    ASSERT_EQUAL(input.uncertainty.status, PFB_GOOD);
}

static void what_cut_off_and_damping_hide_is_added(void)
{
    pfb_analog_input input = stated(0.5f, 0);
    input.low_cut_off = 3;
    ASSERT_NEAR(at(&input, good(2)).value, 2.5, 1e-6);

    input = stated(0.5f, 0);
    input.damping_time = 1;
    ASSERT_NEAR(at(&input, good(0)).value, 0.5, 0);
    ASSERT_NEAR(at(&input, good(10)).value, 0.5 + 10 * exp(-1), 1e-5);
}

static void it_is_bad_when_not_known(void)
{
    pfb_analog_input input = stated(0, 0);
    ASSERT_EQUAL(at(&input, good(1)).status, PFB_BAD);
    ASSERT_EQUAL(input.measurement.status, PFB_GOOD);

    input = stated(1, 0);
    at(&input, good(1));
    input.block.mode = PFB_MODE_MAN;
    ASSERT_EQUAL(at(&input, good(5)).status, PFB_BAD);
    ASSERT_NEAR(input.uncertainty.value, 1, 0);
    input.block.mode = PFB_MODE_OOS;
    ASSERT_EQUAL(at(&input, good(1)).status, PFB_BAD_OUT_OF_SERVICE);

    input = stated(1, 0);
    input.simulate = true;
    ASSERT_EQUAL(at(&input, good(1)).status, PFB_BAD);

    for (unsigned action = PFB_BAD_INPUT_PASS; action <= PFB_BAD_INPUT_SUBSTITUTE; action++) {
        input = stated(1, 0);
        input.bad_input_action = (uint8_t)action;
        ASSERT_EQUAL(at(&input, good(1)).status, PFB_GOOD);
        ASSERT_EQUAL(at(&input, good(NAN)).status, PFB_BAD);
    }
}

static void the_source_decides_whether_the_figures_apply(void)
{
    pfb_analog_input input = stated(1, 0);
    ASSERT_EQUAL(at(&input, (pfb_analog){1, PFB_GOOD | PFB_CONSTANT}).status, PFB_BAD);
    ASSERT_EQUAL(at(&input, (pfb_analog){1, PFB_UNCERTAIN_SIMULATED}).status, PFB_BAD);
    ASSERT_EQUAL(at(&input, (pfb_analog){1, PFB_UNCERTAIN_SUBSTITUTE}).status, PFB_BAD);
    ASSERT_EQUAL(at(&input, (pfb_analog){1, PFB_UNCERTAIN_INACCURATE}).status, PFB_UNCERTAIN);
    ASSERT_EQUAL(at(&input, (pfb_analog){1, PFB_GOOD | PFB_HIGH_LIMITED}).status, PFB_UNCERTAIN);
}

static void an_overflow_spoils_only_the_uncertainty(void)
{
    pfb_analog_input inputs[] = {stated(3e38f, 100), orifice(3e38f, 100)};
    for (size_t i = 0; i < 2; i++) {
        ASSERT_EQUAL(at(&inputs[i], good(3e38f)).status, PFB_BAD);
        CU_ASSERT(isfinite(inputs[i].uncertainty.value));
        ASSERT_EQUAL(inputs[i].measurement.status, PFB_GOOD);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(the_two_parts_add),
    TEST(units_scale_it_without_their_offset),
    TEST(a_falling_scale_gives_a_positive_uncertainty),
    TEST(a_square_root_carries_the_whole_interval),
    TEST(what_cut_off_and_damping_hide_is_added),
    TEST(it_is_bad_when_not_known),
    TEST(the_source_decides_whether_the_figures_apply),
    TEST(an_overflow_spoils_only_the_uncertainty),
    CU_TEST_INFO_NULL,
};
