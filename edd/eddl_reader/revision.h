#ifndef PFB_EDD_EDDL_REVISION_H
#define PFB_EDD_EDDL_REVISION_H

#include "edd/eddl_reader/tree.h"

/* Lists what was added, removed or changed. Reports a fault at `place` if that would break a host
 * that has the earlier description, and DEVICE_REVISION has not gone up. */
void pfb_check_revision(const pfb_eddl *earlier, const pfb_eddl *present, pfb_place place,
                        FILE *stream, pfb_report *report);

#endif
