#ifndef PFB_BLOCKS_TOTALIZER_H
#define PFB_BLOCKS_TOTALIZER_H

#include <pfb/totalizer.h>

/* Seconds: the least TIME_BASE and LONGEST_INTERVAL. */
#define PFB_TOTALIZER_LEAST_TIME 0.001f

const char *pfb_totalizer_check(const void *block);

#endif
