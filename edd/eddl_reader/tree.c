#include "edd/eddl_reader/tree.h"

#include <stdlib.h>

/* A name index ignores letter case and EDDL does not, so the spelling goes into the scope. */
static uint32_t exact_scope(uint32_t scope, const char *text)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash + scope;
}

const pfb_eddl_node *pfb_eddl_index_add(pfb_eddl_index *index, uint32_t scope,
                                        const pfb_eddl_node *node)
{
    const uint32_t earlier = pfb_name_add(&index->names, exact_scope(scope, node->text), node->text,
                                          (uint32_t)index->nodes.count);
    if (earlier != PFB_NONE)
        return index->nodes.at[earlier];
    *PFB_APPEND(index->nodes) = node; // NOLINT(bugprone-sizeof-expression): it holds pointers
    return NULL;
}

const pfb_eddl_node *pfb_eddl_index_find(const pfb_eddl_index *index, uint32_t scope,
                                         const char *text)
{
    const uint32_t at = pfb_name_find(&index->names, exact_scope(scope, text), text, strlen(text));
    return at == PFB_NONE ? NULL : index->nodes.at[at];
}

void pfb_eddl_index_free(pfb_eddl_index *index)
{
    pfb_name_index_free(&index->names);
    free(index->nodes.at);
    *index = (pfb_eddl_index){0};
}

pfb_eddl_node *pfb_eddl_new(pfb_eddl *eddl, pfb_eddl_kind kind, const char *text, pfb_place place)
{
    pfb_eddl_node *node = pfb_arena_allocate(&eddl->arena, 1, sizeof *node);
    node->kind = (uint8_t)kind;
    node->text = node->word = text;
    node->place = place;
    node->serial = ++eddl->node_count;
    return node;
}

pfb_eddl_node *pfb_eddl_append(pfb_eddl_node *parent, pfb_eddl_node *child)
{
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    return child;
}

const pfb_eddl_node *pfb_eddl_item(const pfb_eddl *eddl, const char *name)
{
    return pfb_eddl_index_find(&eddl->items, 0, name);
}

const pfb_eddl_node *pfb_eddl_attribute(const pfb_eddl_node *node, const char *keyword)
{
    PFB_EDDL_EACH (child, node)
        if (child->kind == PFB_EDDL_ATTRIBUTE && pfb_eddl_same(child->text, keyword))
            return child;
    return NULL;
}

const pfb_eddl_node *pfb_eddl_member(const pfb_eddl *eddl, const pfb_eddl_node *list,
                                     const char *name)
{
    return list ? pfb_eddl_index_find(&eddl->members, list->serial, name) : NULL;
}

void pfb_eddl_each_alternative(const pfb_eddl_node *node, pfb_eddl_visitor *visit, void *context)
{
    PFB_EDDL_EACH (child, node) {
        if (!pfb_eddl_is_conditional(child)) {
            visit(context, child);
            continue;
        }
        for (const pfb_eddl_node *branch = child->first->next; branch; branch = branch->next)
            pfb_eddl_each_alternative(branch->kind == PFB_EDDL_CASE ? branch->last : branch, visit,
                                      context);
    }
}

bool pfb_eddl_among(const char *word, const char *list)
{
    const size_t length = strlen(word);
    for (const char *at = length ? strstr(list, word) : NULL; at; at = strstr(at + 1, word))
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}
