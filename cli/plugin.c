#include "cli/plugin.h"

#include "cli/table_check.h"
#include "devmodel/parameter.h"
#include "runtime/library/library.h"
#include "runtime/library/standard_types.h"
#include "runtime/types/catalog.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const pfb_plugin *open_plugin(const char *path, pfb_report *report)
{
    const pfb_place place = {.file = path};
    /* Given a bare name, the loader would search its own folders. */
    char *whole = realpath(path, NULL);
    struct stat status;
    if (!whole || stat(whole, &status) != 0 || !S_ISREG(status.st_mode)) {
        pfb_error(report, place, "cannot load it: %s", whole ? "not a file" : strerror(errno));
        free(whole);
        return NULL;
    }
    void *object = dlopen(whole, RTLD_NOW | RTLD_LOCAL);
    free(whole);
    if (!object) {
        pfb_error(report, place, "cannot load it as a shared object: %s", dlerror());
        return NULL;
    }
    const pfb_plugin *plugin = dlsym(object, "pfb_plugin_blocks");
    if (!plugin)
        pfb_error(report, place,
                  "it offers no blocks: define pfb_plugin_blocks as <pfb/plugin.h> shows");
    return plugin;
}

static bool is_built_for_us(const pfb_plugin *plugin, pfb_place place, pfb_report *report)
{
    if (plugin->version_major != PFB_VERSION_MAJOR || plugin->version_minor != PFB_VERSION_MINOR)
        pfb_error(report, place, "it was built for pfb %u.%u, and this is %d.%d; build it again",
                  plugin->version_major, plugin->version_minor, PFB_VERSION_MAJOR,
                  PFB_VERSION_MINOR);
    else if (plugin->block_size != sizeof(pfb_block) ||
             plugin->parameter_size != sizeof(pfb_parameter) ||
             plugin->type_size != sizeof(pfb_block_type))
        pfb_error(report, place,
                  "its structs have other sizes than pfb's; build it again with this release's "
                  "headers, and with no option that packs structs");
    else if (!plugin->types || plugin->type_count == 0)
        pfb_error(report, place, "its list of types is empty");
    else
        return true;
    return false;
}

/* Help is optional for users, and the rest of the program counts on having some. */
static const pfb_block_type *with_help(const pfb_block_type *original, pfb_arena *arena)
{
    pfb_block_type *type = pfb_arena_allocate(arena, 1, sizeof *type);
    pfb_parameter *rows = pfb_arena_allocate(arena, original->parameter_count + 1U, sizeof *rows);
    *type = *original;
    type->parameters = rows;
    if (!type->help)
        type->help = "";
    for (unsigned i = 0; i < type->parameter_count; i++) {
        rows[i] = original->parameters[i];
        if (!rows[i].help)
            rows[i].help = "";
    }
    return type;
}

static bool has_own_name(const pfb_scope *scope, const char *name, pfb_place place,
                         const pfb_plugins *loaded)
{
    for (size_t i = 0; i < loaded->count; i++) {
        if (pfb_same_name(loaded->at[i].type->name, name)) {
            pfb_error(scope->report, place, "%s already has a type called %s", loaded->at[i].path,
                      name);
            return false;
        }
    }
    char *standard = pfb_standard_type_text(scope, name, NULL);
    if (standard || pfb_library_find(name))
        pfb_warning(scope->report, place, "its %s is used in place of the built-in one", name);
    free(standard);
    return true;
}

bool pfb_load_plugin(const pfb_scope *scope, const char *path, pfb_plugins *loaded)
{
    const pfb_place place = {.file = path};
    const pfb_plugin *plugin = open_plugin(path, scope->report);
    if (!plugin || !is_built_for_us(plugin, place, scope->report))
        return false;
    const size_t first = loaded->count;
    for (size_t i = 0; i < first; i++)
        if (loaded->at[i].plugin == plugin)
            return true;

    for (unsigned i = 0; i < plugin->type_count; i++) {
        const pfb_block_type *type = plugin->types[i];
        if (pfb_check_table(type, place, scope->report) &&
            has_own_name(scope, type->name, place, loaded))
            *PFB_APPEND(*loaded) = (pfb_loaded_type){with_help(type, scope->arena), plugin, path};
    }
    if (loaded->count - first < plugin->type_count) {
        loaded->count = first;
        return false;
    }
    for (size_t i = first; i < loaded->count; i++)
        pfb_catalog_add_native(scope, loaded->at[i].type);
    return true;
}

void pfb_plugins_free(pfb_plugins *loaded)
{
    free(loaded->at);
    *loaded = (pfb_plugins){0};
}
