/* Loads a user's C blocks from a shared object. That runs its code, so the path must come from the
 * command line and never from a file. */
#ifndef PFB_CLI_PLUGIN_H
#define PFB_CLI_PLUGIN_H

#include <pfb/plugin.h>

#include "runtime/types/scope.h"

typedef struct pfb_loaded_type {
    const pfb_block_type *type; /* lasts as long as the scope */
    const pfb_plugin *plugin;
    const char *path;
} pfb_loaded_type;

/* All zero is empty. */
typedef PFB_ARRAY(pfb_loaded_type) pfb_plugins;

/* Adds all the object's types to the scope and to `loaded`, or none after reporting a fault. An
 * object that is in `loaded` already is passed over. Objects stay until the program ends. */
bool pfb_load_plugin(const pfb_scope *scope, const char *path, pfb_plugins *loaded);

void pfb_plugins_free(pfb_plugins *loaded);

#endif
