#ifndef PFB_EDD_NODESET_H
#define PFB_EDD_NODESET_H

#include "edd/description.h"

/* The device as an OPC UA NodeSet for PA-DIM 1.01. */
bool pfb_write_nodeset(const pfb_description *description, FILE *stream, pfb_report *report);

#endif
