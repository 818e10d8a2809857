#include <pfb/analog_input.h>
#include <pfb/pressure_tb.h>

#include "devmodel/channel.h"
#include "tests/support/unit.h"

#include <math.h>

#define OVER_RANGE (PFB_UNCERTAIN_OUT_OF_RANGE | PFB_HIGH_LIMITED)
#define UNDER_RANGE (PFB_UNCERTAIN_OUT_OF_RANGE | PFB_LOW_LIMITED)

static pfb_pressure_tb fresh(uint8_t transfer)
{
    pfb_pressure_tb tb;
    pfb_pressure_tb_init(&tb);
    tb.transfer = transfer;
    return tb;
}

/* One second passes. */
static pfb_analog feed(pfb_pressure_tb *tb, float raw)
{
    tb->raw = good(raw);
    pfb_pressure_tb_execute(tb, 1);
    return tb->primary;
}

static pfb_result set(pfb_pressure_tb *tb, const char *name, pfb_value value)
{
    return write_named(&pfb_pressure_tb_type, &tb->block, name, value);
}

static uint8_t calibrate(pfb_pressure_tb *tb, uint8_t command, pfb_analog raw)
{
    ASSERT_EQUAL(set(tb, "CAL_COMMAND", pfb_integer(command)), PFB_OK);
    tb->raw = raw;
    pfb_pressure_tb_execute(tb, 1);
    ASSERT_EQUAL(tb->calibration.command, PFB_PRESSURE_CAL_NONE);
    return tb->calibration.result;
}

static void by_default_the_raw_value_goes_out_unchanged(void)
{
    static const float values[] = {0, 0.1f, -87.3f, 101325.3f, 1e-30f, 3e38f};
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    pfb_pressure_tb_execute(&tb, 1);
    ASSERT_EQUAL(tb.primary.status, PFB_BAD_NOT_CONNECTED);
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        ASSERT_NEAR(feed(&tb, values[i]).value, values[i], 0);
        ASSERT_EQUAL(tb.primary.status, PFB_GOOD);
    }
    ASSERT_EQUAL(feed(&tb, NAN).status, PFB_BAD);
    ASSERT_NEAR(tb.primary.value, 3e38f, 0);
    ASSERT_EQUAL(tb.block.error, PFB_ERROR_INPUT_FAILURE);
    CU_ASSERT(pfb_channel_fits(&pfb_pressure_tb_type, &pfb_analog_input_type));
}

static void the_sensor_cannot_indicate_beyond_its_limits(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    tb.sensor_lo_limit = -50;
    tb.sensor_hi_limit = 250;
    ASSERT_EQUAL(feed(&tb, 250).status, PFB_GOOD);
    ASSERT_EQUAL(feed(&tb, 250.1f).status, OVER_RANGE);
    ASSERT_NEAR(tb.primary.value, 250, 0);
    ASSERT_EQUAL(feed(&tb, -60).status, UNDER_RANGE);
    ASSERT_NEAR(tb.secondary.value, -50, 0);
    ASSERT_EQUAL(feed(&tb, -1).status, PFB_GOOD);
    tb.sensor_code = PFB_PRESSURE_ABSOLUTE;
    ASSERT_EQUAL(feed(&tb, -1).status, UNDER_RANGE);
    ASSERT_NEAR(tb.primary.value, 0, 0);
    ASSERT_EQUAL(set(&tb, "SENSOR_LO_LIM", pfb_real(250)), PFB_REFUSED_CONFLICT);
}

/* The sensor reads 1.02 p + 3. */
static void two_points_in_either_order_correct_the_whole_line(void)
{
    for (unsigned high_first = 0; high_first < 2; high_first++) {
        pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
        tb.filter_level = PFB_FILTER_HIGH;
        tb.calibration.point_lo = 100;
        tb.calibration.point_hi = tb.sensor_hi_limit = 900;
        ASSERT_NEAR(feed(&tb, 513).value, 513, 0);
        for (unsigned turn = 0; turn < 2; turn++) {
            const bool high = turn != high_first;
            ASSERT_EQUAL(calibrate(&tb, high ? PFB_PRESSURE_CAL_HIGH : PFB_PRESSURE_CAL_LOW,
                                   good(high ? 921 : 105)),
                         PFB_PRESSURE_CAL_DONE);
            ASSERT_NEAR(tb.primary.value, high ? 900 : 100, 0);
            ASSERT_EQUAL(tb.primary.status, PFB_GOOD);
        }
        ASSERT_EQUAL(tb.block.revision, 2);
        tb.filter_level = PFB_FILTER_NONE;
        ASSERT_EQUAL(set(&tb, "CAL_POINT_HI", pfb_real(700)), PFB_OK);
        ASSERT_NEAR(feed(&tb, 513).value, 500, 1e-4);

        /* Mounting then adds 5 to every reading. */
        ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_ZERO, good(8)), PFB_PRESSURE_CAL_DONE);
        ASSERT_NEAR(tb.primary.value, 0, 1e-4);
        ASSERT_NEAR(feed(&tb, 518).value, 500, 1e-4);
        ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_RESET, good(518)), PFB_PRESSURE_CAL_DONE);
        ASSERT_NEAR(tb.primary.value, 518, 0);
    }
}

static void a_zero_trim_in_manual_outlasts_a_later_high_point(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    feed(&tb, 40);
    tb.block.mode = PFB_MODE_MAN;
    ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_ZERO, good(3)), PFB_PRESSURE_CAL_DONE);
    ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_HIGH, good(105)), PFB_PRESSURE_CAL_DONE);
    ASSERT_NEAR(feed(&tb, 54).value, 40, 0);
    ASSERT_NEAR(tb.secondary.value, 50, 1e-5);
}

static void a_refused_calibration_says_why_and_changes_nothing(void)
{
    static const struct {
        uint8_t command;
        float point;
        pfb_analog raw;
        uint8_t result;
    } cases[] = {
        {PFB_PRESSURE_CAL_LOW, 0, {1, PFB_BAD_SENSOR_FAILURE}, PFB_PRESSURE_CAL_BAD_READING},
        {PFB_PRESSURE_CAL_ZERO, 0, {NAN, PFB_GOOD}, PFB_PRESSURE_CAL_BAD_READING},
        {PFB_PRESSURE_CAL_ZERO, 0, {1, PFB_UNCERTAIN}, PFB_PRESSURE_CAL_BAD_READING},
        {PFB_PRESSURE_CAL_HIGH,
         90,
         {91, PFB_GOOD | PFB_HIGH_LIMITED},
         PFB_PRESSURE_CAL_BAD_READING},
        {PFB_PRESSURE_CAL_HIGH, 1.5f, {1.6f, PFB_GOOD}, PFB_PRESSURE_CAL_SPAN_TOO_SMALL},
        {PFB_PRESSURE_CAL_HIGH, -50, {-51, PFB_GOOD}, PFB_PRESSURE_CAL_SPAN_TOO_SMALL},
        {PFB_PRESSURE_CAL_HIGH, 90, {0, PFB_GOOD}, PFB_PRESSURE_CAL_SPAN_TOO_SMALL},
        {PFB_PRESSURE_CAL_HIGH, 101, {100, PFB_GOOD}, PFB_PRESSURE_CAL_OUT_OF_RANGE},
        {PFB_PRESSURE_CAL_HIGH, 90, {0.2f, PFB_GOOD}, PFB_PRESSURE_CAL_IMPLAUSIBLE},
    };
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    tb.sensor_lo_limit = -100;
    tb.sensor_hi_limit = 100;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tb.calibration.point_lo = tb.calibration.point_hi = cases[i].point;
        ASSERT_EQUAL(calibrate(&tb, cases[i].command, cases[i].raw), cases[i].result);
    }
    tb.calibration.minimum_span = 95;
    ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_HIGH, good(91)), PFB_PRESSURE_CAL_SPAN_TOO_SMALL);
    tb.sensor_code = PFB_PRESSURE_ABSOLUTE;
    ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_ZERO, good(99)), PFB_PRESSURE_CAL_WRONG_SENSOR);
    tb.block.mode = PFB_MODE_OOS;
    ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_LOW, good(1)), PFB_PRESSURE_CAL_ABORTED);
    tb.block.mode = PFB_MODE_AUTO;
    ASSERT_NEAR(feed(&tb, 50).value, 50, 0);
    ASSERT_EQUAL(tb.block.revision, 0);
}

static void temperature_is_compensated_and_then_needed(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    tb.thermal_zero_effect = 0.01f;
    tb.thermal_span_effect = 0.001f;
    ASSERT_EQUAL(feed(&tb, 210.5f).status, PFB_BAD_NOT_CONNECTED);
    tb.temperature = good(70);
    ASSERT_NEAR(feed(&tb, 210.5f).value, 200, 1e-4);
    tb.temperature.status = PFB_UNCERTAIN_LAST_USABLE | PFB_CONSTANT;
    ASSERT_EQUAL(feed(&tb, 210.5f).status, PFB_UNCERTAIN_LAST_USABLE);
    tb.temperature = good(-300);
    ASSERT_EQUAL(feed(&tb, 210.5f).status, PFB_BAD_SENSOR_FAILURE);

    /* A sealed gas: 600 kPa at 20 degC is 600 * 333.15 / 293.15 at 60 degC. */
    tb.thermal_zero_effect = 0;
    tb.thermal_span_effect = 1 / 293.15f;
    tb.temperature = good(60);
    ASSERT_NEAR(feed(&tb, 681.8694f).value, 600, 1e-3);
    tb.thermal_span_effect = -0.1f;
    ASSERT_EQUAL(feed(&tb, 600).status, PFB_BAD);
}

static void only_a_differential_sensor_feels_static_pressure(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    tb.static_zero_effect = 0.002f;
    tb.static_span_effect = -0.0001f;
    tb.static_pressure = good(100);
    ASSERT_NEAR(feed(&tb, 49.7f).value, 49.7f, 0);
    tb.sensor_code = PFB_PRESSURE_DIFFERENTIAL;
    ASSERT_NEAR(feed(&tb, 49.7f).value, 50, 1e-5);
    tb.static_pressure.status = PFB_BAD_DEVICE_FAILURE;
    ASSERT_EQUAL(feed(&tb, 49.7f).status, PFB_BAD_DEVICE_FAILURE);
}

static void flow_is_the_root_with_a_cut_off(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_SQUARE_ROOT);
    tb.sensor_units = PFB_UNITS_KILOPASCAL;
    tb.transfer_units = pfb_units_find("m3/h");
    tb.full_scale_pressure = 16;
    tb.full_scale_flow = 80;
    tb.low_flow_cut_off = 10;
    ASSERT_NEAR(feed(&tb, 4).value, 40, 0);
    ASSERT_NEAR(tb.secondary.value, 4, 0);
    ASSERT_TEXT(pfb_units_symbol(tb.primary_units), "m³/h");
    ASSERT_NEAR(feed(&tb, 0.25f).value, 10, 0);
    ASSERT_NEAR(feed(&tb, 0.24f).value, 0, 0);
    ASSERT_EQUAL(feed(&tb, -0.1f).status, PFB_GOOD | PFB_LOW_LIMITED);
    ASSERT_EQUAL(feed(&tb, -4).status, UNDER_RANGE);
    ASSERT_NEAR(tb.primary.value, 0, 0);
    tb.bidirectional = true;
    ASSERT_NEAR(feed(&tb, -4).value, -40, 0);
    ASSERT_EQUAL(tb.primary.status, PFB_GOOD);
    ASSERT_NEAR(feed(&tb, -0.24f).value, 0, 0);
    tb.full_scale_flow = 3e38f;
    ASSERT_EQUAL(feed(&tb, 64).status, PFB_BAD);
    tb.transfer = PFB_TRANSFER_LINEAR;
    ASSERT_NEAR(feed(&tb, 4).value, 4, 0);
    ASSERT_EQUAL(tb.primary_units, PFB_UNITS_KILOPASCAL);
}

static void a_table_gives_volume_and_must_be_in_order(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_TABLE);
    tb.curve_x = (pfb_real_list){3, {0, 10, 50}};
    tb.curve_y = (pfb_real_list){3, {0, 2, 26}};
    ASSERT_NEAR(feed(&tb, 30).value, 14, 1e-6);
    ASSERT_EQUAL(feed(&tb, -0.4f).status, PFB_GOOD | PFB_LOW_LIMITED);
    ASSERT_EQUAL(feed(&tb, 50.6f).status, OVER_RANGE);
    ASSERT_NEAR(tb.primary.value, 26, 0);
    ASSERT_EQUAL(tb.secondary.status, PFB_GOOD);
    tb.curve_y = (pfb_real_list){3, {26, 24, 0}};
    ASSERT_EQUAL(feed(&tb, 60).status, UNDER_RANGE);
    tb.curve_x.at[1] = 60;
    ASSERT_EQUAL(feed(&tb, 30).status, PFB_BAD_CONFIGURATION_ERROR);
}

static void each_filter_level_lags_the_linearised_value(void)
{
    static const double seconds[] = {0, 0.2, 1, 5};
    for (unsigned level = PFB_FILTER_LOW; level <= PFB_FILTER_HIGH; level++) {
        pfb_pressure_tb tb = fresh(PFB_TRANSFER_SQUARE_ROOT);
        tb.filter_level = (uint8_t)level;
        tb.low_flow_cut_off = 0.1f;
        ASSERT_NEAR(feed(&tb, 100).value, 100, 0);
        ASSERT_NEAR(feed(&tb, 0).value, 100 * exp(-1 / seconds[level]), 1e-4);
        for (unsigned second = 0; second < 35; second++)
            feed(&tb, 0);
        ASSERT_NEAR(tb.primary.value, 0, 0);
        feed(&tb, NAN);
        ASSERT_NEAR(feed(&tb, 25).value, 50, 0);
    }
}

static void a_test_holds_the_output_and_a_failure_makes_it_bad(void)
{
    pfb_pressure_tb tb = fresh(PFB_TRANSFER_LINEAR);
    feed(&tb, 40);
    tb.test.expected = 75;
    tb.test.reference = good(76);
    ASSERT_EQUAL(set(&tb, "TEST_COMMAND", pfb_integer(PFB_SENSOR_TEST_START)), PFB_OK);
    ASSERT_EQUAL(calibrate(&tb, PFB_PRESSURE_CAL_ZERO, good(76)), PFB_PRESSURE_CAL_ABORTED);
    ASSERT_EQUAL(tb.primary.status, PFB_UNCERTAIN_CALIBRATION | PFB_CONSTANT);
    ASSERT_NEAR(tb.primary.value, 40, 0);
    feed(&tb, 76);
    ASSERT_EQUAL(tb.test.result, PFB_SENSOR_TEST_FAILED);
    ASSERT_EQUAL(feed(&tb, 40).status, PFB_BAD_DEVICE_FAILURE);

    tb.test.reference = good(75.2f);
    tb.test.command = PFB_SENSOR_TEST_START;
    feed(&tb, 75.2f);
    feed(&tb, 75.2f);
    ASSERT_EQUAL(tb.test.result, PFB_SENSOR_TEST_PASSED);
    ASSERT_EQUAL(feed(&tb, 41).status, PFB_GOOD);
}

CU_TestInfo unit_tests[] = {
    TEST(by_default_the_raw_value_goes_out_unchanged),
    TEST(the_sensor_cannot_indicate_beyond_its_limits),
    TEST(two_points_in_either_order_correct_the_whole_line),
    TEST(a_zero_trim_in_manual_outlasts_a_later_high_point),
    TEST(a_refused_calibration_says_why_and_changes_nothing),
    TEST(temperature_is_compensated_and_then_needed),
    TEST(only_a_differential_sensor_feels_static_pressure),
    TEST(flow_is_the_root_with_a_cut_off),
    TEST(a_table_gives_volume_and_must_be_in_order),
    TEST(each_filter_level_lags_the_linearised_value),
    TEST(a_test_holds_the_output_and_a_failure_makes_it_bad),
    CU_TEST_INFO_NULL,
};
