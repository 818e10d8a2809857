/* The control law. Expected values are worked out from the equation in pfb/pid.h. */
#include <pfb/pid.h>

#include "tests/support/unit.h"

#include <math.h>

static float run(pfb_pid *pid, float in, long scans, float dt)
{
    pid->in = good(in);
    for (long scan = 0; scan < scans; scan++)
        pfb_pid_execute(pid, dt);
    return pid->out.value;
}

/* In AUTO with no error and an output of 40. */
static pfb_pid settled(float gain, float integral_time, float derivative_time)
{
    pfb_pid pid;
    pfb_pid_init(&pid);
    pid.gain = gain;
    pid.integral_time = integral_time;
    pid.derivative_time = derivative_time;
    pid.setpoint = 50;
    pid.out.value = 40;
    pid.block.mode = PFB_MODE_AUTO;
    run(&pid, 50, 1, 0);
    return pid;
}

static void proportional_and_integral_in_both_directions(void)
{
    pfb_pid pid = settled(2, 10, 0);
    ASSERT_NEAR(run(&pid, 49, 100, 0.1f), 40 + 2 + 2, 1e-5);
    pid = settled(2, 10, 0);
    pid.direct_acting = true;
    ASSERT_NEAR(run(&pid, 49, 100, 0.1f), 40 - 2 - 2, 1e-5);
}

static void derivative_is_filtered(void)
{
    pfb_pid pid = settled(1, 0, 10);
    ASSERT_NEAR(run(&pid, 49, 1, 0.001f), 40 + 1 + 10, 0.011);
    ASSERT_NEAR(run(&pid, 49, 999, 0.001f), 40 + 1 + 10 * exp(-1), 0.002);
}

static void weights_decide_what_a_setpoint_step_does(void)
{
    pfb_pid pid = settled(2, 0, 10);
    pid.setpoint = 51;
    ASSERT_NEAR(run(&pid, 50, 1, 0.001f), 42, 1e-5);
    pid.proportional_weight = 0.25f;
    pid.setpoint = 52;
    ASSERT_NEAR(run(&pid, 50, 1, 0.001f), 42.5, 1e-5);
    pid.derivative_weight = 1;
    pid.setpoint = 53;
    ASSERT_NEAR(run(&pid, 50, 1, 0), 43 + 20, 1e-4);
}

static void no_bump_after_an_hour_in_manual(void)
{
    pfb_pid pid = settled(5, 30, 8);
    pid.block.mode = PFB_MODE_MAN;
    pid.out.value = 25;
    ASSERT_NEAR(run(&pid, 10, 36000, 0.1f), 25, 0);
    ASSERT_EQUAL(pid.out.status, PFB_GOOD | PFB_CONSTANT);
    pid.block.mode = PFB_MODE_AUTO;
    ASSERT_NEAR(run(&pid, 10, 1, 0.1f), 25, 0);
    ASSERT_NEAR(run(&pid, 10, 1, 0.1f), 25 + 5 * 40 * 0.1 / 30, 1e-4);
}

static void no_bump_from_any_retuning(void)
{
    pfb_pid pid = settled(2, 100, 5);
    pid.feed_forward = good(3);
    pid.feed_forward_in_use = true;
    run(&pid, 48, 3, 0.1f);
    float *const settings[] = {&pid.gain,
                               &pid.integral_time,
                               &pid.derivative_time,
                               &pid.derivative_filter,
                               &pid.feed_forward_gain,
                               &pid.derivative_weight,
                               &pid.proportional_weight};
    const float before = pid.out.value;
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++) {
        *settings[i] = 1.5f;
        ASSERT_NEAR(run(&pid, 48, 1, 0), before, 1e-4);
    }
    pid.derivative_time = 0;
    pid.integral_time = 0;
    pid.direct_acting = true;
    ASSERT_NEAR(run(&pid, 48, 10, 0.1f), before, 1e-4);
}

static void a_bad_input_holds_and_recovery_has_no_bump(void)
{
    const pfb_analog faults[] = {{0, PFB_BAD_SENSOR_FAILURE},
                                 {NAN, PFB_GOOD},
                                 {-INFINITY, PFB_GOOD},
                                 {3e38f, PFB_GOOD},
                                 {0, PFB_UNCERTAIN_LAST_USABLE}};
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
        pfb_pid pid = settled(2, 1000, 10);
        pid.in = faults[i];
        pfb_pid_execute(&pid, 0.1f);
        ASSERT_NEAR(pid.out.value, 40, 0);
        ASSERT_EQUAL(pid.out.status, PFB_GOOD | PFB_CONSTANT);
        ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_MAN);
        ASSERT_EQUAL(pid.block.mode_reason, PFB_REASON_BAD_INPUT);
        ASSERT_NEAR(run(&pid, 45, 2, 0.1f), 40.001, 1e-5);
        ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
    }
}

static void simulated_or_allowed_uncertain_is_acted_on(void)
{
    pfb_pid pid = settled(2, 0, 0);
    pid.in = (pfb_analog){49, PFB_UNCERTAIN_SIMULATED};
    pfb_pid_execute(&pid, 0.1f);
    ASSERT_NEAR(pid.out.value, 42, 0);
    pid.use_uncertain = true;
    pid.in = (pfb_analog){48, PFB_UNCERTAIN};
    pfb_pid_execute(&pid, 0.1f);
    ASSERT_NEAR(pid.out.value, 44, 0);
}

static void a_tiny_error_still_integrates(void)
{
    /* Each step is 3e-9, a thousandth of what a float at 40 can show. */
    pfb_pid pid = settled(1, 3600, 0);
    const float error = 1.0f / 1024;
    ASSERT_NEAR(run(&pid, 50 - error, 3600000, 0.01f), 40 + error * 11.0, 1e-5);
}

static void proportional_control_does_not_drift(void)
{
    pfb_pid pid = settled(3.7f, 0, 0);
    uint64_t seed = 1;
    for (int scan = 0; scan < 1000000; scan++)
        run(&pid, random_between(&seed, 0, 100), 1, 0.01f);
    ASSERT_NEAR(run(&pid, 50, 1, 0.01f), 40, 1e-5);
}

static void back_calculation_bounds_the_wind_up(void)
{
    /* At rest on the limit, the demand exceeds it by gain * error * Tt / Ti = 4. */
    pfb_pid pid = settled(2, 10, 0);
    pid.tracking_time = 2;
    ASSERT_NEAR(run(&pid, 40, 100000, 0.01f), 100, 0);
    ASSERT_EQUAL(pid.out.status, PFB_GOOD | PFB_HIGH_LIMITED);
    ASSERT_NEAR(run(&pid, 45, 1, 0), 100 + 4 - 10, 0.03);
}

static void a_limit_downstream_stops_the_integral(void)
{
    pfb_pid pid = settled(2, 10, 0);
    pid.readback_in_use = true;
    pid.readback = (pfb_analog){45, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED};
    ASSERT_NEAR(run(&pid, 40, 10000, 0.1f), 45, 1e-3);
    ASSERT_NEAR(run(&pid, 51, 100, 0.1f), 45 - 22 - 2, 1e-3);
}

static void passed_over_it_waits_one_proportional_step_away(void)
{
    pfb_pid pid = settled(2, 10, 0);
    pid.readback_in_use = true;
    pid.readback = (pfb_analog){30, PFB_GOOD_NOT_SELECTED | PFB_HIGH_LIMITED};
    ASSERT_NEAR(run(&pid, 45, 100000, 0.01f), 30 + 2 * 5, 0.02);
}

static void feed_forward_adds_its_changes_and_survives_a_fault(void)
{
    pfb_pid pid = settled(2, 0, 0);
    pid.feed_forward_in_use = true;
    pid.feed_forward_gain = 0.5f;
    const pfb_analog signals[] = {good(20), good(30), {0, PFB_BAD}, good(80), good(82)};
    const float outputs[] = {40, 45, 45, 45, 46};
    for (size_t i = 0; i < 5; i++) {
        pid.feed_forward = signals[i];
        ASSERT_NEAR(run(&pid, 50, 1, 0.1f), outputs[i], 1e-5);
        ASSERT_EQUAL(pid.block.error, i == 2 ? PFB_ERROR_INPUT_FAILURE : 0);
    }
}

static void setpoint_is_limited_and_ramped(void)
{
    pfb_pid pid = settled(1, 0, 0);
    pid.sp_hi_lim = 60;
    pid.sp_rate_up = 1e-4f;
    pid.sp_rate_down = 2;
    pid.setpoint = 70;
    run(&pid, 50, 1000000, 0.01f);
    ASSERT_NEAR(pid.setpoint, 60, 0);
    ASSERT_NEAR(pid.working_setpoint, 51, 1e-5);
    pid.setpoint = 0;
    run(&pid, 50, 10, 0.1f);
    ASSERT_NEAR(pid.working_setpoint, 49, 1e-5);
}

static void a_bad_setting_is_a_configuration_error(void)
{
    pfb_pid pid = settled(2, 10, 0);
    pid.integral_time = INFINITY;
    ASSERT_NEAR(run(&pid, 0, 1, 0.1f), 40, 0);
    ASSERT_EQUAL(pid.out.status, PFB_BAD_CONFIGURATION_ERROR);
    pid.integral_time = 10;
    ASSERT_NEAR(run(&pid, 0, 1, NAN), 40, 0);
    ASSERT_EQUAL(pid.block.mode_reason, PFB_REASON_CONFIGURATION_ERROR);
    ASSERT_NEAR(run(&pid, 0, 1, 0.1f), 40, 0);
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
}

static void process_and_deviation_alarms(void)
{
    pfb_pid pid = settled(1, 0, 0);
    pid.alarm.high_limit = 60;
    pid.critical_alarm.low_limit = 10;
    pid.deviation_alarm.high_limit = 5;
    pid.deviation_alarm.low_limit = -5;
    run(&pid, 56, 1, 1);
    CU_ASSERT(pid.deviation_alarm.high && !pid.alarm.high);
    run(&pid, 61, 1, 1);
    CU_ASSERT(pid.alarm.high);
    run(&pid, 9, 1, 1);
    CU_ASSERT(pid.critical_alarm.low && pid.deviation_alarm.low && !pid.deviation_alarm.high);
    pid.block.mode = PFB_MODE_MAN;
    run(&pid, 9, 1, 1);
    CU_ASSERT(pid.critical_alarm.low && !pid.deviation_alarm.low);
}

static void retuning_on_a_limit_leaves_no_wind_up(void)
{
    pfb_pid pid = settled(10, 0, 0);
    ASSERT_NEAR(run(&pid, 30, 1, 0.1f), 100, 0);
    pid.gain = 1;
    ASSERT_NEAR(run(&pid, 30, 1, 0.1f), 100, 0);
    ASSERT_NEAR(run(&pid, 50, 1, 0.1f), 100 - 20, 1e-4);

    pid = settled(10, 0, 0);
    ASSERT_NEAR(run(&pid, 70, 1, 0.1f), 0, 0);
    pid.gain = 11;
    ASSERT_NEAR(run(&pid, 70, 1, 0.1f), 0, 0);
    ASSERT_NEAR(run(&pid, 50, 1, 0.1f), 40, 1e-4);
}

static void an_absurd_sample_is_a_bad_input(void)
{
    pfb_pid pid = settled(2, 10, 1);
    ASSERT_NEAR(run(&pid, 1e20f, 3, 0.1f), 40, 0);
    ASSERT_EQUAL(pid.block.mode_reason, PFB_REASON_BAD_INPUT);
    ASSERT_NEAR(run(&pid, 50, 100, 0.1f), 40, 0);
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_AUTO);
}

static void a_limit_shared_with_the_slave_does_not_chatter(void)
{
    pfb_pid pid = settled(10, 10, 0);
    pid.readback_in_use = true;
    pid.readback = (pfb_analog){100, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED};
    for (int scan = 0; scan < 1000; scan++)
        ASSERT_NEAR(run(&pid, 0.02f * (float)scan, 1, 0.1f), 100, 0);
}

static void a_cascade_with_no_handshake_closes_without_a_bump(void)
{
    pfb_pid pid = settled(2, 100, 0);
    pid.remote_setpoint = good(60);
    pid.block.mode = PFB_MODE_CAS;
    ASSERT_NEAR(run(&pid, 50, 1, 0.1f), 40, 0);
    ASSERT_NEAR(run(&pid, 50, 100, 0.1f), 40 + 2, 1e-4);
    pid.remote_setpoint = good(61);
    ASSERT_NEAR(run(&pid, 50, 1, 0), 40 + 2 + 2, 1e-4);
}

CU_TestInfo unit_tests[] = {
    TEST(proportional_and_integral_in_both_directions),
    TEST(derivative_is_filtered),
    TEST(weights_decide_what_a_setpoint_step_does),
    TEST(no_bump_after_an_hour_in_manual),
    TEST(no_bump_from_any_retuning),
    TEST(a_bad_input_holds_and_recovery_has_no_bump),
    TEST(simulated_or_allowed_uncertain_is_acted_on),
    TEST(a_tiny_error_still_integrates),
    TEST(proportional_control_does_not_drift),
    TEST(back_calculation_bounds_the_wind_up),
    TEST(a_limit_downstream_stops_the_integral),
    TEST(passed_over_it_waits_one_proportional_step_away),
    TEST(feed_forward_adds_its_changes_and_survives_a_fault),
    TEST(setpoint_is_limited_and_ramped),
    TEST(a_bad_setting_is_a_configuration_error),
    TEST(process_and_deviation_alarms),
    TEST(retuning_on_a_limit_leaves_no_wind_up),
    TEST(an_absurd_sample_is_a_bad_input),
    TEST(a_limit_shared_with_the_slave_does_not_chatter),
    TEST(a_cascade_with_no_handshake_closes_without_a_bump),
    CU_TEST_INFO_NULL,
};
