#include "tests/support/scratch_folder.h"

#include <ftw.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

static int entries;

static void require(bool done, const char *what)
{
    if (!done) {
        perror(what);
        exit(1);
    }
}

void scratch_enter(scratch_folder *scratch)
{
    const char *parent = getenv("TMPDIR");
    *scratch = (scratch_folder){0};
    snprintf(scratch->path, sizeof scratch->path, "%s/pfb-XXXXXX", parent ? parent : P_tmpdir);
    require(mkdtemp(scratch->path) && chdir(scratch->path) == 0, scratch->path);
    scratch->report.stream = open_memstream(&scratch->messages, &scratch->length);
    require(scratch->report.stream != NULL, "open_memstream");
}

const char *scratch_messages(scratch_folder *scratch)
{
    fflush(scratch->report.stream);
    return scratch->messages;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    entries += place->level > 0;
    return remove(path);
}

int scratch_leave(scratch_folder *scratch)
{
    fclose(scratch->report.stream);
    free(scratch->messages);
    entries = 0;
    require(chdir("..") == 0 && nftw(scratch->path, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0,
            scratch->path);
    return entries;
}

void scratch_write(const char *path, const char *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0, path);
}

const char *scratch_read(const char *path)
{
    static char text[256];
    FILE *file = fopen(path, "rb");
    if (!file)
        return "(missing)";
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}
