#include <pfb/table.h>
#include <pfb/temperature_tb.h>

#include "tests/support/unit.h"

#include <math.h>

#define PT100_AT_100 138.5055f
#define FAILED_HIGH (PFB_BAD_SENSOR_FAILURE | PFB_HIGH_LIMITED)
#define FAILED_LOW (PFB_BAD_SENSOR_FAILURE | PFB_LOW_LIMITED)
#define OVER_RANGE (PFB_UNCERTAIN_OUT_OF_RANGE | PFB_HIGH_LIMITED)
#define UNDER_RANGE (PFB_UNCERTAIN_OUT_OF_RANGE | PFB_LOW_LIMITED)

static pfb_temperature_tb fresh(uint8_t type)
{
    pfb_temperature_tb tb;
    pfb_temperature_tb_init(&tb);
    tb.sensor_type = type;
    return tb;
}

/* One second passes. */
static pfb_analog feed(pfb_temperature_tb *tb, float raw)
{
    tb->raw = good(raw);
    pfb_temperature_tb_execute(tb, 1);
    return tb->primary;
}

static pfb_result set(pfb_temperature_tb *tb, const char *name, pfb_value value)
{
    return write_named(&pfb_temperature_tb_type, &tb->block, name, value);
}

static void a_broken_sensor_holds_is_bad_and_recovers(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_PT100);
    pfb_temperature_tb_execute(&tb, 1);
    ASSERT_EQUAL(tb.primary.status, PFB_BAD_NOT_CONNECTED);
    ASSERT_NEAR(feed(&tb, PT100_AT_100).value, 100, 0.001);
    ASSERT_EQUAL(feed(&tb, 0).status, FAILED_LOW);
    ASSERT_EQUAL(feed(&tb, 3e38f).status, FAILED_HIGH);
    ASSERT_NEAR(tb.primary.value, 100, 0.001);
    ASSERT_EQUAL(tb.block.error, PFB_ERROR_INPUT_FAILURE);
    CU_ASSERT(pfb_is_bad(tb.secondary.status));
    ASSERT_EQUAL(feed(&tb, 100).status, PFB_GOOD);

    tb.wiring_check = PFB_WIRING_CHECK_OFF;
    tb.filter_time = 60;
    ASSERT_EQUAL(feed(&tb, 0).status, UNDER_RANGE);
    ASSERT_EQUAL(feed(&tb, 1e4f).status, OVER_RANGE);
    ASSERT_NEAR(tb.primary.value, 850, 0);
    ASSERT_NEAR(feed(&tb, 100).value, 0, 0.001);
}

static void leads_are_taken_off_by_connection(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_PT100);
    tb.lead_resistance = 2;
    ASSERT_NEAR(feed(&tb, 100).value, 0, 0.001);
    tb.connection = PFB_CONNECTION_TWO_WIRE;
    ASSERT_NEAR(feed(&tb, 102).value, 0, 0.001);
    ASSERT_NEAR(tb.secondary.value, 100, 0);
    ASSERT_EQUAL(tb.secondary_units, PFB_UNITS_OHM);
    tb.connection = PFB_CONNECTION_THREE_WIRE;
    ASSERT_NEAR(feed(&tb, 100).value, 0, 0.001);
    ASSERT_EQUAL(set(&tb, "LEAD_VALUE", pfb_real(5)), PFB_OK);
    ASSERT_NEAR(feed(&tb, PT100_AT_100 + 5).value, 100, 0.001);
    tb.lead = good(1e7f);
    ASSERT_EQUAL(feed(&tb, 105).status, PFB_BAD_SENSOR_FAILURE);
}

/* NIST, type K: 1.000 mV at 25 degC, 2.023 at 50 and 20.644 at 500. */
static void the_cold_junction_comes_from_where_it_is_told(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_TC_K);
    ASSERT_EQUAL(feed(&tb, 19.644f).status, PFB_BAD_NOT_CONNECTED);
    tb.cold_junction = (pfb_analog){25, PFB_UNCERTAIN};
    ASSERT_NEAR(feed(&tb, 19.644f).value, 500, 0.03);
    ASSERT_EQUAL(tb.primary.status, PFB_UNCERTAIN);
    ASSERT_NEAR(tb.secondary.value, 25, 0);
    tb.cold_junction = good(850);
    ASSERT_EQUAL(feed(&tb, 1).status, PFB_BAD_SENSOR_FAILURE);
    tb.external_junction = 50;
    tb.compensation = PFB_COMPENSATION_EXTERNAL;
    ASSERT_NEAR(feed(&tb, 20.644f - 2.023f).value, 500, 0.03);
    ASSERT_EQUAL(tb.primary.status, PFB_GOOD);
    ASSERT_EQUAL(feed(&tb, 54).status, FAILED_HIGH);
    tb.compensation = PFB_COMPENSATION_NONE;
    ASSERT_NEAR(feed(&tb, 20.644f).value, 500, 0.03);
}

static void a_current_loop_has_the_levels_of_ne43(void)
{
    static const pfb_analog levels[] = {
        {0, FAILED_LOW},
        {3.6f, FAILED_LOW},
        {3.7f, UNDER_RANGE},
        {3.8f, PFB_GOOD | PFB_LOW_LIMITED},
        {3.9f, PFB_GOOD},
        {20.4f, PFB_GOOD},
        {20.5f, PFB_GOOD | PFB_HIGH_LIMITED},
        {20.9f, OVER_RANGE},
        {21, FAILED_HIGH},
    };
    pfb_temperature_tb tb = fresh(PFB_SENSOR_MA_4_20);
    for (size_t i = 0; i < PFB_COUNT(levels); i++)
        ASSERT_EQUAL(feed(&tb, levels[i].value).status, levels[i].status);
    ASSERT_NEAR(feed(&tb, 8).value, 8, 0);
    ASSERT_EQUAL(tb.primary_units, PFB_UNITS_MILLIAMPERE);
}

static void each_electrical_range_has_its_ends(void)
{
    static const float ends[][2] = {{-25, 25}, {-100, 100}, {-10, 10}, {0, 10},
                                    {0, 5},    {1, 5},      {0, 20},   {4, 20}};
    for (size_t i = 0; i < PFB_COUNT(ends); i++) {
        pfb_temperature_tb tb = fresh((uint8_t)(PFB_SENSOR_MV_PM_25 + i));
        for (int end = 0; end < 2; end++) {
            ASSERT_EQUAL(feed(&tb, ends[i][end]).status, PFB_GOOD);
            ASSERT_NEAR(tb.secondary.value, 100 * end, 1e-4);
        }
        ASSERT_EQUAL(feed(&tb, 1.06f * ends[i][1]).status, FAILED_HIGH);
        ASSERT_EQUAL(feed(&tb, ends[i][0] - 0.06f * ends[i][1]).status, FAILED_LOW);
    }
}

static void a_users_curve_replaces_the_standard_one(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_RTD);
    ASSERT_EQUAL(set(&tb, "LINE_TYPE", pfb_integer(PFB_LINE_TABLE)), PFB_REFUSED_CONFLICT);
    tb.line_type = PFB_LINE_TABLE;
    tb.curve_x = (pfb_real_list){3, {1000, 10000, 30000}};
    tb.curve_y = (pfb_real_list){3, {85, 25, 0}};
    ASSERT_NEAR(feed(&tb, 20000).value, 12.5, 0);
    ASSERT_EQUAL(feed(&tb, 1e7f).status, FAILED_LOW);
    ASSERT_EQUAL(feed(&tb, 0).status, FAILED_HIGH);

    tb.sensor_type = PFB_SENSOR_TC_J;
    tb.curve_x = (pfb_real_list){3, {0, 5, 11}};
    tb.curve_y = (pfb_real_list){3, {0, 100, 200}};
    tb.cold_junction = good(20);
    ASSERT_NEAR(feed(&tb, 7).value, 150, 1e-4);
    tb.cold_junction = good(-5);
    ASSERT_EQUAL(feed(&tb, 7).status, PFB_BAD_SENSOR_FAILURE);

    tb.sensor_type = PFB_SENSOR_MA_4_20;
    ASSERT_NEAR(feed(&tb, 8).value, 150, 1e-4);
    ASSERT_EQUAL(tb.primary_units, PFB_UNITS_CELSIUS);
    ASSERT_EQUAL(feed(&tb, 12).status, OVER_RANGE);
    ASSERT_EQUAL(feed(&tb, 3).status, FAILED_LOW);
}

static void counts_are_scaled_and_the_result_filtered(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_PT100);
    tb.ad_gain = 0.01f;
    tb.ad_offset = 50;
    ASSERT_EQUAL(set(&tb, "FILTER_PARAM", pfb_real(2)), PFB_OK);
    ASSERT_NEAR(feed(&tb, 5000).value, 0, 0.001);
    ASSERT_EQUAL(tb.raw_units, PFB_UNITS_NONE);
    feed(&tb, 8850.55f);
    ASSERT_NEAR(feed(&tb, 8850.55f).value, 100 * (1 - exp(-1)), 0.001);
    feed(&tb, NAN);
    ASSERT_NEAR(feed(&tb, 5000).value, 0, 0.001);
}

/* The driver shows 0 ohms at the input meanwhile. */
static uint8_t self_test(pfb_temperature_tb *tb)
{
    const float before = tb->primary.value;
    ASSERT_EQUAL(set(tb, "TEST_COMMAND", pfb_integer(PFB_SENSOR_TEST_START)), PFB_OK);
    int scans = 0;
    do {
        CU_ASSERT(!pfb_is_good(feed(tb, 0).status));
        ASSERT_NEAR(tb->primary.value, before, 0);
    } while (++scans < 10 && tb->test.result == PFB_SENSOR_TEST_RUNNING);
    ASSERT_EQUAL(scans, 4);
    return tb->test.result;
}

static void the_self_test_converts_a_reference(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_PT100);
    tb.test.time = 3;
    feed(&tb, PT100_AT_100);
    ASSERT_EQUAL(self_test(&tb), PFB_SENSOR_TEST_NO_REFERENCE);
    tb.test.reference = good(100);
    ASSERT_EQUAL(self_test(&tb), PFB_SENSOR_TEST_PASSED);
    ASSERT_EQUAL(tb.block.mode_reason, PFB_REASON_TESTING);
    ASSERT_EQUAL(feed(&tb, PT100_AT_100).status, PFB_GOOD);

    tb.ad_gain = 1.01f;
    ASSERT_EQUAL(self_test(&tb), PFB_SENSOR_TEST_FAILED);
    ASSERT_EQUAL(feed(&tb, 100).status, PFB_BAD_DEVICE_FAILURE);
    tb.ad_gain = 1;
    ASSERT_EQUAL(self_test(&tb), PFB_SENSOR_TEST_PASSED);
    ASSERT_EQUAL(feed(&tb, 100).status, PFB_GOOD);

    tb.test.reference = good(NAN);
    ASSERT_EQUAL(self_test(&tb), PFB_SENSOR_TEST_FAILED);
    tb.test.command = PFB_SENSOR_TEST_CLEAR;
    ASSERT_EQUAL(feed(&tb, 100).status, PFB_GOOD);
    tb.test.command = PFB_SENSOR_TEST_START;
    tb.block.mode = PFB_MODE_OOS;
    ASSERT_EQUAL(feed(&tb, 100).status, PFB_BAD_OUT_OF_SERVICE);
    ASSERT_EQUAL(tb.test.result, PFB_SENSOR_TEST_ABORTED);
}

static void manual_holds_what_is_written(void)
{
    pfb_temperature_tb tb = fresh(PFB_SENSOR_PT100);
    feed(&tb, 100);
    ASSERT_EQUAL(set(&tb, "PRIMARY_MEASUREMENT_VALUE", pfb_real(42)), PFB_REFUSED_WRONG_MODE);
    tb.block.mode = PFB_MODE_MAN;
    ASSERT_EQUAL(set(&tb, "PRIMARY_MEASUREMENT_VALUE", pfb_real(42)), PFB_OK);
    ASSERT_NEAR(feed(&tb, 0).value, 42, 0);
    ASSERT_EQUAL(tb.primary.status, PFB_GOOD | PFB_CONSTANT);
}

static void any_setting_that_is_not_a_number_is_a_configuration_error(void)
{
    pfb_temperature_tb tb;
    float *const settings[] = {
        &tb.nominal_resistance, &tb.lead_resistance, &tb.external_junction, &tb.ad_gain,
        &tb.ad_offset,          &tb.filter_time,     &tb.test.expected,     &tb.test.tolerance,
        &tb.test.time,          &tb.primary.value};
    for (size_t i = 0; i < PFB_COUNT(settings); i++) {
        tb = fresh(PFB_SENSOR_PT100);
        *settings[i] = NAN;
        ASSERT_EQUAL(feed(&tb, 100).status, PFB_BAD_CONFIGURATION_ERROR);
        CU_ASSERT(isfinite(tb.primary.value));
    }
    tb = fresh(PFB_SENSOR_PRESSURE);
    ASSERT_EQUAL(feed(&tb, 100).status, PFB_BAD_CONFIGURATION_ERROR);
}

static pfb_analog random_signal(uint64_t *seed)
{
    static const float odd[] = {NAN, INFINITY, -INFINITY, 3e38f, -3e38f, 0, 1e-40f};
    const uint32_t pick = random_next(seed) % 24;
    return (pfb_analog){pick < PFB_COUNT(odd) ? odd[pick] : random_between(seed, -10, 130),
                        (pfb_status)random_next(seed)};
}

static void outputs_are_finite_and_never_better_than_their_inputs(void)
{
    uint64_t seed = 1;
    unsigned good_results = 0;
    unsigned violations = 0;
    pfb_temperature_tb tb = fresh(PFB_SENSOR_PT100);
    tb.curve_x = (pfb_real_list){3, {-5, 10, 120}};
    tb.curve_y = (pfb_real_list){3, {300, 50, -20}};
    for (int i = 0; i < 200000; i++) {
        tb.sensor_type = (uint8_t)(random_next(&seed) % 42);
        tb.rtd_curve = (uint8_t)(random_next(&seed) % 9);
        tb.connection = (uint8_t)(2 + random_next(&seed) % 3);
        tb.compensation = (uint8_t)(random_next(&seed) % 3);
        tb.wiring_check = (uint8_t)(random_next(&seed) % 2);
        tb.line_type = (uint8_t)(random_next(&seed) % 2);
        tb.filter_time = (float)(random_next(&seed) % 3);
        tb.ad_gain = random_next(&seed) % 8 ? 1 : 1e30f;
        tb.use_lead = random_next(&seed) % 2;
        tb.raw = random_signal(&seed);
        tb.lead = random_signal(&seed);
        tb.cold_junction = random_signal(&seed);
        pfb_temperature_tb_execute(&tb, random_between(&seed, 0, 1));
        violations += !isfinite(tb.primary.value) || !isfinite(tb.secondary.value);
        if (!pfb_is_good(tb.primary.status))
            continue;
        good_results++;
        violations += !pfb_is_good(pfb_status_of(tb.raw));
        violations += tb.primary.value < -210 || tb.primary.value > 2320;
        if (tb.sensor_type <= PFB_SENSOR_TC_T && tb.compensation == PFB_COMPENSATION_INTERNAL)
            violations += !pfb_is_good(pfb_status_of(tb.cold_junction));
        if (tb.signal_units == PFB_UNITS_OHM && tb.connection == PFB_CONNECTION_THREE_WIRE)
            violations += tb.use_lead && !pfb_is_good(pfb_status_of(tb.lead));
    }
    ASSERT_EQUAL(violations, 0);
    CU_ASSERT(good_results > 10000);
}

CU_TestInfo unit_tests[] = {
    TEST(a_broken_sensor_holds_is_bad_and_recovers),
    TEST(leads_are_taken_off_by_connection),
    TEST(the_cold_junction_comes_from_where_it_is_told),
    TEST(a_current_loop_has_the_levels_of_ne43),
    TEST(each_electrical_range_has_its_ends),
    TEST(a_users_curve_replaces_the_standard_one),
    TEST(counts_are_scaled_and_the_result_filtered),
    TEST(the_self_test_converts_a_reference),
    TEST(manual_holds_what_is_written),
    TEST(any_setting_that_is_not_a_number_is_a_configuration_error),
    TEST(outputs_are_finite_and_never_better_than_their_inputs),
    CU_TEST_INFO_NULL,
};
