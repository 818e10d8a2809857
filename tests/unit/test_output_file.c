#include "cli/output_file.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/unit.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static scratch_folder scratch;

static void begin(void)
{
    scratch_enter(&scratch);
    scratch_write("out", "old", 3);
}

static pfb_output *write_new(const char *path)
{
    pfb_output *output = pfb_output_open(path, &scratch.report);
    if (output)
        fputs("new", pfb_output_stream(output));
    return output;
}

static unsigned permissions(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_mode & 0777U : 0;
}

static void the_old_file_stays_until_the_commit(void)
{
    begin();
    umask(022);
    chmod("out", 0640);
    pfb_output_abandon(write_new("out"));
    pfb_output *outputs[] = {write_new("out"), NULL, write_new("fresh")};
    fflush(NULL);
    ASSERT_TEXT(scratch_read("out"), "old");
    ASSERT_TEXT(scratch_read("fresh"), "(missing)");
    CU_ASSERT(pfb_output_commit(outputs, 3));
    ASSERT_TEXT(scratch_read("out"), "new");
    ASSERT_EQUAL(permissions("out"), 0640);
    ASSERT_EQUAL(permissions("fresh"), 0644);
    ASSERT_EQUAL(scratch_leave(&scratch), 2);
}

static void links_are_followed(void)
{
    begin();
    CU_ASSERT(mkdir("sub", 0700) == 0 && symlink("../out", "sub/link") == 0 &&
              symlink("later", "sub/dangling") == 0);
    pfb_output *outputs[] = {write_new("sub/link"), write_new("sub/dangling")};
    CU_ASSERT(!write_new("./out"));
    ASSERT_CONTAINS(scratch_messages(&scratch), "./out: error: two outputs go to this file");
    CU_ASSERT(pfb_output_commit(outputs, 2));
    ASSERT_TEXT(scratch_read("out"), "new");
    ASSERT_TEXT(scratch_read("sub/later"), "new");
    ASSERT_EQUAL(scratch_leave(&scratch), 5);
}

static void one_failed_write_keeps_every_old_file(void)
{
    begin();
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    pfb_output *outputs[] = {write_new("out"), write_new("big")};
    fputs(" and too long", pfb_output_stream(outputs[1]));
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8, usual.rlim_max});
    const bool done = pfb_output_commit(outputs, 2);
    setrlimit(RLIMIT_FSIZE, &usual);
    CU_ASSERT(!done);
    ASSERT_CONTAINS(scratch_messages(&scratch), "big: error: cannot write it: File too large");
    ASSERT_TEXT(scratch_read("out"), "old");
    ASSERT_EQUAL(scratch_leave(&scratch), 1);
}

static void bad_paths_are_refused_at_once(void)
{
    begin();
    CU_ASSERT(symlink("loop", "loop") == 0);
    CU_ASSERT(!write_new("absent/out") && !write_new(".") && !write_new("loop") && !write_new(""));
    ASSERT_CONTAINS(scratch_messages(&scratch),
                    "absent/out: error: cannot make a file in its folder: No such");
    ASSERT_CONTAINS(scratch_messages(&scratch), ".: error: cannot write it: Is a directory");
    ASSERT_EQUAL(scratch.report.errors, 4);
    ASSERT_EQUAL(scratch_leave(&scratch), 2);
}

static void a_fifo_is_written_directly(void)
{
    begin();
    CU_ASSERT(mkfifo("fifo", 0600) == 0);
    const int reader = open("fifo", O_RDONLY | O_NONBLOCK);
    pfb_output *output = write_new("fifo");
    CU_ASSERT(pfb_output_commit(&output, 1));
    char text[8] = "";
    ASSERT_EQUAL(read(reader, text, sizeof text - 1), 3);
    ASSERT_TEXT(text, "new");
    close(reader);
    ASSERT_EQUAL(scratch_leave(&scratch), 2);
}

static void redirected_standard_output_is_not_replaced(void)
{
    begin();
    fflush(stdout);
    const int usual = dup(STDOUT_FILENO);
    const int file = open("out", O_WRONLY | O_APPEND);
    dup2(file, STDOUT_FILENO);
    pfb_output *outputs[] = {write_new("-"), write_new("/dev/stdout")};
    const bool done = pfb_output_commit(outputs, 2);
    dup2(usual, STDOUT_FILENO);
    close(usual);
    close(file);
    CU_ASSERT(done);
    ASSERT_TEXT(scratch_read("out"), "oldnewnew");
    ASSERT_EQUAL(scratch_leave(&scratch), 1);
}

static void an_early_end_leaves_nothing_behind(void)
{
    static const int endings[] = {0, SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < sizeof endings / sizeof endings[0]; i++) {
        begin();
        fflush(NULL);
        const pid_t child = fork();
        if (child == 0) {
            static pfb_output *volatile output;
            if (endings[i])
                signal(endings[i], SIG_DFL);
            output = write_new("out");
            if (endings[i])
                raise(endings[i]);
            exit(output ? 3 : 4);
        }
        int status = 0;
        ASSERT_EQUAL(waitpid(child, &status, 0), child);
        ASSERT_EQUAL(WIFSIGNALED(status) ? WTERMSIG(status) : 0, endings[i]);
        CU_ASSERT(endings[i] || WEXITSTATUS(status) == 3);
        ASSERT_TEXT(scratch_read("out"), "old");
        ASSERT_EQUAL(scratch_leave(&scratch), 1);
    }
}

CU_TestInfo unit_tests[] = {TEST(the_old_file_stays_until_the_commit),
                            TEST(links_are_followed),
                            TEST(one_failed_write_keeps_every_old_file),
                            TEST(bad_paths_are_refused_at_once),
                            TEST(a_fifo_is_written_directly),
                            TEST(redirected_standard_output_is_not_replaced),
                            TEST(an_early_end_leaves_nothing_behind),
                            CU_TEST_INFO_NULL};
