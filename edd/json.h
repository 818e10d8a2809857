#ifndef PFB_EDD_JSON_H
#define PFB_EDD_JSON_H

#include "edd/description.h"

/* The parameter list, as data. In a build without Jansson it reports that, and gives false. */
bool pfb_write_json(const pfb_description *description, FILE *stream, pfb_report *report);

#endif
