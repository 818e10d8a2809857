/* Finds the block at one end of a connection. */
#ifndef PFB_RUNTIME_ENDPOINTS_H
#define PFB_RUNTIME_ENDPOINTS_H

#include "runtime/link/linker.h"

typedef struct pfb_endpoint {
    const char *path; /* as it is written */
    const char *pin;  /* the part of that after the block's name */
    pfb_place place;
    uint32_t instance;
    bool is_inside; /* the pin is the network's own, seen from within */
    bool is_copy;
} pfb_endpoint;

/* `key` is Source or Destination. The instance is PFB_NONE if there is none. */
pfb_endpoint pfb_endpoint_of(const pfb_linker *linker, uint32_t holder, const pfb_node *connection,
                             const char *key);

void pfb_report_no_block(pfb_linker *linker, uint32_t holder, const pfb_endpoint *end);

#endif
