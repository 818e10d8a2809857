#include "runtime/model/model.h"

#include <string.h>

/* Children form a ring, so that one pointer serves both to append and to find the first. */
struct pfb_node {
    const char *tag;
    pfb_node *next;
    pfb_node *last_child;
    pfb_place place;
    size_t property_count;
    pfb_property properties[];
};

pfb_node *pfb_node_add(pfb_model *model, pfb_node *parent, const char *tag, pfb_place place,
                       const pfb_property *properties, size_t count)
{
    if (!model->root) {
        model->root = pfb_arena_allocate(&model->arena, 1, sizeof(pfb_node));
        model->root->tag = "";
    }
    if (!parent)
        parent = model->root;

    pfb_node *node =
        pfb_arena_allocate(&model->arena, 1, sizeof *node + count * sizeof *properties);
    node->tag = tag;
    node->place = place;
    node->property_count = count;
    if (count)
        memcpy(node->properties, properties, count * sizeof *properties);

    node->next = parent->last_child ? parent->last_child->next : node;
    if (parent->last_child)
        parent->last_child->next = node;
    parent->last_child = node;
    return node;
}

const char *pfb_node_tag(const pfb_node *node) { return node->tag; }

bool pfb_node_is(const pfb_node *node, const char *tag) { return strcmp(node->tag, tag) == 0; }

static const pfb_property *property_of(const pfb_node *node, const char *key)
{
    for (size_t i = 0; key && i < node->property_count; i++)
        if (strcmp(node->properties[i].key, key) == 0)
            return &node->properties[i];
    return NULL;
}

const char *pfb_node_text(const pfb_node *node, const char *key)
{
    const pfb_property *property = property_of(node, key);
    return property ? property->text : "";
}

pfb_place pfb_node_place(const pfb_node *node, const char *key)
{
    const pfb_property *property = property_of(node, key);
    return property && property->line
               ? (pfb_place){node->place.file, property->line, property->column}
               : node->place;
}

size_t pfb_node_property_count(const pfb_node *node) { return node->property_count; }

pfb_property pfb_node_property(const pfb_node *node, size_t index)
{
    return node->properties[index];
}

const pfb_node *pfb_node_child(const pfb_node *parent, const pfb_node *previous, const char *tag)
{
    while (parent && parent->last_child && previous != parent->last_child) {
        previous = (previous ? previous : parent->last_child)->next;
        if (!tag || pfb_node_is(previous, tag))
            return previous;
    }
    return NULL;
}

void pfb_model_free(pfb_model *model)
{
    pfb_arena_free(&model->arena);
    model->root = NULL;
}
