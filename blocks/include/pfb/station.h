/** @file
 *  What `RATIO` and `BIAS_GAIN` share: an input, a setpoint that acts on it, and their modes.
 *
 *  Targets: MAN (the default), AUTO, CAS, RCAS and OOS.
 */
#ifndef PFB_STATION_H
#define PFB_STATION_H

#include <pfb/control_output.h>

/** A ratio or bias station. Settings are 0 or false unless a default is given. */
typedef struct pfb_station {
    pfb_analog in_1;            /**< Input. If it is not usable, the output holds in MAN. */
    pfb_analog readback_out_1;  /**< Output: the answer to a controller that drives `in_1`. */
    pfb_analog remote_setpoint; /**< Input: the setpoint in CAS. */
    pfb_analog readback_out;    /**< Output: the answer to the source of `remote_setpoint`. */
    pfb_analog rcas_in;         /**< Input: a host's setpoint, for RCAS. */
    pfb_analog rcas_out;        /**< Output: the answer to that host. */
    float setpoint;             /**< The ratio or the bias. CAS and RCAS overwrite it. */
    float working_setpoint;     /**< The setpoint after its ramp. Read only. */
    float gain;                 /**< Scales the result; not 0. 1 by default. */
    float sp_lo_lim;            /**< Lowest setpoint. None by default. */
    float sp_hi_lim;            /**< Highest setpoint. None by default. */
    float sp_rate_up;           /**< Fastest rise of the setpoint, per second; 0 is no limit. */
    float sp_rate_down;         /**< Fastest fall of the setpoint, per second; 0 is no limit. */
    float shed_time;       /**< Seconds of silence that lose a host; 0 is never. 20 by default. */
    pfb_units units;       /**< Of the setpoint. Nothing is converted. */
    pfb_units units_1;     /**< Of `in_1`. Nothing is converted. */
    bool sp_tracks_output; /**< In MAN, IMAN and LO the setpoint is made to fit the output. */
    bool failsafe_on_bad_input; /**< Also ask downstream for fail-safe when `in_1` is not usable. */
    bool rcas_written;          /**< Set it each time the host writes `rcas_in`. */
    /** @cond */
    struct {
        float ramp_remainder;
        pfb_timer host_silence;
    } state;
    /** @endcond */
} pfb_station;

#endif
