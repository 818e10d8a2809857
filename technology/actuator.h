/* What every actuator's technology block shares: who commands it, and how it says so. */
#ifndef PFB_TECHNOLOGY_ACTUATOR_H
#define PFB_TECHNOLOGY_ACTUATOR_H

#include <pfb/actuator.h>
#include <pfb/parameter.h>

extern const pfb_domain pfb_actuator_command_domain;
extern const pfb_domain pfb_stroke_result_domain;

enum pfb_actuator_drive {
    PFB_DRIVE_HOLD,      /* leave the demand as it is */
    PFB_DRIVE_FOLLOW,    /* the setpoint, through the block's limits and delays */
    PFB_DRIVE_AT_ONCE,   /* the setpoint, past them */
    PFB_DRIVE_OWN_ACTION /* the block's FAILSAFE_ACTION */
};

/* What is to happen in one execution. */
typedef struct pfb_actuator_order {
    uint8_t drive;
    uint8_t mode;
    uint8_t reason;
    uint16_t errors;
    pfb_status readback;  /* Bad if the block is halted, and plain Good while it follows */
    uint8_t interruption; /* the result of a test that may not run now; otherwise UNDETERMINED */
} pfb_actuator_order;

/* In place of pfb_block_begin(). Whatever it gives, carry it out and call pfb_block_end().
 * `setpoint` is the status that counts. */
pfb_actuator_order pfb_actuator_begin(pfb_block *block, const char *fault, pfb_status setpoint,
                                      float dt);

/* Amends the order for an execution in which a test or calibration drives the valve. */
void pfb_actuator_testing(pfb_actuator_order *order);

/* Whether a result shows that the valve needs work. */
static inline bool pfb_stroke_failed(uint8_t result)
{
    return result == PFB_STROKE_TIMEOUT || result == PFB_STROKE_MECHANICAL_ERROR ||
           result == PFB_STROKE_ZERO_POINT_ERROR;
}

#endif
