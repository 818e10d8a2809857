/* What `sim` prints when no output is asked for: how each loop did. */
#ifndef PFB_CLI_SUMMARY_H
#define PFB_CLI_SUMMARY_H

#include "cli/sim/probe.h"

typedef struct pfb_summary pfb_summary;

pfb_summary *pfb_summary_new(pfb_call *call, const pfb_system *system);
void pfb_summary_record(pfb_summary *summary, int64_t time);
void pfb_summary_print(const pfb_summary *summary, int64_t time);

/* Takes NULL too. */
void pfb_summary_free(pfb_summary *summary);

#endif
