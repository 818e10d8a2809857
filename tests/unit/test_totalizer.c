#include <pfb/totalizer.h>

#include "blocks/total.h"
#include "tests/support/unit.h"

#include <math.h>

static void run(pfb_totalizer *totalizer, pfb_analog in, unsigned scans, float dt)
{
    totalizer->in = in;
    while (scans-- > 0)
        pfb_totalizer_execute(totalizer, dt);
}

static void expect(const pfb_totalizer *totalizer, float out, pfb_status status)
{
    ASSERT_NEAR(totalizer->out.value, out, 1e-3);
    ASSERT_EQUAL(totalizer->out.status, status);
}

static pfb_totalizer starting_at(float total)
{
    pfb_totalizer totalizer;
    pfb_totalizer_init(&totalizer);
    totalizer.out.value = total;
    return totalizer;
}

static double above(const pfb_total *total, float start)
{
    return ((double)total->part[0] - (double)start) + (double)total->part[1] +
           (double)total->part[2];
}

static void a_total_of_8192_counts_one_an_hour(void)
{
    pfb_totalizer totalizer = starting_at(8192);
    totalizer.meter.time_base = 3600;
    run(&totalizer, good(1), 360000, 0.01f);
    expect(&totalizer, 8193, PFB_GOOD);
}

/* The error of an addition depends on the size of the total, not on how it came about. So each
 * case starts where years of counting would have left it, with every part in use. */
static void the_total_is_as_exact_after_years_as_at_first(void)
{
    static const float totals[] = {8192, 8192 + 30 * 8766, 1e9f};
    const float step = 0.01f / 3600;
    for (unsigned i = 0; i < 3; i++) {
        const float low = totals[i] * 2e-8f;
        pfb_total total = {{totals[i], low, 0}};
        pfb_sum two_floats = {totals[i], low};
        for (unsigned scan = 0; scan < 1000000; scan++) {
            pfb_total_add(&total, step);
            pfb_sum_add(&two_floats, step);
        }
        const double want = 1e6 * (double)step;
        ASSERT_NEAR((above(&total, totals[i]) - (double)low) / want, 1, 1e-7);
        const double by_two = above(&(pfb_total){{two_floats.high, two_floats.low, 0}}, totals[i]);
        CU_ASSERT(i == 0 || fabs((by_two - (double)low) / want - 1) > 1e-6);
    }
}

/* Thirty years are 10^11 scans, so most of each year goes by in one long execution. */
static void it_counts_every_10_ms_scan_in_each_of_thirty_years(void)
{
    const float year = 8766 * 3600.0f;
    const double in_5_minutes = 30000 * (double)0.01f / 3600;
    pfb_totalizer totalizer = starting_at(8192);
    totalizer.meter.time_base = 3600;
    totalizer.longest_interval = year;
    for (unsigned years = 1; years <= 30; years++) {
        run(&totalizer, good(1), 1, year);
        const double before = above(&totalizer.total, 8192);
        const float shown = totalizer.out.value;
        run(&totalizer, good(1), 30000, 0.01f);
        ASSERT_NEAR((above(&totalizer.total, 8192) - before) / in_5_minutes, 1, 2e-7);
        CU_ASSERT(totalizer.out.value > shown);
        ASSERT_NEAR((double)totalizer.out.value / (8192 + years * (8766 + in_5_minutes)), 1, 1e-7);
        ASSERT_EQUAL(totalizer.out.status, PFB_GOOD);
    }
}

static void a_restart_from_the_table_loses_nothing(void)
{
    const pfb_block_type *type = &pfb_totalizer_type;
    pfb_totalizer before = starting_at(1e9f);
    run(&before, good(0.001f), 1000, 0.01f);
    const unsigned count = pfb_parameter_count(type);
    for (unsigned backwards = 0; backwards < 2; backwards++) {
        pfb_totalizer after = starting_at(0);
        for (unsigned i = 0; i < count; i++) {
            const unsigned index = backwards ? count - 1 - i : i;
            pfb_value value;
            pfb_read(type, &before.block, index, &value);
            if (index >= PFB_INDEX_FIRST_OWN &&
                pfb_parameter_at(type, index)->storage == PFB_STORAGE_NON_VOLATILE)
                ASSERT_EQUAL(pfb_preset(type, &after.block, index, value), PFB_OK);
        }
        run(&after, good(0.001f), 1000, 0.01f);
        ASSERT_NEAR(above(&after.total, 1e9f), 0.02, 1e-8);
    }
}

static void a_write_in_manual_sets_the_whole_total(void)
{
    pfb_totalizer totalizer = starting_at(1e9f);
    run(&totalizer, good(7), 1, 1);
    ASSERT_EQUAL(write_named(&pfb_totalizer_type, &totalizer.block, "OUT_VALUE", pfb_real(5)),
                 PFB_REFUSED_WRONG_MODE);
    totalizer.block.mode = PFB_MODE_MAN;
    write_named(&pfb_totalizer_type, &totalizer.block, "OUT_VALUE", pfb_real(5));
    run(&totalizer, good(7), 3, 1);
    expect(&totalizer, 5, PFB_GOOD | PFB_CONSTANT);
    ASSERT_NEAR(totalizer.uncounted_time.part[0], 3, 0);
    totalizer.block.mode = PFB_MODE_AUTO;
    run(&totalizer, good(7), 1, 1);
    expect(&totalizer, 12, PFB_GOOD);
}

static void a_long_gap_is_reported_and_not_counted(void)
{
    pfb_totalizer totalizer = starting_at(0);
    run(&totalizer, good(1), 10, 60);
    expect(&totalizer, 600, PFB_GOOD);
    run(&totalizer, good(50), 1, 3600);
    expect(&totalizer, 600, PFB_UNCERTAIN_SUBNORMAL);
    ASSERT_NEAR(totalizer.uncounted_time.part[0], 3600, 0);
    run(&totalizer, good(50), 1, 1);
    expect(&totalizer, 650, PFB_UNCERTAIN_SUBNORMAL);
    totalizer.longest_interval = 4000;
    totalizer.reset = true;
    run(&totalizer, good(1), 2, 3600);
    expect(&totalizer, 3600, PFB_GOOD);
}

static void a_bad_rate_counts_as_the_last_or_as_zero(void)
{
    const pfb_analog failed = {999, PFB_BAD_SENSOR_FAILURE};
    pfb_totalizer totalizer = starting_at(0);
    run(&totalizer, failed, 1, 1);
    expect(&totalizer, 0, PFB_BAD_SENSOR_FAILURE);
    run(&totalizer, good(2), 30, 1);
    run(&totalizer, failed, 10, 1);
    expect(&totalizer, 80, PFB_UNCERTAIN_LAST_USABLE);
    ASSERT_NEAR(totalizer.doubtful.part[0], 20, 0);
    ASSERT_NEAR(totalizer.good_share, 75, 1e-4);
    totalizer.zero_if_bad = true;
    run(&totalizer, failed, 10, 1);
    expect(&totalizer, 80, PFB_BAD_SENSOR_FAILURE);
    ASSERT_NEAR(totalizer.good_share, 60, 1e-4);
}

static void the_good_share_decides_the_status(void)
{
    pfb_totalizer totalizer = starting_at(0);
    totalizer.good_limit = 90;
    totalizer.uncertain_limit = 50;
    run(&totalizer, (pfb_analog){1, PFB_UNCERTAIN}, 10, 1);
    expect(&totalizer, 10, PFB_BAD);
    run(&totalizer, good(1), 11, 1);
    expect(&totalizer, 21, PFB_UNCERTAIN_SUBNORMAL);
    run(&totalizer, good(1), 80, 1);
    expect(&totalizer, 101, PFB_GOOD);
    totalizer.use_uncertain = true;
    run(&totalizer, (pfb_analog){1, PFB_UNCERTAIN}, 100, 1);
    run(&totalizer, good(1), 1, 1);
    expect(&totalizer, 202, PFB_GOOD);
}

static void two_flows_are_netted_before_the_direction_is_applied(void)
{
    static const float totals[] = {-2, 4, 6};
    for (uint8_t direction = 0; direction < 3; direction++) {
        pfb_totalizer totalizer = starting_at(0);
        totalizer.direction = direction;
        totalizer.meter_2.time_base = 60;
        totalizer.meter_2.gain = 0.001f;
        totalizer.meter_2.reverse = (pfb_discrete){true, PFB_GOOD};
        write_named(&pfb_totalizer_type, &totalizer.block, "IN_VALUE_2", pfb_real(60000));
        run(&totalizer, good(5), 1, 1);
        run(&totalizer, good(-5), 1, 1);
        expect(&totalizer, totals[direction], PFB_GOOD);
    }
}

static void pulses_are_counted_across_a_wrap_a_gap_and_a_bad_reading(void)
{
    pfb_totalizer totalizer = starting_at(0);
    totalizer.meter.type = PFB_TOTALIZER_PULSES;
    totalizer.meter.gain = 0.5f;
    totalizer.meter.counter_wrap = 65536;
    run(&totalizer, good(65530), 2, 1);
    run(&totalizer, good(4), 1, 1);
    expect(&totalizer, 5, PFB_GOOD);
    run(&totalizer, (pfb_analog){0, PFB_BAD}, 1, 1);
    run(&totalizer, good(104), 1, 3600);
    expect(&totalizer, 55, PFB_GOOD);
    totalizer.meter.counter_wrap = 0;
    run(&totalizer, good(0), 1, 1);
    expect(&totalizer, 55, PFB_UNCERTAIN_SUBNORMAL);
}

static void a_batch_trips_and_carries_its_excess(void)
{
    pfb_totalizer totalizer = starting_at(0);
    totalizer.total_setpoint = 100;
    totalizer.pre_trip_amount = 10;
    totalizer.auto_reset = true;
    for (unsigned second = 1; second <= 40; second++) {
        run(&totalizer, good(3), 1, 1);
        ASSERT_EQUAL(totalizer.pre_trip.value, second >= 30 && second < 39);
        ASSERT_EQUAL(totalizer.trip.value, second >= 34 && second < 39);
    }
    expect(&totalizer, 20, PFB_GOOD);
    ASSERT_NEAR(totalizer.last_total, 100, 0);
    totalizer.carry = false;
    run(&totalizer, good(90), 1, 1);
    expect(&totalizer, 0, PFB_GOOD);
    ASSERT_NEAR(totalizer.last_total, 110, 0);
    ASSERT_EQUAL(totalizer.reset_count, 2);
}

static void counting_down_trips_at_zero_until_it_is_reset(void)
{
    pfb_totalizer totalizer = starting_at(0);
    totalizer.total_setpoint = 10;
    totalizer.count_down = true;
    run(&totalizer, good(4), 1, 1);
    expect(&totalizer, 6, PFB_GOOD);
    run(&totalizer, good(4), 2, 1);
    totalizer.reset_in = (pfb_discrete){true, PFB_BAD};
    run(&totalizer, good(0), 10, 1);
    expect(&totalizer, -2, PFB_GOOD);
    CU_ASSERT(totalizer.trip.value);
    totalizer.reset_in.status = PFB_GOOD;
    run(&totalizer, good(1), 4, 1);
    expect(&totalizer, 7, PFB_GOOD);
    CU_ASSERT(!totalizer.trip.value);
}

static void periodic_resets_do_not_drift(void)
{
    pfb_totalizer totalizer = starting_at(0);
    totalizer.reset_period = 1;
    run(&totalizer, good(1), 100, 0.01f);
    ASSERT_EQUAL(totalizer.reset_count, 1);
    ASSERT_NEAR(totalizer.last_total, 1, 1e-6);
    run(&totalizer, good(1), 1001, 0.3f);
    ASSERT_EQUAL(totalizer.reset_count, 301);
}

static void an_overflow_keeps_the_total_and_is_not_good(void)
{
    pfb_totalizer totalizer = starting_at(5);
    run(&totalizer, good(3e38f), 1, 10);
    expect(&totalizer, 5, PFB_BAD);
    run(&totalizer, good(1), 1, 1);
    expect(&totalizer, 6, PFB_UNCERTAIN_SUBNORMAL);
}

static void a_late_scan_is_not_counted_at_the_newest_rate(void)
{
    pfb_totalizer totalizer = starting_at(0);
    run(&totalizer, good(2), 10, 0.5f);
    run(&totalizer, good(2), 1, 100);
    expect(&totalizer, 210, PFB_GOOD);
    run(&totalizer, good(2), 10, 0.5f);
    run(&totalizer, good(50), 1, 100.5f);
    expect(&totalizer, 220 + 2 * 100 + 25, PFB_UNCERTAIN_SUBNORMAL);
    ASSERT_NEAR(totalizer.doubtful.part[0], 48 * 100, 1e-2);
}

CU_TestInfo unit_tests[] = {
    TEST(a_total_of_8192_counts_one_an_hour),
    TEST(the_total_is_as_exact_after_years_as_at_first),
    TEST(it_counts_every_10_ms_scan_in_each_of_thirty_years),
    TEST(a_restart_from_the_table_loses_nothing),
    TEST(a_write_in_manual_sets_the_whole_total),
    TEST(a_long_gap_is_reported_and_not_counted),
    TEST(a_bad_rate_counts_as_the_last_or_as_zero),
    TEST(the_good_share_decides_the_status),
    TEST(two_flows_are_netted_before_the_direction_is_applied),
    TEST(pulses_are_counted_across_a_wrap_a_gap_and_a_bad_reading),
    TEST(a_batch_trips_and_carries_its_excess),
    TEST(counting_down_trips_at_zero_until_it_is_reset),
    TEST(periodic_resets_do_not_drift),
    TEST(an_overflow_keeps_the_total_and_is_not_good),
    TEST(a_late_scan_is_not_counted_at_the_newest_rate),
    CU_TEST_INFO_NULL,
};
