/* pfb convert. */
#include "cli/command.h"
#include "cli/drafts.h"
#include "runtime/support/name_index.h"
#include "runtime/text/text_writer.h"
#include "runtime/types/catalog.h"
#include "runtime/xml/boot_writer.h"
#include "runtime/xml/standard_form.h"
#include "runtime/xml/xml_writer.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct conversion {
    pfb_call *call;
    pfb_report *report;
    const char *in, *out;
    pfb_scope scope;
    pfb_report quiet; /* for what is said of types that need not be known */
    pfb_model restated;
    const pfb_node *root;
    pfb_drafts drafts;
    pfb_name_index file_names;
    size_t types_beside;
} conversion;

static bool ends_with(const char *path, const char *ending)
{
    const size_t length = strlen(path);
    return length >= strlen(ending) && strcasecmp(path + length - strlen(ending), ending) == 0;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return ends_with(path, "/") || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static const char *folder_of(conversion *c, const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? pfb_arena_text(&c->call->arena, path, (size_t)(slash - path) + 1) : "./";
}

/* A name from a file must not lead out of the folder, and two must not meet in one file. */
static const char *path_for(conversion *c, const char *folder, const pfb_node *declaration)
{
    char stem[128];
    snprintf(stem, sizeof stem, "%s", pfb_node_text(declaration, "Name"));
    for (char *at = stem; *at; at++)
        if (!isalnum((unsigned char)*at))
            *at = '_';
    const size_t size = strlen(folder) + sizeof stem + 32;
    char *path = pfb_arena_allocate(&c->call->arena, size, 1);
    const size_t length = (size_t)snprintf(path, size, "%s%s%s", folder,
                                           ends_with(folder, "/") ? "" : "/", stem[0] ? stem : "_");
    const char *extension = pfb_xml_file_extension(declaration);
    snprintf(path + length, size - length, "%s", extension);
    if (pfb_name_add(&c->file_names, 0, path, 0) != PFB_NONE)
        snprintf(path + length, size - length, "-%zu%s", c->drafts.files.count, extension);
    return path;
}

static void finish_draft(conversion *c, FILE *stream)
{
    const bool has_failed = ferror(stream);
    if (fclose(stream) != 0 || has_failed)
        pfb_error(c->report, (pfb_place){0}, "out of memory");
}

static const pfb_node *sorted(conversion *c, const pfb_node *declaration)
{
    return pfb_with_sorted_connections(&c->scope, &c->quiet, declaration, &c->restated);
}

static void draft_xml(conversion *c, const pfb_node *original, const char *path, bool may_replace)
{
    const pfb_node *declaration = sorted(c, original);
    if (!declaration)
        return;
    const pfb_node *charted = pfb_with_chart(declaration, &c->restated);
    if (charted != declaration)
        pfb_warning(c->report, pfb_node_place(pfb_node_child(declaration, NULL, "SimpleFB"), NULL),
                    "IEC 61499-2 has no simple blocks, so %s is written as a basic block that does "
                    "the same",
                    pfb_node_text(declaration, "Name"));
    if (is_same_file(c->in, path))
        pfb_error(c->report, (pfb_place){.file = path}, "this is the file that is being read");
    FILE *stream = pfb_draft_start(&c->drafts, path, may_replace, c->report);
    if (stream) {
        pfb_write_xml(charted, stream, c->report);
        finish_draft(c, stream);
    }
}

static void draft_types_beside(conversion *c)
{
    PFB_EACH_CHILD (declaration, c->root, NULL) {
        if (!pfb_node_is(declaration, "System")) {
            draft_xml(c, declaration, path_for(c, folder_of(c, c->out), declaration), false);
            c->types_beside++;
        }
    }
}

static const pfb_node *only_child(const pfb_node *parent, const char *tag)
{
    const pfb_node *first = pfb_node_child(parent, NULL, tag);
    return first && !pfb_node_child(parent, first, tag) ? first : NULL;
}

static void to_xml(conversion *c)
{
    const pfb_node *only = only_child(c->root, NULL);
    const pfb_node *system = only_child(c->root, "System");
    if (is_folder(c->out)) {
        PFB_EACH_CHILD (declaration, c->root, NULL)
            draft_xml(c, declaration, path_for(c, c->out, declaration), true);
    } else if (only) {
        draft_xml(c, only, c->out, true);
    } else if (system && strcmp(c->out, "-") != 0) {
        draft_xml(c, system, c->out, true);
        draft_types_beside(c);
    } else {
        pfb_error(c->report, (pfb_place){.file = c->in},
                  "it has several declarations, and an XML file holds one; give a folder as OUT, "
                  "such as types/");
    }
}

static void to_text(conversion *c)
{
    FILE *stream = pfb_draft_start(&c->drafts, c->out, true, c->report);
    if (!stream)
        return;
    PFB_EACH_CHILD (original, c->root, NULL) {
        const pfb_node *declaration = sorted(c, original);
        if (original != pfb_node_child(c->root, NULL, NULL))
            fputc('\n', stream);
        if (declaration)
            pfb_write_text_declaration(declaration, stream, c->report);
    }
    finish_draft(c, stream);
}

static const pfb_node *chosen_device(conversion *c, const pfb_node *system)
{
    const char *name = pfb_call_text(c->call, "--device", 0);
    const pfb_node *first = pfb_node_child(system, NULL, "Device");
    const pfb_place place = pfb_node_place(system, NULL);
    if (name) {
        pfb_suggestion suggestion = {.typed = name};
        PFB_EACH_CHILD (device, system, "Device") {
            if (strcasecmp(pfb_node_text(device, "Name"), name) == 0)
                return device;
            pfb_suggest(&suggestion, pfb_node_text(device, "Name"));
        }
        pfb_error(c->report, place, "the system has no device %s%s", name, suggestion.text);
    } else if (!first) {
        pfb_error(c->report, place, "the system has no device, so there is nothing to boot");
    } else if (!only_child(system, "Device")) {
        pfb_error(c->report, place, "a boot file is for one device; choose it, as in --device %s",
                  pfb_node_text(first, "Name"));
    } else {
        return first;
    }
    return NULL;
}

static void to_boot_file(conversion *c)
{
    const pfb_node *system = only_child(c->root, "System");
    if (!system) {
        pfb_error(c->report, (pfb_place){.file = c->in},
                  "a boot file is made from one system, and this file has %s",
                  pfb_node_child(c->root, NULL, "System") ? "several" : "none");
        return;
    }
    const pfb_node *device = chosen_device(c, system);
    FILE *stream = device ? pfb_draft_start(&c->drafts, c->out, true, c->report) : NULL;
    if (!stream)
        return;
    pfb_write_boot_file(&c->scope, &c->quiet, system, device, stream);
    finish_draft(c, stream);
    draft_types_beside(c);
}

static bool read_input(conversion *c)
{
    for (size_t i = 0; pfb_call_text(c->call, "--types", i); i++)
        pfb_catalog_add_folder(&c->scope, pfb_call_text(c->call, "--types", i));
    c->root = pfb_catalog_add_file(&c->scope, c->in);
    if (c->report->errors)
        return false;

    const pfb_node *first = pfb_node_child(c->root, NULL, NULL);
    if (!first || !pfb_node_tag(first)[0])
        pfb_error(c->report, (pfb_place){.file = c->in}, "it declares nothing");
    else if (ends_with(c->in, ".sys"))
        pfb_catalog_add_folder(&c->scope, folder_of(c, c->in));
    return !c->report->errors;
}

static void save(conversion *c)
{
    if (ends_with(c->out, "/") && mkdir(c->out, 0777) != 0 && errno != EEXIST) {
        pfb_error(c->report, (pfb_place){.file = c->out}, "cannot make this folder: %s",
                  strerror(errno));
        return;
    }
    if (!pfb_drafts_save(&c->drafts, c->report) || !c->types_beside)
        return;
    for (size_t i = 1; i < c->drafts.files.count; i++)
        fprintf(stderr, "pfb: also wrote %s\n", c->drafts.files.at[i].path);
    if (ends_with(c->out, ".sys"))
        fputs("pfb: sim finds the types there, beside the system\n", stderr);
    else
        fprintf(stderr, "pfb: sim needs --types %s to find the types\n", folder_of(c, c->out));
}

static int convert(pfb_call *call)
{
    conversion c = {call, &call->report, pfb_call_text(call, NULL, 0),
                    .out = pfb_call_text(call, NULL, 1)};
    const bool is_boot_file = ends_with(c.out, ".fboot");
    if (pfb_call_text(call, "--device", 0) && !is_boot_file)
        return pfb_usage_error(call, "--device is for writing a boot file, which ends in .fboot");
    if (is_same_file(c.in, c.out))
        return pfb_usage_error(call, "IN and OUT are the same file");

    char *unsaid = NULL;
    size_t unsaid_length = 0;
    c.quiet.stream = open_memstream(&unsaid, &unsaid_length);
    if (!c.quiet.stream) {
        pfb_error(c.report, (pfb_place){0}, "out of memory");
        return PFB_EXIT_FAULT;
    }
    c.scope = pfb_scope_new(c.report);
    if (read_input(&c)) {
        if (is_boot_file)
            to_boot_file(&c);
        else if (ends_with(c.out, ".fb"))
            to_text(&c);
        else
            to_xml(&c);
    }
    if (!c.report->errors)
        save(&c);

    pfb_drafts_free(&c.drafts);
    pfb_name_index_free(&c.file_names);
    pfb_scope_free(&c.scope);
    pfb_model_free(&c.restated);
    fclose(c.quiet.stream);
    free(unsaid);
    return c.report->errors ? PFB_EXIT_FAULT : PFB_EXIT_DONE;
}

const pfb_command pfb_convert_command = {
    .name = "convert",
    .operands = "IN OUT",
    .help =
        "Writes a file in another form.\n"
        "OUT ends in .fb for the text form or .fboot for a boot file; otherwise it is XML. If it\n"
        "is a folder, each declaration gets an XML file there.",
    .options =
        (const pfb_option[]){
            {"--device", "NAME", "the device that the boot file is for", false},
            {"--types", "DIR", "more types, searched recursively", true},
            {0},
        },
    .least_operands = 2,
    .most_operands = 2,
    .run = convert,
};
