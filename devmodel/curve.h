/* A user's curve: straight lines through the points (x[i], y[i]). */
#ifndef PFB_DEVMODEL_CURVE_H
#define PFB_DEVMODEL_CURVE_H

#include <pfb/value.h>

/* Whether both axes have the same 2 or more points, x rises at every step, and every number and
 * step is finite. All that follows needs a sound curve. */
bool pfb_curve_sound(const pfb_real_list *x, const pfb_real_list *y);

/* Whether y rises at every step, or falls at every step. */
bool pfb_curve_invertible(const pfb_real_list *y);

static inline float pfb_curve_first(const pfb_real_list *axis) { return axis->at[0]; }

static inline float pfb_curve_last(const pfb_real_list *axis) { return axis->at[axis->count - 1]; }

static inline bool pfb_curve_falls(const pfb_real_list *axis)
{
    return pfb_curve_last(axis) < pfb_curve_first(axis);
}

/* Whether a value is between the axis's ends, or on one. False for NaN. */
bool pfb_curve_covers(const pfb_real_list *axis, float value);

/* The y at an x: exact at the points, and held beyond the ends. NaN gives the first point's. */
float pfb_curve_value(const pfb_real_list *x, const pfb_real_list *y, float at_x);

/* The x at a y, likewise. The curve must be invertible. */
static inline float pfb_curve_inverse(const pfb_real_list *x, const pfb_real_list *y, float at_y)
{
    return pfb_curve_value(y, x, at_y);
}

#endif
