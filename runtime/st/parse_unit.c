/* The wrapper and the declarations of an algorithm, method or function. Both may be left out. */
#include "runtime/st/parsing.h"

#include <string.h>

typedef struct variable_block {
    const char *word;
    st_role role;
    bool is_supported;
} variable_block;

static const variable_block blocks[] = {
    {"VAR", ST_ROLE_LOCAL, true},         {"VAR_TEMP", ST_ROLE_LOCAL, true},
    {"VAR_INPUT", ST_ROLE_INPUT, true},   {"VAR_OUTPUT", ST_ROLE_OUTPUT, true},
    {"VAR_IN_OUT", ST_ROLE_IN_OUT, true}, {"VAR_EXTERNAL", ST_ROLE_LOCAL, false},
    {"VAR_GLOBAL", ST_ROLE_LOCAL, false}, {"VAR_STAT", ST_ROLE_LOCAL, false},
    {"VAR_INST", ST_ROLE_LOCAL, false}};

/* Accepts a word only with a name after it, so that a variable may be called `method`. */
static bool accept_heading(st_parser *p, const char *word)
{
    return st_sees(p, word) && p->token[1].kind == ST_TOKEN_NAME && st_accept(p, word);
}

static st_item *parse_imports(st_parser *p)
{
    st_item *imports = NULL;
    for (;;) {
        const bool is_package = accept_heading(p, "PACKAGE");
        if (!is_package && !accept_heading(p, "IMPORT"))
            return imports;
        /* The list is backwards, so an import comes before the unit's own package. */
        st_item *import = ST_NEW(p, st_item);
        import->next = imports;
        imports = import;
        import->name = st_take(p);
        if (is_package || (st_accept(p, "::") && st_expect(p, "*")))
            import->name = st_join(p, import->name, "::*");
        st_expect(p, ";");
        st_recover(p);
    }
}

static void parse_dimensions(st_parser *p, st_declaration *declaration)
{
    unsigned count = 0;
    while (st_sees(p, "ARRAY") && st_token_is(&p->token[1], "[")) {
        p->token += 2;
        do {
            st_item *dimension = ST_NEW(p, st_item);
            dimension->next = declaration->dimensions;
            declaration->dimensions = dimension;
            dimension->at = p->token->at;
            if (++count > ST_DEEPEST_NESTING)
                st_too_deep(p);
            if (st_accept(p, "*"))
                continue;
            dimension->value = st_parse_expression(p);
            st_expect(p, "..");
            dimension->last = st_parse_expression(p);
        } while (st_accept(p, ","));
        st_expect(p, "]");
        st_expect(p, "OF");
    }
}

static void pass_brackets(st_parser *p, const char *open, const char *close)
{
    if (!st_accept(p, open))
        return;
    while (!st_sees(p, close) && !st_sees(p, ";") && !st_is_closer(p->token))
        p->token++;
    st_expect(p, close);
}

/* What is not an array is kept as text, without its comments, for pfb_datatype_of(). */
static void parse_type(st_parser *p, st_declaration *declaration)
{
    parse_dimensions(p, declaration);
    if (st_sees(p, "REF_TO") ||
        ((st_sees(p, "POINTER") || st_sees(p, "REFERENCE")) && st_token_is(&p->token[1], "TO")))
        st_refuse(p, "a reference or pointer");
    const st_token *first = p->token;
    if (!st_sees(p, "("))
        st_expect_name(p, "a type");
    pass_brackets(p, "[", "]");
    pass_brackets(p, "(", ")");

    char *text = pfb_arena_allocate(p->arena, (size_t)(p->token->text - first->text) + 1, 1);
    declaration->type = text;
    for (const st_token *token = first; token < p->token; token++) {
        memcpy(text, token->text, token->length);
        text += token->length;
    }
}

/* Parses `a, b : INT := 1;` onto the end of a list, and gives its new end. */
static st_declaration **parse_declaration(st_parser *p, st_role role, st_declaration **tail)
{
    st_declaration **first = tail;
    do {
        *tail = ST_NEW(p, st_declaration);
        (*tail)->at = p->token->at;
        (*tail)->name = st_expect_name(p, "the name of a variable");
        tail = &(*tail)->next;
    } while (st_accept(p, ","));
    if (st_sees(p, "AT"))
        st_refuse(p, "a variable placed with AT");
    st_expect(p, ":");

    st_declaration shared = {0};
    parse_type(p, &shared);
    if (st_accept(p, ":="))
        shared.initial = st_parse_expression(p);
    st_expect(p, ";");
    for (st_declaration *declaration = *first; declaration; declaration = declaration->next) {
        declaration->role = role;
        declaration->dimensions = shared.dimensions;
        declaration->type = shared.type;
        declaration->initial = shared.initial;
    }
    return tail;
}

static const variable_block *next_block(const st_parser *p)
{
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        if (st_sees(p, blocks[i].word) && p->token[1].kind == ST_TOKEN_NAME)
            return &blocks[i];
    }
    return NULL;
}

static void parse_blocks(st_parser *p, st_declaration **tail)
{
    for (const variable_block *block = next_block(p); block; block = next_block(p)) {
        st_role role = block->role;
        if (!block->is_supported)
            st_unsupported(p->source, p->token->at, block->word);
        else if (role != ST_ROLE_LOCAL && strcmp(p->source->kind, "algorithm") == 0)
            st_error(p->source, p->token->at, "an algorithm has no parameters, so no %s",
                     block->word);
        p->token++;
        if (st_accept(p, "CONSTANT") && role == ST_ROLE_LOCAL)
            role = ST_ROLE_CONSTANT;
        const st_position at = p->token->at;
        if (accept_heading(p, "RETAIN") || accept_heading(p, "PERSISTENT"))
            st_unsupported(p->source, at, "a retained temporary variable");
        accept_heading(p, "NON_RETAIN");
        while (!p->is_lost && p->token->kind == ST_TOKEN_NAME && !st_is_reserved(p->token)) {
            tail = parse_declaration(p, role, tail);
            st_recover(p);
        }
        st_expect(p, "END_VAR");
        st_accept(p, ";");
        st_recover(p);
    }
}

/* Gives the word that ends the wrapper, or NULL if there is none. */
static const char *parse_heading(st_parser *p, st_unit *unit)
{
    if (accept_heading(p, "ALGORITHM")) {
        p->token++;
        if (st_sees(p, "IN") && st_token_is(&p->token[1], "ST")) {
            p->token += 2;
            st_accept(p, ":");
        }
        return "END_ALGORITHM";
    }
    const bool is_method = accept_heading(p, "METHOD");
    if (!is_method && !accept_heading(p, "FUNCTION"))
        return NULL;
    if (is_method && !accept_heading(p, "PUBLIC") && !accept_heading(p, "PRIVATE"))
        accept_heading(p, "PROTECTED");
    const st_position at = p->token->at;
    const char *name = st_take(p);
    if (st_accept(p, ":")) {
        st_declaration *result = unit->declarations = ST_NEW(p, st_declaration);
        *result = (st_declaration){.at = at, .name = name, .role = ST_ROLE_RESULT};
        parse_type(p, result);
    }
    st_accept(p, ";");
    st_recover(p);
    return is_method ? "END_METHOD" : "END_FUNCTION";
}

st_unit st_parse_unit(st_source *source, pfb_arena *arena)
{
    st_parser p = st_parser_open(source, arena);
    st_unit unit = {.imports = parse_imports(&p)};
    const char *end = parse_heading(&p, &unit);
    parse_blocks(&p, unit.declarations ? &unit.declarations->next : &unit.declarations);
    unit.body = st_parse_statements(&p);
    while (p.token->kind != ST_TOKEN_END && !(end && st_sees(&p, end))) {
        /* A word that closes nothing. After another fault it is likely to be an echo of that. */
        if (!source->faults)
            st_expected(&p, "a statement");
        p.token++;
        st_parse_statements(&p);
    }
    if (end && st_expect(&p, end)) {
        st_accept(&p, ";");
        if (st_sees(&p, "FUNCTION"))
            st_refuse(&p, "a second function in the same text");
    }
    st_parser_close(&p);
    return unit;
}
