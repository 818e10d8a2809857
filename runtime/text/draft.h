/* A node that is still being read. The model wants all of a node's properties at once, and the text
 * form gives some of them, such as the comment, after the node's children. */
#ifndef PFB_RUNTIME_DRAFT_H
#define PFB_RUNTIME_DRAFT_H

#include "runtime/model/model.h"
#include "runtime/text/scanner.h"

typedef struct pfb_draft {
    const char *tag;
    pfb_token start;
    PFB_ARRAY(pfb_property) properties;
    struct pfb_draft *first, *last, *next;
    struct pfb_draft *parts, *next_part; /* the children that have been asked for by tag */
    pfb_model *model;
    pfb_node *node; /* once it is settled: its properties are then final */
} pfb_draft;

pfb_draft *pfb_draft_new(pfb_model *model, const char *tag, pfb_token start);
void pfb_draft_free(pfb_draft *draft);

void pfb_draft_set(pfb_draft *draft, pfb_property property);
void pfb_draft_set_text(pfb_draft *draft, const char *key, const char *text);

/* NULL if it has no such property or child. */
const char *pfb_draft_text(const pfb_draft *draft, const char *key);
pfb_draft *pfb_draft_find(const pfb_draft *draft, const char *tag);

/* Puts a draft into the model, as a declaration if `parent` is NULL. The caller keeps it, and what
 * is added to it from now on goes straight into the model, so a large system is not held twice. */
void pfb_draft_settle(pfb_draft *parent, pfb_draft *draft);

/* Gives a finished draft to its parent, or to the model if that is NULL. */
void pfb_draft_add(pfb_draft *parent, pfb_draft *draft);

/* Adds the children of `from`, which may be NULL, to `to`, and frees `from`. */
void pfb_draft_move(pfb_draft *from, pfb_draft *to);

/* The child with that tag, made if there is none. The parent owns it. */
pfb_draft *pfb_draft_part(pfb_draft *parent, const char *tag);

/* A copy of an unsettled draft. */
pfb_draft *pfb_draft_copy(const pfb_draft *draft);

#endif
