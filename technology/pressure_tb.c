#include "technology/pressure_tb.h"

#include <pfb/table.h>

#include "devmodel/block.h"
#include "devmodel/curve.h"
#include "technology/sensor_signal.h"
#include "technology/sensor_test.h"

/* This share of the span below no flow, or past a table's end, is still Good. Otherwise noise on
 * a shut line or an empty tank would stop the controller that has to open or fill it. */
#define NOISE_MARGIN 0.01f

void pfb_pressure_tb_init(pfb_pressure_tb *tb)
{
    *tb = (pfb_pressure_tb){
        .raw = PFB_UNFED,
        .temperature = PFB_UNFED,
        .static_pressure = PFB_UNFED,
        .primary = PFB_NOT_RUN,
        .secondary = PFB_NOT_RUN,
        .sensor_lo_limit = -PFB_NO_LIMIT,
        .sensor_hi_limit = PFB_NO_LIMIT,
        .reference_temperature = 20.0f,
        .full_scale_pressure = 100.0f,
        .full_scale_flow = 100.0f,
        .calibration = {.point_hi = 100.0f},
        .test = PFB_SENSOR_TEST_DEFAULTS,
    };
    pfb_block_init(&tb->block, PFB_MODE_OOS | PFB_MODE_MAN | PFB_MODE_AUTO, PFB_MODE_AUTO);
}

const char *pfb_pressure_tb_check(const void *block)
{
    const pfb_pressure_tb *tb = block;
    if (tb->sensor_code > PFB_PRESSURE_DIFFERENTIAL || tb->transfer > PFB_TRANSFER_TABLE ||
        tb->filter_level > PFB_FILTER_HIGH)
        return PFB_HELP("SENSOR_CODE, TRANSF_PARAM or FILTER_PARAM is not one of its choices");
    if (!(tb->sensor_lo_limit < tb->sensor_hi_limit) ||
        !(pfb_pressure_tb_lowest(tb) < tb->sensor_hi_limit))
        return PFB_HELP("SENSOR_HI_LIM must be above SENSOR_LO_LIM, and above 0 if ABSOLUTE");
    if (!pfb_within(tb->reference_temperature, PFB_PRESSURE_COLDEST, PFB_PRESSURE_HOTTEST))
        return PFB_HELP("REFERENCE_TEMPERATURE must be from -273.15 to 1000");
    if (!pfb_finite(tb->thermal_zero_effect) || !pfb_finite(tb->thermal_span_effect) ||
        !pfb_finite(tb->static_zero_effect) || !pfb_finite(tb->static_span_effect) ||
        !pfb_finite(tb->primary.value))
        return PFB_HELP("an effect or the output is not a number");
    if (!pfb_within(tb->full_scale_pressure, FLT_MIN, FLT_MAX) ||
        !pfb_within(tb->full_scale_flow, FLT_MIN, FLT_MAX))
        return PFB_HELP("FULL_SCALE_PRESSURE and FULL_SCALE_FLOW must be above 0");
    if (!pfb_non_negative(tb->low_flow_cut_off))
        return PFB_HELP("LOW_FLOW_CUT_OFF must be 0 or more");
    if (tb->transfer == PFB_TRANSFER_TABLE && !pfb_curve_sound(&tb->curve_x, &tb->curve_y))
        return PFB_HELP("CURVE_X and CURVE_Y need the same number of points, 2 or more, and "
                        "CURVE_X must rise");
    const char *fault = pfb_pressure_calibration_fault(&tb->calibration);
    return fault ? fault : pfb_sensor_test_fault(&tb->test);
}

void pfb_pressure_tb_start(void *block)
{
    pfb_pressure_tb *tb = block;
    tb->primary_units = tb->transfer == PFB_TRANSFER_LINEAR ? tb->sensor_units : tb->transfer_units;
}

/* Undoes an influence under which a pressure p reads as p (1 + span x) + zero x. */
static pfb_analog without(pfb_analog reading, pfb_analog x, float zero, float span)
{
    if (zero == 0.0f && span == 0.0f)
        return reading;
    reading.status = pfb_sensor_worse(reading.status, x.status);
    if (pfb_is_bad(reading.status))
        return reading;
    const float gain = 1.0f + span * x.value;
    if (!pfb_within(gain, FLT_MIN, FLT_MAX))
        return (pfb_analog){.status = PFB_BAD};
    reading.value = (reading.value - zero * x.value) / gain;
    reading.status = pfb_status_of(reading);
    return reading;
}

static pfb_analog compensated(const pfb_pressure_tb *tb)
{
    pfb_analog reading = {tb->raw.value, pfb_status_passed_on(pfb_status_of(tb->raw))};
    pfb_analog warming =
        pfb_sensor_vetted(tb->temperature, PFB_PRESSURE_COLDEST, PFB_PRESSURE_HOTTEST);
    warming.value -= tb->reference_temperature;
    reading = without(reading, warming, tb->thermal_zero_effect, tb->thermal_span_effect);
    if (tb->sensor_code != PFB_PRESSURE_DIFFERENTIAL)
        return reading;
    return without(reading, pfb_sensor_vetted(tb->static_pressure, -FLT_MAX, FLT_MAX),
                   tb->static_zero_effect, tb->static_span_effect);
}

/* Beyond an end the value is that end, and limited. Beyond the margin it is also Uncertain. */
static pfb_analog kept_between(pfb_analog signal, float low, float high, float margin)
{
    if (pfb_within(signal.value, low, high))
        return signal;
    const uint8_t limit = signal.value < low ? PFB_LOW_LIMITED : PFB_HIGH_LIMITED;
    const bool near = pfb_within(signal.value, low - margin, high + margin);
    signal.status = pfb_with_limit(near ? signal.status : PFB_UNCERTAIN_OUT_OF_RANGE, limit);
    signal.value = pfb_clamp(signal.value, low, high);
    return signal;
}

static pfb_analog pressure_at(const pfb_pressure_tb *tb, pfb_analog reading)
{
    reading.value = pfb_pressure_trimmed(&tb->calibration.trim, reading.value);
    reading.status = pfb_status_of(reading);
    if (pfb_is_bad(reading.status))
        return reading;
    return kept_between(reading, pfb_pressure_tb_lowest(tb), tb->sensor_hi_limit, 0.0f);
}

static pfb_analog by_square_root(const pfb_pressure_tb *tb, pfb_analog pressure)
{
    if (!tb->bidirectional)
        pressure = kept_between(pressure, 0.0f, FLT_MAX, NOISE_MARGIN * tb->full_scale_pressure);
    const float flow =
        tb->full_scale_flow * sqrtf(pfb_abs(pressure.value) / tb->full_scale_pressure);
    return (pfb_analog){pressure.value < 0.0f ? -flow : flow, pressure.status};
}

static pfb_analog by_table(const pfb_pressure_tb *tb, pfb_analog pressure)
{
    const float first = pfb_curve_first(&tb->curve_x);
    const float last = pfb_curve_last(&tb->curve_x);
    pressure = kept_between(pressure, first, last, NOISE_MARGIN * last - NOISE_MARGIN * first);
    uint8_t limit = pfb_limit_of(pressure.status);
    if (pfb_curve_falls(&tb->curve_y))
        limit = pfb_limit_mirrored(limit);
    return (pfb_analog){pfb_curve_value(&tb->curve_x, &tb->curve_y, pressure.value),
                        pfb_with_limit(pressure.status, limit)};
}

static pfb_analog linearised(const pfb_pressure_tb *tb, pfb_analog pressure)
{
    if (pfb_is_bad(pressure.status) || tb->transfer == PFB_TRANSFER_LINEAR)
        return pressure;
    const pfb_analog result =
        tb->transfer == PFB_TRANSFER_TABLE ? by_table(tb, pressure) : by_square_root(tb, pressure);
    return (pfb_analog){result.value, pfb_status_of(result)};
}

static void restart_filter(pfb_pressure_tb *tb) { tb->state.filtering = false; }

/* What is Bad or out of range stays out of the filter, where it would linger and come out Good. */
static float filter(pfb_pressure_tb *tb, pfb_analog result, float dt)
{
    static const float seconds[] = {
        [PFB_FILTER_LOW] = 0.2f, [PFB_FILTER_MEDIUM] = 1.0f, [PFB_FILTER_HIGH] = 5.0f};
    if (pfb_is_bad(result.status) || pfb_code_of(result.status) == PFB_UNCERTAIN_OUT_OF_RANGE) {
        restart_filter(tb);
        return result.value;
    }
    if (!tb->state.filtering || tb->state.filtered_transfer != tb->transfer ||
        tb->state.filtered_units != tb->primary_units) {
        tb->state.filtering = true;
        tb->state.filtered_transfer = tb->transfer;
        tb->state.filtered_units = tb->primary_units;
        tb->state.filtered = pfb_sum_of(result.value);
    }
    return pfb_lag(&tb->state.filtered, result.value, seconds[tb->filter_level], dt);
}

/* Gives the primary value, and publishes the secondary. */
static pfb_analog measure(pfb_pressure_tb *tb, float dt)
{
    const pfb_analog reading = compensated(tb);
    if (pfb_pressure_calibrate(tb, reading))
        restart_filter(tb);
    const pfb_analog pressure = pressure_at(tb, reading);
    pfb_sensor_publish(&tb->secondary, pressure);

    pfb_analog result = linearised(tb, pressure);
    result.value = filter(tb, result, dt);
    /* After the filter, which would take for ever to reach 0 and keep a total creeping. */
    if (tb->transfer != PFB_TRANSFER_LINEAR && pfb_abs(result.value) < tb->low_flow_cut_off)
        result.value = 0.0f;
    return result;
}

static void halt(pfb_pressure_tb *tb, pfb_status status)
{
    pfb_output_halt(&tb->primary, tb->state.last_value, status);
    pfb_output_halt(&tb->secondary, 0.0f, status);
    restart_filter(tb);
    pfb_sensor_test_abort(&tb->test);
    pfb_pressure_calibration_abort(&tb->calibration);
}

void pfb_pressure_tb_execute(pfb_pressure_tb *tb, float dt)
{
    pfb_pressure_tb_start(tb);
    const pfb_status halted = pfb_block_begin(&tb->block, pfb_pressure_tb_check(tb), dt);
    if (pfb_is_bad(halted)) {
        halt(tb, halted);
        return;
    }

    const enum pfb_sensor_test_step step = pfb_sensor_test_advance(&tb->test, dt);
    const bool testing = step != PFB_SENSOR_TEST_IDLE;
    if (step == PFB_SENSOR_TEST_DUE)
        pfb_sensor_test_judge(&tb->test, tb->test.reference);
    if (testing || tb->test.state.failed)
        pfb_pressure_calibration_abort(&tb->calibration);

    uint16_t errors = 0;
    pfb_analog result;
    if (tb->test.state.failed) {
        errors = PFB_ERROR_INPUT_FAILURE;
        result = (pfb_analog){.status = PFB_BAD_DEVICE_FAILURE};
        tb->secondary.status = PFB_BAD_DEVICE_FAILURE;
        restart_filter(tb);
    } else if (testing) {
        result = pfb_sensor_test_held(tb->primary);
        tb->secondary = pfb_sensor_test_held(tb->secondary);
    } else {
        /* Also in manual, which is where a sensor is calibrated while its loop runs on. */
        result = measure(tb, dt);
        if (pfb_is_bad(result.status))
            errors = PFB_ERROR_INPUT_FAILURE;
    }

    uint8_t mode = tb->block.mode;
    if (mode == PFB_MODE_MAN) {
        tb->primary.status = (testing ? PFB_UNCERTAIN_CALIBRATION : PFB_GOOD) | PFB_CONSTANT;
    } else {
        pfb_sensor_publish(&tb->primary, result);
        if (testing)
            mode = PFB_MODE_LO;
    }
    tb->state.last_value = tb->primary.value;
    pfb_block_end(&tb->block, mode, PFB_REASON_TESTING, errors);
}
