/* pfb types, and pfb show. */
#include <pfb/table.h>

#include "cli/command.h"
#include "cli/type_sheet.h"
#include "runtime/library/library.h"
#include "runtime/support/suggest.h"

static const struct {
    uint8_t kind;
    const char *heading;
} groups[] = {
    {PFB_KIND_INPUT, "Input blocks"},
    {PFB_KIND_CALCULATION, "Calculation blocks"},
    {PFB_KIND_CONTROL, "Control blocks"},
    {PFB_KIND_OUTPUT, "Output blocks"},
    {PFB_KIND_SENSOR, "Technology blocks for sensors"},
    {PFB_KIND_ACTUATOR, "Technology blocks for actuators"},
    {PFB_KIND_COMPONENT, "Component blocks"},
    {PFB_KIND_SIMULATION, "Plant models"},
    {PFB_KIND_DEVICE, "Devices"},
    {PFB_KIND_RESOURCE, "Resources"},
};

static int list_types(pfb_call *call)
{
    (void)call;
    for (size_t group = 0; group < PFB_COUNT(groups); group++) {
        bool headed = false;
        for (size_t i = 0; i < pfb_builtin_type_count; i++) {
            const pfb_block_type *type = pfb_builtin_types[i];
            if (type->kind != groups[group].kind)
                continue;
            if (!headed)
                printf("%s%s\n", group ? "\n" : "", groups[group].heading);
            headed = true;
            printf("  %-26s %s\n", type->name, type->help);
        }
    }
    return PFB_EXIT_DONE;
}

static int show_type(pfb_call *call)
{
    const char *name = pfb_call_text(call, NULL, 0);
    const pfb_block_type *type = pfb_library_find(name);
    if (type) {
        pfb_print_type_sheet(stdout, type, pfb_call_text(call, "--markdown", 0));
        return PFB_EXIT_DONE;
    }
    pfb_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < pfb_builtin_type_count; i++)
        pfb_suggest(&suggestion, pfb_builtin_types[i]->name);
    pfb_error(&call->report, (pfb_place){0}, "there is no type '%s'%s", name,
              suggestion.text[0] ? suggestion.text : "; 'pfb types' lists them");
    return PFB_EXIT_FAULT;
}

const pfb_command pfb_types_command = {
    .name = "types",
    .operands = "",
    .help = "Lists the types that a file can use.",
    .options = (const pfb_option[]){{0}},
    .run = list_types,
};

const pfb_command pfb_show_command = {
    .name = "show",
    .operands = "TYPE",
    .help = "Shows a type with its parameters.",
    .options = (const pfb_option[]){{"--markdown", NULL, "as a table for a manual", false}, {0}},
    .least_operands = 1,
    .most_operands = 1,
    .run = show_type,
};
