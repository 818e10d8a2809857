#ifndef PFB_EDD_CONFORMANCE_H
#define PFB_EDD_CONFORMANCE_H

#include "edd/description.h"

/* The declaration of IEC 61804-2 Annex B, as Markdown. Each mandatory thing that the maker has left
 * out is in it, and is also a warning. */
bool pfb_write_conformance(const pfb_description *description, FILE *stream, pfb_report *report);

#endif
