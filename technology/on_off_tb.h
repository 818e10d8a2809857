/* What the source files of ON_OFF_TB share. */
#ifndef PFB_TECHNOLOGY_ON_OFF_TB_H
#define PFB_TECHNOLOGY_ON_OFF_TB_H

#include <pfb/on_off_tb.h>

#include "devmodel/numeric.h"

static inline pfb_status pfb_on_off_position_status(const pfb_on_off_tb *valve)
{
    return valve->use_position ? valve->position.status : (pfb_status)PFB_BAD_NOT_CONNECTED;
}

/* Changes the demand once the other state has been wanted for the break time. */
static inline void pfb_on_off_follow(pfb_on_off_tb *valve, bool wanted, float dt)
{
    const float delay = valve->demand ? valve->break_time_open : valve->break_time_close;
    if (pfb_timer_held(&valve->state.breaking, wanted != valve->demand, delay, dt)) {
        valve->demand = wanted;
        pfb_timer_stop(&valve->state.breaking);
    }
}

/* Takes TEST_COMMAND and moves a test or calibration on. True if one has charge of the demand. */
bool pfb_on_off_stroke_execute(pfb_on_off_tb *valve, float dt);

/* Ends what is running or waiting with this result, and gives the demand back its earlier value. */
void pfb_on_off_stroke_interrupt(pfb_on_off_tb *valve, uint8_t result);

#endif
