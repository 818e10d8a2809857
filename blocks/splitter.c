#include <pfb/splitter.h>
#include <pfb/table.h>

#include "blocks/balance.h"
#include "devmodel/cascade.h"
#include "devmodel/scale.h"

#define BRANCHES 2

void pfb_splitter_init(pfb_splitter *splitter)
{
    *splitter = (pfb_splitter){
        .remote_setpoint = PFB_UNFED,
        .readback_out = PFB_NOT_RUN,
        .balance_time = PFB_DEFAULT_BALANCE_TIME,
    };
    for (unsigned i = 0; i < BRANCHES; i++)
        splitter->branch[i] = (pfb_splitter_branch){
            .out = PFB_NOT_RUN,
            .readback = PFB_UNFED,
            .in_start = 50.0f * (float)i,
            .in_end = 50.0f * (float)(i + 1),
            .out_end = 100.0f,
        };
    pfb_block_init(&splitter->block, PFB_MODE_OOS | PFB_MODE_AUTO | PFB_MODE_CAS, PFB_MODE_AUTO);
}

static pfb_scale in_range(const pfb_splitter_branch *branch)
{
    return (pfb_scale){.lo = branch->in_start, .hi = branch->in_end};
}

static pfb_scale out_range(const pfb_splitter_branch *branch)
{
    return (pfb_scale){.lo = branch->out_start, .hi = branch->out_end};
}

static const char *check(const void *block)
{
    const pfb_splitter *splitter = block;
    for (unsigned i = 0; i < BRANCHES; i++) {
        const pfb_splitter_branch *branch = &splitter->branch[i];
        if (!pfb_scale_sound(in_range(branch)) || pfb_scale_falls(in_range(branch)))
            return PFB_HELP("each IN_START must be below its IN_END; for a falling output, "
                            "exchange OUT_START and OUT_END");
        if (!pfb_scale_sound(out_range(branch)))
            return PFB_HELP("each OUT_START must differ from its OUT_END");
    }
    if (!pfb_non_negative(splitter->balance_time) || !pfb_non_negative(splitter->hysteresis))
        return PFB_HELP("BALANCE_TIME and HYSTERESIS must be 0 or more");
    if (splitter->hand_over &&
        splitter->hysteresis >= splitter->branch[0].in_end - splitter->branch[0].in_start)
        return PFB_HELP("HYSTERESIS must be less than the span from IN_START_1 to IN_END_1");
    return pfb_finite(splitter->setpoint) ? NULL : PFB_HELP("SETPOINT must be finite");
}

static pfb_status readback_of(const pfb_splitter_branch *branch)
{
    return pfb_readback_status(branch->readback, branch->readback_in_use);
}

static float share_of(pfb_scale range, float value)
{
    return pfb_clamp(pfb_scale_fraction(range, value), 0.0f, 1.0f);
}

static bool hands_over_at(const pfb_splitter *splitter, float setpoint)
{
    const float end = splitter->branch[0].in_end;
    return splitter->hand_over &&
           setpoint > (splitter->state.handed_over ? end - splitter->hysteresis : end);
}

/* How far along its line a branch is at that setpoint, from 0 to 1. */
static float travel_at(const pfb_splitter *splitter, unsigned i, float setpoint)
{
    return i == 0 && hands_over_at(splitter, setpoint)
               ? 0.0f
               : share_of(in_range(&splitter->branch[i]), setpoint);
}

/* Whether the setpoint is to be made to fit this branch: one that is ready to close comes first. */
static bool guides(const pfb_splitter *splitter, unsigned i)
{
    const pfb_status own = readback_of(&splitter->branch[i]);
    const pfb_status other = readback_of(&splitter->branch[1 - i]);
    return !pfb_is_bad(own) && (pfb_code_of(own) == PFB_GOOD_INITIALIZATION_REQUEST ||
                                pfb_code_of(other) != PFB_GOOD_INITIALIZATION_REQUEST);
}

static float misfit_at(const pfb_splitter *splitter, float setpoint)
{
    float misfit = 0.0f;
    for (unsigned i = 0; i < BRANCHES; i++) {
        const pfb_splitter_branch *branch = &splitter->branch[i];
        if (guides(splitter, i))
            misfit += pfb_abs(travel_at(splitter, i, setpoint) -
                              share_of(out_range(branch), branch->readback.value));
    }
    return misfit;
}

/* With both branches open: the setpoint that would move them least. */
static float fitting_setpoint(const pfb_splitter *splitter)
{
    float best = splitter->setpoint;
    for (unsigned i = 0; i < BRANCHES; i++) {
        const pfb_splitter_branch *branch = &splitter->branch[i];
        if (!guides(splitter, i))
            continue;
        const float implied =
            pfb_scale_value(in_range(branch), share_of(out_range(branch), branch->readback.value));
        if (misfit_at(splitter, implied) < misfit_at(splitter, best))
            best = implied;
    }
    return best;
}

static void drive(pfb_splitter *splitter, unsigned i, bool wants_failsafe, float dt)
{
    pfb_splitter_branch *branch = &splitter->branch[i];
    const pfb_status readback = readback_of(branch);
    const bool following = pfb_cascade_blocked(readback) == PFB_REASON_NONE;
    const float low = pfb_min(branch->out_start, branch->out_end);
    const float high = pfb_max(branch->out_start, branch->out_end);
    const float held = branch->out.value;

    if (following) {
        const float line =
            pfb_scale_value(out_range(branch), travel_at(splitter, i, splitter->setpoint));
        const bool returning = !branch->state.following;
        if (returning)
            pfb_balance_start(&branch->state.balance, branch->state.standing ? held - line : 0.0f);
        const float offset = pfb_balance_offset(&branch->state.balance, splitter->balance_time,
                                                returning ? 0.0f : dt);
        /* An output that was left outside its range comes back gradually, but goes no further. */
        if (offset == 0.0f)
            branch->out.value = pfb_clamp(line, low, high);
        else if (!returning)
            branch->out.value = pfb_clamp(line + offset, pfb_min(low, held), pfb_max(high, held));
    } else if (!pfb_is_bad(readback)) {
        branch->out.value = branch->readback.value;
    }
    branch->state.following = following;
    branch->state.standing = true;
    branch->out.status = pfb_cascade_offer(readback, branch->readback_in_use, wants_failsafe,
                                           pfb_limit_at(branch->out.value, low, high));
}

/* The ways in which no change of the setpoint, however large, would move this branch. */
static uint8_t limit_of(const pfb_splitter *splitter, unsigned i)
{
    const pfb_splitter_branch *branch = &splitter->branch[i];
    if (!branch->state.following)
        return PFB_CONSTANT;
    if (i == 0 && splitter->state.handed_over)
        return PFB_HIGH_LIMITED;
    const uint8_t stuck = pfb_limit_of(readback_of(branch));
    return pfb_limit_at(splitter->setpoint, branch->in_start, branch->in_end) |
           (pfb_scale_falls(out_range(branch)) ? pfb_limit_mirrored(stuck) : stuck);
}

static pfb_mode_choice mode_from_master(const pfb_splitter *splitter)
{
    if (splitter->block.mode != PFB_MODE_CAS)
        return (pfb_mode_choice){.mode = PFB_MODE_AUTO};
    const uint8_t refusal =
        pfb_cascade_refusal(pfb_status_of(splitter->remote_setpoint), splitter->readback_out.status,
                            splitter->use_uncertain);
    pfb_mode_choice choice = pfb_cascade_join(&splitter->block, PFB_MODE_CAS, refusal);
    if (choice.mode == PFB_MODE_MAN) /* there is none to fall back to */
        choice.mode = PFB_MODE_AUTO;
    return choice;
}

void pfb_splitter_execute(pfb_splitter *splitter, float dt)
{
    pfb_splitter_branch *first = &splitter->branch[0];
    pfb_splitter_branch *second = &splitter->branch[1];
    const pfb_status halted = pfb_block_begin(&splitter->block, check(splitter), dt);
    if (pfb_is_bad(halted)) {
        first->out.status = second->out.status = splitter->readback_out.status = halted;
        first->state.following = second->state.following = false;
        return;
    }

    pfb_mode_choice choice = mode_from_master(splitter);
    const bool master_lost = choice.reason == PFB_REASON_BAD_SETPOINT;
    const bool wants_failsafe = choice.reason == PFB_REASON_FAILSAFE_REQUESTED ||
                                (master_lost && splitter->failsafe_on_bad_input);
    const uint8_t blocked = pfb_cascade_blocked(readback_of(first));
    if (blocked != PFB_REASON_NONE && pfb_cascade_blocked(readback_of(second)) != PFB_REASON_NONE)
        choice = pfb_forced_into(PFB_MODE_IMAN, blocked);

    if (choice.mode == PFB_MODE_CAS)
        splitter->setpoint = splitter->remote_setpoint.value;
    else if (choice.mode == PFB_MODE_IMAN && splitter->block.mode == PFB_MODE_CAS)
        splitter->setpoint = fitting_setpoint(splitter);
    splitter->setpoint = pfb_clamp(splitter->setpoint, pfb_min(first->in_start, second->in_start),
                                   pfb_max(first->in_end, second->in_end));
    splitter->state.handed_over = hands_over_at(splitter, splitter->setpoint);

    for (unsigned i = 0; i < BRANCHES; i++)
        drive(splitter, i, wants_failsafe, dt);
    splitter->readback_out = (pfb_analog){
        splitter->setpoint,
        pfb_cascade_answer(choice, PFB_MODE_CAS, limit_of(splitter, 0) & limit_of(splitter, 1)),
    };
    pfb_block_end(&splitter->block, choice.mode, choice.reason,
                  master_lost ? PFB_ERROR_INPUT_FAILURE : 0);
}

#define FIELD(member) PFB_FIELD(pfb_splitter, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_splitter, member)
#define IN_UNITS PFB_IN_UNITS(pfb_splitter, units)
#define IN_OUT_UNITS(n) PFB_IN_UNITS(pfb_splitter, branch[n - 1].units)

// clang-format off
#define BRANCH_ROWS(n, role)                                                                       \
    {.name = "OUT_VALUE_" #n, FIELD(branch[n - 1].out.value), PFB_OUTPUT, IN_OUT_UNITS(n),         \
     .roles = (role), .help = PFB_HELP("The output of this branch.")},                             \
    {.name = "OUT_STATUS_" #n, STATUS(branch[n - 1].out.status), PFB_OUTPUT},                      \
    {.name = "READBACK_VALUE_" #n, FIELD(branch[n - 1].readback.value), PFB_INPUT,                 \
     IN_OUT_UNITS(n), PFB_SETS_FLAG(pfb_splitter, branch[n - 1].readback_in_use),                  \
     .roles = PFB_ROLE_READBACK,                                                                   \
     .help = PFB_HELP("Wire it from READBACK_OUT_VALUE of the block that this branch drives.")},   \
    {.name = "READBACK_STATUS_" #n, STATUS(branch[n - 1].readback.status), PFB_INPUT},             \
    {.name = "IN_START_" #n, FIELD(branch[n - 1].in_start), PFB_SETTING, IN_UNITS,                 \
     .help = PFB_HELP("The setpoint above which this branch moves.")},                             \
    {.name = "IN_END_" #n, FIELD(branch[n - 1].in_end), PFB_SETTING, IN_UNITS,                     \
     .help = PFB_HELP("The setpoint at which it has finished moving.")},                           \
    {.name = "OUT_START_" #n, FIELD(branch[n - 1].out_start), PFB_SETTING, IN_OUT_UNITS(n),        \
     .help = PFB_HELP("Its output at the start of that range, and below.")},                       \
    {.name = "OUT_END_" #n, FIELD(branch[n - 1].out_end), PFB_SETTING, IN_OUT_UNITS(n),            \
     .help = PFB_HELP("Its output at the end of that range. It may be the lower of the two.")},    \
    {.name = "OUT_UNITS_" #n, FIELD(branch[n - 1].units), PFB_SETTING, PFB_UNITS,                  \
     .help = PFB_HELP("Units of its output. If not stated, those of its readback wire.")}

static const pfb_parameter parameters[] = {
    {.name = "SETPOINT", FIELD(setpoint), PFB_OPERATING, IN_UNITS,
     .write_modes = PFB_LOCAL_SETPOINT_MODES,
     .help = PFB_HELP("The demand to be split. It is brought within the range of the branches.")},
    {.name = "REMOTE_SETPOINT_VALUE", FIELD(remote_setpoint.value), PFB_INPUT, IN_UNITS,
     .roles = PFB_ROLE_REMOTE_SETPOINT, .help = PFB_HELP("The setpoint in CAS.")},
    {.name = "REMOTE_SETPOINT_STATUS", STATUS(remote_setpoint.status), PFB_INPUT},
    {.name = "READBACK_OUT_VALUE", FIELD(readback_out.value), PFB_OUTPUT, IN_UNITS,
     .roles = PFB_ROLE_READBACK,
     .help = PFB_HELP("The setpoint, for the master. Limited only when neither branch can move.")},
    {.name = "READBACK_OUT_STATUS", STATUS(readback_out.status), PFB_OUTPUT},
    {.name = "UNITS", FIELD(units), PFB_SETTING, PFB_UNITS,
     .help = PFB_HELP("Units of the setpoint. If not stated, those of its wire.")},
    BRANCH_ROWS(1, PFB_ROLE_MAIN_OUTPUT),
    BRANCH_ROWS(2, 0),
    {.name = "HAND_OVER", FIELD(hand_over), PFB_SETTING,
     .help = PFB_HELP("Above IN_END_1, the first output goes back to OUT_START_1.")},
    {.name = "HYSTERESIS", FIELD(hysteresis), PFB_SETTING, PFB_NON_NEGATIVE, IN_UNITS,
     .help = PFB_HELP("With HAND_OVER, how far below IN_END_1 the first output comes back in.")},
    {.name = "BALANCE_TIME", FIELD(balance_time), PFB_SETTING, PFB_SECONDS,
     .help = PFB_HELP("How long a branch takes to rejoin its line when its cascade closes.")},
    {.name = "USE_UNCERTAIN", FIELD(use_uncertain), PFB_SETTING,
     .help = PFB_HELP("Acts on an Uncertain setpoint. Otherwise it is Bad, unless simulated.")},
    {.name = "FAILSAFE_ON_BAD_INPUT", FIELD(failsafe_on_bad_input), PFB_SETTING,
     .help = PFB_HELP("Asks downstream for fail-safe when the remote setpoint is not usable.")},
};
// clang-format on

static void init(void *block) { pfb_splitter_init(block); }
static void execute(void *block, float dt) { pfb_splitter_execute(block, dt); }

const pfb_block_type pfb_splitter_type = {
    .name = "SPLITTER",
    .help = PFB_HELP("Shares the range of one controller between two outputs."),
    .kind = PFB_KIND_CONTROL,
    .size = sizeof(pfb_splitter),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
