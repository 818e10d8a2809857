#ifndef PFB_CLI_GRAPHVIZ_H
#define PFB_CLI_GRAPHVIZ_H

#include "runtime/support/report.h"

#include <stdbool.h>

/* Boxes and lines. The time that Graphviz takes grows much faster than their number. */
#define PFB_LARGEST_DRAWING 5000

/* Has the `dot` on the PATH turn its source into an SVG file. False after reporting a fault. */
bool pfb_run_graphviz(const char *source, const char *path, pfb_report *report);

#endif
