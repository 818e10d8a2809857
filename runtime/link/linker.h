/* The passes of the linker, in the order in which they run. Each goes on past a fault and passes
 * over what an earlier one could not make sense of. */
#ifndef PFB_RUNTIME_LINKER_H
#define PFB_RUNTIME_LINKER_H

#include "runtime/link/system.h"

/* Searching for a near miss is slow in a large system, so it stops after this many faults. */
#define PFB_MOST_SUGGESTIONS 100

typedef struct pfb_linker {
    pfb_system *system;
    const pfb_link_options *options;
    pfb_report *report;
    size_t data_size;
    uint32_t *order; /* every instance; a resource's blocks are in signal-flow order */
} pfb_linker;

/* Takes room in the plan's data, before that exists, and gives its offset. */
uint32_t pfb_linker_reserve(pfb_linker *linker, size_t bytes);

/* The number after that of the last block in a resource, or of the last resource or block in a
 * device: what an instance holds follows it. */
uint32_t pfb_linker_end_of(const pfb_linker *linker, uint32_t instance);

void pfb_linker_add_wire(pfb_linker *linker, pfb_wire wire);

void pfb_link_instances(pfb_linker *linker, const pfb_node *system);
void pfb_link_connections(pfb_linker *linker);
/* From here the data exists, and does not move. */
void pfb_link_starting_values(pfb_linker *linker);
void pfb_link_channels(pfb_linker *linker);
void pfb_link_order(pfb_linker *linker);
void pfb_link_units(pfb_linker *linker);
void pfb_link_settings(pfb_linker *linker);
void pfb_link_factory_values(pfb_linker *linker);
/* Only for a system with no faults. */
void pfb_link_plan(pfb_linker *linker);

#endif
