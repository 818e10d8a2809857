/* Turns a share of time into at most one pulse a cycle. It keeps account of the on-time that is
 * owed, so what the minimum times or the scan's period take from one cycle goes into the next. */
#ifndef PFB_BLOCKS_PULSE_TRAIN_H
#define PFB_BLOCKS_PULSE_TRAIN_H

#include <pfb/time_proportioning_output.h>

#define PFB_SHORTEST_CYCLE 0.01f
#define PFB_LONGEST_CYCLE 86400.0f

typedef struct pfb_pulse_timing {
    float cycle;
    float minimum_on, minimum_off;
} pfb_pulse_timing;

/* Moves on by dt and sets `on`, for a share from 0 to 1. The timing must be sound. */
void pfb_pulse_train_run(pfb_pulse_train *train, pfb_pulse_timing timing, float share, float dt);

/* Sets `on` at once and closes the account. The next run starts a cycle, and keeps the minimum time
 * from this switching. */
void pfb_pulse_train_force(pfb_pulse_train *train, bool on, float dt);

#endif
