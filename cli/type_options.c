#include "cli/type_options.h"

#include "runtime/types/catalog.h"

bool pfb_list_type_options(pfb_call *call, const pfb_scope *scope, pfb_plugins *loaded)
{
    bool is_sound = true;
    for (size_t i = 0; pfb_call_text(call, "--blocks", i); i++)
        is_sound &= pfb_load_plugin(scope, pfb_call_text(call, "--blocks", i), loaded);
    for (size_t i = 0; pfb_call_text(call, "--types", i); i++)
        is_sound &= pfb_catalog_add_folder(scope, pfb_call_text(call, "--types", i));
    return is_sound;
}

bool pfb_load_type_options(pfb_call *call, const pfb_scope *scope)
{
    pfb_plugins loaded = {0};
    const bool is_sound = pfb_list_type_options(call, scope, &loaded);
    pfb_plugins_free(&loaded);
    return is_sound;
}
