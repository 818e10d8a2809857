/* Gives a block in C the interface of an IEC 61499 type. */
#include "runtime/library/library.h"
#include "runtime/types/class_store.h"

static const pfb_event *side_events(const pfb_scope *scope, pfb_kept_class *kept, pfb_section side)
{
    const pfb_class *class_ = &kept->class_;
    uint32_t *with = pfb_arena_allocate(scope->arena, class_->variable_count, sizeof *with);
    uint32_t count = 0;
    for (uint32_t i = 0; i < class_->variable_count; i++)
        if (class_->variables[i].section == side)
            with[count++] = i;

    const bool is_input = side == PFB_SECTION_INPUT;
    pfb_event *events = pfb_arena_allocate(scope->arena, 2, sizeof *events);
    events[0] = (pfb_event){is_input ? "INIT" : "INITO", is_input ? "EInit" : "", with, count};
    events[1] = (pfb_event){is_input ? "REQ" : "CNF", "", with, count};
    for (uint32_t i = 0; i < 2; i++)
        pfb_name_add(&kept->names, is_input ? PFB_INPUT_NAMES : PFB_OUTPUT_NAMES, events[i].name,
                     i);
    return events;
}

static const pfb_class *make_native(const pfb_scope *scope, const pfb_block_type *type)
{
    const uint32_t count = pfb_parameter_count(type);
    pfb_kept_class *kept = pfb_arena_allocate(scope->arena, 1, sizeof *kept);
    pfb_variable *variables = pfb_arena_allocate(scope->arena, count, sizeof *variables);
    bool is_sound = true;
    for (uint32_t i = 0; i < count; i++) {
        const pfb_parameter *parameter = pfb_parameter_at(type, i);
        const bool is_output = parameter->direction == PFB_DIRECTION_OUTPUT ||
                               parameter->access == PFB_ACCESS_READ_ONLY;
        variables[i] = (pfb_variable){.name = parameter->name,
                                      .type = pfb_datatype_of_parameter(scope, parameter),
                                      .offset = parameter->offset,
                                      .section = is_output ? PFB_SECTION_OUTPUT : PFB_SECTION_INPUT,
                                      .is_sampled = true};
        const bool is_repeated =
            pfb_name_add(&kept->names, PFB_VARIABLE_NAMES, parameter->name, i) != PFB_NONE;
        if (is_repeated || !variables[i].type) {
            pfb_error(scope->report, (pfb_place){0}, "the parameter %s of %s %s", parameter->name,
                      type->name, is_repeated ? "is in its table twice" : "has no valid type");
            is_sound = false;
        }
    }
    kept->class_ = (pfb_class){.name = type->name,
                               .native = type,
                               .body = PFB_BODY_NATIVE,
                               .is_builtin = pfb_library_find(type->name) == type,
                               .variables = variables,
                               .variable_count = count,
                               .input_count = 2,
                               .output_count = 2,
                               .size = (type->size + 7U) & ~7U};
    kept->class_.inputs = side_events(scope, kept, PFB_SECTION_INPUT);
    kept->class_.outputs = side_events(scope, kept, PFB_SECTION_OUTPUT);
    *PFB_APPEND(scope->classes->name_indexes) = kept->names;
    return is_sound ? &kept->class_ : NULL;
}

const pfb_class *pfb_class_of_native(const pfb_scope *scope, const pfb_block_type *type)
{
    pfb_key_address(scope->classes, type);
    pfb_class_memo *memo = pfb_memo_for_key(scope, PFB_CLASS_BY_ADDRESS);
    if (!memo->is_known)
        *memo = (pfb_class_memo){.class_ = make_native(scope, type), .is_known = true};
    return memo->class_;
}
