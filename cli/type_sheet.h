#ifndef PFB_CLI_TYPE_SHEET_H
#define PFB_CLI_TYPE_SHEET_H

#include "edd/wording.h"

#include <stdio.h>

/* A type and all its parameters, from its table: for a terminal, or as Markdown. */
void pfb_print_type_sheet(FILE *stream, const pfb_block_type *type, bool markdown);

/* What a parameter means, with the numbers of its choices, for a tool that shows it as a pin.
 * `fresh` is a block as `init` leaves it. */
void pfb_describe_pin(const pfb_block_type *type, const pfb_block *fresh, unsigned index,
                      char meaning[PFB_MEANING_SIZE]);

#endif
