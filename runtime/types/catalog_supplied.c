/* The types that need no file: those in C, and the built-in ones of IEC 61499. */
#include "runtime/library/library.h"
#include "runtime/library/standard_types.h"
#include "runtime/text/text_reader.h"
#include "runtime/types/catalog_store.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_NAME 128

enum {
    BY_NAME,
    BY_TEXT
};

/* Stands for a file in messages. Its address tells a built-in declaration from a user's. */
static const char builtin_file[] = "built-in type";

bool pfb_is_builtin(const pfb_node *declaration)
{
    return declaration && pfb_node_place(declaration, NULL).file == builtin_file;
}

/* Types in C */

void pfb_catalog_add_native(const pfb_scope *scope, const pfb_block_type *type)
{
    struct pfb_catalog *catalog = scope->catalog;
    const uint32_t known =
        pfb_name_add(&catalog->native_names, 0, type->name, (uint32_t)catalog->natives.count);
    if (known == PFB_NONE)
        *PFB_APPEND(catalog->natives) = type; // NOLINT(bugprone-sizeof-expression): of pointers
    else if (catalog->natives.at[known] != type)
        pfb_error(scope->report, (pfb_place){0}, "two blocks in C are called %s", type->name);
    catalog->additions++;
}

static bool copy_name(pfb_name_part name, char copy[LONGEST_NAME])
{
    if (name.length >= LONGEST_NAME)
        return false;
    memcpy(copy, name.text, name.length);
    copy[name.length] = '\0';
    return true;
}

const pfb_block_type *pfb_find_native(const struct pfb_catalog *catalog, pfb_name_part name)
{
    const uint32_t index = pfb_name_find(&catalog->native_names, 0, name.text, name.length);
    char copy[LONGEST_NAME];
    if (index != PFB_NONE)
        return catalog->natives.at[index];
    return copy_name(name, copy) ? pfb_library_find(copy) : NULL;
}

pfb_declared pfb_native_kind(const pfb_block_type *type)
{
    if (type->kind == PFB_KIND_DEVICE)
        return PFB_DECLARES_DEVICE;
    return type->kind == PFB_KIND_RESOURCE ? PFB_DECLARES_RESOURCE : PFB_DECLARES_BLOCK;
}

/* Built-in types */

static void remember(struct pfb_catalog *catalog, uint32_t table, const char *key,
                     const pfb_node *node)
{
    pfb_name_add(&catalog->builtin_names, table,
                 pfb_arena_text(&catalog->model.arena, key, strlen(key)),
                 (uint32_t)catalog->builtins.count);
    *PFB_APPEND(catalog->builtins) = node; // NOLINT(bugprone-sizeof-expression): of pointers
}

/* Names that give the same text give the same declaration. */
static const pfb_node *read_builtin(const pfb_scope *scope, const char *text)
{
    struct pfb_catalog *catalog = scope->catalog;
    const uint32_t known = pfb_name_find(&catalog->builtin_names, BY_TEXT, text, strlen(text));
    if (known != PFB_NONE)
        return catalog->builtins.at[known];
    catalog->model.root = NULL;
    pfb_read_text_form(&catalog->model, text, builtin_file, scope->report);
    const pfb_node *node = pfb_node_child(catalog->model.root, NULL, NULL);
    remember(catalog, BY_TEXT, text, node);
    return node;
}

static const pfb_node *builtin_named(const pfb_scope *scope, const char *name,
                                     const pfb_node *instance)
{
    struct pfb_catalog *catalog = scope->catalog;
    const bool varies = instance && pfb_standard_type_varies(name);
    const uint32_t known =
        varies ? PFB_NONE : pfb_name_find(&catalog->builtin_names, BY_NAME, name, strlen(name));
    if (known != PFB_NONE)
        return catalog->builtins.at[known];
    char *text = pfb_standard_type_text(scope, name, varies ? instance : NULL);
    const pfb_node *node = text ? read_builtin(scope, text) : NULL;
    free(text);
    if (!varies)
        remember(catalog, BY_NAME, name, node);
    return node;
}

/* With a size of 0, the family's own name. */
static const pfb_node *family_member(const pfb_scope *scope, pfb_name_part family,
                                     unsigned long size)
{
    char name[LONGEST_NAME + 24];
    if (!copy_name(family, name))
        return NULL;
    if (size)
        snprintf(name + family.length, sizeof name - family.length, "_%lu", size);
    return builtin_named(scope, name, NULL);
}

static unsigned long count_pins(const pfb_node *declaration, const char *list)
{
    unsigned long count = 0;
    const pfb_node *pins =
        pfb_node_child(pfb_node_child(declaration, NULL, "InterfaceList"), NULL, list);
    PFB_EACH_CHILD (pin, pins, NULL)
        count++;
    return count;
}

/* The member of 4diac's family 'GEN_x' that has just the pins of the user's interface. */
static const pfb_node *by_generic_class(const pfb_scope *scope, const pfb_node *interface)
{
    const char *family = strstr(pfb_attribute_value(interface, "GenericClassName"), "GEN_");
    if (!family)
        return NULL;
    family += strlen("GEN_");
    const unsigned long inputs = count_pins(interface, "InputVars");
    /* Some families have one or two inputs besides those that are counted. */
    const unsigned long sizes[] = {inputs,
                                   inputs > 1 ? inputs - 1 : 0,
                                   inputs > 2 ? inputs - 2 : 0,
                                   count_pins(interface, "EventInputs"),
                                   count_pins(interface, "EventOutputs"),
                                   0};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const pfb_node *member =
            family_member(scope, (pfb_name_part){family, strcspn(family, "'\"")}, sizes[i]);
        if (member && pfb_same_pins(member, interface))
            return member;
    }
    return NULL;
}

pfb_answer pfb_find_supplied(const pfb_scope *scope, pfb_query query, const pfb_node *interface)
{
    const unsigned never_supplied = PFB_KIND_BIT(PFB_DECLARES_FUNCTION) |
                                    PFB_KIND_BIT(PFB_DECLARES_DATATYPE) |
                                    PFB_KIND_BIT(PFB_DECLARES_CONSTANTS);
    const pfb_name_part last = pfb_split_name(query.name).last;
    pfb_answer answer = {0};
    if (!(query.kinds & ~never_supplied))
        return answer;
    const pfb_block_type *native = pfb_find_native(scope->catalog, last);
    if (native && (query.kinds & PFB_KIND_BIT(pfb_native_kind(native))))
        return (pfb_answer){.native = native};

    char name[LONGEST_NAME];
    if (!copy_name(last, name))
        return answer;
    /* EcoStruxure states a generic block's size on the instance, on its type, or on both. */
    const bool type_states_size = pfb_attribute_value(interface, "InterfaceParams")[0] &&
                                  !pfb_attribute_value(query.instance, "InterfaceParams")[0];
    answer.node = builtin_named(scope, name, type_states_size ? interface : query.instance);
    if (!answer.node) {
        answer.interface = interface;
        answer.node = by_generic_class(scope, interface);
    }
    if (answer.node && (query.kinds & PFB_KIND_BIT(pfb_declared_by(pfb_node_tag(answer.node)))))
        return answer;
    return (pfb_answer){0};
}

static void offer_builtin(void *suggestion, const char *name, const char *group, const char *help)
{
    (void)group;
    (void)help;
    pfb_suggest(suggestion, name);
}

void pfb_suggest_supplied(const pfb_scope *scope, unsigned kinds, pfb_suggestion *suggestion)
{
    const struct pfb_catalog *catalog = scope->catalog;
    for (size_t i = 0; i < catalog->natives.count; i++)
        if (kinds & PFB_KIND_BIT(pfb_native_kind(catalog->natives.at[i])))
            pfb_suggest(suggestion, catalog->natives.at[i]->name);
    for (size_t i = 0; i < pfb_builtin_type_count; i++)
        if (kinds & PFB_KIND_BIT(pfb_native_kind(pfb_builtin_types[i])))
            pfb_suggest(suggestion, pfb_builtin_types[i]->name);
    if (kinds & PFB_KIND_BIT(PFB_DECLARES_BLOCK))
        pfb_each_standard_type(true, offer_builtin, suggestion);
}
