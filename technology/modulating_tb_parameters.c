#include <pfb/table.h>

#include "devmodel/failsafe.h"
#include "technology/actuator.h"
#include "technology/modulating_tb.h"

static const pfb_condition when_to_value = {
    .offset = offsetof(pfb_modulating_tb, failsafe_action),
    .values = 1U << PFB_FAILSAFE_TO_VALUE,
};

#define FIELD(member) PFB_FIELD(pfb_modulating_tb, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_modulating_tb, member)
#define IN_PERCENT .units = PFB_UNITS_PERCENT
#define READING PFB_RANGE(PFB_POSITION_LOWEST, PFB_POSITION_HIGHEST), IN_PERCENT

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "ACTUATOR_DEMAND", FIELD(demand), PFB_MANUAL_OUTPUT, PFB_OPTIONAL, PFB_PERCENT,
     .roles = PFB_ROLE_MAIN_OUTPUT, .help = PFB_HELP("The signal to the actuator.")},
    {.name = "SETPOINT_VALUE", FIELD(setpoint.value), PFB_INPUT, PFB_MANDATORY, IN_PERCENT,
     .roles = PFB_ROLE_CHANNEL_PIN | PFB_ROLE_REMOTE_SETPOINT,
     .help = PFB_HELP("The position that the output block asks for.")},
    {.name = "SETPOINT_STATUS", STATUS(setpoint.status), PFB_INPUT, PFB_MANDATORY},
    {.name = "READBACK_VALUE", FIELD(readback.value), PFB_OUTPUT, PFB_MANDATORY, IN_PERCENT,
     .roles = PFB_ROLE_CHANNEL_PIN | PFB_ROLE_READBACK,
     .help = PFB_HELP("The calibrated position, or the demand if none is measured.")},
    {.name = "READBACK_STATUS", STATUS(readback.status), PFB_OUTPUT, PFB_MANDATORY},
    {.name = "POSITION_MEASURE", FIELD(position.value), PFB_INPUT, PFB_OPTIONAL, IN_PERCENT,
     PFB_SETS_FLAG(pfb_modulating_tb, use_position),
     .help = PFB_HELP("What the position sensor reads, if there is one.")},
    {.name = "POSITION_STATUS", STATUS(position.status), PFB_INPUT},
    {.name = "CHANNEL", FIELD(channel), PFB_FIXED, .roles = PFB_ROLE_CHANNEL_NUMBER,
     .help = PFB_HELP("Joins the output block with the same number. With 0, wire the pins.")},
    {.name = "SETP_CUTOFF_MIN", FIELD(cutoff_min), PFB_SETTING, PFB_OPTIONAL, PFB_PERCENT,
     .help = PFB_HELP("A setpoint below this gives a demand of 0.")},
    {.name = "SETP_CUTOFF_MAX", FIELD(cutoff_max), PFB_SETTING, PFB_OPTIONAL, PFB_PERCENT,
     .help = PFB_HELP("A setpoint above this gives a demand of 100.")},
    {.name = "DEADBAND", FIELD(deadband), PFB_SETTING, PFB_OPTIONAL, PFB_PERCENT,
     .help = PFB_HELP("A setpoint this near the demand is ignored, except at the ends.")},
    {.name = "FAILSAFE_ACTION", FIELD(failsafe_action), PFB_SETTING, PFB_OPTIONAL,
     .domain = &pfb_failsafe_action_domain,
     .help = PFB_HELP("What the demand does when no usable setpoint reaches the block.")},
    {.name = "FAILSAFE_VALUE", FIELD(failsafe_value), PFB_SETTING, PFB_PERCENT,
     .when = &when_to_value, .help = PFB_HELP("The demand in fail-safe.")},
    {.name = "CLOSED_POSITION", FIELD(closed_position), PFB_SETTING, READING,
     .help = PFB_HELP("POSITION_MEASURE with the valve closed. A self-calibration sets it.")},
    {.name = "OPEN_POSITION", FIELD(open_position), PFB_SETTING, READING,
     .help = PFB_HELP("POSITION_MEASURE with the valve open. A self-calibration sets it.")},
    {.name = "DEVIATION_LIMIT", FIELD(deviation_limit), PFB_SETTING, PFB_PERCENT,
     .help = PFB_HELP("How far the position may be from the demand.")},
    {.name = "DEVIATION_TIME", FIELD(deviation_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("How long it may be further. Allow for a full stroke.")},
    {.name = "DEVIATION_ALARM", FIELD(deviation_alarm), PFB_OUTPUT,
     .help = PFB_HELP("The valve does not follow the demand.")},
    {.name = "TEST_COMMAND", FIELD(test_command), PFB_TRANSIENT, PFB_OPTIONAL,
     .domain = &pfb_actuator_command_domain, .roles = PFB_ROLE_COMMAND,
     .write_modes = PFB_MODE_AUTO | PFB_MODE_MAN | PFB_MODE_LO,
     .help = PFB_HELP("Starts or stops a stroke test or a self-calibration. Both move the valve.")},
    {.name = "TEST_RESULT", FIELD(test_result), .domain = &pfb_stroke_result_domain,
     .help = PFB_HELP("The outcome of the last stroke test.")},
    {.name = "SELF_CALIB_STATUS", FIELD(self_calib_status), PFB_OPTIONAL,
     .domain = &pfb_stroke_result_domain, .roles = PFB_ROLE_SELF_CALIBRATION,
     .help = PFB_HELP("The outcome of the last self-calibration.")},
    {.name = "TEST_TRAVEL", FIELD(test_travel), PFB_SETTING, PFB_RANGE(1, 100), IN_PERCENT,
     .help = PFB_HELP("How far a stroke test moves the valve each way. 100 is a full stroke.")},
    {.name = "SETTLE_TIME", FIELD(settle_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("A stroke ends when the position has been still for this long.")},
    {.name = "STROKE_TIMEOUT", FIELD(stroke_timeout), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("How long one stroke may take, with its SETTLE_TIME.")},
    {.name = "DEVIATION_PRIORITY", FIELD(deviation_priority), PFB_SETTING, PFB_PRIORITY,
     .help = PFB_HELP("How urgent DEVIATION_ALARM is. 15 is the most.")},
};
// clang-format on

static void init(void *block) { pfb_modulating_tb_init(block); }
static void execute(void *block, float dt) { pfb_modulating_tb_execute(block, dt); }

const pfb_block_type pfb_modulating_tb_type = {
    .name = "MODULATING_TB",
    .help = PFB_HELP("Drives, watches and tests a control valve."),
    .kind = PFB_KIND_ACTUATOR,
    .size = sizeof(pfb_modulating_tb),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = pfb_modulating_tb_check,
};
