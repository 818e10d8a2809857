/* An empty working directory for one test, and a report whose text the test can read. */
#ifndef PFB_TESTS_SCRATCH_FOLDER_H
#define PFB_TESTS_SCRATCH_FOLDER_H

#include "runtime/support/report.h"

typedef struct scratch_folder {
    char path[4096];
    pfb_report report;
    char *messages;
    size_t length;
} scratch_folder;

void scratch_enter(scratch_folder *scratch);

/* All that has been reported so far. */
const char *scratch_messages(scratch_folder *scratch);

/* Removes the folder, and says how many entries it had. */
int scratch_leave(scratch_folder *scratch);

void scratch_write(const char *path, const char *bytes, size_t length);

/* The start of a file, valid until the next call; "(missing)" if there is none. */
const char *scratch_read(const char *path);

#endif
