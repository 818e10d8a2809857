/* One controller and two valves, whose flows add up. */
#include <pfb/analog_output.h>
#include <pfb/pid.h>
#include <pfb/splitter.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_pid pid;
static pfb_splitter splitter;
static pfb_analog_output valves[2];
static float largest_move;

static void scan(int count)
{
    for (; count > 0; count--) {
        pid.readback = splitter.readback_out;
        pfb_pid_execute(&pid, 0.1f);
        splitter.remote_setpoint = pid.out;
        pfb_splitter_execute(&splitter, 0.1f);
        for (int i = 0; i < 2; i++) {
            const float before = valves[i].out.value;
            valves[i].remote_setpoint = splitter.branch[i].out;
            pfb_analog_output_execute(&valves[i], 0.1f);
            splitter.branch[i].readback = valves[i].readback_out;
            largest_move = fmaxf(largest_move, fabsf(valves[i].out.value - before));
        }
        pid.in.value += (valves[0].out.value + valves[1].out.value - pid.in.value) * 0.02f;
    }
}

static void set_up(float first, float second)
{
    pfb_pid_init(&pid);
    pfb_splitter_init(&splitter);
    for (int i = 0; i < 2; i++) {
        pfb_analog_output_init(&valves[i]);
        valves[i].out.value = i == 0 ? first : second;
        valves[i].block.mode = PFB_MODE_CAS;
        splitter.branch[i].readback_in_use = true;
    }
    splitter.block.mode = PFB_MODE_CAS;
    pid.in = good(first + second);
    pid.setpoint = first + second;
    pid.gain = 0.5f;
    pid.integral_time = 5;
    pid.readback_in_use = true;
    pid.block.mode = PFB_MODE_AUTO;
    largest_move = 0;
    scan(10);
}

static void settle_at(float setpoint, float first, float second, uint8_t limit)
{
    pid.setpoint = setpoint;
    scan(3000);
    ASSERT_NEAR(valves[0].out.value, first, 0.01);
    ASSERT_NEAR(valves[1].out.value, second, 0.01);
    ASSERT_EQUAL(splitter.readback_out.status, PFB_GOOD_CASCADE | limit);
}

static void the_controller_starts_from_where_the_valves_are(void)
{
    set_up(60, 0);
    ASSERT_NEAR(pid.out.value, 30, 1e-4);
    set_up(100, 40);
    ASSERT_NEAR(pid.out.value, 70, 1e-4);
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_NEAR(largest_move, 0, 1e-4);
}

static void it_is_limited_only_when_neither_branch_can_move(void)
{
    set_up(60, 0);
    settle_at(130, 100, 30, PFB_NOT_LIMITED);
    valves[0].sp_hi_lim = 70;
    settle_at(50, 50, 0, PFB_NOT_LIMITED);
    settle_at(90, 70, 20, PFB_NOT_LIMITED);
    valves[1].sp_hi_lim = 40;
    settle_at(115, 70, 40, PFB_HIGH_LIMITED);
    CU_ASSERT(pid.out.value < 85);
    settle_at(-5, 0, 0, PFB_LOW_LIMITED);
}

static void one_branch_controls_while_the_other_is_in_manual(void)
{
    set_up(60, 0);
    valves[0].block.mode = PFB_MODE_MAN;
    settle_at(90, 60, 30, PFB_NOT_LIMITED);
    settle_at(58, 60, 0, PFB_LOW_LIMITED);
    CU_ASSERT(pid.out.value > 40);
    settle_at(120, 60, 60, PFB_NOT_LIMITED);
    largest_move = 0;
    valves[0].block.mode = PFB_MODE_CAS;
    settle_at(120, 100, 20, PFB_NOT_LIMITED);
    CU_ASSERT(largest_move < 0.5f);
}

static void with_both_in_manual_the_controller_follows(void)
{
    set_up(60, 0);
    valves[0].block.mode = valves[1].block.mode = PFB_MODE_MAN;
    valves[0].out.value = 20;
    scan(5);
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_IMAN);
    ASSERT_NEAR(pid.out.value, 10, 1e-4);
}

static void failsafe_reaches_both_valves(void)
{
    for (int lost_master = 0; lost_master < 2; lost_master++) {
        set_up(100, 40);
        pid.failsafe_on_bad_input = true;
        splitter.failsafe_on_bad_input = lost_master;
        pid.in.status = PFB_BAD;
        pid.block.mode = lost_master ? PFB_MODE_OOS : PFB_MODE_AUTO;
        for (int i = 0; i < 10; i++) {
            scan(1);
            ASSERT_NEAR(valves[0].out.value + valves[1].out.value, 0, 0);
        }
        pid.in.status = PFB_GOOD;
        pid.block.mode = PFB_MODE_AUTO;
        settle_at(140, 100, 40, PFB_NOT_LIMITED);
    }
}

static float first_output_at(float setpoint)
{
    splitter.setpoint = setpoint;
    pfb_splitter_execute(&splitter, 1);
    return splitter.branch[0].out.value;
}

static void a_falling_branch_mirrors_its_limit(void)
{
    pfb_splitter_init(&splitter);
    splitter.branch[0].out_start = 100;
    splitter.branch[0].out_end = 0;
    ASSERT_NEAR(first_output_at(10), 80, 1e-5);
    splitter.block.mode = PFB_MODE_CAS;
    splitter.remote_setpoint = good(10);
    splitter.branch[0].readback = (pfb_analog){70, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED};
    splitter.branch[0].readback_in_use = true;
    pfb_splitter_execute(&splitter, 1);
    ASSERT_EQUAL(splitter.readback_out.status, PFB_GOOD_CASCADE | PFB_LOW_LIMITED);
}

static void the_first_branch_can_hand_over_with_hysteresis(void)
{
    pfb_splitter_init(&splitter);
    splitter.hand_over = true;
    splitter.hysteresis = 5;
    ASSERT_NEAR(first_output_at(50), 100, 0);
    ASSERT_NEAR(first_output_at(51), 0, 0);
    ASSERT_NEAR(first_output_at(46), 0, 0);
    ASSERT_NEAR(first_output_at(44), 88, 1e-5);
    ASSERT_NEAR(first_output_at(49), 98, 1e-5);
}

CU_TestInfo unit_tests[] = {
    TEST(the_controller_starts_from_where_the_valves_are),
    TEST(it_is_limited_only_when_neither_branch_can_move),
    TEST(one_branch_controls_while_the_other_is_in_manual),
    TEST(with_both_in_manual_the_controller_follows),
    TEST(failsafe_reaches_both_valves),
    TEST(a_falling_branch_mirrors_its_limit),
    TEST(the_first_branch_can_hand_over_with_hysteresis),
    CU_TEST_INFO_NULL,
};
