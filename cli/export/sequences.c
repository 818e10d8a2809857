#include "cli/export/sequences.h"

#include <pfb/table.h>

#include "cli/export/nodes.h"
#include "runtime/library/recipe.h"
#include "runtime/xml/schema.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_NAME 128
#define LONGEST_CHAIN 64

/* The types whose events cannot be paired by name or read off a chart. In `steps`, each
 * transaction is an input and its outputs, and ends with `;`. What is in lower case happens in the
 * resource. */
static const struct {
    const char *types, *name, *steps;
} scripts[] = {
    {"E_DELAY E_RDELAY", "delay", "START;time_over EO;"},
    {"E_DELAY E_RDELAY E_CYCLE E_TRAIN E_TABLE E_N_TABLE", "cancel", "START;STOP;"},
    {"E_RDELAY", "begin_again", "START;START;time_over EO;"},
    {"E_CYCLE", "two_periods", "START;time_over EO;time_over EO;STOP;"},
    {"E_TRAIN E_TABLE", "two_events", "START;time_over EO;time_over EO;"},
    {"E_N_TABLE", "two_events", "START;time_over EO0;time_over EO1;"},
    {"E_TON E_TONOF", "delayed_rise", "REQ;time_over CNF;"},
    {"E_TOF E_TONOF", "delayed_fall", "REQ;time_over CNF;"},
    {"E_TON", "fall", "REQ CNF;"},
    {"E_TOF", "rise", "REQ CNF;"},
    {"E_TP E_PULSE", "pulse", "REQ CNF;time_over CNF;"},
    {"E_TOF E_TONOF E_TP E_PULSE", "clear", "R CNF;"},
    {"E_TMIN", "too_soon", "INIT INITO;EI EO;EI;time_over EO;"},
    {"E_D_FF_ANY", "change", "CLK EO;"},
    {"E_D_FF_TMIN E_D_FF_ANY_TMIN", "too_soon", "INIT INITO;CLK EO;CLK;time_over EO;"},
    {"E_TimeOut E_RTimeOut", "delay", "TimeOutSocket.START;time_over TimeOutSocket.TimeOut;"},
    {"E_REND E_REND_2", "meeting", "EI1;EI2 EO;"},
    {"E_REND_3", "meeting", "EI1;EI2;EI3 EO;"},
    {"E_REND_4", "meeting", "EI1;EI2;EI3;EI4 EO;"},
    {"E_REND E_REND_2 E_REND_3 E_REND_4", "forget", "EI1;R;EI2;"},
    {"F_MUX_2_1 F_MUX_2_2", "merge", "EI1 EO;EI2 EO;"},
    {"E_RESTART", "cold_start", "start COLD;"},
    {"E_RESTART", "stop_and_warm_start", "stop STOP;restart WARM;"},
    {"STEST_END", "end", "REQ end_device;"},
};

typedef struct writer {
    pfb_model *model;
    pfb_node *service;
} writer;

static pfb_node *add_sequence(const writer *out, const char *name, const char *comment)
{
    return pfb_add_element(out->model, out->service, "ServiceSequence", "Name", name, "Comment",
                           comment, NULL);
}

static void add_primitive(const writer *out, pfb_node *transaction, const char *event)
{
    const bool is_first = !pfb_node_child(transaction, NULL, NULL);
    pfb_add_element(out->model, transaction, is_first ? "InputPrimitive" : "OutputPrimitive",
                    "Interface", islower((unsigned char)event[0]) ? "RESOURCE" : "APPLICATION",
                    "Event", event, NULL);
}

static pfb_node *add_transaction(const writer *out, pfb_node *sequence)
{
    return pfb_add_element(out->model, sequence, "ServiceTransaction", NULL);
}

static bool add_scripts(const writer *out, const char *type)
{
    for (size_t i = 0; i < PFB_COUNT(scripts); i++) {
        if (!pfb_xml_list_has(scripts[i].types, type))
            continue;
        pfb_node *sequence = add_sequence(out, scripts[i].name, "");
        pfb_node *transaction = NULL;
        for (const char *at = scripts[i].steps; *at; at++) {
            char event[LONGEST_NAME];
            at += snprintf(event, sizeof event, "%.*s", (int)strcspn(at, " ;"), at);
            if (!transaction)
                transaction = add_transaction(out, sequence);
            add_primitive(out, transaction, event);
            if (*at == ';')
                transaction = NULL;
        }
    }
    return pfb_node_child(out->service, NULL, NULL);
}

static const pfb_node *child_with(const pfb_node *parent, const char *tag, const char *key,
                                  const char *text)
{
    PFB_EACH_CHILD (child, parent, tag)
        if (strcmp(pfb_node_text(child, key), text) == 0)
            return child;
    return NULL;
}

/* REQ is answered by CNF, and any other X by XO. */
static void add_pairs(const writer *out, const pfb_node *interface)
{
    const pfb_node *outputs = pfb_node_child(interface, NULL, "EventOutputs");
    PFB_EACH_CHILD (event, pfb_node_child(interface, NULL, "EventInputs"), "Event") {
        const char *input = pfb_node_text(event, "Name");
        char text[LONGEST_NAME] = "CNF";
        if (strcmp(input, "REQ") != 0)
            snprintf(text, sizeof text, "%sO", input);
        if (!child_with(outputs, "Event", "Name", text))
            continue;
        char name[LONGEST_NAME];
        snprintf(name, sizeof name, "on_%s", input);
        pfb_node *transaction = add_transaction(out, add_sequence(out, name, ""));
        add_primitive(out, transaction, input);
        add_primitive(out, transaction, text);
    }
}

/* The input event that a transition takes, or NULL. */
static const char *event_of(const pfb_node *transition, const pfb_node *interface)
{
    const char *condition = pfb_node_text(transition, "Condition");
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(condition, " [&"), condition);
    const pfb_node *event =
        child_with(pfb_node_child(interface, NULL, "EventInputs"), "Event", "Name", name);
    return event ? pfb_node_text(event, "Name") : NULL;
}

/* A transition, and after it each state's first for as long as that needs no event. */
static size_t follow(const pfb_node *chart, const pfb_node *interface, const pfb_node *step,
                     const pfb_node *path[LONGEST_CHAIN])
{
    size_t count = 0;
    do {
        path[count++] = step;
        step = child_with(chart, "ECTransition", "Source", pfb_node_text(step, "Destination"));
    } while (step && !event_of(step, interface) && count < LONGEST_CHAIN);
    return count;
}

/* One sequence for each transition that takes an event. Its comment has the conditions. */
static void add_transitions(const writer *out, const pfb_node *chart, const pfb_node *interface)
{
    unsigned count = 0;
    PFB_EACH_CHILD (transition, chart, "ECTransition") {
        const char *event = event_of(transition, interface);
        if (!event)
            continue;
        const pfb_node *path[LONGEST_CHAIN];
        const size_t length = follow(chart, interface, transition, path);
        pfb_draft comment = {0};
        pfb_put(&comment, "In the state %s", pfb_node_text(transition, "Source"));
        for (size_t i = 0; i < length; i++)
            if (strcmp(pfb_node_text(path[i], "Condition"), "1") != 0)
                pfb_put(&comment, "%s%s", i ? ", then " : ": ",
                        pfb_node_text(path[i], "Condition"));
        char name[LONGEST_NAME];
        snprintf(name, sizeof name, "case_%u_%s", ++count, event);
        pfb_node *transaction = add_transaction(out, add_sequence(out, name, comment.at));
        free(comment.at);

        add_primitive(out, transaction, event);
        for (size_t i = 0; i < length; i++) {
            const char *state = pfb_node_text(path[i], "Destination");
            PFB_EACH_CHILD (action, child_with(chart, "ECState", "Name", state), "ECAction")
                if (pfb_node_text(action, "Output")[0])
                    add_primitive(out, transaction, pfb_node_text(action, "Output"));
        }
    }
}

/* An adapter passes each event from one side to the other. */
static void add_relays(const writer *out, const pfb_node *interface)
{
    PFB_EACH_CHILD (list, interface, NULL) {
        const bool to_plug = pfb_node_is(list, "EventInputs");
        PFB_EACH_CHILD (event, list, "Event") {
            const char *name = pfb_node_text(event, "Name");
            char title[LONGEST_NAME];
            snprintf(title, sizeof title, "on_%s", name);
            pfb_node *transaction = add_transaction(out, add_sequence(out, title, ""));
            pfb_add_element(out->model, transaction, "InputPrimitive", "Interface",
                            to_plug ? "SOCKET" : "PLUG", "Event", name, NULL);
            pfb_add_element(out->model, transaction, "OutputPrimitive", "Interface",
                            to_plug ? "PLUG" : "SOCKET", "Event", name, NULL);
        }
    }
}

void pfb_add_sequences(pfb_model *model, pfb_node *type, const pfb_node *whole)
{
    const bool is_adapter = pfb_node_is(type, "AdapterType");
    const pfb_node *interface = pfb_node_child(type, NULL, "InterfaceList");
    const pfb_node *chart = pfb_node_child(pfb_node_child(whole, NULL, "BasicFB"), NULL, "ECC");
    const writer out = {model,
                        pfb_add_element(model, type, "Service", "LeftInterface",
                                        is_adapter ? "PLUG" : "APPLICATION", "RightInterface",
                                        is_adapter ? "SOCKET" : "RESOURCE", NULL)};
    if (whole && add_scripts(&out, pfb_node_text(type, "Name")))
        return;
    if (is_adapter)
        add_relays(&out, interface);
    else if (chart)
        add_transitions(&out, chart, interface);
    else
        add_pairs(&out, interface);
}
