#include "cli/plot/axis.h"
#include "cli/plot/plot.h"
#include "cli/plot/recording.h"

#include "tests/support/unit.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECOND INT64_C(1000000000)

/* Frees the plot; the text is for free(). */
static char *finish(pfb_plot *plot)
{
    /* Static, as gcc 12 takes these for dangling pointers. */
    static char *text;
    static size_t size;
    FILE *stream = open_memstream(&text, &size);
    CU_ASSERT(pfb_plot_write(plot, stream));
    fclose(stream);
    pfb_plot_free(plot);
    return text;
}

static pfb_plot *plot_of(pfb_plot_style style)
{
    pfb_plot *plot = pfb_plot_new("Loop");
    pfb_plot_add_series(plot, pfb_plot_add_panel(plot, "Level", "m"), "LI", style);
    return plot;
}

static void record(pfb_plot *plot, int64_t time_ns, float value, uint8_t marks)
{
    pfb_plot_record(plot, time_ns, &(pfb_plot_sample){value, marks});
}

static const char *after(const char *text, const char *part)
{
    const char *found = strstr(text, part);
    CU_ASSERT_PTR_NOT_NULL(found);
    return found ? found + strlen(part) : "";
}

static double attribute(const char *svg, const char *element, const char *name)
{
    return strtod(after(after(svg, element), name), NULL);
}

/* How many lines of the first curve reach into the stretch between two x. */
static int lines_within(const char *svg, double from, double to)
{
    const char *data = after(after(svg, "class=\"curve\""), " d=\"");
    int count = 0;
    double last_x = 0.0;
    while (*data == 'M' || *data == 'L') {
        char *end = NULL;
        const double x = strtod(data + 1, &end);
        count += *data == 'L' && last_x < to && x > from;
        last_x = x;
        strtod(end, &end);
        data = end;
    }
    return count;
}

static void a_spike_and_one_bad_scan_survive_a_long_run(void)
{
    pfb_plot *plot = plot_of(PFB_PLOT_MEASUREMENT);
    for (int i = 0; i <= 864000; i++) {
        const float value = i == 100001 ? 100.0F : i == 200001 ? -40.0F : 1.0F;
        record(plot, i * SECOND / 10, i == 432000 ? 1e6F : value, i == 432000 ? PFB_PLOT_BAD : 0);
    }
    CU_ASSERT(plot->bucket_count >= PFB_PLOT_BUCKETS / 2 && plot->bucket_count < PFB_PLOT_BUCKETS);
    float lowest = 0;
    float highest = 0;
    for (size_t i = 0; i < plot->bucket_count; i++) {
        lowest = fminf(lowest, pfb_plot_row(plot, i)->lowest);
        highest = fmaxf(highest, pfb_plot_row(plot, i)->highest);
    }
    ASSERT_NEAR(lowest, -40, 0);
    ASSERT_NEAR(highest, 100, 0);
    char *svg = finish(plot);
    const double middle =
        attribute(svg, "\"frame\"", " x=\"") + attribute(svg, "\"frame\"", " width=\"") / 2;
    ASSERT_NEAR(attribute(svg, "class=\"bad\"", " x=\""), middle - 1, 1);
    ASSERT_NEAR(attribute(svg, "class=\"bad\"", " width=\""), 2, 0);
    ASSERT_CONTAINS(svg, ">Time (h)<");
    ASSERT_CONTAINS(svg, ">Level (m)<");
    ASSERT_CONTAINS(svg, ">Bad<");
    CU_ASSERT_PTR_NULL(strstr(svg, ">Manual<"));
    free(svg);
}

static void no_line_crosses_a_bad_stretch(void)
{
    for (int style = PFB_PLOT_MEASUREMENT; style <= PFB_PLOT_DISCRETE; style++) {
        for (int scans = 10; scans <= 100000; scans *= 100) {
            pfb_plot *plot = plot_of((pfb_plot_style)style);
            for (int i = 0; i <= scans; i++) {
                const bool bad = i >= scans * 4 / 10 && i < scans * 6 / 10;
                record(plot, i * SECOND, bad && i % 2 ? NAN : 1.0F, bad && i % 2 == 0);
            }
            char *svg = finish(plot);
            const double from = attribute(svg, "class=\"bad\"", " x=\"");
            const double width = attribute(svg, "class=\"bad\"", " width=\"");
            ASSERT_NEAR(width, 0.2 * attribute(svg, "\"frame\"", " width=\""), 2);
            ASSERT_EQUAL(lines_within(svg, from + 1, from + width - 1), 0);
            CU_ASSERT(lines_within(svg, 0, from) > 0 && lines_within(svg, from + width, 1e4) > 0);
            free(svg);
        }
    }
}

static void name_state(const void *context, float state, char *text, size_t size)
{
    snprintf(text, size, "%s", ((const char *const *)context)[(int)state]);
}

static void a_state_of_one_scan_is_named(void)
{
    static const char *const names[] = {"AUTO", "<MAN>"};
    pfb_plot *plot = pfb_plot_new(NULL);
    pfb_plot_add_states(plot, pfb_plot_add_panel(plot, NULL, NULL), "Mode", name_state, names);
    for (int i = 0; i < 100000; i++) {
        record(plot, i * SECOND, i == 50001 ? 1.0F : 0.0F, 0);
    }
    char *svg = finish(plot);
    ASSERT_CONTAINS(svg, ">AUTO</text>");
    ASSERT_CONTAINS(svg, ">&#x3C;MAN&#x3E;</text>");
    free(svg);
}

static void text_stays_text(void)
{
    static const char *const cases[][2] = {
        {"<a>&amp;]]>", "<title>&#x3C;a&#x3E;&#x26;amp;]]&#x3E;</title>"},
        {"%s \xC2\xB0\xF0\x9F\x94\xA5", "<title>%s &#xB0;&#x1F525;</title>"},
        {"\x01\x7F\xC2\x9B", "<title>&#xFFFD;&#xFFFD;&#xFFFD;</title>"},
        {"\xC0\xBC\xED\xA0\x80\xEF\xBF\xBF", "<title>&#xFFFD;&#xFFFD;&#xFFFD;</title>"},
        {"\xF4\x90\x80\x80\xFFz\xE2\x82", "<title>&#xFFFD;&#xFFFD;z&#xFFFD;</title>"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *svg = finish(pfb_plot_new(cases[i][0]));
        ASSERT_CONTAINS(svg, cases[i][1]);
        ASSERT_CONTAINS(svg, ">No samples<");
        free(svg);
    }
}

static void a_long_name_keeps_both_ends(void)
{
    char name[512];
    snprintf(name, sizeof name, "PLANT.%0400d.OUT", 0);
    pfb_plot *plot = pfb_plot_new("");
    pfb_plot_add_series(plot, pfb_plot_add_panel(plot, name, "kPa"), name, PFB_PLOT_OUTPUT);
    char *svg = finish(plot);
    ASSERT_CONTAINS(svg, ">PLANT.0");
    ASSERT_CONTAINS(svg, "0&#x2026;0");
    ASSERT_CONTAINS(svg, "0.OUT (kPa)<");
    free(svg);
}

static const float awkward[] = {0,        1e-45F,  1e-20F,       0.1F,     1,   101325,  101325.01F,
                                -FLT_MAX, FLT_MAX, 3.402823e38F, -273.15F, NAN, INFINITY};
#define AWKWARD (sizeof awkward / sizeof *awkward)

static void check_ticks(const pfb_axis *axis)
{
    char before[PFB_TICK_LABEL_SIZE] = "";
    CU_ASSERT(axis->tick_count >= 3 && axis->tick_count <= 13);
    for (int tick = 0; tick < axis->tick_count; tick++) {
        char label[PFB_TICK_LABEL_SIZE];
        pfb_axis_label(axis, tick, label);
        const double value = pfb_axis_tick(axis, tick);
        ASSERT_NEAR(strtod(value < 0 ? after(label, "\u2212") : label, NULL), fabs(value),
                    axis->step * 1e-3);
        ASSERT_NEAR(pfb_axis_part(axis, value), 0.5, 0.5001);
        CU_ASSERT_STRING_NOT_EQUAL(label, before);
        memcpy(before, label, sizeof before);
    }
}

static void any_range_gets_true_labels(void)
{
    for (size_t i = 0; i < AWKWARD * AWKWARD; i++) {
        const double low = awkward[i / AWKWARD];
        const double high = awkward[i % AWKWARD];
        if (low <= high && isfinite(high)) {
            const pfb_axis axis = pfb_value_axis(low, high);
            CU_ASSERT(axis.low < low && axis.high > high);
            check_ticks(&axis);
        }
    }
    for (int64_t span = 1; span < INT64_MAX / 2; span += span / 3 + 1) {
        const pfb_axis early = pfb_time_axis(0, span);
        const pfb_axis late = pfb_time_axis(INT64_MAX - span, INT64_MAX);
        check_ticks(&early);
        check_ticks(&late);
    }
}

static void time_is_in_the_unit_that_suits(void)
{
    ASSERT_TEXT(pfb_time_axis(0, 90 * SECOND).unit, "s");
    ASSERT_TEXT(pfb_time_axis(0, 1800 * SECOND).unit, "min");
    ASSERT_NEAR(pfb_time_axis(0, 9000 * SECOND).step, 15, 0);
    ASSERT_NEAR(pfb_time_axis(0, SECOND * 3600 * 48).step, 6, 0);
    ASSERT_TEXT(pfb_time_axis(0, SECOND * 86400 * 30).unit, "d");
}

static char *random_plot(uint64_t seed, int scans)
{
    pfb_plot *plot = pfb_plot_new("Random");
    pfb_plot_sample samples[20];
    for (size_t i = 0; i < 20; i++) {
        const size_t panel = i < 3 ? pfb_plot_add_panel(plot, "P", "") : random_next(&seed) % 3;
        pfb_plot_add_series(plot, panel, "S", (pfb_plot_style)(random_next(&seed) % 5));
    }
    for (int scan = 0; scan < scans; scan++) {
        for (size_t i = 0; i < 20; i++) {
            samples[i].value = awkward[random_next(&seed) % AWKWARD];
            samples[i].marks = (uint8_t)(random_next(&seed) % 16);
        }
        pfb_plot_record(plot, (scan - (int64_t)(random_next(&seed) % 3)) * SECOND, samples);
    }
    return finish(plot);
}

static void any_values_give_the_same_finite_picture(void)
{
    static const int scans[] = {0, 1, 2, 3, 50, 5000};
    for (size_t i = 0; i < sizeof scans / sizeof *scans; i++) {
        char *svg = random_plot(i + 1, scans[i]);
        char *again = random_plot(i + 1, scans[i]);
        CU_ASSERT_STRING_EQUAL(svg, again);
        CU_ASSERT(!strstr(svg, "nan") && !strstr(svg, "inf") && !strstr(svg, "width=\"-"));
        free(svg);
        free(again);
    }
}

static void a_full_stream_is_reported(void)
{
    char room[64];
    FILE *stream = fmemopen(room, sizeof room, "w");
    pfb_plot *plot = plot_of(PFB_PLOT_OUTPUT);
    CU_ASSERT_FALSE(pfb_plot_write(plot, stream));
    fclose(stream);
    pfb_plot_free(plot);
}

CU_TestInfo unit_tests[] = {TEST(a_spike_and_one_bad_scan_survive_a_long_run),
                            TEST(no_line_crosses_a_bad_stretch),
                            TEST(a_state_of_one_scan_is_named),
                            TEST(text_stays_text),
                            TEST(a_long_name_keeps_both_ends),
                            TEST(any_range_gets_true_labels),
                            TEST(time_is_in_the_unit_that_suits),
                            TEST(any_values_give_the_same_finite_picture),
                            TEST(a_full_stream_is_reported),
                            CU_TEST_INFO_NULL};
