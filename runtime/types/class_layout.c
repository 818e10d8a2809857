/* Gives each variable of a class its place and its initial value. */
#include "runtime/types/class_store.h"
#include "runtime/types/literal.h"

#include <stdlib.h>
#include <string.h>

#define WIDEST_ALIGNMENT 8U
#define LONGEST_CHAIN_OF_CONSTANTS 16

static uint64_t round_up(uint64_t size, uint32_t alignment)
{
    return (size + alignment - 1) / alignment * alignment;
}

/* The widest alignments come first, which leaves no gaps. Gives the whole size. */
static uint64_t place_variables(pfb_class *class_, pfb_variable *variables)
{
    uint64_t end = 0;
    for (uint32_t alignment = WIDEST_ALIGNMENT; alignment > 0; alignment /= 2) {
        for (uint32_t i = 0; i < class_->variable_count; i++) {
            pfb_variable *variable = &variables[i];
            if ((variable->block ? WIDEST_ALIGNMENT : variable->type->alignment) != alignment)
                continue;
            end = round_up(end, alignment);
            variable->offset = (uint32_t)end;
            end += variable->block ? variable->block->size : variable->type->size;
        }
        if (alignment == WIDEST_ALIGNMENT && class_->service) {
            end = round_up(end, alignment);
            class_->state_offset = (uint32_t)end;
            end += class_->service->state_size;
        }
        if (alignment == sizeof(uint16_t) && pfb_node_child(class_->node, NULL, "BasicFB")) {
            end = round_up(end, alignment);
            class_->state_offset = (uint32_t)end;
            end += sizeof(uint16_t);
        }
    }
    return round_up(end, WIDEST_ALIGNMENT);
}

/* An initial value may name one of the block's own constants, which hides a global one. */
static const char *through_constants(const pfb_class *class_, const pfb_variable *variable,
                                     const char *text)
{
    for (unsigned step = 0; step < LONGEST_CHAIN_OF_CONSTANTS; step++) {
        const uint32_t index = pfb_class_variable(class_, text);
        const pfb_variable *constant = index == PFB_NONE ? NULL : &class_->variables[index];
        if (!constant || constant == variable || constant->section != PFB_SECTION_CONSTANT)
            break;
        text = pfb_node_text(constant->node, "InitialValue");
    }
    return text;
}

static bool read_value(const pfb_scope *scope, const pfb_class *class_,
                       const pfb_variable *variable, pfb_origin origin, uint8_t *value)
{
    const char *text = pfb_node_text(origin.node, origin.key);
    if (origin.declaration == class_->node)
        text = through_constants(class_, variable, text);
    const pfb_scope written_in = pfb_scope_within(scope, origin.declaration);
    char problem[PFB_MESSAGE_SIZE];
    if (!text[strspn(text, " \t\r\n")] ||
        pfb_read_literal(&written_in, variable->type, text, value, problem))
        return true;
    pfb_error(scope->report, pfb_node_place(origin.node, origin.key), "%s cannot start so: %s",
              variable->name[0] ? variable->name : "the result", problem);
    return false;
}

static bool start_block(const pfb_scope *scope, const pfb_class *class_,
                        const pfb_variable *variable, uint8_t *instance)
{
    const pfb_class *block = variable->block;
    if (block->native)
        block->native->init(instance);
    else
        memcpy(instance, block->initial, block->size);

    bool is_sound = true;
    if (pfb_node_text(variable->node, "InitialValue")[0]) {
        pfb_error(scope->report, pfb_node_place(variable->node, "InitialValue"),
                  "%s is a block; give its inputs their values where it is called", variable->name);
        is_sound = false;
    }
    PFB_EACH_CHILD (parameter, variable->node, "Parameter") {
        if (!pfb_node_text(parameter, "Value")[0])
            continue;
        const char *name = pfb_node_text(parameter, "Name");
        const uint32_t index = pfb_class_variable(block, name);
        const pfb_variable *input = index == PFB_NONE ? NULL : &block->variables[index];
        if (!input || input->section != PFB_SECTION_INPUT || block->native) {
            pfb_error(scope->report, pfb_node_place(parameter, "Name"),
                      "%s has no input %s that can be set here", block->name, name);
            is_sound = false;
        } else if (!read_value(scope, class_, input, (pfb_origin){class_->node, parameter, "Value"},
                               instance + input->offset)) {
            is_sound = false;
        }
    }
    return is_sound;
}

static bool start_variable(const pfb_scope *scope, const pfb_kept_class *kept, uint32_t index,
                           uint8_t *value)
{
    const pfb_variable *variable = &kept->class_.variables[index];
    if (variable->block)
        return start_block(scope, &kept->class_, variable, value);
    pfb_set_initial(variable->type, value);
    return read_value(scope, &kept->class_, variable, kept->origins[index], value);
}

static bool check_fixed_values(const pfb_scope *scope, const pfb_kept_class *kept)
{
    bool is_sound = true;
    for (uint32_t i = 0; i < kept->class_.variable_count; i++) {
        const pfb_variable *variable = &kept->class_.variables[i];
        if (variable->type && pfb_is_generic(variable->type))
            continue;
        uint8_t *value =
            pfb_allocate(variable->type ? variable->type->size : variable->block->size, 1);
        is_sound = start_variable(scope, kept, i, value) && is_sound;
        free(value);
    }
    return is_sound;
}

bool pfb_lay_out(const pfb_scope *scope, pfb_kept_class *kept, pfb_variable *variables)
{
    pfb_class *class_ = &kept->class_;
    class_->variables = variables;
    class_->is_generic = false;
    uint64_t least_size = 0;
    for (uint32_t i = 0; i < class_->variable_count; i++) {
        if (variables[i].type && pfb_is_generic(variables[i].type))
            class_->is_generic = true;
        least_size += variables[i].type ? variables[i].type->size : variables[i].block->size;
    }
    const uint64_t size = class_->is_generic ? least_size : place_variables(class_, variables);
    if (size > PFB_LARGEST_CLASS || size > PFB_MOST_CLASS_BYTES - scope->classes->initial_bytes) {
        pfb_error(scope->report, pfb_node_place(class_->node, NULL),
                  "%s is too large: one type can take %u MiB, and all together %u MiB",
                  class_->name, PFB_LARGEST_CLASS >> 20, PFB_MOST_CLASS_BYTES >> 20);
        return false;
    }
    if (class_->is_generic)
        return check_fixed_values(scope, kept);

    uint8_t *initial = pfb_arena_allocate(scope->arena, (size_t)size, 1);
    scope->classes->initial_bytes += (size_t)size;
    class_->size = (uint32_t)size;
    class_->initial = initial;
    bool is_sound = true;
    for (uint32_t i = 0; i < class_->variable_count; i++)
        is_sound = start_variable(scope, kept, i, initial + variables[i].offset) && is_sound;
    return is_sound;
}
