/* Restates what only a boot file or 4diac can say in the terms of IEC 61499. */
#ifndef PFB_RUNTIME_STANDARD_FORM_H
#define PFB_RUNTIME_STANDARD_FORM_H

#include "runtime/types/scope.h"

/* Adds to `model` a copy of a boot file's system, with its connections sorted into events, data and
 * adapters by their pins. One known end is enough, so `quiet` is told of unknown types. NULL after
 * reporting a connection with none, or a resource that is never started. Gives any other
 * declaration back as it is. */
const pfb_node *pfb_with_sorted_connections(const pfb_scope *scope, pfb_report *quiet,
                                            const pfb_node *declaration, pfb_model *model);

/* Adds to `model` a copy of a simple block's type, as a basic block whose chart does the same.
 * Gives the declaration back if it is of another kind, or if no chart surely would. */
const pfb_node *pfb_with_chart(const pfb_node *declaration, pfb_model *model);

#endif
