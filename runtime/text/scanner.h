/* Splits the text form of IEC 61499-1 Annex B into tokens. */
#ifndef PFB_RUNTIME_SCANNER_H
#define PFB_RUNTIME_SCANNER_H

#include "runtime/support/memory.h"
#include "runtime/support/report.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum pfb_token_kind {
    PFB_TOKEN_END,
    PFB_TOKEN_NAME,   /* a keyword or identifier */
    PFB_TOKEN_NUMBER, /* anything that starts with a digit, as far as a name would run */
    PFB_TOKEN_STRING, /* with its quotes */
    PFB_TOKEN_QUOTED, /* `any text`, with its back quotes */
    PFB_TOKEN_SYMBOL  /* one character, or one of := :: -> => */
} pfb_token_kind;

typedef struct pfb_token {
    pfb_token_kind kind;
    const char *gap;  /* where the space and comments before it start */
    const char *text; /* not terminated */
    size_t length;
    pfb_place place;
} pfb_token;

typedef struct pfb_comment {
    const char *start, *end; /* with its delimiters */
    pfb_place place;
    uint32_t last_line;
    bool trails; /* it starts on the line of the token before it */
} pfb_comment;

typedef PFB_ARRAY(pfb_comment) pfb_comments;

typedef struct pfb_scanner {
    pfb_token token; /* the one to be read next */
    pfb_place after_previous;
    const char *at;
    pfb_place place;
    pfb_report *report;     /* NULL while looking ahead */
    pfb_comments *comments; /* gains each comment that is passed; may be NULL */
} pfb_scanner;

void pfb_scanner_start(pfb_scanner *scanner, const char *text, const char *file, pfb_report *report,
                       pfb_comments *comments);

/* Gives the present token and moves to the next. */
pfb_token pfb_scanner_take(pfb_scanner *scanner);

/* A copy that reports and keeps nothing. */
pfb_scanner pfb_scanner_ahead(const pfb_scanner *scanner);

/* The token after the present one. */
pfb_token pfb_scanner_peek(const pfb_scanner *scanner);

/* Whether a token is that keyword, in any letter case, or that symbol. */
bool pfb_token_is(pfb_token token, const char *text);

/* The same for any in a list that ends with NULL. */
bool pfb_token_is_any(pfb_token token, const char *const *texts);

/* These two pass text that is not in this language, and leave an empty token where they stop.
 * The first passes the present token and, if no more than a comment follows it, its line. */
void pfb_scanner_pass_heading(pfb_scanner *scanner);
void pfb_scanner_pass_to(pfb_scanner *scanner, const char *to);

/* Finds the word `closer` outside the comments and strings of a source, which are as in C unless
 * `is_st`. If it is missing, gives the start of what cannot be part of the source. As in the
 * compiler, comments in ST nest until one would be left open, which sets `*is_flat`. */
const char *pfb_end_of_source(const char *source, const char *closer, bool is_st, bool *is_flat);

#endif
