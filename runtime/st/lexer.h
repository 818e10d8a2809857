/* Cuts Structured Text into tokens. Keywords are names here: the parser knows them by context. */
#ifndef PFB_RUNTIME_ST_LEXER_H
#define PFB_RUNTIME_ST_LEXER_H

#include "runtime/st/source.h"

typedef enum st_token_kind {
    ST_TOKEN_END,
    ST_TOKEN_NAME, /* with its package, if it has one */
    ST_TOKEN_LITERAL,
    ST_TOKEN_SYMBOL,
    ST_TOKEN_LOCATION,  /* %X3, %IW4 */
    ST_TOKEN_DIRECTIVE, /* a pragma that would choose what is compiled */
    ST_TOKEN_UNCLOSED   /* a string, comment or pragma */
} st_token_kind;

typedef struct st_token {
    const char *text; /* in the source, and not terminated */
    uint32_t length;
    st_token_kind kind;
    st_position at;
    bool follows_pragma;
} st_token;

/* An array for free(), whose last token is ST_TOKEN_END. */
st_token *st_tokenise(const char *text);

/* Whether it is that word, in any letter case, or that symbol. */
bool st_token_is(const st_token *token, const char *text);

#endif
