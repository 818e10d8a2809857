/* What a description holds, for tools and for people. Each gives false after reporting a fault. */
#ifndef PFB_EDD_EDDL_LISTING_H
#define PFB_EDD_EDDL_LISTING_H

#include "edd/eddl_reader/tree.h"

bool pfb_list_eddl_as_json(const pfb_eddl *eddl, FILE *stream, pfb_report *report);
bool pfb_list_eddl_as_markdown(const pfb_eddl *eddl, FILE *stream, pfb_report *report);

/* Whether an attribute of an item is that of the item which it is LIKE, unchanged. A listing gives
 * such a list once, or a small file could make a huge one. */
static inline bool pfb_eddl_is_inherited(const pfb_eddl_node *item, const pfb_eddl_node *attribute)
{
    return item->changes && !pfb_eddl_attribute(item->changes, attribute->text);
}

#endif
