#include <pfb/pid.h>
#include <pfb/setpoint_ramp.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_setpoint_ramp ramp;

static float scan(long count, float dt)
{
    for (; count > 0; count--)
        pfb_setpoint_ramp_execute(&ramp, dt);
    return ramp.output.out.value;
}

/* From 20 to 120 in 100 s, a soak of 50 s, a step to 60, and down to 40 in 10 s. */
static void set_up(void)
{
    pfb_setpoint_ramp_init(&ramp);
    ramp.start_value = 20;
    ramp.end_values = (pfb_real_list){4, {120, 120, 60, 40}};
    ramp.durations = (pfb_real_list){4, {100, 50, 0, 10}};
    ramp.block.mode = PFB_MODE_AUTO;
    ramp.start = true;
}

static void ramps_soaks_steps_and_finishes(void)
{
    set_up();
    ASSERT_NEAR(scan(1, 0.01f), 20, 0);
    ASSERT_NEAR(scan(2500, 0.01f), 45, 1e-5);
    ASSERT_NEAR(ramp.time_left, 135, 1e-4);
    ASSERT_EQUAL(ramp.output.out.status, PFB_GOOD);
    ASSERT_NEAR(scan(12499, 0.01f), 120, 0);
    ASSERT_EQUAL(ramp.segment, 2);
    ASSERT_NEAR(scan(1, 0.01f), 60, 0);
    ASSERT_EQUAL(ramp.segment, 4);
    ASSERT_NEAR(scan(999, 0.01f), 40.02, 1e-4);
    CU_ASSERT(!ramp.done);
    ASSERT_NEAR(scan(1, 0.01f), 40, 0);
    CU_ASSERT(ramp.done);
}

static void waits_for_start_and_obeys_pause_and_reset(void)
{
    set_up();
    ramp.start = false;
    ASSERT_NEAR(scan(9, 1), 20, 0);
    ASSERT_EQUAL(ramp.ramp_state, PFB_RAMP_READY);
    ramp.start = true;
    ASSERT_NEAR(scan(11, 1), 30, 1e-5);
    ramp.pause = true;
    ASSERT_NEAR(scan(500, 1), 30, 1e-5);
    ASSERT_EQUAL(ramp.ramp_state, PFB_RAMP_PAUSED);
    ramp.pause = false;
    ASSERT_NEAR(scan(5, 1), 35, 1e-5);
    ramp.reset = true;
    ASSERT_NEAR(scan(5, 1), 20, 0);
    ASSERT_NEAR(ramp.time_left, 160, 0);
}

static void a_start_that_stays_on_runs_the_profile_once(void)
{
    set_up();
    for (int i = 0; i < 200; i++) {
        ramp.start = true;
        scan(1, 1);
    }
    ASSERT_NEAR(scan(1, 1), 40, 0);
    ramp.start = true;
    ASSERT_NEAR(scan(4, 1), 23, 1e-5);
}

static void repeats_in_phase_across_a_long_gap(void)
{
    set_up();
    ramp.repeat = true;
    ASSERT_NEAR(scan(1 + 24, 7), 28, 1e-5);
    ASSERT_NEAR(scan(1, 1000 * 160 + 2), 30, 1e-5);
    ramp.durations = (pfb_real_list){.count = 4};
    ASSERT_NEAR(scan(1, 1), 40, 0);
    CU_ASSERT(ramp.done);
}

static void keeps_time_for_two_days_at_10_ms(void)
{
    set_up();
    ramp.end_values = (pfb_real_list){2, {1748, 0}};
    ramp.durations = (pfb_real_list){2, {172800, 0}};
    scan(1, 0);
    for (int hour = 1; hour < 48; hour++)
        ASSERT_NEAR(scan(360000, 0.01f), 20 + 36 * hour, 3e-4);
    ASSERT_NEAR(scan(359999, 0.01f), 1748, 3e-4);
    ASSERT_NEAR(scan(1, 0.01f), 0, 0);
}

static void holds_for_a_measurement_that_lags_or_fails(void)
{
    set_up();
    ramp.deviation_limit = 4.5f;
    ramp.in = good(20);
    ASSERT_NEAR(scan(100, 1), 25, 1e-5);
    ASSERT_EQUAL(ramp.ramp_state, PFB_RAMP_HOLDING);
    ramp.in = (pfb_analog){25, PFB_BAD};
    ASSERT_NEAR(scan(100, 1), 25, 1e-5);
    ASSERT_EQUAL(ramp.block.error, PFB_ERROR_INPUT_FAILURE);
    ramp.in = good(25);
    ASSERT_NEAR(scan(2, 1), 27, 1e-5);
    ramp.in = good(40);
    ASSERT_NEAR(scan(9, 1), 27, 1e-5);
}

static void can_start_from_the_measurement(void)
{
    set_up();
    ramp.start_from_measurement = true;
    ramp.in = good(NAN);
    ASSERT_NEAR(scan(5, 1), 20, 0);
    ramp.in = good(70);
    ASSERT_NEAR(scan(1, 1), 70, 0);
    ASSERT_NEAR(scan(50, 1), 95, 1e-5);
}

static void manual_stops_the_clock_and_ends_without_a_bump(void)
{
    set_up();
    scan(111, 1);
    ramp.block.mode = PFB_MODE_MAN;
    ramp.output.out.value = 100;
    ASSERT_NEAR(scan(500, 1), 100, 0);
    ASSERT_EQUAL(ramp.output.out.status, PFB_GOOD | PFB_CONSTANT);
    ramp.block.mode = PFB_MODE_AUTO;
    ASSERT_NEAR(scan(1, 1), 100, 0);
    ASSERT_NEAR(scan(5, 1), 110, 1e-4);
    ASSERT_NEAR(scan(5, 1), 120, 0);
}

static void waits_until_its_controller_listens(void)
{
    pfb_pid pid;
    pfb_pid_init(&pid);
    pid.in = good(20);
    pid.setpoint = 20;
    set_up();
    ramp.output.readback_in_use = true;
    for (int i = 0; i < 112; i++) {
        pid.block.mode = i < 100 ? PFB_MODE_AUTO : PFB_MODE_CAS;
        ramp.output.readback = pid.readback_out;
        scan(1, 1);
        pid.remote_setpoint = ramp.output.out;
        pfb_pid_execute(&pid, 1);
    }
    ASSERT_NEAR(pid.working_setpoint, 29, 1e-5); /* two scans of handshake, and one to start */
}

static void lists_of_different_lengths_are_a_configuration_error(void)
{
    set_up();
    scan(11, 1);
    ramp.durations.count = 3;
    ASSERT_NEAR(scan(5, 1), 30, 1e-5);
    ASSERT_EQUAL(ramp.output.out.status, PFB_BAD_CONFIGURATION_ERROR);
    ASSERT_EQUAL(ramp.ramp_state, PFB_RAMP_PAUSED);
}

CU_TestInfo unit_tests[] = {
    TEST(ramps_soaks_steps_and_finishes),
    TEST(waits_for_start_and_obeys_pause_and_reset),
    TEST(a_start_that_stays_on_runs_the_profile_once),
    TEST(repeats_in_phase_across_a_long_gap),
    TEST(keeps_time_for_two_days_at_10_ms),
    TEST(holds_for_a_measurement_that_lags_or_fails),
    TEST(can_start_from_the_measurement),
    TEST(manual_stops_the_clock_and_ends_without_a_bump),
    TEST(waits_until_its_controller_listens),
    TEST(lists_of_different_lengths_are_a_configuration_error),
    CU_TEST_INFO_NULL,
};
