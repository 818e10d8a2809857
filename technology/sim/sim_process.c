#include <pfb/sim_process.h>
#include <pfb/table.h>

#include "devmodel/block.h"
#include "devmodel/history.h"
#include "devmodel/numeric.h"
#include "devmodel/status.h"
#include "technology/sim/noise.h"

/* The model saturates here, which leaves room to add and subtract its states. */
#define LARGEST 1e37f

void pfb_sim_process_init(pfb_sim_process *process)
{
    *process = (pfb_sim_process){
        .in = PFB_UNFED,
        .load = PFB_UNFED,
        .out = {.status = PFB_GOOD},
        .gain = 1.0f,
    };
    pfb_block_init(&process->block, PFB_MODE_OOS | PFB_MODE_AUTO, PFB_MODE_AUTO);
}

static const char *check(const void *block)
{
    const pfb_sim_process *process = block;
    if (!pfb_finite(process->gain) || !pfb_finite(process->offset))
        return PFB_HELP("GAIN or OFFSET is not a number");
    if (!pfb_non_negative(process->lag_time) || !pfb_non_negative(process->lag_time_2) ||
        !pfb_non_negative(process->noise))
        return PFB_HELP("LAG_TIME, LAG_TIME_2 and NOISE must be 0 or more");
    return pfb_history_fault(&process->history, process->dead_time);
}

static void start(void *block)
{
    pfb_sim_process *process = block;
    if (pfb_finite(process->offset))
        process->out.value = process->state.last_value = process->offset;
}

static float saturated(float value) { return pfb_clamp(value, -LARGEST, LARGEST); }

static float usable(float *last, pfb_analog input)
{
    if (!pfb_is_bad(pfb_status_of(input)))
        *last = input.value;
    return *last;
}

static float change(pfb_sum from, pfb_sum to)
{
    return (to.high - from.high) + (to.low - from.low);
}

/* (1 - exp(-x)) / x */
static float mean_decay(float x) { return x > FLT_EPSILON ? pfb_decayed(x) / x : 1.0f; }

/* The second lag's input moves during a step. It ends where it would with a steady input that keeps
 * this share of the first lag's distance from its target at the start. */
static float share_kept(float first_time, float second_time, float dt)
{
    const float first = pfb_min(dt / first_time, LARGEST);
    const float second = pfb_min(dt / second_time, LARGEST);
    const float slower_left = 1.0f - pfb_decayed(pfb_min(first, second));
    return slower_left * mean_decay(pfb_abs(second - first)) / mean_decay(second);
}

static float respond(pfb_sim_process *process, float drive, float dt)
{
    const pfb_sum first = process->state.first_lag;
    const pfb_sum second = process->state.second_lag;
    float between = pfb_lag(&process->state.first_lag, drive, process->lag_time, dt);
    if (process->lag_time > 0.0f && process->lag_time_2 > 0.0f)
        between = first.high + (drive - first.high) *
                                   (1.0f - share_kept(process->lag_time, process->lag_time_2, dt));
    pfb_lag(&process->state.second_lag, between, process->lag_time_2, dt);

    pfb_sum *response = &process->state.response;
    if (process->integrating) {
        /* What went in, less what each lag has stored. */
        const float stored =
            saturated(process->lag_time * change(first, process->state.first_lag)) +
            saturated(process->lag_time_2 * change(second, process->state.second_lag));
        pfb_sum_add(response, saturated(drive * dt) - stored);
        if (pfb_abs(response->high) > LARGEST)
            *response = pfb_sum_of(saturated(response->high));
    } else {
        *response = process->state.second_lag;
    }
    return response->high;
}

static float next_noise(pfb_sim_process *process)
{
    if (process->state.seed != process->seed)
        process->state.noise = process->state.seed = process->seed;
    return process->noise > 0.0f ? process->noise * pfb_noise_next(&process->state.noise) : 0.0f;
}

void pfb_sim_process_execute(pfb_sim_process *process, float dt)
{
    const pfb_status halted = pfb_block_begin(&process->block, check(process), dt);
    if (pfb_is_bad(halted)) {
        pfb_output_halt(&process->out, process->state.last_value, halted);
        return;
    }

    const float sum =
        usable(&process->state.in, process->in) + usable(&process->state.load, process->load);
    const pfb_analog delayed = pfb_history_delay(
        &process->history, (pfb_analog){saturated(sum), PFB_GOOD}, process->dead_time, dt);
    const float response = respond(process, saturated(process->gain * delayed.value), dt);
    const float value = saturated(process->offset + response + saturated(next_noise(process)));

    process->out = (pfb_analog){value, PFB_GOOD | pfb_limit_at(value, -LARGEST, LARGEST)};
    process->state.last_value = value;
    pfb_block_end(&process->block, PFB_MODE_AUTO, PFB_REASON_NONE, 0);
}

#define FIELD(member) PFB_FIELD(pfb_sim_process, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_sim_process, member)
#define IN_UNITS PFB_IN_UNITS(pfb_sim_process, units)

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "OUT_VALUE", FIELD(out.value), PFB_OUTPUT, IN_UNITS, .roles = PFB_ROLE_MAIN_OUTPUT,
     .help = PFB_HELP("The process variable.")},
    {.name = "OUT_STATUS", STATUS(out.status), PFB_OUTPUT},
    {.name = "IN_VALUE", FIELD(in.value), PFB_INPUT,
     .help = PFB_HELP("What drives the process. While it is Bad, its last usable value holds.")},
    {.name = "IN_STATUS", STATUS(in.status), PFB_INPUT},
    {.name = "LOAD_VALUE", FIELD(load.value), PFB_INPUT,
     .help = PFB_HELP("A disturbance, added to the input. 0 if nothing feeds it.")},
    {.name = "LOAD_STATUS", STATUS(load.status), PFB_INPUT},
    {.name = "GAIN", FIELD(gain), PFB_SETTING,
     .help = PFB_HELP("Output units per input unit, and per second if INTEGRATING.")},
    {.name = "OFFSET", FIELD(offset), PFB_SETTING, IN_UNITS,
     .help = PFB_HELP("The output at the start, and with no input.")},
    {.name = "DEAD_TIME", FIELD(dead_time), PFB_SETTING, PFB_RANGE(0, PFB_HISTORY_LONGEST_DELAY),
     .units = PFB_UNITS_SECOND, .roles = PFB_ROLE_HISTORY_SPAN,
     .help = PFB_HELP("How long the input and the load take to have any effect.")},
    {.name = "LAG_TIME", FIELD(lag_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time constant of a first-order lag. 0 is none.")},
    {.name = "LAG_TIME_2", FIELD(lag_time_2), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time constant of a second lag, in series. 0 is none.")},
    {.name = "INTEGRATING", FIELD(integrating), PFB_SETTING,
     .help = PFB_HELP("The output is the integral, as the level in a tank is.")},
    {.name = "NOISE", FIELD(noise), PFB_SETTING, PFB_NON_NEGATIVE, IN_UNITS,
     .help = PFB_HELP("Standard deviation of white noise on the output.")},
    {.name = "SEED", FIELD(seed), PFB_SETTING,
     .help = PFB_HELP("Picks the series of noise. Blocks with one seed have the same series.")},
    {.name = "UNITS", FIELD(units), PFB_SETTING, PFB_UNITS,
     .help = PFB_HELP("Units of the output.")},
};
// clang-format on

static void init(void *block) { pfb_sim_process_init(block); }
static void execute(void *block, float dt) { pfb_sim_process_execute(block, dt); }

const pfb_block_type pfb_sim_process_type = {
    .name = "SIM_PROCESS",
    .help = PFB_HELP("Simulates a process with dead time, lags and noise."),
    .kind = PFB_KIND_SIMULATION,
    .size = sizeof(pfb_sim_process),
    .history_offset = offsetof(pfb_sim_process, history),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .start = start,
    .execute = execute,
    .check = check,
};
