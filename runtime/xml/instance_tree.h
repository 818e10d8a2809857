/* A system's applications and one device's resources, with every subapplication opened up and each
 * end of each connection traced to its instance. */
#ifndef PFB_RUNTIME_INSTANCE_TREE_H
#define PFB_RUNTIME_INSTANCE_TREE_H

#include "runtime/types/class.h"

#define PFB_DEEPEST_SUBAPPLICATION 64
#define PFB_MOST_TREE_PARTS 4000000 /* instances and connections together */

typedef enum pfb_tree_role {
    PFB_TREE_APPLICATION,
    PFB_TREE_RESOURCE,
    PFB_TREE_SUBAPPLICATION,
    PFB_TREE_BLOCK
} pfb_tree_role;

typedef struct pfb_tree_instance {
    const char *path; /* as a device knows it; empty for a resource */
    const pfb_node *node, *network;
    const pfb_node *declaration; /* in which `node` is written */
    const pfb_class *class_;     /* NULL if its type is not known here */
    pfb_tree_role role;
    uint32_t parent, depth;
    uint32_t resource;   /* the instance that it runs in, or PFB_NONE if none of this device's */
    bool is_mapped;      /* to any device */
    const char *copied;  /* the path of the copy that the resource runs in its place, or NULL */
    bool is_wired_there; /* the mapping names the copy, and so leaves its wiring to the resource */
} pfb_tree_instance;

/* With a resource as its instance, the pin is the whole text, such as START.COLD. */
typedef struct pfb_tree_end {
    uint32_t instance;
    const char *pin;
    bool is_output; /* of that instance, whichever side it is seen from */
} pfb_tree_end;

typedef struct pfb_tree_wire {
    const pfb_node *node;
    uint32_t owner; /* the instance whose network has it */
    pfb_tree_end source, destination;
    bool is_event;
    bool is_value; /* its Source is a literal, as in old files */
} pfb_tree_wire;

typedef struct pfb_instance_tree {
    PFB_ARRAY(pfb_tree_instance) instances; /* each network's in order, depth first */
    PFB_ARRAY(pfb_tree_wire) wires;
    pfb_name_index names; /* in the scope of the parent; applications in PFB_NONE */
    pfb_arena arena;
} pfb_instance_tree;

/* Reports faults to the scope. A block of unknown type is not one: `quiet` is told of those. */
pfb_instance_tree pfb_instance_tree_of(const pfb_scope *scope, pfb_report *quiet,
                                       const pfb_node *system, const pfb_node *device);

/* PREFIX.NAME, or NAME if the prefix is empty. */
const char *pfb_tree_join(pfb_instance_tree *tree, const char *prefix, const char *name);

void pfb_instance_tree_free(pfb_instance_tree *tree);

#endif
