/* RATIO and BIAS_GAIN, between a controller and an output block. */
#include <pfb/analog_output.h>
#include <pfb/bias_gain.h>
#include <pfb/pid.h>
#include <pfb/ratio.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_pid pid;
static pfb_ratio ratio;
static pfb_bias_gain bias;
static pfb_analog_output valve;
static float largest_move;

static void drive_valve(pfb_control_output *output)
{
    const float before = valve.out.value;
    valve.remote_setpoint = output->out;
    pfb_analog_output_execute(&valve, 0.1f);
    output->readback = valve.readback_out;
    output->readback_in_use = true;
    largest_move = fmaxf(largest_move, fabsf(valve.out.value - before));
    pid.in.value += (valve.out.value - pid.in.value) * 0.02f;
}

/* The controller trims the ratio. */
static void scan_ratio(int count)
{
    for (; count > 0; count--) {
        pid.readback = ratio.station.readback_out;
        pfb_pid_execute(&pid, 0.1f);
        ratio.station.remote_setpoint = pid.out;
        pfb_ratio_execute(&ratio, 0.1f);
        drive_valve(&ratio.output);
    }
}

/* The controller drives the input. */
static void scan_bias(int count)
{
    for (; count > 0; count--) {
        pid.readback = bias.station.readback_out_1;
        pfb_pid_execute(&pid, 0.1f);
        bias.station.in_1 = pid.out;
        pfb_bias_gain_execute(&bias, 0.1f);
        drive_valve(&bias.output);
    }
}

/* At rest with the valve at 40. */
static void set_up(void)
{
    pfb_pid_init(&pid);
    pfb_ratio_init(&ratio);
    pfb_bias_gain_init(&bias);
    pfb_analog_output_init(&valve);
    pid.in = good(40);
    pid.setpoint = valve.out.value = 40;
    pid.integral_time = 5;
    pid.gain = 0.5f;
    pid.readback_in_use = true;
    pid.block.mode = ratio.block.mode = bias.block.mode = PFB_MODE_AUTO;
    valve.block.mode = PFB_MODE_CAS;
    ratio.station.in_1 = good(20);
    ratio.station.setpoint = 2;
    bias.station.setpoint = 5;
    bias.station.gain = 2;
    largest_move = 0;
}

static void set_up_bias_loop(void)
{
    set_up();
    bias.output.readback_in_use = true;
    scan_bias(10);
}

static void set_up_ratio_loop(uint8_t mode)
{
    set_up();
    pid.gain = 0.05f;
    ratio.block.mode = mode;
    ratio.output.readback_in_use = true;
    scan_ratio(10);
}

static void the_formulas(void)
{
    set_up();
    bias.station.in_1 = good(20);
    pfb_bias_gain_execute(&bias, 0);
    ASSERT_NEAR(bias.output.out.value, 50, 0);

    ratio.station.gain = 0.5f;
    ratio.filter_time_1 = 2;
    ratio.in = good(30);
    pfb_ratio_execute(&ratio, 0);
    ASSERT_NEAR(ratio.output.out.value, 20, 0);
    ASSERT_NEAR(ratio.actual_ratio.value, 3, 0);
    ASSERT_EQUAL(ratio.actual_ratio.status, PFB_GOOD);
    ratio.station.in_1 = good(30);
    pfb_ratio_execute(&ratio, 2);
    ASSERT_NEAR(ratio.output.out.value, 30 - 10 * exp(-1), 1e-4);
}

static void with_no_wild_flow_there_is_no_ratio_and_the_trim_stands_still(void)
{
    set_up_ratio_loop(PFB_MODE_CAS);
    ratio.in = ratio.station.in_1 = good(0);
    scan_ratio(5000);
    ASSERT_EQUAL(ratio.actual_ratio.status, PFB_BAD);
    ASSERT_EQUAL(ratio.station.readback_out.status, PFB_GOOD_CASCADE | PFB_CONSTANT);
    ratio.station.in_1 = good(20);
    scan_ratio(1500);
    ASSERT_NEAR(pid.in.value, 40, 0.01);
}

static void a_controller_trims_the_ratio_and_meets_the_limit_of_the_valve(void)
{
    set_up_ratio_loop(PFB_MODE_CAS);
    ASSERT_EQUAL(ratio.block.actual_mode, PFB_MODE_CAS);
    ASSERT_NEAR(largest_move, 0, 0);
    pid.setpoint = 50;
    scan_ratio(1000);
    ASSERT_NEAR(ratio.station.working_setpoint, 2.5, 1e-3);
    valve.sp_hi_lim = 45;
    scan_ratio(10000);
    ASSERT_NEAR(pid.out.value, 2.25, 0.01);
}

static void a_return_from_manual_is_ramped_or_moves_the_setpoint(void)
{
    for (int tracks = 0; tracks < 2; tracks++) {
        set_up_ratio_loop(PFB_MODE_MAN);
        ratio.station.sp_tracks_output = tracks;
        ratio.output.out.value = 60;
        scan_ratio(2);
        largest_move = 0;
        ratio.block.mode = PFB_MODE_AUTO;
        scan_ratio(51);
        ASSERT_NEAR(valve.out.value, tracks ? 60 : 50, 1e-3);
        scan_ratio(51);
        ASSERT_NEAR(valve.out.value, tracks ? 60 : 40, 0);
        CU_ASSERT(largest_move < 0.21f);
    }
}

static void a_lost_or_overflowing_input_holds_the_output(void)
{
    const pfb_analog inputs[] = {{7, PFB_BAD}, {7, PFB_UNCERTAIN}, good(NAN), good(3e38f)};
    for (int i = 0; i < 4; i++) {
        set_up_ratio_loop(PFB_MODE_AUTO);
        ratio.station.in_1 = inputs[i];
        scan_ratio(5);
        ASSERT_NEAR(valve.out.value, 40, 0);
        ASSERT_EQUAL(ratio.block.mode_reason, PFB_REASON_BAD_INPUT);
        ratio.station.failsafe_on_bad_input = true;
        for (int scan = 0; scan < 10; scan++) {
            scan_ratio(1);
            ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
        }
    }
}

static void a_silent_host_is_shed(void)
{
    set_up_ratio_loop(PFB_MODE_RCAS);
    write_named(&pfb_ratio_type, &ratio.block, "RCAS_IN_VALUE", pfb_real(3));
    scan_ratio(200);
    ASSERT_EQUAL(ratio.block.actual_mode, PFB_MODE_RCAS);
    scan_ratio(2);
    ASSERT_EQUAL(ratio.block.mode_reason, PFB_REASON_HOST_TIMEOUT);
    ASSERT_NEAR(valve.out.value, 60, 0);
}

static void the_controller_of_the_input_is_initialised_through_the_formula(void)
{
    set_up_bias_loop();
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_NEAR(pid.out.value, 15, 0);
    ASSERT_NEAR(largest_move, 0, 0);
    bias.station.setpoint = 10;
    scan_bias(1000);
    ASSERT_NEAR(pid.out.value, 10, 0.01);
}

static void a_negative_gain_mirrors_the_limit(void)
{
    set_up();
    bias.station.gain = -2;
    bias.station.setpoint = -50;
    bias.output.out_hi_lim = 60;
    bias.output.readback_in_use = pid.direct_acting = true;
    pid.setpoint = 70;
    scan_bias(10000);
    ASSERT_EQUAL(pid.readback.status, PFB_GOOD_CASCADE | PFB_LOW_LIMITED);
    ASSERT_NEAR(pid.out.value, 20, 0.2);
}

static void failsafe_goes_down_and_recovery_comes_up(void)
{
    set_up_bias_loop();
    pid.failsafe_on_bad_input = true;
    valve.failsafe_action = PFB_FAILSAFE_TO_VALUE;
    valve.failsafe_value = 30;
    pid.in.status = PFB_BAD;
    for (int i = 0; i < 1000; i++) {
        scan_bias(1);
        ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
    }
    pid.in.status = PFB_GOOD;
    largest_move = 0;
    scan_bias(1000);
    CU_ASSERT(largest_move < 0.3f);
    ASSERT_NEAR(pid.in.value, 40, 0.01);
}

static void tracking_takes_the_controller_along(void)
{
    set_up_bias_loop();
    bias.output.track = good(70);
    bias.output.track_enable = (pfb_discrete){true, PFB_GOOD};
    scan_bias(2);
    ASSERT_EQUAL(bias.block.actual_mode, PFB_MODE_LO);
    ASSERT_NEAR(pid.out.value, 30, 0);
    bias.output.track_enable.value = false;
    scan_bias(2);
    ASSERT_NEAR(valve.out.value, 70, 0);
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
}

CU_TestInfo unit_tests[] = {
    TEST(the_formulas),
    TEST(with_no_wild_flow_there_is_no_ratio_and_the_trim_stands_still),
    TEST(a_controller_trims_the_ratio_and_meets_the_limit_of_the_valve),
    TEST(a_return_from_manual_is_ramped_or_moves_the_setpoint),
    TEST(a_lost_or_overflowing_input_holds_the_output),
    TEST(a_silent_host_is_shed),
    TEST(the_controller_of_the_input_is_initialised_through_the_formula),
    TEST(a_negative_gain_mirrors_the_limit),
    TEST(failsafe_goes_down_and_recovery_comes_up),
    TEST(tracking_takes_the_controller_along),
    CU_TEST_INFO_NULL,
};
