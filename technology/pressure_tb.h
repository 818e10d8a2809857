/* What the block's files need from each other. */
#ifndef PFB_TECHNOLOGY_PRESSURE_TB_H
#define PFB_TECHNOLOGY_PRESSURE_TB_H

#include <pfb/pressure_tb.h>

#include "devmodel/numeric.h"

/* In degC. A temperature input outside these has failed. */
#define PFB_PRESSURE_COLDEST (-273.15f)
#define PFB_PRESSURE_HOTTEST 1000.0f

const char *pfb_pressure_tb_check(const void *block);

/* Works out the units from the settings. */
void pfb_pressure_tb_start(void *block);

static inline float pfb_pressure_tb_lowest(const pfb_pressure_tb *tb)
{
    return tb->sensor_code == PFB_PRESSURE_ABSOLUTE ? pfb_max(tb->sensor_lo_limit, 0.0f)
                                                    : tb->sensor_lo_limit;
}

const char *pfb_pressure_calibration_fault(const pfb_pressure_calibration *calibration);

/* The pressure at a compensated reading. An overflow gives an infinity. */
float pfb_pressure_trimmed(const pfb_pressure_trim *trim, float reading);

/* Carries out and clears the command, if there is one. True if the calibration has changed. */
bool pfb_pressure_calibrate(pfb_pressure_tb *tb, pfb_analog reading);

/* Call in its place at each execution that has no reading. */
void pfb_pressure_calibration_abort(pfb_pressure_calibration *calibration);

#endif
