/* A device as EDDL source. docs/descriptions.md has the rules. */
#ifndef PFB_EDD_EDDL_WRITER_H
#define PFB_EDD_EDDL_WRITER_H

#include "edd/description.h"

typedef struct pfb_eddl_options {
    const char *dictionary; /* the path of a file of translations, or NULL */
    unsigned dd_revision;   /* 0 stands for 1 */
} pfb_eddl_options;

/* Each gives false after reporting a fault. */
bool pfb_write_eddl(const pfb_description *description, const pfb_eddl_options *options,
                    FILE *stream, pfb_report *report);

/* A dictionary of every text in that EDDL, with the translations that are already known. */
bool pfb_write_eddl_dictionary(const pfb_description *description, const pfb_eddl_options *options,
                               FILE *stream, pfb_report *report);

#endif
