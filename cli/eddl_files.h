/* EDDL source as a command's input. */
#ifndef PFB_CLI_EDDL_FILES_H
#define PFB_CLI_EDDL_FILES_H

#include "cli/command.h"
#include "edd/eddl_reader/reader.h"

/* Three rows for a command's options. */
// clang-format off
#define PFB_PREPROCESSOR_OPTIONS                                                                   \
    {"--cpp", NULL, "put .ddl files through the system's C preprocessor first", false},            \
    {"--include", "DIR", "with --cpp, look here for included files; repeats", true},               \
    {"--define", "NAME[=VALUE]", "with --cpp, define a macro; repeats", true}
// clang-format on

/* How the call's options, --dictionary among them, want EDDL read. It lasts as long as the call.
 * False after reporting wrong usage. */
bool pfb_eddl_reading_of(pfb_call *call, pfb_eddl_reading *how);

#endif
