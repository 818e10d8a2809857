#include <pfb/trend.h>

#include "devmodel/numeric.h"

pfb_result pfb_trend_init(pfb_trend *trend, const pfb_block_type *type, const pfb_block *block,
                          unsigned index, int64_t interval, pfb_trend_sample *room,
                          uint32_t capacity)
{
    *trend = (pfb_trend){0};
    const pfb_parameter *value = pfb_parameter_at(type, index);
    if (!value)
        return PFB_REFUSED_NO_SUCH_PARAMETER;
    if (value->type != PFB_TYPE_REAL && value->type != PFB_TYPE_BOOL)
        return PFB_REFUSED_WRONG_TYPE;
    if (interval < 0 || !room || capacity == 0)
        return PFB_REFUSED_BELOW_RANGE;

    *trend = (pfb_trend){
        .interval = interval,
        .block = block,
        .value = value,
        .status = pfb_parameter_at(type, pfb_parameter_status(type, index)),
        .room = room,
        .capacity = capacity,
        .worst_status = PFB_GOOD,
    };
    return PFB_OK;
}

static const void *field_of(const pfb_trend *trend, const pfb_parameter *parameter)
{
    return (const uint8_t *)trend->block + parameter->offset;
}

static pfb_analog observe(const pfb_trend *trend)
{
    const void *field = field_of(trend, trend->value);
    pfb_analog signal = {.status = PFB_GOOD};
    if (trend->value->type == PFB_TYPE_REAL)
        signal.value = *(const float *)field;
    else if (*(const bool *)field)
        signal.value = 1.0f;

    if (trend->status)
        signal.status = *(const pfb_status *)field_of(trend, trend->status);
    else if (trend->value->direction == PFB_DIRECTION_OUTPUT &&
             trend->block->actual_mode == PFB_MODE_OOS)
        signal.status = PFB_BAD_OUT_OF_SERVICE;
    return (pfb_analog){pfb_finite(signal.value) ? signal.value : 0.0f, pfb_status_of(signal)};
}

static bool lower_quality(pfb_status a, pfb_status b)
{
    return (pfb_is_bad(a) && !pfb_is_bad(b)) || (!pfb_is_good(a) && pfb_is_good(b));
}

/* Keeps to the grid that the first sample set, so that late calls do not add up to a drift. */
static bool sample_is_due(pfb_trend *trend, int64_t now)
{
    if (!trend->started || trend->interval == 0 || now < trend->last_due) {
        trend->started = true;
        trend->last_due = now;
        return true;
    }
    const uint64_t elapsed = (uint64_t)now - (uint64_t)trend->last_due;
    if (elapsed < (uint64_t)trend->interval)
        return false;
    trend->last_due = now - (int64_t)(elapsed % (uint64_t)trend->interval);
    return true;
}

bool pfb_trend_take(pfb_trend *trend, pfb_trend_sample *sample)
{
    if (trend->count == 0)
        return false;
    *sample = trend->room[trend->oldest];
    trend->count--;
    if (++trend->oldest == trend->capacity)
        trend->oldest = 0;
    return true;
}

static void append(pfb_trend *trend, pfb_trend_sample sample)
{
    pfb_trend_sample dropped;
    const bool full = trend->count == trend->capacity && pfb_trend_take(trend, &dropped);
    const uint32_t to_end = trend->capacity - trend->oldest;
    trend->room[trend->count < to_end ? trend->oldest + trend->count : trend->count - to_end] =
        sample;
    trend->count++;
    if (!full)
        return;

    /* The next sample to be read answers for the time that the dropped one covered. */
    pfb_trend_sample *heir = &trend->room[trend->oldest];
    heir->follows_loss = true;
    if (lower_quality(dropped.worst_status, heir->status) &&
        !lower_quality(heir->worst_status, dropped.worst_status))
        heir->worst_status = dropped.worst_status;
    trend->lost += trend->lost < UINT32_MAX;
}

void pfb_trend_update(pfb_trend *trend, int64_t now)
{
    if (trend->capacity == 0)
        return;
    const pfb_analog signal = observe(trend);
    if (lower_quality(signal.status, trend->worst_status))
        trend->worst_status = signal.status;
    if (!sample_is_due(trend, now))
        return;

    const bool was_worse = lower_quality(trend->worst_status, signal.status);
    append(trend, (pfb_trend_sample){
                      .time = now,
                      .value = signal.value,
                      .status = signal.status,
                      .worst_status = was_worse ? trend->worst_status : signal.status,
                  });
    trend->worst_status = PFB_GOOD;
}
