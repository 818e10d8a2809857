/* What a block's signal measures, and over what range. */
#ifndef PFB_EDD_NODESET_SPAN_H
#define PFB_EDD_NODESET_SPAN_H

#include "edd/description.h"

typedef struct pfb_signal_span {
    pfb_units units;
    float low, high; /* NaN if not known */
    float cut_off;   /* less reads as 0 */
    /* The technology block that feeds it, or NULL. */
    const pfb_described_block *sensor;
} pfb_signal_span;

pfb_signal_span pfb_span_of_signal(const pfb_description *description,
                                   const pfb_described_block *block,
                                   const pfb_described_parameter *signal);

/* The block from which a wire or channel brings that input its value, or NULL. */
const pfb_described_block *pfb_source_of(const pfb_description *description,
                                         const pfb_described_block *block, const char *input,
                                         unsigned *output);

#endif
