/* What the analog output's table needs from its code. */
#ifndef PFB_BLOCKS_ANALOG_OUTPUT_H
#define PFB_BLOCKS_ANALOG_OUTPUT_H

#include <pfb/analog_output.h>

void pfb_analog_output_start(void *block);
const char *pfb_analog_output_check(const void *block);

#endif
