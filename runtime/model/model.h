/* What a file says, before any of it is understood: a tree of text in the vocabulary of
 * IEC 61499-2, whatever form the file had.
 *
 *     System(Name)
 *       Device(Name, Type)
 *         Parameter(Name, Value)
 *         Resource(Name, Type)
 *           FBNetwork
 *             FB(Name, Type)
 *               Parameter(Name, Value)
 *             EventConnections, DataConnections
 *               Connection(Source, Destination)
 */
#ifndef PFB_RUNTIME_MODEL_H
#define PFB_RUNTIME_MODEL_H

#include "runtime/support/memory.h"
#include "runtime/support/report.h"

#include <stdbool.h>

typedef struct pfb_node pfb_node;

/* Owns its nodes and their text. All zero is empty. */
typedef struct pfb_model {
    pfb_arena arena;
    pfb_node *root; /* its children are the declarations */
} pfb_model;

/* A property's key and text are borrowed: they must be static or in the model's arena. */
typedef struct pfb_property {
    const char *key;
    const char *text;
    uint32_t line, column;
} pfb_property;

/* Adds a node after the parent's other children. With no parent it is a declaration. */
pfb_node *pfb_node_add(pfb_model *model, pfb_node *parent, const char *tag, pfb_place place,
                       const pfb_property *properties, size_t count);

const char *pfb_node_tag(const pfb_node *node);
bool pfb_node_is(const pfb_node *node, const char *tag);

/* A property's text, or "" if the node has none with that key. */
const char *pfb_node_text(const pfb_node *node, const char *key);

/* Where a property is written; where the node is, if it has no such property or `key` is NULL. */
pfb_place pfb_node_place(const pfb_node *node, const char *key);

/* A node's properties, in the order they were given. `index` must be below the count. */
size_t pfb_node_property_count(const pfb_node *node);
pfb_property pfb_node_property(const pfb_node *node, size_t index);

/* The child after `previous` (NULL: the first) with that tag (NULL: any). `parent` may be NULL. */
const pfb_node *pfb_node_child(const pfb_node *parent, const pfb_node *previous, const char *tag);

#define PFB_EACH_CHILD(child, parent, tag)                                                         \
    for (const pfb_node *child = pfb_node_child(parent, NULL, tag); child;                         \
         child = pfb_node_child(parent, child, tag))

void pfb_model_free(pfb_model *model);

#endif
