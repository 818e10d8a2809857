#include "devmodel/cascade.h"

#include "devmodel/numeric.h"

uint8_t pfb_cascade_refusal(pfb_status offered, pfb_status last_answer, bool use_uncertain)
{
    if (!pfb_fit_for_control(offered, use_uncertain))
        return PFB_REASON_BAD_SETPOINT;
    if (pfb_asks_for_failsafe(offered))
        return PFB_REASON_FAILSAFE_REQUESTED;
    if (offered < PFB_GOOD_CASCADE)
        return PFB_REASON_NONE;

    const pfb_status answer = pfb_code_of(last_answer);
    const bool closed = answer == PFB_GOOD_CASCADE || answer == PFB_GOOD_NOT_SELECTED;
    const bool closing = answer == PFB_GOOD_INITIALIZATION_REQUEST &&
                         pfb_code_of(offered) == PFB_GOOD_INITIALIZATION_ACKNOWLEDGE;
    return closed || closing ? PFB_REASON_NONE : PFB_REASON_AWAITING_HANDSHAKE;
}

bool pfb_host_silent(pfb_timer *timer, bool *written, float seconds, float dt)
{
    if (*written)
        pfb_timer_stop(timer);
    *written = false;
    return pfb_timer_held(timer, seconds > 0.0f, seconds, dt);
}

pfb_mode_choice pfb_cascade_join(const pfb_block *block, uint8_t mode, uint8_t refusal)
{
    if (refusal == PFB_REASON_NONE)
        return (pfb_mode_choice){.mode = mode};
    return (pfb_mode_choice){
        .mode = block->permitted_modes & PFB_MODE_AUTO ? PFB_MODE_AUTO : PFB_MODE_MAN,
        .reason = refusal,
        .invited = mode,
    };
}

pfb_status pfb_cascade_answer(pfb_mode_choice choice, uint8_t mode, uint8_t limit)
{
    if (choice.mode == mode)
        return pfb_with_limit(PFB_GOOD_CASCADE, limit);
    if (choice.invited & mode)
        return PFB_GOOD_INITIALIZATION_REQUEST;
    if (choice.mode != PFB_MODE_LO)
        return PFB_GOOD_NOT_INVITED;
    return choice.reason == PFB_REASON_TRACKING ? PFB_GOOD_LOCAL_OVERRIDE
                                                : PFB_GOOD_FAILSAFE_ACTIVE;
}

uint8_t pfb_cascade_blocked(pfb_status readback)
{
    switch (pfb_code_of(readback)) {
    case PFB_GOOD_INITIALIZATION_REQUEST:
    case PFB_GOOD_NOT_INVITED:
    case PFB_GOOD_LOCAL_OVERRIDE:
    case PFB_GOOD_FAILSAFE_ACTIVE:
        return PFB_REASON_DOWNSTREAM_OPEN;
    default:
        return pfb_is_bad(readback) ? PFB_REASON_BAD_READBACK : PFB_REASON_NONE;
    }
}

pfb_status pfb_cascade_offer(pfb_status readback, bool in_use, bool wants_failsafe, uint8_t limit)
{
    if (!in_use)
        return pfb_with_limit(wants_failsafe ? PFB_GOOD_INITIATE_FAILSAFE : PFB_GOOD, limit);
    if (wants_failsafe)
        return pfb_with_limit(PFB_GOOD_CASCADE_INITIATE_FAILSAFE, limit);
    if (pfb_code_of(readback) == PFB_GOOD_INITIALIZATION_REQUEST)
        return PFB_GOOD_INITIALIZATION_ACKNOWLEDGE;
    return pfb_with_limit(PFB_GOOD_CASCADE, limit);
}
