/* Splits the text form of IEC 61499-1 Annex B into tokens. */
#ifndef PFB_RUNTIME_SCANNER_H
#define PFB_RUNTIME_SCANNER_H

#include "runtime/support/report.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum pfb_token_kind {
    PFB_TOKEN_END,
    PFB_TOKEN_NAME,   /* a keyword or identifier */
    PFB_TOKEN_NUMBER, /* anything that starts with a digit, as far as a name would run */
    PFB_TOKEN_STRING, /* with its quotes */
    PFB_TOKEN_SYMBOL  /* one character, or := */
} pfb_token_kind;

typedef struct pfb_token {
    pfb_token_kind kind;
    const char *text; /* not terminated */
    size_t length;
    pfb_place place;
} pfb_token;

typedef struct pfb_scanner {
    pfb_token token; /* the one to be read next */
    pfb_place after_previous;
    const char *at;
    pfb_place place;
    pfb_report *report; /* NULL while looking ahead */
} pfb_scanner;

void pfb_scanner_start(pfb_scanner *scanner, const char *text, const char *file,
                       pfb_report *report);

/* Gives the present token and moves to the next. */
pfb_token pfb_scanner_take(pfb_scanner *scanner);

/* The token after the present one. */
pfb_token pfb_scanner_peek(const pfb_scanner *scanner);

/* Whether a token is that keyword, in any letter case, or that symbol. */
bool pfb_token_is(pfb_token token, const char *text);

#endif
