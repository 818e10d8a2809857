/* What the source files of MODULATING_TB share. */
#ifndef PFB_TECHNOLOGY_MODULATING_TB_H
#define PFB_TECHNOLOGY_MODULATING_TB_H

#include <pfb/modulating_tb.h>

#include "devmodel/numeric.h"

/* A position sensor that reads outside these has failed. */
#define PFB_POSITION_LOWEST (-25.0f)
#define PFB_POSITION_HIGHEST 125.0f

const char *pfb_modulating_tb_check(const void *block);

static inline pfb_status pfb_position_status(const pfb_modulating_tb *valve)
{
    if (!valve->use_position)
        return PFB_BAD_NOT_CONNECTED;
    const bool plausible =
        pfb_within(valve->position.value, PFB_POSITION_LOWEST, PFB_POSITION_HIGHEST);
    return plausible ? valve->position.status : (pfb_status)PFB_BAD_SENSOR_FAILURE;
}

/* The sensor's reading in per cent of the travel between two others. */
static inline float pfb_position_between(const pfb_modulating_tb *valve, float closed, float open)
{
    return (valve->position.value - closed) * (100.0f / (open - closed));
}

static inline float pfb_position_calibrated(const pfb_modulating_tb *valve)
{
    return pfb_position_between(valve, valve->closed_position, valve->open_position);
}

static inline bool pfb_stroke_running(const pfb_modulating_tb *valve)
{
    return valve->state.stroke.command != PFB_ACTUATOR_COMMAND_NONE;
}

/* Takes TEST_COMMAND and moves a test or calibration on. True if one has set the demand. */
bool pfb_stroke_execute(pfb_modulating_tb *valve, float dt);

/* Ends what is running or waiting with this result, and gives the demand back its earlier value. */
void pfb_stroke_interrupt(pfb_modulating_tb *valve, uint8_t result);

#endif
