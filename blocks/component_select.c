#include <pfb/table.h>

#include "blocks/component.h"
#include "devmodel/block.h"
#include "devmodel/numeric.h"

void pfb_component_select_init(pfb_component_select *selection)
{
    *selection = (pfb_component_select){
        .condition = {.status = PFB_BAD_NOT_CONNECTED},
        .if_true = PFB_UNFED,
        .if_false = PFB_UNFED,
        .out = PFB_NOT_RUN,
    };
    pfb_block_init(&selection->block, PFB_COMPONENT_MODES, PFB_MODE_AUTO);
}

static const char *check(const void *block)
{
    const pfb_component_select *selection = block;
    return pfb_finite(selection->out.value) ? NULL : PFB_HELP("OUT_VALUE is not a number");
}

void pfb_component_select_execute(pfb_component_select *selection, float dt)
{
    const pfb_status halted = pfb_block_begin(&selection->block, check(selection), dt);
    if (pfb_is_bad(halted)) {
        pfb_output_halt(&selection->out, selection->state.last_value, halted);
        return;
    }
    const pfb_analog chosen = selection->condition.value ? selection->if_true : selection->if_false;
    pfb_status status = pfb_component_worse(selection->condition.status, pfb_status_of(chosen));
    if (!pfb_is_bad(status))
        status = pfb_with_limit(status, pfb_limit_of(chosen.status));
    if (pfb_component_end(&selection->block, &selection->out.status, status))
        selection->out.value = chosen.value;
    selection->state.last_value = selection->out.value;
}

#define FIELD(member) PFB_FIELD(pfb_component_select, member)
#define STATUS(member) PFB_STATUS_FIELD(pfb_component_select, member)

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "OUT_VALUE", FIELD(out.value), PFB_MANUAL_OUTPUT, .roles = PFB_ROLE_MAIN_OUTPUT,
     .help = PFB_HELP("The result.")},
    {.name = "OUT_STATUS", STATUS(out.status), PFB_OUTPUT},
    {.name = "CONDITION_VALUE", FIELD(condition.value), PFB_INPUT,
     .help = PFB_HELP("Which of the two values is taken.")},
    {.name = "CONDITION_STATUS", STATUS(condition.status), PFB_INPUT},
    {.name = "IF_TRUE_VALUE", FIELD(if_true.value), PFB_INPUT,
     .help = PFB_HELP("Goes out while the condition is TRUE.")},
    {.name = "IF_TRUE_STATUS", STATUS(if_true.status), PFB_INPUT},
    {.name = "IF_FALSE_VALUE", FIELD(if_false.value), PFB_INPUT,
     .help = PFB_HELP("Goes out while the condition is FALSE.")},
    {.name = "IF_FALSE_STATUS", STATUS(if_false.status), PFB_INPUT},
};
// clang-format on

static void init(void *block) { pfb_component_select_init(block); }
static void execute(void *block, float dt) { pfb_component_select_execute(block, dt); }

const pfb_block_type pfb_component_select_type = {
    .name = "COMPONENT_SELECT",
    .help = PFB_HELP("Takes one of two values by a condition, with status."),
    .kind = PFB_KIND_COMPONENT,
    .size = sizeof(pfb_component_select),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
    .check = check,
};
