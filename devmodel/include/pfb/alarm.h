/** @file
 *  Limit alarms on a process value (IEC 61804-2, 5.2.1.3).
 */
#ifndef PFB_ALARM_H
#define PFB_ALARM_H

#include <pfb/signal.h>
#include <pfb/state.h>

/** A high and a low alarm round one value.
 *
 *  An alarm comes when the value has been beyond its limit for the block's `alarm_delay`, and goes
 *  when it is back inside by the block's `alarm_hysteresis`. While the value is Bad it stays as it
 *  is. */
typedef struct pfb_alarm_band {
    float high_limit;      /**< In the value's units. ::PFB_NO_LIMIT, the default, is off. */
    float low_limit;       /**< In the value's units. Minus ::PFB_NO_LIMIT, the default, is off. */
    bool high;             /**< The high alarm is active. Read only. */
    bool low;              /**< The low alarm is active. Read only. */
    uint8_t high_priority; /**< Of the high alarm's alerts, from 0 to 15. */
    uint8_t low_priority;  /**< Of the low alarm's alerts, from 0 to 15. */
    /** @cond */
    pfb_timer timer;
    /** @endcond */
} pfb_alarm_band;

#endif
