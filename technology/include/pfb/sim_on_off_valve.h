/** @file
 *  `SIM_ON_OFF_VALVE`: an on/off valve with a travel time, a position switch and faults to inject.
 *
 *  Modes: AUTO (the default) and OOS.
 */
#ifndef PFB_SIM_ON_OFF_VALVE_H
#define PFB_SIM_ON_OFF_VALVE_H

#include <pfb/sim_valve.h>

PFB_BEGIN_PUBLIC

/** A simulated on/off valve. */
typedef struct pfb_sim_on_off_valve {
    pfb_block block;     /**< Mode and errors. */
    pfb_discrete in;     /**< Input: the demand. While it is Bad the last usable one holds. */
    pfb_discrete out;    /**< Output: the end that it last reached. Set its value to start open. */
    pfb_analog position; /**< Output: how far open it is, in %. */
    float travel_time;   /**< Seconds from end to end; 0, the default, is at once. */
    uint8_t fault;       /**< A ::pfb_valve_fault; NONE by default. */
    /** @cond */
    struct {
        pfb_sum travel;
        bool demand;
        bool placed;
    } state;
    /** @endcond */
} pfb_sim_on_off_valve;

/** The description of `SIM_ON_OFF_VALVE`. Its `start` makes `position` agree with `out`. */
extern const pfb_block_type pfb_sim_on_off_valve_type;

/** Sets every default. The valve is closed, and its outputs are Good. */
void pfb_sim_on_off_valve_init(pfb_sim_on_off_valve *valve);

/** Moves the valve on. Unsound settings give a configuration error and Bad outputs.
 *  @param valve the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_sim_on_off_valve_execute(pfb_sim_on_off_valve *valve, float dt);

PFB_END_PUBLIC

#endif
