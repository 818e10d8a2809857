/* Between the three files of the PID: its modes, its control law and its table. */
#ifndef PFB_BLOCKS_PID_H
#define PFB_BLOCKS_PID_H

#include <pfb/pid.h>

#include "devmodel/status.h"

#define PFB_PID_MOST_WEIGHT 2.0f
#define PFB_PID_LEAST_FILTER 1.0f
#define PFB_PID_MOST_FILTER 1000.0f

static inline bool pfb_pid_can_use(const pfb_pid *pid, pfb_analog signal)
{
    return pfb_fit_for_control(pfb_status_of(signal), pid->use_uncertain);
}

const char *pfb_pid_check(const void *block);

/* Sets the output from a usable measurement. `last_setpoint` is the working setpoint of the last
 * execution. False, with the output untouched, if the numbers are too large to work with. */
bool pfb_pid_regulate(pfb_pid *pid, float last_setpoint, pfb_status readback, float dt);

#endif
