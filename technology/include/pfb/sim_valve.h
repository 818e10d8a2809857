/** @file
 *  `SIM_VALVE`: a control valve with travel time, stiction, end stops and faults to inject.
 *
 *  Modes: AUTO (the default) and OOS.
 */
#ifndef PFB_SIM_VALVE_H
#define PFB_SIM_VALVE_H

#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** The values of a simulated valve's `FAULT`. */
enum pfb_valve_fault {
    PFB_VALVE_FAULT_NONE = 0,    /**< It follows its demand. */
    PFB_VALVE_FAULT_STUCK = 1,   /**< It does not move. */
    PFB_VALVE_FAULT_AIR_LOSS = 2 /**< Its spring closes it. */
};

/** A simulated valve. */
typedef struct pfb_sim_valve {
    pfb_block block;   /**< Mode and errors. */
    pfb_analog in;     /**< Input: the demand in %. While it is Bad the last usable one holds. */
    pfb_analog out;    /**< Output: the position in %. Set its value to start from elsewhere. */
    float travel_time; /**< Seconds from end to end; 0, the default, is at once. */
    float stiction;    /**< How far off, in %, the demand must be to free it; 0 by default. */
    float closed_position; /**< The output at the closed end stop, -100 to 200; 0 by default. */
    float open_position;   /**< The output at the open one, and more; 100 by default. */
    uint8_t fault;         /**< A ::pfb_valve_fault; NONE by default. */
    /** @cond */
    struct {
        pfb_sum travel;
        float demand;
        float last_value;
        bool placed;
        bool slipping;
    } state;
    /** @endcond */
} pfb_sim_valve;

/** The description of `SIM_VALVE`. Its `start` puts the output between the end stops. */
extern const pfb_block_type pfb_sim_valve_type;

/** Sets every default. The output is 0 and Good. */
void pfb_sim_valve_init(pfb_sim_valve *valve);

/** Moves the valve on. Unsound settings give a configuration error and a Bad output.
 *  @param valve the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_sim_valve_execute(pfb_sim_valve *valve, float dt);

PFB_END_PUBLIC

#endif
