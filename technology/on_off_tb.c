#include "technology/on_off_tb.h"

#include <pfb/table.h>

#include "devmodel/alarm.h"
#include "devmodel/failsafe.h"
#include "devmodel/status.h"
#include "technology/actuator.h"

void pfb_on_off_tb_init(pfb_on_off_tb *valve)
{
    *valve = (pfb_on_off_tb){
        .setpoint = {.status = PFB_BAD_NOT_CONNECTED},
        .position = {.status = PFB_BAD_NOT_CONNECTED},
        .readback = {.status = PFB_BAD_OUT_OF_SERVICE},
        .discrepancy_time = 60.0f,
        .stroke_timeout = 120.0f,
        .discrepancy_priority = PFB_PRIORITY_ADVISORY,
        .travel_count_priority = PFB_PRIORITY_ADVISORY,
    };
    pfb_block_init(&valve->block, PFB_MODE_OOS | PFB_MODE_MAN | PFB_MODE_AUTO, PFB_MODE_AUTO);
}

static const char *check(const void *block)
{
    const pfb_on_off_tb *valve = block;
    if (valve->failsafe_action > PFB_FAILSAFE_TO_VALUE ||
        valve->test_command > PFB_ACTUATOR_COMMAND_ABORT)
        return PFB_HELP("FAILSAFE_ACTION or TEST_COMMAND is not one of its choices");
    if (!pfb_non_negative(valve->break_time_close) || !pfb_non_negative(valve->break_time_open) ||
        !pfb_non_negative(valve->discrepancy_time))
        return PFB_HELP("BREAK_TIME_CLOSE, BREAK_TIME_OPEN and DISCREPANCY_TIME must be 0 or more");
    if (!pfb_within(valve->stroke_timeout, FLT_MIN, FLT_MAX))
        return PFB_HELP("STROKE_TIMEOUT must be above 0");
    if (valve->discrepancy_priority > PFB_PRIORITY_HIGHEST ||
        valve->travel_count_priority > PFB_PRIORITY_HIGHEST)
        return PFB_HELP("DISCREPANCY_PRIORITY and TRAVEL_COUNT_PRIORITY must be from 0 to 15");
    return NULL;
}

/* Also runs with unsound settings, but then never to follow. */
static void set_demand(pfb_on_off_tb *valve, uint8_t drive, float dt)
{
    if (drive == PFB_DRIVE_FOLLOW) {
        pfb_on_off_follow(valve, valve->setpoint.value, dt);
        return;
    }
    pfb_timer_stop(&valve->state.breaking);
    if (drive == PFB_DRIVE_AT_ONCE)
        valve->demand = valve->setpoint.value;
    else if (drive == PFB_DRIVE_OWN_ACTION && valve->failsafe_action != PFB_FAILSAFE_HOLD)
        valve->demand = valve->failsafe_action == PFB_FAILSAFE_TO_VALUE && valve->failsafe_value;
}

static pfb_discrete read_back(const pfb_on_off_tb *valve, pfb_status status)
{
    const pfb_status sensor = pfb_on_off_position_status(valve);
    const bool value = pfb_is_good(sensor) ? valve->position.value : valve->demand;

    /* The output block takes over a value with one of the other codes, so it must be usable. */
    if (pfb_code_of(status) != PFB_GOOD)
        return (pfb_discrete){value, status | PFB_CONSTANT};
    if (!valve->use_position || pfb_is_good(sensor))
        return (pfb_discrete){value, status};
    if (pfb_is_bad(sensor))
        return (pfb_discrete){valve->readback.value, PFB_BAD_SENSOR_FAILURE | pfb_limit_of(status)};
    return (pfb_discrete){valve->position.value, pfb_with_limit(sensor, pfb_limit_of(status))};
}

/* Counts in every mode, as fail-safe and tests wear the valve too. */
static void count_travel(pfb_on_off_tb *valve)
{
    if (valve->reset_travel_count) {
        valve->reset_travel_count = false;
        valve->travel_count = 0;
        valve->state.half_cycle = false;
    }
    if (valve->demand != valve->state.last_demand) {
        if (valve->state.half_cycle && valve->travel_count < UINT32_MAX)
            valve->travel_count++;
        valve->state.half_cycle = !valve->state.half_cycle;
        valve->state.last_demand = valve->demand;
    }
}

/* While the valve cannot be seen, or is under test, the alarm stays as it is. */
static bool discrepant(pfb_on_off_tb *valve, bool testing, float dt)
{
    if (testing || pfb_is_bad(pfb_on_off_position_status(valve))) {
        pfb_timer_stop(&valve->state.disagreeing);
        return valve->discrepancy_alarm && valve->use_position;
    }
    const bool astray = valve->position.value != valve->demand;
    const bool overdue =
        pfb_timer_held(&valve->state.disagreeing, astray, valve->discrepancy_time, dt);
    return astray && (overdue || valve->discrepancy_alarm);
}

static void set_alarms(pfb_on_off_tb *valve, bool discrepancy, bool worn)
{
    valve->discrepancy_alarm = discrepancy;
    const bool seen = !pfb_is_bad(pfb_on_off_position_status(valve));
    const float position = valve->position.value ? 1.0f : 0.0f;
    pfb_alarm_set(&valve->block, PFB_ALARM_DISCREPANCY, discrepancy, valve->discrepancy_priority,
                  seen ? position : NAN);
    valve->travel_count_alarm = worn;
    pfb_alarm_set(&valve->block, PFB_ALARM_TRAVEL_COUNT, worn, valve->travel_count_priority,
                  (float)valve->travel_count);
}

static uint16_t diagnose(pfb_on_off_tb *valve, bool testing, float dt)
{
    set_alarms(valve, discrepant(valve, testing, dt),
               valve->travel_count_limit > 0 && valve->travel_count >= valve->travel_count_limit);

    uint16_t errors = 0;
    if (valve->discrepancy_alarm || (valve->use_position && pfb_is_bad(valve->position.status)))
        errors |= PFB_ERROR_READBACK_FAILED;
    if (valve->travel_count_alarm)
        errors |= PFB_ERROR_MAINTENANCE_SOON;
    if (pfb_stroke_failed(valve->test_result) || pfb_stroke_failed(valve->self_calib_status))
        errors |= PFB_ERROR_MAINTENANCE_NOW;
    return errors;
}

void pfb_on_off_tb_execute(pfb_on_off_tb *valve, float dt)
{
    pfb_actuator_order order =
        pfb_actuator_begin(&valve->block, check(valve), valve->setpoint.status, dt);
    if (!valve->state.has_run)
        valve->state.last_demand = valve->demand;
    valve->state.has_run = true;

    if (order.interruption != PFB_STROKE_UNDETERMINED)
        pfb_on_off_stroke_interrupt(valve, order.interruption);
    const bool testing = pfb_on_off_stroke_execute(valve, dt);
    if (testing)
        pfb_actuator_testing(&order);
    else
        set_demand(valve, order.drive, dt);
    count_travel(valve);

    if (pfb_is_bad(order.readback)) {
        valve->readback.status = order.readback;
        pfb_timer_stop(&valve->state.disagreeing);
        set_alarms(valve, false, false);
    } else {
        valve->readback = read_back(valve, order.readback);
        order.errors |= diagnose(valve, testing, dt);
    }
    pfb_block_end(&valve->block, order.mode, order.reason, order.errors);
}

static const pfb_condition when_to_value = {
    .offset = offsetof(pfb_on_off_tb, failsafe_action),
    .values = 1U << PFB_FAILSAFE_TO_VALUE,
};

#define FIELD(member) PFB_FIELD(pfb_on_off_tb, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_on_off_tb, member)

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "DISC_ACTUATOR_DEMAND", FIELD(demand), PFB_MANUAL_OUTPUT, PFB_OPTIONAL,
     .roles = PFB_ROLE_MAIN_OUTPUT, .help = PFB_HELP("The signal to the actuator. TRUE is open.")},
    {.name = "DISC_SETPOINT_VALUE", FIELD(setpoint.value), PFB_INPUT, PFB_MANDATORY,
     .roles = PFB_ROLE_CHANNEL_PIN | PFB_ROLE_REMOTE_SETPOINT,
     .help = PFB_HELP("The state that the output block asks for.")},
    {.name = "DISC_SETPOINT_STATUS", STATUS(setpoint.status), PFB_INPUT, PFB_MANDATORY},
    {.name = "DISC_READBACK_VALUE", FIELD(readback.value), PFB_OUTPUT, PFB_MANDATORY,
     .roles = PFB_ROLE_CHANNEL_PIN | PFB_ROLE_READBACK,
     .help = PFB_HELP("The position, or the demand if none is measured.")},
    {.name = "DISC_READBACK_STATUS", STATUS(readback.status), PFB_OUTPUT, PFB_MANDATORY},
    {.name = "DISC_POSITION_MEASURE", FIELD(position.value), PFB_INPUT, PFB_OPTIONAL,
     PFB_SETS_FLAG(pfb_on_off_tb, use_position),
     .help = PFB_HELP("What the position switch shows. In use once it is wired or written.")},
    {.name = "DISC_POSITION_STATUS", STATUS(position.status), PFB_INPUT},
    {.name = "CHANNEL", FIELD(channel), PFB_FIXED, .roles = PFB_ROLE_CHANNEL_NUMBER,
     .help = PFB_HELP("Joins the output block with the same number. With 0, wire the pins.")},
    {.name = "BREAK_TIME_CLOSE", FIELD(break_time_close), PFB_SETTING, PFB_OPTIONAL, PFB_SECONDS,
     .help = PFB_HELP("The delay in leaving the closed state, except in fail-safe and MAN.")},
    {.name = "BREAK_TIME_OPEN", FIELD(break_time_open), PFB_SETTING, PFB_OPTIONAL, PFB_SECONDS,
     .help = PFB_HELP("The delay in leaving the open state, except in fail-safe and MAN.")},
    {.name = "FAILSAFE_ACTION", FIELD(failsafe_action), PFB_SETTING, PFB_OPTIONAL,
     .domain = &pfb_failsafe_action_domain,
     .help = PFB_HELP("What the demand does when no usable setpoint reaches the block.")},
    {.name = "FAILSAFE_VALUE", FIELD(failsafe_value), PFB_SETTING, .when = &when_to_value,
     .help = PFB_HELP("The demand in fail-safe.")},
    {.name = "DISCREPANCY_TIME", FIELD(discrepancy_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("How long the position may differ from the demand. Calibration sets it.")},
    {.name = "DISCREPANCY_ALARM", FIELD(discrepancy_alarm), PFB_OUTPUT,
     .help = PFB_HELP("The valve does not follow the demand.")},
    {.name = "DISCREPANCY_PRIORITY", FIELD(discrepancy_priority), PFB_SETTING, PFB_PRIORITY,
     .help = PFB_HELP("How urgent DISCREPANCY_ALARM is. 15 is the most.")},
    {.name = "TRAVEL_COUNT", FIELD(travel_count), PFB_OUTPUT, PFB_KEPT, PFB_OPTIONAL,
     .help = PFB_HELP("Cycles of the demand, there and back. It can be given a starting value.")},
    {.name = "TRAVEL_COUNT_LIMIT", FIELD(travel_count_limit), PFB_SETTING, PFB_OPTIONAL,
     .help = PFB_HELP("The count at which service is due. 0 is never.")},
    {.name = "TRAVEL_COUNT_ALARM", FIELD(travel_count_alarm), PFB_OUTPUT,
     .help = PFB_HELP("The count has reached its limit.")},
    {.name = "TRAVEL_COUNT_PRIORITY", FIELD(travel_count_priority), PFB_SETTING, PFB_PRIORITY,
     .help = PFB_HELP("How urgent TRAVEL_COUNT_ALARM is. 15 is the most.")},
    {.name = "RESET_TRAVEL_COUNT", FIELD(reset_travel_count), PFB_TRANSIENT,
     .roles = PFB_ROLE_COMMAND, .help = PFB_HELP("Sets the count to 0, as after a service.")},
    {.name = "TEST_COMMAND", FIELD(test_command), PFB_TRANSIENT, PFB_OPTIONAL,
     .domain = &pfb_actuator_command_domain, .roles = PFB_ROLE_COMMAND,
     .write_modes = PFB_MODE_AUTO | PFB_MODE_MAN | PFB_MODE_LO,
     .help = PFB_HELP("Starts or stops a stroke test or a self-calibration. Both move the valve.")},
    {.name = "TEST_RESULT", FIELD(test_result), .domain = &pfb_stroke_result_domain,
     .help = PFB_HELP("The outcome of the last stroke test.")},
    {.name = "SELF_CALIB_STATUS", FIELD(self_calib_status), PFB_OPTIONAL,
     .domain = &pfb_stroke_result_domain, .roles = PFB_ROLE_SELF_CALIBRATION,
     .help = PFB_HELP("The outcome of the last self-calibration.")},
    {.name = "STROKE_TIMEOUT", FIELD(stroke_timeout), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("How long a test or calibration waits for one stroke.")},
    {.name = "OPENING_TIME", FIELD(opening_time), .units = PFB_UNITS_SECOND,
     .help = PFB_HELP("How long it took to open in the last test or calibration.")},
    {.name = "CLOSING_TIME", FIELD(closing_time), .units = PFB_UNITS_SECOND,
     .help = PFB_HELP("How long it took to close in the last test or calibration.")},
    {.name = "TRAVEL_HALF_CYCLE", FIELD(state.half_cycle), PFB_KEPT,
     .help = PFB_HELP("The next change of the demand completes a cycle.")},
};
// clang-format on

static void init(void *block) { pfb_on_off_tb_init(block); }
static void execute(void *block, float dt) { pfb_on_off_tb_execute(block, dt); }

const pfb_block_type pfb_on_off_tb_type = {
    .name = "ON_OFF_TB",
    .help = PFB_HELP("Drives, watches and tests an on/off valve or a relay."),
    .kind = PFB_KIND_ACTUATOR,
    .size = sizeof(pfb_on_off_tb),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
