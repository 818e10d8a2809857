/* A piece of Structured Text, and faults reported at positions in it. */
#ifndef PFB_RUNTIME_ST_SOURCE_H
#define PFB_RUNTIME_ST_SOURCE_H

#include "runtime/model/model.h"

/* Within a source, both from 1. */
typedef struct st_position {
    uint32_t line, column;
} st_position;

typedef struct st_source {
    const char *kind; /* algorithm, method, function, transition... */
    const char *name;
    const char *text;
    pfb_place place; /* of the first character */
    pfb_report *report;
    bool is_on_one_line;  /* the file has its line breaks as character references */
    bool is_only_checked; /* nothing will be run, so what cannot be is a warning */
    unsigned faults;
} st_source;

/* The source of an Algorithm, Method or Function. False if it has none, or has it in another
 * language, which is reported. */
bool st_source_of_body(st_source *source, const pfb_node *owner, pfb_report *report,
                       bool is_only_checked);

st_source st_source_of_transition(const pfb_node *transition, pfb_arena *arena, pfb_report *report);

pfb_place st_place_in_file(const st_source *source, st_position at);

void st_error(st_source *source, st_position at, const char *format, ...) PFB_PRINTF(3);

/* Reports something that is recognised and cannot be run. */
void st_unsupported(st_source *source, st_position at, const char *what);

#endif
