/* Loads a file and gives its model as one line, for comparing. */
#ifndef PFB_TESTS_MODEL_TEXT_H
#define PFB_TESTS_MODEL_TEXT_H

#include "runtime/model/model.h"

/* Valid until the next load. */
typedef struct loaded_file {
    bool was_read;
    const pfb_node *first; /* declaration */
    const char *outline;   /* Tag(Key=text,...){children} */
    const char *messages;
} loaded_file;

loaded_file load_bytes(const char *name, const char *bytes, size_t length);
loaded_file load_text(const char *name, const char *text);

#endif
