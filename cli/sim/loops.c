#include "cli/sim/loops.h"

#include "devmodel/parameter.h"
#include "runtime/link/path.h"

#include <string.h>

static pfb_pin pin_with(const pfb_system *system, uint32_t instance, enum pfb_role role)
{
    return (pfb_pin){instance, pfb_parameter_with_role(pfb_system_type(system, instance), role)};
}

pfb_loops pfb_find_loops(pfb_call *call, const pfb_system *system, size_t most)
{
    pfb_loops loops = {0};
    for (uint32_t i = 0; i < system->instances.count; i++) {
        const pfb_pin measurement = pin_with(system, i, PFB_ROLE_MEASUREMENT);
        const pfb_pin setpoint = pin_with(system, i, PFB_ROLE_WORKING_SETPOINT);
        const pfb_pin output = pin_with(system, i, PFB_ROLE_MAIN_OUTPUT);
        if (measurement.index == PFB_NO_PARAMETER || setpoint.index == PFB_NO_PARAMETER ||
            output.index == PFB_NO_PARAMETER)
            continue;
        if (loops.found.count == most) {
            loops.left_out++;
            continue;
        }
        const pfb_path path = pfb_instance_path(system, i);
        *PFB_APPEND(loops.found) = (pfb_loop){
            .name = pfb_arena_text(&call->arena, path.text, strlen(path.text)),
            .instance = i,
            .measurement = pfb_probe_at(call, system, measurement, NULL),
            .setpoint = pfb_probe_at(call, system, setpoint, NULL),
            .output = pfb_probe_at(call, system, output, NULL),
            .mode = pfb_probe_at(call, system, (pfb_pin){i, PFB_INDEX_ACTUAL_MODE}, NULL),
        };
    }
    return loops;
}

size_t pfb_find_main_outputs(pfb_call *call, const pfb_system *system, size_t most,
                             pfb_probes *probes)
{
    size_t left_out = 0;
    for (uint32_t i = 0; i < system->instances.count; i++) {
        const pfb_pin output = pin_with(system, i, PFB_ROLE_MAIN_OUTPUT);
        if (output.index != PFB_NO_PARAMETER && probes->count < most)
            *PFB_APPEND(*probes) = pfb_probe_at(call, system, output, NULL);
        else if (output.index != PFB_NO_PARAMETER)
            left_out++;
    }
    return left_out;
}
