/** @file
 *  `PID` (IEC 61804-2, 5.2.6): a controller in the ideal form, with all eight modes.
 *
 *      out = gain (b sp - pv + integral of (sp - pv) / Ti + Td d(c sp - pv)/dt)
 *            + feed_forward_gain feed_forward
 *
 *  It starts in MAN. Every change of mode or tuning carries on from the output as it stands.
 */
#ifndef PFB_PID_H
#define PFB_PID_H

#include <pfb/alarm.h>
#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** The values of `SHED_TO`: where control goes when the host of RCAS or ROUT is lost. A mode that
 *  is not permitted or not available gives way to the next of CAS, AUTO and MAN. */
enum pfb_shed_to {
    PFB_SHED_NORMAL = 0,  /**< CAS. */
    PFB_SHED_AUTO = 1,    /**< AUTO. */
    PFB_SHED_MAN = 2,     /**< MAN. */
    PFB_SHED_RETAINED = 3 /**< The last of those three that was the target. */
};

/** A PID controller. Times are in seconds. Settings are 0 or false unless a default is given. */
typedef struct pfb_pid {
    pfb_block block; /**< Mode and errors. */

    pfb_analog in;  /**< Input: the measurement. If it is not usable, the output holds in MAN. */
    pfb_analog out; /**< Output. Write its value in MAN, or before the first execution. */
    float setpoint; /**< What to hold the measurement at. CAS and RCAS overwrite it. */
    float working_setpoint; /**< The setpoint after its ramp. Read only. */

    float gain;                /**< Output units per input unit, 0 or more. 1 by default. */
    float integral_time;       /**< Ti; 0 is off. */
    float derivative_time;     /**< Td; 0 is off. */
    float derivative_filter;   /**< N, from 1 to 1000: the filter's lag is Td / N. 10 by default. */
    float proportional_weight; /**< b, from 0 to 2. 1 by default. */
    float derivative_weight;   /**< c, from 0 to 2. With 0 a setpoint step gives no kick. */
    float tracking_time;       /**< How fast wind-up is undone at a limit; 0 chooses Ti / 2. */
    float out_lo_lim;          /**< Lowest output. */
    float out_hi_lim;          /**< Highest output. 100 by default. */
    float sp_lo_lim;           /**< Lowest setpoint. None by default. */
    float sp_hi_lim;           /**< Highest setpoint. None by default. */
    float sp_rate_up;          /**< Fastest rise of the setpoint, per second; 0 is no limit. */
    float sp_rate_down;        /**< Fastest fall of the setpoint, per second; 0 is no limit. */

    pfb_analog readback;        /**< Input: the answer of the block that `out` drives. */
    pfb_analog remote_setpoint; /**< Input: the setpoint in CAS. */
    pfb_analog readback_out;    /**< Output: the answer to the source of `remote_setpoint`. */
    pfb_analog feed_forward;    /**< Input. While it is not usable, its share stays as it is. */
    float feed_forward_gain;    /**< Output units per unit of `feed_forward`. 1 by default. */
    pfb_analog track;           /**< Input: the output while tracking. Not usable: it holds. */
    pfb_analog rcas_in;         /**< Input: a host's setpoint, for RCAS. */
    pfb_analog rout_in;         /**< Input: a host's output, for ROUT. */
    float shed_time; /**< A host that is silent this long is lost; 0 is never. 20 by default. */

    pfb_alarm_band alarm;           /**< High and low alarms on `in`. */
    pfb_alarm_band critical_alarm;  /**< High-high and low-low alarms on `in`. */
    pfb_alarm_band deviation_alarm; /**< On `in` less the working setpoint, while controlling. */
    float alarm_hysteresis;         /**< In `units`. */
    float alarm_delay;              /**< How long a limit must be passed. */

    pfb_units units;            /**< Of the measurement and setpoint. Nothing is converted. */
    pfb_units out_units;        /**< Of the output. Nothing is converted. */
    pfb_discrete track_enable;  /**< Input: true puts the block in LO. Not usable: no change. */
    bool direct_acting;         /**< The output rises when the measurement rises. */
    bool use_uncertain;         /**< Act on Uncertain signals, which otherwise count as Bad. */
    bool failsafe_on_bad_input; /**< Also ask downstream for fail-safe when `in` is not usable. */
    bool track_in_manual;       /**< Tracking overrides a target of MAN too. */
    bool sp_tracks_in_manual;   /**< The setpoint follows `in` while the target is MAN. */
    bool readback_in_use;       /**< Set it when you feed `readback`. */
    bool feed_forward_in_use;   /**< Set it when you feed `feed_forward`. */
    bool rcas_written;          /**< Set it each time the host writes `rcas_in`. */
    bool rout_written;          /**< Set it each time the host writes `rout_in`. */
    uint8_t shed_to;            /**< A ::pfb_shed_to. */
    bool shed_for_good;         /**< Shedding changes the target, so the host cannot resume. */
    pfb_status rcas_out_status; /**< Output: the answer to RCAS, about `working_setpoint`. */
    pfb_status rout_out_status; /**< Output: the answer to ROUT, about `out`. */

    /** @cond */
    struct {
        pfb_sum demand;
        float last_terms;
        float last_in;
        float slope;
        float last_feed_forward;
        float last_out;
        float ramp_remainder;
        pfb_timer rcas_silence;
        pfb_timer rout_silence;
        uint8_t retained_mode;
        bool regulating;
        bool feed_forward_live;
        bool tracking;
    } state;
    /** @endcond */
} pfb_pid;

/** The description of `PID`. */
extern const pfb_block_type pfb_pid_type;

/** Sets every default: MAN, an output of 0, and inputs that are Bad, not connected. */
void pfb_pid_init(pfb_pid *pid);

/** Runs the controller once. The output is always finite. Unsound settings give a configuration
 *  error, and the output then holds with a Bad status.
 *  @param pid the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_pid_execute(pfb_pid *pid, float dt);

PFB_END_PUBLIC

#endif
