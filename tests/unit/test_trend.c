#include <pfb/analog_input.h>
#include <pfb/trend.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_analog_input input;
static pfb_trend trend;
static pfb_trend_sample room[8];

static pfb_result follow(const char *name, int64_t interval, uint32_t capacity)
{
    const pfb_block_type *type = &pfb_analog_input_type;
    pfb_analog_input_init(&input);
    return pfb_trend_init(&trend, type, &input.block, pfb_parameter_index(type, name), interval,
                          room, capacity);
}

static void scan(int64_t now, pfb_analog primary)
{
    input.primary = primary;
    pfb_analog_input_execute(&input, 0.1f);
    pfb_trend_update(&trend, now);
}

static pfb_trend_sample next(int64_t time, float value, pfb_status status, pfb_status worst)
{
    pfb_trend_sample sample = {0};
    CU_ASSERT(pfb_trend_take(&trend, &sample));
    ASSERT_EQUAL(sample.time, time);
    ASSERT_NEAR(sample.value, value, 0);
    ASSERT_EQUAL(sample.status, status);
    ASSERT_EQUAL(sample.worst_status, worst);
    return sample;
}

static void samples_keep_to_the_interval_without_drift(void)
{
    ASSERT_EQUAL(follow("MEASUREMENT_VALUE", 100, 8), PFB_OK);
    for (int now = 0; now <= 420; now += 30)
        scan(now, good((float)now));
    const int times[] = {0, 120, 210, 300, 420};
    for (size_t i = 0; i < 5; i++)
        CU_ASSERT_FALSE(next(times[i], (float)times[i], PFB_GOOD, PFB_GOOD).follows_loss);
    CU_ASSERT_FALSE(pfb_trend_take(&trend, &(pfb_trend_sample){0}));
}

static void a_gap_or_a_clock_that_goes_back_makes_nothing_up(void)
{
    follow("MEASUREMENT_VALUE", 100, 8);
    const int64_t calls[] = {0, 1050, 1060, 1100, INT64_MIN, INT64_MIN + 99, INT64_MAX};
    for (size_t i = 0; i < 7; i++)
        scan(calls[i], good(1));
    const int64_t samples[] = {0, 1050, 1100, INT64_MIN, INT64_MAX};
    ASSERT_EQUAL(trend.count, 5);
    for (size_t i = 0; i < 5; i++)
        next(samples[i], 1, PFB_GOOD, PFB_GOOD);
}

static void a_bad_moment_between_samples_is_kept(void)
{
    follow("MEASUREMENT_VALUE", 100, 8);
    scan(0, good(1));
    scan(20, (pfb_analog){2, PFB_UNCERTAIN});
    scan(40, (pfb_analog){3, PFB_BAD_SENSOR_FAILURE});
    scan(60, (pfb_analog){3, PFB_BAD_DEVICE_FAILURE});
    scan(100, good(4));
    scan(200, good(5));
    next(0, 1, PFB_GOOD, PFB_GOOD);
    next(100, 4, PFB_GOOD, PFB_BAD_SENSOR_FAILURE);
    next(200, 5, PFB_GOOD, PFB_GOOD);
}

static void overwriting_is_counted_and_passes_a_bad_moment_on(void)
{
    for (uint32_t capacity = 1; capacity <= 8; capacity++) {
        follow("MEASUREMENT_VALUE", 0, capacity);
        for (int now = 0; now < 20; now++)
            scan(now, (pfb_analog){(float)now, now == 2 ? PFB_BAD_SENSOR_FAILURE : PFB_GOOD});
        ASSERT_EQUAL(trend.lost, 20 - capacity);
        const uint32_t first = 20 - capacity;
        CU_ASSERT(next(first, (float)first, PFB_GOOD, PFB_BAD_SENSOR_FAILURE).follows_loss);
        for (uint32_t now = first + 1; now < 20; now++)
            CU_ASSERT_FALSE(next(now, (float)now, PFB_GOOD, PFB_GOOD).follows_loss);
    }
}

static void a_bool_without_a_status_is_good_only_in_service(void)
{
    follow("HIGH_ALARM", 0, 8);
    input.alarm.high_limit = 5;
    scan(0, good(1));
    scan(1, good(9));
    input.block.mode = PFB_MODE_OOS;
    scan(2, good(9));
    next(0, 0, PFB_GOOD, PFB_GOOD);
    next(1, 1, PFB_GOOD, PFB_GOOD);
    next(2, 0, PFB_BAD_OUT_OF_SERVICE, PFB_BAD_OUT_OF_SERVICE);
}

static void a_nan_is_bad(void)
{
    follow("PRIMARY_MEASUREMENT_VALUE", 0, 8);
    scan(0, good(NAN));
    next(0, 0, PFB_BAD, PFB_BAD);
}

static void a_refused_trend_records_nothing(void)
{
    ASSERT_EQUAL(follow("NONESUCH", 1, 8), PFB_REFUSED_NO_SUCH_PARAMETER);
    ASSERT_EQUAL(follow("MODE", 1, 8), PFB_REFUSED_WRONG_TYPE);
    ASSERT_EQUAL(follow("HIGH_ALARM", -1, 8), PFB_REFUSED_BELOW_RANGE);
    ASSERT_EQUAL(follow("HIGH_ALARM", 1, 0), PFB_REFUSED_BELOW_RANGE);
    scan(0, good(1));
    ASSERT_EQUAL(trend.count, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(samples_keep_to_the_interval_without_drift),
    TEST(a_gap_or_a_clock_that_goes_back_makes_nothing_up),
    TEST(a_bad_moment_between_samples_is_kept),
    TEST(overwriting_is_counted_and_passes_a_bad_moment_on),
    TEST(a_bool_without_a_status_is_good_only_in_service),
    TEST(a_nan_is_bad),
    TEST(a_refused_trend_records_nothing),
    CU_TEST_INFO_NULL,
};
