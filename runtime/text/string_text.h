/* IEC 61131-3 string literals: 'text' or "text", with $ escapes. */
#ifndef PFB_RUNTIME_STRING_TEXT_H
#define PFB_RUNTIME_STRING_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Whether the text opens as a literal does: with a quote, after any STRING# or WSTRING#. */
bool pfb_is_quoted(const char *text);

/* Decodes a literal to UTF-8, or copies other text as it stands. Gives NULL, or what is wrong. */
const char *pfb_parse_string(const char *text, char *string, size_t size);

/* Writes a literal in single quotes, of at most twice the string's length and two. */
void pfb_quote_string(const char *string, char *text, size_t size);

#endif
