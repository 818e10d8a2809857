/* Parameters that are read after every scan. */
#ifndef PFB_CLI_PROBE_H
#define PFB_CLI_PROBE_H

#include "cli/command.h"
#include "devmodel/access.h"
#include "runtime/link/system.h"

typedef struct pfb_probe {
    const char *name; /* the path as the user typed it */
    const pfb_block_type *type;
    const pfb_block *block;
    const pfb_parameter *parameter;
    const pfb_parameter *status; /* NULL if it has none */
} pfb_probe;

typedef PFB_ARRAY(pfb_probe) pfb_probes;

/* With no name, it is given its shortest path. */
pfb_probe pfb_probe_at(pfb_call *call, const pfb_system *system, pfb_pin pin, const char *name);

/* Adds the paths of every use of a comma-separated option. Faults are reported. */
void pfb_probes_from_option(pfb_call *call, const pfb_system *system, const char *option,
                            pfb_probes *probes);

static inline pfb_value pfb_probe_value(const pfb_probe *probe)
{
    return pfb_value_of(probe->parameter, probe->block);
}

/* Any number, choice or BOOL as a signal. One with no status is Good. */
pfb_analog pfb_probe_signal(const pfb_probe *probe);

#endif
