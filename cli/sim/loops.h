/* The control loops of a system, which are what `sim` shows unless it is told otherwise. */
#ifndef PFB_CLI_LOOPS_H
#define PFB_CLI_LOOPS_H

#include "cli/sim/probe.h"

typedef struct pfb_loop {
    const char *name;
    uint32_t instance;
    pfb_probe measurement, setpoint, output, mode;
} pfb_loop;

typedef struct pfb_loops {
    PFB_ARRAY(pfb_loop) found;
    size_t left_out;
} pfb_loops;

/* A loop is a block with a measurement, a setpoint and an output. */
pfb_loops pfb_find_loops(pfb_call *call, const pfb_system *system, size_t most);

/* For a system with no loop: the main outputs of its blocks. Gives how many were left out. */
size_t pfb_find_main_outputs(pfb_call *call, const pfb_system *system, size_t most,
                             pfb_probes *probes);

#endif
