#ifndef PFB_CLI_SEQUENCES_H
#define PFB_CLI_SEQUENCES_H

#include "runtime/model/model.h"

/* Gives a type that has its interface the service sequences (IEC 61499-1, 6.1.3) of its usual
 * exchanges. `whole` is its declaration in the IEC 61499 library, or NULL for a block in C. */
void pfb_add_sequences(pfb_model *model, pfb_node *type, const pfb_node *whole);

#endif
