#include "runtime/exec/dispatch.h"

#include "devmodel/access.h"
#include "devmodel/parameter.h"

#include <string.h>

static uint32_t block_at(const pfb_plan *plan, uint32_t instruction)
{
    uint32_t block = 0;
    while (block + 1 < plan->block_count && plan->blocks[block + 1].code <= instruction)
        block++;
    return block;
}

static void fault(pfb_executor *executor, pfb_notice_kind kind, uint32_t instruction)
{
    if (!executor->faulted)
        executor->notify(
            executor->context,
            &(pfb_notice){.kind = kind, .block = block_at(executor->plan, instruction)});
    executor->faulted = true;
}

static uint32_t *queue_slot(const pfb_executor *executor, uint32_t count)
{
    uint32_t *queue = (void *)(executor->data + executor->plan->queue);
    return &queue[count & (executor->plan->queue_capacity - 1)];
}

static void post(pfb_executor *executor, uint32_t entry)
{
    if (executor->muted)
        return;
    if (executor->posted - executor->taken == executor->plan->queue_capacity)
        fault(executor, PFB_NOTICE_QUEUE_OVERFLOW, entry);
    else
        *queue_slot(executor, executor->posted++) = entry;
}

static void write_checked(pfb_executor *executor, const pfb_plan_write *wire)
{
    const pfb_block_type *from_type = executor->plan->blocks[wire->from_block].type;
    const pfb_block_type *to_type = executor->plan->blocks[wire->to_block].type;
    const pfb_block *source = pfb_executor_block(executor, wire->from_block);
    const pfb_parameter *target = pfb_parameter_at(to_type, wire->to);

    /* A setting has no status, so a Bad value must not reach it. */
    pfb_value status;
    if (target->direction != PFB_DIRECTION_INPUT &&
        pfb_read(from_type, source, pfb_parameter_status(from_type, wire->from), &status) ==
            PFB_OK &&
        pfb_is_bad((pfb_status)status.as.integer))
        return;

    pfb_value value = pfb_value_of(pfb_parameter_at(from_type, wire->from), source);
    if (target->type == PFB_TYPE_REAL && pfb_is_integer_type(value.type))
        value = pfb_real((float)value.as.integer);
    pfb_notice notice = {PFB_NOTICE_WRITE_REFUSED, wire->to_block, wire->to, PFB_OK, NULL};
    notice.result =
        pfb_write_as(PFB_WRITER_WIRE, to_type, pfb_executor_block(executor, wire->to_block),
                     wire->to, value, &notice.conflict);
    if (notice.result != PFB_OK && notice.result != executor->data[wire->refused])
        executor->notify(executor->context, &notice);
    executor->data[wire->refused] = (uint8_t)notice.result;
}

/* Seconds since the block last ran. In a scan they are the same for block after block. */
static float take_interval(pfb_executor *executor, uint32_t last_run_offset)
{
    int64_t *last_run = (void *)(executor->data + last_run_offset);
    const int64_t interval = executor->now - *last_run;
    *last_run = executor->now;
    if (interval != executor->last_interval) {
        executor->last_interval = interval;
        executor->last_dt = (float)interval / 1e9f;
    }
    return executor->last_dt;
}

static void run_entry(pfb_executor *executor, uint32_t entry)
{
    const pfb_plan *plan = executor->plan;
    uint8_t *data = executor->data;
    for (const pfb_instruction *at = &plan->code[entry];; at++) {
        switch (at->operation) {
        case PFB_OP_COPY_1:
            data[at->a] = data[at->b];
            break;
        case PFB_OP_COPY_2:
            memcpy(data + at->a, data + at->b, 2);
            break;
        case PFB_OP_COPY_4:
            memcpy(data + at->a, data + at->b, 4);
            break;
        case PFB_OP_COPY_SIGNAL:
            memcpy(data + at->a, data + at->b, sizeof(float));
            data[at->a + offsetof(pfb_analog, status)] = data[at->b + offsetof(pfb_analog, status)];
            break;
        case PFB_OP_SET_FLAG:
            data[at->a] = true;
            break;
        case PFB_OP_WRITE:
            write_checked(executor, &plan->writes[at->a]);
            break;
        case PFB_OP_START:
            take_interval(executor, at->b);
            if (plan->blocks[at->a].type->start)
                plan->blocks[at->a].type->start(pfb_executor_block(executor, at->a));
            break;
        case PFB_OP_EXECUTE:
            plan->blocks[at->a].type->execute(pfb_executor_block(executor, at->a),
                                              take_interval(executor, at->b));
            break;
        case PFB_OP_POST:
            post(executor, at->a);
            break;
        default:
            return;
        }
    }
}

void pfb_dispatch(pfb_executor *executor, uint32_t entry)
{
    const uint32_t first = executor->taken;
    run_entry(executor, entry);
    while (executor->taken != executor->posted && !executor->faulted) {
        entry = *queue_slot(executor, executor->taken++);
        if (executor->taken - first > PFB_MOST_EVENTS_AT_ONCE)
            fault(executor, PFB_NOTICE_ENDLESS_EVENTS, entry);
        else
            run_entry(executor, entry);
    }
    executor->taken = executor->posted;
}
