/* The blocks that build, take apart and route values: structures, arrays and strings. */
#include "runtime/library/pins.h"
#include "runtime/library/recipe.h"

#include <stdlib.h>
#include <strings.h>

enum {
    CNF
};

static pfb_pin_value member_of(pfb_pin_value structure, uint32_t index)
{
    const pfb_field *field = &structure.type->fields[index];
    return (pfb_pin_value){field->type, structure.value + field->offset};
}

/* Declares a pin for each member, which starts as that member does. */
static void put_members(pfb_draft *pins, const pfb_datatype *type)
{
    if (!type || type->form != PFB_FORM_STRUCTURE)
        return;
    const pfb_pin_value initial = {type, pfb_allocate(type->size + 1, 1)};
    pfb_set_initial(type, initial.value);
    for (uint32_t i = 0; i < type->field_count; i++) {
        const pfb_pin_value member = member_of(initial, i);
        uint8_t *by_type = pfb_allocate(member.type->size + 1, 1);
        pfb_set_initial(member.type, by_type);
        pfb_put(pins, "%s : ", type->fields[i].name);
        pfb_put_type(pins, member.type);
        if (memcmp(by_type, member.value, member.type->size) != 0) {
            char *text = pfb_pin_text(member, true);
            pfb_put(pins, " := %s", text);
            free(text);
        }
        pfb_put(pins, "; (* The member of that name *)\n");
        free(by_type);
    }
    free(initial.value);
}

static void write_member_inputs(pfb_parts *parts, const pfb_member *member)
{
    put_members(&parts->inputs, member->shape);
}

static void write_member_outputs(pfb_parts *parts, const pfb_member *member)
{
    put_members(&parts->outputs, member->shape);
}

static bool has_member_pins(const pfb_service_call *call)
{
    if (call->class_->variable_count == 1)
        pfb_service_log(call, PFB_SEVERITY_FAULT,
                        "the attribute StructuredType must name a structure");
    return call->class_->variable_count > 1;
}

static void build_structure(const pfb_service_call *call, uint32_t event)
{
    bool is_done = has_member_pins(call);
    for (uint32_t i = 0; is_done && i + 1 < call->class_->variable_count; i++)
        is_done = pfb_copy_pin(call, member_of(pfb_last_pin(call), i), pfb_pin_at(call, i));
    if (is_done)
        pfb_service_emit(call, event);
}

static void split_structure(const pfb_service_call *call, uint32_t event)
{
    bool is_done = has_member_pins(call);
    for (uint32_t i = 0; is_done && i + 1 < call->class_->variable_count; i++)
        is_done = pfb_copy_pin(call, pfb_pin_at(call, i + 1), member_of(pfb_pin_at(call, 0), i));
    if (is_done)
        pfb_service_emit(call, event);
}

/* Follows a path such as "limits.high". The pin has no type if there is no such member. */
static pfb_pin_value member_at(pfb_pin_value pin, const char *path)
{
    for (; pin.type->form == PFB_FORM_STRUCTURE; path++) {
        const size_t length = strcspn(path, ".");
        uint32_t i = 0;
        while (i < pin.type->field_count &&
               (strncasecmp(pin.type->fields[i].name, path, length) != 0 ||
                pin.type->fields[i].name[length]))
            i++;
        if (i == pin.type->field_count)
            break;
        pin = member_of(pin, i);
        path += length;
        if (!*path)
            return pin;
    }
    return (pfb_pin_value){0};
}

static pfb_pin_value element_at(pfb_pin_value array, int64_t index)
{
    const pfb_datatype *type = array.type;
    if (type->form != PFB_FORM_ARRAY || index < type->low || index > type->high)
        return (pfb_pin_value){0};
    return (pfb_pin_value){type->element,
                           array.value + (size_t)(index - type->low) * type->element->size};
}

/* Copies if both pins were found, and says which it was in QO, the last pin but one. */
static void copy_found(const pfb_service_call *call, pfb_pin_value to, pfb_pin_value from,
                       const char *missing)
{
    const bool is_found = to.type && from.type;
    if (!is_found)
        pfb_service_log(call, PFB_SEVERITY_ERROR, missing);
    else if (!pfb_copy_pin(call, to, from))
        return;
    *pfb_pin_at(call, call->class_->variable_count - 2).value = is_found;
    pfb_service_emit(call, CNF);
}

static void get_member(const pfb_service_call *call, uint32_t event)
{
    (void)event;
    const char *path = (const char *)pfb_pin_at(call, 1).value;
    copy_found(call, pfb_last_pin(call), member_at(pfb_pin_at(call, 0), path),
               "in_struct has no such member");
}

enum {
    IN_ARRAY,
    INDEX,
    VALUE
};

#define NO_ELEMENT "IN_ARRAY has no element at INDEX"

static void get_element(const pfb_service_call *call, uint32_t event)
{
    (void)event;
    const int64_t index = pfb_pin_integer(pfb_pin_at(call, INDEX));
    copy_found(call, pfb_last_pin(call), element_at(pfb_pin_at(call, IN_ARRAY), index), NO_ELEMENT);
}

static void set_element(const pfb_service_call *call, uint32_t event)
{
    (void)event;
    const int64_t index = pfb_pin_integer(pfb_pin_at(call, INDEX));
    if (pfb_copy_pin(call, pfb_last_pin(call), pfb_pin_at(call, IN_ARRAY)))
        copy_found(call, element_at(pfb_last_pin(call), index), pfb_pin_at(call, VALUE),
                   NO_ELEMENT);
}

static const pfb_datatype *type_of_element(const pfb_class *generic, uint32_t variable,
                                           const pfb_datatype *const *types)
{
    (void)generic;
    (void)variable;
    const pfb_datatype *array = types[IN_ARRAY];
    return array && array->form == PFB_FORM_ARRAY ? array->element : NULL;
}

static const pfb_datatype *type_of_array(const pfb_class *generic, uint32_t variable,
                                         const pfb_datatype *const *types)
{
    (void)generic;
    (void)variable;
    return types[IN_ARRAY];
}

static void count_elements(const pfb_service_call *call, uint32_t event)
{
    const pfb_datatype *type = pfb_pin_at(call, 0).type;
    if (type->form != PFB_FORM_ARRAY) {
        pfb_service_log(call, PFB_SEVERITY_FAULT, "ARR is not an array");
        return;
    }
    pfb_set_integer(pfb_last_pin(call), type->high - type->low + 1);
    pfb_service_emit(call, event);
}

static void give_bound(const pfb_service_call *call, uint32_t event, bool is_upper)
{
    const pfb_datatype *type = pfb_pin_at(call, 0).type;
    int64_t dimension = pfb_pin_integer(pfb_pin_at(call, 1));
    for (; dimension > 1 && type->form == PFB_FORM_ARRAY; dimension--)
        type = type->element;
    if (dimension < 1 || type->form != PFB_FORM_ARRAY) {
        pfb_service_log(call, PFB_SEVERITY_FAULT, "ARR is not an array with the dimension DIM");
        return;
    }
    pfb_set_integer(pfb_last_pin(call), is_upper ? type->high : type->low);
    pfb_service_emit(call, event);
}

static void give_lower_bound(const pfb_service_call *call, uint32_t event)
{
    give_bound(call, event, false);
}

static void give_upper_bound(const pfb_service_call *call, uint32_t event)
{
    give_bound(call, event, true);
}

static void append_strings(const pfb_service_call *call, uint32_t event)
{
    pfb_draft joined = {0};
    pfb_put(&joined, "%s", "");
    for (uint32_t i = 0; i + 1 < call->class_->variable_count; i++) {
        char *text = pfb_pin_text(pfb_pin_at(call, i), false);
        pfb_put(&joined, "%s", text);
        free(text);
    }
    if (!pfb_set_text(pfb_last_pin(call), joined.at))
        pfb_service_log(call, PFB_SEVERITY_ERROR, "the text is too long for OUT, and was cut");
    free(joined.at);
    pfb_service_emit(call, event);
}

static void write_merged_values(pfb_parts *parts, const pfb_member *member)
{
    const unsigned values = pfb_count_of(member->m);
    for (unsigned source = 1; source <= pfb_count_of(member->n); source++) {
        pfb_put(&parts->event_inputs, "EI%u", source);
        pfb_put(&parts->body, "ALGORITHM EI%u IN ST:\n", source);
        for (unsigned i = 1; i <= values; i++) {
            pfb_put(&parts->event_inputs, "%s IN_%u_%u", i == 1 ? " WITH" : ",", source, i);
            pfb_put(&parts->inputs, "IN_%u_%u : ANY; (* For OUT_%u *)\n", source, i, i);
            pfb_put(&parts->body, "    OUT_%u := IN_%u_%u;\n", i, source, i);
        }
        pfb_put(&parts->event_inputs, "; (* Pass on the values of source %u *)\n", source);
        pfb_put(&parts->body, "    QO := TRUE; STATUS := \"OK\";\nEND_ALGORITHM\n");
    }
    for (unsigned i = 1; i <= values; i++)
        pfb_put(&parts->outputs, "OUT_%u : ANY; (* Value %u of that source *)\n", i, i);
}

/* OUT_i takes only the inputs IN_source_i into account. */
static const pfb_datatype *type_of_merged(const pfb_class *generic, uint32_t variable,
                                          const pfb_datatype *const *types)
{
    const uint32_t values = (generic->variable_count - 2) / (generic->input_count + 1);
    const uint32_t input_count = values * generic->input_count;
    const pfb_datatype *common = NULL;
    for (uint32_t i = variable - input_count - 2; i < input_count; i += values) {
        const pfb_datatype *both = common && types[i] ? pfb_common_type(common, types[i]) : NULL;
        common = both ? both : common ? common : types[i];
    }
    return common;
}

typedef struct generator {
    uint64_t position;
    bool is_seeded;
} generator;

enum {
    RANDOM_INIT,
    RANDOM_REQ
};

/* SplitMix64, which is the same everywhere and is good from any seed. */
static void draw_random(const pfb_service_call *call, uint32_t event)
{
    generator *state = call->state;
    if (event == RANDOM_INIT || !state->is_seeded)
        state->position = (uint64_t)pfb_pin_integer(pfb_pin_at(call, 0));
    state->is_seeded = true;
    if (event == RANDOM_REQ) {
        uint64_t bits = state->position += 0x9E3779B97F4A7C15U;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
        const float value = (float)((bits ^ (bits >> 31)) >> 40) * 0x1p-24F;
        memcpy(pfb_last_pin(call).value, &value, sizeof value);
    }
    pfb_service_emit(call, event);
}

#define SERVED_BY(function) .service = (&(const pfb_service){.on_event = (function)})
#define FOUND_QO "QO : BOOL; (* FALSE if there is no such part *)\n"
#define ARRAY_AND_INDEX "IN_ARRAY : ANY; (* The array *)\nINDEX : UINT; (* Within its bounds *)\n"
#define ARRAY_AND_DIMENSION "ARR : ANY; (* The array *)\nDIM : LINT := 1; (* From 1 *)\n"
#define ELEMENTS "BOOL " PFB_NUMBERS " " PFB_BIT_STRINGS " TIME " PFB_STRINGS
#define ARRAY_OF_X "ARRAY[0..$k] OF $x"

// clang-format off
const pfb_recipe pfb_data_recipes[] = {
    {"F_MOVE", "Copies a value, of the type that the attribute DataType names",
     .x = "ANY", .attribute = "DataType",
     .inputs = "IN : $x; (* The value *)\n", .outputs = "OUT : $x; (* Its copy *)\n",
     .algorithm = "OUT := IN;\n"},

    {"STRUCT_MUX", "Builds the structure that the attribute StructuredType names",
     .x = "ANY_STRUCT", .attribute = "StructuredType", SERVED_BY(build_structure),
     .write = write_member_inputs, .outputs = "OUT : $x; (* The structure *)\n"},

    {"STRUCT_DEMUX", "Takes apart the structure that the attribute StructuredType names",
     .x = "ANY_STRUCT", .attribute = "StructuredType", SERVED_BY(split_structure),
     .inputs = "IN : $x; (* The structure *)\n", .write = write_member_outputs},

    {"GET_STRUCT_VALUE", "Reads a member of a structure by its name", SERVED_BY(get_member),
     .inputs = "in_struct : ANY_STRUCT; (* The structure *)\n"
               "member : STRING; (* A name, or several with dots between *)\n",
     .outputs = FOUND_QO "output : ANY; (* The member's value *)\n"},

    {"GET_AT_INDEX", "Reads an element of an array", SERVED_BY(get_element),
     .inputs = ARRAY_AND_INDEX, .outputs = FOUND_QO "OUT : ANY; (* The element *)\n",
     .output_type = type_of_element},

    {"SET_AT_INDEX", "Copies an array with one element changed", SERVED_BY(set_element),
     .inputs = ARRAY_AND_INDEX "VALUE : ANY; (* The new element *)\n",
     .outputs = FOUND_QO "OUT_ARRAY : ANY; (* The copy *)\n", .output_type = type_of_array},

    {"F_LEN_ARRAY", "Counts the elements of an array", SERVED_BY(count_elements),
     .inputs = "ARR : ANY; (* The array *)\n", .outputs = "OUT : UDINT; (* Its length *)\n"},

    {"F_LOWER_BOUND", "The first index of an array", SERVED_BY(give_lower_bound),
     .inputs = ARRAY_AND_DIMENSION, .outputs = "OUT : ANY_INT; (* The index *)\n"},

    {"F_UPPER_BOUND", "The last index of an array", SERVED_BY(give_upper_bound),
     .inputs = ARRAY_AND_DIMENSION, .outputs = "OUT : ANY_INT; (* The index *)\n"},

    {"VALUES2ARRAY_$n_$x", "Builds an array of $n $x", .xs = ELEMENTS, .usual = "2",
     .inputs = "{IN_$i : $x; (* Element $k *)\n}",
     .outputs = "OUT : " ARRAY_OF_X "; (* The array *)\n", .algorithm = "{OUT[$k] := IN_$i;\n}"},

    {"ARRAY2VALUES_$n_$x", "Takes apart an array of $n $x", .xs = ELEMENTS, .usual = "2",
     .inputs = "IN : " ARRAY_OF_X "; (* The array *)\n",
     .outputs = "{OUT_$i : $x; (* Element $k *)\n}", .algorithm = "{OUT_$i := IN[$k];\n}"},

    {"ARRAY2ARRAY_$n_$x", "Copies an array of $n $x", .xs = ELEMENTS, .usual = "2",
     .inputs = "IN : " ARRAY_OF_X "; (* The array *)\n",
     .outputs = "OUT : " ARRAY_OF_X "; (* Its copy *)\n", .algorithm = "OUT := IN;\n"},

    {"PROVIDE_ARR_$n_$x", "Holds an array of $n $x for in-out pins", .xs = ELEMENTS,
     .usual = "0008",
     .event_inputs = "INIT : EInit WITH D1; (* Offer the array *)\n",
     .event_outputs = "INITO : EInit WITH D1; (* It is there *)\n",
     .in_outs = "D1 : " ARRAY_OF_X "; (* The array *)\n",
     .body = "EC_STATES\nSTART;\nSEND : -> INITO;\nEND_STATES\n"
             "EC_TRANSITIONS\nSTART TO SEND := INIT;\nSEND TO START := 1;\nEND_TRANSITIONS\n"},

    {"APPEND_STRING_$n", "Writes $n values of any type, one after another, as a string",
     SERVED_BY(append_strings),
     .inputs = "{IN_$i : ANY; (* Part $i *)\n}", .outputs = "OUT : STRING; (* The text *)\n"},

    {"F_MUX_$n_$m", "Merges $n events, each with $m values", .usual = "2",
     .event_outputs = "EO$*; (* One for each event that came *)\n",
     .outputs = "QO : BOOL; (* TRUE once an event has come *)\nSTATUS : WSTRING; (* Then OK *)\n",
     .write = write_merged_values, .output_type = type_of_merged},

    {"FB_RANDOM", "Draws a number from 0 up to 1; the same seed gives the same numbers",
     .service = &(const pfb_service){.state_size = sizeof(generator), .on_event = draw_random},
     .event_inputs = "INIT : EInit WITH SEED; (* Start the sequence again *)\nREQ; (* Draw *)\n",
     .event_outputs = "INITO : EInit; (* Started *)\nCNF WITH VAL; (* Drawn *)\n",
     .inputs = "SEED : UINT; (* Chooses the sequence *)\n",
     .outputs = "VAL : REAL; (* At least 0, and below 1 *)\n"},

    {0}};
// clang-format on
