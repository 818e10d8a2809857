#include <pfb/lead_lag.h>
#include <pfb/table.h>

#include "blocks/calculation.h"

void pfb_lead_lag_init(pfb_lead_lag *filter)
{
    *filter = (pfb_lead_lag){
        .in = PFB_UNFED,
        .gain = 1.0f,
        .out = PFB_NOT_RUN,
        .out_lo_lim = -PFB_NO_LIMIT,
        .out_hi_lim = PFB_NO_LIMIT,
        .balance_time = PFB_DEFAULT_BALANCE_TIME,
        .readback = PFB_UNFED,
        .readback_out = PFB_NOT_RUN,
    };
    pfb_block_init(&filter->block, PFB_CALCULATION_MODES, PFB_MODE_AUTO);
}

static const char *check(const void *block)
{
    const pfb_lead_lag *filter = block;
    if (!pfb_non_negative(filter->lead_time) || !pfb_non_negative(filter->lag_time))
        return PFB_HELP("LEAD_TIME and LAG_TIME must be 0 or more");
    if (!pfb_finite(filter->gain))
        return PFB_HELP("GAIN is not a number");
    return pfb_outlet_fault(filter->out.value, filter->out_lo_lim, filter->out_hi_lim,
                            filter->balance_time);
}

static float share_of_step(float time_constant, float dt)
{
    return time_constant > 0.0f ? pfb_decayed(dt / time_constant) : 1.0f;
}

/* How much of a step shows in its first scan. The pole and the zero are both placed exactly, so
 * equal times cancel at any dt, and a lead with no lag is a difference over one scan. */
static float first_share(const pfb_lead_lag *filter, float dt)
{
    const float lead = share_of_step(filter->lead_time, dt);
    if (lead > PFB_NEGLIGIBLE)
        return share_of_step(filter->lag_time, dt) / lead;
    return filter->lag_time > 0.0f ? filter->lead_time / filter->lag_time : 1.0f;
}

/* The response before the gain, so that a change of gain leaves no transient. */
static float respond(pfb_lead_lag *filter, float dt)
{
    const float in = filter->in.value;
    if (!filter->state.started || filter->state.interrupted) {
        /* What the input did while it was Bad is no step for the lead to act on. The output goes
         * on from where it was, through the lag alone. */
        filter->state.lagged = pfb_sum_of(in);
        filter->state.residue =
            pfb_sum_of(filter->state.started ? filter->state.response - in : 0.0f);
    }
    const pfb_sum before = filter->state.lagged;
    const float share = first_share(filter, dt);
    const float gap = (in - before.high) - before.low;
    float response = share == 1.0f || gap == 0.0f ? in : before.high + (before.low + share * gap);
    response += pfb_lag(&filter->state.residue, 0.0f, filter->lag_time, dt);
    if (dt > 0.0f)
        pfb_lag(&filter->state.lagged, in, filter->lag_time, dt);

    filter->state.response = response;
    filter->state.started = pfb_finite(response);
    return response;
}

static float inverse(const void *block, float out)
{
    const pfb_lead_lag *filter = block;
    return out / filter->gain;
}

void pfb_lead_lag_execute(pfb_lead_lag *filter, float dt)
{
    const pfb_outlet *outlet = PFB_OUTLET(filter);
    const pfb_status halted = pfb_block_begin(&filter->block, check(filter), dt);
    if (pfb_is_bad(halted)) {
        pfb_outlet_halt(outlet, halted);
        filter->readback_out.status = halted;
        filter->state.started = false;
        return;
    }

    const pfb_passage passage = {
        .in = filter->in,
        .readback = filter->readback,
        .readback_out = &filter->readback_out,
        .readback_in_use = filter->readback_in_use,
        .inverse = filter->gain != 0.0f ? inverse : NULL,
        .falls = filter->gain < 0.0f,
    };
    if (filter->follow || pfb_passage_initialising(outlet, &passage))
        filter->state.started = false;
    if (filter->follow)
        pfb_outlet_force(outlet);

    pfb_analog result = {.status = pfb_status_through(filter->in, passage.falls)};
    if (!pfb_is_bad(result.status))
        result.value = filter->gain * respond(filter, dt);
    filter->state.interrupted = pfb_is_bad(result.status);
    pfb_passage_put(outlet, &passage, result, 0, dt);
}

#define FIELD(member) PFB_FIELD(pfb_lead_lag, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_lead_lag, member)
#define SETS_FLAG(member) PFB_SETS_FLAG(pfb_lead_lag, member)
#define IN_UNITS PFB_IN_UNITS(pfb_lead_lag, units)

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "IN_VALUE", FIELD(in.value), PFB_INPUT, PFB_MANDATORY,
     .help = PFB_HELP("The signal to filter.")},
    {.name = "IN_STATUS", STATUS(in.status), PFB_INPUT, PFB_MANDATORY},
    {.name = "OUT_VALUE", FIELD(out.value), PFB_MANUAL_OUTPUT, PFB_MANDATORY, IN_UNITS,
     .roles = PFB_ROLE_MAIN_OUTPUT, .help = PFB_HELP("The filtered signal.")},
    {.name = "OUT_STATUS", STATUS(out.status), PFB_OUTPUT, PFB_MANDATORY},
    {.name = "GAIN", FIELD(gain), PFB_SETTING,
     .help = PFB_HELP("Output units per input unit in the steady state. It may be negative.")},
    {.name = "LEAD_TIME", FIELD(lead_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time constant of the lead. 0 is off.")},
    {.name = "LAG_TIME", FIELD(lag_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time constant of the lag. 0 is off.")},
    {.name = "FOLLOW", FIELD(follow), PFB_OPERATING, PFB_OPTIONAL,
     .help = PFB_HELP("Skips the dynamics: the output is the input times GAIN.")},
    {.name = "UNITS", FIELD(units), PFB_SETTING, PFB_UNITS,
     .help = PFB_HELP("The units that the output is shown in. Nothing is converted.")},
    {.name = "OUT_LO_LIM", FIELD(out_lo_lim), PFB_SETTING, IN_UNITS,
     .help = PFB_HELP("The lowest output, in every mode.")},
    {.name = "OUT_HI_LIM", FIELD(out_hi_lim), PFB_SETTING, IN_UNITS,
     .help = PFB_HELP("The highest output, in every mode.")},
    {.name = "BALANCE_TIME", FIELD(balance_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("Time to ramp away the offset left by manual. With 0 the output steps.")},
    {.name = "READBACK_VALUE", FIELD(readback.value), PFB_INPUT, PFB_MANDATORY, IN_UNITS,
     SETS_FLAG(readback_in_use), .roles = PFB_ROLE_READBACK,
     .help = PFB_HELP("In a cascade, the answer of the block downstream.")},
    {.name = "READBACK_STATUS", STATUS(readback.status), PFB_INPUT, PFB_MANDATORY},
    {.name = "READBACK_OUT_VALUE", FIELD(readback_out.value), PFB_OUTPUT, PFB_MANDATORY,
     .roles = PFB_ROLE_READBACK,
     .help = PFB_HELP("For the block upstream: the input that matches what is being applied.")},
    {.name = "READBACK_OUT_STATUS", STATUS(readback_out.status), PFB_OUTPUT, PFB_MANDATORY},
};
// clang-format on

static void init(void *block) { pfb_lead_lag_init(block); }
static void execute(void *block, float dt) { pfb_lead_lag_execute(block, dt); }

const pfb_block_type pfb_lead_lag_type = {
    .name = "LEAD_LAG",
    .help = PFB_HELP("Filters a signal, or shapes a feed-forward, with a gain, a lead and a lag."),
    .kind = PFB_KIND_CALCULATION,
    .size = sizeof(pfb_lead_lag),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
