/** @file
 *  `RATIO`: makes the setpoint of a controlled flow from a wild one.
 *
 *      out          = filtered in_1 * setpoint * gain
 *      actual_ratio = filtered in / filtered in_1 / gain
 */
#ifndef PFB_RATIO_H
#define PFB_RATIO_H

#include <pfb/parameter.h>
#include <pfb/station.h>

PFB_BEGIN_PUBLIC

/** A ratio station. */
typedef struct pfb_ratio {
    pfb_block block;           /**< Mode and errors. */
    pfb_control_output output; /**< The output, with its limits, readback and tracking. */
    pfb_station station;       /**< The wild flow, the gain, and the ratio as its setpoint. */
    pfb_analog in;             /**< Input: the controlled flow. Only `actual_ratio` needs it. */
    pfb_analog actual_ratio;   /**< Output. Bad while either flow is, or the wild one is 0. */
    float filter_time;         /**< Time constant for `in`, in seconds; 0, the default, is none. */
    float filter_time_1;       /**< The same for the wild flow. */
    /** @cond */
    struct {
        pfb_sum filter;
        pfb_sum filter_1;
        bool primed;
        bool primed_1;
    } state;
    /** @endcond */
} pfb_ratio;

/** The description of `RATIO`. */
extern const pfb_block_type pfb_ratio_type;

/** Sets every default: MAN, a ratio and a gain of 1, and inputs that are Bad, not connected. */
void pfb_ratio_init(pfb_ratio *ratio);

/** Runs the block once. Outputs are always finite. Unsound settings give a configuration error, and
 *  the outputs then hold with a Bad status.
 *  @param ratio the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_ratio_execute(pfb_ratio *ratio, float dt);

PFB_END_PUBLIC

#endif
