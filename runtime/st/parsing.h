/* What the parts of the parser share. */
#ifndef PFB_RUNTIME_ST_PARSING_H
#define PFB_RUNTIME_ST_PARSING_H

#include "runtime/st/lexer.h"
#include "runtime/st/syntax.h"

typedef struct st_parser {
    st_source *source;
    pfb_arena *arena;
    st_token *tokens;
    const st_token *token; /* the next */
    unsigned depth, loops;
    /* After a fault nothing is accepted and nothing more is said, until st_recover(). */
    bool is_lost;
    bool has_given_up;
} st_parser;

#define ST_NEW(parser, type) ((type *)pfb_arena_allocate((parser)->arena, 1, sizeof(type)))

st_parser st_parser_open(st_source *source, pfb_arena *arena);
void st_parser_close(st_parser *p);

bool st_sees(const st_parser *p, const char *text);
bool st_accept(st_parser *p, const char *text);
bool st_expect(st_parser *p, const char *text);

/* Passes the next token, and gives a copy of its text. */
const char *st_take(st_parser *p);
const char *st_expect_name(st_parser *p, const char *what);
const char *st_join(st_parser *p, const char *first, const char *second);

/* Whether it is a word that cannot name a variable. */
bool st_is_reserved(const st_token *token);
/* Whether it ends a list of statements. */
bool st_is_closer(const st_token *token);

/* Each reports a fault at the next token, and loses the way. */
void st_expected(st_parser *p, const char *what);
void st_refuse(st_parser *p, const char *what);
void st_too_deep(st_parser *p);

/* If the way is lost, passes the next `;` or stops at a word that starts or ends a statement. */
void st_recover(st_parser *p);

/* Neither gives NULL, even after a fault. */
st_expression *st_parse_expression(st_parser *p);
st_expression *st_parse_path(st_parser *p);

st_statement *st_parse_statements(st_parser *p);

#endif
