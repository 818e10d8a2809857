/* IEC 61131-3 string literals: 'text' or "text", with $ escapes. */
#ifndef PFB_RUNTIME_STRING_TEXT_H
#define PFB_RUNTIME_STRING_TEXT_H

#include "runtime/text/literal.h"

/* Whether the text opens as a literal does: with a quote, after any STRING# or WSTRING#. */
bool pfb_is_quoted(const char *text);

/* Decodes a literal to UTF-8, or copies other text as it stands. Gives NULL, or what is wrong. */
const char *pfb_parse_string(const char *text, char *string, size_t size);
const char *pfb_span_string(pfb_span text, char *string, size_t size);

/* Reads a literal of exactly one character, which may be $00. */
bool pfb_span_character(pfb_span text, unsigned *code);

#define PFB_CHARACTER_TEXT_SIZE 6

/* A character below 0x10000 as it is written between two of `quote`. */
void pfb_escape_character(unsigned code, char quote, char text[PFB_CHARACTER_TEXT_SIZE]);

/* Writes a literal in single quotes, of at most twice the string's length and two. */
void pfb_quote_string(const char *string, char *text, size_t size);

#endif
