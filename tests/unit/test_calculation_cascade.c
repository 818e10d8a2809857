/* Each calculation block that has readback, between a real controller and a real output. */
#include <pfb/analog_output.h>
#include <pfb/characterizer.h>
#include <pfb/deadtime.h>
#include <pfb/lead_lag.h>
#include <pfb/pid.h>

#include "tests/support/unit.h"

#include <math.h>

typedef struct chain {
    pfb_pid pid;
    pfb_analog_output valve;
    pfb_lead_lag filter;
    pfb_deadtime delay;
    pfb_characterizer curve;
    pfb_history_sample samples[24];
    const pfb_block_type *type;
    pfb_block *middle;
    pfb_analog *in, *out, *readback, *readback_out;
    float gain, offset; /* of the block in the middle, in the steady state */
    float largest_move;
} chain;

#define INSERT(c, member, described_by)                                                            \
    ((c)->type = &(described_by), (c)->middle = &(c)->member.block, (c)->in = &(c)->member.in,     \
     (c)->out = &(c)->member.out, (c)->readback = &(c)->member.readback,                           \
     (c)->readback_out = &(c)->member.readback_out, (c)->member.readback_in_use = true)

static void insert_middle(chain *c, unsigned kind)
{
    if (kind < 2) {
        pfb_lead_lag_init(&c->filter);
        c->filter.gain = c->gain = kind == 0 ? 2.0f : -0.5f;
        c->filter.lead_time = 3;
        c->filter.lag_time = 1;
        INSERT(c, filter, pfb_lead_lag_type);
    } else if (kind == 2) {
        pfb_deadtime_init(&c->delay);
        c->delay.dead_time = 2;
        c->delay.history = (pfb_history){.samples = c->samples, .capacity = 24};
        c->gain = 1;
        INSERT(c, delay, pfb_deadtime_type);
    } else {
        pfb_characterizer_init(&c->curve);
        c->curve.curve_y = (pfb_real_list){2, {150, -50}};
        c->gain = -2;
        c->offset = 150;
        INSERT(c, curve, pfb_characterizer_type);
    }
}

static void run(chain *c, unsigned scans)
{
    while (scans-- > 0) {
        const float before = c->valve.out.value;
        c->pid.readback = *c->readback_out;
        pfb_pid_execute(&c->pid, 0.1f);
        *c->in = c->pid.out;
        *c->readback = c->valve.readback_out;
        c->type->execute(c->middle, 0.1f);
        c->valve.remote_setpoint = *c->out;
        pfb_analog_output_execute(&c->valve, 0.1f);
        c->largest_move = fmaxf(c->largest_move, fabsf(c->valve.out.value - before));
    }
}

/* The valve starts in MAN at 40, and the measurement is at its setpoint. */
static void for_each_chain(void (*scenario)(chain *))
{
    for (unsigned kind = 0; kind < 4; kind++) {
        chain c = {0};
        insert_middle(&c, kind);
        pfb_pid_init(&c.pid);
        c.pid.block.mode = PFB_MODE_AUTO;
        c.pid.in = good(50);
        c.pid.setpoint = 50;
        c.pid.integral_time = 10;
        c.pid.out_lo_lim = -1000;
        c.pid.out_hi_lim = 1000;
        c.pid.direct_acting = c.gain < 0;
        c.pid.readback_in_use = true;
        pfb_analog_output_init(&c.valve);
        c.valve.out.value = 40;
        run(&c, 5);
        ASSERT_EQUAL(c.pid.block.actual_mode, PFB_MODE_IMAN);
        ASSERT_EQUAL(c.middle->actual_mode, PFB_MODE_IMAN);
        c.valve.block.mode = PFB_MODE_CAS;
        run(&c, 6);
        scenario(&c);
    }
}

static void expect_closed_at(const chain *c, float position)
{
    ASSERT_EQUAL(c->pid.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_EQUAL(c->middle->actual_mode, PFB_MODE_AUTO);
    ASSERT_EQUAL(c->valve.block.actual_mode, PFB_MODE_CAS);
    ASSERT_NEAR(c->valve.out.value, position, 1e-3);
    ASSERT_NEAR(c->pid.out.value, (position - c->offset) / c->gain, 1e-3);
}

static void stay(chain *c)
{
    expect_closed_at(c, 40);
    run(c, 200);
    expect_closed_at(c, 40);
    ASSERT_NEAR(c->largest_move, 0, 1e-4);
}

static void the_cascade_closes_without_a_bump(void) { for_each_chain(stay); }

static void go_through_manual(chain *c)
{
    c->middle->mode = PFB_MODE_MAN;
    c->out->value = 70;
    run(c, 2);
    ASSERT_EQUAL(c->pid.block.actual_mode, PFB_MODE_IMAN);
    c->largest_move = 0;
    c->middle->mode = PFB_MODE_AUTO;
    run(c, 200);
    expect_closed_at(c, 70);
    ASSERT_NEAR(c->largest_move, 0, 1e-4);
}

static void the_master_follows_a_manual_output(void) { for_each_chain(go_through_manual); }

static void saturate(chain *c)
{
    c->pid.in = good(45);
    run(c, 10000); /* free, the integral would add 500 */
    ASSERT_NEAR(c->valve.out.value, 100, 0);
    ASSERT_EQUAL(pfb_limit_of(c->readback_out->status),
                 c->gain > 0 ? PFB_HIGH_LIMITED : PFB_LOW_LIMITED);
    ASSERT_NEAR(c->pid.out.value, (100 - c->offset) / c->gain, 5);
    c->pid.in = good(55);
    run(c, 30);
    CU_ASSERT(c->valve.out.value < 99);
}

static void a_limit_downstream_stops_wind_up(void) { for_each_chain(saturate); }

static void fail_and_recover(chain *c)
{
    c->pid.failsafe_on_bad_input = true;
    c->valve.failsafe_action = PFB_FAILSAFE_TO_VALUE;
    c->valve.failsafe_value = 10;
    c->pid.in.status = PFB_BAD_SENSOR_FAILURE;
    for (unsigned scan = 0; scan < 50; scan++) {
        run(c, 1);
        ASSERT_EQUAL(c->valve.block.actual_mode, PFB_MODE_LO);
    }
    ASSERT_EQUAL(c->readback_out->status, PFB_GOOD_FAILSAFE_ACTIVE);
    c->largest_move = 0;
    c->pid.in.status = PFB_GOOD;
    run(c, 200);
    expect_closed_at(c, 10);
    ASSERT_NEAR(c->largest_move, 0, 1e-4);
}

static void failsafe_passes_both_ways_at_once(void) { for_each_chain(fail_and_recover); }

static void lose_the_master(chain *c)
{
    c->pid.block.mode = PFB_MODE_OOS;
    run(c, 21);
    for (unsigned scan = 0; scan < 50; scan++) {
        run(c, 1);
        ASSERT_EQUAL(c->valve.block.actual_mode, PFB_MODE_LO);
    }
    c->pid.block.mode = PFB_MODE_AUTO;
    c->largest_move = 0;
    run(c, 200);
    expect_closed_at(c, 0);
    ASSERT_NEAR(c->largest_move, 0, 1e-4);
}

static void a_bad_master_keeps_the_output_in_failsafe(void) { for_each_chain(lose_the_master); }

static void pass_over(chain *c)
{
    *c->readback = (pfb_analog){30, PFB_GOOD_NOT_SELECTED | PFB_HIGH_LIMITED};
    c->type->execute(c->middle, 0.1f);
    ASSERT_EQUAL(c->readback_out->status,
                 PFB_GOOD_NOT_SELECTED | (c->gain > 0 ? PFB_HIGH_LIMITED : PFB_LOW_LIMITED));
    ASSERT_NEAR(c->readback_out->value, (30 - c->offset) / c->gain, 1e-4);
}

static void a_selector_can_tell_the_master_it_is_passed_over(void) { for_each_chain(pass_over); }

CU_TestInfo unit_tests[] = {
    TEST(the_cascade_closes_without_a_bump),
    TEST(the_master_follows_a_manual_output),
    TEST(a_limit_downstream_stops_wind_up),
    TEST(failsafe_passes_both_ways_at_once),
    TEST(a_bad_master_keeps_the_output_in_failsafe),
    TEST(a_selector_can_tell_the_master_it_is_passed_over),
    CU_TEST_INFO_NULL,
};
