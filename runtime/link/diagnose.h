/* Says why a block is not in its target mode. */
#ifndef PFB_RUNTIME_DIAGNOSE_H
#define PFB_RUNTIME_DIAGNOSE_H

#include "runtime/link/path.h"

typedef struct pfb_explanation {
    char text[4 * PFB_PATH_SIZE];
} pfb_explanation;

/* The header of a process block that is not in its target mode; otherwise NULL. */
const pfb_block *pfb_misses_its_mode(const pfb_system *system, uint32_t instance);

/* The reason in words, followed back along the wires to its cause. */
pfb_explanation pfb_explain_mode(const pfb_system *system, uint32_t instance);

/* Lets a system that has not run settle on a virtual clock, with nothing fed from outside, and
 * warns of each block that is then not in its target mode. The system is of no use afterwards. */
void pfb_diagnose(pfb_system *system, pfb_report *report);

const char *pfb_mode_name(uint8_t mode);

#endif
