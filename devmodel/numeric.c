#include "devmodel/numeric.h"

float pfb_decayed(float x)
{
    if (!(x < 20.0f))
        return 1.0f;

    /* Halve x until a short series is exact, then undo that: 1 - e^-2x = d (2 - d). */
    unsigned halvings = 0;
    for (; x > 0.0625f; halvings++)
        x *= 0.5f;
    float decayed = x * (1.0f - x * (0.5f - x * (1.0f / 6 - x * (1.0f / 24 - x * (1.0f / 120)))));
    for (; halvings > 0; halvings--)
        decayed *= 2.0f - decayed;
    return decayed;
}

static float gap_to(const pfb_sum *state, float target)
{
    return (target - state->high) - state->low;
}

float pfb_lag(pfb_sum *state, float input, float time_constant, float dt)
{
    const float gap = gap_to(state, input);
    const float share = time_constant > 0.0f ? pfb_decayed(dt / time_constant) : 1.0f;
    if (share < 1.0f && pfb_abs(gap) > PFB_NEGLIGIBLE) {
        /* Ends of opposite sign can be further apart than a float holds. */
        pfb_sum_add(state, pfb_finite(gap) ? share * gap : share * input - share * state->high);
        if (pfb_finite(state->high))
            return state->high;
    }
    *state = pfb_sum_of(input);
    return input;
}

float pfb_ramp(pfb_sum *state, float target, float rate_up, float rate_down, float dt)
{
    const float gap = gap_to(state, target);
    const float rate = gap > 0.0f ? rate_up : rate_down;
    const float step = rate * dt;
    if (rate > 0.0f && step < pfb_abs(gap)) {
        pfb_sum_add(state, gap > 0.0f ? step : -step);
        if (pfb_finite(state->high))
            return state->high;
    }
    *state = pfb_sum_of(target);
    return target;
}

bool pfb_timer_held(pfb_timer *timer, bool condition, float seconds, float dt)
{
    if (!condition) {
        pfb_timer_stop(timer);
        return false;
    }
    if (timer->elapsed.high == 0.0f)
        timer->elapsed.high = PFB_NEGLIGIBLE; /* running, with no time gone */
    else
        pfb_sum_add(&timer->elapsed, dt);
    if (!pfb_finite(timer->elapsed.high))
        timer->elapsed = pfb_sum_of(FLT_MAX);

    /* A hundred times 0.01f falls just short of 1, which must not cost a scan. */
    return timer->elapsed.high >= seconds * (1.0f - 2 * FLT_EPSILON);
}
