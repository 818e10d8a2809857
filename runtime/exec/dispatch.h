#ifndef PFB_RUNTIME_DISPATCH_H
#define PFB_RUNTIME_DISPATCH_H

#include "runtime/exec/executor.h"

static inline pfb_block *pfb_executor_block(const pfb_executor *executor, uint32_t block)
{
    return (pfb_block *)(void *)(executor->data + executor->plan->blocks[block].data);
}

/* Runs an entry, and then every event that follows from it. A fault sets `faulted`, is notified and
 * empties the queue. */
void pfb_dispatch(pfb_executor *executor, uint32_t entry);

#endif
