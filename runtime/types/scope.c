#include "runtime/types/scope.h"

#include "runtime/types/catalog.h"
#include "runtime/types/class.h"

#include <stdlib.h>

pfb_scope pfb_scope_new(pfb_report *report)
{
    return (pfb_scope){.catalog = pfb_catalog_new(),
                       .datatypes = pfb_datatypes_new(),
                       .classes = pfb_classes_new(),
                       .arena = pfb_allocate(1, sizeof(pfb_arena)),
                       .report = report};
}

void pfb_scope_free(pfb_scope *scope)
{
    pfb_classes_free(scope->classes);
    pfb_datatypes_free(scope->datatypes);
    pfb_catalog_free(scope->catalog);
    if (scope->arena)
        pfb_arena_free(scope->arena);
    free(scope->arena);
    *scope = (pfb_scope){0};
}
