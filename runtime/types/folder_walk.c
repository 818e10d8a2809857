/* Visits the files in and below a folder. */
#include "runtime/types/catalog_store.h"
#include "runtime/types/file_survey.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct folder_walk {
    bool (*accepts)(const char *path);
    void (*visit)(void *context, const char *path);
    void *context;
    pfb_report *report;
    pfb_name_index entered; /* so that links which form a loop are followed once */
    pfb_arena arena;
    bool failed;
} folder_walk;

void pfb_identity_of(const struct stat *status, char identity[PFB_IDENTITY_SIZE])
{
    snprintf(identity, PFB_IDENTITY_SIZE, "%llx:%llx", (unsigned long long)status->st_dev,
             (unsigned long long)status->st_ino);
}

static int is_wanted(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
           strcmp(entry->d_name, ".git") != 0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static char *join(const char *folder, const char *name)
{
    const size_t length = strlen(folder);
    const size_t size = length + strlen(name) + 2;
    char *path = pfb_allocate(size, 1);
    snprintf(path, size, "%s%s%s", folder, length && folder[length - 1] == '/' ? "" : "/", name);
    return path;
}

static bool is_first_visit(folder_walk *walk, const struct stat *status)
{
    char *identity = pfb_arena_allocate(&walk->arena, PFB_IDENTITY_SIZE, 1);
    pfb_identity_of(status, identity);
    return pfb_name_add(&walk->entered, 0, identity, 0) == PFB_NONE;
}

// NOLINTNEXTLINE(misc-no-recursion): PFB_DEEPEST_FOLDER bounds it
static void enter(folder_walk *walk, const char *folder, unsigned depth)
{
    const pfb_place place = {.file = folder};
    if (depth > PFB_DEEPEST_FOLDER) {
        pfb_error(walk->report, place, "it is more than %d folders deep", PFB_DEEPEST_FOLDER);
        walk->failed = true;
        return;
    }
    struct stat status;
    if (stat(folder, &status) == 0 && !is_first_visit(walk, &status))
        return;
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_wanted, by_name);
    if (count < 0) {
        pfb_error(walk->report, place, "cannot read this folder: %s", strerror(errno));
        walk->failed = true;
        return;
    }
    for (int i = 0; i < count; i++) {
        char *path = join(folder, entries[i]->d_name);
        /* A broken link is visited, so that it is reported. A pipe is not: it could block. */
        const bool is_broken = stat(path, &status) != 0;
        if (!is_broken && S_ISDIR(status.st_mode))
            enter(walk, path, depth + 1);
        else if ((is_broken || S_ISREG(status.st_mode)) && walk->accepts(path))
            walk->visit(walk->context, path);
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
}

bool pfb_each_file(const char *folder, bool (*accepts)(const char *path),
                   void (*visit)(void *context, const char *path), void *context,
                   pfb_report *report)
{
    folder_walk walk = {.accepts = accepts, .visit = visit, .context = context, .report = report};
    enter(&walk, folder, 0);
    pfb_name_index_free(&walk.entered);
    pfb_arena_free(&walk.arena);
    return !walk.failed;
}
