#include <pfb/sim_process.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_sim_process with_lags(float first, float second)
{
    pfb_sim_process process;
    pfb_sim_process_init(&process);
    process.lag_time = first;
    process.lag_time_2 = second;
    process.in = good(1);
    return process;
}

static float run(pfb_sim_process *process, unsigned scans, float dt)
{
    for (unsigned scan = 0; scan < scans; scan++)
        pfb_sim_process_execute(process, dt);
    return process->out.value;
}

static void starts_good_at_its_offset(void)
{
    pfb_sim_process process = with_lags(5, 2);
    process.offset = 20;
    pfb_sim_process_type.start(&process);
    ASSERT_NEAR(process.out.value, 20, 0);
    ASSERT_EQUAL(process.out.status, PFB_GOOD);
    ASSERT_NEAR(run(&process, 1, 0), 20, 0);
}

static void a_bad_input_keeps_its_last_usable_value(void)
{
    pfb_sim_process process = with_lags(0, 0);
    process.gain = 2;
    ASSERT_NEAR(run(&process, 1, 1), 2, 0);
    process.in = (pfb_analog){50, PFB_BAD};
    process.load = (pfb_analog){3, PFB_UNCERTAIN};
    ASSERT_NEAR(run(&process, 1, 1), 8, 0);
    process.load = good(NAN);
    ASSERT_NEAR(run(&process, 1, 1), 8, 0);
    ASSERT_EQUAL(process.out.status, PFB_GOOD);
}

static void step_responses_are_exact_at_any_scan(void)
{
    static const unsigned scans[] = {1, 3, 60, 6000};
    for (unsigned i = 0; i < 4; i++) {
        const float dt = 6.0f / (float)scans[i];
        pfb_sim_process process = with_lags(4, 0);
        ASSERT_NEAR(run(&process, scans[i], dt), 1 - exp(-1.5), 1e-6);
        process = with_lags(0, 4);
        ASSERT_NEAR(run(&process, scans[i], dt), 1 - exp(-1.5), 1e-6);
        process = with_lags(4, 4);
        ASSERT_NEAR(run(&process, scans[i], dt), 1 - 2.5 * exp(-1.5), 1e-6);
        process = with_lags(1, 4);
        ASSERT_NEAR(run(&process, scans[i], dt), 1 - (4 * exp(-1.5) - exp(-6)) / 3, 1e-6);
        process = with_lags(4, 1);
        process.integrating = true;
        ASSERT_NEAR(run(&process, scans[i], dt), 1 + (16 * exp(-1.5) - exp(-6)) / 3, 5e-6);
    }
}

static void slow_lags_and_integrals_do_not_stall(void)
{
    pfb_sim_process process = with_lags(3600, 3600);
    ASSERT_NEAR(run(&process, 360000, 0.01f), 1 - 2 * exp(-1), 1e-6);

    process = with_lags(0, 0);
    process.integrating = true;
    run(&process, 1, 1000);
    process.gain = 1e-3f;
    ASSERT_NEAR(run(&process, 100000, 0.01f), 1001, 1e-4);
}

static void dead_time_delays_input_and_load_and_needs_a_buffer(void)
{
    pfb_sim_process process = with_lags(0, 0);
    process.dead_time = 2;
    process.load = good(4);
    run(&process, 1, 0);
    ASSERT_EQUAL(process.out.status, PFB_BAD_CONFIGURATION_ERROR);

    pfb_history_sample samples[24];
    process.history.samples = samples;
    process.history.capacity = 24;
    run(&process, 1, 0);
    ASSERT_NEAR(run(&process, 19, 0.1f), 0, 0);
    ASSERT_EQUAL(process.out.status, PFB_GOOD);
    ASSERT_NEAR(run(&process, 1, 0.1f), 5, 0);
}

static void noise_has_its_size_and_follows_its_seed(void)
{
    pfb_sim_process process = with_lags(0, 0);
    process.noise = 0.5f;
    process.seed = 7;
    pfb_sim_process same = process, other = process;
    other.seed = 8;
    CU_ASSERT(run(&process, 1, 1) == run(&same, 1, 1));
    CU_ASSERT(process.out.value != run(&other, 1, 1));
    double squares = 0;
    for (unsigned i = 0; i < 10000; i++)
        squares += pow(run(&process, 1, 1) - 1.0, 2);
    ASSERT_NEAR(sqrt(squares / 10000), 0.5, 0.015);
}

static float extreme(uint64_t *seed)
{
    static const float values[] = {0, 1e-44f, 1e-20f, 0.1f, 1, 50, 1e20f, 3e38f};
    return values[random_next(seed) % 8];
}

static void stays_finite_and_recovers_from_any_numbers(void)
{
    uint64_t seed = 1;
    pfb_sim_process process = with_lags(0, 0);
    for (unsigned i = 0; i < 50000; i++) {
        process.in = good(extreme(&seed) - extreme(&seed));
        process.load = good(extreme(&seed) * extreme(&seed));
        process.gain = extreme(&seed) - extreme(&seed);
        process.offset = extreme(&seed);
        process.lag_time = extreme(&seed);
        process.lag_time_2 = extreme(&seed);
        process.noise = extreme(&seed);
        process.integrating = random_next(&seed) % 8 != 0;
        CU_ASSERT(isfinite(run(&process, 1, extreme(&seed))) && pfb_is_good(process.out.status));
    }
    process.in = process.load = good(1);
    process.gain = process.lag_time = process.lag_time_2 = 1;
    process.offset = process.noise = 0;
    process.integrating = false;
    ASSERT_NEAR(run(&process, 200, 1), 2, 1e-6);
}

CU_TestInfo unit_tests[] = {
    TEST(starts_good_at_its_offset),
    TEST(a_bad_input_keeps_its_last_usable_value),
    TEST(step_responses_are_exact_at_any_scan),
    TEST(slow_lags_and_integrals_do_not_stall),
    TEST(dead_time_delays_input_and_load_and_needs_a_buffer),
    TEST(noise_has_its_size_and_follows_its_seed),
    TEST(stays_finite_and_recovers_from_any_numbers),
    CU_TEST_INFO_NULL,
};
