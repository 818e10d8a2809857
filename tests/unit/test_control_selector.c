/* A flow controller and a pressure controller share a valve. Both measurements lag its position. */
#include <pfb/analog_output.h>
#include <pfb/control_selector.h>
#include <pfb/pid.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_pid pids[2];
static pfb_control_selector selector;
static pfb_analog_output valve;
static float pressure_load;
static float largest_move;
static float highest_pressure;

static void scan(int count)
{
    for (; count > 0; count--) {
        for (int i = 0; i < 2; i++) {
            pids[i].readback = selector.readback_out[i];
            pfb_pid_execute(&pids[i], 0.1f);
            selector.in[i] = pids[i].out;
        }
        selector.output.readback = valve.readback_out;
        pfb_control_selector_execute(&selector, 0.1f);
        const float before = valve.out.value;
        valve.remote_setpoint = selector.output.out;
        pfb_analog_output_execute(&valve, 0.1f);
        pids[0].in.value += (valve.out.value - pids[0].in.value) * 0.02f;
        pids[1].in.value += (valve.out.value + pressure_load - pids[1].in.value) * 0.02f;
        largest_move = fmaxf(largest_move, fabsf(valve.out.value - before));
        highest_pressure = fmaxf(highest_pressure, pids[1].in.value);
    }
}

/* At rest with the valve at 40, and the pressure 20 below its limit. */
static void set_up(void)
{
    pfb_control_selector_init(&selector);
    pfb_analog_output_init(&valve);
    for (int i = 0; i < 2; i++) {
        pfb_pid_init(&pids[i]);
        pids[i].in = good(40);
        pids[i].setpoint = i == 0 ? 40 : 60;
        pids[i].integral_time = 5;
        pids[i].block.mode = PFB_MODE_AUTO;
        pids[i].readback_in_use = selector.in_use[i] = true;
    }
    selector.output.readback_in_use = true;
    selector.block.mode = PFB_MODE_AUTO;
    valve.block.mode = PFB_MODE_CAS;
    valve.out.value = 40;
    pressure_load = largest_move = highest_pressure = 0;
    scan(5000);
}

static void the_controller_passed_over_waits_at_gain_times_error(void)
{
    set_up();
    ASSERT_NEAR(largest_move, 0, 0);
    ASSERT_EQUAL(selector.selected, 1);
    ASSERT_EQUAL(pids[0].readback.status, PFB_GOOD_CASCADE);
    ASSERT_EQUAL(pids[1].readback.status, PFB_GOOD_NOT_SELECTED | PFB_HIGH_LIMITED);
    ASSERT_NEAR(pids[1].out.value, 40 + 20, 0.5);
}

static void the_override_takes_over_at_its_limit_and_gives_back(void)
{
    set_up();
    for (int i = 1; i <= 3000; i++) {
        pressure_load = 0.01f * (float)i;
        scan(1);
    }
    scan(1000);
    ASSERT_EQUAL(selector.selected, 2);
    ASSERT_NEAR(valve.out.value, 30, 0.01);
    CU_ASSERT(highest_pressure < 60.6f); /* PI lags a ramp by slope Ti / gain = 0.5 */
    pressure_load = 0;
    scan(1000);
    ASSERT_EQUAL(selector.selected, 1);
    ASSERT_NEAR(valve.out.value, 40, 0.01);
    CU_ASSERT(largest_move < 1);
}

static void a_limit_at_the_valve_reaches_both(void)
{
    set_up();
    valve.sp_hi_lim = 35;
    scan(5000);
    ASSERT_NEAR(pids[0].out.value, 35, 0.2);
    ASSERT_NEAR(pids[1].out.value, 35 + 25, 0.6);
}

static void manual_takes_both_along_and_ends_without_a_bump(void)
{
    set_up();
    selector.block.mode = PFB_MODE_MAN;
    selector.output.out.value = 25;
    scan(1000);
    for (int i = 0; i < 2; i++) {
        ASSERT_EQUAL(pids[i].block.actual_mode, PFB_MODE_IMAN);
        ASSERT_NEAR(pids[i].out.value, 25, 0);
    }
    largest_move = 0;
    selector.block.mode = PFB_MODE_AUTO;
    scan(1000);
    CU_ASSERT(largest_move < 0.35f);
    ASSERT_NEAR(valve.out.value, 40, 0.01);
}

static void the_controller_passed_over_can_stop_control_or_ask_for_failsafe(void)
{
    set_up();
    pids[1].block.mode = PFB_MODE_OOS;
    scan(5);
    ASSERT_EQUAL(selector.block.mode_reason, PFB_REASON_BAD_INPUT);
    ASSERT_NEAR(valve.out.value, 40, 0);
    pids[1].block.mode = PFB_MODE_AUTO;
    pids[1].failsafe_on_bad_input = true;
    pids[1].in.status = PFB_BAD;
    for (int i = 0; i < 10; i++) {
        scan(1);
        ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
    }
    pids[1].in.status = PFB_GOOD;
    scan(1000);
    ASSERT_NEAR(valve.out.value, 40, 0.01);
}

static uint8_t select_from(uint8_t type, float a, float b, float c)
{
    const float values[] = {a, b, c};
    selector.block.mode = PFB_MODE_AUTO;
    selector.select_type = type;
    for (int i = 0; i < 3; i++) {
        selector.in[i].value = values[i];
        selector.in_use[i] = true;
    }
    pfb_control_selector_execute(&selector, 1);
    return selector.selected;
}

static void each_type_with_ties_and_an_input_that_stands_aside(void)
{
    pfb_control_selector_init(&selector);
    selector.in[0] = selector.in[1] = selector.in[2] = good(0);
    ASSERT_EQUAL(select_from(PFB_CONTROL_SELECT_MINIMUM, 5, 9, 1), 3);
    ASSERT_EQUAL(select_from(PFB_CONTROL_SELECT_MINIMUM, 1, 1, 1), 3);
    ASSERT_EQUAL(select_from(PFB_CONTROL_SELECT_MAXIMUM, 5, 9, 1), 2);
    ASSERT_EQUAL(select_from(PFB_CONTROL_SELECT_MIDDLE, 5, 9, 1), 1);
    ASSERT_NEAR(selector.output.out.value, 5, 0);
    ASSERT_EQUAL(selector.readback_out[1].status, PFB_GOOD_NOT_SELECTED | PFB_HIGH_LIMITED);
    ASSERT_EQUAL(selector.readback_out[2].status, PFB_GOOD_NOT_SELECTED | PFB_LOW_LIMITED);
    selector.in[2].status = PFB_GOOD_DO_NOT_SELECT;
    ASSERT_EQUAL(select_from(PFB_CONTROL_SELECT_MINIMUM, 5, 9, 1), 1);
    ASSERT_EQUAL(select_from(PFB_CONTROL_SELECT_MIDDLE, 5, 9, 1), 0);
}

CU_TestInfo unit_tests[] = {
    TEST(the_controller_passed_over_waits_at_gain_times_error),
    TEST(the_override_takes_over_at_its_limit_and_gives_back),
    TEST(a_limit_at_the_valve_reaches_both),
    TEST(manual_takes_both_along_and_ends_without_a_bump),
    TEST(the_controller_passed_over_can_stop_control_or_ask_for_failsafe),
    TEST(each_type_with_ties_and_an_input_that_stands_aside),
    CU_TEST_INFO_NULL,
};
