/* Carries units along the wires, to inputs that have none stated. */
#include "devmodel/parameter.h"
#include "runtime/link/linker.h"

static pfb_units units_at(const pfb_system *system, pfb_pin pin)
{
    const pfb_parameter *parameter = pfb_pin_parameter(system, pin);
    return parameter ? pfb_parameter_units(parameter, pfb_system_block(system, pin.instance))
                     : PFB_UNITS_NONE;
}

static bool carries_units(const pfb_system *system, const pfb_wire *wire)
{
    return !wire->is_event && wire->from.instance != PFB_NONE &&
           pfb_pin_parameter(system, wire->to);
}

/* Gives whether anything changed. */
static bool inherit(pfb_system *system, uint32_t instance)
{
    const pfb_block_type *type = pfb_system_type(system, instance);
    uint8_t *block = (uint8_t *)pfb_system_block(system, instance);
    bool changed = false;
    if (!type)
        return false;
    PFB_EACH_WIRE_INTO (wire, system, instance) {
        if (!carries_units(system, wire))
            continue;
        const pfb_units units = units_at(system, pfb_pin_origin(system, wire->from));
        const unsigned offset = pfb_pin_parameter(system, wire->to)->units_offset;
        const pfb_parameter *setting = pfb_parameter_at(type, pfb_parameter_held_at(type, offset));
        if (offset && setting && setting->access != PFB_ACCESS_READ_ONLY &&
            !units_at(system, wire->to) && units) {
            *(pfb_units *)(void *)(block + offset) = units;
            changed = true;
        }
    }
    if (type->start)
        type->start(block);
    return changed;
}

static void compare_ends(pfb_linker *linker, const pfb_wire *wire)
{
    const pfb_system *system = linker->system;
    const pfb_pin origin = pfb_pin_origin(system, wire->from);
    const pfb_units from = units_at(system, origin);
    const pfb_units to = units_at(system, wire->to);
    if (!from || !to || from == to)
        return;
    const pfb_instance *source = &system->instances.at[origin.instance];
    const pfb_instance *destination = &system->instances.at[wire->to.instance];
    /* A channel is the device's own doing, so there it cannot be meant. */
    (wire->node ? pfb_warning : pfb_error)(
        linker->report, pfb_wire_place(system, wire),
        "%s.%s is in %s, but %s.%s takes %s; nothing converts between them", source->name,
        pfb_pin_variable(system, origin)->name, pfb_units_symbol(from), destination->name,
        pfb_pin_parameter(system, wire->to)->name, pfb_units_symbol(to));
}

void pfb_link_units(pfb_linker *linker)
{
    pfb_system *system = linker->system;
    const size_t count = system->instances.count;
    for (uint32_t i = 0; i < count; i++)
        if (pfb_system_type(system, i) && pfb_system_type(system, i)->start)
            pfb_system_type(system, i)->start(pfb_system_block(system, i));

    /* With the flow for measurements, and against it for readbacks. */
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < 2 * count; i++)
            changed |= inherit(system, linker->order[i < count ? i : 2 * count - 1 - i]);
    }
    for (size_t i = 0; i < system->wires.count; i++)
        if (carries_units(system, &system->wires.at[i]))
            compare_ends(linker, &system->wires.at[i]);
}
