/* What the block's table needs from its code. */
#ifndef PFB_TECHNOLOGY_TEMPERATURE_TB_H
#define PFB_TECHNOLOGY_TEMPERATURE_TB_H

#include <pfb/temperature_tb.h>

const char *pfb_temperature_tb_check(const void *block);

/* Works out the units from the settings. */
void pfb_temperature_tb_start(void *block);

#endif
