#include <pfb/arithmetic.h>

#include "tests/support/unit.h"

static pfb_arithmetic with_terms(uint8_t formula, float t1, float t2, float t3)
{
    const float terms[] = {t1, t2, t3};
    pfb_arithmetic block;
    pfb_arithmetic_init(&block);
    block.formula = formula;
    block.in = good(10);
    for (unsigned i = 0; i < 3; i++) {
        block.term[i].in = good(terms[i]);
        block.term[i].in_use = true;
    }
    return block;
}

static void expect(pfb_arithmetic *block, float out, pfb_status status)
{
    pfb_arithmetic_execute(block, 1);
    ASSERT_NEAR(block->out.value, out, 1e-4);
    ASSERT_EQUAL(block->out.status, status);
}

static void each_formula_with_and_without_its_terms(void)
{
    /* Worked by hand for x = 10 and terms of 18, 2 and 4. */
    static const float results[] = {90, 15, 240, 160, 130, 8.5f, 34, 598, -1};
    static const float alone[] = {10, 10, 10, 0, 10, 10, 10, 10, 1};
    for (uint8_t i = 0; i < 9; i++) {
        pfb_arithmetic block = with_terms((uint8_t)(i + 1), 18, 2, 4);
        expect(&block, results[i], PFB_GOOD);
        for (unsigned number = 0; number < 3; number++)
            block.term[number].in_use = false;
        expect(&block, alone[i], PFB_GOOD);
    }
}

static void a_gas_flow_is_compensated_from_gauge_readings(void)
{
    /* Sized for 4 bar absolute and 300 K, and running at 9 bar absolute and 432 K. */
    pfb_arithmetic block = with_terms(PFB_FORMULA_FLOW_SQUARE_ROOT, 8, 158.85f, 1);
    block.term[0].bias = 1;
    block.term[0].gain = 1.0f / 4;
    block.term[1].bias = 273.15f;
    block.term[1].gain = 1.0f / 300;
    block.gain = 2;
    block.bias = 1;
    expect(&block, 26, PFB_GOOD);
    block.factor_hi_lim = 1.1f;
    expect(&block, 23, PFB_GOOD);
    CU_ASSERT(block.factor_limited);
    block.follow = true;
    expect(&block, 21, PFB_GOOD);
}

static void division_by_zero_gives_a_limit_or_bad(void)
{
    pfb_arithmetic block = with_terms(PFB_FORMULA_FLOW_LINEAR, 6, 2, 0);
    expect(&block, 30, PFB_GOOD);
    block.term[1].in.value = 0;
    expect(&block, 30, PFB_BAD);
    ASSERT_EQUAL(block.block.error, PFB_ERROR_OUTPUT_FAILURE);
    block.factor_lo_lim = -2;
    block.factor_hi_lim = 5;
    expect(&block, 50, PFB_UNCERTAIN_OUT_OF_RANGE);
    block.term[0].in.value = -6;
    expect(&block, -20, PFB_UNCERTAIN_OUT_OF_RANGE);
    block.term[0].in.value = 0;
    expect(&block, -20, PFB_BAD);

    block = with_terms(PFB_FORMULA_HYDROSTATIC_LEVEL, 4, 10, 0);
    block.out_hi_lim = 100;
    expect(&block, 100, PFB_UNCERTAIN_OUT_OF_RANGE | PFB_HIGH_LIMITED);
}

static void the_root_of_a_negative_number_is_negative_and_uncertain(void)
{
    pfb_arithmetic block = with_terms(PFB_FORMULA_FLOW_SQUARE_ROOT, -4, 1, 1);
    expect(&block, -20, PFB_UNCERTAIN_OUT_OF_RANGE);
}

static void an_overflow_is_not_good(void)
{
    pfb_arithmetic block = with_terms(PFB_FORMULA_POLYNOMIAL, 0, 0, 1e20f);
    expect(&block, 0, PFB_BAD);
    block = with_terms(PFB_FORMULA_FLOW_LINEAR, 1, 3e38f, 0);
    block.term[1].gain = 10;
    expect(&block, 0, PFB_BAD);
}

static void the_status_is_the_worst_of_what_was_used(void)
{
    pfb_arithmetic block = with_terms(PFB_FORMULA_HEAT_FLOW, 5, 2, 0);
    block.term[2].in.status = PFB_BAD;
    expect(&block, 30, PFB_GOOD);
    block.in.status = PFB_GOOD_CASCADE_INITIATE_FAILSAFE;
    expect(&block, 30, PFB_GOOD_INITIATE_FAILSAFE);
    block.in.status = PFB_UNCERTAIN_SIMULATED;
    block.term[0].in.status = PFB_UNCERTAIN_SUBSTITUTE;
    expect(&block, 30, PFB_UNCERTAIN_SUBSTITUTE);
    block.term[1].in = (pfb_analog){999, PFB_BAD_NOT_CONNECTED};
    expect(&block, 30, PFB_BAD_NOT_CONNECTED);
    block.formula = PFB_FORMULA_AVERAGE;
    expect(&block, 7.5f, PFB_UNCERTAIN_SUBSTITUTE);
}

static void two_transmitters_are_blended_and_stand_in_for_each_other(void)
{
    pfb_arithmetic block = with_terms(PFB_FORMULA_SUM, 0, 0, 0);
    block.range_lo = 20;
    block.range_hi = 30;
    write_named(&pfb_arithmetic_type, &block.block, "IN_LO_VALUE", pfb_real(12));
    expect(&block, 12, PFB_GOOD);
    block.in.value = 22;
    expect(&block, 0.2f * 22 + 0.8f * 12, PFB_GOOD);
    block.in.status = PFB_BAD;
    expect(&block, 12, PFB_GOOD);
    block.in_lo.value = 30;
    expect(&block, 12, PFB_BAD);
    block.in = good(25);
    block.in_lo.status = PFB_BAD;
    expect(&block, 25, PFB_GOOD);
    block.in.value = 5;
    expect(&block, 25, PFB_BAD);
}

static void manual_shows_what_auto_would_give(void)
{
    pfb_arithmetic block = with_terms(PFB_FORMULA_SUM, 1, 2, 7);
    block.block.mode = PFB_MODE_MAN;
    block.out.value = 50;
    expect(&block, 50, PFB_GOOD | PFB_CONSTANT);
    ASSERT_NEAR(block.calculated.value, 20, 0);
    block.block.mode = PFB_MODE_AUTO;
    expect(&block, 50, PFB_GOOD);
    expect(&block, 47, PFB_GOOD);
}

CU_TestInfo unit_tests[] = {
    TEST(each_formula_with_and_without_its_terms),
    TEST(a_gas_flow_is_compensated_from_gauge_readings),
    TEST(division_by_zero_gives_a_limit_or_bad),
    TEST(the_root_of_a_negative_number_is_negative_and_uncertain),
    TEST(an_overflow_is_not_good),
    TEST(the_status_is_the_worst_of_what_was_used),
    TEST(two_transmitters_are_blended_and_stand_in_for_each_other),
    TEST(manual_shows_what_auto_would_give),
    CU_TEST_INFO_NULL,
};
