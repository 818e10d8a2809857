/* What the files that make classes share. */
#ifndef PFB_RUNTIME_CLASS_STORE_H
#define PFB_RUNTIME_CLASS_STORE_H

#include "runtime/types/class.h"

/* Bytes of the initial values of all classes in one scope. */
#define PFB_MOST_CLASS_BYTES (256U << 20)

/* The tables in a class's index of names. */
enum {
    PFB_VARIABLE_NAMES,
    PFB_INPUT_NAMES,
    PFB_OUTPUT_NAMES,
    PFB_ADAPTER_NAMES
};

/* Where a variable's initial value is written, and whose names apply to it. */
typedef struct pfb_origin {
    const pfb_node *declaration, *node;
    const char *key;
} pfb_origin;

/* Every pfb_class is the start of one of these. */
typedef struct pfb_kept_class {
    pfb_class class_;
    pfb_name_index names;      /* a specialised class shares the slots of its generic one */
    const pfb_origin *origins; /* one for each variable; NULL for a block in C */
} pfb_kept_class;

static inline const pfb_kept_class *pfb_kept(const pfb_class *class_)
{
    return (const pfb_kept_class *)class_;
}

/* The answer to a question that has been asked before. It is NULL after a fault. */
typedef struct pfb_class_memo {
    const pfb_class *class_;
    unsigned long additions; /* the catalog's, for an answer that depends on a name */
    bool is_known, is_being_made;
} pfb_class_memo;

typedef enum pfb_question {
    PFB_CLASS_BY_ADDRESS,
    PFB_CLASS_BY_NAME,
    PFB_CLASS_BY_TYPES
} pfb_question;

struct pfb_classes {
    pfb_name_index questions;
    PFB_ARRAY(pfb_class_memo *) memos;
    PFB_ARRAY(pfb_name_index) name_indexes; /* to be freed */
    PFB_ARRAY(char) key;                    /* of the question that is being put together */
    size_t initial_bytes;
    unsigned depth;
};

/* A question is put together from its parts, and then asked. */
void pfb_key_address(struct pfb_classes *classes, const void *address);
void pfb_key_text(struct pfb_classes *classes, const char *text);
pfb_class_memo *pfb_memo_for_key(const pfb_scope *scope, pfb_question question);

/* `declaration` may be an inline SubApp. A type that holds itself is reported at `used_at`. */
const pfb_class *pfb_class_declared(const pfb_scope *scope, const pfb_node *declaration,
                                    pfb_place used_at);

/* As pfb_class_specialise(), but a variable whose type is NULL stays generic. */
const pfb_class *pfb_class_with_types(const pfb_scope *scope, const pfb_class *generic,
                                      const pfb_datatype *const *types);

/* Whether a block type has that name. Nothing is reported if none has. */
bool pfb_names_block(const pfb_scope *scope, const char *name);

/* These give false after reporting a fault. */

/* Fills in the names, events and adapters, and gives the variables with no offsets yet. */
bool pfb_read_members(const pfb_scope *scope, pfb_kept_class *kept, pfb_variable **variables);

/* Sets the offsets, size and initial values; of a generic class it only checks the values. */
bool pfb_lay_out(const pfb_scope *scope, pfb_kept_class *kept, pfb_variable *variables);

#endif
