#include "devmodel/channel.h"

#include "devmodel/access.h"
#include "devmodel/parameter.h"

uint32_t pfb_channel_of(const pfb_block_type *type, const pfb_block *block)
{
    const pfb_parameter *channel =
        pfb_parameter_at(type, pfb_parameter_with_role(type, PFB_ROLE_CHANNEL_NUMBER));
    return channel ? pfb_value_of(channel, block).as.integer : 0;
}

unsigned pfb_channel_match(const pfb_block_type *type, unsigned index, const pfb_block_type *other)
{
    const pfb_parameter *from = pfb_parameter_at(type, index);
    if (!from || !(from->roles & PFB_ROLE_CHANNEL_PIN) || from->direction != PFB_DIRECTION_OUTPUT)
        return PFB_NO_PARAMETER;
    for (unsigned match = PFB_INDEX_FIRST_OWN; match < pfb_parameter_count(other); match++) {
        const pfb_parameter *to = pfb_parameter_at(other, match);
        if ((to->roles & PFB_ROLE_CHANNEL_PIN) && to->direction != PFB_DIRECTION_OUTPUT &&
            to->type == from->type && !((to->roles ^ from->roles) & PFB_ROLE_READBACK))
            return match;
    }
    return PFB_NO_PARAMETER;
}

bool pfb_channel_fits(const pfb_block_type *technology, const pfb_block_type *application)
{
    const bool measures = technology->kind == PFB_KIND_SENSOR;
    const pfb_block_type *from = measures ? technology : application;
    return application->kind == (measures ? PFB_KIND_INPUT : PFB_KIND_OUTPUT) &&
           pfb_channel_match(from, pfb_parameter_with_role(from, PFB_ROLE_MAIN_OUTPUT),
                             measures ? application : technology) != PFB_NO_PARAMETER;
}
