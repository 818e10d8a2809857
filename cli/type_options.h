/* The options that give a command more types than the built-in ones. */
#ifndef PFB_CLI_TYPE_OPTIONS_H
#define PFB_CLI_TYPE_OPTIONS_H

#include "cli/command.h"
#include "cli/plugin.h"

/* Two rows for a command's options. */
// clang-format off
#define PFB_TYPE_OPTIONS                                                                           \
    {"--types", "DIR", "use the IEC 61499 types in and below a folder; repeats", true},            \
    {"--blocks", "FILE.so", "use the C blocks of a shared object, running its code; repeats", true}
// clang-format on

/* Applies every --types and --blocks of the call. False after reporting a fault. */
bool pfb_load_type_options(pfb_call *call, const pfb_scope *scope);

/* The same, and adds what each --blocks gave to `loaded`, for pfb_plugins_free(). */
bool pfb_list_type_options(pfb_call *call, const pfb_scope *scope, pfb_plugins *loaded);

#endif
