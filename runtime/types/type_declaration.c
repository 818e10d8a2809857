/* The DataType declarations of IEC 61499-2. */
#include "runtime/types/literal.h"
#include "runtime/types/phrase.h"
#include "runtime/types/type_store.h"

#include <stdlib.h>
#include <string.h>

static pfb_span span_in(const pfb_node *node, const char *key)
{
    return pfb_span_of(pfb_node_text(node, key));
}

static void *keep_or_report(const pfb_scope *scope, const pfb_datatype *type, pfb_place place)
{
    void *value = pfb_keep_value(scope, type);
    if (!value)
        pfb_error(scope->report, place, "initial values and constants take more than %u MiB in all",
                  PFB_MOST_KEPT_VALUES >> 20);
    return value;
}

static bool read_declared(const pfb_scope *scope, const pfb_datatype *type, const pfb_node *node,
                          const char *key, void *value)
{
    char problem[PFB_MESSAGE_SIZE];
    if (pfb_span_empty(span_in(node, key)) ||
        pfb_read_literal(scope, type, pfb_node_text(node, key), value, problem))
        return true;
    pfb_error(scope->report, pfb_node_place(node, key), "%s", problem);
    return false;
}

const void *pfb_declared_value(const pfb_scope *scope, const pfb_datatype *type,
                               const pfb_node *node, const char *key)
{
    void *value = keep_or_report(scope, type, pfb_node_place(node, key));
    return value && read_declared(scope, type, node, key, value) ? value : NULL;
}

static const pfb_datatype *concrete(const pfb_scope *scope, const pfb_datatype *type,
                                    pfb_place place)
{
    if (!type || !pfb_is_generic(type))
        return type;
    pfb_error(scope->report, place, "a data type cannot be made of the generic type %s",
              type->name);
    return NULL;
}

static const pfb_datatype *type_in(const pfb_scope *scope, const pfb_node *node, const char *key)
{
    const pfb_place place = pfb_node_place(node, key);
    return concrete(scope, pfb_datatype_of(scope, pfb_node_text(node, key), place), place);
}

static const pfb_datatype *subrange(const pfb_scope *scope, const pfb_node *node, const char *key)
{
    const pfb_node *range = pfb_node_child(node, NULL, "Subrange");
    if (!range || pfb_node_child(node, range, "Subrange")) {
        pfb_error(scope->report, pfb_node_place(node, NULL),
                  "a subrange needs exactly one pair of limits");
        return NULL;
    }
    const pfb_datatype *base = type_in(scope, node, key);
    return base ? pfb_subrange_between(scope, base, span_in(range, "LowerLimit"),
                                       span_in(range, "UpperLimit"), pfb_node_place(range, NULL))
                : NULL;
}

static const pfb_datatype *array(const pfb_scope *scope, const pfb_node *node)
{
    const pfb_node *ranges[PFB_DEEPEST_DATATYPE];
    size_t count = 0;
    PFB_EACH_CHILD (range, node, "Subrange") {
        if (count < PFB_DEEPEST_DATATYPE)
            ranges[count] = range;
        count++;
    }
    if (count == 0 || count > PFB_DEEPEST_DATATYPE) {
        pfb_error(scope->report, pfb_node_place(node, NULL),
                  "an array needs from 1 to %d pairs of limits", PFB_DEEPEST_DATATYPE);
        return NULL;
    }
    const pfb_datatype *type = type_in(scope, node, "BaseType");
    while (type && count > 0) {
        const pfb_node *range = ranges[--count];
        type = pfb_array_between(scope, type, span_in(range, "LowerLimit"),
                                 span_in(range, "UpperLimit"), pfb_node_place(range, NULL));
    }
    return type;
}

static const pfb_datatype *enumeration(const pfb_scope *scope, const pfb_node *node,
                                       const char *name)
{
    pfb_enumerators values = {0};
    PFB_EACH_CHILD (value, node, "EnumeratedValue")
        pfb_add_enumerator(scope, &values, span_in(value, "Name"), span_in(value, "Value"),
                           pfb_node_place(value, "Name"));
    return pfb_enumeration_of(scope, &values, name, pfb_node_place(node, NULL));
}

static bool is_member(const pfb_node *node)
{
    return pfb_node_is(node, "VarDeclaration") || pfb_node_is(node, "SubrangeVarDeclaration");
}

static uint32_t aligned(uint32_t offset, uint32_t alignment)
{
    return (offset + alignment - 1) / alignment * alignment;
}

/* Puts a member after those that the structure has so far. */
static bool lay_out(const pfb_scope *scope, pfb_datatype *structure, pfb_field *field,
                    const pfb_node *member, pfb_name_index *names)
{
    const pfb_place place = pfb_node_place(member, "Name");
    field->name = pfb_node_text(member, "Name");
    if (!pfb_is_name(pfb_span_of(field->name))) {
        pfb_error(scope->report, place, "'%s' is not a name for a member", field->name);
        return false;
    }
    if (pfb_name_add(names, 0, field->name, 0) != PFB_NONE) {
        pfb_error(scope->report, place, "%s has two members called %s", structure->name,
                  field->name);
        return false;
    }
    const pfb_datatype *type =
        pfb_node_is(member, "VarDeclaration")
            ? concrete(scope, pfb_datatype_declared(scope, member), pfb_node_place(member, "Type"))
            : subrange(scope, member, "Type");
    if (!type)
        return false;
    field->type = type;
    field->offset = aligned(structure->size, type->alignment);
    if (type->size > PFB_LARGEST_DATATYPE - field->offset || type->depth >= PFB_DEEPEST_DATATYPE) {
        pfb_error(scope->report, place,
                  "with %s, %s is larger than %u MiB or nested more than %d deep", field->name,
                  structure->name, PFB_LARGEST_DATATYPE >> 20, PFB_DEEPEST_DATATYPE);
        return false;
    }
    structure->size = field->offset + type->size;
    if (type->alignment > structure->alignment)
        structure->alignment = type->alignment;
    if (type->depth >= structure->depth)
        structure->depth = type->depth + 1;
    return true;
}

static bool give_initial_members(const pfb_scope *scope, pfb_datatype *structure,
                                 const pfb_node *node)
{
    unsigned char *initial = NULL;
    const pfb_field *next = structure->fields;
    bool good = true;
    PFB_EACH_CHILD (member, node, NULL) {
        if (!is_member(member))
            continue;
        const pfb_field *field = next++;
        if (!field->type->initial && pfb_span_empty(span_in(member, "InitialValue")))
            continue;
        if (!initial)
            initial = keep_or_report(scope, structure, pfb_node_place(node, NULL));
        if (!initial)
            return false;
        pfb_set_initial(field->type, initial + field->offset);
        good = read_declared(scope, field->type, member, "InitialValue", initial + field->offset) &&
               good;
    }
    structure->initial = initial;
    return good;
}

static const pfb_datatype *structure(const pfb_scope *scope, const pfb_node *node, const char *name)
{
    size_t count = 0;
    PFB_EACH_CHILD (member, node, NULL)
        count += is_member(member) ? 1 : 0;
    if (count > PFB_MOST_FIELDS) {
        pfb_error(scope->report, pfb_node_place(node, NULL), "%s has more than %d members", name,
                  PFB_MOST_FIELDS);
        return NULL;
    }

    /* A structure with no members, as a tool saves a new one, takes a byte. */
    const pfb_datatype pattern = {
        .form = PFB_FORM_STRUCTURE, .size = count ? 0 : 1, .alignment = 1, .depth = 1};
    pfb_datatype *type = pfb_copy_type(scope, &pattern, name);
    type->declaration = scope->declaration;
    pfb_field *fields = pfb_arena_allocate(scope->arena, count + 1, sizeof *fields);
    type->fields = fields;
    pfb_name_index names = {0};
    bool good = true;
    PFB_EACH_CHILD (member, node, NULL)
        if (is_member(member))
            good = lay_out(scope, type, &fields[type->field_count++], member, &names) && good;
    pfb_name_index_free(&names);
    type->size = aligned(type->size, type->alignment);
    return good && give_initial_members(scope, type, node) ? type : NULL;
}

/* The base under a new name, with the initial value that the node gives. */
static const pfb_datatype *derive(const pfb_scope *scope, const pfb_datatype *base,
                                  const char *name, const pfb_node *node, const char *key)
{
    if (!base)
        return NULL;
    pfb_datatype *type = pfb_copy_type(scope, base, name);
    type->declaration = scope->declaration;
    if (pfb_span_empty(span_in(node, key)))
        return type;
    type->initial = pfb_declared_value(scope, type, node, key);
    return type->initial ? type : NULL;
}

static const pfb_datatype *declared_type(const pfb_scope *scope, const pfb_node *declaration)
{
    const char *name = pfb_node_text(declaration, "Name");
    PFB_EACH_CHILD (body, declaration, NULL) {
        if (pfb_node_is(body, "DirectlyDerivedType"))
            return derive(scope, type_in(scope, body, "BaseType"), name, body, "InitialValue");
        if (pfb_node_is(body, "EnumeratedType"))
            return derive(scope, enumeration(scope, body, name), name, body, "InitialValue");
        if (pfb_node_is(body, "SubrangeType"))
            return derive(scope, subrange(scope, body, "BaseType"), name, body, "InitialValue");
        if (pfb_node_is(body, "ArrayType"))
            return derive(scope, array(scope, body), name, body, "InitialValues");
        if (pfb_node_is(body, "StructuredType"))
            return structure(scope, body, name);
    }
    pfb_error(scope->report, pfb_node_place(declaration, NULL),
              "the data type %s has no definition", name);
    return NULL;
}

const pfb_datatype *pfb_resolve_datatype(const pfb_scope *scope, const pfb_node *declaration,
                                         pfb_place used_at)
{
    char key[32];
    snprintf(key, sizeof key, "%p", (const void *)declaration);
    pfb_kept_type *kept = pfb_kept_type_for(scope, key);
    const char *name = pfb_node_text(declaration, "Name");
    if (kept->progress == PFB_BEING_READ) {
        pfb_error(scope->report, used_at, "the data type %s is recursive: it contains itself",
                  name);
    } else if (kept->progress == PFB_READ) {
        if (!kept->type)
            pfb_error(scope->report, used_at, "the data type %s cannot be used, as it has a fault",
                      name);
    } else if (scope->datatypes->depth >= PFB_DEEPEST_READING) {
        pfb_error(scope->report, used_at, "the data type %s is nested too deeply within others",
                  name);
    } else {
        const pfb_scope inner = pfb_scope_within(scope, declaration);
        kept->progress = PFB_BEING_READ;
        scope->datatypes->depth++;
        kept->type = declared_type(&inner, declaration);
        scope->datatypes->depth--;
        kept->progress = PFB_READ;
    }
    return kept->type;
}
