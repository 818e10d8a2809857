/* Runs of tokens that become one property. Each may instead be `any text` in back quotes. After a
 * fault the property's text is empty. */
#ifndef PFB_RUNTIME_PHRASES_H
#define PFB_RUNTIME_PHRASES_H

#include "runtime/text/parser.h"

typedef enum pfb_phrase {
    PFB_PHRASE_NAME,
    PFB_PHRASE_PATH,      /* A.B.C */
    PFB_PHRASE_QUALIFIED, /* a::b::C */
    PFB_PHRASE_IMPORT,    /* the same, or a::b::* */
    PFB_PHRASE_SOURCE,    /* a path or a literal, up to TO */
    PFB_PHRASE_VALUE,     /* as it stands: only its type can say what it means */
    PFB_PHRASE_TYPE,      /* of a variable */
    PFB_PHRASE_BOUND,     /* of a range */
    PFB_PHRASE_SIZE,      /* what is between the brackets of an array */
    PFB_PHRASE_CONDITION, /* exactly as written */
    PFB_PHRASE_PRIMITIVE, /* a service's event: a path, and maybe + or - */
    PFB_PHRASE_ARGUMENTS  /* what is between its brackets, which may be nothing */
} pfb_phrase;

/* `what` says in a message what was expected. */
pfb_property pfb_read_phrase(pfb_parser *parser, pfb_phrase phrase, const char *key,
                             const char *what);

static inline void pfb_read_property(pfb_parser *parser, pfb_draft *draft, pfb_phrase phrase,
                                     const char *key, const char *what)
{
    pfb_draft_set(draft, pfb_read_phrase(parser, phrase, key, what));
}

/* The text of the next token, without its quotes and escapes if it has any. It is not taken. */
pfb_property pfb_property_of_token(pfb_parser *parser, const char *key);

#endif
