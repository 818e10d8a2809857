/* What the executor tells its host, in words. */
#ifndef PFB_RUNTIME_NOTICE_H
#define PFB_RUNTIME_NOTICE_H

#include "runtime/link/diagnose.h"

/* For an event: its time and its path. */
pfb_explanation pfb_notice_text(const pfb_system *system, const pfb_notice *notice, int64_t time);

/* The line of the algorithm, where there is one to see; otherwise the block's. */
pfb_place pfb_notice_place(const pfb_system *system, const pfb_notice *notice);

/* Only a failure or a fault counts among the report's errors. */
void pfb_report_notice(const pfb_system *system, const pfb_notice *notice, int64_t time,
                       pfb_report *report);

#endif
