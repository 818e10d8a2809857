#include "cli/sim/summary.h"

#include "cli/response.h"
#include "cli/sim/loops.h"
#include "devmodel/cascade.h"

#include "runtime/link/diagnose.h"
#include "runtime/text/number_text.h"
#include "runtime/text/status_text.h"

#include <stdlib.h>

#define MOST_SHOWN 100

struct pfb_summary {
    const pfb_system *system;
    pfb_loops loops;
    pfb_response *responses;
    pfb_probes outputs;
    size_t left_out;
};

typedef struct words {
    char text[PFB_VALUE_TEXT_SIZE + 2 * PFB_STATUS_TEXT_SIZE];
} words;

pfb_summary *pfb_summary_new(pfb_call *call, const pfb_system *system)
{
    pfb_summary *summary = pfb_allocate(1, sizeof *summary);
    summary->system = system;
    summary->loops = pfb_find_loops(call, system, MOST_SHOWN);
    summary->responses = pfb_allocate(summary->loops.found.count, sizeof *summary->responses);
    summary->left_out = summary->loops.found.count
                            ? summary->loops.left_out
                            : pfb_find_main_outputs(call, system, MOST_SHOWN, &summary->outputs);
    return summary;
}

void pfb_summary_record(pfb_summary *summary, int64_t time)
{
    for (size_t i = 0; i < summary->loops.found.count; i++) {
        const pfb_loop *loop = &summary->loops.found.at[i];
        const pfb_analog measurement = pfb_probe_signal(&loop->measurement);
        pfb_response_record(&summary->responses[i], time, pfb_probe_signal(&loop->setpoint).value,
                            measurement.value, !pfb_is_bad(measurement.status),
                            loop->mode.block->actual_mode & PFB_AUTOMATIC_MODES);
    }
}

static words quantity(double value, const pfb_probe *probe)
{
    const char *units = pfb_units_symbol(pfb_probe_units(probe));
    words result;
    snprintf(result.text, sizeof result.text, "%.5g%s%s", value, units ? " " : "",
             units ? units : "");
    return result;
}

static words reading(const pfb_probe *probe)
{
    const pfb_analog signal = pfb_probe_signal(probe);
    words value = quantity(signal.value, probe);
    if (probe->datatype->form != PFB_FORM_REAL)
        pfb_probe_format(probe, value.text, sizeof value.text);
    if (pfb_is_good(pfb_status_of(signal)))
        return value;
    char status[PFB_STATUS_TEXT_SIZE];
    words result;
    pfb_format_status(pfb_status_of(signal), status);
    snprintf(result.text, sizeof result.text, "%.64s (%s)", value.text, status);
    return result;
}

static words duration(int64_t nanoseconds)
{
    words result;
    /* Past a minute, parts of a second are only noise. */
    if (nanoseconds > 60 * PFB_NS_PER_SECOND)
        nanoseconds -= nanoseconds % PFB_NS_PER_SECOND;
    pfb_format_duration(nanoseconds, result.text);
    return result;
}

static void print_step(const pfb_loop *loop, const pfb_response_figures *figures)
{
    printf("  step           %s to %s, at %s\n", quantity(figures->from, &loop->measurement).text,
           quantity(figures->to, &loop->measurement).text, duration(figures->time_ns).text);
    printf("  overshoot      %.1f %%\n", figures->overshoot_percent);
    if (figures->settled)
        printf("  settling time  %s (to within %g %% of the step)\n",
               duration(figures->settling_ns).text, 100 * PFB_SETTLING_BAND);
    else
        printf("  settling time  not settled by %s\n", duration(figures->until_ns).text);
}

static void print_response(const pfb_loop *loop, const pfb_response *response)
{
    const pfb_response_figures figures = pfb_response_result(response);
    if (figures.kind == PFB_RESPONSE_NEVER_AUTOMATIC ||
        figures.kind == PFB_RESPONSE_NO_MEASUREMENT) {
        puts("  no overshoot or settling time: it was never in control");
        return;
    }
    if (figures.kind == PFB_RESPONSE_STEP)
        print_step(loop, &figures);
    else
        printf("  deviation      at most %s since %s (no overshoot or settling time: %s)\n",
               quantity(figures.largest_deviation, &loop->measurement).text,
               duration(figures.time_ns).text,
               figures.kind == PFB_RESPONSE_NO_STEP ? "no setpoint step" : "the setpoint moves");
    if (figures.left_automatic)
        printf("  these figures end at %s, when control stopped\n",
               duration(figures.until_ns).text);
    if (figures.has_gaps)
        puts("  these figures leave out scans with a Bad measurement");
}

static void print_modes_not_reached(const pfb_system *system)
{
    unsigned shown = 0;
    for (uint32_t i = 0; i < system->instances.count && shown < MOST_SHOWN; i++) {
        const pfb_block *block = pfb_misses_its_mode(system, i);
        if (block)
            printf("%s%s is in %s, not %s: %s\n", shown++ ? "" : "\n",
                   pfb_instance_path(system, i).text, pfb_mode_name(block->actual_mode),
                   pfb_mode_name(block->mode), pfb_explain_mode(system, i).text);
    }
}

void pfb_summary_print(const pfb_summary *summary, int64_t time)
{
    char length[PFB_NUMBER_TEXT_SIZE];
    pfb_format_duration(time, length);
    printf("%s after %s\n", summary->system->name, length);
    for (size_t i = 0; i < summary->loops.found.count; i++) {
        const pfb_loop *loop = &summary->loops.found.at[i];
        printf("\n%s (%s)\n", loop->name, loop->mode.type->name);
        printf("  mode           %s (target %s)\n", pfb_mode_name(loop->mode.block->actual_mode),
               pfb_mode_name(loop->mode.block->mode));
        printf("  setpoint       %s\n", reading(&loop->setpoint).text);
        printf("  measurement    %s\n", reading(&loop->measurement).text);
        printf("  output         %s\n", reading(&loop->output).text);
        print_response(loop, &summary->responses[i]);
    }
    for (size_t i = 0; i < summary->outputs.count; i++)
        printf("  %-40s %s\n", summary->outputs.at[i].name, reading(&summary->outputs.at[i]).text);
    if (summary->left_out)
        printf("\n%zu more are not shown; --print and --watch reach them all\n", summary->left_out);
    print_modes_not_reached(summary->system);
}

void pfb_summary_free(pfb_summary *summary)
{
    if (!summary)
        return;
    free(summary->loops.found.at);
    free(summary->responses);
    free(summary->outputs.at);
    free(summary);
}
