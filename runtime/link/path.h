/* Paths: DEVICE.RESOURCE.BLOCK.PIN, or any tail of that which is unique. A block from an
 * application is named APPLICATION.SUBAPPLICATION.BLOCK. */
#ifndef PFB_RUNTIME_PATH_H
#define PFB_RUNTIME_PATH_H

#include "runtime/link/pin.h"

/* False, with the cause reported, if the path names nothing or more than one thing. */
bool pfb_find_pin(pfb_system *system, const char *path, pfb_place place, pfb_report *report,
                  pfb_pin *pin);

/* The same for an event input. */
bool pfb_find_event(pfb_system *system, const char *path, pfb_place place, pfb_report *report,
                    pfb_pin *pin);

/* Says that a class has no such variable, or no such event, and what may have been meant. */
void pfb_report_no_pin(const pfb_class *class_, const char *name, bool event, pfb_place place,
                       pfb_report *report);

/* Text that can be returned, so that a path can stand among a message's arguments. */
typedef struct pfb_path {
    char text[PFB_PATH_SIZE];
} pfb_path;

pfb_path pfb_full_path(const pfb_system *system, uint32_t instance);

/* The shortest unique tail. Where names repeat, that takes a search of the whole system. */
pfb_path pfb_instance_path(const pfb_system *system, uint32_t instance);
pfb_path pfb_pin_path(const pfb_system *system, pfb_pin pin);

#endif
