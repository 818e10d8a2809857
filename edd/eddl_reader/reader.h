/* Reads EDDL source, and finds its faults. */
#ifndef PFB_EDD_EDDL_READER_H
#define PFB_EDD_EDDL_READER_H

#include "edd/eddl_reader/tree.h"

/* Each list ends with NULL, or is NULL. */
typedef struct pfb_eddl_reading {
    bool preprocess; /* with the system's cpp */
    bool only_syntax;
    const char *const *include_folders;
    const char *const *definitions; /* NAME or NAME=VALUE */
    const char *const *dictionaries;
} pfb_eddl_reading;

/* Whether the name ends in .ddl, in any letter case. */
bool pfb_is_eddl_path(const char *path);

/* Reports every fault that it can find, and gives NULL if there was one. Borrows the paths. */
pfb_eddl *pfb_eddl_read(const char *path, const pfb_eddl_reading *how, pfb_report *report);

/* The same for a text, which is not preprocessed. */
pfb_eddl *pfb_eddl_read_text(const char *text, const char *name, pfb_report *report);

/* Takes NULL too. */
void pfb_eddl_free(pfb_eddl *eddl);

#endif
