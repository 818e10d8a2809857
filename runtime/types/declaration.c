#include "runtime/types/declaration.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define HASH_START 14695981039346656037U /* FNV-1a */
#define HASH_PRIME 1099511628211U
#define DEEPEST_HASHED 64

pfb_declared pfb_declared_by(const char *tag)
{
    static const char *const tags[PFB_DECLARES_NO_TYPE] = {
        "FBType",     "Function",    "SubAppType", "AdapterType",    "ResourceType",
        "DeviceType", "SegmentType", "DataType",   "GlobalConstants"};
    unsigned declared = 0;
    while (declared < PFB_DECLARES_NO_TYPE && strcmp(tags[declared], tag) != 0)
        declared++;
    return (pfb_declared)declared;
}

static pfb_name_part whole(const char *text) { return (pfb_name_part){text, strlen(text)}; }

pfb_type_name pfb_split_name(const char *name)
{
    const size_t end = strcspn(name, "#"); /* 4diac may add #hash when it deploys */
    size_t start = end;
    while (start > 0 && name[start - 1] != ':' && name[start - 1] != '.')
        start--;
    size_t package = start;
    while (package > 0 && (name[package - 1] == ':' || name[package - 1] == '.'))
        package--;
    return (pfb_type_name){{name, package}, {name + start, end - start}};
}

pfb_type_name pfb_declared_name(const pfb_node *declaration)
{
    pfb_type_name name = pfb_split_name(pfb_node_text(declaration, "Name"));
    const pfb_node *info = pfb_node_child(declaration, NULL, "CompilerInfo");
    if (!name.package.length && info)
        name.package = whole(pfb_node_text(info, "packageName"));
    if (!name.package.length)
        name.package = whole(pfb_node_text(declaration, "Namespace"));
    return name;
}

bool pfb_parts_alike(pfb_name_part a, pfb_name_part b)
{
    return a.length == b.length && (!a.length || strncasecmp(a.text, b.text, a.length) == 0);
}

const char *pfb_attribute_value(const pfb_node *node, const char *last)
{
    PFB_EACH_CHILD (attribute, node, "Attribute")
        if (pfb_parts_alike(pfb_split_name(pfb_node_text(attribute, "Name")).last, whole(last)))
            return pfb_node_text(attribute, "Value");
    return "";
}

static bool is_among(const char *word, const char *const *words)
{
    while (*words && strcmp(*words, word) != 0)
        words++;
    return *words != NULL;
}

bool pfb_has_body(const pfb_node *declaration)
{
    static const char *const bodies[] = {"BasicFB",       "SimpleFB",     "FBNetwork",
                                         "SubAppNetwork", "FunctionBody", NULL};
    if (pfb_node_is(declaration, "DataType") || pfb_node_is(declaration, "GlobalConstants"))
        return true;
    PFB_EACH_CHILD (child, declaration, NULL)
        if (pfb_node_is(child, "Resource") ||
            (is_among(pfb_node_tag(child), bodies) && pfb_node_child(child, NULL, NULL)))
            return true;
    return false;
}

static uint64_t hash_text(uint64_t hash, const char *text, bool any_case)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        hash = (hash ^ (unsigned)(any_case ? toupper(*at) : *at)) * HASH_PRIME;
    return (hash ^ (hash >> 29)) * HASH_PRIME;
}

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST_HASHED bounds it
static uint64_t hash_tree(const pfb_node *node, unsigned depth)
{
    static const char *const idle_keys[] = {"Comment", "x",  "y",   "dx1",  "dx2",
                                            "dy",      "ID", "UID", "GUID", NULL};
    static const char *const idle_tags[] = {"Identification", "VersionInfo",    "Service",
                                            "Comment",        "OriginalSource", NULL};
    uint64_t hash = hash_text(HASH_START, pfb_node_tag(node), false);
    for (size_t i = 0; i < pfb_node_property_count(node); i++) {
        const pfb_property property = pfb_node_property(node, i);
        if (property.text[0] && !is_among(property.key, idle_keys))
            hash += hash_text(hash_text(HASH_START, property.key, false), property.text, false);
    }
    PFB_EACH_CHILD (child, node, NULL)
        if (depth < DEEPEST_HASHED && !is_among(pfb_node_tag(child), idle_tags))
            hash = (hash ^ (hash >> 29)) * HASH_PRIME + hash_tree(child, depth + 1);
    return hash;
}

uint64_t pfb_content_hash(const pfb_node *declaration) { return hash_tree(declaration, 0); }

static uint64_t hash_pins(const pfb_node *declaration)
{
    uint64_t hash = 0;
    const pfb_node *interface = pfb_node_child(declaration, NULL, "InterfaceList");
    PFB_EACH_CHILD (list, interface, NULL) {
        const uint64_t side = hash_text(HASH_START, pfb_node_tag(list), false);
        PFB_EACH_CHILD (pin, list, NULL)
            hash += hash_text(side, pfb_node_text(pin, "Name"), true);
    }
    return hash;
}

bool pfb_same_pins(const pfb_node *a, const pfb_node *b) { return hash_pins(a) == hash_pins(b); }
