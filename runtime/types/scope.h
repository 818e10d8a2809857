/* Everything that a name can refer to, and where it is being used. */
#ifndef PFB_RUNTIME_SCOPE_H
#define PFB_RUNTIME_SCOPE_H

#include "runtime/model/model.h"

typedef struct pfb_scope {
    struct pfb_catalog *catalog;
    struct pfb_datatypes *datatypes;
    struct pfb_classes *classes;
    pfb_arena *arena; /* lasts as long as the three above */
    pfb_report *report;
    const pfb_node *declaration; /* whose package and imports apply; may be NULL */
} pfb_scope;

/* Knows the built-in types only. */
pfb_scope pfb_scope_new(pfb_report *report);
void pfb_scope_free(pfb_scope *scope);

static inline pfb_scope pfb_scope_within(const pfb_scope *scope, const pfb_node *declaration)
{
    pfb_scope inner = *scope;
    inner.declaration = declaration;
    return inner;
}

#endif
