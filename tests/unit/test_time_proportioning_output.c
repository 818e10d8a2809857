#include <pfb/device.h>
#include <pfb/on_off_tb.h>
#include <pfb/pid.h>
#include <pfb/time_proportioning_output.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_device device;
static pfb_time_proportioning_output output;

/* What a recorder on the terminal sees. Index 1 is on. */
static struct recorder {
    double total[2];
    double shortest[2];
    double stretch;
    unsigned edges;
    bool on;
} seen;

static void forget(void)
{
    seen = (struct recorder){.shortest = {1e9, 1e9}, .on = output.out.value};
}

static void run(int scans, float dt)
{
    for (; scans > 0; scans--) {
        pfb_time_proportioning_output_execute(&output, dt);
        if (output.out.value != seen.on) {
            if (seen.edges++ > 0)
                seen.shortest[seen.on] = fmin(seen.shortest[seen.on], seen.stretch);
            seen.stretch = 0;
            seen.on = output.out.value;
        }
        seen.stretch += (double)dt;
        seen.total[seen.on] += (double)dt;
    }
}

static void set_up(float duty, float minimum_on, float minimum_off)
{
    static const pfb_member member = {&pfb_time_proportioning_output_type, &output.block};
    pfb_time_proportioning_output_init(&output);
    pfb_device_init(&device);
    pfb_device_attach(&device, &member, 1);
    output.block.mode = PFB_MODE_AUTO;
    output.setpoint = duty;
    output.minimum_on_time = minimum_on;
    output.minimum_off_time = minimum_off;
    forget();
}

static void each_cycle_begins_with_its_pulse(void)
{
    set_up(30, 0, 0);
    unsigned wrong = 0;
    for (int scan = 0; scan < 360000; scan++) {
        run(1, 0.01f);
        wrong += output.pulse.value != (scan % 1000 < 300 ? 100.0f : 0.0f);
    }
    ASSERT_EQUAL(wrong, 0);
}

static void the_mean_is_right_whatever_the_minimum_times(void)
{
    static const float duties[] = {0, 0.3f, 5, 19, 33.33f, 50, 71, 95, 99.7f, 100};
    static const float minima[][2] = {{0, 0}, {2, 3}, {5, 5}, {9, 0}, {0, 9}};
    for (unsigned i = 0; i < 10 * 5; i++) {
        const float *minimum = minima[i % 5];
        set_up(duties[i / 5], minimum[0], minimum[1]);
        run(20000, 0.3f);
        ASSERT_NEAR(seen.total[1], 60 * duties[i / 5], 10);
        CU_ASSERT(seen.shortest[1] >= (double)minimum[0] && seen.shortest[0] >= (double)minimum[1]);
        CU_ASSERT(seen.edges <= 2 * 600 + 1);
    }
}

static void a_noisy_setpoint_gives_no_more_pulses(void)
{
    uint64_t seed = 7;
    double asked = 0;
    set_up(0, 1, 2);
    for (int scan = 0; scan < 60000; scan++) {
        output.setpoint = random_between(&seed, 1, 60);
        asked += (double)output.setpoint / 1000;
        run(1, 0.1f);
    }
    ASSERT_NEAR(seen.total[1], asked, 10);
    CU_ASSERT(seen.shortest[1] >= 1 && seen.shortest[0] >= 2 && seen.edges <= 2 * 600 + 1);
}

static void a_scan_longer_than_the_cycle_keeps_the_mean(void)
{
    set_up(25, 0, 0);
    run(400, 60);
    ASSERT_NEAR(seen.total[1], 6000, 60);
}

static void fail_safe_cuts_a_pulse_short_and_the_gap_is_kept(void)
{
    set_up(80, 4, 3);
    run(10, 0.1f);
    device.failsafe_command = true;
    run(1, 0.1f);
    CU_ASSERT_FALSE(output.out.value);
    device.failsafe_command = false;
    run(29, 0.1f);
    CU_ASSERT_FALSE(output.out.value);
    run(1, 0.1f);
    CU_ASSERT(output.out.value);
}

static void a_held_duty_pulses_but_a_stop_never_leaves_it_on(void)
{
    set_up(40, 0, 0);
    output.failsafe_action = PFB_FAILSAFE_HOLD;
    run(100, 0.1f);
    device.failsafe_command = true;
    run(910, 0.1f);
    ASSERT_NEAR(seen.total[1], 41, 0.01);
    CU_ASSERT(output.out.value);
    output.block.stopped = true;
    run(1, 0.1f);
    CU_ASSERT_FALSE(output.out.value);
    ASSERT_EQUAL(output.out.status, PFB_GOOD_FAILSAFE_ACTIVE);
}

static void manual_keeps_the_duty_until_it_is_written(void)
{
    set_up(20, 0, 0);
    run(10, 0.1f);
    output.block.mode = PFB_MODE_MAN;
    run(990, 0.1f);
    ASSERT_NEAR(seen.total[1], 20, 0.01);
    ASSERT_EQUAL(write_named(&pfb_time_proportioning_output_type, &output.block, "DISC_OUT_VALUE",
                             pfb_boolean(false)),
                 PFB_OK);
    run(1000, 0.1f);
    ASSERT_NEAR(seen.total[1], 20, 0.01);
    ASSERT_NEAR(output.setpoint, 0, 0);
}

static void minimum_times_must_fit_the_cycle(void)
{
    set_up(50, 6, 5);
    run(1, 0.1f);
    ASSERT_EQUAL(output.out.status, PFB_BAD_CONFIGURATION_ERROR);
}

static void a_controller_sees_the_limit_and_rides_out_a_held_relay(void)
{
    static pfb_pid pid;
    static pfb_on_off_tb relay;
    set_up(0, 1, 1);
    pfb_pid_init(&pid);
    pfb_on_off_tb_init(&relay);
    pid.block.mode = PFB_MODE_AUTO;
    pid.setpoint = 10;
    pid.integral_time = 10;
    pid.in = good(0);
    output.block.mode = PFB_MODE_CAS;
    output.sp_hi_lim = 60;
    pid.readback_in_use = output.readback_in_use = true;
    for (int scan = 0; scan < 4000; scan++) {
        if (scan == 3000) {
            ASSERT_EQUAL(output.readback_out.status, PFB_GOOD_CASCADE | PFB_HIGH_LIMITED);
            ASSERT_NEAR(pid.out.value, 65, 5.5);
            relay.block.mode = PFB_MODE_MAN;
            relay.demand = false;
        }
        pid.readback = output.readback_out;
        pfb_pid_execute(&pid, 0.1f);
        output.remote_setpoint = pid.out;
        output.readback = relay.readback;
        run(1, 0.1f);
        relay.setpoint = output.out;
        pfb_on_off_tb_execute(&relay, 0.1f);
    }
    ASSERT_EQUAL(pid.block.actual_mode, PFB_MODE_IMAN);
    ASSERT_NEAR(pid.out.value, 0, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(each_cycle_begins_with_its_pulse),
    TEST(the_mean_is_right_whatever_the_minimum_times),
    TEST(a_noisy_setpoint_gives_no_more_pulses),
    TEST(a_scan_longer_than_the_cycle_keeps_the_mean),
    TEST(fail_safe_cuts_a_pulse_short_and_the_gap_is_kept),
    TEST(a_held_duty_pulses_but_a_stop_never_leaves_it_on),
    TEST(manual_keeps_the_duty_until_it_is_written),
    TEST(minimum_times_must_fit_the_cycle),
    TEST(a_controller_sees_the_limit_and_rides_out_a_held_relay),
    CU_TEST_INFO_NULL,
};
