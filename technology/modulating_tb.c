#include "technology/modulating_tb.h"

#include <pfb/alert.h>
#include <pfb/table.h>

#include "devmodel/block.h"
#include "devmodel/status.h"
#include "technology/actuator.h"

#define SHORTEST_SPAN 10.0f

void pfb_modulating_tb_init(pfb_modulating_tb *valve)
{
    *valve = (pfb_modulating_tb){
        .setpoint = PFB_UNFED,
        .position = PFB_UNFED,
        .readback = PFB_NOT_RUN,
        .cutoff_max = 100.0f,
        .open_position = 100.0f,
        .deviation_limit = 5.0f,
        .deviation_time = 60.0f,
        .deviation_priority = PFB_PRIORITY_ADVISORY,
        .test_travel = 10.0f,
        .settle_time = 2.0f,
        .stroke_timeout = 120.0f,
    };
    pfb_block_init(&valve->block, PFB_MODE_OOS | PFB_MODE_MAN | PFB_MODE_AUTO, PFB_MODE_AUTO);
}

static bool is_percent(float value) { return pfb_within(value, 0.0f, 100.0f); }

const char *pfb_modulating_tb_check(const void *block)
{
    const pfb_modulating_tb *valve = block;
    if (valve->failsafe_action > PFB_FAILSAFE_TO_VALUE ||
        valve->test_command > PFB_ACTUATOR_COMMAND_ABORT)
        return PFB_HELP("FAILSAFE_ACTION or TEST_COMMAND is not one of its choices");
    if (!is_percent(valve->demand) || !is_percent(valve->failsafe_value) ||
        !is_percent(valve->deadband) || !is_percent(valve->deviation_limit))
        return PFB_HELP(
            "ACTUATOR_DEMAND, FAILSAFE_VALUE, DEADBAND and DEVIATION_LIMIT must be from 0 to 100");
    if (!is_percent(valve->cutoff_min) || !pfb_within(valve->cutoff_max, valve->cutoff_min, 100.0f))
        return PFB_HELP("SETP_CUTOFF_MIN must not be above SETP_CUTOFF_MAX, both from 0 to 100");
    if (!(valve->closed_position >= PFB_POSITION_LOWEST &&
          valve->open_position <= PFB_POSITION_HIGHEST &&
          valve->open_position - valve->closed_position >= SHORTEST_SPAN))
        return PFB_HELP(
            "OPEN_POSITION must be 10 or more above CLOSED_POSITION, both from -25 to 125");
    if (!pfb_within(valve->test_travel, 1.0f, 100.0f))
        return PFB_HELP("TEST_TRAVEL must be from 1 to 100");
    if (valve->deviation_priority > PFB_PRIORITY_HIGHEST)
        return PFB_HELP("DEVIATION_PRIORITY must be from 0 to 15");
    if (!pfb_non_negative(valve->deviation_time))
        return PFB_HELP("DEVIATION_TIME must be 0 or more");
    if (!(valve->settle_time > 0.0f && valve->settle_time < valve->stroke_timeout) ||
        !pfb_finite(valve->stroke_timeout))
        return PFB_HELP("SETTLE_TIME must be above 0 and below STROKE_TIMEOUT");
    return NULL;
}

static float follow(const pfb_modulating_tb *valve)
{
    const float setpoint = valve->setpoint.value;
    if (setpoint <= 0.0f || setpoint < valve->cutoff_min)
        return 0.0f;
    if (setpoint >= 100.0f || setpoint > valve->cutoff_max)
        return 100.0f;
    return pfb_abs(setpoint - valve->demand) > valve->deadband ? setpoint : valve->demand;
}

/* Also runs with unsound settings. */
static float own_action(const pfb_modulating_tb *valve)
{
    if (valve->failsafe_action == PFB_FAILSAFE_HOLD)
        return valve->demand;
    if (valve->failsafe_action == PFB_FAILSAFE_TO_VALUE && is_percent(valve->failsafe_value))
        return valve->failsafe_value;
    return 0.0f;
}

static float demand_for(const pfb_modulating_tb *valve, uint8_t drive)
{
    switch (drive) {
    case PFB_DRIVE_FOLLOW:
        return follow(valve);
    case PFB_DRIVE_AT_ONCE:
        return pfb_clamp(valve->setpoint.value, 0.0f, 100.0f);
    case PFB_DRIVE_OWN_ACTION:
        return own_action(valve);
    default:
        return valve->demand;
    }
}

static pfb_analog read_back(const pfb_modulating_tb *valve, pfb_status status)
{
    const pfb_status sensor = pfb_position_status(valve);
    const float value = pfb_is_good(sensor) ? pfb_position_calibrated(valve) : valve->demand;

    /* The output block takes over a value with one of the other codes, so it must be usable. */
    if (pfb_code_of(status) != PFB_GOOD)
        return (pfb_analog){value, status | PFB_CONSTANT};

    const uint8_t limit = pfb_limit_of(status) | pfb_limit_at(valve->demand, 0.0f, 100.0f);
    if (!valve->use_position || pfb_is_good(sensor))
        return (pfb_analog){value, PFB_GOOD | limit};
    if (pfb_is_bad(sensor))
        return (pfb_analog){valve->state.last_readback, PFB_BAD_SENSOR_FAILURE | limit};
    return (pfb_analog){pfb_position_calibrated(valve), pfb_with_limit(sensor, limit)};
}

/* While the valve cannot be seen, or is under test, the alarm stays as it is. */
static uint16_t diagnose(pfb_modulating_tb *valve, bool testing, float dt)
{
    const bool blind = pfb_is_bad(pfb_position_status(valve));
    if (blind || testing) {
        pfb_timer_stop(&valve->state.deviating);
        valve->deviation_alarm = valve->deviation_alarm && valve->use_position;
    } else {
        const bool astray =
            pfb_abs(pfb_position_calibrated(valve) - valve->demand) > valve->deviation_limit;
        const bool overdue =
            pfb_timer_held(&valve->state.deviating, astray, valve->deviation_time, dt);
        valve->deviation_alarm = astray && (overdue || valve->deviation_alarm);
    }

    uint16_t errors = 0;
    if (valve->deviation_alarm || (blind && valve->use_position))
        errors |= PFB_ERROR_READBACK_FAILED;
    if (pfb_stroke_failed(valve->test_result) || pfb_stroke_failed(valve->self_calib_status))
        errors |= PFB_ERROR_MAINTENANCE_NOW;
    return errors;
}

void pfb_modulating_tb_execute(pfb_modulating_tb *valve, float dt)
{
    pfb_actuator_order order = pfb_actuator_begin(&valve->block, pfb_modulating_tb_check(valve),
                                                  pfb_status_of(valve->setpoint), dt);
    if (!is_percent(valve->demand))
        valve->demand = valve->state.last_demand;
    if (order.interruption != PFB_STROKE_UNDETERMINED)
        pfb_stroke_interrupt(valve, order.interruption);
    if (!pfb_stroke_running(valve))
        valve->demand = demand_for(valve, order.drive);
    const bool testing = pfb_stroke_execute(valve, dt);
    if (testing)
        pfb_actuator_testing(&order);

    if (pfb_is_bad(order.readback)) {
        pfb_output_halt(&valve->readback, valve->state.last_readback, order.readback);
        pfb_timer_stop(&valve->state.deviating);
        valve->deviation_alarm = false;
    } else {
        valve->readback = read_back(valve, order.readback);
        order.errors |= diagnose(valve, testing, dt);
    }
    const bool watched = !pfb_is_bad(order.readback) && !pfb_is_bad(pfb_position_status(valve));
    pfb_alarm_set(&valve->block, PFB_ALARM_DISCREPANCY, valve->deviation_alarm,
                  valve->deviation_priority,
                  watched ? pfb_position_calibrated(valve) - valve->demand : NAN);
    valve->state.last_demand = valve->demand;
    valve->state.last_readback = valve->readback.value;
    pfb_block_end(&valve->block, order.mode, order.reason, order.errors);
}
