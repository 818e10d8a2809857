/* Between the files that make the instances. */
#ifndef PFB_RUNTIME_CONFIGURATION_H
#define PFB_RUNTIME_CONFIGURATION_H

#include "runtime/link/linker.h"

/* Adds an instance that holds nothing yet. A name that is taken is reported. */
uint32_t pfb_linker_add(pfb_linker *linker, pfb_instance instance);

/* Adds an FB or SubApp, without what it holds. */
uint32_t pfb_linker_add_shell(pfb_linker *linker, const pfb_scope *scope, const pfb_node *node,
                              uint32_t parent, uint32_t resource);

/* Adds the blocks of a network, with all that they hold. */
void pfb_linker_add_network(pfb_linker *linker, const pfb_node *network, uint32_t parent,
                            uint32_t resource);

/* Adds only the name of a block that is no part of this run, whose type need not exist. */
static inline uint32_t pfb_linker_add_absent(pfb_linker *linker, const pfb_node *node,
                                             uint32_t parent)
{
    return pfb_linker_add(linker, (pfb_instance){.name = pfb_node_text(node, "Name"),
                                                 .node = node,
                                                 .parent = parent,
                                                 .resource = PFB_NONE,
                                                 .role = PFB_INSTANCE_ABSENT});
}

/* `spare` is the resource for what runs without being mapped. */
void pfb_link_applications(pfb_linker *linker, uint32_t spare);

#endif
