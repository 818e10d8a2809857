/* A METHOD for each thing that a block's commands can be told to do. */
#include "devmodel/parameter.h"
#include "edd/eddl_writer/writing.h"

#include <string.h>

#define MOST_SECONDS_TO_TAKE_A_COMMAND 60

static const char loop_warning[] = "The measurement will change. Put any loop that uses it in MAN.";
static const char valve_warning[] = "The valve will move. Make sure that this is safe.";

/* NULL if the variable, which may be NULL, has no choice of that name. */
static const pfb_choice *choice_named(const pfb_eddl_variable *variable, const char *name)
{
    if (!variable || !pfb_parameter_is(variable->row, PFB_DOMAIN_CHOICE))
        return NULL;
    const pfb_domain *domain = variable->row->domain;
    for (unsigned i = 0; i < domain->choice_count; i++)
        if (pfb_same_name(domain->choices[i].name, name))
            return &domain->choices[i];
    return NULL;
}

static bool is(const pfb_eddl_method *method, const char *name)
{
    return method->choice && pfb_same_name(method->choice->name, name);
}

/* The command's name without _COMMAND, and then `ending`. */
static const pfb_eddl_variable *companion(pfb_eddl_writer *w, const pfb_eddl_variable *command,
                                          const char *ending)
{
    char *stem = pfb_eddl_join(w, command->row->name, "", "");
    char *tail = strstr(stem, "_COMMAND");
    if (tail)
        *tail = '\0';
    return pfb_eddl_named(w, pfb_eddl_join(w, stem, ending, ""));
}

static bool calibrates_two_points(pfb_eddl_writer *w, const pfb_eddl_variable *command)
{
    return choice_named(command, "LOW") && choice_named(command, "HIGH") &&
           companion(w, command, "_POINT_LO") && companion(w, command, "_POINT_HI");
}

/* NULL if nothing tells how the command went. */
static const pfb_eddl_variable *result_of(pfb_eddl_writer *w, const pfb_eddl_method *method)
{
    if (is(method, "ABORT"))
        return NULL;
    const pfb_eddl_variable *result = is(method, "SELF_CALIBRATION")
                                          ? pfb_eddl_with_role(w, PFB_ROLE_SELF_CALIBRATION)
                                          : companion(w, method->command, "_RESULT");
    return result && pfb_parameter_is(result->row, PFB_DOMAIN_CHOICE) ? result : NULL;
}

/* The two arguments by which a built-in function knows a variable. */
static const char *identity(pfb_eddl_writer *w, const pfb_eddl_variable *variable)
{
    return pfb_eddl_join(w, "ITEM_ID(PARAM.", variable->member,
                         *variable->part ? "), MEMBER_ID(VALUE)" : "), 0");
}

static void say(pfb_eddl_writer *w, const char *indent, const char *text)
{
    fprintf(w->out, "        %sget_acknowledgement(", indent);
    pfb_eddl_message(w, text, "");
    fputs(", ids, members, 0);\n", w->out);
}

static void stop_if(pfb_eddl_writer *w, const char *condition, const char *text)
{
    fprintf(w->out, "        if (%s) {\n", condition);
    say(w, "    ", text);
    fputs("            return;\n        }\n", w->out);
}

static void send(pfb_eddl_writer *w, const char *variable)
{
    fprintf(w->out, "        if (status == 0) status = send_value(%s);\n", variable);
    stop_if(w, "status != 0", "The device did not take the value.");
}

/* Reads a variable into `value` each second while `condition` holds. */
static void poll(pfb_eddl_writer *w, const char *variable, const char *condition)
{
    fprintf(w->out, "        for (seconds = 0; status == 0 && %s; seconds++) {\n", condition);
    fputs("            delayfor(1, ", w->out);
    pfb_eddl_message(w, "Waiting for the device.", "");
    fprintf(w->out,
            ", ids, members, 0);\n"
            "            status = read_value(%s);\n"
            "            if (status == 0) status = get_unsigned_value(%s, &value);\n"
            "        }\n",
            variable, variable);
}

/* The block clears a command when it acts on it. Until then its result is the last one's. */
static void give_command(pfb_eddl_writer *w, const pfb_eddl_variable *command, uint32_t value)
{
    const char *variable = identity(w, command);
    char condition[64];
    fprintf(w->out, "        value = %lu;\n        status = put_unsigned_value(%s, value);\n",
            (unsigned long)value, variable);
    send(w, variable);
    snprintf(condition, sizeof condition, "value != 0 && seconds < %d",
             MOST_SECONDS_TO_TAKE_A_COMMAND);
    poll(w, variable, condition);
    stop_if(w, "status != 0 || value != 0", "The device has not confirmed the command.");
}

/* Leaves the result in `value`. */
static void show_result(pfb_eddl_writer *w, const pfb_eddl_variable *result)
{
    const pfb_choice *running = choice_named(result, "RUNNING");
    char condition[64] = "seconds == 0";
    if (running || result->row->roles & PFB_ROLE_SELF_CALIBRATION)
        snprintf(condition, sizeof condition, "(seconds == 0 || value == %lu)",
                 running ? (unsigned long)running->value : 1UL);
    poll(w, identity(w, result), condition);
    stop_if(w, "status != 0", "The result could not be read.");
    fprintf(w->out, "        ids[0] = ITEM_ID(PARAM.%s);\n        members[0] = %s;\n",
            result->member, *result->part ? "MEMBER_ID(VALUE)" : "0");
    fputs("        get_acknowledgement(", w->out);
    pfb_eddl_message(w, "Result:", " %{0}");
    fputs(", ids, members, 1);\n", w->out);
}

static void take_point(pfb_eddl_writer *w, const pfb_eddl_method *method, bool is_high)
{
    const pfb_eddl_variable *point =
        companion(w, method->command, is_high ? "_POINT_HI" : "_POINT_LO");
    const pfb_eddl_variable *result = result_of(w, method);
    const pfb_choice *done = choice_named(result, "DONE");
    say(w, "",
        is_high ? "Apply the high reference, and wait until it is steady."
                : "Apply the low reference, and wait until it is steady.");
    if (pfb_eddl_is_ever_writable(point)) {
        fputs("        status = edit_device_value(", w->out);
        pfb_eddl_message(w, "Enter the value that is applied.", "");
        fprintf(w->out, ", ids, members, 0, %s);\n", identity(w, point));
        send(w, identity(w, point));
    }
    give_command(w, method->command,
                 choice_named(method->command, is_high ? "HIGH" : "LOW")->value);
    if (result)
        show_result(w, result);
    if (done && !is_high)
        fprintf(w->out, "        if (value != %lu) return;\n", (unsigned long)done->value);
}

static void open_method(pfb_eddl_writer *w, const pfb_eddl_method *method, const char *label,
                        const char *help)
{
    pfb_eddl_open(w, "METHOD", method->item, label);
    fputs("    HELP ", w->out);
    pfb_eddl_text(w, help);
    fputs(";\n    CLASS SERVICE;\n", w->out);
    if (pfb_eddl_if_writable(w, "    VALIDITY ", method->command))
        fputs(" { TRUE; } ELSE { FALSE; }\n", w->out);
    fputs("    DEFINITION\n    {\n"
          "        long status, seconds;\n"
          "        unsigned long value, ids[1], members[1];\n\n",
          w->out);
}

/* "Reset travel count", or with a choice "Test command: Stroke test". */
static void open_plain_method(pfb_eddl_writer *w, const pfb_eddl_method *method)
{
    const char *help = method->command->row->help;
    char command[PFB_EDDL_LABEL_SIZE];
    char choice[PFB_EDDL_LABEL_SIZE] = "";
    pfb_eddl_label_of(method->command->row->name, command);
    if (method->choice)
        pfb_eddl_label_of(method->choice->name, choice);
    const char *label = pfb_eddl_join(w, command, *choice ? ": " : "", choice);
    open_method(w, method, label, help && *help ? help : label);
    if (!is(method, "ABORT"))
        say(w, "", is(method, "STROKE_TEST") ? valve_warning : label);
    if (!method->choice && help && *help)
        say(w, "", help);
}

static void write_single_step(pfb_eddl_writer *w, const pfb_eddl_method *method)
{
    const pfb_eddl_variable *result = result_of(w, method);
    const uint8_t kind = w->block->type->kind;
    if (is(method, "ZERO") && kind == PFB_KIND_SENSOR) {
        open_method(w, method, "Zero trim", "Takes the present reading as zero.");
        say(w, "", loop_warning);
        say(w, "", "Apply zero to the sensor, and wait until it is steady.");
    } else if (is(method, "RESET") && calibrates_two_points(w, method->command)) {
        open_method(w, method, "Reset calibration", "Discards the field calibration and the trim.");
        say(w, "", loop_warning);
    } else if (is(method, "SELF_CALIBRATION") && kind == PFB_KIND_ACTUATOR) {
        open_method(w, method, "Self-calibration", "Lets the valve measure its own travel.");
        say(w, "", valve_warning);
    } else {
        open_plain_method(w, method);
    }
    give_command(w, method->command, method->choice ? method->choice->value : 1);
    if (result)
        show_result(w, result);
}

static void write_method(pfb_eddl_writer *w, const pfb_eddl_variable *command,
                         const pfb_choice *choice)
{
    pfb_eddl_method method = {.command = command, .choice = choice};
    const bool has_two_points = calibrates_two_points(w, command);
    if (has_two_points && is(&method, "HIGH"))
        return;
    char ending[32];
    snprintf(ending, sizeof ending, "__method_%lu", choice ? (unsigned long)choice->value : 1UL);
    method.item = pfb_eddl_join(w, command->item, ending, "");
    if (has_two_points && is(&method, "LOW")) {
        open_method(w, &method, "Two-point calibration",
                    "Matches the reading to a low and a high reference.");
        say(w, "", loop_warning);
        take_point(w, &method, false);
        take_point(w, &method, true);
    } else {
        write_single_step(w, &method);
    }
    fputs("    }\n}\n", w->out);
    *PFB_APPEND(w->methods) = method;
}

void pfb_eddl_methods(pfb_eddl_writer *w)
{
    PFB_EACH_VARIABLE (command, w) {
        const pfb_parameter *row = command->row;
        if (!(row->roles & PFB_ROLE_COMMAND) || !pfb_eddl_is_ever_writable(command))
            continue;
        if (row->type == PFB_TYPE_BOOL)
            write_method(w, command, NULL);
        else if (pfb_parameter_is(row, PFB_DOMAIN_CHOICE))
            for (unsigned i = 0; i < row->domain->choice_count; i++)
                if (row->domain->choices[i].value != 0)
                    write_method(w, command, &row->domain->choices[i]);
    }
}
