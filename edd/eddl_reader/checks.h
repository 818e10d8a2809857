/* The passes over a parsed description, in their order. */
#ifndef PFB_EDD_EDDL_CHECKS_H
#define PFB_EDD_EDDL_CHECKS_H

#include "edd/eddl_reader/tree.h"

/* Indexes the items and members, works out each LIKE, and reports what is there twice. */
void pfb_eddl_define(pfb_eddl *eddl, pfb_report *report);

void pfb_eddl_check_references(const pfb_eddl *eddl, pfb_report *report);

/* Limits, entries and defaults, against their type and each other. */
void pfb_eddl_check_ranges(const pfb_eddl *eddl, pfb_report *report);

#endif
