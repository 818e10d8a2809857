#include "devmodel/history.h"
#include "tests/support/unit.h"

#include <math.h>

static pfb_history_sample buffer[10004];

/* At the end of the buffer, where the sanitizer sees an overrun. */
static pfb_history with_room(uint32_t capacity)
{
    return (pfb_history){.samples = buffer + 10004 - capacity, .capacity = capacity};
}

static unsigned wrong_scans(pfb_history *history, float delay, float period, unsigned scans_late)
{
    unsigned wrong = 0;
    pfb_history_restart(history, good(-1));
    for (unsigned scan = 0; scan < 3 * scans_late + 10; scan++) {
        const float want = scan < scans_late ? -1 : (float)(scan - scans_late);
        wrong += pfb_history_delay(history, good((float)scan), delay, period).value != want;
    }
    return wrong;
}

static void is_exact_to_the_scan(void)
{
    static const double periods[] = {0.0001, 0.001, 0.01, 0.1, 0.7, 60};
    static const unsigned lengths[] = {0, 1, 3, 100, 10000};
    for (unsigned p = 0; p < 6; p++)
        for (unsigned n = 0; n < 5; n++) {
            pfb_history history = with_room(lengths[n] + 4);
            const float delay = (float)(lengths[n] * periods[p]);
            ASSERT_EQUAL(wrong_scans(&history, delay, (float)periods[p], lengths[n]), 0);
        }
    pfb_history history = with_room(6);
    ASSERT_EQUAL(wrong_scans(&history, 0.21f, 0.1f, 3), 0);
}

static void is_still_exact_after_thirty_years(void)
{
    pfb_history history = with_room(104);
    for (unsigned day = 1; day < 11000; day++)
        ASSERT_NEAR(pfb_history_delay(&history, good((float)day), 1, 86400.7f).value, day - 1, 0);
    ASSERT_EQUAL(wrong_scans(&history, 1, 0.01f, 100), 0);
}

static void no_time_passes_when_dt_is_zero(void)
{
    pfb_history history = with_room(4);
    for (unsigned i = 0; i <= 20; i++)
        ASSERT_EQUAL(pfb_history_delay(&history, good((float)i), 1, 0).status, PFB_BAD);
    ASSERT_NEAR(pfb_history_delay(&history, good(0), 1, 1).value, 20, 0);
}

static void a_bad_value_never_comes_out(void)
{
    pfb_history history = with_room(5);
    pfb_history_delay(&history, good(7), 1, 1);
    pfb_history_delay(&history, good(NAN), 1, 1);
    const pfb_analog out = pfb_history_delay(&history, good(8), 1, 1);
    ASSERT_EQUAL(out.status, PFB_BAD);
    ASSERT_NEAR(out.value, 7, 0);
}

static void a_short_buffer_resamples_and_keeps_every_bad_scan(void)
{
    pfb_history history = with_room(12);
    for (unsigned scan = 0; scan < 2000; scan++) {
        const pfb_analog in = {(float)scan, scan % 97 == 50 ? PFB_BAD_SENSOR_FAILURE : PFB_GOOD};
        const pfb_analog out = pfb_history_delay(&history, in, 100, 1);
        if (scan < 100)
            continue;
        if ((scan - 100) % 97 == 50)
            ASSERT_EQUAL(out.status, PFB_BAD_SENSOR_FAILURE);
        else if ((scan - 100) % 97 > 60 || (scan - 100) % 97 < 40)
            ASSERT_EQUAL(out.status, PFB_GOOD);
        if (pfb_is_good(out.status))
            ASSERT_NEAR(out.value, scan - 104.5, 4.5);
    }
}

static void a_longer_delay_holds_and_a_shorter_one_skips(void)
{
    pfb_history history = with_room(24);
    for (unsigned scan = 0; scan < 150; scan++) {
        const float delay = scan < 50 ? 5.0f : scan < 100 ? 20.0f : 2.0f;
        const float want = scan >= 50 && scan < 65 ? 44 : fmaxf((float)scan - delay, 0);
        ASSERT_NEAR(pfb_history_delay(&history, good((float)scan), delay, 1).value, want, 0);
    }
}

static void is_never_early_or_wrongly_good_whatever_changes(void)
{
    enum {
        SCANS = 4000
    };
    static double times[SCANS];
    static bool bad[SCANS];
    for (uint64_t run = 1; run <= 20; run++) {
        uint64_t seed = run;
        pfb_history history = with_room(4 + random_next(&seed) % 40);
        float delay = 1;
        unsigned due = 0, good_scans = 0;
        for (unsigned scan = 0; scan < SCANS; scan++) {
            const float dt = (float)(1 + random_next(&seed) % 8) / 8;
            if (random_next(&seed) % 200 == 0)
                delay = (float)(random_next(&seed) % 60);
            times[scan] = scan ? times[scan - 1] + dt : 0;
            bad[scan] = random_next(&seed) % 100 == 0;
            const pfb_analog out =
                pfb_history_delay(&history, good(bad[scan] ? NAN : (float)scan), delay, dt);
            while (due < scan && times[scan] - times[due + 1] >= delay)
                due++;
            if (pfb_is_good(out.status)) {
                CU_ASSERT(out.value <= (float)due && !bad[due]);
                good_scans++;
            }
        }
        CU_ASSERT(good_scans > SCANS / 3);
    }
}

static void a_delay_needs_a_buffer(void)
{
    pfb_history none = {0};
    CU_ASSERT_PTR_NULL(pfb_history_fault(&none, 0));
    ASSERT_NEAR(pfb_history_delay(&none, good(3), 0, 1).value, 3, 0);
    ASSERT_CONTAINS(pfb_history_fault(&none, 1), "buffer");
    ASSERT_CONTAINS(pfb_history_fault(&none, NAN), "DEAD_TIME");
}

CU_TestInfo unit_tests[] = {
    TEST(is_exact_to_the_scan),
    TEST(is_still_exact_after_thirty_years),
    TEST(no_time_passes_when_dt_is_zero),
    TEST(a_bad_value_never_comes_out),
    TEST(a_short_buffer_resamples_and_keeps_every_bad_scan),
    TEST(a_longer_delay_holds_and_a_shorter_one_skips),
    TEST(is_never_early_or_wrongly_good_whatever_changes),
    TEST(a_delay_needs_a_buffer),
    CU_TEST_INFO_NULL,
};
