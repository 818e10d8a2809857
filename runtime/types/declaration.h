/* What can be said of a declaration without looking anything up. */
#ifndef PFB_RUNTIME_DECLARATION_H
#define PFB_RUNTIME_DECLARATION_H

#include "runtime/model/model.h"

typedef enum pfb_declared {
    PFB_DECLARES_BLOCK,
    PFB_DECLARES_FUNCTION,
    PFB_DECLARES_SUBAPPLICATION,
    PFB_DECLARES_ADAPTER,
    PFB_DECLARES_RESOURCE,
    PFB_DECLARES_DEVICE,
    PFB_DECLARES_SEGMENT,
    PFB_DECLARES_DATATYPE,
    PFB_DECLARES_CONSTANTS,
    PFB_DECLARES_NO_TYPE
} pfb_declared;

#define PFB_KIND_BIT(declared) (1U << (declared))

pfb_declared pfb_declared_by(const char *tag);

typedef struct pfb_name_part {
    const char *text;
    size_t length;
} pfb_name_part;

/* a::b::Name, or EcoStruxure's a.b.Name. */
typedef struct pfb_type_name {
    pfb_name_part package, last;
} pfb_type_name;

pfb_type_name pfb_split_name(const char *name);

/* With the package that its name, CompilerInfo or Namespace gives. */
pfb_type_name pfb_declared_name(const pfb_node *declaration);

bool pfb_parts_alike(pfb_name_part a, pfb_name_part b);

/* The value of the Attribute whose name ends in that segment, or "". */
const char *pfb_attribute_value(const pfb_node *node, const char *last);

/* Whether it says more than its interface. An empty chart or network says nothing. */
bool pfb_has_body(const pfb_node *declaration);

/* A hash of all that it says, but for remarks, versions and positions. */
uint64_t pfb_content_hash(const pfb_node *declaration);

/* Whether their interfaces have the same names on the same sides, in any order. */
bool pfb_same_pins(const pfb_node *a, const pfb_node *b);

#endif
