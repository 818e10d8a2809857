/* The input is taken to lie within its stated uncertainty of the truth. That whole interval is
 * carried to the output, as the slope of a square root says nothing useful near zero. */
#include "blocks/uncertainty.h"

#include "devmodel/scale.h"

/* A value, and the furthest from it that the truth can be. */
typedef struct estimate {
    float value;
    float margin;
} estimate;

/* Whether the input is a reading to which the stated figures apply. */
static pfb_status standing_of(pfb_status input)
{
    const pfb_status code = pfb_code_of(input);
    if (pfb_limit_of(input) == PFB_CONSTANT || code == PFB_UNCERTAIN_LAST_USABLE ||
        code == PFB_UNCERTAIN_SUBSTITUTE || code == PFB_UNCERTAIN_INITIAL_VALUE ||
        code == PFB_UNCERTAIN_SIMULATED || code == PFB_UNCERTAIN_CALIBRATION)
        return PFB_BAD;
    return pfb_is_good(input) && pfb_limit_of(input) == PFB_NOT_LIMITED ? PFB_GOOD : PFB_UNCERTAIN;
}

static estimate converted(estimate reading, pfb_units from, pfb_units to)
{
    /* A margin is a difference, to which the offset between temperature scales does not apply.
     * Beside this power of two, that offset rounds away and leaves the bare factor. */
    const float huge = 0x1p40f;
    const float factor = pfb_units_carry(huge, from, to) / huge;
    return (estimate){pfb_units_carry(reading.value, from, to), reading.margin * factor};
}

/* Each difference of roots is written as a quotient, which loses no digits. */
static estimate rooted(estimate square)
{
    const float middle = pfb_max(square.value, 0.0f);
    const float lowest = pfb_max(middle - square.margin, 0.0f);
    const float root = sqrtf(middle);
    const float up = square.margin / pfb_max(sqrtf(middle + square.margin) + root, FLT_MIN);
    const float down = pfb_min(square.margin, middle) / pfb_max(root + sqrtf(lowest), FLT_MIN);
    return (estimate){root, pfb_max(up, down)};
}

pfb_analog pfb_uncertainty_of(const pfb_analog_input *input)
{
    pfb_status status = standing_of(input->primary.status);
    if (pfb_is_bad(status) ||
        (input->absolute_uncertainty == 0.0f && input->relative_uncertainty == 0.0f))
        return (pfb_analog){.status = PFB_BAD};

    estimate result = {input->primary.value, input->absolute_uncertainty};
    result.margin += pfb_abs(result.value) * (input->relative_uncertainty / 100.0f);
    if (input->scaling == PFB_SCALING_DIRECT) {
        result = converted(result, input->primary_units, input->units);
    } else {
        result.value = pfb_scale_fraction(input->primary_scale, result.value);
        result.margin /= pfb_abs(input->primary_scale.hi - input->primary_scale.lo);
        if (!pfb_finite(pfb_abs(result.value) + result.margin))
            return (pfb_analog){.status = PFB_BAD};
        if (input->scaling == PFB_SCALING_SQUARE_ROOT) {
            if (result.value < -result.margin)
                status = PFB_UNCERTAIN; /* surely a reverse flow, which is not measured */
            result = rooted(result);
        }
        result.value = pfb_scale_value(input->scale, result.value);
        result.margin *= pfb_abs(input->scale.hi - input->scale.lo);
    }

    /* Damping and the low cut-off move the measurement away from the reading. */
    const float margin = result.margin + pfb_abs(input->measurement.value - result.value);
    return (pfb_analog){margin, pfb_finite(margin) ? status : (pfb_status)PFB_BAD};
}
