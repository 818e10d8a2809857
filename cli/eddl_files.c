#include "cli/eddl_files.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>

static const char *const *texts_of(pfb_call *call, const char *option)
{
    const char **texts = pfb_arena_allocate(&call->arena, call->arguments.count + 1, sizeof *texts);
    size_t count = 0;
    for (size_t i = 0; i < call->arguments.count; i++)
        if (pfb_eddl_same(call->arguments.at[i].option, option))
            texts[count++] = call->arguments.at[i].text;
    return texts;
}

bool pfb_eddl_reading_of(pfb_call *call, pfb_eddl_reading *how)
{
    *how = (pfb_eddl_reading){.preprocess = pfb_call_text(call, "--cpp", 0),
                              .include_folders = texts_of(call, "--include"),
                              .definitions = texts_of(call, "--define"),
                              .dictionaries = texts_of(call, "--dictionary")};
    if (how->preprocess || (!*how->include_folders && !*how->definitions))
        return true;
    pfb_usage_error(call, "--include and --define need --cpp");
    return false;
}

static int is_wanted(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
           strcmp(entry->d_name, ".git") != 0;
}

// NOLINTNEXTLINE(misc-no-recursion): the longest path that the system takes bounds it
void pfb_each_eddl_file(const char *folder, void (*visit)(void *context, const char *path),
                        void *context)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_wanted, alphasort);
    for (int i = 0; i < count; i++) {
        char *path = pfb_allocate(strlen(folder) + strlen(entries[i]->d_name) + 2, 1);
        char *end = stpcpy(path, folder);
        stpcpy(stpcpy(end, end[-1] == '/' ? "" : "/"), entries[i]->d_name);
        struct stat status;
        /* A broken link is visited, so that it is reported. A pipe is not: it could block. */
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            pfb_each_eddl_file(path, visit, context);
        else if (pfb_is_eddl_path(path) && (stat(path, &status) != 0 || S_ISREG(status.st_mode)))
            visit(context, path);
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
}
