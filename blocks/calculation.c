#include "blocks/calculation.h"

#include <pfb/table.h>

#include "devmodel/block.h"
#include "devmodel/cascade.h"

static uint8_t limit_across(unsigned limit, bool falls)
{
    return falls ? pfb_limit_mirrored(limit) : (uint8_t)limit;
}

pfb_status pfb_status_through(pfb_analog input, bool falls)
{
    const pfb_status status = pfb_status_of(input);
    return pfb_with_limit(pfb_asks_for_failsafe(status) ? (pfb_status)PFB_GOOD_INITIATE_FAILSAFE
                                                        : pfb_status_passed_on(status),
                          limit_across(pfb_limit_of(status), falls));
}

/* Controllers act on a simulated value, so it must not hide another kind of Uncertain. */
static unsigned gravity(pfb_status status)
{
    if (pfb_is_bad(status))
        return 4;
    if (pfb_asks_for_failsafe(status))
        return 3;
    if (pfb_is_good(status))
        return 0;
    return pfb_code_of(status) == PFB_UNCERTAIN_SIMULATED ? 1 : 2;
}

pfb_status pfb_status_worse(pfb_status a, pfb_status b)
{
    return pfb_code_of(gravity(b) > gravity(a) ? b : a);
}

const char *pfb_outlet_fault(float out, float low, float high, float balance_time)
{
    if (!pfb_limits_sound(low, high))
        return PFB_HELP("OUT_LO_LIM must not be above OUT_HI_LIM");
    if (!pfb_non_negative(balance_time))
        return PFB_HELP("BALANCE_TIME must be 0 or more");
    return pfb_finite(out) ? NULL : PFB_HELP("OUT_VALUE is not a number");
}

void pfb_outlet_force(const pfb_outlet *outlet)
{
    outlet->state->held = false;
    pfb_balance_clear(&outlet->state->balance);
}

void pfb_outlet_halt(const pfb_outlet *outlet, pfb_status status)
{
    pfb_output_halt(outlet->out, outlet->state->last_value, status);
    pfb_outlet_force(outlet);
}

static void set_value(const pfb_outlet *outlet, float value)
{
    outlet->out->value = pfb_clamp(value, outlet->low, outlet->high);
    outlet->state->last_value = outlet->out->value;
}

static void hold_at(const pfb_outlet *outlet, float value)
{
    set_value(outlet, value);
    outlet->state->held = true;
    pfb_balance_clear(&outlet->state->balance);
}

static uint8_t limit_reached(const pfb_outlet *outlet)
{
    return pfb_limit_at(outlet->out->value, outlet->low, outlet->high);
}

void pfb_outlet_put(const pfb_outlet *outlet, pfb_analog result, float dt)
{
    pfb_calculation_state *state = outlet->state;
    if (outlet->block->mode == PFB_MODE_MAN) {
        hold_at(outlet, outlet->out->value);
        outlet->out->status = PFB_GOOD | PFB_CONSTANT;
        return;
    }
    if (!pfb_is_bad(pfb_status_of(result))) {
        if (state->held)
            pfb_balance_start(&state->balance, outlet->out->value - result.value);
        result.value +=
            pfb_balance_offset(&state->balance, outlet->balance_time, state->held ? 0.0f : dt);
        state->held = false;
    }
    outlet->out->status = pfb_status_of(result);
    if (!pfb_is_bad(outlet->out->status)) {
        set_value(outlet, result.value);
        outlet->out->status |= limit_reached(outlet);
    }
}

static pfb_status readback_of(const pfb_passage *passage)
{
    return pfb_readback_status(passage->readback, passage->readback_in_use);
}

static bool has_master(const pfb_passage *passage)
{
    return pfb_status_of(passage->in) >= PFB_GOOD_CASCADE;
}

bool pfb_passage_initialising(const pfb_outlet *outlet, const pfb_passage *passage)
{
    return has_master(passage) && (outlet->state->held || outlet->block->mode == PFB_MODE_MAN ||
                                   pfb_cascade_blocked(readback_of(passage)) != PFB_REASON_NONE);
}

/* In IMAN the output follows the slave, but keeps the result's quality: if it turned Good, a slave
 * that has dropped out because of it would come back. */
static void follow_slave(const pfb_outlet *outlet, const pfb_passage *passage, pfb_analog result)
{
    const bool manual = outlet->block->mode == PFB_MODE_MAN;
    const pfb_status status = manual ? (pfb_status)PFB_GOOD : pfb_code_of(pfb_status_of(result));
    const bool follows = !pfb_is_bad(status) && !pfb_is_bad(readback_of(passage));
    hold_at(outlet, follows ? passage->readback.value : outlet->out->value);
    outlet->out->status = status;
}

static pfb_status offer(const pfb_outlet *outlet, const pfb_passage *passage)
{
    const pfb_status own = outlet->out->status;
    const pfb_status in = pfb_status_of(passage->in);
    const bool automatic = outlet->block->mode == PFB_MODE_AUTO;
    const bool wants_failsafe = automatic && pfb_asks_for_failsafe(in);
    if (pfb_is_bad(own) || (!pfb_is_good(own) && !wants_failsafe))
        return own;

    /* The slave's request is acknowledged only once the master has done so. */
    const bool master_ready = !automatic || !has_master(passage) ||
                              pfb_code_of(in) == PFB_GOOD_INITIALIZATION_ACKNOWLEDGE;
    return pfb_cascade_offer(master_ready ? readback_of(passage) : (pfb_status)PFB_GOOD_CASCADE,
                             passage->readback_in_use, wants_failsafe, pfb_limit_of(own));
}

static pfb_status answer_status(const pfb_outlet *outlet, const pfb_passage *passage)
{
    const pfb_status readback = readback_of(passage);
    if (outlet->block->mode == PFB_MODE_MAN)
        return PFB_GOOD_NOT_INVITED;
    if (pfb_cascade_blocked(readback) != PFB_REASON_NONE)
        return pfb_code_of(readback);
    const bool passed_over = pfb_code_of(readback) == PFB_GOOD_NOT_SELECTED;
    const unsigned limit = pfb_limit_of(readback) | limit_reached(outlet) | passage->limit;
    return pfb_with_limit(passed_over ? PFB_GOOD_NOT_SELECTED : PFB_GOOD_CASCADE,
                          limit_across(limit, passage->falls));
}

static void answer(const pfb_outlet *outlet, const pfb_passage *passage)
{
    if (!passage->inverse) {
        passage->readback_out->status = PFB_BAD_CONFIGURATION_ERROR;
        return;
    }
    const bool from_slave = passage->readback_in_use && outlet->block->mode == PFB_MODE_AUTO &&
                            !pfb_is_bad(readback_of(passage));
    const float actual = from_slave ? passage->readback.value : outlet->out->value;
    const float offset = pfb_balance_offset(&outlet->state->balance, outlet->balance_time, 0.0f);
    const pfb_analog back = {passage->inverse(outlet->block, actual - offset),
                             answer_status(outlet, passage)};
    passage->readback_out->status = pfb_status_of(back);
    if (!pfb_is_bad(passage->readback_out->status))
        passage->readback_out->value = back.value;
}

void pfb_passage_put(const pfb_outlet *outlet, const pfb_passage *passage, pfb_analog result,
                     uint16_t errors, float dt)
{
    const uint8_t blocked = pfb_cascade_blocked(readback_of(passage));
    result.status |= passage->limit;
    if (blocked == PFB_REASON_NONE)
        pfb_outlet_put(outlet, result, dt);
    else
        follow_slave(outlet, passage, result);
    outlet->out->status = offer(outlet, passage);
    answer(outlet, passage);
    pfb_block_end(outlet->block,
                  blocked == PFB_REASON_NONE ? outlet->block->mode : (uint8_t)PFB_MODE_IMAN,
                  blocked, errors | pfb_input_error(passage->in));
}
