#include "blocks/station.h"

#include "blocks/setpoint.h"

void pfb_station_init(pfb_station *station)
{
    *station = (pfb_station){
        .in_1 = PFB_UNFED,
        .readback_out_1 = PFB_NOT_RUN,
        .remote_setpoint = PFB_UNFED,
        .readback_out = PFB_NOT_RUN,
        .rcas_in = PFB_UNFED,
        .rcas_out = PFB_NOT_RUN,
        .gain = 1.0f,
        .sp_lo_lim = -PFB_NO_LIMIT,
        .sp_hi_lim = PFB_NO_LIMIT,
        .shed_time = 20.0f,
    };
}

const char *pfb_station_fault(const pfb_station *station, const pfb_control_output *output)
{
    if (!pfb_within(pfb_abs(station->gain), FLT_MIN, FLT_MAX))
        return PFB_HELP("GAIN must be finite, and not 0");
    if (!pfb_non_negative(station->shed_time))
        return PFB_HELP("SHED_TIME must be 0 or more");
    const char *fault = pfb_setpoint_fault(PFB_SETPOINT_RULES(station), station->setpoint,
                                           station->working_setpoint);
    return fault ? fault : pfb_control_output_fault(output);
}

/* Both laws treat the input and the setpoint alike, so "operand" and "other" are either. */
static float result_of(pfb_station_parts parts, float operand, float other)
{
    return (parts.law == PFB_STATION_SUM ? operand + other : operand * other) * parts.station->gain;
}

/* The operand that gives a result, or `otherwise` if there is none. */
static float operand_for(pfb_station_parts parts, float result, float other, float otherwise)
{
    const float unscaled = result / parts.station->gain;
    const float operand = parts.law == PFB_STATION_SUM ? unscaled - other : unscaled / other;
    return pfb_finite(operand) ? operand : otherwise;
}

/* A limit on the result, as a limit on an operand. */
static uint8_t limit_on_operand(pfb_station_parts parts, uint8_t limit, float other)
{
    const float factor = parts.law == PFB_STATION_SUM ? 1.0f : other;
    if (factor == 0.0f)
        return PFB_CONSTANT;
    return (factor < 0.0f) != (parts.station->gain < 0.0f) ? pfb_limit_mirrored(limit) : limit;
}

static bool host_is_silent(pfb_station *station, float dt)
{
    return pfb_host_silent(&station->state.host_silence, &station->rcas_written, station->shed_time,
                           dt);
}

void pfb_station_halt(pfb_station_parts parts, pfb_status status, float dt)
{
    pfb_station *station = parts.station;
    if (pfb_non_negative(dt))
        host_is_silent(station, dt); /* a host's value goes on ageing */
    pfb_control_output_halt(parts.output, status);
    station->readback_out_1.status = status;
    station->readback_out.status = status;
    station->rcas_out.status = status;
    if (!pfb_finite(station->working_setpoint))
        station->working_setpoint = station->readback_out.value;
}

static pfb_mode_choice mode_from_inputs(pfb_station_parts parts, float dt)
{
    pfb_station *station = parts.station;
    const uint8_t target = parts.block->mode;
    const bool silent = host_is_silent(station, dt);
    if (target == PFB_MODE_MAN)
        return (pfb_mode_choice){.mode = target};

    uint8_t refusal = PFB_REASON_NONE;
    if (target == PFB_MODE_CAS)
        refusal = pfb_cascade_refusal(pfb_status_of(station->remote_setpoint),
                                      station->readback_out.status, parts.output->use_uncertain);
    else if (target == PFB_MODE_RCAS)
        refusal = silent
                      ? PFB_REASON_HOST_TIMEOUT
                      : pfb_cascade_refusal(pfb_status_of(station->rcas_in),
                                            station->rcas_out.status, parts.output->use_uncertain);

    /* The input needs no handshake: its source may take its readback from another block. */
    const bool usable = pfb_control_can_use(parts.output, station->in_1);
    if (pfb_asks_for_failsafe(pfb_status_of(station->in_1)) ||
        (!usable && refusal == PFB_REASON_FAILSAFE_REQUESTED))
        return pfb_forced_into(PFB_MODE_MAN, PFB_REASON_FAILSAFE_REQUESTED);
    return usable ? pfb_cascade_join(parts.block, target, refusal)
                  : pfb_forced_into(PFB_MODE_MAN, PFB_REASON_BAD_INPUT);
}

static void skip_ramp(pfb_station *station)
{
    station->setpoint = pfb_clamp(station->setpoint, station->sp_lo_lim, station->sp_hi_lim);
    station->working_setpoint = station->setpoint;
    station->state.ramp_remainder = 0.0f;
}

static uint8_t update_setpoint(pfb_station_parts parts, uint8_t mode, float dt)
{
    pfb_station *station = parts.station;
    if (mode == PFB_MODE_CAS)
        station->setpoint = station->remote_setpoint.value;
    else if (mode == PFB_MODE_RCAS)
        station->setpoint = station->rcas_in.value;
    if (parts.block->mode == PFB_MODE_MAN || parts.block->actual_mode == PFB_MODE_OOS)
        skip_ramp(station);
    return pfb_setpoint_follow(PFB_SETPOINT_RULES(station), &station->setpoint,
                               &station->working_setpoint, &station->state.ramp_remainder, dt);
}

/* `applied` is what pfb_control_output_answer() gave. */
static pfb_analog answer_about_setpoint(pfb_station_parts parts, pfb_mode_choice choice,
                                        uint8_t mode, pfb_analog applied, float input,
                                        uint8_t own_limit)
{
    const float setpoint = parts.station->working_setpoint;
    if (choice.mode != mode)
        return (pfb_analog){setpoint, pfb_cascade_answer(choice, mode, PFB_NOT_LIMITED)};
    const uint8_t limit = limit_on_operand(parts, pfb_limit_of(applied.status), input);
    const bool as_asked = applied.status == PFB_GOOD_CASCADE;
    return (pfb_analog){as_asked ? setpoint : operand_for(parts, applied.value, input, setpoint),
                        pfb_with_limit(applied.status, limit | own_limit)};
}

static void answer_about_input(pfb_station_parts parts, pfb_analog applied, bool automatic)
{
    const float setpoint = parts.station->working_setpoint;
    pfb_analog *answer = &parts.station->readback_out_1;
    if (pfb_control_can_use(parts.output, parts.station->in_1))
        answer->value = parts.station->in_1.value;
    answer->value = operand_for(parts, applied.value, setpoint, answer->value);
    answer->status = applied.status;
    if (automatic)
        answer->status = pfb_with_limit(
            applied.status, limit_on_operand(parts, pfb_limit_of(applied.status), setpoint));
}

void pfb_station_run(pfb_station_parts parts, float input, float dt)
{
    pfb_station *station = parts.station;
    pfb_control_output *output = parts.output;
    const bool usable = pfb_control_can_use(output, station->in_1);
    pfb_mode_choice own = mode_from_inputs(parts, dt);
    pfb_mode_choice choice = pfb_control_output_mode(output, parts.block, &own);

    const uint8_t setpoint_limit = update_setpoint(parts, choice.mode, dt);
    pfb_control_output_drive(output, &choice, &own,
                             result_of(parts, input, station->working_setpoint), dt);
    pfb_control_output_offer(output, choice.mode,
                             pfb_control_wants_failsafe(own, station->failsafe_on_bad_input));

    const bool automatic = choice.mode & PFB_AUTOMATIC_MODES;
    if (station->sp_tracks_output && !automatic && usable &&
        choice.reason != PFB_REASON_BAD_READBACK) {
        station->setpoint = operand_for(parts, output->out.value, input, station->setpoint);
        skip_ramp(station);
    }

    const pfb_analog applied = pfb_control_output_answer(output, choice, own);
    answer_about_input(parts, applied, automatic);
    station->readback_out =
        answer_about_setpoint(parts, choice, PFB_MODE_CAS, applied, input, setpoint_limit);
    station->rcas_out =
        answer_about_setpoint(parts, choice, PFB_MODE_RCAS, applied, input, setpoint_limit);
    pfb_block_end(parts.block, choice.mode, choice.reason,
                  usable ? pfb_control_output_errors(output, own) : PFB_ERROR_INPUT_FAILURE);
}
