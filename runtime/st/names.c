/* What a name refers to. The nearest wins: the routine's own, the block's, then anything else. */
#include "runtime/st/routine.h"

#include "runtime/types/catalog.h"
#include "runtime/types/literal.h"

#include <string.h>
#include <strings.h>

st_local *st_local_named(const st_routine *r, const char *name)
{
    return st_recall(r->compiler, r->local_table, name);
}

bool st_is_variable(const st_routine *r, const char *name)
{
    return st_local_named(r, name) ||
           (r->block && (pfb_class_variable(r->block->class_, name) != PFB_NONE ||
                         pfb_class_adapter(r->block->class_, name) != PFB_NONE ||
                         strcasecmp(name, "THIS") == 0));
}

/* The scope knows the imports that are declared as nodes. These are those in the text. */
static const char *imported(const st_routine *r, const char *name,
                            bool (*exists)(const pfb_scope *scope, const char *name))
{
    const size_t head = strcspn(name, ":");
    for (const st_item *import = r->unit.imports; import; import = import->next) {
        const char *colon = strrchr(import->name, ':');
        const char *tail = colon ? colon + 1 : import->name;
        if (*tail != '*' && (strncasecmp(tail, name, head) != 0 || tail[head]))
            continue;
        const char *full =
            st_text(r->compiler, "%.*s%s", (int)(tail - import->name), import->name, name);
        if (exists(&r->scope, full))
            return full;
    }
    return name;
}

static bool is_function(const pfb_scope *scope, const char *name)
{
    return pfb_catalog_find(scope, "Function", name) != NULL;
}

static bool is_type(const pfb_scope *scope, const char *name)
{
    return pfb_catalog_find(scope, "DataType", name) != NULL;
}

static bool is_constant(const pfb_scope *scope, const char *name)
{
    const void *value = NULL;
    return pfb_find_constant(scope, name, &value) != NULL;
}

const pfb_node *st_function_named(const st_routine *r, const char *name)
{
    const pfb_node *function =
        pfb_catalog_find(&r->scope, "Function", imported(r, name, is_function));
    /* A user's function hides the standard one of its name, except from itself and unless it is
     * only a library's description of that. */
    if (function && pfb_is_standard_function(name) &&
        (function == r->node || !pfb_node_child(function, NULL, "FunctionBody")))
        return NULL;
    return function;
}

const pfb_node *st_method_named(const st_routine *r, const char *name)
{
    return r->block ? st_recall(r->compiler, r->block->methods, name) : NULL;
}

const char *st_type_name(const st_routine *r, const char *name)
{
    return imported(r, name, is_type);
}

uint32_t st_event_named(const st_routine *r, const st_expression *e)
{
    if (e->kind == ST_NAME)
        return pfb_class_input(r->block->class_, e->text);
    if (e->kind == ST_MEMBER && e->base->kind == ST_NAME)
        return pfb_class_input(r->block->class_,
                               st_text(r->compiler, "%s.%s", e->base->text, e->text));
    return PFB_NONE;
}

/* The search for the enumeration that a bare name is a value of. */
typedef struct search {
    const char *name;
    const pfb_datatype *type, *rival;
    const pfb_field *value;
} search;

static void search_type(search *s, const pfb_datatype *type)
{
    while (type && type->form == PFB_FORM_ARRAY)
        type = type->element;
    if (!type || type->form != PFB_FORM_ENUMERATION || (s->type && s->type->fields == type->fields))
        return;
    for (uint32_t i = 0; i < type->field_count; i++) {
        if (strcasecmp(type->fields[i].name, s->name) != 0)
            continue;
        if (s->type) {
            s->rival = type;
        } else {
            s->type = type;
            s->value = &type->fields[i];
        }
    }
}

static void search_variables(const st_routine *r, search *s)
{
    for (uint32_t i = 0; i < r->local_count; i++)
        search_type(s, r->locals[i].operand.type);
    for (uint32_t i = 0; r->block && i < r->block->class_->variable_count; i++)
        search_type(s, r->block->class_->variables[i].type);
}

static void search_catalog(const st_routine *r, search *s)
{
    const pfb_node *node = NULL;
    for (size_t i = 0; (node = pfb_catalog_at(&r->scope, "DataType", i)) != NULL; i++) {
        const pfb_scope within = pfb_scope_within(&r->scope, node);
        PFB_EACH_CHILD (value, pfb_node_child(node, NULL, "EnumeratedType"), "EnumeratedValue") {
            if (strcasecmp(pfb_node_text(value, "Name"), s->name) == 0)
                search_type(s, pfb_datatype_find(&within, pfb_node_text(node, "Name")));
        }
    }
}

static void report_unknown(st_routine *r, const st_expression *name, const pfb_datatype *wanted)
{
    pfb_suggestion suggestion = {.typed = name->text};
    for (uint32_t i = 0; i < r->local_count; i++)
        pfb_suggest(&suggestion, r->locals[i].declaration->name);
    const pfb_class *class_ = r->block ? r->block->class_ : NULL;
    for (uint32_t i = 0; class_ && i < class_->variable_count; i++)
        pfb_suggest(&suggestion, class_->variables[i].name);
    for (uint32_t i = 0; class_ && i < class_->adapter_count; i++)
        pfb_suggest(&suggestion, class_->adapters[i].name);
    for (uint32_t i = 0; class_ && r->event.type && i < class_->input_count; i++)
        pfb_suggest(&suggestion, class_->inputs[i].name);
    for (uint32_t i = 0; wanted && wanted->form == PFB_FORM_ENUMERATION && i < wanted->field_count;
         i++)
        pfb_suggest(&suggestion, wanted->fields[i].name);

    if (class_ && pfb_class_input(class_, name->text) != PFB_NONE)
        st_error(&r->source, name->at, "%s is an event, not a variable", name->text);
    else if (class_ && pfb_class_output(class_, name->text) != PFB_NONE)
        st_error(&r->source, name->at, "%s is an output event, not a variable", name->text);
    else
        st_error(&r->source, name->at, "%s is not declared%s", name->text, suggestion.text);
}

pfb_operand st_named_value(st_routine *r, const st_expression *name, const pfb_datatype *wanted)
{
    search s = {.name = name->text};
    search_type(&s, wanted);
    if (!s.type) {
        const void *value = NULL;
        const pfb_datatype *type =
            pfb_find_constant(&r->scope, imported(r, name->text, is_constant), &value);
        if (type)
            return st_lasting(r, type, value);
        search_variables(r, &s);
    }
    if (!s.type)
        search_catalog(r, &s);

    if (!s.type)
        report_unknown(r, name, wanted);
    else if (s.rival)
        st_error(&r->source, name->at, "%s is a value of both %s and %s; write %s#%s", name->text,
                 s.type->name, s.rival->name, s.type->name, name->text);
    else
        return st_lasting(r, s.type, &s.value->value);
    return ST_FAULTY;
}
