/** @file
 *  `SIM_PROCESS`: a linear process, so that a loop can be tried with no plant.
 *
 *  The sum of the input and the load passes through the dead time, the gain, two lags and, if asked
 *  for, an integrator; then the offset and the noise are added. Modes: AUTO (the default) and OOS.
 */
#ifndef PFB_SIM_PROCESS_H
#define PFB_SIM_PROCESS_H

#include <pfb/history.h>
#include <pfb/parameter.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** A simulated process. It starts at rest, as if both inputs had always been 0. */
typedef struct pfb_sim_process {
    pfb_block block;     /**< Mode and errors. */
    pfb_analog in;       /**< Input. While it is Bad its last usable value holds; 0 at first. */
    pfb_analog load;     /**< Input: a disturbance, added to `in` and held in the same way. */
    pfb_analog out;      /**< Output, in `units`. Good while the block runs. */
    float gain;          /**< Output per input, and per second if integrating; 1 by default. */
    float offset;        /**< The output at rest, in `units`; 0 by default. */
    float dead_time;     /**< Seconds, up to 1e7; 0 by default. Any more needs `history`. */
    float lag_time;      /**< Time constant in seconds; 0, the default, is none. */
    float lag_time_2;    /**< A second one, in series. */
    float noise;         /**< Standard deviation of the noise, in `units`; 0 by default. */
    uint32_t seed;       /**< Picks the series of noise. A change starts the new series. */
    pfb_units units;     /**< Units of the output. Not stated by default. */
    bool integrating;    /**< The output is the integral, as the level in a tank is. */
    pfb_history history; /**< The buffer for the dead time. */
    /** @cond */
    struct {
        pfb_sum first_lag;
        pfb_sum second_lag;
        pfb_sum response;
        float in;
        float load;
        float last_value;
        uint32_t seed;
        uint32_t noise;
    } state;
    /** @endcond */
} pfb_sim_process;

/** The description of `SIM_PROCESS`. Its `start` puts the offset on the output. */
extern const pfb_block_type pfb_sim_process_type;

/** Sets every default. The output is 0 and Good. */
void pfb_sim_process_init(pfb_sim_process *process);

/** Moves the process on, with its inputs held. Unsound settings give a configuration error and a
 *  Bad output.
 *  @param process the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_sim_process_execute(pfb_sim_process *process, float dt);

PFB_END_PUBLIC

#endif
