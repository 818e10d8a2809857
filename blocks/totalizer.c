#include "blocks/totalizer.h"

#include <pfb/table.h>

#include "blocks/calculation.h"
#include "blocks/total.h"
#include "devmodel/block.h"

/* A scan is late if it comes after more than this many seconds, and this many times the last. */
#define LATE_SECONDS 1.0f
#define LATE_RATIO 10.0f

void pfb_totalizer_init(pfb_totalizer *totalizer)
{
    const pfb_meter meter = {
        .time_base = 1.0f, .gain = 1.0f, .reverse.status = PFB_BAD_NOT_CONNECTED};
    *totalizer = (pfb_totalizer){
        .in = PFB_UNFED,
        .meter = meter,
        .in_2 = PFB_UNFED,
        .meter_2 = meter,
        .out = PFB_NOT_RUN,
        .longest_interval = 300.0f,
        .good_limit = 99.0f,
        .trip_hold_time = 5.0f,
        .carry = true,
        .reset_in.status = PFB_BAD_NOT_CONNECTED,
        .trip.status = PFB_BAD_OUT_OF_SERVICE,
        .pre_trip.status = PFB_BAD_OUT_OF_SERVICE,
        .good_share = 100.0f,
    };
    pfb_block_init(&totalizer->block, PFB_CALCULATION_MODES, PFB_MODE_AUTO);
}

static bool meter_sound(const pfb_meter *meter)
{
    return meter->type <= PFB_TOTALIZER_PULSES && pfb_finite(meter->gain) &&
           pfb_within(meter->time_base, PFB_TOTALIZER_LEAST_TIME, FLT_MAX) &&
           pfb_non_negative(meter->counter_wrap);
}

static bool records_sound(const pfb_totalizer *totalizer)
{
    return pfb_total_finite(&totalizer->total) && pfb_finite(totalizer->shown) &&
           pfb_finite(totalizer->gross.part[0]) && pfb_finite(totalizer->doubtful.part[0]) &&
           pfb_finite(totalizer->uncounted_time.part[0]) &&
           pfb_finite(totalizer->period_elapsed.part[0]) && pfb_finite(totalizer->last_total) &&
           pfb_finite(totalizer->last_doubtful) && pfb_finite(totalizer->last_setpoint);
}

const char *pfb_totalizer_check(const void *block)
{
    const pfb_totalizer *totalizer = block;
    if (!meter_sound(&totalizer->meter) || !meter_sound(&totalizer->meter_2))
        return PFB_HELP("an input's INPUT_TYPE, TIME_BASE, GAIN or COUNTER_WRAP is out of range");
    if (totalizer->direction > PFB_TOTALIZER_REVERSE)
        return PFB_HELP("DIRECTION is not one of its choices");
    if (!pfb_within(totalizer->longest_interval, PFB_TOTALIZER_LEAST_TIME, FLT_MAX))
        return PFB_HELP("LONGEST_INTERVAL must be 0.001 seconds or more");
    if (!pfb_within(totalizer->good_limit, 0.0f, 100.0f) ||
        !pfb_within(totalizer->uncertain_limit, 0.0f, 100.0f))
        return PFB_HELP("GOOD_LIMIT and UNCERTAIN_LIMIT must be from 0 to 100");
    if (!pfb_non_negative(totalizer->total_setpoint) ||
        !pfb_non_negative(totalizer->pre_trip_amount) ||
        !pfb_non_negative(totalizer->trip_hold_time) || !pfb_non_negative(totalizer->reset_period))
        return PFB_HELP("TOTAL_SETPOINT, PRE_TRIP_AMOUNT and times must be 0 or more");
    if (!pfb_finite(totalizer->out.value) || !records_sound(totalizer))
        return PFB_HELP("a total is not a number");
    return NULL;
}

/* For the sums that only describe the total: they stop at the largest float. */
static void tally(pfb_total *sum, float amount)
{
    if (amount != 0.0f && !pfb_total_add(sum, amount))
        *sum = pfb_total_of(FLT_MAX);
}

static void start_from(pfb_totalizer *totalizer, pfb_total total)
{
    totalizer->total = total;
    totalizer->gross = pfb_total_of(0.0f);
    totalizer->doubtful = pfb_total_of(0.0f);
    totalizer->uncounted_time = pfb_total_of(0.0f);
}

/* From the total to the output, and back. */
static pfb_total as_shown(const pfb_totalizer *totalizer, pfb_total total)
{
    if (!totalizer->count_down)
        return total;
    pfb_total left = {{-total.part[0], -total.part[1], -total.part[2]}};
    tally(&left, totalizer->total_setpoint);
    return left;
}

static void take_written_total(pfb_totalizer *totalizer)
{
    if (totalizer->out.value != totalizer->shown)
        start_from(totalizer, as_shown(totalizer, pfb_total_of(totalizer->out.value)));
}

/* What one input gives in one scan. */
typedef struct portion {
    float amount;
    float doubtful; /* the size of what was guessed or missed */
    pfb_status status;
    bool missed;
} portion;

static bool is_late(const pfb_meter *meter, float dt)
{
    return meter->state.has_last && meter->state.last_interval > 0.0f &&
           dt > pfb_max(LATE_SECONDS, LATE_RATIO * meter->state.last_interval);
}

static portion rate_portion(const pfb_totalizer *totalizer, const pfb_meter *meter, pfb_analog in,
                            float dt)
{
    const float span = dt / meter->time_base * meter->gain;
    const float before = meter->state.has_last ? meter->state.last : 0.0f;
    if (dt > totalizer->longest_interval) {
        const bool bad = pfb_is_bad(in.status);
        const float rate = pfb_max(pfb_abs(before), bad ? 0.0f : pfb_abs(in.value));
        return (portion){.doubtful = pfb_abs(rate * span),
                         .status = pfb_status_worse(in.status, PFB_UNCERTAIN_SUBNORMAL),
                         .missed = true};
    }
    if (!pfb_is_bad(in.status) && is_late(meter, dt)) {
        /* Nothing says when the rate changed, so the new one gets only a usual scan. */
        const float usual = span * (meter->state.last_interval / dt);
        return (portion){.amount = before * (span - usual) + in.value * usual,
                         .doubtful = pfb_abs((in.value - before) * (span - usual)),
                         .status = in.status};
    }
    if (!pfb_is_bad(in.status))
        return (portion){.amount = in.value * span, .status = in.status};
    const float guess = before * span;
    if (totalizer->zero_if_bad || !meter->state.has_last)
        return (portion){.doubtful = pfb_abs(guess), .status = in.status, .missed = true};
    return (portion){
        .amount = guess, .status = PFB_UNCERTAIN_LAST_USABLE, .doubtful = pfb_abs(guess)};
}

/* The counter goes on through a gap or a Bad reading, so its next reading makes up for either. */
static portion pulse_portion(const pfb_meter *meter, pfb_analog in)
{
    if (pfb_is_bad(in.status) || !meter->state.has_last)
        return (portion){.status = in.status};
    float pulses = in.value - meter->state.last;
    if (pulses < 0.0f)
        pulses = (meter->counter_wrap - meter->state.last) + in.value;
    if (in.value < meter->state.last && (meter->counter_wrap == 0.0f || pulses < 0.0f))
        return (portion){.status = PFB_UNCERTAIN_SUBNORMAL, .missed = true}; /* it has restarted */
    return (portion){.amount = pulses * meter->gain, .status = in.status};
}

static portion read_meter(const pfb_totalizer *totalizer, pfb_meter *meter, pfb_analog in, float dt)
{
    in.status = pfb_code_of(pfb_status_passed_on(pfb_status_of(in)));
    if (meter->state.last_type != meter->type)
        meter->state.has_last = false;
    meter->state.last_type = meter->type;

    portion got = meter->type == PFB_TOTALIZER_RATE ? rate_portion(totalizer, meter, in, dt)
                                                    : pulse_portion(meter, in);
    if (dt > 0.0f)
        meter->state.last_interval = dt;
    if (!pfb_is_bad(in.status)) {
        meter->state.last = in.value;
        meter->state.has_last = true;
        if (!pfb_is_good(in.status) && !totalizer->use_uncertain && !got.missed)
            got.doubtful = pfb_max(got.doubtful, pfb_abs(got.amount));
    }
    if (pfb_switch_read(&meter->state.reversed, meter->reverse))
        got.amount = -got.amount;
    return got;
}

static float in_direction(uint8_t direction, float amount)
{
    if (direction == PFB_TOTALIZER_NET || !pfb_finite(amount))
        return amount;
    return pfb_max(direction == PFB_TOTALIZER_FORWARD ? amount : -amount, 0.0f);
}

static void weigh(pfb_totalizer *totalizer, portion got)
{
    tally(&totalizer->gross, got.missed ? got.doubtful : pfb_abs(got.amount));
    tally(&totalizer->doubtful, got.doubtful);
}

/* Gives the status of this scan's amount. */
static pfb_status count(pfb_totalizer *totalizer, float dt)
{
    portion sum = read_meter(totalizer, &totalizer->meter, totalizer->in, dt);
    weigh(totalizer, sum);
    if (totalizer->in_2_in_use) {
        const portion second = read_meter(totalizer, &totalizer->meter_2, totalizer->in_2, dt);
        weigh(totalizer, second);
        sum.amount += second.amount;
        sum.missed |= second.missed;
        sum.status = pfb_is_bad(sum.status) != pfb_is_bad(second.status)
                         ? (pfb_status)PFB_UNCERTAIN_SUBNORMAL
                         : pfb_status_worse(sum.status, second.status);
    }
    if (!pfb_total_add(&totalizer->total, in_direction(totalizer->direction, sum.amount))) {
        sum = (portion){.doubtful = FLT_MAX, .status = PFB_BAD, .missed = true};
        weigh(totalizer, sum);
    }
    if (sum.missed)
        tally(&totalizer->uncounted_time, dt);
    return sum.status;
}

static void stand_still(pfb_totalizer *totalizer, float dt)
{
    totalizer->meter.state.has_last = false;
    totalizer->meter_2.state.has_last = false;
    if (pfb_non_negative(dt))
        tally(&totalizer->uncounted_time, dt);
}

static void end_batch(pfb_totalizer *totalizer, bool carry)
{
    pfb_total next = pfb_total_of(0.0f);
    if (carry) {
        next = totalizer->total;
        tally(&next, -totalizer->total_setpoint);
    }
    totalizer->last_total = carry ? totalizer->total_setpoint : totalizer->total.part[0];
    totalizer->last_doubtful = totalizer->doubtful.part[0];
    totalizer->last_setpoint = totalizer->total_setpoint;
    totalizer->reset_count++;
    start_from(totalizer, next);
}

/* The time beyond the period goes towards the next, so that the resets do not drift. */
static bool period_is_over(pfb_totalizer *totalizer, float dt)
{
    const float period = totalizer->reset_period;
    pfb_total *elapsed = &totalizer->period_elapsed;
    if (period == 0.0f) {
        *elapsed = pfb_total_of(0.0f);
        return false;
    }
    tally(elapsed, dt);
    /* A hundred times 0.01f falls just short of 1, which must not cost a scan. */
    const float periods = elapsed->part[0] / period + 2 * FLT_EPSILON;
    if (periods < 1.0f)
        return false;
    if (periods > 1e6f || !pfb_total_add(elapsed, -(float)(uint32_t)periods * period))
        *elapsed = pfb_total_of(0.0f);
    return true;
}

static bool reset_is_due(pfb_totalizer *totalizer, float dt)
{
    const bool was_on = totalizer->state.reset_in;
    const bool edge = pfb_switch_read(&totalizer->state.reset_in, totalizer->reset_in) && !was_on;
    const bool commanded = totalizer->reset;
    totalizer->reset = false;
    return period_is_over(totalizer, dt) || edge || commanded;
}

static bool is_within(const pfb_totalizer *totalizer, float amount)
{
    return totalizer->total_setpoint > 0.0f &&
           totalizer->total.part[0] >= totalizer->total_setpoint - amount;
}

static void run_batch(pfb_totalizer *totalizer, float dt)
{
    if (pfb_timer_held(&totalizer->state.trip_timer, totalizer->state.trip_held,
                       totalizer->trip_hold_time, dt))
        totalizer->state.trip_held = false;

    if (reset_is_due(totalizer, dt)) {
        end_batch(totalizer, false);
        totalizer->state.trip_held = false;
    } else if (totalizer->auto_reset && totalizer->block.mode == PFB_MODE_AUTO &&
               is_within(totalizer, 0.0f)) {
        end_batch(totalizer, totalizer->carry);
        totalizer->state.trip_held = true;
        pfb_timer_stop(&totalizer->state.trip_timer);
        pfb_timer_held(&totalizer->state.trip_timer, true, totalizer->trip_hold_time, 0.0f);
    }
    totalizer->trip.value = totalizer->state.trip_held || is_within(totalizer, 0.0f);
    totalizer->pre_trip.value =
        totalizer->trip.value || is_within(totalizer, totalizer->pre_trip_amount);
}

static pfb_status status_from_share(pfb_totalizer *totalizer)
{
    const float gross = totalizer->gross.part[0];
    const float doubtful = gross > 0.0f ? totalizer->doubtful.part[0] / gross : 0.0f;
    totalizer->good_share = pfb_clamp(100.0f - 100.0f * doubtful, 0.0f, 100.0f);
    if (totalizer->good_share < totalizer->uncertain_limit)
        return PFB_BAD;
    return totalizer->good_share < totalizer->good_limit ? PFB_UNCERTAIN_SUBNORMAL : PFB_GOOD;
}

static void set_statuses(pfb_totalizer *totalizer, pfb_status status)
{
    totalizer->out.status = status;
    totalizer->trip.status = pfb_code_of(status);
    totalizer->pre_trip.status = pfb_code_of(status);
}

/* No host can write the records, so one that the caller has spoilt would be a fault for good. */
static void mend_records(pfb_totalizer *totalizer)
{
    float *const records[] = {
        &totalizer->shown,
        &totalizer->gross.part[0],
        &totalizer->doubtful.part[0],
        &totalizer->uncounted_time.part[0],
        &totalizer->period_elapsed.part[0],
        &totalizer->last_total,
        &totalizer->last_doubtful,
        &totalizer->last_setpoint,
    };
    for (unsigned i = 0; i < PFB_COUNT(records); i++)
        if (!pfb_finite(*records[i]))
            *records[i] = 0.0f;
    if (!pfb_total_finite(&totalizer->total))
        totalizer->total = as_shown(totalizer, pfb_total_of(totalizer->shown));
}

void pfb_totalizer_execute(pfb_totalizer *totalizer, float dt)
{
    const pfb_status halted =
        pfb_block_begin(&totalizer->block, pfb_totalizer_check(totalizer), dt);
    if (pfb_is_bad(halted)) {
        mend_records(totalizer);
        pfb_output_halt(&totalizer->out, totalizer->shown, halted);
        set_statuses(totalizer, halted);
        stand_still(totalizer, dt);
        return;
    }

    take_written_total(totalizer);
    const bool manual = totalizer->block.mode == PFB_MODE_MAN;
    pfb_status status = PFB_GOOD;
    if (manual)
        stand_still(totalizer, dt);
    else
        status = count(totalizer, dt);
    run_batch(totalizer, dt);
    status = pfb_status_worse(status, status_from_share(totalizer));

    totalizer->shown = as_shown(totalizer, totalizer->total).part[0];
    totalizer->out.value = totalizer->shown;
    if (pfb_abs(totalizer->shown) >= FLT_MAX)
        status = PFB_BAD;
    set_statuses(totalizer, manual ? (pfb_status)(PFB_GOOD | PFB_CONSTANT) : status);
    const uint16_t second = totalizer->in_2_in_use ? pfb_input_error(totalizer->in_2) : 0;
    pfb_block_end(&totalizer->block, totalizer->block.mode, PFB_REASON_NONE,
                  pfb_input_error(totalizer->in) | second);
}
