/* Modes, shedding and the handshake, on a chain of two controllers and an output. */
#include <pfb/analog_output.h>
#include <pfb/pid.h>

#include "tests/support/unit.h"

static pfb_pid outer;
static pfb_pid inner;
static pfb_analog_output valve;

static void scan(int count)
{
    for (; count > 0; count--) {
        outer.readback = inner.readback_out;
        inner.readback = valve.readback_out;
        pfb_pid_execute(&outer, 0.1f);
        inner.remote_setpoint = outer.out;
        pfb_pid_execute(&inner, 0.1f);
        valve.remote_setpoint = inner.out;
        pfb_analog_output_execute(&valve, 0.1f);
    }
}

/* At rest with the valve at 35, and everything closed. */
static void set_up(void)
{
    pfb_pid_init(&outer);
    pfb_pid_init(&inner);
    pfb_analog_output_init(&valve);
    outer.in = good(80);
    outer.setpoint = 80;
    inner.in = good(20);
    inner.setpoint = 20;
    outer.integral_time = inner.integral_time = 10;
    outer.readback_in_use = inner.readback_in_use = true;
    valve.out.value = 35;
    outer.block.mode = PFB_MODE_AUTO;
    inner.block.mode = valve.block.mode = PFB_MODE_CAS;
    scan(10);
}

static void assert_modes(uint8_t outer_mode, uint8_t inner_mode, uint8_t valve_mode)
{
    ASSERT_EQUAL(outer.block.actual_mode, outer_mode);
    ASSERT_EQUAL(inner.block.actual_mode, inner_mode);
    ASSERT_EQUAL(valve.block.actual_mode, valve_mode);
}

static void the_chain_closes_from_the_valve_up(void)
{
    set_up();
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
    ASSERT_NEAR(outer.out.value, 20, 0);
    ASSERT_NEAR(valve.out.value, 35, 0);
}

static void the_handshake_step_by_step(void)
{
    set_up();
    valve.block.mode = PFB_MODE_AUTO;
    valve.setpoint = 60;
    scan(3);
    assert_modes(PFB_MODE_IMAN, PFB_MODE_IMAN, PFB_MODE_AUTO);
    ASSERT_EQUAL(valve.readback_out.status, PFB_GOOD_NOT_INVITED);
    ASSERT_EQUAL(inner.block.mode_reason, PFB_REASON_DOWNSTREAM_OPEN);

    valve.block.mode = PFB_MODE_CAS;
    scan(1);
    ASSERT_EQUAL(valve.readback_out.status, PFB_GOOD_INITIALIZATION_REQUEST);
    ASSERT_EQUAL(valve.block.mode_reason, PFB_REASON_AWAITING_HANDSHAKE);
    scan(1);
    ASSERT_EQUAL(inner.out.status, PFB_GOOD_INITIALIZATION_ACKNOWLEDGE);
    ASSERT_EQUAL(valve.readback_out.status, PFB_GOOD_CASCADE);
    scan(3);
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
    ASSERT_NEAR(valve.out.value, 60, 0);
}

static void a_limit_at_the_valve_reaches_the_top(void)
{
    for (int direct = 0; direct < 2; direct++) {
        set_up();
        inner.direct_acting = direct;
        valve.sp_lo_lim = 30;
        valve.sp_hi_lim = 40;
        outer.in = good(79);
        scan(1000);
        const float held = outer.out.value;
        scan(30000);
        ASSERT_NEAR(valve.out.value, direct ? 30 : 40, 1e-3);
        ASSERT_NEAR(inner.out.value, valve.out.value, 0.1);
        ASSERT_EQUAL(inner.readback_out.status, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED);
        ASSERT_NEAR(outer.out.value, held, 1e-3);
    }
}

static void a_request_for_failsafe_goes_down_and_recovery_comes_up(void)
{
    set_up();
    outer.failsafe_on_bad_input = true;
    valve.failsafe_action = PFB_FAILSAFE_TO_VALUE;
    valve.failsafe_value = 5;
    outer.in.status = PFB_BAD_SENSOR_FAILURE;
    for (int i = 0; i < 20; i++) {
        scan(1);
        ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
    }
    ASSERT_EQUAL(valve.block.mode_reason, PFB_REASON_FAILSAFE_REQUESTED);
    outer.in.status = PFB_GOOD;
    scan(10);
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
    ASSERT_NEAR(valve.out.value, 5, 0);
}

static void manual_takes_a_loop_back_from_failsafe(void)
{
    set_up();
    inner.failsafe_on_bad_input = true;
    inner.in.status = PFB_BAD;
    scan(5);
    ASSERT_EQUAL(write_named(&pfb_pid_type, &inner.block, "MODE", pfb_integer(PFB_MODE_MAN)),
                 PFB_OK);
    ASSERT_EQUAL(write_named(&pfb_pid_type, &inner.block, "OUT_VALUE", pfb_real(12)),
                 PFB_REFUSED_WRONG_MODE);
    scan(5);
    ASSERT_EQUAL(write_named(&pfb_pid_type, &inner.block, "OUT_VALUE", pfb_real(12)), PFB_OK);
    scan(1);
    ASSERT_NEAR(valve.out.value, 12, 0);
}

static void a_bad_master_sheds_to_the_next_permitted_mode(void)
{
    set_up();
    outer.block.mode = PFB_MODE_OOS;
    scan(2);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_EQUAL(inner.block.mode_reason, PFB_REASON_BAD_SETPOINT);
    inner.block.permitted_modes = PFB_MODE_CAS | PFB_MODE_MAN;
    scan(1);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_MAN);
    outer.block.mode = PFB_MODE_AUTO;
    scan(4);
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
}

static void host_takes_the_setpoint(uint8_t shed_to)
{
    set_up();
    inner.shed_to = shed_to;
    inner.shed_time = 1;
    inner.block.mode = PFB_MODE_RCAS;
    write_named(&pfb_pid_type, &inner.block, "RCAS_IN_VALUE", pfb_real(21));
    scan(10);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_RCAS);
    ASSERT_NEAR(inner.working_setpoint, 21, 0);
}

static void a_silent_host_is_shed_and_can_return(void)
{
    const uint8_t expected[] = {PFB_MODE_CAS, PFB_MODE_AUTO, PFB_MODE_MAN, PFB_MODE_CAS};
    for (uint8_t shed_to = 0; shed_to < 4; shed_to++) {
        host_takes_the_setpoint(shed_to);
        scan(4);
        ASSERT_EQUAL(inner.block.actual_mode, expected[shed_to]);
        ASSERT_EQUAL(inner.block.mode_reason, PFB_REASON_HOST_TIMEOUT);
        ASSERT_NEAR(inner.working_setpoint, 21, 0);
        inner.rcas_written = true;
        scan(1);
        ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_RCAS);
    }
}

static void shedding_for_good_changes_the_target(void)
{
    host_takes_the_setpoint(PFB_SHED_NORMAL);
    inner.shed_for_good = true;
    scan(4);
    inner.rcas_written = true;
    scan(1);
    ASSERT_EQUAL(inner.block.mode, PFB_MODE_CAS);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_CAS);
}

static void a_host_takes_the_output_by_the_handshake_with_no_measurement(void)
{
    set_up();
    inner.in.status = PFB_BAD;
    inner.block.mode = PFB_MODE_ROUT;
    inner.rout_in = (pfb_analog){150, PFB_GOOD_CASCADE};
    inner.rout_written = true;
    scan(2);
    ASSERT_EQUAL(inner.rout_out_status, PFB_GOOD_INITIALIZATION_REQUEST);
    ASSERT_NEAR(valve.out.value, 35, 0);
    inner.rout_in.status = PFB_GOOD_INITIALIZATION_ACKNOWLEDGE;
    scan(1);
    ASSERT_NEAR(valve.out.value, 100, 0);
    ASSERT_EQUAL(inner.rout_out_status, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED);
}

static void tracking_overrides_and_lets_go_without_a_bump(void)
{
    set_up();
    inner.track = good(70);
    inner.track_enable = (pfb_discrete){true, PFB_GOOD};
    scan(2);
    assert_modes(PFB_MODE_IMAN, PFB_MODE_LO, PFB_MODE_CAS);
    inner.track = (pfb_analog){0, PFB_BAD};
    inner.track_enable = (pfb_discrete){false, PFB_BAD};
    scan(2);
    ASSERT_EQUAL(inner.block.mode_reason, PFB_REASON_TRACKING);

    inner.block.mode = PFB_MODE_MAN;
    scan(1);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_MAN);
    inner.track_in_manual = true;
    scan(1);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_LO);

    inner.block.mode = PFB_MODE_CAS;
    inner.track_enable.status = PFB_GOOD;
    scan(5);
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
    ASSERT_NEAR(valve.out.value, 70, 0);
}

static void the_setpoint_can_follow_the_measurement_in_manual(void)
{
    set_up();
    inner.sp_tracks_in_manual = true;
    inner.block.mode = PFB_MODE_MAN;
    inner.in = good(27);
    scan(2);
    ASSERT_NEAR(outer.out.value, 27, 0);
}

static void a_failed_actuator_stops_the_controller_but_a_failed_position_sensor_does_not(void)
{
    set_up();
    valve.readback_in_use = true;
    valve.readback = (pfb_analog){0, PFB_BAD_SENSOR_FAILURE | PFB_LOW_LIMITED};
    scan(3);
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
    ASSERT_EQUAL(valve.block.error, PFB_ERROR_READBACK_FAILED);
    valve.readback.status = PFB_BAD_DEVICE_FAILURE;
    scan(3);
    inner.in = good(0);
    scan(100);
    ASSERT_EQUAL(inner.block.mode_reason, PFB_REASON_BAD_READBACK);
    ASSERT_NEAR(inner.out.value, 35, 0);
}

static void a_controller_waits_for_failsafe_in_manual(void)
{
    set_up();
    inner.failsafe_on_bad_input = true;
    valve.failsafe_time = 2;
    inner.in.status = PFB_BAD;
    scan(15);
    ASSERT_EQUAL(inner.block.actual_mode, PFB_MODE_MAN);
    ASSERT_EQUAL(inner.out.status, PFB_GOOD_CASCADE_INITIATE_FAILSAFE | PFB_CONSTANT);
    inner.in.status = PFB_GOOD;
    scan(10);
    assert_modes(PFB_MODE_AUTO, PFB_MODE_CAS, PFB_MODE_CAS);
    ASSERT_NEAR(valve.out.value, 35, 0);
}

static void leaving_a_lost_cascade_frees_the_output_at_once(void)
{
    const pfb_block_type *type = &pfb_analog_output_type;
    set_up();
    inner.block.mode = PFB_MODE_OOS;
    scan(2);
    ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
    ASSERT_EQUAL(write_named(type, &valve.block, "MODE", pfb_integer(PFB_MODE_MAN)), PFB_OK);
    ASSERT_EQUAL(write_named(type, &valve.block, "OUT_VALUE", pfb_real(33)), PFB_OK);
    scan(2);
    ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_MAN);
    ASSERT_NEAR(valve.out.value, 33, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(the_chain_closes_from_the_valve_up),
    TEST(the_handshake_step_by_step),
    TEST(a_limit_at_the_valve_reaches_the_top),
    TEST(a_request_for_failsafe_goes_down_and_recovery_comes_up),
    TEST(manual_takes_a_loop_back_from_failsafe),
    TEST(a_bad_master_sheds_to_the_next_permitted_mode),
    TEST(a_silent_host_is_shed_and_can_return),
    TEST(shedding_for_good_changes_the_target),
    TEST(a_host_takes_the_output_by_the_handshake_with_no_measurement),
    TEST(tracking_overrides_and_lets_go_without_a_bump),
    TEST(the_setpoint_can_follow_the_measurement_in_manual),
    TEST(a_failed_actuator_stops_the_controller_but_a_failed_position_sensor_does_not),
    TEST(a_controller_waits_for_failsafe_in_manual),
    TEST(leaving_a_lost_cascade_frees_the_output_at_once),
    CU_TEST_INFO_NULL,
};
