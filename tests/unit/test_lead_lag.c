#include <pfb/lead_lag.h>

#include "tests/support/unit.h"

#include <math.h>

static void run(pfb_lead_lag *filter, pfb_analog in, unsigned scans, float dt)
{
    filter->in = in;
    while (scans-- > 0)
        pfb_lead_lag_execute(filter, dt);
}

static pfb_lead_lag settled_on(float in, float lead, float lag)
{
    pfb_lead_lag filter;
    pfb_lead_lag_init(&filter);
    filter.lead_time = lead;
    filter.lag_time = lag;
    run(&filter, good(in), 1, 0);
    return filter;
}

static void a_step_follows_the_transfer_function(void)
{
    static const float times[][2] = {{0, 10}, {2, 10}, {10, 10}, {30, 10}};
    for (unsigned i = 0; i < 4; i++) {
        pfb_lead_lag filter = settled_on(0, times[i][0], times[i][1]);
        filter.gain = -2;
        for (unsigned second = 1; second <= 30; second++) {
            run(&filter, good(50), 100, 0.01f);
            const double left = ((double)times[i][0] / 10 - 1) * exp(-(double)second / 10);
            ASSERT_NEAR(filter.out.value, -100 * (1 + left), 0.11); /* half a scan of the lead */
        }
    }
}

static void a_lead_alone_looks_ahead_on_a_ramp(void)
{
    pfb_lead_lag filter = settled_on(0, 5, 0);
    for (unsigned scan = 1; scan <= 100; scan++)
        run(&filter, good(0.1f * (float)scan), 1, 0.1f);
    ASSERT_NEAR(filter.out.value, 15, 0.06);
}

static void it_starts_settled_on_the_first_usable_input(void)
{
    pfb_lead_lag filter = settled_on(NAN, 30, 10);
    ASSERT_EQUAL(filter.out.status, PFB_BAD);
    run(&filter, good(70), 1, 1);
    ASSERT_NEAR(filter.out.value, 70, 0);
    ASSERT_EQUAL(filter.out.status, PFB_GOOD);
}

static void it_recovers_from_a_bad_input_without_a_kick(void)
{
    pfb_lead_lag filter = settled_on(20, 50, 10);
    run(&filter, (pfb_analog){999, PFB_BAD_SENSOR_FAILURE}, 50, 0.1f);
    ASSERT_NEAR(filter.out.value, 20, 0);
    ASSERT_EQUAL(filter.out.status, PFB_BAD_SENSOR_FAILURE);
    ASSERT_EQUAL(filter.block.error, PFB_ERROR_INPUT_FAILURE);
    for (unsigned scan = 1; scan <= 100; scan++) {
        run(&filter, good(30), 1, 0.1f);
        ASSERT_NEAR(filter.out.value, 30 - 10 * exp(-0.01 * scan), 1e-4);
    }
}

static void a_slow_lag_does_not_stall(void)
{
    pfb_lead_lag filter = settled_on(1000, 0, 3600);
    run(&filter, good(1001), 360000, 0.01f);
    ASSERT_NEAR(filter.out.value, 1001 - exp(-1), 1e-4);
}

static void the_offset_left_by_manual_is_ramped_away(void)
{
    pfb_lead_lag filter = settled_on(20, 0, 0);
    filter.block.mode = PFB_MODE_MAN;
    filter.out.value = 60;
    run(&filter, good(20), 1, 0.01f);
    ASSERT_EQUAL(filter.out.status, PFB_GOOD | PFB_CONSTANT);
    filter.block.mode = PFB_MODE_AUTO;
    run(&filter, good(20), 1, 0.01f);
    ASSERT_NEAR(filter.out.value, 60, 0);
    run(&filter, good(20), 250, 0.01f);
    ASSERT_NEAR(filter.out.value, 50, 1e-4);
    run(&filter, good(20), 750, 0.01f);
    ASSERT_NEAR(filter.out.value, 20, 0);
}

static void follow_skips_the_dynamics_and_leaves_no_transient(void)
{
    pfb_lead_lag filter = settled_on(0, 30, 10);
    filter.gain = 2;
    filter.follow = true;
    run(&filter, good(40), 1, 0.1f);
    ASSERT_NEAR(filter.out.value, 80, 0);
    filter.follow = false;
    run(&filter, good(40), 1, 0.1f);
    ASSERT_NEAR(filter.out.value, 80, 0);
}

static void limits_and_overflow_show_in_the_status(void)
{
    pfb_lead_lag filter = settled_on(0, 0, 0);
    filter.gain = -2;
    filter.out_lo_lim = -50;
    run(&filter, (pfb_analog){10, PFB_UNCERTAIN | PFB_LOW_LIMITED}, 1, 1);
    ASSERT_EQUAL(filter.out.status, PFB_UNCERTAIN | PFB_HIGH_LIMITED);
    run(&filter, good(40), 1, 1);
    ASSERT_NEAR(filter.out.value, -50, 0);
    ASSERT_EQUAL(filter.out.status, PFB_GOOD | PFB_LOW_LIMITED);
    run(&filter, good(-3e38f), 1, 1);
    ASSERT_NEAR(filter.out.value, -50, 0);
    ASSERT_EQUAL(filter.out.status, PFB_BAD);
}

CU_TestInfo unit_tests[] = {
    TEST(a_step_follows_the_transfer_function),
    TEST(a_lead_alone_looks_ahead_on_a_ramp),
    TEST(it_starts_settled_on_the_first_usable_input),
    TEST(it_recovers_from_a_bad_input_without_a_kick),
    TEST(a_slow_lag_does_not_stall),
    TEST(the_offset_left_by_manual_is_ramped_away),
    TEST(follow_skips_the_dynamics_and_leaves_no_transient),
    TEST(limits_and_overflow_show_in_the_status),
    CU_TEST_INFO_NULL,
};
