#ifndef PFB_EDD_NODESET_UNECE_H
#define PFB_EDD_NODESET_UNECE_H

#include <pfb/units.h>

/* OPC UA's UnitId: the UNECE code's letters as one big-endian number, or -1 if there is no code. */
int32_t pfb_unece_unit_id(pfb_units units);

#endif
