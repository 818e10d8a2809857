#ifndef PFB_EDD_EDDL_SOURCE_H
#define PFB_EDD_EDDL_SOURCE_H

#include "edd/eddl_reader/reader.h"

/* A file's text, and the same after the system's cpp. For free(); NULL after reporting a fault. */
char *pfb_eddl_load(const char *path, pfb_report *report);
char *pfb_eddl_preprocess(const char *path, const pfb_eddl_reading *how, pfb_report *report);

#endif
