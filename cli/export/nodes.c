#include "cli/export/nodes.h"

#include <pfb/api.h>

#include <stdarg.h>

#define MOST_PROPERTIES 8

pfb_node *pfb_add_element(pfb_model *model, pfb_node *parent, const char *tag, ...)
{
    pfb_property properties[MOST_PROPERTIES];
    size_t count = 0;
    va_list arguments;
    va_start(arguments, tag);
    for (const char *key = NULL;
         count < MOST_PROPERTIES && (key = va_arg(arguments, const char *));) {
        const char *text = va_arg(arguments, const char *);
        if (text[0])
            properties[count++] = (pfb_property){.key = key, .text = text};
    }
    va_end(arguments);
    return pfb_node_add(model, parent, tag, (pfb_place){0}, properties, count);
}

pfb_node *pfb_add_declaration(pfb_model *model, const char *tag, const char *name,
                              const char *comment)
{
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", PFB_VERSION_MAJOR, PFB_VERSION_MINOR,
             PFB_VERSION_PATCH);
    pfb_node *node = pfb_add_element(model, NULL, tag, "Name", name, "Comment", comment, NULL);
    pfb_add_element(model, node, "Identification", "Standard", "61499-2", NULL);
    /* No date, so that exporting again changes nothing. */
    pfb_add_element(model, node, "VersionInfo", "Organization", "pfb", "Version", version, "Author",
                    "pfb", NULL);
    return node;
}
