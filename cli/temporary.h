/* Files that are removed if the program ends first: by exit(), or by a signal such as SIGINT,
 * SIGTERM, SIGHUP or SIGPIPE. A signal that is already ignored or handled is left so. For use from
 * one thread. */
#ifndef PFB_CLI_TEMPORARY_H
#define PFB_CLI_TEMPORARY_H

#include <stdbool.h>

typedef struct pfb_temporary pfb_temporary;

/* Makes an empty file in the folder of `target`, to take its place later. The caller closes
 * `descriptor`. NULL on failure, with errno set: EBUSY if another is bound for the same place. */
pfb_temporary *pfb_temporary_create(const char *target, int *descriptor);

/* Renames it to its target and frees it. False on failure, with errno set and nothing changed. */
bool pfb_temporary_keep(pfb_temporary *temporary);

/* Removes and frees it. Takes NULL too. */
void pfb_temporary_discard(pfb_temporary *temporary);

#endif
