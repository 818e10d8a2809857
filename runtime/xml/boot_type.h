/* A block's type as a management request names it. A request has no room for attributes, so the one
 * that shapes a block is part of the name: STRUCT_MUX_1Point, F_MOVE_1REAL. */
#ifndef PFB_RUNTIME_BOOT_TYPE_H
#define PFB_RUNTIME_BOOT_TYPE_H

#define PFB_BOOT_TYPE_JOINT "_1"

typedef struct pfb_boot_type {
    char *name;                    /* for free() */
    const char *attribute, *value; /* NULL if there is none; they last as long as `name` */
} pfb_boot_type;

/* Also reads a__b__T as a::b::T, and drops a #hash, which only 4diac's own runtime can check. */
pfb_boot_type pfb_boot_type_split(const char *text);

/* The name of the attribute that shapes blocks of this type, or NULL. */
const char *pfb_boot_type_attribute(const char *type);

#endif
