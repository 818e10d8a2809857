/* Splits one line of a table into cells. */
#ifndef PFB_CLI_CELLS_H
#define PFB_CLI_CELLS_H

#include "runtime/support/memory.h"
#include "runtime/support/report.h"

#include <stdbool.h>

#define PFB_MOST_CELLS 16384

typedef struct pfb_cell {
    const char *text; /* without its double quotes or the spaces round it; never NULL */
    pfb_place place;
} pfb_cell;

typedef PFB_ARRAY(pfb_cell) pfb_cells;

/* Tab, semicolon or comma, in that order, as the later ones also turn up within cells. */
char pfb_find_separator(const char *line);

/* Replaces `cells` with at least one cell, each pointing into `line`, which it changes. `place` is
 * the line's start. False after reporting a fault. */
bool pfb_split_cells(char *line, char separator, pfb_place place, pfb_cells *cells,
                     pfb_report *report);

#endif
