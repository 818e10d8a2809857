/** @file
 *  `BIAS_GAIN`: shifts and scales a demand, as for one of several units that share a load.
 *
 *      out = (in_1 + setpoint) gain
 */
#ifndef PFB_BIAS_GAIN_H
#define PFB_BIAS_GAIN_H

#include <pfb/parameter.h>
#include <pfb/station.h>

PFB_BEGIN_PUBLIC

/** A bias and gain station. */
typedef struct pfb_bias_gain {
    pfb_block block;           /**< Mode and errors. */
    pfb_control_output output; /**< The output, with its limits, readback and tracking. */
    pfb_station station;       /**< The input, the gain, and the setpoint, which is the bias. */
} pfb_bias_gain;

/** The description of `BIAS_GAIN`. */
extern const pfb_block_type pfb_bias_gain_type;

/** Sets every default: MAN, no bias, a gain of 1, and inputs that are Bad, not connected. */
void pfb_bias_gain_init(pfb_bias_gain *bias);

/** Runs the block once. Outputs are always finite. Unsound settings give a configuration error, and
 *  the outputs then hold with a Bad status.
 *  @param bias the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_bias_gain_execute(pfb_bias_gain *bias, float dt);

PFB_END_PUBLIC

#endif
