#ifndef PFB_EDD_EDDL_LEXER_H
#define PFB_EDD_EDDL_LEXER_H

#include "edd/eddl_reader/tree.h"

typedef enum pfb_eddl_token_kind {
    PFB_EDDL_TOKEN_END,
    PFB_EDDL_TOKEN_WORD,
    PFB_EDDL_TOKEN_NUMBER, /* or a character in single quotes */
    PFB_EDDL_TOKEN_STRING, /* its text is decoded, and in UTF-8 */
    PFB_EDDL_TOKEN_MARK
} pfb_eddl_token_kind;

typedef struct pfb_eddl_token {
    const char *text;
    double number;
    pfb_place place;
    uint32_t width; /* in characters */
    uint8_t kind;
} pfb_eddl_token;

typedef PFB_ARRAY(pfb_eddl_token) pfb_eddl_tokens;

/* Appends the tokens, whose texts are in the arena, and then an end. Faults are reported and passed
 * over. False if the text needs a preprocessor, so that its tokens mean little. */
bool pfb_eddl_scan(const char *text, const char *file, bool is_preprocessed, pfb_arena *arena,
                   pfb_eddl_tokens *tokens, pfb_report *report);

#endif
