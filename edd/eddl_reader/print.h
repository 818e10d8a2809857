/* Parts of a description as text again. */
#ifndef PFB_EDD_EDDL_PRINT_H
#define PFB_EDD_EDDL_PRINT_H

#include "edd/eddl_reader/tree.h"

/* One line that is close to the source; for an attribute, its value. Takes NULL too. */
const char *pfb_eddl_print(pfb_arena *arena, const pfb_eddl_node *node);

/* The same, but a lone string is given without quotes, in English or else its first language. */
const char *pfb_eddl_plain(pfb_arena *arena, const pfb_eddl_node *node);

/* A TYPE without its entries or options: "ENUMERATED (2)". */
const char *pfb_eddl_type_name(pfb_arena *arena, const pfb_eddl_node *type);

/* Whether an attribute of that item holds a list, or other attributes, and not one value. */
bool pfb_eddl_holds_list(const pfb_eddl_node *item, const pfb_eddl_node *attribute);

#endif
