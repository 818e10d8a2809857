#include "runtime/xml/boot_type.h"

#include "runtime/support/memory.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const char *pfb_boot_type_attribute(const char *type)
{
    const char *colon = strrchr(type, ':');
    const char *name = colon ? colon + 1 : type;
    if (strcasecmp(name, "STRUCT_MUX") == 0 || strcasecmp(name, "STRUCT_DEMUX") == 0)
        return "StructuredType";
    return strcasecmp(name, "F_MOVE") == 0 ? "DataType" : NULL;
}

pfb_boot_type pfb_boot_type_split(const char *text)
{
    const size_t length = strcspn(text, "#");
    pfb_boot_type type = {.name = memcpy(pfb_allocate(length + 1, 1), text, length)};
    for (char *at = strstr(type.name, "__"); at; at = strstr(at + 2, "__"))
        if (at > type.name && at[2])
            at[0] = at[1] = ':';

    char *joint = strstr(type.name, PFB_BOOT_TYPE_JOINT);
    if (joint && isalpha((unsigned char)joint[2])) {
        *joint = '\0';
        type.attribute = pfb_boot_type_attribute(type.name);
        if (type.attribute)
            type.value = joint + 2;
        else
            *joint = '_';
    }
    return type;
}
