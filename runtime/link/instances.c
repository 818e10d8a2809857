/* Finds the type of each device, resource and block, and gives it room in the data. */
#include "runtime/library/library.h"
#include "runtime/link/linker.h"
#include "runtime/support/suggest.h"

static const char *place_for(const pfb_block_type *type)
{
    if (type->kind == PFB_KIND_DEVICE)
        return "device";
    return type->kind == PFB_KIND_RESOURCE ? "resource" : "block";
}

static const pfb_block_type *find_type(pfb_linker *linker, const pfb_node *node, const char *wanted)
{
    const char *name = pfb_node_text(node, "Type");
    const pfb_block_type *type = pfb_library_find(name);
    if ((type && place_for(type)[0] == wanted[0]) || !*name)
        return type;

    pfb_suggestion suggestion = {.typed = name};
    const char *example = "";
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        if (place_for(pfb_builtin_types[i])[0] == wanted[0]) {
            pfb_suggest(&suggestion, pfb_builtin_types[i]->name);
            example = pfb_builtin_types[i]->name;
        }
    }
    const pfb_place place = pfb_node_place(node, "Type");
    if (suggestion.text[0])
        pfb_error(linker->report, place, "there is no %s type '%s'%s", wanted, name,
                  suggestion.text);
    else if (wanted[0] == 'b')
        pfb_error(linker->report, place, "there is no block type '%s'; 'pfb types' lists them",
                  name);
    else
        pfb_error(linker->report, place, "there is no %s type '%s'; use %s", wanted, name, example);
    return NULL;
}

static uint32_t add(pfb_linker *linker, const pfb_node *node, uint32_t parent, const char *wanted)
{
    pfb_system *system = linker->system;
    const uint32_t number = (uint32_t)system->instances.count;
    const char *name = pfb_node_text(node, "Name");
    const uint32_t earlier = *name ? pfb_name_add(&system->names, parent, name, number) : PFB_NONE;
    if (earlier != PFB_NONE)
        pfb_error(linker->report, pfb_node_place(node, "Name"),
                  "the name '%s' is already taken, on line %lu", name,
                  (unsigned long)pfb_node_place(system->instances.at[earlier].node, NULL).line);

    const pfb_block_type *type = find_type(linker, node, wanted);
    *PFB_APPEND(system->instances) = (pfb_instance){
        .name = name,
        .node = node,
        .type = type,
        .parent = parent,
        .data = pfb_linker_reserve(linker, type ? type->size : 0),
        .last_run = pfb_linker_reserve(linker, sizeof(int64_t)),
        .last_wire = PFB_NONE,
    };
    return number;
}

void pfb_link_instances(pfb_linker *linker, const pfb_node *system)
{
    PFB_EACH_CHILD (device_node, system, "Device") {
        const uint32_t device = add(linker, device_node, PFB_NONE, "device");
        PFB_EACH_CHILD (resource_node, device_node, "Resource") {
            const uint32_t resource = add(linker, resource_node, device, "resource");
            PFB_EACH_CHILD (block_node, pfb_node_child(resource_node, NULL, "FBNetwork"), "FB")
                add(linker, block_node, resource, "block");
        }
    }
}
