/* Warns where a signal passes through a block that knows nothing of status, and comes out Good. */
#include "runtime/link/linker.h"
#include "runtime/link/path.h"

#include <stdlib.h>

static bool is_carrying(const pfb_wire *wire)
{
    return !wire->is_event && !wire->is_idle && wire->from.instance != PFB_NONE;
}

/* For each block with no statuses, a wire by which one reaches it and is lost, or NULL. */
static const pfb_wire **find_losses(const pfb_system *system)
{
    const pfb_wire **losses = pfb_allocate(system->instances.count, sizeof(const pfb_wire *));
    for (bool changed = true; changed;) {
        changed = false;
        /* In both directions, so that a long chain needs few rounds however it is declared. */
        for (size_t turn = 0; turn < 2 * system->wires.count; turn++) {
            const pfb_wire *wire =
                &system->wires
                     .at[turn < system->wires.count ? turn : 2 * system->wires.count - 1 - turn];
            if (!is_carrying(wire) || losses[wire->to.instance] ||
                pfb_system_type(system, wire->to.instance) || pfb_pin_is_boundary(system, wire->to))
                continue;
            const pfb_pin origin = pfb_pin_origin(system, wire->from);
            losses[wire->to.instance] = pfb_pin_status(system, origin).index != PFB_NO_PARAMETER
                                            ? wire
                                            : losses[origin.instance];
            changed = changed || losses[wire->to.instance];
        }
    }
    return losses;
}

void pfb_link_lost_statuses(pfb_linker *linker)
{
    const pfb_system *system = linker->system;
    if (!linker->has_natives || !linker->options->checking)
        return;
    const pfb_wire **losses = find_losses(system);
    for (size_t i = 0; i < system->wires.count; i++) {
        const pfb_wire *wire = &system->wires.at[i];
        if (!is_carrying(wire))
            continue;
        const pfb_pin status = pfb_pin_status(system, wire->to);
        const pfb_wire *loss = losses[pfb_pin_origin(system, wire->from).instance];
        if (!loss || status.index == PFB_NO_PARAMETER || pfb_wire_into(system, status) ||
            pfb_given_value(linker, status) ||
            pfb_system_type(system, wire->to.instance)->kind == PFB_KIND_SIMULATION)
            continue;
        pfb_warning(linker->report, pfb_wire_place(system, wire),
                    "the status of %s is lost in %s, so %s is always Good; wire or set %s",
                    pfb_pin_path(system, pfb_pin_origin(system, loss->from)).text,
                    pfb_instance_path(system, loss->to.instance).text,
                    pfb_pin_path(system, wire->to).text, pfb_pin_variable(system, status)->name);
    }
    free((void *)losses);
}
