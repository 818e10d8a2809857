#include "cli/response.h"

#include "tests/support/unit.h"

#include <math.h>

#define SCAN_NS 10000000
#define SCAN 0.01

typedef struct loop {
    pfb_response response;
    int64_t now_ns;
} loop;

static double seconds(int64_t ns) { return (double)ns / 1e9; }

static void scan(loop *run, double setpoint, double value, bool usable, bool automatic)
{
    pfb_response_record(&run->response, run->now_ns, (float)setpoint, (float)value, usable,
                        automatic);
    run->now_ns += SCAN_NS;
}

static void hold(loop *run, double setpoint, double value, int duration, bool automatic)
{
    for (int i = 0; i < duration * 100; i++) {
        scan(run, setpoint, value, true, automatic);
    }
}

static void answer(loop *run, double from, double to, double (*shape)(double), double duration)
{
    for (int i = 0; i * SCAN < duration; i++) {
        scan(run, to, from + (to - from) * shape(i * SCAN), true, true);
    }
}

static double first_order(double t) { return 1.0 - exp(-t / 10.0); }
static double undamped(double t) { return 1.0 - cos(t); }

/* Damping 0.5, 1 rad/s. */
static double second_order(double t)
{
    const double root = sqrt(0.75);
    return 1.0 - exp(-0.5 * t) * sin(root * t + acos(0.5)) / root;
}

static void a_lag_settles_in_ln_50_time_constants(void)
{
    loop run = {0};
    answer(&run, 20, 80, first_order, 100);
    const pfb_response_figures got = pfb_response_result(&run.response);
    ASSERT_EQUAL(got.kind, PFB_RESPONSE_STEP);
    ASSERT_EQUAL(got.cause, PFB_RESPONSE_AT_START);
    ASSERT_NEAR(got.from, 20, 0);
    ASSERT_NEAR(got.to, 80, 0);
    ASSERT_NEAR(got.overshoot, 0, 0);
    CU_ASSERT(got.settled && !got.has_gaps && !got.left_automatic);
    ASSERT_NEAR(seconds(got.settling_ns), 10.0 * log(50.0), SCAN);
}

static void the_last_step_of_a_second_order_loop_counts(void)
{
    const double percent = 100.0 * exp(-acos(-1.0) * 0.5 / sqrt(0.75));
    for (int step = -30; step <= 30; step += 60) {
        loop run = {0};
        answer(&run, 0, 50, first_order, 200);
        answer(&run, 50, 50 + step, second_order, 40);
        const pfb_response_figures got = pfb_response_result(&run.response);
        ASSERT_EQUAL(got.cause, PFB_RESPONSE_AT_NEW_SETPOINT);
        ASSERT_NEAR(seconds(got.time_ns), 200, 0);
        ASSERT_NEAR(got.overshoot_percent, percent, 0.001);
        ASSERT_NEAR(got.overshoot, 0.3 * percent, 0.001);
        ASSERT_NEAR(seconds(got.settling_ns), 8.076, SCAN); /* the last root of y = 0.98 */
    }
}

static void a_short_or_swinging_run_has_not_settled(void)
{
    loop slow = {0};
    answer(&slow, 0, 1, first_order, 30);
    CU_ASSERT_FALSE(pfb_response_result(&slow.response).settled);

    loop swinging = {0};
    hold(&swinging, 0, 0, 10, true);
    answer(&swinging, 0, 1, undamped, 4.5 * acos(-1.0) + 0.015); /* ends inside the band */
    ASSERT_NEAR(pfb_response_result(&swinging.response).overshoot_percent, 100, 0.01);
    CU_ASSERT_FALSE(pfb_response_result(&swinging.response).settled);
}

static void a_disturbance_or_noise_is_no_step(void)
{
    loop run = {0};
    hold(&run, 80, 79.8, 10, true);
    hold(&run, 80, 85, 10, true);
    ASSERT_EQUAL(pfb_response_result(&run.response).kind, PFB_RESPONSE_NO_STEP);
    ASSERT_NEAR(pfb_response_result(&run.response).largest_deviation, 5, 0);

    loop noisy = {0};
    uint64_t seed = 1;
    scan(&noisy, 0, 0.9, true, true);
    for (int i = 0; i < 1000; i++) {
        scan(&noisy, 0, random_between(&seed, -1, 1), true, true);
    }
    ASSERT_EQUAL(pfb_response_result(&noisy.response).kind, PFB_RESPONSE_NO_STEP);
}

static void a_ramp_becomes_a_step_when_it_rests(void)
{
    loop run = {0};
    hold(&run, 10, 10, 5, true);
    for (int stair = 1; stair <= 20; stair++) {
        hold(&run, 10 + stair, 9 + stair, 1, true);
    }
    ASSERT_EQUAL(pfb_response_result(&run.response).kind, PFB_RESPONSE_MOVING_SETPOINT);
    hold(&run, 30, 32, 5, true);
    hold(&run, 30, 30, 20, true);
    const pfb_response_figures got = pfb_response_result(&run.response);
    ASSERT_EQUAL(got.kind, PFB_RESPONSE_STEP);
    ASSERT_NEAR(got.from, 10, 0);
    ASSERT_NEAR(seconds(got.time_ns), 5, 0);
    ASSERT_NEAR(seconds(got.moved_for_ns), 19, 0);
    ASSERT_NEAR(got.overshoot_percent, 10, 1e-9);
    ASSERT_NEAR(seconds(got.settling_ns), 25, 0);
}

static void a_ramp_below_the_last_place_is_one_move(void)
{
    loop run = {0};
    for (int i = 0; i < 60000; i++) {
        scan(&run, 1000.0 + 1e-7 * i, 1000, true, true);
    }
    ASSERT_NEAR(pfb_response_result(&run.response).from, 1000, 0);
    CU_ASSERT_NOT_EQUAL(pfb_response_result(&run.response).kind, PFB_RESPONSE_STEP);
}

static void being_beyond_the_setpoint_is_not_always_overshoot(void)
{
    loop cold = {0};
    hold(&cold, 80, 30, 10, true);
    answer(&cold, 30, 70, first_order, 100);
    ASSERT_NEAR(pfb_response_result(&cold.response).overshoot, 0, 0);

    loop slave = {0};
    hold(&slave, 0, 0, 5, true);
    hold(&slave, 90, 90, 1, true);
    answer(&slave, 90, 50, first_order, 100);
    ASSERT_EQUAL(pfb_response_result(&slave.response).kind, PFB_RESPONSE_STEP);
    ASSERT_NEAR(pfb_response_result(&slave.response).overshoot, 0, 0);
}

static void only_the_last_time_in_automatic_counts(void)
{
    loop run = {0};
    hold(&run, 50, 0, 10, false);
    ASSERT_EQUAL(pfb_response_result(&run.response).kind, PFB_RESPONSE_NEVER_AUTOMATIC);
    answer(&run, 0, 50, second_order, 30);
    hold(&run, 60, 99, 10, false);
    CU_ASSERT(pfb_response_result(&run.response).left_automatic);
    ASSERT_NEAR(pfb_response_result(&run.response).overshoot_percent, 16.3, 0.01);
    answer(&run, 40, 60, first_order, 100);
    const pfb_response_figures got = pfb_response_result(&run.response);
    ASSERT_EQUAL(got.cause, PFB_RESPONSE_AT_AUTOMATIC);
    ASSERT_NEAR(seconds(got.time_ns), 50, 0);
    ASSERT_NEAR(got.from, 40, 0);
    ASSERT_NEAR(got.overshoot, 0, 0);
}

static void unusable_values_enter_no_figure(void)
{
    loop run = {0};
    scan(&run, NAN, 5, true, true);
    scan(&run, 80, 999, false, true);
    ASSERT_EQUAL(pfb_response_result(&run.response).kind, PFB_RESPONSE_NO_MEASUREMENT);
    answer(&run, 20, 80, first_order, 100);
    scan(&run, 80, INFINITY, true, true);
    scan(&run, 80, 999, false, true);
    const pfb_response_figures got = pfb_response_result(&run.response);
    CU_ASSERT(got.has_gaps);
    ASSERT_NEAR(got.from, 20, 0);
    ASSERT_NEAR(got.overshoot, 0, 0);
    ASSERT_NEAR(got.largest_deviation, 60, 0);
}

CU_TestInfo unit_tests[] = {TEST(a_lag_settles_in_ln_50_time_constants),
                            TEST(the_last_step_of_a_second_order_loop_counts),
                            TEST(a_short_or_swinging_run_has_not_settled),
                            TEST(a_disturbance_or_noise_is_no_step),
                            TEST(a_ramp_becomes_a_step_when_it_rests),
                            TEST(a_ramp_below_the_last_place_is_one_move),
                            TEST(being_beyond_the_setpoint_is_not_always_overshoot),
                            TEST(only_the_last_time_in_automatic_counts),
                            TEST(unusable_values_enter_no_figure),
                            CU_TEST_INFO_NULL};
