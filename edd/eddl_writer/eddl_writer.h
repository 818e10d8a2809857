/* A device as EDDL source. docs/descriptions.md has the rules. */
#ifndef PFB_EDD_EDDL_WRITER_H
#define PFB_EDD_EDDL_WRITER_H

#include "edd/description.h"

bool pfb_write_eddl(const pfb_description *description, FILE *stream, pfb_report *report);

#endif
