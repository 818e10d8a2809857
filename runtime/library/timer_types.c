/* The event blocks that use the executor's timer. Deadlines follow from deadlines, so nothing
 * drifts when the executor is late. */
#include "runtime/library/pins.h"
#include "runtime/library/recipe.h"

typedef struct timer {
    int64_t deadline;
    int64_t period; /* of E_CYCLE */
    uint32_t sent;  /* of a train */
    bool is_running;
    bool is_ready;   /* E_TMIN has had its INIT */
    bool is_holding; /* E_TMIN has an event to send */
} timer;

static int64_t input(const pfb_service_call *call, uint32_t index)
{
    return pfb_pin_integer(pfb_pin_at(call, index));
}

static void run(const pfb_service_call *call, int64_t from, int64_t duration)
{
    timer *state = call->state;
    if (duration < 0)
        duration = 0;
    state->is_running = true;
    state->deadline = from > INT64_MAX - duration ? INT64_MAX : from + duration;
    pfb_service_set_timer(call, state->deadline);
}

static void run_unless_running(const pfb_service_call *call, int64_t duration)
{
    const timer *state = call->state;
    if (!state->is_running)
        run(call, call->now, duration);
}

static void stop(const pfb_service_call *call)
{
    timer *state = call->state;
    state->is_running = false;
    pfb_service_cancel_timer(call);
}

/* Delays, cycles and trains all begin their interfaces alike. */
enum {
    START,
    STOP
};
enum {
    DT,
    N,
    CV
};
enum {
    EO
};

static void delay_event(const pfb_service_call *call, uint32_t event)
{
    if (event == START)
        run_unless_running(call, input(call, DT));
    else
        stop(call);
}

static void restarting_delay_event(const pfb_service_call *call, uint32_t event)
{
    stop(call);
    delay_event(call, event);
}

static void delay_over(const pfb_service_call *call)
{
    stop(call);
    pfb_service_emit(call, EO);
}

static void cycle_event(const pfb_service_call *call, uint32_t event)
{
    timer *state = call->state;
    if (event == STOP) {
        stop(call);
    } else if (!state->is_running) {
        state->period = input(call, DT);
        if (state->period > 0)
            run(call, call->now, state->period);
        else
            pfb_service_log(call, PFB_SEVERITY_FAULT, "the period DT must be above T#0s");
    }
}

static void cycle_over(const pfb_service_call *call)
{
    const timer *state = call->state;
    if (state->deadline < INT64_MAX)
        run(call, state->deadline, state->period);
    pfb_service_emit(call, EO);
}

/* A train's DT is one interval, or a table of them. */
static bool has_table(const pfb_service_call *call)
{
    return pfb_pin_at(call, DT).type->form == PFB_FORM_ARRAY;
}

static int64_t train_length(const pfb_service_call *call)
{
    const int64_t most = has_table(call) ? pfb_pin_at(call, DT).type->high + 1 : INT64_MAX;
    return input(call, N) < most ? input(call, N) : most;
}

static int64_t train_interval(const pfb_service_call *call, uint32_t index)
{
    int64_t interval = 0;
    memcpy(&interval, pfb_pin_at(call, DT).value + (has_table(call) ? index * sizeof interval : 0),
           sizeof interval);
    return interval;
}

static void train_event(const pfb_service_call *call, uint32_t event)
{
    timer *state = call->state;
    if (event == STOP || train_length(call) == 0) {
        stop(call);
        return;
    }
    if (train_length(call) < input(call, N))
        pfb_service_log(call, PFB_SEVERITY_ERROR, "N is above 4, so only 4 events will be sent");
    state->sent = 0;
    run_unless_running(call, train_interval(call, 0));
}

/* Times the next event, and gives the index of the one that is due. */
static uint32_t advance_train(const pfb_service_call *call)
{
    timer *state = call->state;
    if (++state->sent < train_length(call))
        run(call, state->deadline, train_interval(call, state->sent));
    else
        stop(call);
    return state->sent - 1;
}

static void train_over(const pfb_service_call *call)
{
    pfb_set_integer(pfb_pin_at(call, CV), advance_train(call));
    pfb_service_emit(call, EO);
}

static void separate_train_over(const pfb_service_call *call)
{
    pfb_service_emit(call, advance_train(call));
}

/* The timers with a level Q, which is their last pin. Their timer always runs towards NOT Q. */
enum {
    REQ,
    R
};
enum {
    IN,
    PT,
    PT_OFF
};
enum {
    CNF
};

static bool level(const pfb_service_call *call) { return *pfb_last_pin(call).value != 0; }

static void settle(const pfb_service_call *call, bool q)
{
    stop(call);
    if (q != level(call)) {
        *pfb_last_pin(call).value = q;
        pfb_service_emit(call, CNF);
    }
}

static void level_over(const pfb_service_call *call) { settle(call, !level(call)); }

static void follow_after(const pfb_service_call *call, uint32_t delay)
{
    if ((input(call, IN) != 0) == level(call))
        stop(call);
    else
        run_unless_running(call, input(call, delay));
}

static void on_delay_event(const pfb_service_call *call, uint32_t event)
{
    (void)event;
    if (input(call, IN))
        follow_after(call, PT);
    else
        settle(call, false);
}

static void off_delay_event(const pfb_service_call *call, uint32_t event)
{
    if (event == R || input(call, IN))
        settle(call, event != R);
    else
        follow_after(call, PT);
}

static void on_off_delay_event(const pfb_service_call *call, uint32_t event)
{
    if (event == REQ)
        follow_after(call, input(call, IN) ? PT : PT_OFF);
    else if (level(call))
        settle(call, false);
}

static void begin_pulse(const pfb_service_call *call, int64_t duration)
{
    if (!level(call))
        settle(call, true);
    run_unless_running(call, duration);
}

static void gated_pulse_event(const pfb_service_call *call, uint32_t event)
{
    if (event == R)
        settle(call, false);
    else if (input(call, IN))
        begin_pulse(call, input(call, PT));
}

static void pulse_event(const pfb_service_call *call, uint32_t event)
{
    if (event == R)
        settle(call, false);
    else
        begin_pulse(call, input(call, 0));
}

/* Copies D, the first pin, to Q, the last, and says whether that changed Q. */
static bool latch(const pfb_service_call *call)
{
    const pfb_pin_value d = pfb_pin_at(call, 0);
    const pfb_pin_value q = pfb_last_pin(call);
    const bool is_same = pfb_is_text(d.type) && pfb_is_text(q.type)
                             ? strcmp((const char *)d.value, (const char *)q.value) == 0
                             : pfb_fit_of(q.type, d.type) == PFB_FIT_SAME &&
                                   memcmp(d.value, q.value, q.type->size) == 0;
    return !is_same && pfb_copy_pin(call, q, d);
}

static void latch_event(const pfb_service_call *call, uint32_t event)
{
    (void)event;
    if (latch(call))
        pfb_service_emit(call, EO);
}

/* E_TMIN has the one pin Tmin, and the latches with it have D, Tmin and Q. */
enum {
    SPACED_INIT,
    SPACED_EVENT
};

static void send_spaced(const pfb_service_call *call)
{
    timer *state = call->state;
    if (state->is_ready && state->is_holding && !state->is_running) {
        state->is_holding = false;
        run(call, call->now, input(call, call->class_->variable_count > 1));
        pfb_service_emit(call, SPACED_EVENT);
    }
}

static void spaced_event(const pfb_service_call *call, uint32_t event)
{
    timer *state = call->state;
    if (event == SPACED_INIT) {
        state->is_ready = true;
        pfb_service_emit(call, SPACED_INIT);
    } else if (call->class_->variable_count == 1 || latch(call)) {
        state->is_holding = true;
    }
    send_spaced(call);
}

/* The gap is a least time, so here it counts from when the event really goes. */
static void spaced_over(const pfb_service_call *call)
{
    stop(call);
    send_spaced(call);
}

#define TIMED(event, over)                                                                         \
    &(const pfb_service)                                                                           \
    {                                                                                              \
        .state_size = sizeof(timer), .on_event = (event), .on_timer = (over), .on_stop = stop      \
    }

#define CANCEL "STOP; (* Cancel *)\n"
#define DELAYED .event_outputs = "EO; (* The time is over *)\n", .inputs = DELAY_DT
#define DELAY_DT "DT : TIME; (* The delay *)\n"
#define BEGIN_TRAIN "START$*; (* Begin, or count again from the first event *)\n" CANCEL
#define TRAIN_N "N : UINT; (* How many events to send *)\n"
#define TABLE_DT "DT : ARRAY[0..3] OF TIME; (* The interval before each event *)\n"
#define COUNTED                                                                                    \
    .event_outputs = "EO WITH CV; (* An event of the train *)\n",                                  \
    .outputs = "CV : UINT; (* Its index, from 0 *)\n"
#define LEVEL                                                                                      \
    .event_outputs = "CNF WITH Q; (* Q has changed *)\n", .outputs = "Q : BOOL; (* The result "    \
                                                                     "*)\n"
#define LOOK "REQ$*; (* Look at IN *)\n"
#define LEVEL_IN "IN : BOOL; (* The level *)\n"
#define PULSE_PT "PT : TIME; (* The length of the pulse *)\n"
#define SPACED_INITIALISE "INIT : EInit WITH Tmin; (* Let events through from now on *)\n"
#define SPACED_INITIALISED "INITO : EInit; (* Ready *)\n"
#define SPACED_TMIN "Tmin : TIME; (* The least time from one EO to the next *)\n"
#define LATCH_D "D : $x; (* The value to take *)\n"
#define LATCH_Q "Q : $x; (* The value that was last taken *)\n"
#define SPACED_LATCH                                                                               \
    .event_inputs = SPACED_INITIALISE "CLK WITH D; (* Take D *)\n",                                \
    .event_outputs = SPACED_INITIALISED "EO WITH Q; (* Q has changed *)\n",                        \
    .inputs = LATCH_D SPACED_TMIN, .outputs = LATCH_Q, .service = TIMED(spaced_event, spaced_over)

// clang-format off
const pfb_recipe pfb_timer_recipes[] = {
    {"E_DELAY", "Delays an event", DELAYED, .service = TIMED(delay_event, delay_over),
     .event_inputs = "START WITH DT; (* Begin, unless running *)\n" CANCEL},

    {"E_RDELAY", "Delays an event, and begins again at each new one", DELAYED,
     .service = TIMED(restarting_delay_event, delay_over),
     .event_inputs = "START WITH DT; (* Begin, or begin again *)\n" CANCEL},

    {"E_CYCLE", "Sends an event in every period", .service = TIMED(cycle_event, cycle_over),
     .event_inputs = "START WITH DT; (* Begin, unless running *)\n" CANCEL,
     .event_outputs = "EO; (* A period is over *)\n",
     .inputs = "DT : TIME; (* The period, above zero *)\n"},

    {"E_TRAIN", "Sends N events at equal intervals", .service = TIMED(train_event, train_over),
     .event_inputs = BEGIN_TRAIN, COUNTED,
     .inputs = "DT : TIME; (* The interval before each event *)\n" TRAIN_N},

    {"E_TABLE", "Sends up to four events at intervals from a table",
     .service = TIMED(train_event, train_over),
     .event_inputs = BEGIN_TRAIN, COUNTED, .inputs = TABLE_DT TRAIN_N},

    {"E_N_TABLE", "Sends up to four separate events at intervals from a table",
     .service = TIMED(train_event, separate_train_over),
     .event_inputs = BEGIN_TRAIN, .inputs = TABLE_DT TRAIN_N,
     .event_outputs = "EO0; (* The first *)\nEO1; (* The second *)\n"
                      "EO2; (* The third *)\nEO3; (* The fourth *)\n"},

    {"E_TON", "On-delay that sends its own event when the time is over",
     .service = TIMED(on_delay_event, level_over), LEVEL, .event_inputs = LOOK,
     .inputs = LEVEL_IN "PT : TIME; (* How long IN must be TRUE *)\n"},

    {"E_TOF", "Off-delay that sends its own event when the time is over",
     .service = TIMED(off_delay_event, level_over), LEVEL,
     .event_inputs = LOOK "R; (* Clear Q now *)\n",
     .inputs = LEVEL_IN "PT : TIME; (* How long IN must be FALSE *)\n"},

    {"E_TONOF", "On-delay and off-delay in one",
     .service = TIMED(on_off_delay_event, level_over), LEVEL,
     .event_inputs = LOOK "R; (* Clear Q now *)\n",
     .inputs = LEVEL_IN "PT_ON : TIME; (* How long IN must be TRUE *)\n"
                        "PT_OFF : TIME; (* How long IN must be FALSE *)\n"},

    {"E_TP", "A pulse that begins at an event while IN is TRUE",
     .service = TIMED(gated_pulse_event, level_over), LEVEL,
     .event_inputs = LOOK "R WITH IN; (* End the pulse now *)\n", .inputs = LEVEL_IN PULSE_PT},

    {"E_PULSE", "A pulse that begins at an event",
     .service = TIMED(pulse_event, level_over), LEVEL, .inputs = PULSE_PT,
     .event_inputs = "REQ WITH PT; (* Begin, unless running *)\nR; (* End the pulse now *)\n"},

    {"E_TMIN", "Keeps events apart; those that come too soon are sent later, as one",
     .service = TIMED(spaced_event, spaced_over), .inputs = SPACED_TMIN,
     .event_inputs = SPACED_INITIALISE "EI; (* The event *)\n",
     .event_outputs = SPACED_INITIALISED "EO; (* The event, when it may go *)\n"},

    {"E_D_FF_ANY", "Latches a value of any type at each clock event", .x = "ANY",
     .service = &(const pfb_service){.on_event = latch_event},
     .event_inputs = "CLK WITH D; (* Take D *)\n",
     .event_outputs = "EO WITH Q; (* Q has changed *)\n", .inputs = LATCH_D, .outputs = LATCH_Q},

    {"E_D_FF_TMIN", "Latches a BOOL, and keeps the events for its changes apart",
     .x = "BOOL", SPACED_LATCH},

    {"E_D_FF_ANY_TMIN", "Latches any value, and keeps the events for its changes apart",
     .x = "ANY", SPACED_LATCH},

    {"ATimeOut ARTimeOut", "Lets a block use a delay through one connection", .keyword = "ADAPTER",
     .event_inputs = "TimeOut; (* The time is over *)\n",
     .event_outputs = "START WITH DT; (* Begin *)\n" CANCEL, .outputs = DELAY_DT},

    {"E_TimeOut", "An E_DELAY behind a socket", .service = TIMED(delay_event, delay_over),
     .event_inputs = "",
     .body = "SOCKETS\n    TimeOutSocket : ATimeOut; (* To the block that waits *)\nEND_SOCKETS\n"},

    {"E_RTimeOut", "An E_RDELAY behind a socket",
     .service = TIMED(restarting_delay_event, delay_over), .event_inputs = "",
     .body = "SOCKETS\n    TimeOutSocket : ARTimeOut; (* To the block that waits *)\n"
             "END_SOCKETS\n"},

    {0}};
// clang-format on
