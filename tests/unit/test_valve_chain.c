/* A flow loop from end to end: PID, ANALOG_OUTPUT, MODULATING_TB and SIM_VALVE. */
#include <pfb/analog_output.h>
#include <pfb/device.h>
#include <pfb/modulating_tb.h>
#include <pfb/pid.h>
#include <pfb/sim_valve.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_device device;
static pfb_pid pid;
static pfb_analog_output output;
static pfb_modulating_tb positioner;
static pfb_sim_valve valve;
static float largest_step; /* of the demand, in the last call of scan() */

/* Ten scans to the second. The flow is the valve's position, after a lag of about 2 s. */
static void scan(int count)
{
    for (largest_step = 0; count > 0; count--) {
        const float before = positioner.demand;
        pid.in.value += 0.05f * (valve.out.value - pid.in.value);
        pid.readback = output.readback_out;
        pfb_pid_execute(&pid, 0.1f);
        output.remote_setpoint = pid.out;
        output.readback = positioner.readback;
        pfb_analog_output_execute(&output, 0.1f);
        positioner.setpoint = output.out;
        positioner.position = valve.out;
        pfb_modulating_tb_execute(&positioner, 0.1f);
        valve.in = good(positioner.demand);
        pfb_sim_valve_execute(&valve, 0.1f);
        largest_step = fmaxf(largest_step, fabsf(positioner.demand - before));
    }
}

static void assert_in_control(void)
{
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_CAS);
    ASSERT_NEAR(valve.out.value, 60, 0.1);
}

static void set_up(void)
{
    static const pfb_member members[] = {{&pfb_pid_type, &pid.block},
                                         {&pfb_analog_output_type, &output.block},
                                         {&pfb_modulating_tb_type, &positioner.block}};
    pfb_pid_init(&pid);
    pfb_analog_output_init(&output);
    pfb_modulating_tb_init(&positioner);
    pfb_sim_valve_init(&valve);
    pfb_device_init(&device);
    pfb_device_attach(&device, members, 3);
    pid.in = good(0);
    pid.setpoint = 60;
    pid.gain = 0.5f;
    pid.integral_time = 4;
    pid.block.mode = PFB_MODE_AUTO;
    output.block.mode = PFB_MODE_CAS;
    pid.readback_in_use = output.readback_in_use = positioner.use_position = true;
    valve.travel_time = 10;
    scan(1500);
    assert_in_control();
}

/* One scan of integral action at an error of 60 moves the demand by 0.75. */
#define SMOOTH 0.8f

static void fail_safe_acts_at_once_and_control_returns_smoothly(void)
{
    static const float demands[] = {0, 60, 25};
    for (unsigned action = 0; action < 3; action++) {
        set_up();
        output.failsafe_action = (uint8_t)action;
        output.failsafe_value = 25;
        device.failsafe_command = true;
        scan(1);
        ASSERT_NEAR(positioner.demand, demands[action], 0.1);
        scan(300);
        ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_IMAN);
        device.failsafe_command = false;
        scan(1500);
        CU_ASSERT(largest_step < SMOOTH);
        assert_in_control();
    }
}

static void the_controller_waits_for_a_stroke_test(void)
{
    set_up();
    positioner.test_command = PFB_ACTUATOR_COMMAND_STROKE_TEST;
    scan(25);
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_IMAN);
    ASSERT_NEAR(output.position.value, 50, 0.1);
    for (int i = 0; i < 1000 && positioner.test_result == PFB_STROKE_RUNNING; i++)
        scan(1);
    ASSERT_EQUAL(positioner.test_result, PFB_STROKE_SUCCESS);
    scan(1000);
    CU_ASSERT(largest_step < SMOOTH);
    assert_in_control();
}

static void control_resumes_from_where_the_valve_was_put_by_hand(void)
{
    set_up();
    positioner.block.mode = PFB_MODE_MAN;
    positioner.demand = 20;
    scan(300);
    ASSERT_NEAR(pid.out.value, 20, 0.01);
    positioner.block.mode = PFB_MODE_AUTO;
    scan(1500);
    CU_ASSERT(largest_step < SMOOTH);
    assert_in_control();
}

/* Half-way through a calibration the valve is shut, and the output block has followed it there. */
static void a_test_cut_short_does_not_become_the_setpoint(void)
{
    static const uint8_t modes[] = {PFB_MODE_AUTO, PFB_MODE_MAN, PFB_MODE_CAS};
    for (unsigned i = 0; i < 3 * 2; i++) {
        set_up();
        output.block.mode = modes[i / 2];
        output.failsafe_action = PFB_FAILSAFE_HOLD;
        positioner.test_command = PFB_ACTUATOR_COMMAND_SELF_CALIBRATION;
        scan(70);
        ASSERT_NEAR(valve.out.value, 0, 0);
        device.failsafe_command = i % 2 == 0;
        positioner.block.mode = i % 2 == 0 ? PFB_MODE_AUTO : PFB_MODE_OOS;
        scan(300);
        ASSERT_NEAR(positioner.demand, 60, 0.1);
        device.failsafe_command = false;
        positioner.block.mode = PFB_MODE_AUTO;
        scan(300);
        CU_ASSERT(largest_step < SMOOTH);
        ASSERT_NEAR(positioner.demand, 60, 0.1);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(fail_safe_acts_at_once_and_control_returns_smoothly),
    TEST(the_controller_waits_for_a_stroke_test),
    TEST(control_resumes_from_where_the_valve_was_put_by_hand),
    TEST(a_test_cut_short_does_not_become_the_setpoint),
    CU_TEST_INFO_NULL,
};
