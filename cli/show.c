/* pfb show. */
#include <pfb/table.h>

#include "cli/draw/drawing.h"
#include "cli/draw/graphviz.h"
#include "cli/export/describe.h"
#include "cli/type_options.h"
#include "cli/type_sheet.h"
#include "devmodel/parameter.h"
#include "runtime/text/text_writer.h"
#include "runtime/types/catalog_store.h"
#include "runtime/types/datatype.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ALL_KINDS (PFB_KIND_BIT(PFB_DECLARES_NO_TYPE) - 1)

/* What is shown: one of these. */
typedef struct subject {
    const pfb_block_type *native;
    const pfb_node *declaration;
    const pfb_node *file; /* its children are the declarations */
} subject;

static subject find_type(const pfb_scope *scope, const char *name, pfb_model *described)
{
    const pfb_query query = {
        .name = name, .kinds = ALL_KINDS, .preferred_kinds = PFB_KIND_BIT(PFB_DECLARES_BLOCK)};
    const pfb_answer answer = pfb_catalog_resolve(scope, query);
    if (answer.node || answer.native)
        return (subject){.native = answer.native, .declaration = answer.node};
    if (pfb_same_name(name, "PFB_REAL_LIST"))
        return (subject){.declaration = pfb_describe_real_list(described)};

    pfb_suggestion suggestion = {.typed = name};
    if (answer.rivals[0]) {
        char rivals[512];
        pfb_name_rivals(&answer, rivals, sizeof rivals);
        pfb_error(scope->report, (pfb_place){0}, "'%s' is ambiguous; say which: %s", name, rivals);
    } else if (pfb_datatype_find(scope, name)) {
        pfb_error(scope->report, (pfb_place){0},
                  "%s is a data type of IEC 61131-3, and has no declaration to show", name);
    } else {
        pfb_catalog_suggest_kinds(scope, ALL_KINDS, &suggestion);
        pfb_error(scope->report, (pfb_place){0}, "there is no type%s '%s'%s",
                  strchr(name, '.') ? " or file" : "", name,
                  suggestion.text[0] ? suggestion.text : "; 'pfb types' lists them");
    }
    return (subject){0};
}

static subject find_in_file(const pfb_scope *scope, const char *path, const char *name)
{
    const pfb_node *root = pfb_catalog_add_file(scope, path);
    if (!root || !name)
        return (subject){.file = root};
    pfb_suggestion suggestion = {.typed = name};
    PFB_EACH_CHILD (declaration, root, NULL) {
        if (pfb_same_name(pfb_node_text(declaration, "Name"), name))
            return (subject){.declaration = declaration};
        pfb_suggest(&suggestion, pfb_node_text(declaration, "Name"));
    }
    pfb_error(scope->report, (pfb_place){.file = path}, "it does not declare '%s'%s", name,
              suggestion.text);
    return (subject){0};
}

static void draw(pfb_call *call, const subject *shown, const char *name)
{
    char *source = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&source, &length);
    const size_t parts = stream ? pfb_draw(stream, shown->file, shown->declaration) : 0;
    const char *svg = pfb_call_text(call, "--svg", 0);
    if (!stream || fclose(stream) != 0)
        pfb_error(&call->report, (pfb_place){0}, "there is not enough memory for the drawing");
    else if (parts == 0)
        pfb_error(&call->report, (pfb_place){0}, "%s has no network or state chart to draw", name);
    else if (!svg)
        fputs(source, stdout);
    else if (parts > PFB_LARGEST_DRAWING)
        pfb_error(&call->report, (pfb_place){0},
                  "%s has %zu boxes and lines, and --svg lays out at most %d; --dot has no limit",
                  name, parts, PFB_LARGEST_DRAWING);
    else
        pfb_run_graphviz(source, svg, &call->report);
    free(source);
}

static void present(pfb_call *call, const subject *shown, const char *name)
{
    const bool markdown = pfb_call_text(call, "--markdown", 0);
    if (pfb_call_text(call, "--svg", 0) || pfb_call_text(call, "--dot", 0))
        draw(call, shown, name);
    else if (shown->native)
        pfb_print_type_sheet(stdout, shown->native, markdown);
    else if (markdown)
        pfb_error(&call->report, (pfb_place){0},
                  "--markdown gives the parameters of a type in C, and %s is not one", name);
    else if (shown->file)
        pfb_write_text_form(shown->file, stdout, &call->report);
    else
        pfb_write_text_declaration(shown->declaration, stdout, &call->report);
}

static int show(pfb_call *call)
{
    static const char *const forms[] = {"--markdown", "--svg", "--dot"};
    unsigned form_count = 0;
    for (size_t i = 0; i < PFB_COUNT(forms); i++)
        form_count += pfb_call_text(call, forms[i], 0) != NULL;
    if (form_count > 1)
        return pfb_usage_error(call, "give only one of --markdown, --svg and --dot");

    const char *first = pfb_call_text(call, NULL, 0);
    const char *second = pfb_call_text(call, NULL, 1);
    /* EcoStruxure's type names have dots too. */
    const bool is_file =
        second || strchr(first, '/') || (strchr(first, '.') && access(first, F_OK) == 0);
    pfb_scope scope = pfb_scope_new(&call->report);
    pfb_model described = {0};
    if (pfb_load_type_options(call, &scope)) {
        const subject shown =
            is_file ? find_in_file(&scope, first, second) : find_type(&scope, first, &described);
        if (call->report.errors == 0)
            present(call, &shown, second ? second : first);
    }
    pfb_model_free(&described);
    pfb_scope_free(&scope);
    return call->report.errors ? PFB_EXIT_FAULT : PFB_EXIT_DONE;
}

const pfb_command pfb_show_command = {
    .name = "show",
    .operands = "TYPE|FILE",
    .help = "Prints or draws a type, or what a file declares.\n"
            "'pfb show FILE NAME' takes one declaration of the file.",
    .options =
        (const pfb_option[]){
            {"--svg", "OUT", "draw its network or state chart, through Graphviz", false},
            {"--dot", NULL, "print that drawing's source for Graphviz", false},
            {"--markdown", NULL, "print a type in C as a table for a manual", false},
            PFB_TYPE_OPTIONS,
            {0}},
    .least_operands = 1,
    .most_operands = 2,
    .run = show,
};
