/* The blocks that write to the log or to a file. */
#include "runtime/library/pins.h"
#include "runtime/library/recipe.h"

#include <errno.h>
#include <stdlib.h>

enum {
    CONSOLE_QI,
    CONSOLE_LABEL,
    CONSOLE_IN,
    CONSOLE_QO
};

static void show_value(const pfb_service_call *call, uint32_t event)
{
    const bool is_enabled = *pfb_pin_at(call, CONSOLE_QI).value != 0;
    if (is_enabled) {
        const char *label = (const char *)pfb_pin_at(call, CONSOLE_LABEL).value;
        char *value = pfb_pin_text(pfb_pin_at(call, CONSOLE_IN), false);
        pfb_draft line = {0};
        pfb_put(&line, "%s%s%s", label, *label ? " = " : "", value);
        pfb_service_log(call, PFB_SEVERITY_INFO, line.at);
        free(line.at);
        free(value);
    }
    *pfb_pin_at(call, CONSOLE_QO).value = is_enabled;
    pfb_service_emit(call, event);
}

static void test_condition(const pfb_service_call *call, uint32_t event)
{
    if (*pfb_pin_at(call, 0).value)
        pfb_service_log(call, PFB_SEVERITY_INFO, "TEST_CONDITION_PASSED");
    else
        pfb_service_log(call, PFB_SEVERITY_FAILURE, "TEST_CONDITION_FAILED");
    pfb_service_emit(call, event);
}

typedef struct writer {
    FILE *file;
} writer;

enum {
    INIT,
    REQ
};
enum {
    QI,
    FILE_NAME,
    FIRST_VALUE
};

/* Each of these gives what went wrong, or NULL. */
static const char *open_file(const pfb_service_call *call, writer *state)
{
    const char *name = (const char *)pfb_pin_at(call, FILE_NAME).value;
    if (state->file)
        return "a file is already open";
    if (!*name)
        return "FILE_NAME is empty";
    state->file = fopen(name, "w");
    return state->file ? NULL : strerror(errno);
}

static const char *close_file(writer *state)
{
    FILE *file = state->file;
    state->file = NULL;
    return file && fclose(file) != 0 ? strerror(errno) : NULL;
}

static const char *write_row(const pfb_service_call *call, const writer *state)
{
    if (!state->file)
        return "no file is open";
    clearerr(state->file);
    for (uint32_t i = FIRST_VALUE; i + 2 < call->class_->variable_count; i++) {
        char *text = pfb_pin_text(pfb_pin_at(call, i), true);
        fprintf(state->file, "%s; ", text);
        free(text);
    }
    fputc('\n', state->file);
    return fflush(state->file) != 0 || ferror(state->file) ? strerror(errno) : NULL;
}

static void writer_event(const pfb_service_call *call, uint32_t event)
{
    const bool is_enabled = *pfb_pin_at(call, QI).value != 0;
    const char *problem = NULL;
    if (event == INIT)
        problem = is_enabled ? open_file(call, call->state) : close_file(call->state);
    else if (is_enabled)
        problem = write_row(call, call->state);

    *pfb_pin_at(call, call->class_->variable_count - 2).value = is_enabled && !problem;
    pfb_set_text(pfb_last_pin(call), problem ? problem : "OK");
    if (problem) {
        pfb_draft line = {0};
        pfb_put(&line, "cannot write '%s': %s", (const char *)pfb_pin_at(call, FILE_NAME).value,
                problem);
        pfb_service_log(call, PFB_SEVERITY_ERROR, line.at);
        free(line.at);
    }
    pfb_service_emit(call, event);
}

/* Every row has been flushed and checked, so there is nothing left to fail. */
static void release_writer(const pfb_service_call *call) { close_file(call->state); }

// clang-format off
const pfb_recipe pfb_output_recipes[] = {
    {"OUT_ANY_CONSOLE", "Writes a value to the log",
     .service = &(const pfb_service){.on_event = show_value},
     .inputs = "QI : BOOL; (* Nothing is written unless it is TRUE *)\n"
               "LABEL : STRING; (* Goes before the value *)\nIN : ANY; (* The value *)\n",
     .outputs = "QO : BOOL; (* It was written *)\n"},

    {"TEST_CONDITION", "Logs a pass or a failure; a failure fails the run",
     .service = &(const pfb_service){.on_event = test_condition},
     .inputs = "check : BOOL; (* TRUE passes *)\n"},

    {"CSV_WRITER_$n", "Writes rows of $n values to a file", .usual = "1 2 3 4 5 6 7 8 9 10",
     .service = &(const pfb_service){.state_size = sizeof(writer), .on_event = writer_event,
                                     .release = release_writer},
     .event_inputs = "INIT : EInit WITH QI, FILE_NAME; (* Open the file empty, or close it *)\n"
                     "REQ WITH QI{, SD_$i}; (* Write a row *)\n",
     .event_outputs = "INITO : EInit$*; (* Answers INIT *)\nCNF$*; (* Answers REQ *)\n",
     .inputs = "QI : BOOL; (* TRUE to open and to write, FALSE to close *)\n"
               "FILE_NAME : STRING; (* From the working folder *)\n"
               "{SD_$i : ANY; (* Column $i *)\n}",
     .outputs = "QO : BOOL; (* It was opened, or written *)\n"
                "STATUS : STRING; (* OK, or what went wrong *)\n"},

    {0}};
// clang-format on
