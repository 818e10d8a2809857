#ifndef PFB_RUNTIME_BOOT_WRITER_H
#define PFB_RUNTIME_BOOT_WRITER_H

#include "runtime/types/scope.h"

/* Writes the requests that build one device of a system, with the applications that are mapped to
 * it. Warns of what a boot file has no room for; false after reporting what would make the device
 * behave differently. `quiet` is told of blocks whose type is unknown, which is no fault here. */
bool pfb_write_boot_file(const pfb_scope *scope, pfb_report *quiet, const pfb_node *system,
                         const pfb_node *device, FILE *stream);

#endif
