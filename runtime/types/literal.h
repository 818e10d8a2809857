/* Values of any data type as text, in the spellings that engineering tools write. */
#ifndef PFB_RUNTIME_TYPES_LITERAL_H
#define PFB_RUNTIME_TYPES_LITERAL_H

#include "runtime/text/value_text.h"
#include "runtime/types/datatype.h"

/* Reads a literal or a global constant's name as a value of a concrete type. On failure `value` is
 * untouched and `problem` has the cause. */
bool pfb_read_literal(const pfb_scope *scope, const pfb_datatype *type, const char *text,
                      void *value, char problem[PFB_MESSAGE_SIZE]);

/* The type that a literal or constant has by itself, or NULL. For a number with no prefix that is
 * DINT, LINT, ULINT or LREAL, and `untyped` is set: it would take any type that holds it. */
const pfb_datatype *pfb_literal_type(const pfb_scope *scope, const char *text, bool *untyped);

/* A global constant's type and value, or NULL. */
const pfb_datatype *pfb_find_constant(const pfb_scope *scope, const char *name, const void **value);

/* Writes a value so that it reads back the same: 5, 2.5, TRUE, 16#AFFE, T#1s, RED, [1, 2],
 * (lo := 0, hi := 9). A string has quotes only inside an array or structure, or where it would read
 * differently without. Gives the whole length, as snprintf() does. */
size_t pfb_format_data(const pfb_datatype *type, const void *value, char *text, size_t size);

#endif
