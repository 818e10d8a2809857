/** @file
 *  `SPLITTER`: shares one controller's range between two outputs.
 *
 *  Targets: AUTO (the default), CAS and OOS. There is no MAN: put the blocks downstream in it.
 */
#ifndef PFB_SPLITTER_H
#define PFB_SPLITTER_H

#include <pfb/balance.h>
#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** One output: a straight line between two points, and level beyond them. */
typedef struct pfb_splitter_branch {
    pfb_analog out;       /**< Output. While the block downstream is not following, its value. */
    pfb_analog readback;  /**< Input: the answer of the block that `out` drives. */
    float in_start;       /**< The setpoint where the line starts. By default 0, and 50. */
    float in_end;         /**< Where it ends; above `in_start`. By default 50, and 100. */
    float out_start;      /**< The output at `in_start`. 0 by default. */
    float out_end;        /**< The output at `in_end`; it may be lower. 100 by default. */
    pfb_units units;      /**< Of the output. Nothing is converted. */
    bool readback_in_use; /**< Set it when you feed `readback`. */
    /** @cond */
    struct {
        pfb_balance balance;
        bool standing;
        bool following;
    } state;
    /** @endcond */
} pfb_splitter_branch;

/** A split range. Settings are 0 or false unless a default is given. */
typedef struct pfb_splitter {
    pfb_block block;               /**< Mode and errors. */
    pfb_analog remote_setpoint;    /**< Input: the setpoint in CAS. */
    pfb_analog readback_out;       /**< Output: the answer to the source of `remote_setpoint`. */
    float setpoint;                /**< The demand; it is kept within the ends of the lines. */
    pfb_splitter_branch branch[2]; /**< The outputs. */
    float balance_time; /**< Seconds for a branch to rejoin its line; 0 steps. 10 by default. */
    float hysteresis;   /**< How far below its end the first branch comes back in. */
    pfb_units units;    /**< Of the setpoint. Nothing is converted. */
    bool hand_over;     /**< Past its end, the first branch goes back to its `out_start`. */
    bool use_uncertain; /**< Act on an Uncertain setpoint, which otherwise counts as Bad. */
    bool failsafe_on_bad_input; /**< Ask downstream for fail-safe when the master is not usable. */
    /** @cond */
    struct {
        bool handed_over;
    } state;
    /** @endcond */
} pfb_splitter;

/** The description of `SPLITTER`. */
extern const pfb_block_type pfb_splitter_type;

/** Sets every default: AUTO, a split at 50, and inputs that are Bad, not connected. */
void pfb_splitter_init(pfb_splitter *splitter);

/** Runs the block once. Outputs are always finite. Unsound settings give a configuration error, and
 *  the outputs then hold with a Bad status.
 *  @param splitter the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_splitter_execute(pfb_splitter *splitter, float dt);

PFB_END_PUBLIC

#endif
