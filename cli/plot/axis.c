#include "cli/plot/axis.h"

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>

#define VALUE_INTERVALS 8.0
#define TIME_INTERVALS 12.0
#define SLACK 1e-9 /* so that rounding neither loses a tick nor adds a digit */

/* The smallest of 1, 2 and 5 times a power of ten that is at least `least`. */
static double round_step(double least)
{
    const double decade = pow(10.0, floor(log10(least)));
    const double digit = least / decade - SLACK;
    return decade * (digit <= 1.0 ? 1.0 : digit <= 2.0 ? 2.0 : digit <= 5.0 ? 5.0 : 10.0);
}

static int exponent_of(double value) { return (int)floor(log10(value) + SLACK); }

static void place_ticks(pfb_axis *axis, double step)
{
    axis->step = step;
    axis->first_tick = ceil(axis->low / step - SLACK);
    axis->tick_count = (int)(floor(axis->high / step + SLACK) - axis->first_tick) + 1;

    const double largest =
        fmax(fabs(pfb_axis_tick(axis, 0)), fabs(pfb_axis_tick(axis, axis->tick_count - 1)));
    const int leading = exponent_of(fmax(largest, step));
    const int trailing = step == 15.0 ? 0 : exponent_of(step); /* the one step with two digits */
    axis->scientific = leading >= 8 || leading < -4;
    axis->decimals = axis->scientific ? leading - trailing : trailing < 0 ? -trailing : 0;
}

pfb_axis pfb_value_axis(double lowest, double highest)
{
    if (lowest > highest) {
        return (pfb_axis){.low = 0.0, .high = 1.0};
    }
    const double size = fmax(fabs(lowest), fabs(highest));
    double room = 0.05 * (highest - lowest);
    if (lowest == highest) {
        room = size == 0.0 ? 1.0 : 0.05 * size;
    }
    /* Keeps the last place of a float from filling the panel. */
    room = fmax(room, 8.0 * FLT_EPSILON * size);

    pfb_axis axis = {.low = lowest - room, .high = highest + room};
    const double step = round_step((axis.high - axis.low) / VALUE_INTERVALS);

    /* Reach out to a tick that is near, so that the extremes can be read off. */
    const double below = floor(lowest / step + SLACK) * step;
    const double above = ceil(highest / step - SLACK) * step;
    axis.low = lowest - below < 0.6 * step ? fmin(axis.low, below) : axis.low;
    axis.high = above - highest < 0.6 * step ? fmax(axis.high, above) : axis.high;
    place_ticks(&axis, step);
    return axis;
}

static const struct time_unit {
    const char *symbol;
    double ns;
    double longest_run;
    double clock_steps[3]; /* rounder on a clock than 5, 10 or 20; rising, then zeros */
} time_units[] = {
    {"s", 1e9, 180.0, {10.0, 15.0}},
    {"min", 60e9, 180.0, {10.0, 15.0}},
    {"h", 3600e9, 72.0, {2.0, 3.0, 6.0}},
    {"d", 86400e9, HUGE_VAL, {0.0}},
};

pfb_axis pfb_time_axis(int64_t first_ns, int64_t last_ns)
{
    const double first = (double)first_ns;
    /* A double cannot tell nanoseconds apart late in a long run. */
    const double span =
        fmax(last_ns > first_ns ? (double)last_ns - first : 1e9, fmax(1.0, 1e-6 * fabs(first)));
    const struct time_unit *unit = time_units;
    while (span > unit->longest_run * unit->ns) {
        unit++;
    }
    pfb_axis axis = {.low = first / unit->ns,
                     .high = (first + span) / unit->ns,
                     .unit = unit->symbol,
                     .unit_ns = unit->ns};
    /* A short stretch long after time zero has long labels. */
    const double intervals = fabs(first) > 100.0 * span ? VALUE_INTERVALS : TIME_INTERVALS;
    const double least = span / unit->ns / intervals;
    double step = round_step(least);
    for (size_t i = 1; i < sizeof unit->clock_steps / sizeof *unit->clock_steps; i++) {
        if (least > unit->clock_steps[i - 1] && least <= unit->clock_steps[i]) {
            step = unit->clock_steps[i];
        }
    }
    place_ticks(&axis, step);
    return axis;
}

double pfb_axis_tick(const pfb_axis *axis, int tick)
{
    return (axis->first_tick + tick) * axis->step;
}

void pfb_axis_label(const pfb_axis *axis, int tick, char label[PFB_TICK_LABEL_SIZE])
{
    const double value = pfb_axis_tick(axis, tick);
    const char *sign = value < 0.0 ? "\u2212" : "";
    if (!axis->scientific) {
        snprintf(label, PFB_TICK_LABEL_SIZE, "%s%.*f", sign, axis->decimals, fabs(value));
    } else if (value == 0.0) {
        snprintf(label, PFB_TICK_LABEL_SIZE, "0");
    } else {
        snprintf(label, PFB_TICK_LABEL_SIZE, "%s%.*e", sign, axis->decimals, fabs(value));
    }
}
