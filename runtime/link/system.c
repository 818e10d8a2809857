#include "runtime/link/system.h"

#include <stdlib.h>

const pfb_wire *pfb_wire_into(const pfb_system *system, pfb_pin pin)
{
    for (uint32_t at = system->instances.at[pin.instance].last_wire; at != PFB_NONE;
         at = system->wires.at[at].previous) {
        const pfb_wire *wire = &system->wires.at[at];
        if (!wire->is_event && wire->to.index == pin.index)
            return wire;
    }
    return NULL;
}

bool pfb_wire_carries_status(const pfb_system *system, const pfb_wire *wire)
{
    const pfb_pin status = pfb_pin_status(system, wire->to);
    return pfb_pin_status(system, wire->from).index != PFB_NO_PARAMETER &&
           status.index != PFB_NO_PARAMETER && !pfb_wire_into(system, status);
}

void pfb_system_free(pfb_system *system)
{
    if (!system)
        return;
    free(system->instances.at);
    free(system->wires.at);
    free(system->data);
    pfb_name_index_free(&system->names);
    pfb_arena_free(&system->arena);
    free(system);
}
