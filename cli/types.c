/* pfb types. */
#include <pfb/table.h>

#include "cli/export/export.h"
#include "cli/type_groups.h"
#include "cli/type_options.h"
#include "runtime/library/library.h"
#include "runtime/library/standard_types.h"
#include "runtime/types/catalog.h"
#include "runtime/types/declaration.h"

#include <ctype.h>
#include <string.h>

#define NAME_WIDTH 26

typedef struct listing {
    const char *group;
} listing;

/* A user's text must not drive the terminal. Gives how many bytes it printed. */
static size_t print_plain(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        putchar(iscntrl((unsigned char)text[i]) ? ' ' : text[i]);
    return length;
}

static void enter_group(listing *list, const char *prefix, const char *group)
{
    if (list->group && strcmp(list->group, group) == 0)
        return;
    printf("%s%s", list->group ? "\n" : "", prefix);
    print_plain(group, strlen(group));
    putchar('\n');
    list->group = group;
}

static void print_row(pfb_type_name name, const char *help)
{
    fputs("  ", stdout);
    size_t width = print_plain(name.package.text, name.package.length);
    width += print_plain("::", width ? 2 : 0);
    width += print_plain(name.last.text, name.last.length);
    if (help[0])
        printf("%*s ", width < NAME_WIDTH ? (int)(NAME_WIDTH - width) : 0, "");
    print_plain(help, strcspn(help, "\r\n"));
    putchar('\n');
}

static void list_builtin_types(listing *list)
{
    for (const pfb_type_group *group = pfb_type_groups; group->heading; group++) {
        for (size_t i = 0; i < pfb_builtin_type_count; i++) {
            const pfb_block_type *type = pfb_builtin_types[i];
            if (type->kind != group->kind)
                continue;
            enter_group(list, "", group->heading);
            print_row(pfb_split_name(type->name), type->help);
        }
    }
}

static void list_standard_type(void *list, const char *name, const char *group, const char *help)
{
    enter_group(list, "IEC 61499 library: ", group);
    print_row(pfb_split_name(name), help);
}

static void list_users_types(listing *list, const pfb_scope *scope, const pfb_plugins *plugins)
{
    static const struct {
        const char *tag, *heading;
    } kinds[] = {
        {"FBType", "blocks"},          {"SubAppType", "subapplications"},
        {"AdapterType", "adapters"},   {"Function", "functions"},
        {"DataType", "data types"},    {"GlobalConstants", "constants"},
        {"ResourceType", "resources"}, {"DeviceType", "devices"},
        {"SegmentType", "segments"},
    };
    for (size_t i = 0; i < plugins->count; i++) {
        enter_group(list, "Blocks in ", plugins->at[i].path);
        print_row(pfb_split_name(plugins->at[i].type->name), plugins->at[i].type->help);
    }
    for (size_t kind = 0; kind < PFB_COUNT(kinds); kind++) {
        const pfb_node *node = NULL;
        for (size_t i = 0; (node = pfb_catalog_at(scope, kinds[kind].tag, i)); i++) {
            enter_group(list, "Your ", kinds[kind].heading);
            print_row(pfb_declared_name(node), pfb_node_text(node, "Comment"));
        }
    }
    /* This warns of the files that could not be read, whose types are missing above. */
    pfb_catalog_suggest(scope, "FBType", &(pfb_suggestion){.typed = ""});
}

static int run_types(pfb_call *call)
{
    const char *folder = pfb_call_text(call, "--export", 0);
    if (folder && pfb_call_text(call, "--types", 0))
        return pfb_usage_error(call, "--export writes the types that have no file; "
                                     "for those of --types, use 'pfb convert'");
    pfb_scope scope = pfb_scope_new(&call->report);
    pfb_plugins plugins = {0};
    bool done = pfb_list_type_options(call, &scope, &plugins);
    if (done && folder) {
        done = pfb_export_types(&scope, &plugins, folder);
    } else if (done) {
        listing list = {0};
        list_builtin_types(&list);
        pfb_each_standard_type(false, list_standard_type, &list);
        list_users_types(&list, &scope, &plugins);
    }
    pfb_plugins_free(&plugins);
    pfb_scope_free(&scope);
    return done ? PFB_EXIT_DONE : PFB_EXIT_FAULT;
}

const pfb_command pfb_types_command = {
    .name = "types",
    .operands = "",
    .help = "Lists the types that a file can use, or exports them.\n"
            "In the name of a family, n and m stand for counts, and x and y for data types.",
    .options = (const pfb_option[]){{"--export", "DIR", "write them as an IEC 61499-2 type library",
                                     false},
                                    PFB_TYPE_OPTIONS,
                                    {0}},
    .run = run_types,
};
