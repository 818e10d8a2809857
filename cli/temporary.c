#include "cli/temporary.h"

#include "runtime/support/memory.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_PATTERN ".pfb-XXXXXX"

struct pfb_temporary {
    pfb_temporary *next;
    struct stat folder;
    const char *name; /* of the target, within its folder */
    char target[PATH_MAX];
    char path[PATH_MAX + sizeof NAME_PATTERN];
};

static const int fatal_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT, SIGXFSZ};
#define SIGNAL_COUNT (sizeof fatal_signals / sizeof fatal_signals[0])

/* Changed only while those signals are held back. */
static pfb_temporary *volatile pending;

static void remove_all(void)
{
    for (const pfb_temporary *file = pending; file; file = file->next)
        unlink(file->path);
}

static void remove_all_and_die(int number)
{
    remove_all();
    signal(number, SIG_DFL);
    raise(number);
}

static sigset_t fatal_set(void)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        sigaddset(&set, fatal_signals[i]);
    return set;
}

static void arrange_removal(void)
{
    static bool at_exit;
    if (!at_exit)
        at_exit = atexit(remove_all) == 0;
    const struct sigaction action = {.sa_handler = remove_all_and_die, .sa_mask = fatal_set()};
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        struct sigaction present;
        if (sigaction(fatal_signals[i], NULL, &present) == 0 && present.sa_handler == SIG_DFL)
            sigaction(fatal_signals[i], &action, NULL);
    }
}

static sigset_t hold_signals(void)
{
    const sigset_t held = fatal_set();
    sigset_t before;
    sigprocmask(SIG_BLOCK, &held, &before);
    return before;
}

static bool is_taken(const pfb_temporary *wanted)
{
    for (const pfb_temporary *file = pending; file; file = file->next)
        if (file->folder.st_dev == wanted->folder.st_dev &&
            file->folder.st_ino == wanted->folder.st_ino && strcmp(file->name, wanted->name) == 0)
            return true;
    return false;
}

/* Gives 0 or the error number. */
static int create(pfb_temporary *file, const char *target, int *descriptor)
{
    if (snprintf(file->target, sizeof file->target, "%s", target) >= (int)sizeof file->target)
        return ENAMETOOLONG;
    const char *slash = strrchr(file->target, '/');
    file->name = slash ? slash + 1 : file->target;
    const size_t folder_length = (size_t)(file->name - file->target);
    memcpy(file->path, target, folder_length);
    if (stat(slash ? file->path : ".", &file->folder) != 0)
        return errno;
    if (is_taken(file))
        return EBUSY;
    memcpy(file->path + folder_length, NAME_PATTERN, sizeof NAME_PATTERN);
    *descriptor = mkstemp(file->path);
    return *descriptor < 0 ? errno : 0;
}

pfb_temporary *pfb_temporary_create(const char *target, int *descriptor)
{
    pfb_temporary *file = pfb_allocate(1, sizeof *file);
    const sigset_t before = hold_signals();
    const int error = create(file, target, descriptor);
    if (error) {
        free(file);
        file = NULL;
    } else {
        file->next = pending;
        pending = file;
        arrange_removal();
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return file;
}

static void forget(pfb_temporary *temporary)
{
    const sigset_t before = hold_signals();
    pfb_temporary *volatile *link = &pending;
    while (*link != temporary)
        link = &(*link)->next;
    *link = temporary->next;
    sigprocmask(SIG_SETMASK, &before, NULL);
    free(temporary);
}

bool pfb_temporary_keep(pfb_temporary *temporary)
{
    if (rename(temporary->path, temporary->target) != 0)
        return false;
    forget(temporary);
    return true;
}

void pfb_temporary_discard(pfb_temporary *temporary)
{
    if (!temporary)
        return;
    unlink(temporary->path);
    forget(temporary);
}
