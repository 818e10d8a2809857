#ifndef PFB_EDD_MANUAL_H
#define PFB_EDD_MANUAL_H

#include "edd/description.h"

/* The parameter chapter of the device's manual. */
bool pfb_write_markdown(const pfb_description *description, FILE *stream, pfb_report *report);

#endif
