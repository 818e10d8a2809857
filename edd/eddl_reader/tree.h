/* An EDDL description as it was read. Nesting is bounded, so it can be walked by recursion. */
#ifndef PFB_EDD_EDDL_TREE_H
#define PFB_EDD_EDDL_TREE_H

#include "runtime/support/memory.h"
#include "runtime/support/name_index.h"
#include "runtime/support/report.h"

#include <stdbool.h>
#include <string.h>

#define PFB_EDDL_DEEPEST 100

typedef enum pfb_eddl_kind {
    PFB_EDDL_GROUP,      /* the file, a branch of an IF, or a row of a grid */
    PFB_EDDL_IMPORT,     /* its identification, and then the items that it redefines */
    PFB_EDDL_ITEM,       /* `word` is its kind; attributes */
    PFB_EDDL_ATTRIBUTE,  /* `word` is `text` without digits; a value, entries or attributes */
    PFB_EDDL_MEMBER,     /* `text` is its name; a reference and texts */
    PFB_EDDL_ENTRY,      /* `text` is `number` in decimal; what goes with that number */
    PFB_EDDL_IF,         /* the condition, and one or two groups */
    PFB_EDDL_SELECT,     /* the selector, and cases */
    PFB_EDDL_CASE,       /* the value unless it is the default, and a group */
    PFB_EDDL_WORDS,      /* keywords with " & " between them */
    PFB_EDDL_STRING,     /* in UTF-8, with its language marks */
    PFB_EDDL_PHRASE,     /* the name of a dictionary's entry */
    PFB_EDDL_NUMBER,     /* `text` is its spelling */
    PFB_EDDL_REFERENCE,  /* `text` is the first name; steps. `detail` has its qualifiers */
    PFB_EDDL_NAME_STEP,  /* .text */
    PFB_EDDL_INDEX_STEP, /* [expression] */
    PFB_EDDL_UNARY,      /* `text` is the operator */
    PFB_EDDL_CHAIN       /* operands, taken from left to right, each after its `joiner` */
} pfb_eddl_kind;

typedef enum pfb_eddl_edit {
    PFB_EDDL_PLAIN,
    PFB_EDDL_ADD,
    PFB_EDDL_REDEFINE,
    PFB_EDDL_DELETE
} pfb_eddl_edit;

typedef struct pfb_eddl_node {
    const char *text, *word;
    const char *detail; /* of a TYPE its name, and of an item what it is LIKE; or NULL */
    const char *joiner;
    double number; /* of a TYPE its size, or 0 */
    pfb_place place;
    struct pfb_eddl_node *first, *last, *next;
    struct pfb_eddl_node *changes; /* of a LIKE item, as written; `first` has the outcome */
    uint32_t serial;               /* a copy with the same children keeps it */
    uint8_t kind, edit;
    bool is_partial; /* an item of which a part is imported, or was lost to a fault */
} pfb_eddl_node;

#define PFB_EDDL_EACH(child, node)                                                                 \
    for (const pfb_eddl_node *child = (node) ? (node)->first : NULL; child; child = child->next)

/* Finds nodes by their exact text within a scope. All zero is empty. */
typedef struct pfb_eddl_index {
    pfb_name_index names;
    PFB_ARRAY(const pfb_eddl_node *) nodes;
} pfb_eddl_index;

/* Gives NULL, or the node that has that text already and keeps it. */
const pfb_eddl_node *pfb_eddl_index_add(pfb_eddl_index *index, uint32_t scope,
                                        const pfb_eddl_node *node);
const pfb_eddl_node *pfb_eddl_index_find(const pfb_eddl_index *index, uint32_t scope,
                                         const char *text);
void pfb_eddl_index_free(pfb_eddl_index *index);

typedef struct pfb_eddl {
    pfb_eddl_node *identification; /* attributes: MANUFACTURER and so on */
    pfb_eddl_node *root;           /* imports and items */
    pfb_eddl_index items;
    pfb_eddl_index members; /* within the serial of their attribute */
    pfb_eddl_index phrases;
    bool has_dictionary;
    uint32_t node_count;
    pfb_arena arena;
} pfb_eddl;

pfb_eddl_node *pfb_eddl_new(pfb_eddl *eddl, pfb_eddl_kind kind, const char *text, pfb_place place);

/* Gives the child. */
pfb_eddl_node *pfb_eddl_append(pfb_eddl_node *parent, pfb_eddl_node *child);

/* These give NULL for what is not there, and take NULL for a node. */
const pfb_eddl_node *pfb_eddl_item(const pfb_eddl *eddl, const char *name);
const pfb_eddl_node *pfb_eddl_attribute(const pfb_eddl_node *node, const char *keyword);
const pfb_eddl_node *pfb_eddl_member(const pfb_eddl *eddl, const pfb_eddl_node *list,
                                     const char *name);

/* Visits a node's children, and in place of a conditional those of all its branches. */
typedef void pfb_eddl_visitor(void *context, const pfb_eddl_node *node);
void pfb_eddl_each_alternative(const pfb_eddl_node *node, pfb_eddl_visitor *visit, void *context);

static inline bool pfb_eddl_same(const char *a, const char *b) { return a && strcmp(a, b) == 0; }

static inline bool pfb_eddl_is_conditional(const pfb_eddl_node *node)
{
    return node->kind == PFB_EDDL_IF || node->kind == PFB_EDDL_SELECT;
}

/* Whether a word is in a list with spaces between. */
bool pfb_eddl_among(const char *word, const char *list);

#endif
