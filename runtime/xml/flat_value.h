/* A parameter's value, spelt so that it means the same away from where it was written. */
#ifndef PFB_RUNTIME_FLAT_VALUE_H
#define PFB_RUNTIME_FLAT_VALUE_H

#include "runtime/types/class.h"

typedef struct pfb_flat_value {
    const char *text;
    pfb_place place;
    const pfb_node *declaration; /* whose imports apply */
    const pfb_datatype *type;    /* of the subapplication's pin that it came through, or NULL */
} pfb_flat_value;

/* For free(). A global constant gives way to its value, and a number for a generic pin states the
 * type that it had. `class_` is that of the block with the pin, or NULL if it is not known. */
char *pfb_flat_value_text(const pfb_scope *scope, pfb_flat_value value, const pfb_class *class_,
                          const char *pin);

#endif
