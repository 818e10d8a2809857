/* A channel is a technology block and the input or output blocks that share its number
 * (IEC 61804-2, 4.2). Their tables say which pins are joined. */
#ifndef PFB_DEVMODEL_CHANNEL_H
#define PFB_DEVMODEL_CHANNEL_H

#include <pfb/parameter.h>

static inline bool pfb_is_technology(const pfb_block_type *type)
{
    return type->kind == PFB_KIND_SENSOR || type->kind == PFB_KIND_ACTUATOR;
}

/* The block's channel, or 0. */
uint32_t pfb_channel_of(const pfb_block_type *type, const pfb_block *block);

/* The parameter at the channel's other end that this one feeds, or PFB_NO_PARAMETER. */
unsigned pfb_channel_match(const pfb_block_type *type, unsigned index, const pfb_block_type *other);

/* Whether the two work in the same direction, on the same kind of signal. */
bool pfb_channel_fits(const pfb_block_type *technology, const pfb_block_type *application);

#endif
