#include "blocks/control_output.h"

#include "blocks/balance.h"
#include "devmodel/block.h"

void pfb_control_output_init(pfb_control_output *output)
{
    *output = (pfb_control_output){
        .out = PFB_NOT_RUN,
        .readback = PFB_UNFED,
        .track = PFB_UNFED,
        .track_enable = {.status = PFB_BAD_NOT_CONNECTED},
        .out_lo_lim = -PFB_NO_LIMIT,
        .out_hi_lim = PFB_NO_LIMIT,
        .balance_time = PFB_DEFAULT_BALANCE_TIME,
    };
}

const char *pfb_control_output_fault(const pfb_control_output *output)
{
    if (!pfb_limits_sound(output->out_lo_lim, output->out_hi_lim))
        return PFB_HELP("OUT_LO_LIM must not be above OUT_HI_LIM");
    if (!pfb_non_negative(output->balance_time))
        return PFB_HELP("BALANCE_TIME must be 0 or more");
    return pfb_finite(output->out.value) ? NULL : PFB_HELP("OUT_VALUE must be finite");
}

void pfb_control_output_halt(pfb_control_output *output, pfb_status status)
{
    pfb_output_halt(&output->out, output->state.last_out, status);
    output->state.automatic = false;
}

pfb_mode_choice pfb_control_output_mode(pfb_control_output *output, const pfb_block *block,
                                        pfb_mode_choice *own)
{
    if (pfb_fit_for_control(output->track_enable.status, output->use_uncertain))
        output->state.tracking = output->track_enable.value;
    if (output->state.tracking && (block->mode != PFB_MODE_MAN || output->track_in_manual))
        *own = pfb_forced_into(PFB_MODE_LO, PFB_REASON_TRACKING);

    const uint8_t blocked = pfb_cascade_blocked(pfb_control_readback(output));
    return blocked == PFB_REASON_NONE ? *own : pfb_forced_into(PFB_MODE_IMAN, blocked);
}

/* False, with the output as it was, after an overflow. */
static bool follow_result(pfb_control_output *output, float result, float dt)
{
    const bool returning = !output->state.automatic;
    if (returning) {
        /* At the start there is nothing to carry on from, unless a starting value was given. */
        const bool standing = output->state.has_run || output->out.value != 0.0f;
        pfb_balance_start(&output->state.balance, standing ? output->out.value - result : 0.0f);
    }
    const float offset =
        pfb_balance_offset(&output->state.balance, output->balance_time, returning ? 0.0f : dt);
    if (!pfb_finite(result + offset))
        return false;
    if (!returning || offset == 0.0f) /* else rounding could move it */
        output->out.value = result + offset;
    output->state.offset = offset;
    return true;
}

void pfb_control_output_drive(pfb_control_output *output, pfb_mode_choice *choice,
                              pfb_mode_choice *own, float result, float dt)
{
    output->state.offset = 0.0f;
    const bool automatic = choice->mode & PFB_AUTOMATIC_MODES;

    /* An overflow counts in IMAN too, or a request for fail-safe would end as soon as it was met.
     */
    const bool overflow = automatic ? !follow_result(output, result, dt)
                                    : (own->mode & PFB_AUTOMATIC_MODES) && !pfb_finite(result);
    if (overflow && own->reason != PFB_REASON_FAILSAFE_REQUESTED)
        *own = pfb_forced_into(PFB_MODE_MAN, PFB_REASON_BAD_INPUT);

    if (overflow && automatic) {
        *choice = pfb_forced_into(PFB_MODE_MAN, PFB_REASON_BAD_INPUT);
    } else if (choice->mode == PFB_MODE_IMAN && !pfb_is_bad(pfb_control_readback(output))) {
        output->out.value = output->readback.value;
    } else if (choice->mode == PFB_MODE_LO && pfb_control_can_use(output, output->track)) {
        output->out.value = output->track.value;
    }
    output->out.value = pfb_clamp(output->out.value, output->out_lo_lim, output->out_hi_lim);
    output->state.last_out = output->out.value;
    output->state.automatic = choice->mode & PFB_AUTOMATIC_MODES;
    output->state.has_run = true;
}

static uint8_t own_limit(const pfb_control_output *output)
{
    return pfb_limit_at(output->out.value, output->out_lo_lim, output->out_hi_lim);
}

void pfb_control_output_offer(pfb_control_output *output, uint8_t mode, bool wants_failsafe)
{
    const bool held = mode & (PFB_MODE_MAN | PFB_MODE_LO);
    output->out.status = pfb_cascade_offer(pfb_control_readback(output), output->readback_in_use,
                                           wants_failsafe, held ? PFB_CONSTANT : own_limit(output));
}

pfb_analog pfb_control_output_answer(const pfb_control_output *output, pfb_mode_choice choice,
                                     pfb_mode_choice own)
{
    const pfb_status readback = pfb_control_readback(output);
    float applied = output->out.value;
    if (!(choice.mode & PFB_AUTOMATIC_MODES)) {
        if (pfb_code_of(readback) == PFB_GOOD_INITIALIZATION_REQUEST &&
            (own.mode & PFB_AUTOMATIC_MODES))
            choice.invited = PFB_MODE_AUTO;
        return (pfb_analog){applied, pfb_cascade_answer(choice, PFB_MODE_AUTO, PFB_NOT_LIMITED)};
    }

    const bool passed_over = pfb_code_of(readback) == PFB_GOOD_NOT_SELECTED;
    const uint8_t stuck = pfb_limit_of(readback);
    if (passed_over || (stuck & PFB_HIGH_LIMITED))
        applied = pfb_min(applied, output->readback.value);
    if (passed_over || (stuck & PFB_LOW_LIMITED))
        applied = pfb_max(applied, output->readback.value);
    return (pfb_analog){
        pfb_clamp(applied - output->state.offset, -FLT_MAX, FLT_MAX),
        pfb_with_limit(passed_over ? PFB_GOOD_NOT_SELECTED : PFB_GOOD_CASCADE,
                       own_limit(output) | stuck),
    };
}

uint16_t pfb_control_output_errors(const pfb_control_output *output, pfb_mode_choice own)
{
    const bool failed = own.reason == PFB_REASON_BAD_INPUT ||
                        (own.mode == PFB_MODE_LO && !pfb_control_can_use(output, output->track));
    return failed ? PFB_ERROR_INPUT_FAILURE : 0;
}
