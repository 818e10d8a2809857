#include "cli/draw/graphviz.h"

#include "cli/output_file.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* Gives 0 and how it ended, or an error. */
static int run_dot(FILE *input, FILE *output, int *status)
{
    char program[] = "dot";
    char format[] = "-Tsvg";
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    pid_t child = 0;
    error = posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    if (!error)
        error = posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    if (!error)
        error = posix_spawnp(&child, program, &actions, NULL, (char *[]){program, format, NULL},
                             environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!error && waitpid(child, status, 0) < 0)
        if (errno != EINTR)
            error = errno;
    return error;
}

static bool lay_out(FILE *source, FILE *picture, pfb_report *report)
{
    int status = 0;
    const int error = run_dot(source, picture, &status);
    if (error == ENOENT)
        pfb_error(report, (pfb_place){0},
                  "--svg needs Graphviz, and its 'dot' is not on the PATH; install the package "
                  "graphviz, or get the drawing's source with --dot");
    else if (error)
        pfb_error(report, (pfb_place){0}, "cannot run Graphviz's 'dot': %s", strerror(error));
    else if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        pfb_error(report, (pfb_place){0},
                  "Graphviz's 'dot' failed; --dot prints what it was given");
    else
        return true;
    return false;
}

static bool deliver(FILE *picture, const char *path, pfb_report *report)
{
    pfb_output *output = pfb_output_open(path, report);
    if (!output)
        return false;
    const bool is_rewound = fseek(picture, 0, SEEK_SET) == 0;
    while (is_rewound && !feof(picture) && !ferror(picture)) {
        char bytes[BUFSIZ];
        fwrite(bytes, 1, fread(bytes, 1, sizeof bytes, picture), pfb_output_stream(output));
    }
    if (is_rewound && !ferror(picture))
        return pfb_output_commit(&output, 1);
    pfb_error(report, (pfb_place){0}, "cannot read the drawing back: %s", strerror(errno));
    pfb_output_abandon(output);
    return false;
}

bool pfb_run_graphviz(const char *source, const char *path, pfb_report *report)
{
    /* With files rather than pipes, neither side can block, and a failure delivers nothing. */
    FILE *input = tmpfile();
    FILE *picture = input ? tmpfile() : NULL;
    bool done = picture && fputs(source, input) >= 0 && fflush(input) == 0 &&
                fseek(input, 0, SEEK_SET) == 0;
    if (!done)
        pfb_error(report, (pfb_place){0}, "cannot write a temporary file: %s", strerror(errno));
    done = done && lay_out(input, picture, report) && deliver(picture, path, report);
    if (input)
        fclose(input);
    if (picture)
        fclose(picture);
    return done;
}
