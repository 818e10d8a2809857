/** @file
 *  What an output does in fail-safe (IEC 61804-2, 5.6.4).
 */
#ifndef PFB_FAILSAFE_H
#define PFB_FAILSAFE_H

/** The values of `FAILSAFE_ACTION`. */
enum pfb_failsafe_action {
    PFB_FAILSAFE_DE_ENERGIZE = 0, /**< No signal at the terminal, after any inversion. */
    PFB_FAILSAFE_HOLD = 1,        /**< Stay as it is. */
    PFB_FAILSAFE_TO_VALUE = 2     /**< Go to `FAILSAFE_VALUE`. */
};

#endif
