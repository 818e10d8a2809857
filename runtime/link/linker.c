#include "runtime/link/linker.h"

#include <stdlib.h>

#define LEAST_QUEUE 256
#define MOST_DATA ((size_t)1 << 31)

uint32_t pfb_linker_reserve(pfb_linker *linker, size_t bytes)
{
    const size_t offset = linker->data_size;
    linker->data_size += (bytes + sizeof(int64_t) - 1) / sizeof(int64_t) * sizeof(int64_t);
    return (uint32_t)offset;
}

uint32_t pfb_linker_end_of(const pfb_linker *linker, uint32_t instance)
{
    const pfb_system *system = linker->system;
    uint32_t end = instance + 1;
    while (end < system->instances.count && system->instances.at[end].parent != PFB_NONE &&
           system->instances.at[end].parent >= instance)
        end++;
    return end;
}

void pfb_linker_add_wire(pfb_linker *linker, pfb_wire wire)
{
    pfb_system *system = linker->system;
    pfb_instance *destination = &system->instances.at[wire.to.instance];
    wire.previous = destination->last_wire;
    destination->last_wire = (uint32_t)system->wires.count;
    *PFB_APPEND(system->wires) = wire;
}

/* Room for an event on every wire at once, several times over. */
static void reserve_queue(pfb_linker *linker)
{
    pfb_plan *plan = &linker->system->plan;
    size_t wanted = 0;
    for (size_t i = 0; i < linker->system->wires.count; i++)
        wanted += linker->system->wires.at[i].is_event ? 4 : 0;
    plan->queue_capacity = LEAST_QUEUE;
    while (plan->queue_capacity < wanted)
        plan->queue_capacity *= 2;
    plan->queue = pfb_linker_reserve(linker, plan->queue_capacity * sizeof(uint32_t));
}

static const pfb_node *the_system(const pfb_model *model, pfb_report *report)
{
    const pfb_node *system = pfb_node_child(model->root, NULL, "System");
    const pfb_node *second = system ? pfb_node_child(model->root, system, "System") : NULL;
    if (second)
        pfb_error(report, pfb_node_place(second, NULL), "a file can hold only one SYSTEM");
    if (system && !pfb_node_child(system, NULL, "Device") && !report->errors)
        pfb_error(report, pfb_node_place(system, NULL), "this system has no DEVICE");
    return system;
}

pfb_system *pfb_link(const pfb_model *model, const pfb_link_options *options, pfb_report *report)
{
    const unsigned long errors = report->errors;
    const pfb_node *node = the_system(model, report);
    if (!node)
        return NULL;
    pfb_system *system = pfb_allocate(1, sizeof *system);
    pfb_linker linker = {.system = system, .options = options, .report = report};
    system->name = pfb_node_text(node, "Name");

    pfb_link_instances(&linker, node);
    pfb_link_connections(&linker);
    reserve_queue(&linker);
    if (linker.data_size > MOST_DATA) {
        pfb_error(report, pfb_node_place(node, NULL), "this system needs more than 2 GiB of data");
    } else {
        system->data = pfb_allocate(linker.data_size, 1);
        pfb_link_starting_values(&linker);
        pfb_link_channels(&linker);
        pfb_link_order(&linker);
        pfb_link_units(&linker);
        pfb_link_settings(&linker);
        pfb_link_factory_values(&linker);
    }
    if (report->errors == errors)
        pfb_link_plan(&linker);
    free(linker.order);
    if (report->errors == errors)
        return system;
    pfb_system_free(system);
    return NULL;
}
