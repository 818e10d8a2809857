/* What the files that make data types and constants share. */
#ifndef PFB_RUNTIME_TYPE_STORE_H
#define PFB_RUNTIME_TYPE_STORE_H

#include "runtime/support/name_index.h"
#include "runtime/types/elementary.h"

/* Of declarations, constants and brackets that are being read within each other, all together. */
#define PFB_DEEPEST_READING 128

/* Bytes of initial values and constants in one scope. */
#define PFB_MOST_KEPT_VALUES (256U << 20)

typedef enum pfb_progress {
    PFB_UNREAD,
    PFB_BEING_READ,
    PFB_READ
} pfb_progress;

/* A type that is made once. It stays NULL if it has a fault. */
typedef struct pfb_kept_type {
    const pfb_datatype *type;
    pfb_progress progress;
} pfb_kept_type;

typedef struct pfb_constant {
    const pfb_node *declaration, *variable;
    const char *package;
    struct pfb_constant *namesake; /* the next with the same last name */
    pfb_kept_type kept;
    const void *value;
} pfb_constant;

struct pfb_datatypes {
    pfb_name_index type_keys, constant_names;
    PFB_ARRAY(pfb_kept_type *) types;
    PFB_ARRAY(pfb_constant *) constants;
    size_t constant_lists; /* how many of the catalog's are in `constants` */
    size_t value_bytes;
    unsigned depth;
};

/* The one place in the scope for the type that `key` describes. */
pfb_kept_type *pfb_kept_type_for(const pfb_scope *scope, const char *key);

pfb_datatype *pfb_copy_type(const pfb_scope *scope, const pfb_datatype *type, const char *name);

/* A value of the type at its initial value, or NULL beyond PFB_MOST_KEPT_VALUES. */
void *pfb_keep_value(const pfb_scope *scope, const pfb_datatype *type);

/* The rest give NULL after reporting a fault. */

/* The value that a node's property gives; the type's initial value if that is empty. */
const void *pfb_declared_value(const pfb_scope *scope, const pfb_datatype *type,
                               const pfb_node *node, const char *key);

/* The type that a DataType node declares. Its faults are reported only the first time. */
const pfb_datatype *pfb_resolve_datatype(const pfb_scope *scope, const pfb_node *declaration,
                                         pfb_place used_at);

const pfb_datatype *pfb_subrange_between(const pfb_scope *scope, const pfb_datatype *base,
                                         pfb_span low, pfb_span high, pfb_place place);
const pfb_datatype *pfb_array_between(const pfb_scope *scope, const pfb_datatype *element,
                                      pfb_span low, pfb_span high, pfb_place place);

/* The values of an enumeration while it is being read. All zero is empty. */
typedef struct pfb_enumerators {
    PFB_ARRAY(pfb_field) fields;
    pfb_name_index names;
    bool failed;
} pfb_enumerators;

/* With an empty `number`, the value is one more than the last. */
void pfb_add_enumerator(const pfb_scope *scope, pfb_enumerators *list, pfb_span name,
                        pfb_span number, pfb_place place);

/* Frees the list. */
const pfb_datatype *pfb_enumeration_of(const pfb_scope *scope, pfb_enumerators *list,
                                       const char *name, pfb_place place);

#endif
