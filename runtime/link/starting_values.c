/* Brings each block to the state in which it will start. */
#include <pfb/device.h>

#include "runtime/link/linker.h"
#include "runtime/link/path.h"
#include "runtime/link/write.h"

#include <strings.h>

/* A resource, or a block that stands in for the plant, takes no orders from the device. */
static bool is_member(const pfb_block_type *type)
{
    return type && type->kind != PFB_KIND_RESOURCE && type->kind != PFB_KIND_SIMULATION;
}

static void assemble_device(pfb_linker *linker, uint32_t instance)
{
    pfb_system *system = linker->system;
    const uint32_t end = pfb_linker_end_of(linker, instance);
    pfb_member *members = pfb_arena_allocate(&system->arena, end - instance, sizeof *members);
    uint32_t count = 0;
    uint32_t place = 0;
    for (uint32_t i = instance + 1; i < end; i++) {
        const pfb_block_type *type = pfb_system_type(system, i);
        if (system->instances.at[i].parent != instance)
            place++;
        if (type && type->kind != PFB_KIND_RESOURCE)
            pfb_system_block(system, i)->number = place;
        if (is_member(type))
            members[count++] = (pfb_member){type, pfb_system_block(system, i)};
    }
    pfb_device *device = (pfb_device *)(void *)pfb_system_block(system, instance);
    device->in_service = linker->options->in_service;
    pfb_device_attach(device, members, count);
}

static void preset(pfb_linker *linker, pfb_pin pin, const char *value, pfb_place place)
{
    pfb_refusal refusal;
    if (!pfb_write_text(linker->system, PFB_WRITER_START, pin, value, &refusal))
        pfb_error(linker->report, place, "cannot set %s.%s: %s",
                  linker->system->instances.at[pin.instance].name,
                  pfb_pin_parameter(linker->system, pin)->name, refusal.text);
}

static bool given_before(const pfb_node *owner, const pfb_node *parameter)
{
    for (const pfb_node *earlier = pfb_node_child(owner, NULL, "Parameter"); earlier != parameter;
         earlier = pfb_node_child(owner, earlier, "Parameter"))
        if (strcasecmp(pfb_node_text(earlier, "Name"), pfb_node_text(parameter, "Name")) == 0)
            return true;
    return false;
}

static void preset_from_file(pfb_linker *linker, uint32_t instance)
{
    const pfb_node *node = linker->system->instances.at[instance].node;
    PFB_EACH_CHILD (parameter, node, "Parameter") {
        const char *name = pfb_node_text(parameter, "Name");
        const pfb_place place = pfb_node_place(parameter, "Name");
        const pfb_pin pin = {instance, pfb_find_parameter(pfb_system_type(linker->system, instance),
                                                          name, place, linker->report)};
        if (pin.index == PFB_NO_PARAMETER)
            continue;
        if (given_before(node, parameter))
            pfb_error(linker->report, place, "%s is given twice; keep one", name);
        else
            preset(linker, pin, pfb_node_text(parameter, "Value"),
                   pfb_node_place(parameter, "Value"));
    }
}

void pfb_link_starting_values(pfb_linker *linker)
{
    pfb_system *system = linker->system;
    for (uint32_t i = 0; i < system->instances.count; i++)
        if (pfb_system_type(system, i))
            pfb_system_type(system, i)->init(pfb_system_block(system, i));
    for (uint32_t i = 0; i < system->instances.count; i++) {
        if (pfb_system_type(system, i) == &pfb_device_type)
            assemble_device(linker, i);
        if (pfb_system_type(system, i))
            preset_from_file(linker, i);
    }
    for (size_t i = 0; i < linker->options->override_count; i++) {
        const pfb_override *given = &linker->options->overrides[i];
        pfb_pin pin;
        if (pfb_find_pin(system, given->path, given->place, linker->report, &pin))
            preset(linker, pin, given->value, given->place);
    }
}
