#include "cli/sim/loops.h"

#include "devmodel/parameter.h"
#include "runtime/link/path.h"

#include <string.h>

static pfb_pin pin_with(const pfb_system *system, uint32_t instance, enum pfb_role role)
{
    const pfb_block_type *type = pfb_system_type(system, instance);
    return (pfb_pin){instance, type ? pfb_parameter_with_role(type, role) : PFB_NO_PARAMETER};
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

/* The main output of a block in C, and every output of a user's block outside any composite. */
static bool is_result(const pfb_system *system, pfb_pin pin)
{
    const pfb_parameter *parameter = pfb_pin_parameter(system, pin);
    const pfb_variable *variable = pfb_pin_variable(system, pin);
    const pfb_class *holder = pfb_system_class(system, system->instances.at[pin.instance].parent);
    if (parameter)
        return parameter->roles & PFB_ROLE_MAIN_OUTPUT;
    return variable->section == PFB_SECTION_OUTPUT && variable->type->form <= PFB_FORM_TIME &&
           !(holder && holder->body == PFB_BODY_COMPOSITE);
}

size_t pfb_find_main_outputs(pfb_call *call, const pfb_system *system, size_t most,
                             pfb_probes *probes)
{
    size_t left_out = 0;
    for (uint32_t i = 0; i < system->instances.count; i++) {
        const pfb_class *class_ = pfb_system_class(system, i);
        for (pfb_pin pin = {i, 0}; class_ && pin.index < class_->variable_count; pin.index++) {
            if (is_result(system, pin) && probes->count < most)
                *PFB_APPEND(*probes) = pfb_probe_at(call, system, pin, NULL);
            else if (is_result(system, pin))
                left_out++;
        }
    }
    return left_out;
}
