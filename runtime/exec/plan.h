/* A linked system: constant tables that refer to one block of data by offsets. It holds no names,
 * so running it looks nothing up.
 *
 * Each event input has an entry: a run of instructions that samples the block's inputs, runs it and
 * posts the entries that its event outputs are connected to. */
#ifndef PFB_RUNTIME_PLAN_H
#define PFB_RUNTIME_PLAN_H

#include <pfb/parameter.h>

enum pfb_operation {
    PFB_OP_END,
    PFB_OP_COPY_1, /* data[a] = data[b], for that many bytes */
    PFB_OP_COPY_2,
    PFB_OP_COPY_4,
    PFB_OP_COPY_SIGNAL, /* a pfb_analog */
    PFB_OP_SET_FLAG,    /* data[a] = true */
    PFB_OP_WRITE,       /* makes writes[a] */
    PFB_OP_START,       /* starts blocks[a]; data[b] keeps the time */
    PFB_OP_EXECUTE,     /* executes blocks[a]; data[b] keeps the time of its last run */
    PFB_OP_POST         /* queues the entry at a */
};

typedef struct pfb_instruction {
    uint32_t operation;
    uint32_t a, b;
} pfb_instruction;

typedef struct pfb_plan_block {
    const pfb_block_type *type;
    uint32_t data;
    uint32_t code; /* its first instruction; blocks and their code are in the same order */
} pfb_plan_block;

/* A wire that goes through the checks of a write, as it feeds a setting or changes type. */
typedef struct pfb_plan_write {
    uint32_t from_block, to_block;
    uint32_t refused; /* a byte in the data, so that a lasting refusal is reported once */
    uint16_t from, to;
} pfb_plan_write;

typedef struct pfb_span {
    uint32_t first, count;
} pfb_span;

typedef struct pfb_plan_resource {
    uint32_t device;
    uint32_t block;  /* the resource's own */
    pfb_span blocks; /* those that it holds */
    /* In `steps`: the entries to run, each followed by whatever it has posted. */
    pfb_span start, scan, stop;
} pfb_plan_resource;

typedef struct pfb_plan {
    const pfb_instruction *code;
    const pfb_plan_block *blocks;
    const pfb_plan_write *writes;
    const pfb_plan_resource *resources;
    const uint32_t *steps;
    uint32_t block_count;
    uint32_t resource_count;
    uint32_t queue;          /* where the event queue is in the data */
    uint32_t queue_capacity; /* a power of two */
} pfb_plan;

#endif
