/* `SCAN_RES`: a resource that runs its blocks at a fixed period. */
#ifndef PFB_RUNTIME_SCAN_RESOURCE_H
#define PFB_RUNTIME_SCAN_RESOURCE_H

#include <pfb/parameter.h>

typedef struct pfb_scan_resource {
    pfb_block block; /* OOS stops the resource; `stopped` is set by a fault */
    int64_t period;
    int64_t next_scan;
    bool blocks_stopped;
} pfb_scan_resource;

extern const pfb_block_type pfb_scan_resource_type;

#endif
