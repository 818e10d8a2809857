#include "edd/description.h"

#include <pfb/table.h>

#include "devmodel/access.h"
#include "devmodel/parameter.h"
#include "runtime/exec/wire_write.h"
#include "runtime/link/path.h"
#include "runtime/link/write.h"

#include <string.h>

/* False for a type that no parameter has. */
static bool hold_as_parameter(const pfb_datatype *type, pfb_parameter *row)
{
    static const uint8_t types[] = {
        [PFB_FORM_BOOL] = PFB_TYPE_BOOL,   [PFB_FORM_USINT] = PFB_TYPE_USINT,
        [PFB_FORM_UINT] = PFB_TYPE_UINT,   [PFB_FORM_UDINT] = PFB_TYPE_UDINT,
        [PFB_FORM_BYTE] = PFB_TYPE_USINT,  [PFB_FORM_WORD] = PFB_TYPE_UINT,
        [PFB_FORM_DWORD] = PFB_TYPE_UDINT, [PFB_FORM_REAL] = PFB_TYPE_REAL,
        [PFB_FORM_TIME] = PFB_TYPE_TIME,   [PFB_FORM_STRING] = PFB_TYPE_STRING,
    };
    row->type = type->form < PFB_COUNT(types) && type->size <= UINT8_MAX ? types[type->form] : 0;
    row->size = (uint8_t)type->size;
    return row->type != 0;
}

static const pfb_parameter *row_for_pin(pfb_description *description, pfb_pin pin)
{
    const pfb_variable *variable = pfb_pin_variable(description->system, pin);
    const bool is_output = variable->section == PFB_SECTION_OUTPUT;
    pfb_parameter row = {.name = variable->name,
                         .help = variable->node ? pfb_node_text(variable->node, "Comment") : "",
                         .direction = is_output ? PFB_DIRECTION_OUTPUT : PFB_DIRECTION_INPUT,
                         .access = is_output ? PFB_ACCESS_READ_ONLY : PFB_ACCESS_READ_WRITE};
    if (variable->section > PFB_SECTION_IN_OUT || !hold_as_parameter(variable->type, &row))
        return NULL;
    return memcpy(pfb_arena_allocate(&description->arena, 1, sizeof row), &row, sizeof row);
}

static void describe_block(pfb_description *description, pfb_described_block *block)
{
    const pfb_system *system = description->system;
    const pfb_class *class_ = pfb_system_class(system, block->instance);
    const pfb_path path = pfb_instance_path(system, block->instance);
    pfb_described_parameter *parameters =
        pfb_arena_allocate(&description->arena, class_->variable_count, sizeof *parameters);
    block->name = pfb_arena_text(&description->arena, path.text, strlen(path.text));
    block->type_name = class_->name;
    block->type = class_->native;
    block->block = block->type ? pfb_system_block(system, block->instance) : NULL;
    block->help = block->type ? block->type->help : pfb_node_text(class_->node, "Comment");
    block->parameters = parameters;

    for (pfb_pin pin = {block->instance, 0}; pin.index < class_->variable_count; pin.index++) {
        const pfb_parameter *row =
            block->type ? pfb_pin_parameter(system, pin) : row_for_pin(description, pin);
        pfb_refusal unused;
        if (!row)
            continue;
        const pfb_pin holder = pfb_pin_holder(system, pin);
        parameters[block->parameter_count++] = (pfb_described_parameter){
            .row = row,
            .index = pin.index,
            .value = pfb_value_from_data(row, pfb_pin_type(system, holder)->form,
                                         system->data + pfb_pin_address(system, holder)),
            .units = block->type ? pfb_parameter_units(row, block->block) : PFB_UNITS_NONE,
            .is_fed = pfb_is_fed_by_wire(system, pin, &unused),
        };
    }
}

static bool is_described(const pfb_system *system, uint32_t instance, uint32_t device)
{
    const pfb_class *class_ = pfb_system_class(system, instance);
    if (!class_ || pfb_system_device(system, instance) != device ||
        system->instances.at[instance].role == PFB_INSTANCE_RESOURCE)
        return false;
    return class_->native ? class_->native->kind != PFB_KIND_SIMULATION : !class_->is_builtin;
}

pfb_description pfb_describe(const pfb_system *system, uint32_t device)
{
    pfb_description description = {.system = system,
                                   .device = pfb_system_block(system, device)->device};
    pfb_described_block *blocks =
        pfb_arena_allocate(&description.arena, system->instances.count, sizeof *blocks);
    description.blocks = blocks;
    for (uint32_t i = device; i < system->instances.count; i++) {
        if (is_described(system, i, device)) {
            blocks[description.block_count].instance = i;
            describe_block(&description, &blocks[description.block_count++]);
        }
    }
    return description;
}

void pfb_description_free(pfb_description *description) { pfb_arena_free(&description->arena); }
