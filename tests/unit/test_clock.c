#include <pfb/analog_input.h>
#include <pfb/clock.h>

#include "tests/support/unit.h"

#include <math.h>

static void a_timer_is_right_wherever_the_counter_wraps(void)
{
    for (uint32_t before_wrap = 0; before_wrap <= 2100; before_wrap += 7) {
        pfb_analog_input input;
        pfb_analog_input_init(&input);
        input.alarm.high_limit = 1;
        input.alarm_delay = 2;
        input.primary = good(5);

        uint32_t tick = 0U - before_wrap;
        pfb_clock clock;
        CU_ASSERT(pfb_clock_init(&clock, 1000, tick));
        for (int scan = 0; scan < 1000 && !input.alarm.high; scan++, tick += 10)
            pfb_analog_input_execute(&input, pfb_clock_advance(&clock, tick));
        ASSERT_EQUAL(clock.time, 2000000000);
    }
}

static void awkward_rates_do_not_drift_over_many_wraps(void)
{
    const uint32_t rates[] = {3, 32768, 168000000, UINT32_MAX};
    for (size_t i = 0; i < sizeof rates / sizeof rates[0]; i++) {
        const uint64_t rate = rates[i];
        uint64_t seed = 1;
        uint64_t ticks = 0;
        pfb_clock clock;
        pfb_clock_init(&clock, rates[i], 0);
        for (int step = 0; step < 1000; step++) {
            const uint32_t gone = random_next(&seed) >> (rate == 3 ? 8 : 0);
            ticks += gone;
            const double seconds = (double)gone / (double)rate;
            ASSERT_NEAR(pfb_clock_advance(&clock, (uint32_t)ticks), seconds, seconds * 2e-7);
        }
        ASSERT_EQUAL(clock.time, ticks / rate * 1000000000 + ticks % rate * 1000000000 / rate);
    }
}

static void time_stops_at_its_end(void)
{
    pfb_clock clock;
    pfb_clock_init(&clock, 1, 0);
    clock.time = INT64_MAX - 5;
    ASSERT_NEAR(pfb_clock_advance(&clock, 1), 1, 0);
    ASSERT_EQUAL(clock.time, INT64_MAX);
}

static void a_rate_of_zero_is_refused(void)
{
    pfb_clock clock;
    CU_ASSERT_FALSE(pfb_clock_init(&clock, 0, 0));
    CU_ASSERT(isnan(pfb_clock_advance(&clock, 5)));
    ASSERT_EQUAL(clock.time, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(a_timer_is_right_wherever_the_counter_wraps),
    TEST(awkward_rates_do_not_drift_over_many_wraps),
    TEST(time_stops_at_its_end),
    TEST(a_rate_of_zero_is_refused),
    CU_TEST_INFO_NULL,
};
