/* Declarations, for other tools, of the types that need no file. A block gets no body, so that its
 * file means the built-in type when it is loaded again. */
#ifndef PFB_CLI_DESCRIBE_H
#define PFB_CLI_DESCRIBE_H

#include <pfb/parameter.h>

#include "runtime/types/scope.h"

/* A block, resource or device type in C. NULL after reporting a fault. */
const pfb_node *pfb_describe_native(pfb_model *model, const pfb_scope *scope,
                                    const pfb_block_type *type);

/* A type of the IEC 61499 library, from its whole declaration. */
const pfb_node *pfb_describe_standard(pfb_model *model, const pfb_node *whole);

/* The data type PFB_REAL_LIST. */
const pfb_node *pfb_describe_real_list(pfb_model *model);

#endif
