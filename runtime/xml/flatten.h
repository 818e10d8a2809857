/* One device of a system as the device itself knows it: no applications and no subapplications, but
 * blocks with dotted names, joined directly. */
#ifndef PFB_RUNTIME_FLATTEN_H
#define PFB_RUNTIME_FLATTEN_H

#include "runtime/types/scope.h"

/* Adds to `model` a Device in the shape of boot_reader.h, and gives it. NULL after reporting what
 * such a device cannot do. The types of blocks need not be known; `quiet` is told of those. */
const pfb_node *pfb_flatten_device(const pfb_scope *scope, pfb_report *quiet,
                                   const pfb_node *system, const pfb_node *device,
                                   pfb_model *model);

#endif
