#include "devmodel/alert.h"

#include <pfb/device.h>

#include "devmodel/numeric.h"

enum {
    /* Someone asked for these, or they follow from a fault that has an alarm of its own. */
    NOTICE_ERRORS = PFB_ERROR_SIMULATION_ACTIVE | PFB_ERROR_LOCAL_OVERRIDE | PFB_ERROR_POWER_UP |
                    PFB_ERROR_OUT_OF_SERVICE,
    ADVISORY_ERRORS = PFB_ERROR_MAINTENANCE_SOON | PFB_ERROR_MAINTENANCE_NOW
};

static pfb_alert *waiting_at(const pfb_alerts *alerts, uint32_t place)
{
    const uint32_t to_end = alerts->capacity - alerts->oldest;
    return &alerts->room[place < to_end ? alerts->oldest + place : place - to_end];
}

bool pfb_alerts_take(pfb_alerts *alerts, pfb_alert *alert)
{
    if (alerts->count == 0)
        return false;
    *alert = alerts->room[alerts->oldest];
    alerts->count--;
    if (++alerts->oldest == alerts->capacity)
        alerts->oldest = 0;
    return true;
}

static void count_up(uint32_t *count) { *count += *count < UINT32_MAX; }

static void append(pfb_alerts *alerts, const pfb_block *block, pfb_alert *alert)
{
    if (alerts->count == alerts->capacity) {
        count_up(&alerts->lost);
        if (alerts->count > 0)
            count_up(&waiting_at(alerts, alerts->count - 1)->lost_after);
        return;
    }
    alert->time = block->device->time;
    alert->block = block->number;
    alert->revision = block->revision;
    *waiting_at(alerts, alerts->count++) = *alert;
    if (alerts->count > alerts->peak)
        alerts->peak = alerts->count;
}

void pfb_alerts_init(pfb_alerts *alerts, pfb_alert *room, uint32_t capacity)
{
    *alerts = (pfb_alerts){.append = append, .room = room, .capacity = room ? capacity : 0};
}

/* Through a pointer, so that firmware without a queue does not link the queue's code. */
static void push(const pfb_block *block, pfb_alert *alert)
{
    pfb_alerts *alerts = block->device ? block->device->alerts : NULL;
    if (alerts && alerts->append)
        alerts->append(alerts, block, alert);
}

static void push_alarm(const pfb_block *block, uint16_t kind, uint8_t transition, uint8_t priority,
                       float value)
{
    const bool has_value = pfb_finite(value);
    push(block, &(pfb_alert){
                    .kind = kind,
                    .transition = transition,
                    .priority = priority < PFB_PRIORITY_HIGHEST ? priority : PFB_PRIORITY_HIGHEST,
                    .value = has_value ? value : 0.0f,
                    .has_value = has_value,
                    .parameter = PFB_NO_PARAMETER,
                });
}

void pfb_alarm_set(pfb_block *block, uint16_t kind, bool active, uint8_t priority, float value)
{
    if ((block->active_alarms & kind) == (active ? kind : 0))
        return;
    if (active) {
        block->active_alarms |= kind;
        block->unacknowledged_alarms |= kind;
    } else {
        block->active_alarms &= (uint16_t)~kind;
    }
    push_alarm(block, kind, active ? PFB_ALERT_RAISED : PFB_ALERT_CLEARED, priority, value);
}

uint16_t pfb_alarm_acknowledge(pfb_block *block, uint16_t kinds)
{
    const uint16_t waiting = block->unacknowledged_alarms & kinds;
    block->unacknowledged_alarms ^= waiting;
    for (uint32_t kind = 1; kind <= waiting; kind <<= 1)
        if (waiting & kind)
            push_alarm(block, (uint16_t)kind, PFB_ALERT_ACKNOWLEDGED, PFB_PRIORITY_NOTICE, NAN);
    return waiting;
}

static uint8_t priority_of(unsigned errors)
{
    if (errors & ~(unsigned)(NOTICE_ERRORS | ADVISORY_ERRORS))
        return PFB_PRIORITY_CRITICAL;
    return errors & ADVISORY_ERRORS ? PFB_PRIORITY_ADVISORY : PFB_PRIORITY_NOTICE;
}

void pfb_alert_errors_changed(pfb_block *block, uint16_t errors)
{
    /* A new error raises the alarm afresh, so that one which stands cannot hide it. */
    if (errors & ~block->error)
        block->active_alarms &= (uint16_t)~PFB_ALARM_BLOCK_ERROR;
    pfb_alarm_set(block, PFB_ALARM_BLOCK_ERROR, errors != 0,
                  priority_of(errors ? errors : block->error), (float)errors);
}

void pfb_alert_updated(const pfb_block *block, unsigned index)
{
    push(block, &(pfb_alert){.transition = PFB_ALERT_UPDATED,
                             .priority = PFB_PRIORITY_NOTICE,
                             .parameter = (uint16_t)index});
}

const char *pfb_transition_name(uint8_t transition)
{
    static const char *const names[] = {
        [PFB_ALERT_RAISED] = "RAISED",
        [PFB_ALERT_CLEARED] = "CLEARED",
        [PFB_ALERT_ACKNOWLEDGED] = "ACKNOWLEDGED",
        [PFB_ALERT_UPDATED] = "UPDATED",
    };
    return transition <= PFB_ALERT_UPDATED ? names[transition] : NULL;
}
