/* The table of a run: a header, and a row after each scan. */
#ifndef PFB_CLI_TRACE_H
#define PFB_CLI_TRACE_H

#include "cli/sim/probe.h"

/* The columns when none is asked for: the loops, or failing that the main outputs. */
void pfb_trace_defaults(pfb_call *call, const pfb_system *system, pfb_probes *columns);

void pfb_trace_header(FILE *stream, const pfb_probes *columns);
void pfb_trace_row(FILE *stream, const pfb_probes *columns, int64_t time);

#endif
