#include "runtime/text/draft.h"

#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(misc-no-recursion): the parser limits how deep a draft is

pfb_draft *pfb_draft_new(pfb_model *model, const char *tag, pfb_token start)
{
    pfb_draft *draft = pfb_allocate(1, sizeof *draft);
    draft->model = model;
    draft->tag = tag;
    draft->start = start;
    return draft;
}

void pfb_draft_free(pfb_draft *draft)
{
    if (!draft)
        return;
    while (draft->first) {
        pfb_draft *child = draft->first;
        draft->first = child->next;
        pfb_draft_free(child);
    }
    free(draft->properties.at);
    free(draft);
}

static pfb_property *property_of(const pfb_draft *draft, const char *key)
{
    for (size_t i = 0; i < draft->properties.count; i++) {
        if (strcmp(draft->properties.at[i].key, key) == 0)
            return &draft->properties.at[i];
    }
    return NULL;
}

void pfb_draft_set(pfb_draft *draft, pfb_property property)
{
    pfb_property *slot = property_of(draft, property.key);
    if (!slot)
        slot = PFB_APPEND(draft->properties);
    *slot = property;
}

void pfb_draft_set_text(pfb_draft *draft, const char *key, const char *text)
{
    pfb_draft_set(draft, (pfb_property){.key = key, .text = text});
}

const char *pfb_draft_text(const pfb_draft *draft, const char *key)
{
    const pfb_property *property = property_of(draft, key);
    return property ? property->text : NULL;
}

pfb_draft *pfb_draft_find(const pfb_draft *draft, const char *tag)
{
    pfb_draft *child = draft->first;
    while (child && strcmp(child->tag, tag) != 0)
        child = child->next;
    return child;
}

void pfb_draft_settle(pfb_draft *parent, pfb_draft *draft)
{
    /* A node stands where its first property, mostly its name, does. */
    pfb_place place = draft->start.place;
    if (draft->properties.count && draft->properties.at[0].line) {
        place.line = draft->properties.at[0].line;
        place.column = draft->properties.at[0].column;
    }
    draft->node = pfb_node_add(draft->model, parent ? parent->node : NULL, draft->tag, place,
                               draft->properties.at, draft->properties.count);
    for (pfb_draft *child = draft->first; child; child = child->next)
        pfb_draft_settle(draft, child);
}

static void link_child(pfb_draft *parent, pfb_draft *child)
{
    child->next = NULL;
    if (parent->last)
        parent->last->next = child;
    else
        parent->first = child;
    parent->last = child;
}

void pfb_draft_add(pfb_draft *parent, pfb_draft *draft)
{
    if (parent && !parent->node) {
        link_child(parent, draft);
        return;
    }
    pfb_draft_settle(parent, draft);
    pfb_draft_free(draft);
}

void pfb_draft_move(pfb_draft *from, pfb_draft *to)
{
    while (from && from->first) {
        pfb_draft *child = from->first;
        from->first = child->next;
        pfb_draft_add(to, child);
    }
    pfb_draft_free(from);
}

pfb_draft *pfb_draft_part(pfb_draft *parent, const char *tag)
{
    for (pfb_draft *part = parent->parts; part; part = part->next_part) {
        if (strcmp(part->tag, tag) == 0)
            return part;
    }
    pfb_draft *part = pfb_draft_find(parent, tag);
    if (!part) {
        part = pfb_draft_new(parent->model, tag, parent->start);
        link_child(parent, part);
        if (parent->node)
            pfb_draft_settle(parent, part);
    }
    part->next_part = parent->parts;
    parent->parts = part;
    return part;
}

pfb_draft *pfb_draft_copy(const pfb_draft *draft)
{
    pfb_draft *copy = pfb_draft_new(draft->model, draft->tag, draft->start);
    for (size_t i = 0; i < draft->properties.count; i++)
        *PFB_APPEND(copy->properties) = draft->properties.at[i];
    for (const pfb_draft *child = draft->first; child; child = child->next)
        link_child(copy, pfb_draft_copy(child));
    return copy;
}

// NOLINTEND(misc-no-recursion)
