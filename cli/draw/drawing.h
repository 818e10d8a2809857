/* Networks and state charts in the language of Graphviz. A drawing is made from the file alone, so
 * it needs none of the types that the file uses. */
#ifndef PFB_CLI_DRAWING_H
#define PFB_CLI_DRAWING_H

#include "runtime/model/model.h"

/* Draws each child of `file` and then `declaration`; either may be NULL. Gives the number of boxes
 * and lines, which is 0 if none has a network or a chart. The caller checks the stream. */
size_t pfb_draw(FILE *stream, const pfb_node *file, const pfb_node *declaration);

#endif
