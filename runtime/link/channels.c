/* Wires each input or output block to the technology block with its CHANNEL (IEC 61804-2, 4.2). */
#include "devmodel/channel.h"
#include "runtime/link/linker.h"

#include <stdlib.h>

typedef struct channel_end {
    uint32_t device;
    uint32_t number;
    uint32_t instance;
    bool is_technology;
} channel_end;

/* By device and channel, with its technology block first. */
static int compare_ends(const void *left, const void *right)
{
    const channel_end *a = left;
    const channel_end *b = right;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    if (a->is_technology != b->is_technology)
        return a->is_technology ? -1 : 1;
    return a->instance < b->instance ? -1 : 1;
}

static void join_pins(pfb_linker *linker, const channel_end *from, const channel_end *to)
{
    const pfb_system *system = linker->system;
    const pfb_block_type *type = pfb_system_type(system, from->instance);
    for (unsigned index = 0; index < pfb_parameter_count(type); index++) {
        const pfb_wire wire = {
            .from = {from->instance, index},
            .to = {to->instance,
                   pfb_channel_match(type, index, pfb_system_type(system, to->instance))},
        };
        if (wire.to.index == PFB_NO_PARAMETER)
            continue;
        const pfb_wire *earlier = pfb_wire_into(system, wire.to);
        if (!earlier) {
            pfb_linker_add_wire(linker, wire);
            pfb_bring_into_use(linker->system, &wire);
        } else if (earlier->node) {
            pfb_error(linker->report, pfb_node_place(earlier->node, "Destination"),
                      "%s is already fed by channel %lu; remove this connection or the CHANNEL",
                      pfb_node_text(earlier->node, "Destination"), (unsigned long)to->number);
        }
    }
}

static void join_channel(pfb_linker *linker, const channel_end *ends, size_t count)
{
    const pfb_instance *instances = linker->system->instances.at;
    const pfb_instance *first = &instances[ends[0].instance];
    const unsigned long number = ends[0].number;
    if (!ends[0].is_technology)
        return; /* a driver or a table may feed it */

    for (size_t i = 1; i < count; i++) {
        const pfb_instance *other = &instances[ends[i].instance];
        const pfb_place place = pfb_node_place(other->node, NULL);
        if (ends[i].is_technology) {
            pfb_error(linker->report, place, "channel %lu already has the technology block %s",
                      number, first->name);
        } else if (!pfb_channel_fits(first->class_->native, other->class_->native)) {
            pfb_error(linker->report, place, "%s (%s) cannot share channel %lu with %s (%s)",
                      other->name, other->class_->native->name, number, first->name,
                      first->class_->native->name);
        } else if (i > 1 && !ends[i - 1].is_technology &&
                   other->class_->native->kind == PFB_KIND_OUTPUT) {
            pfb_error(linker->report, place, "channel %lu is already driven by %s", number,
                      instances[ends[i - 1].instance].name);
        } else {
            join_pins(linker, &ends[0], &ends[i]);
            join_pins(linker, &ends[i], &ends[0]);
        }
    }
}

void pfb_link_channels(pfb_linker *linker)
{
    const pfb_system *system = linker->system;
    PFB_ARRAY(channel_end) ends = {0};
    for (uint32_t i = 0; i < system->instances.count; i++) {
        const pfb_block_type *type = pfb_system_type(system, i);
        const uint32_t number = type ? pfb_channel_of(type, pfb_system_block(system, i)) : 0;
        if (number)
            *PFB_APPEND(ends) =
                (channel_end){pfb_system_device(system, i), number, i, pfb_is_technology(type)};
    }
    if (ends.count)
        qsort(ends.at, ends.count, sizeof *ends.at, compare_ends);
    for (size_t from = 0, to = 0; from < ends.count; from = to) {
        while (to < ends.count && ends.at[to].device == ends.at[from].device &&
               ends.at[to].number == ends.at[from].number)
            to++;
        join_channel(linker, &ends.at[from], to - from);
    }
    free(ends.at);
}
