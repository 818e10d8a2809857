/* What the files that read literals share. */
#ifndef PFB_RUNTIME_LITERAL_READER_H
#define PFB_RUNTIME_LITERAL_READER_H

#include "runtime/types/literal.h"
#include "runtime/types/phrase.h"

typedef struct pfb_reader {
    const pfb_scope *scope;
    char *problem; /* PFB_MESSAGE_SIZE bytes */
} pfb_reader;

/* Sets the problem, and gives false. */
bool pfb_refuse(const pfb_reader *reader, const char *format, ...) PFB_PRINTF(2);

/* Reads over what `value` holds: what the text leaves out stays. A failure may leave a part. */
bool pfb_read_value(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value);

/* The same for `[1, 2]` and `(a := 1)`, given what is inside the brackets. */
bool pfb_read_element_list(const pfb_reader *reader, const pfb_datatype *type, pfb_span list,
                           void *value);
bool pfb_read_member_list(const pfb_reader *reader, const pfb_datatype *type, pfb_span list,
                          void *value);

/* A literal with no prefix, of a type that is no array, structure or string. */
bool pfb_read_plain(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value);

/* Quoted text, or other text as it stands. */
bool pfb_read_text(const pfb_reader *reader, const pfb_datatype *type, pfb_span text, void *value);

typedef struct pfb_typed_value {
    const pfb_datatype *type;
    const void *value;
} pfb_typed_value;

/* Stores a value in another type if that holds it; only a real is rounded. `text` is for messages.
 */
bool pfb_store_value(const pfb_reader *reader, const pfb_datatype *type, pfb_typed_value from,
                     pfb_span text, void *value);
bool pfb_store_negated(const pfb_reader *reader, const pfb_datatype *type, pfb_typed_value from,
                       pfb_span text, void *value);

/* The enumeration's value of that name, or NULL. */
const pfb_field *pfb_enumerator_named(const pfb_datatype *type, pfb_span name);

/* The type that stands before a #: INT, T, D or a user's. NULL if there is none. */
const pfb_datatype *pfb_prefix_type(const pfb_scope *scope, pfb_span prefix);

/* pfb_literal_type() for a span. */
const pfb_datatype *pfb_type_of_text(const pfb_scope *scope, pfb_span text, bool *untyped);

typedef enum pfb_lookup {
    PFB_LOOKUP_FOUND,
    PFB_LOOKUP_UNKNOWN,
    PFB_LOOKUP_REFUSED /* a constant is meant, and the problem says why it cannot be had */
} pfb_lookup;

pfb_lookup pfb_look_up_constant(const pfb_reader *reader, pfb_span name, pfb_typed_value *constant);
void pfb_suggest_constants(const pfb_scope *scope, pfb_suggestion *suggestion);

#endif
