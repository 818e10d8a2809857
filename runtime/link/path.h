/* Paths: DEVICE.RESOURCE.BLOCK.PARAMETER, or any tail of that which is unique. */
#ifndef PFB_RUNTIME_PATH_H
#define PFB_RUNTIME_PATH_H

#include "runtime/link/system.h"

/* False, with the cause reported, if the path names nothing or more than one thing. */
bool pfb_find_pin(const pfb_system *system, const char *path, pfb_place place, pfb_report *report,
                  pfb_pin *pin);

/* The index of a type's parameter, or PFB_NO_PARAMETER with the cause reported. */
unsigned pfb_find_parameter(const pfb_block_type *type, const char *name, pfb_place place,
                            pfb_report *report);

/* Text that can be returned, so that a path can stand among a message's arguments. */
typedef struct pfb_path {
    char text[PFB_PATH_SIZE];
} pfb_path;

/* The shortest unique tail. Each takes time in proportion to the size of the system. */
pfb_path pfb_instance_path(const pfb_system *system, uint32_t instance);
pfb_path pfb_pin_path(const pfb_system *system, pfb_pin pin);

#endif
