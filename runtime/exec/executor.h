/* Runs a plan. It has no clock: it is given the time, and says when it next needs to run. Times are
 * nanoseconds from the start. Events are handled first in, first out, each to its end. */
#ifndef PFB_RUNTIME_EXECUTOR_H
#define PFB_RUNTIME_EXECUTOR_H

#include <pfb/access.h>

#include "runtime/exec/plan.h"

#define PFB_NEVER INT64_MAX

/* More events than this from one cause are taken for a loop that will never end. */
#define PFB_MOST_EVENTS_AT_ONCE 10000000U

typedef enum pfb_notice_kind {
    PFB_NOTICE_WRITE_REFUSED,  /* the setting keeps its value, and the resource runs on */
    PFB_NOTICE_QUEUE_OVERFLOW, /* this and the next stop the resource for good */
    PFB_NOTICE_ENDLESS_EVENTS
} pfb_notice_kind;

typedef struct pfb_notice {
    pfb_notice_kind kind;
    uint32_t block;
    unsigned parameter; /* for a refused write, as are the rest */
    pfb_result result;
    const char *conflict;
} pfb_notice;

/* Set the first four members, and leave the rest zero. */
typedef struct pfb_executor {
    const pfb_plan *plan;
    uint8_t *data;
    void (*notify)(void *context, const pfb_notice *notice);
    void *context;

    int64_t now;
    uint32_t posted, taken; /* counts of events, which wrap */
    bool faulted;           /* the resource that is running */
    bool muted;             /* a stopped resource sends no events */
    int64_t last_interval;
    float last_dt;
} pfb_executor;

/* Initialises the blocks, at time 0. */
void pfb_executor_start(pfb_executor *executor);

/* Sets the time for what is written before the next run, which does as much itself. */
void pfb_executor_set_time(pfb_executor *executor, int64_t now);

/* Does all that is due by `now`, which must not go back. Scans that were missed are left out.
 * Gives the next deadline, or PFB_NEVER. */
int64_t pfb_executor_run(pfb_executor *executor, int64_t now);

#endif
