#include "edd/eddl_reader/reader.h"

#include "edd/eddl_reader/checks.h"
#include "edd/eddl_reader/parser.h"
#include "edd/eddl_reader/source.h"

#include <stdlib.h>
#include <strings.h>

bool pfb_is_eddl_path(const char *path)
{
    const char *ending = strrchr(path, '.');
    return ending && strcasecmp(ending, ".ddl") == 0;
}

static void read_dictionary(pfb_eddl *eddl, const char *path, pfb_report *report)
{
    char *text = pfb_eddl_load(path, report);
    pfb_eddl_tokens tokens = {0};
    if (text && pfb_eddl_scan(text, path, true, &eddl->arena, &tokens, report))
        pfb_eddl_parse_dictionary(eddl, tokens.at, report);
    free(tokens.at);
    free(text);
}

static pfb_eddl *read_source(const char *text, const char *name, const pfb_eddl_reading *how,
                             pfb_report *report)
{
    const unsigned long earlier_errors = report->errors;
    pfb_eddl *eddl = pfb_allocate(1, sizeof *eddl);
    for (const char *const *path = how->dictionaries; path && *path; path++)
        read_dictionary(eddl, *path, report);
    pfb_eddl_tokens tokens = {0};
    if (pfb_eddl_scan(text, name, how->preprocess, &eddl->arena, &tokens, report))
        pfb_eddl_parse(eddl, tokens.at, report);
    free(tokens.at);
    if (eddl->root && !how->only_syntax) {
        pfb_eddl_define(eddl, report);
        pfb_eddl_check_references(eddl, report);
        pfb_eddl_check_ranges(eddl, report);
    }
    if (report->errors == earlier_errors)
        return eddl;
    pfb_eddl_free(eddl);
    return NULL;
}

pfb_eddl *pfb_eddl_read(const char *path, const pfb_eddl_reading *how, pfb_report *report)
{
    char *text =
        how->preprocess ? pfb_eddl_preprocess(path, how, report) : pfb_eddl_load(path, report);
    pfb_eddl *eddl = text ? read_source(text, path, how, report) : NULL;
    free(text);
    return eddl;
}

pfb_eddl *pfb_eddl_read_text(const char *text, const char *name, pfb_report *report)
{
    return read_source(text, name, &(pfb_eddl_reading){0}, report);
}

void pfb_eddl_free(pfb_eddl *eddl)
{
    if (!eddl)
        return;
    pfb_eddl_index_free(&eddl->items);
    pfb_eddl_index_free(&eddl->members);
    pfb_eddl_index_free(&eddl->phrases);
    pfb_arena_free(&eddl->arena);
    free(eddl);
}
