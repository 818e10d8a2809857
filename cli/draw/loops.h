#ifndef PFB_CLI_LOOPS_H
#define PFB_CLI_LOOPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pfb_arc {
    uint32_t from, to;
    bool returns;
} pfb_arc;

/* Marks more arcs as returning, until the others form no loop. Gives how many are marked. */
size_t pfb_mark_returns(pfb_arc *arcs, size_t arc_count, size_t box_count);

#endif
