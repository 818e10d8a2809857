/** @file
 *  What the calculation blocks (IEC 61804-2, 5.2.5) have in common.
 *
 *  Their modes are AUTO (the default), MAN and OOS. After MAN the output starts from where it was,
 *  and the difference is ramped away over `balance_time`. An input that is needed and is Bad gives
 *  a Bad output that keeps its last value.
 */
#ifndef PFB_CALCULATION_H
#define PFB_CALCULATION_H

#include <pfb/balance.h>
#include <pfb/parameter.h>

/** @cond */
typedef struct pfb_calculation_state {
    pfb_balance balance;
    float last_value;
    bool held; /* something other than the calculation last set the output */
} pfb_calculation_state;
/** @endcond */

#endif
