#include <pfb/bias_gain.h>

#include "blocks/station.h"

void pfb_bias_gain_init(pfb_bias_gain *bias)
{
    pfb_block_init(&bias->block, PFB_STATION_MODES, PFB_MODE_MAN);
    pfb_control_output_init(&bias->output);
    pfb_station_init(&bias->station);
}

static const char *check(const void *block)
{
    const pfb_bias_gain *bias = block;
    return pfb_station_fault(&bias->station, &bias->output);
}

void pfb_bias_gain_execute(pfb_bias_gain *bias, float dt)
{
    const pfb_station_parts parts = {&bias->block, &bias->station, &bias->output, PFB_STATION_SUM};
    const pfb_status halted = pfb_block_begin(&bias->block, check(bias), dt);
    if (pfb_is_bad(halted))
        pfb_station_halt(parts, halted, dt);
    else
        pfb_station_run(parts, bias->station.in_1.value, dt);
}

// clang-format off
static const pfb_parameter parameters[] = {
    PFB_CONTROL_OUTPUT_ROWS(pfb_bias_gain, output),
    PFB_STATION_ROWS(pfb_bias_gain, station),
};
// clang-format on

static void init(void *block) { pfb_bias_gain_init(block); }
static void execute(void *block, float dt) { pfb_bias_gain_execute(block, dt); }

const pfb_block_type pfb_bias_gain_type = {
    .name = "BIAS_GAIN",
    .help = PFB_HELP("Adds SETPOINT to IN_VALUE_1, and multiplies the sum by GAIN."),
    .kind = PFB_KIND_CONTROL,
    .size = sizeof(pfb_bias_gain),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
