#include "devmodel/curve.h"

#include "devmodel/numeric.h"

static float step_to(const pfb_real_list *axis, uint32_t i)
{
    return axis->at[i] - axis->at[i - 1];
}

static float direction_of(const pfb_real_list *axis)
{
    return pfb_curve_falls(axis) ? -1.0f : 1.0f;
}

bool pfb_curve_sound(const pfb_real_list *x, const pfb_real_list *y)
{
    if (x->count < 2 || x->count > PFB_LIST_CAPACITY || y->count != x->count)
        return false;
    for (uint32_t i = 1; i < x->count; i++)
        if (!pfb_within(step_to(x, i), FLT_MIN, FLT_MAX) || !pfb_finite(step_to(y, i)))
            return false;
    return true;
}

bool pfb_curve_invertible(const pfb_real_list *y)
{
    const float direction = direction_of(y);
    for (uint32_t i = 1; i < y->count; i++)
        if (direction * step_to(y, i) < FLT_MIN)
            return false;
    return true;
}

bool pfb_curve_covers(const pfb_real_list *axis, float value)
{
    const float first = pfb_curve_first(axis);
    const float last = pfb_curve_last(axis);
    return pfb_within(value, pfb_min(first, last), pfb_max(first, last));
}

float pfb_curve_value(const pfb_real_list *x, const pfb_real_list *y, float at_x)
{
    /* The inverse comes here with the axes exchanged, so x may fall. */
    const float direction = direction_of(x);
    if (!(direction * at_x > direction * x->at[0]))
        return y->at[0];
    for (uint32_t i = 1; i < x->count; i++) {
        if (direction * at_x < direction * x->at[i]) {
            const float from = y->at[i - 1];
            const float to = y->at[i];
            const float fraction = (at_x - x->at[i - 1]) / step_to(x, i);
            /* Rounding must not carry the result past the next point. */
            return pfb_clamp(from + fraction * (to - from), pfb_min(from, to), pfb_max(from, to));
        }
    }
    return pfb_curve_last(y);
}
