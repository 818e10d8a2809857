#include "cli/response.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* A table or a slower master moves a setpoint in stairs, so a short pause is not a rest. */
#define REST_NS 2e9
#define REST_SCANS 5.0
#define REST_PART_OF_MOVE 0.02

/* An oscillation that happens to be crossing the band when the run ends has not settled. */
#define HOLD_PART_OF_SETTLING 0.1

/* A change of a few last places, relative to the value. */
#define ROUNDING (8.0 * FLT_EPSILON)

/* A first error is no step if it is this small beside the value, the noise or later errors. */
#define START_PART_OF_VALUE 1e-3
#define START_TIMES_NOISE 3.0
#define START_PART_OF_DEVIATION 0.5
#define SAMPLES_TO_TELL_NOISE 20

static bool has_rested(const pfb_response *response, int64_t now_ns)
{
    const double quiet = (double)(now_ns - response->rest.since_ns);
    const double moved = (double)(response->rest.since_ns - response->stretch.began_ns);
    return quiet > REST_NS && quiet > REST_SCANS * (double)response->scan_ns &&
           quiet > REST_PART_OF_MOVE * moved;
}

static void begin_stretch(pfb_response *response, pfb_response_cause cause, int64_t time_ns)
{
    response->stretch = (struct pfb_response_stretch){
        .cause = cause, .began_ns = time_ns, .from = response->rest.setpoint};
}

static void move_setpoint(pfb_response *response, int64_t time_ns, double setpoint)
{
    /* A very slow ramp shows as one last place now and then, with long pauses between. */
    const bool crept = fabs(setpoint - response->rest.setpoint) <= ROUNDING * fabs(setpoint);
    const bool same_move = response->stretch.changes > 0 &&
                           (!has_rested(response, time_ns) || (crept && response->rest.crept));
    if (!same_move) {
        begin_stretch(response, PFB_RESPONSE_AT_NEW_SETPOINT, time_ns);
    }
    struct pfb_response_stretch *stretch = &response->stretch;
    if (stretch->changes++ == 0 || setpoint < stretch->lowest_setpoint) {
        stretch->lowest_setpoint = setpoint;
    }
    if (stretch->changes == 1 || setpoint > stretch->highest_setpoint) {
        stretch->highest_setpoint = setpoint;
    }
    response->rest =
        (struct pfb_response_rest){.setpoint = setpoint, .since_ns = time_ns, .crept = crept};
}

static void follow_stretch(struct pfb_response_stretch *stretch, double setpoint, double value)
{
    if (stretch->samples++ == 0) {
        stretch->first = stretch->latest = stretch->lowest = stretch->highest = value;
        if (stretch->cause != PFB_RESPONSE_AT_NEW_SETPOINT) {
            stretch->from = value;
        }
    }
    const double deviation = fabs(value - setpoint);
    if (deviation > stretch->largest_deviation) {
        stretch->largest_deviation = deviation;
    }
    stretch->lowest = value < stretch->lowest ? value : stretch->lowest;
    stretch->highest = value > stretch->highest ? value : stretch->highest;
    stretch->travel += fabs(value - stretch->latest);
    stretch->latest = value;
}

static void follow_rest(struct pfb_response_rest *rest, int64_t time_ns, double from, double value)
{
    const double step = rest->setpoint - from;
    const double beyond = step < 0.0 ? rest->setpoint - value : value - rest->setpoint;
    rest->approached = rest->approached || beyond <= 0.0;
    if (rest->approached && beyond > rest->peak) {
        rest->peak = beyond;
    }
    const bool in_band = fabs(beyond) <= PFB_SETTLING_BAND * fabs(step);
    if (in_band && !rest->in_band) {
        rest->in_band_ns = time_ns;
    }
    rest->in_band = in_band;
}

void pfb_response_record(pfb_response *response, int64_t time_ns, float setpoint, float measurement,
                         bool usable, bool automatic)
{
    const bool is_first_scan = !response->has_run;
    const bool enters = !response->automatic;
    response->scan_ns = is_first_scan ? 0 : time_ns - response->last_scan_ns;
    response->last_scan_ns = time_ns;
    response->has_run = true;
    response->automatic = automatic;
    if (!automatic) {
        return;
    }
    response->was_automatic = true;
    if (enters) {
        response->rest = (struct pfb_response_rest){.setpoint = NAN, .since_ns = time_ns};
        begin_stretch(response, is_first_scan ? PFB_RESPONSE_AT_START : PFB_RESPONSE_AT_AUTOMATIC,
                      time_ns);
    }
    if (isfinite(setpoint) && setpoint != response->rest.setpoint) {
        if (isfinite(response->rest.setpoint)) {
            move_setpoint(response, time_ns, setpoint);
        } else {
            response->rest.setpoint = setpoint;
        }
    }
    response->stretch.until_ns = time_ns;
    if (!usable || !isfinite(measurement) || !isfinite(setpoint)) {
        response->stretch.has_gaps = true;
        return;
    }
    follow_stretch(&response->stretch, setpoint, measurement);
    follow_rest(&response->rest, time_ns, response->stretch.from, measurement);
    response->rest.judged_ns = time_ns;
}

static bool is_step(const struct pfb_response_stretch *stretch, double to)
{
    const double size = fabs(to - stretch->from);
    if (stretch->cause == PFB_RESPONSE_AT_NEW_SETPOINT) {
        /* The band must be wider than rounding, and a setpoint that came back made no step. */
        const bool came_back =
            stretch->changes > 1 && size <= PFB_SETTLING_BAND * stretch->largest_deviation;
        return !came_back && PFB_SETTLING_BAND * size > FLT_EPSILON * fabs(to);
    }
    const double noise =
        stretch->samples < SAMPLES_TO_TELL_NOISE ? 0.0 : stretch->travel / (double)stretch->samples;
    return size > START_PART_OF_VALUE * fabs(to) && size > START_TIMES_NOISE * noise &&
           size > START_PART_OF_DEVIATION * stretch->largest_deviation;
}

static void add_step_figures(const pfb_response *response, pfb_response_figures *figures)
{
    const struct pfb_response_stretch *stretch = &response->stretch;
    const struct pfb_response_rest *rest = &response->rest;
    const double to = figures->to;
    const bool rises = to > figures->from;

    /* A measurement that began beyond the final setpoint, or was sent there on the way, has to
     * come back before it can overshoot. */
    const bool began_beyond = rises ? stretch->first > to : stretch->first < to;
    const double detour = rises ? stretch->highest_setpoint - to : to - stretch->lowest_setpoint;
    const bool sent_beyond =
        stretch->changes > 1 && detour > PFB_SETTLING_BAND * fabs(to - figures->from);
    const double furthest = rises ? stretch->highest - to : to - stretch->lowest;
    figures->overshoot = began_beyond || sent_beyond ? rest->peak : fmax(furthest, 0.0);
    figures->overshoot_percent = 100.0 * figures->overshoot / fabs(to - figures->from);
    figures->moved_for_ns = rest->since_ns - stretch->began_ns;

    const double held = (double)(rest->judged_ns - rest->in_band_ns);
    const double took = (double)(rest->in_band_ns - rest->since_ns);
    figures->settled = rest->in_band && held > HOLD_PART_OF_SETTLING * took;
    figures->settling_ns = figures->settled ? rest->in_band_ns - stretch->began_ns : 0;
}

pfb_response_figures pfb_response_result(const pfb_response *response)
{
    const struct pfb_response_stretch *stretch = &response->stretch;
    pfb_response_figures figures = {
        .kind = PFB_RESPONSE_NEVER_AUTOMATIC,
        .cause = stretch->cause,
        .time_ns = stretch->began_ns,
        .until_ns = stretch->until_ns,
        .left_automatic = response->was_automatic && !response->automatic,
        .has_gaps = stretch->has_gaps,
    };
    if (!response->was_automatic) {
        return figures;
    }
    if (stretch->samples == 0) {
        figures.kind = PFB_RESPONSE_NO_MEASUREMENT;
        return figures;
    }
    figures.from = stretch->from;
    figures.to = response->rest.setpoint;
    figures.largest_deviation = stretch->largest_deviation;
    if (stretch->changes > 1 && !has_rested(response, stretch->until_ns)) {
        figures.kind = PFB_RESPONSE_MOVING_SETPOINT;
    } else if (is_step(stretch, figures.to)) {
        figures.kind = PFB_RESPONSE_STEP;
        add_step_figures(response, &figures);
    } else {
        figures.kind = PFB_RESPONSE_NO_STEP;
    }
    return figures;
}
