/* When the device sends an output to fail-safe, and how an output block tells its actuator.
 *
 * In fail-safe an output block's signal is Good and constant, with one of two codes:
 *   FAILSAFE_ACTIVE  go to this value now, past any limit, deadband or delay;
 *   LOCAL_OVERRIDE   stay where you are. */
#ifndef PFB_DEVMODEL_FAILSAFE_H
#define PFB_DEVMODEL_FAILSAFE_H

#include <pfb/failsafe.h>
#include <pfb/parameter.h>

/* For the row of FAILSAFE_ACTION. */
extern const pfb_domain pfb_failsafe_action_domain;

/* PFB_REASON_RESOURCE_STOPPED, PFB_REASON_FAILSAFE_COMMAND or PFB_REASON_NONE. The first two hold
 * in every mode, out of service included. */
uint8_t pfb_failsafe_forced(const pfb_block *block);

/* Whether a lost setpoint must leave the output as it is. */
bool pfb_failsafe_disabled(const pfb_block *block);

static inline pfb_status pfb_failsafe_status(uint8_t action)
{
    return (action == PFB_FAILSAFE_HOLD ? PFB_GOOD_LOCAL_OVERRIDE : PFB_GOOD_FAILSAFE_ACTIVE) |
           PFB_CONSTANT;
}

#endif
