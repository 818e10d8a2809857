#include <pfb/deadtime.h>

#include "tests/support/unit.h"

static pfb_history_sample samples[24];

static void run(pfb_deadtime *delay, pfb_analog in, unsigned scans)
{
    delay->in = in;
    while (scans-- > 0)
        pfb_deadtime_execute(delay, 0.1f);
}

static pfb_deadtime two_seconds(void)
{
    pfb_deadtime delay;
    pfb_deadtime_init(&delay);
    delay.dead_time = 2;
    delay.history.samples = samples;
    delay.history.capacity = 24;
    return delay;
}

static void it_starts_settled_and_delays_by_whole_scans(void)
{
    pfb_deadtime delay = two_seconds();
    run(&delay, delay.in, 3);
    ASSERT_EQUAL(delay.out.status, PFB_BAD_NOT_CONNECTED);
    for (int scan = 0; scan < 60; scan++) {
        run(&delay, good((float)(7 + scan)), 1);
        ASSERT_NEAR(delay.out.value, scan < 20 ? 7 : 7 + scan - 20, 0);
        ASSERT_EQUAL(delay.out.status, PFB_GOOD);
    }
}

static void the_status_is_delayed_with_the_value(void)
{
    pfb_deadtime delay = two_seconds();
    run(&delay, good(5), 1);
    run(&delay, (pfb_analog){999, PFB_BAD_SENSOR_FAILURE}, 20);
    ASSERT_EQUAL(delay.out.status, PFB_GOOD);
    run(&delay, good(6), 20);
    ASSERT_EQUAL(delay.out.status, PFB_BAD_SENSOR_FAILURE);
    ASSERT_NEAR(delay.out.value, 5, 0);
    run(&delay, good(6), 1);
    ASSERT_EQUAL(delay.out.status, PFB_GOOD);
    ASSERT_NEAR(delay.out.value, 6, 0);
}

static void a_request_for_failsafe_is_not_delayed(void)
{
    pfb_deadtime delay = two_seconds();
    run(&delay, good(5), 1);
    run(&delay, (pfb_analog){5, PFB_GOOD_INITIATE_FAILSAFE}, 1);
    ASSERT_EQUAL(delay.out.status, PFB_GOOD_INITIATE_FAILSAFE);
    for (unsigned scan = 0; scan < 30; scan++) {
        run(&delay, good(5), 1);
        ASSERT_EQUAL(delay.out.status, PFB_GOOD);
    }
}

static void follow_drops_the_values_on_the_way(void)
{
    pfb_deadtime delay = two_seconds();
    run(&delay, good(1), 10);
    delay.follow = true;
    run(&delay, good(9), 1);
    delay.follow = false;
    for (unsigned scan = 0; scan < 30; scan++) {
        ASSERT_NEAR(delay.out.value, 9, 0);
        run(&delay, good(9), 1);
    }
}

static void a_measurement_goes_on_through_the_delay_in_manual(void)
{
    pfb_deadtime delay = two_seconds();
    delay.balance_time = 0;
    delay.block.mode = PFB_MODE_MAN;
    run(&delay, good(1), 30);
    run(&delay, good(2), 10);
    delay.block.mode = PFB_MODE_AUTO;
    run(&delay, good(2), 1);
    ASSERT_NEAR(delay.out.value, 1, 0);
}

static void a_delay_without_a_buffer_is_a_configuration_error(void)
{
    pfb_deadtime delay = two_seconds();
    delay.history.samples = NULL;
    run(&delay, good(1), 1);
    ASSERT_EQUAL(delay.out.status, PFB_BAD_CONFIGURATION_ERROR);
}

static void a_failure_at_the_start_is_delayed_too(void)
{
    pfb_deadtime delay = two_seconds();
    run(&delay, (pfb_analog){999, PFB_BAD_SENSOR_FAILURE}, 5);
    run(&delay, good(6), 20);
    ASSERT_EQUAL(delay.out.status, PFB_BAD_SENSOR_FAILURE);
    ASSERT_NEAR(delay.out.value, 0, 0);
    run(&delay, good(6), 1);
    ASSERT_EQUAL(delay.out.status, PFB_GOOD);
    ASSERT_NEAR(delay.out.value, 6, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(it_starts_settled_and_delays_by_whole_scans),
    TEST(the_status_is_delayed_with_the_value),
    TEST(a_request_for_failsafe_is_not_delayed),
    TEST(follow_drops_the_values_on_the_way),
    TEST(a_measurement_goes_on_through_the_delay_in_manual),
    TEST(a_delay_without_a_buffer_is_a_configuration_error),
    TEST(a_failure_at_the_start_is_delayed_too),
    CU_TEST_INFO_NULL,
};
