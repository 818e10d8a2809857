/* Writes the plan: an entry for each event input, and the steps of each resource. */
#include "runtime/link/linker.h"

#include <stdlib.h>
#include <string.h>

typedef struct emitter {
    pfb_linker *linker;
    pfb_system *system;
    PFB_ARRAY(pfb_instruction) code;
    PFB_ARRAY(pfb_plan_write) writes;
    PFB_ARRAY(pfb_plan_resource) resources;
    PFB_ARRAY(uint32_t) steps;
    uint32_t (*entries)[2]; /* of each instance's INIT and REQ */
    uint32_t *first_event;  /* the event wires that leave each instance, in the order declared */
    uint32_t *next_event;
} emitter;

static void emit(emitter *e, enum pfb_operation operation, uint32_t a, uint32_t b)
{
    *PFB_APPEND(e->code) = (pfb_instruction){operation, a, b};
}

static uint32_t address_of(const emitter *e, pfb_pin pin)
{
    return e->system->instances.at[pin.instance].data + pfb_pin_parameter(e->system, pin)->offset;
}

static bool is_checked(const emitter *e, const pfb_wire *wire)
{
    const pfb_parameter *from = pfb_pin_parameter(e->system, wire->from);
    const pfb_parameter *to = pfb_pin_parameter(e->system, wire->to);
    /* A channel's units are never refused: the block must see that they no longer fit. */
    const bool is_setting = to->direction != PFB_DIRECTION_INPUT && wire->node;
    return is_setting || from->type != to->type || to->size > sizeof(float) || to->size == 3;
}

static void emit_sample(emitter *e, const pfb_wire *wire)
{
    const pfb_parameter *parameter = pfb_pin_parameter(e->system, wire->to);
    const uint32_t to = address_of(e, wire->to);
    const uint32_t from = address_of(e, wire->from);
    const bool with_status = pfb_wire_carries_status(e->system, wire);
    const uint32_t to_status = with_status ? address_of(e, pfb_pin_status(e->system, wire->to)) : 0;
    const uint32_t from_status =
        with_status ? address_of(e, pfb_pin_status(e->system, wire->from)) : 0;

    if (parameter->flag_offset)
        emit(e, PFB_OP_SET_FLAG, to - parameter->offset + parameter->flag_offset, 0);
    if (is_checked(e, wire)) {
        emit(e, PFB_OP_WRITE, (uint32_t)e->writes.count, 0);
        *PFB_APPEND(e->writes) =
            (pfb_plan_write){wire->from.instance, wire->to.instance, wire->refused,
                             (uint16_t)wire->from.index, (uint16_t)wire->to.index};
    } else if (parameter->size < sizeof(float)) {
        emit(e, parameter->size == 1 ? PFB_OP_COPY_1 : PFB_OP_COPY_2, to, from);
    } else if (with_status && to_status == to + offsetof(pfb_analog, status) &&
               from_status == from + offsetof(pfb_analog, status)) {
        emit(e, PFB_OP_COPY_SIGNAL, to, from);
        return;
    } else {
        emit(e, PFB_OP_COPY_4, to, from);
    }
    if (with_status)
        emit(e, PFB_OP_COPY_1, to_status, from_status);
}

enum {
    PROMPT = 1,
    DELAYED = 2
};

static void emit_samples(emitter *e, uint32_t instance, unsigned which)
{
    for (uint32_t at = e->system->instances.at[instance].last_wire; at != PFB_NONE;
         at = e->system->wires.at[at].previous) {
        const pfb_wire *wire = &e->system->wires.at[at];
        if (!wire->is_event && (which & (wire->delayed ? DELAYED : PROMPT)))
            emit_sample(e, wire);
    }
}

static void emit_entries(emitter *e, uint32_t instance)
{
    const uint32_t last_run = e->system->instances.at[instance].last_run;
    /* The plant has a state before the first scan; the device's blocks have yet to run. */
    const bool is_plant = pfb_system_type(e->system, instance)->kind == PFB_KIND_SIMULATION;
    for (uint32_t event = PFB_EVENT_INIT; event <= PFB_EVENT_REQ; event++) {
        e->entries[instance][event] = (uint32_t)e->code.count;
        if (event == PFB_EVENT_REQ || is_plant)
            emit_samples(e, instance, PROMPT);
        emit(e, event == PFB_EVENT_REQ ? PFB_OP_EXECUTE : PFB_OP_START, instance, last_run);
        for (uint32_t at = e->first_event[instance]; at != PFB_NONE; at = e->next_event[at]) {
            const pfb_wire *wire = &e->system->wires.at[at];
            if (wire->from.index == event)
                emit(e, PFB_OP_POST, wire->to.instance, wire->to.index); /* resolved later */
        }
        emit(e, PFB_OP_END, 0, 0);
    }
}

static bool is_wired(const emitter *e, uint32_t instance, uint32_t event)
{
    for (uint32_t at = e->system->instances.at[instance].last_wire; at != PFB_NONE;
         at = e->system->wires.at[at].previous)
        if (e->system->wires.at[at].is_event && e->system->wires.at[at].to.index == event)
            return true;
    return false;
}

/* The event for a resource's blocks in signal-flow order, and then for their device. */
static pfb_span list_steps(emitter *e, const pfb_plan_resource *resource, uint32_t first_entry,
                           uint32_t event, bool wired_too)
{
    const uint32_t first = (uint32_t)e->steps.count;
    if (first_entry != PFB_NONE)
        *PFB_APPEND(e->steps) = first_entry;
    for (uint32_t i = 0; i < resource->blocks.count; i++) {
        const uint32_t block = e->linker->order[resource->blocks.first + i];
        if (wired_too || !is_wired(e, block, event))
            *PFB_APPEND(e->steps) = e->entries[block][event];
    }
    *PFB_APPEND(e->steps) = e->entries[resource->device][event];
    return (pfb_span){first, (uint32_t)e->steps.count - first};
}

static void emit_resource(emitter *e, uint32_t instance)
{
    pfb_plan_resource resource = {
        .device = e->system->instances.at[instance].parent,
        .block = instance,
        .blocks = {instance + 1, pfb_linker_end_of(e->linker, instance) - instance - 1},
    };
    /* Delayed wires are sampled before any block runs, so the order cannot change their value. */
    const uint32_t latch = (uint32_t)e->code.count;
    for (uint32_t i = 0; i < resource.blocks.count; i++)
        emit_samples(e, resource.blocks.first + i, DELAYED);
    emit(e, PFB_OP_END, 0, 0);

    resource.start = list_steps(e, &resource, PFB_NONE, PFB_EVENT_INIT, false);
    resource.scan = list_steps(e, &resource, latch, PFB_EVENT_REQ, false);
    resource.stop = list_steps(e, &resource, latch, PFB_EVENT_REQ, true);
    *PFB_APPEND(e->resources) = resource;
}

static void index_event_wires(emitter *e)
{
    memset(e->first_event, 0xFF, e->system->instances.count * sizeof *e->first_event);
    for (uint32_t at = (uint32_t)e->system->wires.count; at-- > 0;) {
        const pfb_wire *wire = &e->system->wires.at[at];
        if (wire->is_event) {
            e->next_event[at] = e->first_event[wire->from.instance];
            e->first_event[wire->from.instance] = at;
        }
    }
}

/* Moves a finished array into the system's arena. */
static void *keep(emitter *e, void *items, size_t count, size_t size)
{
    void *kept = pfb_arena_allocate(&e->system->arena, count, size);
    if (count)
        memcpy(kept, items, count * size);
    free(items);
    return kept;
}

#define KEEP(e, array) keep(e, (array).at, (array).count, sizeof *(array).at)

void pfb_link_plan(pfb_linker *linker)
{
    pfb_system *system = linker->system;
    const uint32_t count = (uint32_t)system->instances.count;
    emitter e = {.linker = linker, .system = system};
    e.entries = pfb_allocate(count, sizeof *e.entries);
    e.first_event = pfb_allocate(count, sizeof *e.first_event);
    e.next_event = pfb_allocate(system->wires.count, sizeof *e.next_event);
    index_event_wires(&e);

    pfb_plan_block *blocks = pfb_arena_allocate(&system->arena, count, sizeof *blocks);
    for (uint32_t i = 0; i < count; i++) {
        blocks[i] = (pfb_plan_block){pfb_system_type(system, i), system->instances.at[i].data,
                                     (uint32_t)e.code.count};
        emit_entries(&e, i);
    }
    for (size_t i = 0; i < e.code.count; i++)
        if (e.code.at[i].operation == PFB_OP_POST)
            e.code.at[i].a = e.entries[e.code.at[i].a][e.code.at[i].b];
    for (uint32_t i = 0; i < count; i++)
        if (blocks[i].type->kind == PFB_KIND_RESOURCE)
            emit_resource(&e, i);

    system->plan.blocks = blocks;
    system->plan.block_count = count;
    system->plan.resource_count = (uint32_t)e.resources.count;
    system->plan.code = KEEP(&e, e.code);
    system->plan.writes = KEEP(&e, e.writes);
    system->plan.resources = KEEP(&e, e.resources);
    system->plan.steps = KEEP(&e, e.steps);
    free(e.entries);
    free(e.first_event);
    free(e.next_event);
}
