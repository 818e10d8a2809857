#include "cli/export/describe.h"
#include "cli/export/nodes.h"
#include "cli/export/sequences.h"
#include "cli/type_sheet.h"
#include "devmodel/access.h"
#include "runtime/library/recipe.h"
#include "runtime/text/number_text.h"
#include "runtime/text/string_text.h"
#include "runtime/types/literal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* IEC 61131-3 wants a point in every real literal. */
static void put_real(pfb_draft *text, float real)
{
    char number[PFB_NUMBER_TEXT_SIZE];
    pfb_format_real(real, number);
    const size_t whole = strspn(number, "-0123456789");
    pfb_put(text, "%.*s%s%s", (int)whole, number, number[whole] == '.' ? "" : ".0", number + whole);
}

static void put_list(pfb_draft *text, const pfb_real_list *list)
{
    pfb_put(text, "(COUNT := %lu", (unsigned long)list->count);
    for (uint32_t i = 0; i < list->count; i++) {
        pfb_put(text, "%s", i ? ", " : ", ITEMS := [");
        put_real(text, list->at[i]);
    }
    pfb_put(text, "%s)", list->count ? "]" : "");
}

/* As a literal that any tool reads, so with numbers for choices. For free(). */
static char *initial_value(const pfb_parameter *parameter, const pfb_block *fresh)
{
    const pfb_value value = pfb_value_of(parameter, fresh);
    char literal[4 * UINT8_MAX] = "";
    pfb_draft text = {0};
    if (value.type == PFB_TYPE_REAL_LIST)
        put_list(&text, value.as.list);
    else if (value.type == PFB_TYPE_STRING)
        pfb_quote_string(value.as.text, literal, sizeof literal);
    else if (value.type != PFB_TYPE_REAL)
        pfb_format_value(&(pfb_parameter){.type = parameter->type}, value, literal);
    else if (isfinite(value.as.real))
        put_real(&text, value.as.real);
    pfb_put(&text, "%s", literal);
    return text.at;
}

static void add_variables(pfb_model *model, pfb_node *parent, const pfb_class *class_,
                          pfb_section section)
{
    const pfb_block_type *type = class_->native;
    pfb_block *fresh = pfb_allocate(1, type->size);
    type->init(fresh);
    for (uint32_t i = 0; i < class_->variable_count; i++) {
        const pfb_variable *variable = &class_->variables[i];
        if (variable->section != section)
            continue;
        char *initial = initial_value(pfb_parameter_at(type, i), fresh);
        char comment[PFB_MEANING_SIZE];
        pfb_describe_pin(type, fresh, i, comment);
        pfb_add_element(model, parent, "VarDeclaration", "Name", variable->name, "Type",
                        variable->type->name, "InitialValue", initial, "Comment", comment, NULL);
        free(initial);
    }
    free(fresh);
}

static void add_events(pfb_model *model, pfb_node *list, const pfb_class *class_,
                       const pfb_event events[2], const char *const comments[2])
{
    for (size_t i = 0; i < 2; i++) {
        pfb_node *event = pfb_add_element(model, list, "Event", "Name", events[i].name, "Type",
                                          events[i].type[0] ? events[i].type : "Event", "Comment",
                                          comments[i], NULL);
        for (uint32_t with = 0; with < events[i].with_count; with++)
            pfb_add_element(model, event, "With", "Var",
                            class_->variables[events[i].with[with]].name, NULL);
    }
}

const pfb_node *pfb_describe_native(pfb_model *model, const pfb_scope *scope,
                                    const pfb_block_type *type)
{
    const pfb_class *class_ = pfb_class_of_native(scope, type);
    if (!class_)
        return NULL;
    if (type->kind == PFB_KIND_DEVICE || type->kind == PFB_KIND_RESOURCE) {
        /* The standard gives these no outputs. */
        const char *tag = type->kind == PFB_KIND_DEVICE ? "DeviceType" : "ResourceType";
        pfb_node *container = pfb_add_declaration(model, tag, type->name, type->help);
        add_variables(model, container, class_, PFB_SECTION_INPUT);
        return container;
    }

    pfb_node *block = pfb_add_declaration(model, "FBType", type->name, type->help);
    pfb_node *interface = pfb_add_element(model, block, "InterfaceList", NULL);
    add_events(
        model, pfb_add_element(model, interface, "EventInputs", NULL), class_, class_->inputs,
        (const char *[]){"Take the inputs, and answer without running",
                         "Run once. In a SCAN_RES, leave it unconnected to run at each scan"});
    add_events(model, pfb_add_element(model, interface, "EventOutputs", NULL), class_,
               class_->outputs, (const char *[]){"Answers INIT", "The block has run"});
    add_variables(model, pfb_add_element(model, interface, "InputVars", NULL), class_,
                  PFB_SECTION_INPUT);
    add_variables(model, pfb_add_element(model, interface, "OutputVars", NULL), class_,
                  PFB_SECTION_OUTPUT);
    pfb_add_sequences(model, block, NULL);
    return block;
}

const pfb_node *pfb_describe_real_list(pfb_model *model)
{
    char capacity[16];
    snprintf(capacity, sizeof capacity, "%d", PFB_LIST_CAPACITY);
    pfb_node *type = pfb_add_declaration(model, "DataType", "PFB_REAL_LIST",
                                         "A list of numbers, such as one axis of a curve.");
    pfb_node *structure = pfb_add_element(model, type, "StructuredType", NULL);
    pfb_add_element(model, structure, "VarDeclaration", "Name", "COUNT", "Type", "UDINT", "Comment",
                    "How many are in use.", NULL);
    pfb_add_element(model, structure, "VarDeclaration", "Name", "ITEMS", "Type", "REAL",
                    "ArraySize", capacity, "Comment", "The numbers.", NULL);
    return type;
}
