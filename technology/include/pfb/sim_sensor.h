/** @file
 *  `SIM_SENSOR`: turns a simulated temperature or pressure into a sensor's raw signal.
 *
 *  The input passes through the lag, then offset, drift and noise, then the sensor's curve, then
 *  the fault. Its only mode is AUTO.
 */
#ifndef PFB_SIM_SENSOR_H
#define PFB_SIM_SENSOR_H

#include <pfb/parameter.h>
#include <pfb/scale.h>
#include <pfb/sensor_type.h>
#include <pfb/state.h>

PFB_BEGIN_PUBLIC

/** The values of `FAULT`. A broken wire shows only in the value, as it would in a plant. A pressure
 *  has no signal that shows it, so there OPEN and SHORT are Bad, with a limit. */
enum pfb_sim_sensor_fault {
    PFB_SIM_SENSOR_NONE = 0,  /**< The sensor works. */
    PFB_SIM_SENSOR_OPEN = 1,  /**< Ω and mV go far upscale; V and mA go to 0. */
    PFB_SIM_SENSOR_SHORT = 2, /**< Only the leads' Ω are left; mV and V go to 0, and mA to 24. */
    PFB_SIM_SENSOR_STUCK = 3, /**< The signal stays as it is, and Good. */
    PFB_SIM_SENSOR_BAD = 4    /**< The electronics report a failure: Bad, with the last value. */
};

/** A simulated sensor. */
typedef struct pfb_sim_sensor {
    pfb_block block; /**< Mode and errors. */
    pfb_analog in;   /**< Input: °C, or a pressure. While Bad, the last usable one holds. */
    pfb_analog out;  /**< Output: the raw signal, in `out_units`. */
    pfb_analog cold_junction; /**< Output: `junction_temperature`, as a signal. */
    pfb_analog lead;          /**< Output: `lead_resistance`, as a third wire would measure it. */
    pfb_units in_units;       /**< °C, or none for a pressure. Read only. */
    pfb_units out_units;      /**< mV, Ω, V or mA, or none for a pressure. Read only. */
    uint8_t sensor_type;      /**< A ::pfb_sensor_type; PT100 by default. */
    uint8_t rtd_curve;        /**< A ::pfb_rtd_curve; by default that of the type. */
    uint8_t fault;            /**< A ::pfb_sim_sensor_fault; none by default. */
    float nominal_resistance; /**< Ω at 0 °C, 1 to 100000; 0, the default, is that of the type. */
    float lead_resistance;    /**< Ω in both leads together, up to 1000; 0 by default. */
    float junction_temperature; /**< A thermocouple's cold end, -50 to 200 °C; 25 by default. */
    pfb_scale scale;            /**< °C at the ends of an electrical range; 0 to 100 by default. */
    float lag_time;             /**< First-order time constant in seconds; 0 by default. */
    float offset;               /**< A fixed error, in `in_units`; 0 by default. */
    float drift_per_hour;       /**< An error that grows, in `in_units` an hour; 0 by default. */
    float noise;                /**< Standard deviation, in `in_units`; 0 by default. */
    uint32_t seed;              /**< Picks the series of noise. */
    /** @cond */
    struct {
        pfb_sum lagged;
        pfb_sum drift;
        float input;
        uint32_t seed;
        uint32_t noise;
        bool has_input;
    } state;
    /** @endcond */
} pfb_sim_sensor;

/** The description of `SIM_SENSOR`. Its `start` makes the outputs valid without running it. */
extern const pfb_block_type pfb_sim_sensor_type;

/** Sets every default: a perfect Pt100. It senses 0 until its input is first usable. */
void pfb_sim_sensor_init(pfb_sim_sensor *sensor);

/** Runs the block once. Unsound settings give a configuration error and Bad outputs.
 *  @param sensor the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_sim_sensor_execute(pfb_sim_sensor *sensor, float dt);

PFB_END_PUBLIC

#endif
