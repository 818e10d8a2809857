/* How one control loop answered its last setpoint step, worked out in constant memory. */
#ifndef PFB_CLI_RESPONSE_H
#define PFB_CLI_RESPONSE_H

#include <stdbool.h>
#include <stdint.h>

/* Settled is within this part of the step from its end. */
#define PFB_SETTLING_BAND 0.02

typedef enum pfb_response_kind {
    PFB_RESPONSE_NEVER_AUTOMATIC, /* no figures */
    PFB_RESPONSE_NO_MEASUREMENT,  /* in automatic, but with nothing usable to judge; no figures */
    PFB_RESPONSE_NO_STEP,         /* none to speak of; see `largest_deviation` */
    PFB_RESPONSE_MOVING_SETPOINT, /* it has not come to rest; see `largest_deviation` */
    PFB_RESPONSE_STEP
} pfb_response_kind;

typedef enum pfb_response_cause {
    PFB_RESPONSE_AT_START,       /* in automatic from the first scan; `from` is the measurement */
    PFB_RESPONSE_AT_AUTOMATIC,   /* switched to automatic later; `from` is the measurement */
    PFB_RESPONSE_AT_NEW_SETPOINT /* `from` is the setpoint before */
} pfb_response_cause;

typedef struct pfb_response_figures {
    pfb_response_kind kind;

    /* The stretch that was judged. */
    pfb_response_cause cause;
    int64_t time_ns;     /* when it began */
    int64_t until_ns;    /* its last scan in automatic */
    bool left_automatic; /* the run went on after that */
    bool has_gaps;       /* scans with no usable measurement were passed over */
    double from, to;
    double largest_deviation; /* of the measurement from the setpoint, without sign */

    /* For PFB_RESPONSE_STEP only. */
    int64_t moved_for_ns; /* how long the setpoint took to arrive; 0 for a jump */
    double overshoot;     /* beyond `to`, in the direction of the step; never negative */
    double overshoot_percent;
    bool settled;        /* it stayed in the band, for long enough to tell */
    int64_t settling_ns; /* from `time_ns`, if settled; at least `moved_for_ns` */
} pfb_response_figures;

/* All zero is a loop that has not run. The members are private. */
typedef struct pfb_response {
    bool has_run, automatic, was_automatic;
    int64_t last_scan_ns;
    struct pfb_response_stretch {
        pfb_response_cause cause;
        bool has_gaps;
        int64_t began_ns, until_ns;
        uint64_t samples, changes;
        double lowest_setpoint, highest_setpoint;
        double from, first, latest, lowest, highest, travel, largest_deviation;
    } stretch;
    struct pfb_response_rest {
        double setpoint, peak;
        int64_t since_ns, in_band_ns, judged_ns;
        bool crept, approached, in_band;
    } rest;
    int64_t scan_ns;
} pfb_response;

/* One scan; times start at 0 or later and do not go back. A NaN or infinite setpoint or
 * measurement is not usable. */
void pfb_response_record(pfb_response *response, int64_t time_ns, float setpoint, float measurement,
                         bool usable, bool automatic);

pfb_response_figures pfb_response_result(const pfb_response *response);

#endif
