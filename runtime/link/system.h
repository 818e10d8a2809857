/* A linked system: the plan, its data, and the names by which people know its parts. */
#ifndef PFB_RUNTIME_SYSTEM_H
#define PFB_RUNTIME_SYSTEM_H

#include "runtime/exec/executor.h"
#include "runtime/model/model.h"
#include "runtime/support/name_index.h"

#define PFB_PATH_SIZE 512

/* A device, resource or block. Its number here is also its number in the plan. */
typedef struct pfb_instance {
    const char *name;
    const pfb_node *node;
    const pfb_block_type *type; /* NULL only while a system with faults is being linked */
    uint32_t parent;            /* PFB_NONE for a device */
    uint32_t data;
    uint32_t last_run;  /* where the time of its last execution is in the data */
    uint32_t last_wire; /* the wires that end here, through `previous` */
} pfb_instance;

/* A parameter of an instance, or for an event wire one of the events below. */
typedef struct pfb_pin {
    uint32_t instance;
    uint32_t index;
} pfb_pin;

enum {
    PFB_EVENT_INIT, /* and INITO */
    PFB_EVENT_REQ   /* and CNF */
};

typedef struct pfb_wire {
    pfb_pin from, to;
    const pfb_node *node; /* NULL for a channel */
    uint32_t previous;
    uint32_t refused; /* for a checked write: see pfb_plan_write */
    bool is_event;
    bool delayed; /* it closes a loop, and carries the last scan's value */
} pfb_wire;

typedef struct pfb_system {
    const char *name;
    PFB_ARRAY(pfb_instance) instances;
    PFB_ARRAY(pfb_wire) wires;
    pfb_name_index names; /* in the scope of their parents */
    uint8_t *data;
    pfb_plan plan;
    pfb_arena arena;
} pfb_system;

/* A starting value from outside the file, which wins over the file's. */
typedef struct pfb_override {
    const char *path;
    const char *value;
    pfb_place place;
} pfb_override;

typedef struct pfb_link_options {
    const pfb_override *overrides;
    size_t override_count;
    bool in_service;
} pfb_link_options;

/* Reports every fault that it can find, and gives NULL if there was one. The model must last as
 * long as the system. */
pfb_system *pfb_link(const pfb_model *model, const pfb_link_options *options, pfb_report *report);

void pfb_system_free(pfb_system *system);

static inline pfb_block *pfb_system_block(const pfb_system *system, uint32_t instance)
{
    return (pfb_block *)(void *)(system->data + system->instances.at[instance].data);
}

static inline const pfb_block_type *pfb_system_type(const pfb_system *system, uint32_t instance)
{
    return system->instances.at[instance].type;
}

static inline const pfb_parameter *pfb_pin_parameter(const pfb_system *system, pfb_pin pin)
{
    return pfb_parameter_at(pfb_system_type(system, pin.instance), pin.index);
}

/* The pin of a value's status. Its index is PFB_NO_PARAMETER if the value has none. */
static inline pfb_pin pfb_pin_status(const pfb_system *system, pfb_pin pin)
{
    return (pfb_pin){pin.instance,
                     pfb_parameter_status(pfb_system_type(system, pin.instance), pin.index)};
}

/* The data wire that ends at a pin, or NULL. */
const pfb_wire *pfb_wire_into(const pfb_system *system, pfb_pin pin);

/* Whether a wire also carries its value's status. */
bool pfb_wire_carries_status(const pfb_system *system, const pfb_wire *wire);

#endif
