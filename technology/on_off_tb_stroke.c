/* The stroke test and the self-calibration. Both take the valve to its other state and back, and
 * time it. A test compares the times with DISCREPANCY_TIME; a calibration sets it from them. */
#include "devmodel/block.h"
#include "technology/on_off_tb.h"

enum leg {
    LEG_SETTLE, /* the valve may still be on its way, which would spoil the first time */
    LEG_AWAY,
    LEG_BACK
};

/* What a calibration allows on top of the slower stroke: a share of it, and seconds. */
#define MARGIN_SHARE 0.5f
#define MARGIN_TIME 1.0f

static bool running(const pfb_on_off_tb *valve)
{
    return valve->state.stroke.command != PFB_ACTUATOR_COMMAND_NONE;
}

static bool calibrating(const pfb_on_off_tb *valve)
{
    return valve->state.stroke.command == PFB_ACTUATOR_COMMAND_SELF_CALIBRATION;
}

static bool passing(const pfb_on_off_tb *valve)
{
    return valve->state.stroke.result == PFB_STROKE_SUCCESS;
}

static void report(pfb_on_off_tb *valve, uint8_t command, uint8_t result)
{
    if (command == PFB_ACTUATOR_COMMAND_STROKE_TEST)
        valve->test_result = result;
    if (command == PFB_ACTUATOR_COMMAND_SELF_CALIBRATION)
        valve->self_calib_status = result;
}

static void begin_leg(pfb_on_off_tb *valve, enum leg leg)
{
    valve->state.stroke.leg = (uint8_t)leg;
    pfb_timer_stop(&valve->state.stroke.running);
    pfb_timer_stop(&valve->state.breaking);
}

/* The first failure is the one reported. */
static void fail(pfb_on_off_tb *valve, uint8_t result)
{
    if (passing(valve))
        valve->state.stroke.result = result;
}

static void turn_back(pfb_on_off_tb *valve, uint8_t result)
{
    fail(valve, result);
    if (valve->state.stroke.leg != LEG_BACK)
        begin_leg(valve, LEG_BACK);
}

static void finish(pfb_on_off_tb *valve)
{
    if (calibrating(valve) && passing(valve)) {
        const float slower = pfb_max(valve->opening_time, valve->closing_time);
        valve->discrepancy_time = pfb_min(slower + MARGIN_SHARE * slower + MARGIN_TIME, FLT_MAX);
        pfb_block_revised(&valve->block);
    }
    report(valve, valve->state.stroke.command, valve->state.stroke.result);
    valve->state.stroke.command = PFB_ACTUATOR_COMMAND_NONE;
}

void pfb_on_off_stroke_interrupt(pfb_on_off_tb *valve, uint8_t result)
{
    report(valve, valve->test_command, result);
    valve->test_command = PFB_ACTUATOR_COMMAND_NONE;
    if (running(valve)) {
        valve->demand = valve->state.stroke.origin;
        fail(valve, result);
        finish(valve);
    }
}

/* A command to start waits for the end of what is running. */
static void take_command(pfb_on_off_tb *valve)
{
    const uint8_t command = valve->test_command;
    if (command == PFB_ACTUATOR_COMMAND_ABORT) {
        if (running(valve))
            turn_back(valve, PFB_STROKE_ABORTED);
    } else if (command == PFB_ACTUATOR_COMMAND_NONE || running(valve)) {
        return;
    } else if (!pfb_is_good(pfb_on_off_position_status(valve))) {
        report(valve, command, PFB_STROKE_NO_FEEDBACK);
    } else {
        report(valve, command, PFB_STROKE_RUNNING);
        valve->state.stroke.command = command;
        valve->state.stroke.result = PFB_STROKE_SUCCESS;
        valve->state.stroke.origin = valve->demand;
        begin_leg(valve, LEG_SETTLE);
    }
    valve->test_command = PFB_ACTUATOR_COMMAND_NONE;
}

static void arrive(pfb_on_off_tb *valve)
{
    const uint8_t leg = valve->state.stroke.leg;
    if (leg != LEG_SETTLE && passing(valve)) {
        const float taken = valve->state.stroke.running.elapsed.high;
        *(valve->demand ? &valve->opening_time : &valve->closing_time) = taken;
        if (!calibrating(valve) && taken > valve->discrepancy_time)
            fail(valve, PFB_STROKE_MECHANICAL_ERROR);
    }
    if (leg == LEG_BACK)
        finish(valve);
    else
        begin_leg(valve, leg == LEG_SETTLE ? LEG_AWAY : LEG_BACK);
}

static void give_up(pfb_on_off_tb *valve)
{
    if (valve->state.stroke.leg == LEG_SETTLE)
        fail(valve, valve->demand ? PFB_STROKE_MECHANICAL_ERROR : PFB_STROKE_ZERO_POINT_ERROR);
    else
        fail(valve, PFB_STROKE_TIMEOUT);
    if (valve->state.stroke.leg == LEG_AWAY)
        begin_leg(valve, LEG_BACK);
    else
        finish(valve);
}

bool pfb_on_off_stroke_execute(pfb_on_off_tb *valve, float dt)
{
    take_command(valve);
    if (!running(valve))
        return false;

    const bool seen = pfb_is_good(pfb_on_off_position_status(valve));
    if (!seen)
        turn_back(valve, PFB_STROKE_NO_FEEDBACK);
    const bool target = valve->state.stroke.origin != (valve->state.stroke.leg == LEG_AWAY);
    pfb_on_off_follow(valve, target, dt);

    /* The clock starts after the break time. */
    const bool commanded = valve->demand == target;
    const bool overdue =
        pfb_timer_held(&valve->state.stroke.running, commanded, valve->stroke_timeout, dt);
    if (commanded && (!seen || valve->position.value == target))
        arrive(valve);
    else if (overdue)
        give_up(valve);
    return true;
}
