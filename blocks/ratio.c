#include <pfb/ratio.h>

#include "blocks/station.h"
#include "devmodel/numeric.h"

void pfb_ratio_init(pfb_ratio *ratio)
{
    *ratio = (pfb_ratio){.in = PFB_UNFED, .actual_ratio = PFB_NOT_RUN};
    pfb_block_init(&ratio->block, PFB_STATION_MODES, PFB_MODE_MAN);
    pfb_control_output_init(&ratio->output);
    pfb_station_init(&ratio->station);
    ratio->station.setpoint = 1.0f;
}

static const char *check(const void *block)
{
    const pfb_ratio *ratio = block;
    if (!pfb_non_negative(ratio->filter_time) || !pfb_non_negative(ratio->filter_time_1))
        return PFB_HELP("FILTER_TIME and FILTER_TIME_1 must be 0 or more");
    return pfb_station_fault(&ratio->station, &ratio->output);
}

/* A filter starts afresh from the first usable value after one that was not. */
static float filtered(pfb_sum *filter, bool *primed, bool usable, float value, float time, float dt)
{
    if (usable)
        pfb_lag(filter, value, *primed ? time : 0.0f, dt);
    *primed = usable;
    return filter->high;
}

/* The quality of a flow; one that may not be used counts as Bad. */
static pfb_status quality_of(const pfb_ratio *ratio, pfb_analog flow)
{
    const pfb_status code = pfb_code_of(pfb_status_passed_on(pfb_status_of(flow)));
    return pfb_is_bad(code) || pfb_control_can_use(&ratio->output, flow) ? code : PFB_BAD;
}

void pfb_ratio_execute(pfb_ratio *ratio, float dt)
{
    const pfb_station_parts parts = {&ratio->block, &ratio->station, &ratio->output,
                                     PFB_STATION_PRODUCT};
    const pfb_status halted = pfb_block_begin(&ratio->block, check(ratio), dt);
    if (pfb_is_bad(halted)) {
        pfb_station_halt(parts, halted, dt);
        ratio->actual_ratio.status = halted;
        ratio->state.primed = false;
        ratio->state.primed_1 = false;
        return;
    }

    const pfb_status quality = quality_of(ratio, ratio->in);
    const pfb_status quality_1 = quality_of(ratio, ratio->station.in_1);
    const float controlled =
        filtered(&ratio->state.filter, &ratio->state.primed, !pfb_is_bad(quality), ratio->in.value,
                 ratio->filter_time, dt);
    const float wild =
        filtered(&ratio->state.filter_1, &ratio->state.primed_1, !pfb_is_bad(quality_1),
                 ratio->station.in_1.value, ratio->filter_time_1, dt);
    pfb_station_run(parts, wild, dt);

    const pfb_analog actual = {controlled / wild / ratio->station.gain,
                               quality < quality_1 ? quality : quality_1};
    ratio->actual_ratio.status = pfb_status_of(actual);
    if (!pfb_is_bad(ratio->actual_ratio.status))
        ratio->actual_ratio.value = actual.value;
}

#define FIELD(member) PFB_FIELD(pfb_ratio, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_ratio, member)

// clang-format off
static const pfb_parameter parameters[] = {
    PFB_CONTROL_OUTPUT_ROWS(pfb_ratio, output),
    PFB_STATION_ROWS(pfb_ratio, station),
    {.name = "FILTER_TIME_1", FIELD(filter_time_1), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time constant of the filter on the wild flow, IN_VALUE_1. 0 is none.")},
    {.name = "IN_VALUE", FIELD(in.value), PFB_INPUT, PFB_IN_UNITS(pfb_ratio, output.units),
     .help = PFB_HELP("The controlled flow. Only ACTUAL_RATIO_VALUE needs it.")},
    {.name = "IN_STATUS", STATUS(in.status), PFB_INPUT},
    {.name = "FILTER_TIME", FIELD(filter_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time constant of the filter on IN_VALUE. 0 is none.")},
    {.name = "ACTUAL_RATIO_VALUE", FIELD(actual_ratio.value), PFB_OUTPUT,
     PFB_IN_UNITS(pfb_ratio, station.units), .roles = PFB_ROLE_MEASUREMENT,
     .help = PFB_HELP("The controlled flow divided by the wild flow and by GAIN.")},
    {.name = "ACTUAL_RATIO_STATUS", STATUS(actual_ratio.status), PFB_OUTPUT},
};
// clang-format on

static void init(void *block) { pfb_ratio_init(block); }
static void execute(void *block, float dt) { pfb_ratio_execute(block, dt); }

const pfb_block_type pfb_ratio_type = {
    .name = "RATIO",
    .help = PFB_HELP("Multiplies a wild flow, IN_VALUE_1, by the ratio SETPOINT and by GAIN."),
    .kind = PFB_KIND_CONTROL,
    .size = sizeof(pfb_ratio),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
