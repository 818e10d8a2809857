/* The alerts that a block's header makes by itself. */
#ifndef PFB_DEVMODEL_ALERT_H
#define PFB_DEVMODEL_ALERT_H

#include <pfb/alert.h>

/* Call it while `block->error` still holds the bits from before. */
void pfb_alert_errors_changed(pfb_block *block, uint16_t errors);

void pfb_alert_updated(const pfb_block *block, unsigned index);

#endif
