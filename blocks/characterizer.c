#include <pfb/characterizer.h>
#include <pfb/table.h>

#include "blocks/calculation.h"
#include "devmodel/curve.h"

void pfb_characterizer_init(pfb_characterizer *curve)
{
    *curve = (pfb_characterizer){
        .in = PFB_UNFED,
        .curve_x = {2, {0.0f, 100.0f}},
        .curve_y = {2, {0.0f, 100.0f}},
        .in_2 = PFB_UNFED,
        .out_2 = PFB_NOT_RUN,
        .out = PFB_NOT_RUN,
        .out_lo_lim = -PFB_NO_LIMIT,
        .out_hi_lim = PFB_NO_LIMIT,
        .balance_time = PFB_DEFAULT_BALANCE_TIME,
        .readback = PFB_UNFED,
        .readback_out = PFB_NOT_RUN,
    };
    pfb_block_init(&curve->block, PFB_CALCULATION_MODES, PFB_MODE_AUTO);
}

static const char *check(const void *block)
{
    const pfb_characterizer *curve = block;
    if (!pfb_curve_sound(&curve->curve_x, &curve->curve_y))
        return PFB_HELP("CURVE_X and CURVE_Y need the same 2 or more points, and CURVE_X must rise "
                        "at every step");
    if (curve->inverse_2 && !pfb_curve_invertible(&curve->curve_y))
        return PFB_HELP("INVERSE_2 needs a CURVE_Y that rises, or falls, at every step");
    if (!pfb_finite(curve->out_2.value))
        return PFB_HELP("OUT_VALUE_2 is not a number");
    return pfb_outlet_fault(curve->out.value, curve->out_lo_lim, curve->out_hi_lim,
                            curve->balance_time);
}

static uint8_t limit_on(const pfb_real_list *axis, float value)
{
    float lowest = axis->at[0];
    float highest = lowest;
    for (uint32_t i = 1; i < axis->count; i++) {
        lowest = pfb_min(lowest, axis->at[i]);
        highest = pfb_max(highest, axis->at[i]);
    }
    return pfb_limit_at(value, lowest, highest);
}

/* Gives in `limit` how the curve itself keeps the result from moving. */
static pfb_analog look_up(const pfb_characterizer *curve, pfb_analog in, bool backwards,
                          uint8_t *limit)
{
    const pfb_real_list *from = backwards ? &curve->curve_y : &curve->curve_x;
    const pfb_real_list *to = backwards ? &curve->curve_x : &curve->curve_y;
    pfb_analog result = {
        in.value, pfb_status_through(in, !curve->follow && pfb_curve_falls(&curve->curve_y))};
    *limit = PFB_NOT_LIMITED;
    if (curve->follow || pfb_is_bad(result.status))
        return result;
    result.value = pfb_curve_value(from, to, in.value);
    if (!pfb_curve_invertible(&curve->curve_y))
        result.status = pfb_code_of(result.status); /* the input's limit has no one direction */
    *limit = limit_on(to, result.value);
    return result;
}

static float inverse(const void *block, float out)
{
    const pfb_characterizer *curve = block;
    return curve->follow ? out : pfb_curve_inverse(&curve->curve_x, &curve->curve_y, out);
}

static void run_first(pfb_characterizer *curve, const pfb_outlet *outlet, float dt)
{
    pfb_passage passage = {
        .in = curve->in,
        .readback = curve->readback,
        .readback_out = &curve->readback_out,
        .readback_in_use = curve->readback_in_use,
        .inverse = curve->follow || pfb_curve_invertible(&curve->curve_y) ? inverse : NULL,
        .falls = !curve->follow && pfb_curve_falls(&curve->curve_y),
    };
    const pfb_analog result = look_up(curve, curve->in, false, &passage.limit);
    pfb_passage_put(outlet, &passage, result, curve->in_2_in_use ? pfb_input_error(curve->in_2) : 0,
                    dt);
}

static void run_second(const pfb_characterizer *curve, const pfb_outlet *outlet, float dt)
{
    uint8_t limit;
    pfb_analog result =
        look_up(curve, curve->in_2_in_use ? curve->in_2 : PFB_UNFED, curve->inverse_2, &limit);
    result.status |= limit;
    pfb_outlet_put(outlet, result, dt);
}

void pfb_characterizer_execute(pfb_characterizer *curve, float dt)
{
    const pfb_outlet *first = PFB_OUTLET(curve);
    const pfb_outlet second = {&curve->block, &curve->out_2, &curve->state.outlet_2,
                               -PFB_NO_LIMIT, PFB_NO_LIMIT,  curve->balance_time};
    const pfb_status halted = pfb_block_begin(&curve->block, check(curve), dt);
    if (pfb_is_bad(halted)) {
        pfb_outlet_halt(first, halted);
        pfb_outlet_halt(&second, halted);
        curve->readback_out.status = halted;
        return;
    }

    if (curve->follow) {
        pfb_outlet_force(first);
        pfb_outlet_force(&second);
    }
    run_first(curve, first, dt);
    run_second(curve, &second, dt);
    if (curve->follow) { /* the curve comes back in without a bump */
        first->state->held = true;
        second.state->held = true;
    }
}

#define FIELD(member) PFB_FIELD(pfb_characterizer, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_characterizer, member)
#define SETS_FLAG(member) PFB_SETS_FLAG(pfb_characterizer, member)
#define IN_UNITS PFB_IN_UNITS(pfb_characterizer, units)

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "IN_VALUE", FIELD(in.value), PFB_INPUT, PFB_MANDATORY,
     .help = PFB_HELP("The signal, along CURVE_X.")},
    {.name = "IN_STATUS", STATUS(in.status), PFB_INPUT, PFB_MANDATORY},
    {.name = "OUT_VALUE", FIELD(out.value), PFB_MANUAL_OUTPUT, PFB_MANDATORY, IN_UNITS,
     .roles = PFB_ROLE_MAIN_OUTPUT, .help = PFB_HELP("The curve's value at the input.")},
    {.name = "OUT_STATUS", STATUS(out.status), PFB_OUTPUT, PFB_MANDATORY},
    {.name = "CURVE_X", FIELD(curve_x), PFB_SETTING,
     .help = PFB_HELP("The inputs at the curve's points, each above the last.")},
    {.name = "CURVE_Y", FIELD(curve_y), PFB_SETTING, IN_UNITS,
     .help = PFB_HELP("The outputs at those points. Change the number of points in OOS.")},
    {.name = "IN_VALUE_2", FIELD(in_2.value), PFB_INPUT, SETS_FLAG(in_2_in_use),
     .help = PFB_HELP("A second signal for the same curve.")},
    {.name = "IN_STATUS_2", STATUS(in_2.status), PFB_INPUT},
    {.name = "OUT_VALUE_2", FIELD(out_2.value), PFB_MANUAL_OUTPUT,
     .help = PFB_HELP("The result for the second signal.")},
    {.name = "OUT_STATUS_2", STATUS(out_2.status), PFB_OUTPUT},
    {.name = "INVERSE_2", FIELD(inverse_2), PFB_SETTING,
     .help = PFB_HELP("The second signal goes through the curve backwards, from Y to X.")},
    {.name = "FOLLOW", FIELD(follow), PFB_OPERATING, PFB_OPTIONAL,
     .help = PFB_HELP("Skips the curve: each output is its input.")},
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

static void init(void *block) { pfb_characterizer_init(block); }
static void execute(void *block, float dt) { pfb_characterizer_execute(block, dt); }

const pfb_block_type pfb_characterizer_type = {
    .name = "CHARACTERIZER",
    .help = PFB_HELP("Takes a signal through a curve of straight lines."),
    .kind = PFB_KIND_CALCULATION,
    .size = sizeof(pfb_characterizer),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
