#ifndef PFB_CLI_TYPE_SHEET_H
#define PFB_CLI_TYPE_SHEET_H

#include <pfb/parameter.h>

#include <stdio.h>

/* A type and all its parameters, from its table: for a terminal, or as Markdown. */
void pfb_print_type_sheet(FILE *stream, const pfb_block_type *type, bool markdown);

#endif
