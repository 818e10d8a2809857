/* Makes the nodes of a declaration that comes from no file. */
#ifndef PFB_CLI_EXPORT_NODES_H
#define PFB_CLI_EXPORT_NODES_H

#include "runtime/model/model.h"

/* The arguments after the tag are pairs of a key and its text, and then NULL. */
pfb_node *pfb_add_element(pfb_model *model, pfb_node *parent, const char *tag, ...)
    __attribute__((sentinel));

/* A declaration, with its identification and pfb's release. */
pfb_node *pfb_add_declaration(pfb_model *model, const char *tag, const char *name,
                              const char *comment);

#endif
