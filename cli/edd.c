/* pfb edd. */
#include <pfb/table.h>

#include "cli/output_file.h"
#include "cli/system_file.h"
#include "cli/type_options.h"
#include "edd/conformance/conformance.h"
#include "edd/description.h"
#include "edd/eddl_writer/eddl_writer.h"
#include "edd/json.h"
#include "edd/manual.h"
#include "edd/nodeset/nodeset.h"
#include "runtime/support/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A writer gives false after reporting a fault. What it wrote is then thrown away. */
typedef struct format {
    const char *name;
    bool (*write)(const pfb_description *description, FILE *stream, pfb_report *report);
} format;

/* The first is the default. */
static const format formats[] = {
    {"eddl", pfb_write_eddl},
    {"nodeset", pfb_write_nodeset},
    {"conformance", pfb_write_conformance},
    {"json", pfb_write_json},
    {"markdown", pfb_write_markdown},
};

static const format *chosen_format(pfb_call *call)
{
    const char *name = pfb_call_text(call, "--format", 0);
    pfb_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < PFB_COUNT(formats); i++) {
        if (!name || strcmp(name, formats[i].name) == 0)
            return &formats[i];
        pfb_suggest(&suggestion, formats[i].name);
    }
    pfb_usage_error(call, "there is no format '%s'%s", name, suggestion.text);
    return NULL;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Puts a whole text where -o says. */
static void save(pfb_call *call, const char *text, size_t length)
{
    const char *path = pfb_call_text(call, "-o", 0);
    pfb_output *output = pfb_output_open(path ? path : "-", &call->report);
    if (!output)
        return;
    fwrite(text, 1, length, pfb_output_stream(output));
    pfb_output_commit(&output, 1);
}

/* Through memory, so that not even standard output gets half a description. */
static void write_description(pfb_call *call, const format *chosen,
                              const pfb_description *description)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    const bool written = stream && chosen->write(description, stream, &call->report);
    const bool has_failed = !stream || ferror(stream);
    if ((stream && fclose(stream) != 0) || has_failed)
        pfb_error(&call->report, (pfb_place){0}, "out of memory");
    if (written && !call->report.errors)
        save(call, text, length);
    free(text);
}

/* The instance of the system's one device, or PFB_NONE after reporting that there is not one. */
static uint32_t only_device(pfb_call *call, const pfb_system *system, pfb_place place)
{
    size_t count = 0;
    uint32_t device = PFB_NONE;
    for (uint32_t i = 0; i < system->instances.count; i++) {
        if (system->instances.at[i].role == PFB_INSTANCE_DEVICE) {
            device = i;
            count++;
        }
    }
    if (count == 1)
        return device;
    pfb_error(&call->report, place, "%s",
              count ? "the system has several devices; choose one with --device"
                    : "the system has no device to describe");
    for (uint32_t i = 0; i < system->instances.count; i++)
        if (system->instances.at[i].role == PFB_INSTANCE_DEVICE)
            fprintf(call->report.stream, "  --device %s\n", system->instances.at[i].name);
    return PFB_NONE;
}

static void describe_device(pfb_call *call, const format *chosen)
{
    pfb_scope scope = pfb_scope_new(&call->report);
    const pfb_link_options options = {.device = pfb_call_text(call, "--device", 0),
                                      .in_service = true};
    const pfb_node *declaration = pfb_load_type_options(call, &scope)
                                      ? pfb_load_system(&scope, pfb_call_text(call, NULL, 0))
                                      : NULL;
    pfb_system *system = declaration ? pfb_link(&scope, declaration, &options) : NULL;
    const uint32_t device = system && !call->report.errors
                                ? only_device(call, system, pfb_node_place(declaration, NULL))
                                : PFB_NONE;
    if (device != PFB_NONE) {
        pfb_description description = pfb_describe(system, device);
        write_description(call, chosen, &description);
        pfb_description_free(&description);
    }
    pfb_system_free(system);
    pfb_scope_free(&scope);
}

static int edd(pfb_call *call)
{
    const format *chosen = chosen_format(call);
    if (!chosen)
        return PFB_EXIT_USAGE;
    if (is_same_file(pfb_call_text(call, NULL, 0), pfb_call_text(call, "-o", 0)))
        return pfb_usage_error(call, "-o names the file that is being read");
    describe_device(call, chosen);
    return PFB_EXIT_DONE;
}

const pfb_command pfb_edd_command = {
    .name = "edd",
    .operands = "FILE",
    .help = "Writes a device's description, for hosts and for people.",
    .options =
        (const pfb_option[]){
            {"--format", "NAME", "eddl (the default), nodeset, conformance, json or markdown",
             false},
            {"-o", "OUT", "write to this file, not to standard output", false},
            {"--device", "NAME", "the device to describe, if the system has several", false},
            PFB_TYPE_OPTIONS,
            {0},
        },
    .least_operands = 1,
    .most_operands = 1,
    .run = edd,
};
