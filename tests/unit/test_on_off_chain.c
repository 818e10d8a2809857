/* DISCRETE_OUTPUT, ON_OFF_TB and SIM_ON_OFF_VALVE, joined as the linker would join them. */
#include <pfb/alert.h>
#include <pfb/device.h>
#include <pfb/discrete_output.h>
#include <pfb/on_off_tb.h>
#include <pfb/sim_on_off_valve.h>

#include "tests/support/unit.h"

static pfb_device device;
static pfb_discrete_output output;
static pfb_on_off_tb actuator;
static pfb_sim_on_off_valve valve;

/* Ten scans to the second. */
static void scan(int count)
{
    for (; count > 0; count--) {
        output.readback = actuator.readback;
        pfb_discrete_output_execute(&output, 0.1f);
        actuator.setpoint = output.out;
        actuator.position = valve.out;
        pfb_on_off_tb_execute(&actuator, 0.1f);
        valve.in = (pfb_discrete){actuator.demand, PFB_GOOD};
        pfb_sim_on_off_valve_execute(&valve, 0.1f);
    }
}

static void command(bool open, int scans)
{
    output.remote_setpoint = (pfb_discrete){open, PFB_GOOD};
    scan(scans);
}

/* Closed, in cascade, with a valve that takes 4 s. */
static void set_up(void)
{
    static const pfb_member members[] = {{&pfb_discrete_output_type, &output.block},
                                         {&pfb_on_off_tb_type, &actuator.block}};
    pfb_discrete_output_init(&output);
    pfb_on_off_tb_init(&actuator);
    pfb_sim_on_off_valve_init(&valve);
    pfb_device_init(&device);
    pfb_device_attach(&device, members, 2);
    device.in_service = output.readback_in_use = actuator.use_position = true;
    output.block.mode = PFB_MODE_CAS;
    valve.travel_time = 4;
    command(false, 3);
}

static void break_times_delay_leaving_each_state(void)
{
    set_up();
    actuator.break_time_close = 1;
    actuator.break_time_open = 2;
    command(true, 9);
    command(false, 1);
    command(true, 10);
    CU_ASSERT_FALSE(actuator.demand);
    scan(1);
    CU_ASSERT(actuator.demand);
    scan(19);
    ASSERT_NEAR(valve.position.value, 50, 1e-3);
    CU_ASSERT_FALSE(output.position.value);
    scan(25);
    CU_ASSERT(output.position.value);
    command(false, 20);
    CU_ASSERT(actuator.demand);
    scan(1);
    CU_ASSERT_FALSE(actuator.demand);
}

static void fail_safe_passes_inversion_and_break_times(void)
{
    static const struct {
        uint8_t action;
        bool value, demand;
    } cases[] = {{PFB_FAILSAFE_DE_ENERGIZE, false, false},
                 {PFB_FAILSAFE_HOLD, true, true},
                 {PFB_FAILSAFE_TO_VALUE, true, false},
                 {PFB_FAILSAFE_TO_VALUE, false, true}};
    for (unsigned i = 0; i < 4 * 3; i++) {
        set_up();
        output.invert = true;
        output.failsafe_action = cases[i / 3].action;
        output.failsafe_value = cases[i / 3].value;
        command(false, 50);
        CU_ASSERT(actuator.demand);
        actuator.break_time_open = 100;
        device.failsafe_command = i % 3 == 0;
        output.block.stopped = actuator.block.stopped = i % 3 == 1;
        output.remote_setpoint.status = i % 3 == 2 ? PFB_BAD : PFB_GOOD;
        scan(1);
        ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_LO);
        ASSERT_EQUAL(actuator.demand, cases[i / 3].demand);
    }
}

static void a_lost_setpoint_holds_then_returns_by_the_handshake(void)
{
    set_up();
    output.failsafe_time = 2;
    command(true, 50);
    output.remote_setpoint = (pfb_discrete){false, PFB_BAD};
    scan(20);
    CU_ASSERT(actuator.demand);
    scan(1);
    CU_ASSERT_FALSE(actuator.demand);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_FAILSAFE_ACTIVE);

    output.remote_setpoint = (pfb_discrete){true, PFB_GOOD_CASCADE};
    scan(5);
    CU_ASSERT_FALSE(actuator.demand);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_INITIALIZATION_REQUEST);
    output.remote_setpoint.status = PFB_GOOD_INITIALIZATION_ACKNOWLEDGE;
    scan(1);
    CU_ASSERT(actuator.demand);
}

static void a_silent_host_is_lost(void)
{
    set_up();
    output.block.mode = PFB_MODE_RCAS;
    output.rcas_in = (pfb_discrete){true, PFB_GOOD};
    output.rcas_written = true;
    scan(200);
    CU_ASSERT(actuator.demand && output.rcas_out.value);
    scan(1);
    CU_ASSERT_FALSE(actuator.demand);
    ASSERT_EQUAL(output.block.mode_reason, PFB_REASON_HOST_TIMEOUT);
}

static void the_actuator_has_its_own_fail_safe(void)
{
    set_up();
    actuator.failsafe_action = PFB_FAILSAFE_TO_VALUE;
    actuator.failsafe_value = true;
    actuator.break_time_close = 100;
    output.block.mode = PFB_MODE_OOS;
    scan(1);
    CU_ASSERT(actuator.demand);
    ASSERT_EQUAL(actuator.block.mode_reason, PFB_REASON_BAD_SETPOINT);
}

static void manual_at_either_block_returns_without_a_bump(void)
{
    for (int at_valve = 0; at_valve < 2; at_valve++) {
        set_up();
        output.block.mode = PFB_MODE_AUTO;
        pfb_block *block = at_valve ? &actuator.block : &output.block;
        block->mode = PFB_MODE_MAN;
        scan(2);
        *(at_valve ? &actuator.demand : &output.out.value) = true;
        scan(50);
        block->mode = PFB_MODE_AUTO;
        scan(50);
        CU_ASSERT(output.setpoint && valve.out.value);
        ASSERT_EQUAL(actuator.travel_count, 0);
    }
}

static void simulation_freezes_the_valve(void)
{
    set_up();
    output.simulate = output.simulated.value = true;
    command(true, 5);
    CU_ASSERT_FALSE(actuator.demand);
    CU_ASSERT(output.readback.value && output.position.value);
    ASSERT_EQUAL(output.position.status, PFB_UNCERTAIN_SIMULATED);
    output.simulate = false;
    scan(3);
    CU_ASSERT(actuator.demand);
    CU_ASSERT_FALSE(output.position.value);
}

static void cycles_are_counted_up_to_a_limit(void)
{
    set_up();
    actuator.travel_count_limit = 3;
    for (unsigned change = 1; change <= 6; change++) {
        CU_ASSERT_FALSE(actuator.travel_count_alarm);
        command(change % 2, 2);
        ASSERT_EQUAL(actuator.travel_count, change / 2);
    }
    CU_ASSERT(actuator.block.active_alarms & PFB_ALARM_TRAVEL_COUNT);
    ASSERT_EQUAL(actuator.block.error, PFB_ERROR_MAINTENANCE_SOON);
    actuator.reset_travel_count = true;
    scan(1);
    ASSERT_EQUAL(actuator.block.active_alarms, 0);

    actuator.travel_count = UINT32_MAX;
    command(true, 1);
    command(false, 1);
    ASSERT_EQUAL(actuator.travel_count, UINT32_MAX);
}

static void a_stuck_valve_is_a_discrepancy(void)
{
    set_up();
    actuator.discrepancy_time = 6;
    output.answer_with_position = true;
    valve.fault = PFB_VALVE_FAULT_STUCK;
    command(true, 60);
    CU_ASSERT_FALSE(actuator.discrepancy_alarm || output.readback_out.value);
    scan(1);
    CU_ASSERT(actuator.block.active_alarms & PFB_ALARM_DISCREPANCY);
    valve.fault = PFB_VALVE_FAULT_NONE;
    scan(45);
    CU_ASSERT_FALSE(actuator.discrepancy_alarm);

    valve.block.mode = PFB_MODE_OOS; /* a failed switch does not stop the valve obeying */
    scan(3);
    command(false, 1);
    ASSERT_EQUAL(output.position.status, PFB_BAD_SENSOR_FAILURE);
    CU_ASSERT_FALSE(actuator.demand);
}

static uint8_t stroke(uint8_t test)
{
    actuator.test_command = test;
    scan(3000);
    return test == PFB_ACTUATOR_COMMAND_STROKE_TEST ? actuator.test_result
                                                    : actuator.self_calib_status;
}

static void calibration_times_the_valve_and_a_test_holds_it_to_that(void)
{
    set_up();
    actuator.break_time_close = 3;
    ASSERT_EQUAL(stroke(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION), PFB_STROKE_SUCCESS);
    ASSERT_NEAR(actuator.opening_time, 4, 0.11);
    ASSERT_NEAR(actuator.closing_time, 4, 0.11);
    ASSERT_NEAR(actuator.discrepancy_time, 1.5 * 4 + 1, 0.2);
    ASSERT_EQUAL(stroke(PFB_ACTUATOR_COMMAND_STROKE_TEST), PFB_STROKE_SUCCESS);
    ASSERT_EQUAL(actuator.travel_count, 2);
    valve.travel_time = 8;
    ASSERT_EQUAL(stroke(PFB_ACTUATOR_COMMAND_STROKE_TEST), PFB_STROKE_MECHANICAL_ERROR);
    ASSERT_EQUAL(actuator.block.error, PFB_ERROR_MAINTENANCE_NOW);

    valve.fault = PFB_VALVE_FAULT_STUCK;
    ASSERT_EQUAL(stroke(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION), PFB_STROKE_TIMEOUT);
    valve.out.value = true;
    ASSERT_EQUAL(stroke(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION), PFB_STROKE_ZERO_POINT_ERROR);
    actuator.use_position = false;
    ASSERT_EQUAL(stroke(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION), PFB_STROKE_NO_FEEDBACK);
    ASSERT_NEAR(actuator.discrepancy_time, 7, 0.2);
}

static void a_test_that_goes_wrong_leaves_the_setpoint_alone(void)
{
    static const uint8_t results[] = {PFB_STROKE_TIMEOUT, PFB_STROKE_EMERGENCY_OVERRIDE,
                                      PFB_STROKE_ABORTED};
    for (unsigned i = 0; i < 3; i++) {
        set_up();
        output.block.mode = PFB_MODE_AUTO;
        actuator.test_command = PFB_ACTUATOR_COMMAND_STROKE_TEST;
        scan(50);
        ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_IMAN);
        CU_ASSERT(output.position.value);
        valve.fault = i == 0 ? PFB_VALVE_FAULT_STUCK : PFB_VALVE_FAULT_NONE;
        device.failsafe_command = i == 1;
        actuator.test_command = i == 2 ? PFB_ACTUATOR_COMMAND_ABORT : PFB_ACTUATOR_COMMAND_NONE;
        scan(1300);
        device.failsafe_command = false;
        scan(10);
        ASSERT_EQUAL(actuator.test_result, results[i]);
        CU_ASSERT_FALSE(output.setpoint || actuator.demand);
    }
}

static void an_inverted_output_starts_de_energised(void)
{
    pfb_discrete_output_init(&output);
    output.invert = true;
    pfb_discrete_output_execute(&output, 0.1f);
    output.block.mode = PFB_MODE_AUTO;
    pfb_discrete_output_execute(&output, 0.1f);
    CU_ASSERT(output.setpoint && !output.out.value);
}

CU_TestInfo unit_tests[] = {
    TEST(break_times_delay_leaving_each_state),
    TEST(fail_safe_passes_inversion_and_break_times),
    TEST(a_lost_setpoint_holds_then_returns_by_the_handshake),
    TEST(a_silent_host_is_lost),
    TEST(the_actuator_has_its_own_fail_safe),
    TEST(manual_at_either_block_returns_without_a_bump),
    TEST(simulation_freezes_the_valve),
    TEST(cycles_are_counted_up_to_a_limit),
    TEST(a_stuck_valve_is_a_discrepancy),
    TEST(calibration_times_the_valve_and_a_test_holds_it_to_that),
    TEST(a_test_that_goes_wrong_leaves_the_setpoint_alone),
    TEST(an_inverted_output_starts_de_energised),
    CU_TEST_INFO_NULL,
};
