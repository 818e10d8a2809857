#include <pfb/characterizer.h>

#include "tests/support/unit.h"

static pfb_characterizer with_outputs(float first, float middle, float last)
{
    pfb_characterizer curve;
    pfb_characterizer_init(&curve);
    curve.curve_x = (pfb_real_list){3, {0, 50, 100}};
    curve.curve_y = (pfb_real_list){3, {first, middle, last}};
    return curve;
}

static void expect(pfb_characterizer *curve, float in, float out, pfb_status status)
{
    curve->in = good(in);
    pfb_characterizer_execute(curve, 1);
    ASSERT_NEAR(curve->out.value, out, 1e-5);
    ASSERT_EQUAL(curve->out.status, status);
}

static void it_interpolates_and_holds_beyond_the_ends(void)
{
    pfb_characterizer curve = with_outputs(90, 30, 10);
    expect(&curve, 25, 60, PFB_GOOD);
    expect(&curve, 75, 20, PFB_GOOD);
    expect(&curve, -5, 90, PFB_GOOD | PFB_HIGH_LIMITED);
    ASSERT_EQUAL(curve.readback_out.status, PFB_GOOD_CASCADE | PFB_LOW_LIMITED);
    expect(&curve, 120, 10, PFB_GOOD | PFB_LOW_LIMITED);
    ASSERT_NEAR(curve.readback_out.value, 100, 0);
}

static void the_second_signal_can_go_backwards(void)
{
    pfb_characterizer curve = with_outputs(0, 20, 100);
    expect(&curve, 25, 10, PFB_GOOD);
    ASSERT_EQUAL(curve.out_2.status, PFB_BAD_NOT_CONNECTED);
    ASSERT_EQUAL(curve.block.error, 0);
    write_named(&pfb_characterizer_type, &curve.block, "IN_VALUE_2", pfb_real(60));
    expect(&curve, 25, 10, PFB_GOOD);
    ASSERT_NEAR(curve.out_2.value, 36, 1e-5);
    curve.inverse_2 = true;
    expect(&curve, 25, 10, PFB_GOOD);
    ASSERT_NEAR(curve.out_2.value, 75, 1e-5);
}

static void points_out_of_order_are_refused_or_a_configuration_error(void)
{
    const pfb_real_list muddled = {3, {0, 60, 50}};
    pfb_characterizer curve = with_outputs(0, 20, 100);
    ASSERT_EQUAL(write_named(&pfb_characterizer_type, &curve.block, "CURVE_X", pfb_list(&muddled)),
                 PFB_REFUSED_CONFLICT);
    expect(&curve, 25, 10, PFB_GOOD);
    curve.curve_x = muddled;
    expect(&curve, 40, 10, PFB_BAD_CONFIGURATION_ERROR);
    CU_ASSERT(curve.block.error & PFB_ERROR_CONFIGURATION);
}

static void a_curve_with_a_peak_has_no_inverse(void)
{
    pfb_characterizer curve = with_outputs(0, 80, 40);
    expect(&curve, 75, 60, PFB_GOOD);
    ASSERT_EQUAL(curve.readback_out.status, PFB_BAD_CONFIGURATION_ERROR);
    curve.inverse_2 = true;
    expect(&curve, 75, 60, PFB_BAD_CONFIGURATION_ERROR);
}

static void the_curve_comes_back_after_follow_without_a_bump(void)
{
    pfb_characterizer curve = with_outputs(0, 20, 100);
    curve.follow = true;
    expect(&curve, 40, 40, PFB_GOOD);
    expect(&curve, 50, 50, PFB_GOOD);
    curve.follow = false;
    for (unsigned second = 0; second <= 10; second++)
        expect(&curve, 50, 50 - 3 * (float)second, PFB_GOOD);
}

CU_TestInfo unit_tests[] = {
    TEST(it_interpolates_and_holds_beyond_the_ends),
    TEST(the_second_signal_can_go_backwards),
    TEST(points_out_of_order_are_refused_or_a_configuration_error),
    TEST(a_curve_with_a_peak_has_no_inverse),
    TEST(the_curve_comes_back_after_follow_without_a_bump),
    CU_TEST_INFO_NULL,
};
