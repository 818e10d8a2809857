/* Ranges with round ticks, and the ticks' labels. */
#ifndef PFB_CLI_PLOT_AXIS_H
#define PFB_CLI_PLOT_AXIS_H

#include <stdbool.h>
#include <stdint.h>

#define PFB_TICK_LABEL_SIZE 40

typedef struct pfb_axis {
    double low, high; /* never equal */
    double step;
    double first_tick; /* in steps from zero */
    int tick_count;
    bool scientific;
    int decimals;
    const char *unit; /* of a time axis */
    double unit_ns;
} pfb_axis;

/* Covers two floats with a little room. If `lowest` is above `highest` there are no ticks. */
pfb_axis pfb_value_axis(double lowest, double highest);

/* Covers the run exactly, in the unit that suits its length. */
pfb_axis pfb_time_axis(int64_t first_ns, int64_t last_ns);

double pfb_axis_tick(const pfb_axis *axis, int tick);
void pfb_axis_label(const pfb_axis *axis, int tick, char label[PFB_TICK_LABEL_SIZE]);

/* 0 at the low end and 1 at the high end. */
static inline double pfb_axis_part(const pfb_axis *axis, double value)
{
    return (value - axis->low) / (axis->high - axis->low);
}

#endif
