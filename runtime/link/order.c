/* Puts each resource's blocks in signal-flow order: a block comes after those that feed it, and
 * otherwise as it was declared. The search keeps its own stack, as a chain can be very long. */
#include "runtime/link/linker.h"

#include <stdlib.h>

enum {
    UNSEEN,
    ON_PATH,
    PLACED
};

/* A block that waits for its sources, and the wire that is being followed back from it. */
typedef struct visit {
    uint32_t instance;
    uint32_t wire;
} visit;

typedef struct search {
    pfb_linker *linker;
    uint8_t *progress;
    visit *path;
    uint32_t depth;
    uint32_t placed;
} search;

static bool closes_loop(const pfb_system *system, const pfb_wire *wire)
{
    if (wire->is_event)
        return false;
    if (pfb_system_type(system, wire->from.instance)->kind == PFB_KIND_SIMULATION &&
        pfb_system_type(system, wire->to.instance)->kind != PFB_KIND_SIMULATION)
        return true;
    const pfb_pin ends[] = {wire->from, wire->to};
    for (int i = 0; i < 2; i++) {
        const bool is_status =
            pfb_pin_status(system, (pfb_pin){ends[i].instance, ends[i].index - 1}).index ==
            ends[i].index;
        const pfb_pin value = {ends[i].instance, ends[i].index - (is_status ? 1 : 0)};
        if (pfb_pin_parameter(system, value)->roles & PFB_ROLE_READBACK)
            return true;
    }
    return false;
}

static bool sets_order(const pfb_system *system, const pfb_wire *wire)
{
    const bool initialises = wire->is_event && wire->to.index == PFB_EVENT_INIT;
    return !wire->delayed && !initialises &&
           system->instances.at[wire->from.instance].parent ==
               system->instances.at[wire->to.instance].parent;
}

static void enter(search *s, uint32_t instance)
{
    s->progress[instance] = ON_PATH;
    s->path[s->depth++] = (visit){instance, s->linker->system->instances.at[instance].last_wire};
}

/* The path has come back to `repeated`. The first-declared block of that cycle is to run first, so
 * the wire into it is delayed, and the search goes on from there. */
static void break_cycle(search *s, uint32_t repeated)
{
    pfb_system *system = s->linker->system;
    uint32_t earliest = s->depth - 1;
    for (uint32_t i = earliest; s->path[i].instance != repeated;)
        if (s->path[--i].instance < s->path[earliest].instance)
            earliest = i;
    while (s->depth > earliest + 1)
        s->progress[s->path[--s->depth].instance] = UNSEEN;

    pfb_wire *wire = &system->wires.at[s->path[earliest].wire];
    const pfb_instance *block = &system->instances.at[wire->to.instance];
    wire->delayed = true;
    if (!wire->is_event)
        pfb_warning(s->linker->report, pfb_node_place(wire->node ? wire->node : block->node, NULL),
                    "the wires form a cycle, so %s runs before %s and gets its value from the last "
                    "scan",
                    block->name, system->instances.at[wire->from.instance].name);
}

static void place(search *s, uint32_t instance)
{
    const pfb_system *system = s->linker->system;
    enter(s, instance);
    while (s->depth > 0) {
        visit *top = &s->path[s->depth - 1];
        if (top->wire == PFB_NONE) {
            s->progress[top->instance] = PLACED;
            s->linker->order[s->placed++] = top->instance;
            s->depth--;
            continue;
        }
        const pfb_wire *wire = &system->wires.at[top->wire];
        if (!sets_order(system, wire) || s->progress[wire->from.instance] == PLACED)
            top->wire = wire->previous;
        else if (s->progress[wire->from.instance] == ON_PATH)
            break_cycle(s, wire->from.instance);
        else
            enter(s, wire->from.instance);
    }
}

void pfb_link_order(pfb_linker *linker)
{
    pfb_system *system = linker->system;
    const size_t count = system->instances.count;
    for (size_t i = 0; i < system->wires.count; i++)
        system->wires.at[i].delayed = closes_loop(system, &system->wires.at[i]);

    linker->order = pfb_allocate(count, sizeof *linker->order);
    search s = {linker, pfb_allocate(count, 1), pfb_allocate(count, sizeof(visit)), 0, 0};
    for (uint32_t i = 0; i < count; i++)
        if (s.progress[i] == UNSEEN)
            place(&s, i);
    free(s.progress);
    free(s.path);
}
