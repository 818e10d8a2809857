#include "runtime/exec/executor.h"

#include <pfb/device.h>

#include "runtime/exec/dispatch.h"
#include "runtime/exec/scan_resource.h"

static pfb_scan_resource *state_of(const pfb_executor *executor, const pfb_plan_resource *resource)
{
    return (pfb_scan_resource *)(void *)pfb_executor_block(executor, resource->block);
}

/* A fault ends the steps and stops the resource. */
static void run_steps(pfb_executor *executor, const pfb_plan_resource *resource, pfb_span steps)
{
    executor->faulted = false;
    for (uint32_t i = 0; i < steps.count && !executor->faulted; i++)
        pfb_dispatch(executor, executor->plan->steps[steps.first + i]);
    if (executor->faulted)
        state_of(executor, resource)->block.stopped = true;
}

static void mark_blocks(pfb_executor *executor, const pfb_plan_resource *resource, bool stopped)
{
    pfb_scan_resource *state = state_of(executor, resource);
    if (state->blocks_stopped == stopped)
        return;
    state->blocks_stopped = stopped;
    for (uint32_t i = 0; i < resource->blocks.count; i++) {
        const uint32_t block = resource->blocks.first + i;
        /* The plant goes on when its controller stops. */
        if (executor->plan->blocks[block].type->kind != PFB_KIND_SIMULATION)
            pfb_executor_block(executor, block)->stopped = stopped;
    }
}

static bool is_running(pfb_scan_resource *state)
{
    pfb_scan_resource_type.execute(state, 0.0f);
    return state->block.actual_mode == PFB_MODE_AUTO;
}

static void scan(pfb_executor *executor, const pfb_plan_resource *resource)
{
    pfb_scan_resource *state = state_of(executor, resource);
    if (is_running(state)) {
        mark_blocks(executor, resource, false);
        run_steps(executor, resource, resource->scan);
        if (!executor->faulted)
            return;
        is_running(state);
    }
    /* Stopped blocks still execute, which is how their results turn Bad and outputs turn safe. */
    mark_blocks(executor, resource, true);
    executor->muted = true;
    run_steps(executor, resource, resource->stop);
    executor->muted = false;
}

void pfb_executor_start(pfb_executor *executor)
{
    for (uint32_t i = 0; i < executor->plan->resource_count; i++) {
        const pfb_plan_resource *resource = &executor->plan->resources[i];
        run_steps(executor, resource, resource->start);
    }
}

void pfb_executor_set_time(pfb_executor *executor, int64_t now)
{
    executor->now = now;
    for (uint32_t i = 0; i < executor->plan->resource_count; i++)
        pfb_executor_block(executor, executor->plan->resources[i].device)->device->time = now;
}

int64_t pfb_executor_run(pfb_executor *executor, int64_t now)
{
    int64_t deadline = PFB_NEVER;
    pfb_executor_set_time(executor, now);
    for (uint32_t i = 0; i < executor->plan->resource_count; i++) {
        const pfb_plan_resource *resource = &executor->plan->resources[i];
        pfb_scan_resource *state = state_of(executor, resource);
        if (state->next_scan <= now) {
            scan(executor, resource);
            const int64_t late = now - state->next_scan;
            const int64_t wait =
                state->period - (late < state->period ? late : late % state->period);
            state->next_scan = now < PFB_NEVER - wait ? now + wait : PFB_NEVER;
        }
        if (state->next_scan < deadline)
            deadline = state->next_scan;
    }
    return deadline;
}
