/* A scope in a scratch folder, to which a test adds data types and constants as XML files. */
#ifndef PFB_TESTS_TYPE_LIBRARY_H
#define PFB_TESTS_TYPE_LIBRARY_H

#include "runtime/types/literal.h"
#include "tests/support/scratch_folder.h"

typedef struct type_library {
    scratch_folder scratch;
    pfb_scope scope;
    unsigned files;
    size_t messages_seen;
} type_library;

void library_open(type_library *library);
void library_close(type_library *library);

/* Adds the next of the files 1.xml, 2.xml and so on, and gives its declaration. */
const pfb_node *library_add(type_library *library, const char *format, ...) PFB_PRINTF(2);

void library_add_type(type_library *library, const char *name, const char *body);

const pfb_datatype *library_type(type_library *library, const char *text);

/* What has been reported since the last call. */
const char *library_messages(type_library *library);

/* A value as text, valid until the next call. NULL is the type's initial value. */
const char *shown(const pfb_datatype *type, const void *value);

#endif
