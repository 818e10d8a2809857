/* The stroke test and the self-calibration. Both take the valve down, up and back, and judge it
 * where it comes to rest; a calibration goes all the way. */
#include "devmodel/block.h"
#include "technology/modulating_tb.h"

enum leg {
    LEG_DOWN,
    LEG_UP,
    LEG_BACK
};

/* In per cent. Larger errors than the last two are faults, which a calibration must not hide. */
#define RESTING_BAND 0.5f
#define LARGEST_ZERO_ERROR 10.0f
#define LARGEST_SPAN_ERROR 20.0f

static bool calibrating(const pfb_modulating_tb *valve)
{
    return valve->state.stroke.command == PFB_ACTUATOR_COMMAND_SELF_CALIBRATION;
}

static void report(pfb_modulating_tb *valve, uint8_t command, uint8_t result)
{
    if (command == PFB_ACTUATOR_COMMAND_STROKE_TEST)
        valve->test_result = result;
    if (command == PFB_ACTUATOR_COMMAND_SELF_CALIBRATION)
        valve->self_calib_status = result;
}

static void begin_leg(pfb_modulating_tb *valve, enum leg leg)
{
    valve->state.stroke.leg = (uint8_t)leg;
    pfb_timer_stop(&valve->state.stroke.resting);
    pfb_timer_stop(&valve->state.stroke.running);
}

/* The first failure is the one reported. */
static void fail(pfb_modulating_tb *valve, uint8_t result)
{
    if (valve->state.stroke.result == PFB_STROKE_SUCCESS)
        valve->state.stroke.result = result;
}

static void turn_back(pfb_modulating_tb *valve, uint8_t result)
{
    fail(valve, result);
    if (valve->state.stroke.leg != LEG_BACK)
        begin_leg(valve, LEG_BACK);
}

static void finish(pfb_modulating_tb *valve)
{
    if (calibrating(valve) && valve->state.stroke.result == PFB_STROKE_SUCCESS) {
        valve->closed_position = valve->state.stroke.low_reading;
        valve->open_position = valve->state.stroke.high_reading;
        pfb_block_revised(&valve->block);
    }
    report(valve, valve->state.stroke.command, valve->state.stroke.result);
    valve->state.stroke.command = PFB_ACTUATOR_COMMAND_NONE;
}

void pfb_stroke_interrupt(pfb_modulating_tb *valve, uint8_t result)
{
    report(valve, valve->test_command, result);
    valve->test_command = PFB_ACTUATOR_COMMAND_NONE;
    if (pfb_stroke_running(valve)) {
        valve->demand = valve->state.stroke.origin;
        fail(valve, result);
        finish(valve);
    }
}

/* A command to start waits for the end of what is running. */
static void take_command(pfb_modulating_tb *valve)
{
    const uint8_t command = valve->test_command;
    if (command == PFB_ACTUATOR_COMMAND_ABORT) {
        if (pfb_stroke_running(valve))
            turn_back(valve, PFB_STROKE_ABORTED);
    } else if (command == PFB_ACTUATOR_COMMAND_NONE || pfb_stroke_running(valve)) {
        return;
    } else if (!pfb_is_good(pfb_position_status(valve))) {
        report(valve, command, PFB_STROKE_NO_FEEDBACK);
    } else {
        report(valve, command, PFB_STROKE_RUNNING);
        valve->state.stroke.command = command;
        valve->state.stroke.result = PFB_STROKE_SUCCESS;
        valve->state.stroke.origin = valve->demand;
        begin_leg(valve, LEG_DOWN);
    }
    valve->test_command = PFB_ACTUATOR_COMMAND_NONE;
}

static float target(const pfb_modulating_tb *valve)
{
    const float origin = valve->state.stroke.origin;
    const float travel = calibrating(valve) ? 100.0f : valve->test_travel;
    if (valve->state.stroke.leg == LEG_BACK)
        return origin;
    return pfb_clamp(valve->state.stroke.leg == LEG_DOWN ? origin - travel : origin + travel, 0.0f,
                     100.0f);
}

/* A valve that cannot be seen is given the whole timeout to get back. */
static bool at_rest(pfb_modulating_tb *valve, bool seen, float dt)
{
    const bool still =
        seen && pfb_abs(valve->position.value - valve->state.stroke.resting_at) <= RESTING_BAND;
    if (seen && !still)
        valve->state.stroke.resting_at = valve->position.value;
    return pfb_timer_held(&valve->state.stroke.resting, still, valve->settle_time, dt);
}

static uint8_t judge_test(const pfb_modulating_tb *valve)
{
    /* However short the stroke, a valve that stays where it is must fail. */
    const float tolerance = pfb_min(valve->deviation_limit, 0.25f * valve->test_travel);
    const bool there = pfb_abs(pfb_position_calibrated(valve) - valve->demand) <= tolerance;
    return there ? PFB_STROKE_SUCCESS : PFB_STROKE_MECHANICAL_ERROR;
}

static uint8_t judge_calibration(const pfb_modulating_tb *valve)
{
    if (valve->state.stroke.leg == LEG_DOWN)
        return PFB_STROKE_SUCCESS;

    const float closed = valve->state.stroke.low_reading;
    const float open = valve->state.stroke.high_reading;
    if (pfb_abs(open - closed - 100.0f) > LARGEST_SPAN_ERROR)
        return PFB_STROKE_MECHANICAL_ERROR;
    if (pfb_abs(closed) > LARGEST_ZERO_ERROR)
        return PFB_STROKE_ZERO_POINT_ERROR;
    const bool there = pfb_abs(pfb_position_between(valve, closed, open) - valve->demand) <=
                       valve->deviation_limit;
    return there ? PFB_STROKE_SUCCESS : PFB_STROKE_MECHANICAL_ERROR;
}

static void judge(pfb_modulating_tb *valve)
{
    if (valve->state.stroke.leg == LEG_DOWN)
        valve->state.stroke.low_reading = valve->position.value;
    if (valve->state.stroke.leg == LEG_UP)
        valve->state.stroke.high_reading = valve->position.value;
    fail(valve, calibrating(valve) ? judge_calibration(valve) : judge_test(valve));
}

static void end_leg(pfb_modulating_tb *valve)
{
    if (valve->state.stroke.leg == LEG_BACK)
        finish(valve);
    else if (valve->state.stroke.leg == LEG_DOWN &&
             valve->state.stroke.result == PFB_STROKE_SUCCESS)
        begin_leg(valve, LEG_UP);
    else
        begin_leg(valve, LEG_BACK);
}

bool pfb_stroke_execute(pfb_modulating_tb *valve, float dt)
{
    take_command(valve);
    if (!pfb_stroke_running(valve))
        return false;

    const bool seen = pfb_is_good(pfb_position_status(valve));
    if (!seen)
        turn_back(valve, PFB_STROKE_NO_FEEDBACK);
    valve->demand = target(valve);
    if (at_rest(valve, seen, dt)) {
        judge(valve);
        end_leg(valve);
    } else if (pfb_timer_held(&valve->state.stroke.running, true, valve->stroke_timeout, dt)) {
        fail(valve, PFB_STROKE_TIMEOUT);
        end_leg(valve);
    }
    return true;
}
