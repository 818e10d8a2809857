#include "cli/export/describe.h"
#include "cli/export/nodes.h"
#include "cli/export/sequences.h"

#include <stdlib.h>
#include <string.h>

/* Spells a few things as the older tools need them. */
static pfb_node *copy_portably(pfb_model *model, pfb_node *parent, const pfb_node *node,
                               const pfb_node *list)
{
    const char *bounds = pfb_node_text(node, "ArraySize");
    char count[24];
    char comment[256];
    pfb_property changes[2];
    size_t change_count = 0;
    if (strncmp(bounds, "0..", 3) == 0 && !strchr(bounds, ',')) {
        snprintf(count, sizeof count, "%lu", strtoul(bounds + 3, NULL, 10) + 1);
        changes[change_count++] = (pfb_property){.key = "ArraySize", .text = count};
    } else if (pfb_node_is(node, "Event") && !pfb_node_text(node, "Type")[0]) {
        changes[change_count++] = (pfb_property){.key = "Type", .text = "Event"};
    }
    if (pfb_node_is(list, "InOutVars")) {
        snprintf(comment, sizeof comment, "%s (an in-out, which IEC 61499-2 cannot declare)",
                 pfb_node_text(node, "Comment"));
        changes[change_count++] = (pfb_property){.key = "Comment", .text = comment};
    }
    return pfb_node_copy(model, parent, node, changes, change_count);
}

static bool is_in_out(const pfb_node *interface, const char *name)
{
    PFB_EACH_CHILD (variable, pfb_node_child(interface, NULL, "InOutVars"), NULL)
        if (strcmp(pfb_node_text(variable, "Name"), name) == 0)
            return true;
    return false;
}

/* The DTD has no in-outs. The library's are all sources, so they become outputs. */
static void copy_interface(pfb_model *model, pfb_node *type, const pfb_node *original)
{
    pfb_node *interface = pfb_add_element(model, type, "InterfaceList", NULL);
    PFB_EACH_CHILD (list, original, NULL) {
        const char *tag = pfb_node_is(list, "InOutVars") ? "OutputVars" : pfb_node_tag(list);
        pfb_node *pins = pfb_add_element(model, interface, tag, NULL);
        PFB_EACH_CHILD (pin, list, NULL) {
            pfb_node *copy = copy_portably(model, pins, pin, list);
            PFB_EACH_CHILD (with, pin, "With")
                if (!pfb_node_is(list, "EventInputs") ||
                    !is_in_out(original, pfb_node_text(with, "Var")))
                    pfb_node_copy(model, copy, with, NULL, 0);
        }
    }
}

const pfb_node *pfb_describe_standard(pfb_model *model, const pfb_node *whole)
{
    pfb_node *type = pfb_add_declaration(model, pfb_node_tag(whole), pfb_node_text(whole, "Name"),
                                         pfb_node_text(whole, "Comment"));
    PFB_EACH_CHILD (variable, whole, "VarDeclaration")
        copy_portably(model, type, variable, whole);
    PFB_EACH_CHILD (interface, whole, "InterfaceList")
        copy_interface(model, type, interface);
    if (pfb_node_is(whole, "ResourceType")) {
        /* Applications connect to a resource's own blocks, so a tool must know them. */
        pfb_node *network = pfb_add_element(model, type, "FBNetwork", NULL);
        PFB_EACH_CHILD (block, pfb_node_child(whole, NULL, "FBNetwork"), "FB")
            pfb_node_copy(model, network, block,
                          (pfb_property[]){{.key = "x", .text = "100"}, {.key = "y", .text = "0"}},
                          2);
    } else if (!pfb_node_is(whole, "DeviceType")) {
        pfb_add_sequences(model, type, whole);
    }
    return type;
}
