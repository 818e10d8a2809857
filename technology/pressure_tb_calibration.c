/* Field calibration (IEC 61804-2, 5.4.2.2.3). */
#include <pfb/table.h>

#include "devmodel/block.h"
#include "technology/pressure_tb.h"

/* A slope further from 1 means a wrong pressure, wrong units or a closed valve, not drift. */
#define LEAST_SLOPE 0.5f
#define GREATEST_SLOPE 2.0f

#define LEAST_SHARE_OF_RANGE 0.01f

static float slope_of(const pfb_pressure_trim *trim)
{
    if (!trim->two_point)
        return 1.0f;
    const float reading_span = trim->reading_hi - trim->reading_lo;
    return reading_span > 0.0f ? (trim->applied_hi - trim->applied_lo) / reading_span : 0.0f;
}

static bool trim_sound(const pfb_pressure_trim *trim)
{
    return pfb_finite(trim->reading_lo) && pfb_finite(trim->applied_lo) &&
           pfb_finite(trim->reading_hi) && pfb_finite(trim->applied_hi) &&
           pfb_within(slope_of(trim), LEAST_SLOPE, GREATEST_SLOPE);
}

const char *pfb_pressure_calibration_fault(const pfb_pressure_calibration *calibration)
{
    if (calibration->command > PFB_PRESSURE_CAL_RESET)
        return PFB_HELP("CAL_COMMAND is not one of its choices");
    if (!pfb_finite(calibration->point_lo) || !pfb_finite(calibration->point_hi) ||
        !pfb_non_negative(calibration->minimum_span))
        return PFB_HELP(
            "CAL_POINT_LO and CAL_POINT_HI must be numbers, and CAL_MIN_SPAN 0 or more");
    if (!trim_sound(&calibration->trim))
        return PFB_HELP("the TRIM values must make a rising line with a slope from 0.5 to 2");
    return NULL;
}

/* Worked from the nearer point, so that both read back exactly: one may be on a sensor limit. */
float pfb_pressure_trimmed(const pfb_pressure_trim *trim, float reading)
{
    if (trim->two_point && trim->reading_hi - reading < reading - trim->reading_lo)
        return trim->applied_hi + (reading - trim->reading_hi) * slope_of(trim);
    return trim->applied_lo + (reading - trim->reading_lo) * slope_of(trim);
}

static void shift_to_zero(pfb_pressure_trim *trim, float reading)
{
    const float slope = slope_of(trim);
    trim->reading_lo = reading + trim->applied_lo / slope;
    if (trim->two_point)
        trim->reading_hi = reading + trim->applied_hi / slope;
}

static bool span_suffices(const pfb_pressure_tb *tb, const pfb_pressure_trim *trim)
{
    const float lowest = pfb_pressure_tb_lowest(tb);
    const float span = trim->applied_hi - trim->applied_lo;
    float least = tb->calibration.minimum_span;
    if (lowest > -PFB_NO_LIMIT && tb->sensor_hi_limit < PFB_NO_LIMIT)
        least = pfb_max(least, LEAST_SHARE_OF_RANGE * (tb->sensor_hi_limit - lowest));
    return span > 0.0f && span >= least && trim->reading_hi > trim->reading_lo;
}

/* Moves `trim` as LOW, HIGH or ZERO asks, and gives the pfb_pressure_cal_result. */
static uint8_t take_point(const pfb_pressure_tb *tb, pfb_analog reading, pfb_pressure_trim *trim)
{
    const uint8_t command = tb->calibration.command;
    const uint8_t limit = pfb_limit_of(reading.status);
    if (command == PFB_PRESSURE_CAL_ZERO && tb->sensor_code == PFB_PRESSURE_ABSOLUTE)
        return PFB_PRESSURE_CAL_WRONG_SENSOR;
    if (!pfb_is_good(reading.status) || limit == PFB_LOW_LIMITED || limit == PFB_HIGH_LIMITED)
        return PFB_PRESSURE_CAL_BAD_READING;

    float applied = 0.0f;
    if (command == PFB_PRESSURE_CAL_LOW) {
        applied = trim->applied_lo = tb->calibration.point_lo;
        trim->reading_lo = reading.value;
    } else if (command == PFB_PRESSURE_CAL_HIGH) {
        applied = trim->applied_hi = tb->calibration.point_hi;
        trim->reading_hi = reading.value;
        trim->two_point = true;
    } else {
        shift_to_zero(trim, reading.value);
    }

    if (!pfb_within(applied, pfb_pressure_tb_lowest(tb), tb->sensor_hi_limit))
        return PFB_PRESSURE_CAL_OUT_OF_RANGE;
    if (command != PFB_PRESSURE_CAL_ZERO && trim->two_point && !span_suffices(tb, trim))
        return PFB_PRESSURE_CAL_SPAN_TOO_SMALL;
    return trim_sound(trim) ? PFB_PRESSURE_CAL_DONE : PFB_PRESSURE_CAL_IMPLAUSIBLE;
}

bool pfb_pressure_calibrate(pfb_pressure_tb *tb, pfb_analog reading)
{
    pfb_pressure_calibration *calibration = &tb->calibration;
    if (calibration->command == PFB_PRESSURE_CAL_NONE)
        return false;
    const bool resets = calibration->command == PFB_PRESSURE_CAL_RESET;
    pfb_pressure_trim trim = resets ? (pfb_pressure_trim){0} : calibration->trim;
    calibration->result = resets ? (uint8_t)PFB_PRESSURE_CAL_DONE : take_point(tb, reading, &trim);
    calibration->command = PFB_PRESSURE_CAL_NONE;
    if (calibration->result != PFB_PRESSURE_CAL_DONE)
        return false;
    calibration->trim = trim;
    pfb_block_revised(&tb->block);
    return true;
}

void pfb_pressure_calibration_abort(pfb_pressure_calibration *calibration)
{
    if (calibration->command != PFB_PRESSURE_CAL_NONE)
        calibration->result = PFB_PRESSURE_CAL_ABORTED;
    calibration->command = PFB_PRESSURE_CAL_NONE;
}
