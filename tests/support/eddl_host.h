/* Plays the host: reads a device's EDDL back, and holds every variable against the running device.
 * All that it knows of a variable comes from the description, the path included. */
#ifndef PFB_TESTS_EDDL_HOST_H
#define PFB_TESTS_EDDL_HOST_H

#include "tests/support/scratch_folder.h"

#include <stdbool.h>

/* Tries the nth device of a system file, from 0. False if it has no such device. */
bool eddl_host_try(const char *path, unsigned nth, scratch_folder *scratch);

#endif
