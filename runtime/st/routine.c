/* Makes routines of algorithms, methods and functions. */
#include "runtime/st/routine.h"

#include <string.h>

#define MOST_VARIANTS 256

typedef struct variant {
    struct variant *next;
    const pfb_datatype **types;
    st_routine *routine;
} variant;

/* Declarations that the text may leave to the nodes around it. */
typedef struct completion {
    st_routine *r;
    st_declaration **tail;
    uint32_t declared; /* a table of the names in the text */
    bool has_result;
} completion;

static st_declaration *add_declaration(completion *c, const char *name, st_role role)
{
    st_declaration *added = pfb_arena_allocate(&c->r->compiler->arena, 1, sizeof *added);
    *added = (st_declaration){.at = {1, 1}, .name = name, .role = role};
    c->has_result |= role == ST_ROLE_RESULT;
    *c->tail = added;
    c->tail = &added->next;
    return added;
}

static void add_nodes(completion *c, const pfb_node *list, st_role role)
{
    PFB_EACH_CHILD (node, list, "VarDeclaration") {
        const char *name = pfb_node_text(node, "Name");
        if (!*name && !c->has_result)
            add_declaration(c, c->r->title, ST_ROLE_RESULT)->node = node;
        else if (*name && !st_recall(c->r->compiler, c->declared, name))
            add_declaration(c, name, role)->node = node;
    }
}

static void complete_declarations(st_routine *r)
{
    completion c = {r, &r->unit.declarations, st_new_table(r->compiler), false};
    for (; *c.tail; c.tail = &(*c.tail)->next) {
        st_remember(r->compiler, c.declared, (*c.tail)->name, *c.tail);
        c.has_result |= (*c.tail)->role == ST_ROLE_RESULT;
    }
    const pfb_node *interface = r->block ? r->node : pfb_node_child(r->node, NULL, "InterfaceList");
    add_nodes(&c, pfb_node_child(interface, NULL, "InputVars"), ST_ROLE_INPUT);
    add_nodes(&c, pfb_node_child(interface, NULL, "InOutVars"), ST_ROLE_IN_OUT);
    add_nodes(&c, pfb_node_child(interface, NULL, "OutputVars"), ST_ROLE_OUTPUT);
    add_nodes(&c, r->node, ST_ROLE_LOCAL);
    const char *result = pfb_node_is(r->node, "Method") ? pfb_node_text(r->node, "Type") : "";
    if (*result && !c.has_result)
        add_declaration(&c, r->title, ST_ROLE_RESULT)->type = result;
}

static void declare(st_routine *r, const pfb_datatype *const *types)
{
    const unsigned long errors = r->scope.report->errors;
    st_declare_locals(r, types);
    r->has_failed |= r->scope.report->errors != errors;
    if (!r->is_generic)
        st_enqueue(r);
}

st_routine *st_routine_of(pfb_compiler *compiler, st_block *block, const pfb_node *node)
{
    void **slot = st_slot(compiler, block, node);
    if (*slot)
        return *slot;
    st_routine *r = *slot = st_new_routine(compiler, block, node);
    if (st_source_of_body(&r->source, node, r->scope.report, false))
        r->unit = st_parse_unit(&r->source, &compiler->arena);
    else if (!r->source.faults)
        st_error(&r->source, (st_position){1, 1}, "there is no text to run");
    r->has_failed = r->source.faults != 0;
    if (!r->has_failed) {
        complete_declarations(r);
        declare(r, NULL);
    }
    return r;
}

st_routine *st_specialise(st_routine *generic, const pfb_datatype *const *types)
{
    pfb_compiler *compiler = generic->compiler;
    const size_t size = generic->local_count * sizeof(const pfb_datatype *);
    void **variants = st_slot(compiler, generic, NULL);
    for (const variant *known = *variants; known; known = known->next) {
        if (memcmp(known->types, types, size) == 0)
            return known->routine;
    }
    if (generic->variant_count == MOST_VARIANTS)
        return NULL;
    generic->variant_count++;

    st_routine *r = st_new_routine(compiler, generic->block, generic->node);
    r->source = generic->source;
    r->unit = generic->unit;
    variant *added = pfb_arena_allocate(&compiler->arena, 1, sizeof *added);
    *added = (variant){*variants, pfb_arena_allocate(&compiler->arena, 1, size), r};
    memcpy(added->types, types, size);
    *variants = added;
    declare(r, types);
    return r;
}

void st_write_routine(st_routine *r)
{
    st_at(r, (st_position){1, 1});
    pfb_code_place(r->coder, r->entry);
    st_initialise_locals(r);
    st_write_statements(r, r->unit.body);
    pfb_code_return(r->coder);
}
