#include "blocks/pulse_train.h"

#include "devmodel/numeric.h"

static bool may_switch(pfb_pulse_train *train, float minimum, float dt)
{
    return !train->has_switched || pfb_timer_held(&train->since_switch, true, minimum, dt);
}

static void switch_to(pfb_pulse_train *train, bool on)
{
    if (on == train->on)
        return;
    train->on = on;
    train->has_switched = true;
    pfb_timer_stop(&train->since_switch);
    pfb_timer_held(&train->since_switch, true, 0.0f, 0.0f);
}

static void begin_cycle(pfb_pulse_train *train)
{
    /* After a whole cycle fully on or off, an old debt no longer means anything to the process. */
    if (train->at_an_end)
        train->owed = pfb_sum_of(0.0f);
    train->at_an_end = true;
    train->pulse_given = train->on;
}

static void account(pfb_pulse_train *train, float cycle, float dt)
{
    pfb_sum_add(&train->owed, (train->share - (train->on ? 1.0f : 0.0f)) * dt);
    if (pfb_abs(train->owed.high) > 2 * cycle)
        train->owed = pfb_sum_of(pfb_clamp(train->owed.high, -2 * cycle, 2 * cycle));

    pfb_sum_add(&train->phase, dt);
    if (train->phase.high + dt / 2 >= cycle) {
        pfb_sum_add(&train->phase, -cycle);
        if (pfb_abs(train->phase.high) > dt)
            train->phase = pfb_sum_of(0.0f); /* the cycle has become shorter */
        begin_cycle(train);
    }
}

/* Each edge goes to the nearest scan, which is what `slack` is for. */
static bool wanted(const pfb_pulse_train *train, pfb_pulse_timing timing, float slack)
{
    if (train->share <= 0.0f || train->share >= 1.0f)
        return train->share >= 1.0f;
    const float time_left = timing.cycle - train->phase.high;
    const float due = train->owed.high + train->share * time_left;
    if (train->on)
        return due > slack || time_left + slack < timing.minimum_off;
    return !train->pulse_given && due > slack && due + slack >= timing.minimum_on;
}

void pfb_pulse_train_run(pfb_pulse_train *train, pfb_pulse_timing timing, float share, float dt)
{
    dt = pfb_min(dt, PFB_LONGEST_CYCLE);
    timing.cycle = pfb_max(timing.cycle, dt);
    if (train->running) {
        account(train, timing.cycle, dt);
    } else {
        train->phase = train->owed = pfb_sum_of(0.0f);
        train->running = true;
        begin_cycle(train);
    }
    train->share = share;
    train->at_an_end = train->at_an_end && (share <= 0.0f || share >= 1.0f);

    if (may_switch(train, train->on ? timing.minimum_on : timing.minimum_off, dt))
        switch_to(train, wanted(train, timing, dt / 2));
    train->pulse_given = train->pulse_given || train->on;
}

void pfb_pulse_train_force(pfb_pulse_train *train, bool on, float dt)
{
    may_switch(train, 0.0f, pfb_clamp(dt, 0.0f, PFB_LONGEST_CYCLE));
    switch_to(train, on);
    train->running = false;
}
