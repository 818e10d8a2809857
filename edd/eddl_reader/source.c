#include "edd/eddl_reader/source.h"

#include "runtime/model/input.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

typedef PFB_ARRAY(char *) argument_list;

char *pfb_eddl_load(const char *path, pfb_report *report)
{
    pfb_input *input = pfb_input_open(path, report);
    if (!input)
        return NULL;
    PFB_ARRAY(char) text = {0};
    int byte = 0;
    for (; (byte = pfb_input_peek(input, 0)) > 0; input->at++)
        *PFB_APPEND(text) = (char)byte;
    *PFB_APPEND(text) = '\0';
    if (byte == '\0')
        pfb_error(report, (pfb_place){.file = path},
                  "this is not text; only EDDL source can be read, not a tokenized description");
    const bool is_whole = byte == EOF && !input->failed;
    pfb_input_close(input);
    if (is_whole)
        return text.at;
    free(text.at);
    return NULL;
}

static void add(argument_list *arguments, pfb_arena *arena, const char *prefix, const char *text)
{
    char *argument = pfb_arena_allocate(arena, strlen(prefix) + strlen(text) + 1, 1);
    stpcpy(stpcpy(argument, prefix), text);
    *PFB_APPEND(*arguments) = argument;
}

/* Gives 0 or an error. */
static int start_cpp(const char *path, const pfb_eddl_reading *how, const int ends[2], pid_t *child)
{
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    pfb_arena arena = {0};
    argument_list arguments = {0};
    static const char *const fixed[] = {"cpp", "-undef", "-nostdinc", "-xc"};
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        add(&arguments, &arena, "", fixed[i]);
    /* An empty one would take the next argument for its own. */
    for (const char *const *folder = how->include_folders; folder && *folder; folder++)
        add(&arguments, &arena, "-I", **folder ? *folder : ".");
    for (const char *const *name = how->definitions; name && *name; name++)
        if (**name)
            add(&arguments, &arena, "-D", *name);
    add(&arguments, &arena, *path == '-' || *path == '@' ? "./" : "", path);
    *PFB_APPEND(arguments) = NULL;

    error = posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    if (!error)
        error = posix_spawn_file_actions_addclose(&actions, ends[0]);
    if (!error)
        error = posix_spawnp(child, fixed[0], &actions, NULL, arguments.at, environ);
    posix_spawn_file_actions_destroy(&actions);
    free(arguments.at);
    pfb_arena_free(&arena);
    return error;
}

/* NULL if it cannot be read or is too long. */
static char *read_all(int descriptor)
{
    PFB_ARRAY(char) text = {0};
    while (text.count <= (size_t)PFB_LARGEST_FILE_MIB << 20) {
        char bytes[BUFSIZ];
        const ssize_t count = read(descriptor, bytes, sizeof bytes);
        if (count == 0) {
            *PFB_APPEND(text) = '\0';
            return text.at;
        }
        if (count < 0 && errno != EINTR)
            break;
        for (ssize_t i = 0; i < count; i++)
            *PFB_APPEND(text) = (char)(bytes[i] ? bytes[i] : ' ');
    }
    free(text.at);
    return NULL;
}

char *pfb_eddl_preprocess(const char *path, const pfb_eddl_reading *how, pfb_report *report)
{
    const pfb_place place = {.file = path};
    int ends[2];
    if (access(path, R_OK) != 0 || pipe(ends) != 0) {
        pfb_error(report, place, "cannot open it: %s", strerror(errno));
        return NULL;
    }
    pid_t child = 0;
    int error = start_cpp(path, how, ends, &child);
    close(ends[1]);
    char *text = error ? NULL : read_all(ends[0]);
    close(ends[0]);
    int status = 0;
    while (!error && waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            error = errno;
    if (error == ENOENT)
        pfb_error(report, place, "--cpp needs 'cpp' on the PATH; install the package cpp");
    else if (error)
        pfb_error(report, place, "cannot run 'cpp': %s", strerror(error));
    else if (!text)
        pfb_error(report, place, "the preprocessor's output cannot be read, or is over %d MiB",
                  PFB_LARGEST_FILE_MIB);
    else if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        pfb_error(report, place, "the preprocessor failed on it");
    else
        return text;
    free(text);
    return NULL;
}
