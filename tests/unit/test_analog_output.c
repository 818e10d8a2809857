#include <pfb/analog_output.h>
#include <pfb/device.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_device device;
static pfb_analog_output output;

static void set_up(uint8_t mode)
{
    static const pfb_member member = {&pfb_analog_output_type, &output.block};
    pfb_analog_output_init(&output);
    pfb_device_init(&device);
    pfb_device_attach(&device, &member, 1);
    device.in_service = true;
    output.block.mode = mode;
}

static float run(int scans)
{
    for (; scans > 0; scans--)
        pfb_analog_output_execute(&output, 0.1f);
    return output.out.value;
}

static void limits_and_ramps_are_reported_upstream(void)
{
    set_up(PFB_MODE_CAS);
    output.sp_hi_lim = 80;
    output.sp_rate_up = 10;
    output.remote_setpoint = good(95);
    ASSERT_NEAR(run(20), 20, 1e-4);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED);
    ASSERT_NEAR(run(100), 80, 0);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED);
    output.remote_setpoint = good(50);
    ASSERT_NEAR(run(1), 50, 0);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_CASCADE);
}

static void scaling_and_inversion_work_both_ways(void)
{
    set_up(PFB_MODE_CAS);
    output.scaling = PFB_SCALING_LINEAR;
    output.out_scale = (pfb_scale){4, 20};
    output.increase_to_close = true;
    output.answer_with_position = true;
    output.readback_in_use = true;
    output.readback = (pfb_analog){8, PFB_GOOD | PFB_LOW_LIMITED};
    output.remote_setpoint = good(25);
    ASSERT_NEAR(run(1), 16, 1e-6);
    ASSERT_NEAR(output.readback_out.value, 75, 1e-5);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED);
}

static void units_are_converted_within_a_quantity(void)
{
    set_up(PFB_MODE_AUTO);
    output.units = PFB_UNITS_BAR;
    output.out_units = PFB_UNITS_KILOPASCAL;
    output.setpoint = 2;
    ASSERT_NEAR(run(1), 200, 1e-4);
    output.out_units = PFB_UNITS_PERCENT;
    run(1);
    ASSERT_EQUAL(output.out.status, PFB_BAD_CONFIGURATION_ERROR);
}

static void manual_is_limited_and_hands_over_without_a_bump(void)
{
    set_up(PFB_MODE_MAN);
    output.increase_to_close = true;
    ASSERT_NEAR(run(1), 0, 0);
    output.out.value = 130;
    ASSERT_NEAR(run(1), 100, 0);
    output.out.value = 30;
    run(1);
    output.block.mode = PFB_MODE_AUTO;
    ASSERT_NEAR(run(1), 30, 0);
    ASSERT_NEAR(output.setpoint, 70, 0);
}

static void a_value_written_just_before_leaving_manual_counts(void)
{
    set_up(PFB_MODE_MAN);
    run(1);
    output.out.value = 30;
    output.block.mode = PFB_MODE_AUTO;
    ASSERT_NEAR(run(1), 30, 0);
}

static void a_lost_setpoint_holds_and_then_fails_safe_past_limit_and_ramp(void)
{
    set_up(PFB_MODE_CAS);
    output.sp_lo_lim = 20;
    output.sp_rate_up = output.sp_rate_down = 10;
    output.failsafe_time = 2;
    output.failsafe_action = PFB_FAILSAFE_TO_VALUE;
    output.failsafe_value = 5;
    output.remote_setpoint = good(90);
    ASSERT_NEAR(run(10), 30, 1e-4);
    output.remote_setpoint = good(NAN);
    ASSERT_NEAR(run(20), 30, 1e-4);
    ASSERT_NEAR(run(1), 5, 0);
    ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_LO);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_FAILSAFE_ACTIVE);
}

static void de_energised_is_the_least_signal_after_any_inversion(void)
{
    const pfb_scale scales[] = {{0, 100}, {100, 0}, {4, 20}, {-10, 10}};
    const float signals[] = {0, 0, 4, 0};
    for (int i = 0; i < 8; i++) {
        set_up(PFB_MODE_AUTO);
        output.scaling = PFB_SCALING_LINEAR;
        output.out_scale = scales[i / 2];
        output.increase_to_close = i % 2;
        output.setpoint = 30;
        const float before = run(1);
        device.failsafe_command = true;
        ASSERT_NEAR(run(1), signals[i / 2], 0);
        device.failsafe_command = false;
        ASSERT_NEAR(run(1), before, 0);
    }
}

static void a_command_or_stop_works_in_every_mode(void)
{
    const uint8_t modes[] = {PFB_MODE_OOS, PFB_MODE_MAN, PFB_MODE_AUTO, PFB_MODE_CAS, 0};
    for (size_t i = 0; i < sizeof modes; i++) {
        set_up(modes[i]);
        output.out.value = 60;
        output.remote_setpoint = good(60);
        device.failsafe_command = device.failsafe_disable = true;
        ASSERT_NEAR(run(2), 60, 0);
        output.block.stopped = true;
        ASSERT_NEAR(run(1), 0, 0);
        ASSERT_EQUAL(output.block.mode_reason, PFB_REASON_RESOURCE_STOPPED);
        output.block.stopped = device.failsafe_disable = false;
        run(1);
        ASSERT_EQUAL(output.block.mode_reason, PFB_REASON_FAILSAFE_COMMAND);
    }
}

static void a_silent_host_leads_to_failsafe(void)
{
    set_up(PFB_MODE_RCAS);
    output.shed_time = 1;
    output.failsafe_action = PFB_FAILSAFE_HOLD;
    write_named(&pfb_analog_output_type, &output.block, "RCAS_IN_VALUE", pfb_real(44));
    ASSERT_NEAR(run(10), 44, 0);
    ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_RCAS);
    ASSERT_NEAR(run(1), 44, 0);
    ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_LO);
    ASSERT_EQUAL(output.block.mode_reason, PFB_REASON_HOST_TIMEOUT);
}

static void it_follows_an_actuator_that_is_not_listening(void)
{
    set_up(PFB_MODE_AUTO);
    output.readback_in_use = true;
    output.readback = (pfb_analog){62, PFB_GOOD_NOT_INVITED};
    ASSERT_NEAR(run(1), 62, 0);
    ASSERT_EQUAL(output.block.actual_mode, PFB_MODE_IMAN);
    output.readback.status = PFB_GOOD;
    ASSERT_NEAR(run(1), 62, 0);
}

static void simulation_freezes_the_signal_and_forces_the_readback(void)
{
    set_up(PFB_MODE_CAS);
    output.remote_setpoint = good(40);
    run(1);
    output.simulate = true;
    output.simulated.value = 77;
    output.remote_setpoint = good(90);
    ASSERT_NEAR(run(2), 40, 0);
    ASSERT_NEAR(output.readback.value, 77, 0);
    ASSERT_EQUAL(output.position.status, PFB_UNCERTAIN_SIMULATED);
    ASSERT_NEAR(output.readback_out.value, 90, 0);

    output.simulate = false;
    ASSERT_NEAR(run(1), 40, 0);
    ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_INITIALIZATION_REQUEST);
    ASSERT_EQUAL(output.readback.status, PFB_BAD_NOT_CONNECTED);
}

CU_TestInfo unit_tests[] = {
    TEST(limits_and_ramps_are_reported_upstream),
    TEST(scaling_and_inversion_work_both_ways),
    TEST(units_are_converted_within_a_quantity),
    TEST(manual_is_limited_and_hands_over_without_a_bump),
    TEST(a_value_written_just_before_leaving_manual_counts),
    TEST(a_lost_setpoint_holds_and_then_fails_safe_past_limit_and_ramp),
    TEST(de_energised_is_the_least_signal_after_any_inversion),
    TEST(a_command_or_stop_works_in_every_mode),
    TEST(a_silent_host_leads_to_failsafe),
    TEST(it_follows_an_actuator_that_is_not_listening),
    TEST(simulation_freezes_the_signal_and_forces_the_readback),
    CU_TEST_INFO_NULL,
};
