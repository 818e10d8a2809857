/* Reads a table whose first column is time, a row at a time, in constant memory. Cells are parted
 * by commas, semicolons or tabs, whichever the first row has. Blank rows are passed over. */
#ifndef PFB_CLI_TABLE_H
#define PFB_CLI_TABLE_H

#include "cli/cells.h"

typedef struct pfb_table pfb_table;

typedef struct pfb_row {
    int64_t time;          /* nanoseconds: never negative, never less than in the row before */
    const pfb_cell *cells; /* one for each column, the time first; those left out are empty */
} pfb_row;

/* Opens a file, a pipe or `-` for standard input, and reads its first row. Borrows `path`, to which
 * every place points. NULL after reporting a fault. */
pfb_table *pfb_table_open(const char *path, pfb_report *report);

/* How many columns there are, the time included. */
size_t pfb_table_columns(const pfb_table *table);

/* One cell for each column, valid until the table is closed; NULL if the table has no header. */
const pfb_cell *pfb_table_header(const pfb_table *table);

/* The next row, valid until the next call. NULL at the end, and from the first fault on. */
const pfb_row *pfb_table_next(pfb_table *table);

/* Whether reading stopped at a fault, which has been reported. */
bool pfb_table_failed(const pfb_table *table);

/* Takes NULL too. */
void pfb_table_close(pfb_table *table);

#endif
