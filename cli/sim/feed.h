/* Writes the cells of --input into a running system. */
#ifndef PFB_CLI_FEED_H
#define PFB_CLI_FEED_H

#include "cli/command.h"
#include "runtime/link/system.h"

typedef struct pfb_feed pfb_feed;

/* Opens the table and joins its columns to parameters, by their headers or by --map. NULL after
 * reporting a fault. */
pfb_feed *pfb_feed_open(pfb_call *call, pfb_system *system, const char *path);

/* Writes every row up to that time. A refused write is reported and passed over. False if the table
 * itself is at fault, which ends the run. */
bool pfb_feed_until(pfb_feed *feed, int64_t time);

/* The time of the next row, or PFB_NEVER. Takes NULL too. */
int64_t pfb_feed_next(const pfb_feed *feed);

/* Takes NULL too. */
void pfb_feed_close(pfb_feed *feed);

#endif
