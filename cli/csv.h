/* Writes comma-separated values (RFC 4180). */
#ifndef PFB_CLI_CSV_H
#define PFB_CLI_CSV_H

#include <stdio.h>

/* Writes one cell, without a separator, in quotes if it needs them. Text that a spreadsheet would
 * run as a formula gets a ' before it. A number is left as it is, so one can also be written
 * straight to the stream. Failures show in ferror(). */
void pfb_csv_cell(FILE *stream, const char *text);

#endif
