#include <pfb/deadtime.h>
#include <pfb/table.h>

#include "blocks/calculation.h"
#include "devmodel/history.h"

void pfb_deadtime_init(pfb_deadtime *delay)
{
    *delay = (pfb_deadtime){
        .in = PFB_UNFED,
        .out = PFB_NOT_RUN,
        .out_lo_lim = -PFB_NO_LIMIT,
        .out_hi_lim = PFB_NO_LIMIT,
        .balance_time = PFB_DEFAULT_BALANCE_TIME,
        .readback = PFB_UNFED,
        .readback_out = PFB_NOT_RUN,
    };
    pfb_block_init(&delay->block, PFB_CALCULATION_MODES, PFB_MODE_AUTO);
}

static const char *check(const void *block)
{
    const pfb_deadtime *delay = block;
    const char *fault = pfb_history_fault(&delay->history, delay->dead_time);
    return fault ? fault
                 : pfb_outlet_fault(delay->out.value, delay->out_lo_lim, delay->out_hi_lim,
                                    delay->balance_time);
}

static pfb_analog delayed(pfb_deadtime *delay, float dt)
{
    const pfb_analog in = {delay->in.value, pfb_status_passed_on(pfb_status_of(delay->in))};
    if (!delay->state.started) {
        /* A source that has not begun has no past to delay. One that has failed does. */
        const pfb_status code = pfb_code_of(in.status);
        if (code == PFB_BAD_NOT_CONNECTED || code == PFB_BAD_OUT_OF_SERVICE)
            return in;
        const float first = pfb_is_bad(in.status) ? delay->out.value : in.value;
        pfb_history_restart(&delay->history, (pfb_analog){first, in.status});
        delay->state.started = true;
    }
    return pfb_history_delay(&delay->history, in, delay->dead_time, dt);
}

static float inverse(const void *block, float out)
{
    (void)block;
    return out;
}

void pfb_deadtime_execute(pfb_deadtime *delay, float dt)
{
    const pfb_outlet *outlet = PFB_OUTLET(delay);
    const pfb_status halted = pfb_block_begin(&delay->block, check(delay), dt);
    if (pfb_is_bad(halted)) {
        pfb_outlet_halt(outlet, halted);
        delay->readback_out.status = halted;
        delay->state.started = false;
        return;
    }

    const pfb_passage passage = {
        .in = delay->in,
        .readback = delay->readback,
        .readback_out = &delay->readback_out,
        .readback_in_use = delay->readback_in_use,
        .inverse = inverse,
    };
    if (delay->follow || pfb_passage_initialising(outlet, &passage))
        delay->state.started = false;
    if (delay->follow)
        pfb_outlet_force(outlet);
    pfb_passage_put(outlet, &passage, delayed(delay, dt), 0, dt);
}

#define FIELD(member) PFB_FIELD(pfb_deadtime, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_deadtime, member)
#define SETS_FLAG(member) PFB_SETS_FLAG(pfb_deadtime, member)
#define IN_UNITS PFB_IN_UNITS(pfb_deadtime, units)

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "IN_VALUE", FIELD(in.value), PFB_INPUT, PFB_MANDATORY,
     .help = PFB_HELP("The signal to delay.")},
    {.name = "IN_STATUS", STATUS(in.status), PFB_INPUT, PFB_MANDATORY},
    {.name = "OUT_VALUE", FIELD(out.value), PFB_MANUAL_OUTPUT, PFB_MANDATORY, IN_UNITS,
     .roles = PFB_ROLE_MAIN_OUTPUT, .help = PFB_HELP("The input of DEAD_TIME ago.")},
    {.name = "OUT_STATUS", STATUS(out.status), PFB_OUTPUT, PFB_MANDATORY},
    {.name = "DEAD_TIME", FIELD(dead_time), PFB_SETTING, PFB_RANGE(0, PFB_HISTORY_LONGEST_DELAY),
     .units = PFB_UNITS_SECOND, .roles = PFB_ROLE_HISTORY_SPAN,
     .help = PFB_HELP("How long the value and its status are delayed.")},
    {.name = "FOLLOW", FIELD(follow), PFB_OPERATING, PFB_OPTIONAL,
     .help = PFB_HELP("Skips the delay, and drops the values on the way.")},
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

static void init(void *block) { pfb_deadtime_init(block); }
static void execute(void *block, float dt) { pfb_deadtime_execute(block, dt); }

const pfb_block_type pfb_deadtime_type = {
    .name = "DEADTIME",
    .help = PFB_HELP("Delays a value and its status."),
    .kind = PFB_KIND_CALCULATION,
    .size = sizeof(pfb_deadtime),
    .history_offset = offsetof(pfb_deadtime, history),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
