/* What the component blocks share. */
#ifndef PFB_BLOCKS_COMPONENT_H
#define PFB_BLOCKS_COMPONENT_H

#include <pfb/component.h>

#include "devmodel/status.h"

#define PFB_COMPONENT_MODES (PFB_MODE_OOS | PFB_MODE_MAN | PFB_MODE_AUTO)

/* The code of a result that rests on both: the worse quality, the first if they are alike.
 * Controllers act on a simulated value, so that code must not hide another doubt. */
static inline pfb_status pfb_component_worse(pfb_status first, pfb_status second)
{
    const bool second_is_worse =
        pfb_is_good(first) || (pfb_is_bad(second) && !pfb_is_bad(first)) ||
        (pfb_code_of(first) == PFB_UNCERTAIN_SIMULATED && !pfb_is_good(second));
    return pfb_code_of(pfb_status_passed_on(second_is_worse ? second : first));
}

/* Ends an execution, and sets the output's status. True if the output is to take the result's
 * value. */
static inline bool pfb_component_end(pfb_block *block, pfb_status *output, pfb_status result)
{
    const bool manual = block->mode == PFB_MODE_MAN;
    *output = manual ? (pfb_status)(PFB_GOOD | PFB_CONSTANT) : result;
    pfb_block_end(block, block->mode, PFB_REASON_NONE,
                  pfb_is_bad(result) ? PFB_ERROR_INPUT_FAILURE : 0);
    return !manual && !pfb_is_bad(result);
}

#endif
