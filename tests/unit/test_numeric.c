/* The expected values are worked out in double precision. */
#include "devmodel/numeric.h"
#include "tests/support/unit.h"

#define SCAN 0.01f

static void decayed_matches_expm1_from_tiny_to_large(void)
{
    double worst = 0;
    for (int i = -30000; i <= 2000; i++) {
        const float x = (float)pow(10, i / 1000.0);
        worst = fmax(worst, fabs(pfb_decayed(x) / -expm1(-(double)x) - 1));
        CU_ASSERT(pfb_decayed(x) <= 1);
    }
    ASSERT_NEAR(worst, 0, 3 * FLT_EPSILON);
    ASSERT_NEAR(pfb_decayed(0), 0, 0);
    ASSERT_NEAR(pfb_decayed(INFINITY), 1, 0);
}

static void a_sum_keeps_addends_far_below_its_last_place(void)
{
    pfb_sum sum = pfb_sum_of(50);
    for (int i = 0; i < 1000000; i++)
        pfb_sum_add(&sum, 1e-7f);
    ASSERT_NEAR(sum.high, 50.1, 4e-6);
}

static void a_sum_of_random_addends_is_the_nearest_float(void)
{
    uint64_t seed = 1;
    pfb_sum sum = pfb_sum_of(0);
    double exact = 0;
    for (int i = 0; i < 1000000; i++) {
        const float addend = random_between(&seed, -1, 2);
        pfb_sum_add(&sum, addend);
        exact += addend;
    }
    ASSERT_NEAR(sum.high, (float)exact, 0);
}

static void a_sum_shows_its_overflow(void)
{
    pfb_sum sum = pfb_sum_of(3e38f);
    pfb_sum_add(&sum, 3e38f);
    CU_ASSERT_FALSE(pfb_finite(sum.high));
}

static void a_slow_lag_at_a_fast_scan_follows_the_exponential_to_its_end(void)
{
    pfb_sum lag = pfb_sum_of(1000);
    for (int hour = 1; hour <= 12; hour++) {
        for (int i = 0; i < 360000; i++)
            pfb_lag(&lag, 1001, 3600, SCAN);
        ASSERT_NEAR(lag.high, 1001 - exp(-hour), 6e-5);
    }
    ASSERT_NEAR(lag.high, 1001, 0);
}

static void a_lag_is_exact_at_any_scan(void)
{
    uint64_t seed = 2;
    pfb_sum lag = pfb_sum_of(0);
    double exact = 0;
    for (int i = 0; i < 1000; i++) {
        const float input = random_between(&seed, -100, 100);
        const float dt = random_between(&seed, 0, 20);
        exact = input + (exact - input) * exp(-dt / 5.0);
        ASSERT_NEAR(pfb_lag(&lag, input, 5, dt), exact, 1e-4);
    }
}

static void a_lag_at_the_edges(void)
{
    pfb_sum lag = pfb_sum_of(3);
    ASSERT_NEAR(pfb_lag(&lag, 9, 5, 0), 3, 0);
    ASSERT_NEAR(pfb_lag(&lag, 9, 0, 0), 9, 0);
    ASSERT_NEAR(pfb_lag(&lag, 7, FLT_MIN, FLT_MAX), 7, 0);
    lag = pfb_sum_of(-3e38f);
    ASSERT_NEAR(pfb_lag(&lag, 3e38f, 1, 0.1f), 3e38 - 6e38 * exp(-0.1), 1e32);
    lag = pfb_sum_of(1);
    for (int i = 0; i < 200; i++)
        CU_ASSERT(fpclassify(pfb_lag(&lag, 0, 1, 1)) != FP_SUBNORMAL);
    ASSERT_NEAR(lag.high, 0, 0);
}

static void a_slow_ramp_keeps_its_rate_and_stops_at_the_target(void)
{
    pfb_sum ramp = pfb_sum_of(1000);
    for (int i = 0; i < 360000; i++)
        pfb_ramp(&ramp, 1001, 1e-4f, 0, SCAN);
    ASSERT_NEAR(ramp.high, 1000.36, 6e-5);
    ASSERT_NEAR(pfb_ramp(&ramp, 1001, 1, 0, 10), 1001, 0);
}

static void a_ramp_has_a_rate_for_each_direction(void)
{
    pfb_sum ramp = pfb_sum_of(0);
    ASSERT_NEAR(pfb_ramp(&ramp, 100, 2, 5, 1), 2, 0);
    ASSERT_NEAR(pfb_ramp(&ramp, -100, 2, 5, 1), -3, 0);
    ASSERT_NEAR(pfb_ramp(&ramp, -100, 2, 5, 0), -3, 0);
    ASSERT_NEAR(pfb_ramp(&ramp, -3e38f, 2, 0, 0), -3e38f, 0);
    ASSERT_NEAR(pfb_ramp(&ramp, 3e38f, 1e38f, 0, 1), -2e38, 1e32);
    ASSERT_NEAR(pfb_ramp(&ramp, 3e38f, 3e38f, 0, 3e38f), 3e38f, 0);
}

static long scans_until_held(float seconds, float dt)
{
    pfb_timer timer = {0};
    long scans = 0;
    while (!pfb_timer_held(&timer, true, seconds, dt) && scans < 10000000)
        scans++;
    return scans;
}

static void a_timer_ends_on_the_very_scan(void)
{
    ASSERT_EQUAL(scans_until_held(0, SCAN), 0);
    for (int scans = 1; scans <= 300; scans++) {
        ASSERT_EQUAL(scans_until_held((float)(scans / 100.0), SCAN), scans);
        ASSERT_EQUAL(scans_until_held((float)(scans / 10.0), 0.1f), scans);
    }
    ASSERT_EQUAL(scans_until_held(3600, SCAN), 360000);
}

/* The allowance for the rounding of dt and of the setting is a few parts in ten million. */
static void a_timer_of_a_day_is_right_to_two_scans(void)
{
    ASSERT_NEAR(scans_until_held(86400, SCAN), 8640000, 2);
}

static void a_timer_starts_again_after_a_break_and_outlasts_an_overflow(void)
{
    pfb_timer timer = {0};
    CU_ASSERT_FALSE(pfb_timer_held(&timer, true, 2, 100));
    CU_ASSERT_FALSE(pfb_timer_held(&timer, true, 2, 1));
    CU_ASSERT_FALSE(pfb_timer_held(&timer, false, 0, 1));
    CU_ASSERT_FALSE(pfb_timer_held(&timer, true, 2, 1));
    CU_ASSERT_FALSE(pfb_timer_held(&timer, true, 2, 1));
    for (int i = 0; i < 4; i++)
        CU_ASSERT_TRUE(pfb_timer_held(&timer, true, 2, 3e38f));
}

static void nan_passes_no_check(void)
{
    CU_ASSERT_FALSE(pfb_within(NAN, -INFINITY, INFINITY));
    CU_ASSERT_FALSE(pfb_non_negative(NAN) || pfb_non_negative(INFINITY));
    CU_ASSERT_FALSE(pfb_limits_sound(NAN, 1) || pfb_limits_sound(0, NAN));
    CU_ASSERT_FALSE(pfb_limits_sound(INFINITY, INFINITY) || pfb_limits_sound(1, 0));
    CU_ASSERT_TRUE(pfb_limits_sound(-INFINITY, INFINITY) && pfb_limits_sound(1, 1));
    ASSERT_NEAR(pfb_clamp(NAN, 2, 3), 2, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(decayed_matches_expm1_from_tiny_to_large),
    TEST(a_sum_keeps_addends_far_below_its_last_place),
    TEST(a_sum_of_random_addends_is_the_nearest_float),
    TEST(a_sum_shows_its_overflow),
    TEST(a_slow_lag_at_a_fast_scan_follows_the_exponential_to_its_end),
    TEST(a_lag_is_exact_at_any_scan),
    TEST(a_lag_at_the_edges),
    TEST(a_slow_ramp_keeps_its_rate_and_stops_at_the_target),
    TEST(a_ramp_has_a_rate_for_each_direction),
    TEST(a_timer_ends_on_the_very_scan),
    TEST(a_timer_of_a_day_is_right_to_two_scans),
    TEST(a_timer_starts_again_after_a_break_and_outlasts_an_overflow),
    TEST(nan_passes_no_check),
    CU_TEST_INFO_NULL,
};
