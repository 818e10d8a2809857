/* Finds global constants, and works out each when it is first used. */
#include "runtime/types/catalog.h"
#include "runtime/types/literal_reader.h"
#include "runtime/types/type_store.h"

#include <string.h>

#define LONGEST_SHOWN_NAME 300

static const pfb_node *compiler_info(const pfb_node *declaration)
{
    return pfb_node_child(declaration, NULL, "CompilerInfo");
}

static const char *package_of(const pfb_node *declaration)
{
    const pfb_node *info = compiler_info(declaration);
    return info ? pfb_node_text(info, "packageName") : "";
}

static void add_constants(const pfb_scope *scope, const pfb_node *declaration, const pfb_node *list)
{
    struct pfb_datatypes *store = scope->datatypes;
    const char *package = package_of(declaration);
    PFB_EACH_CHILD (variable, list, "VarDeclaration") {
        pfb_constant *constant = pfb_arena_allocate(scope->arena, 1, sizeof *constant);
        *constant =
            (pfb_constant){.declaration = declaration, .variable = variable, .package = package};
        const uint32_t first =
            pfb_name_add(&store->constant_names, 0, pfb_node_text(variable, "Name"),
                         (uint32_t)store->constants.count);
        if (first != PFB_NONE) {
            constant->namesake = store->constants.at[first];
            store->constants.at[first] = constant;
        } else {
            // NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers
            *PFB_APPEND(store->constants) = constant;
        }
    }
}

/* Files may have been added since the last time. */
static void index_new_lists(const pfb_scope *scope)
{
    for (;;) {
        const pfb_node *declaration =
            pfb_catalog_at(scope, "GlobalConstants", scope->datatypes->constant_lists);
        if (!declaration)
            return;
        scope->datatypes->constant_lists++;
        add_constants(scope, declaration, declaration);
        PFB_EACH_CHILD (list, declaration, "GlobalConstants")
            add_constants(scope, declaration, list);
    }
}

static bool take_part(pfb_span *path, const char *part)
{
    pfb_span rest = *path;
    if (*part && !(pfb_take_word(&rest, part) && pfb_take_word(&rest, "::")))
        return false;
    *path = rest;
    return true;
}

static const char *list_of(const pfb_constant *constant)
{
    return pfb_node_text(constant->declaration, "Name");
}

/* Whether `path`, which is empty or ends in `::`, is the constant's package and list, or only its
 * package as 4diac first wrote it. */
static bool is_home(const pfb_constant *constant, pfb_span path)
{
    if (pfb_span_empty(path) || !take_part(&path, constant->package))
        return false;
    return pfb_span_empty(path) || (take_part(&path, list_of(constant)) && pfb_span_empty(path));
}

/* Whether `path` is the list, after none or the last of the parts of its package. */
static bool is_end_of_home(const pfb_constant *constant, pfb_span path)
{
    if (pfb_span_empty(path))
        return true;
    for (const char *package = constant->package;;) {
        pfb_span rest = path;
        if (take_part(&rest, package) && take_part(&rest, list_of(constant)) &&
            pfb_span_empty(rest))
            return true;
        if (!*package)
            return false;
        const char *next = strstr(package, "::");
        package = next ? next + 2 : "";
    }
}

static pfb_span path_of(pfb_span name) { return (pfb_span){name.at, pfb_last_name(name).at}; }

/* How well a constant answers to a name, from not at all to best. */
enum match {
    UNRELATED,
    ANYWHERE,
    IMPORTED_WITH_ALL,
    SAME_PACKAGE,
    IMPORTED,
    SAME_LIST,
    EXACT
};

static enum match match_of_import(const pfb_constant *constant, pfb_span import, pfb_span path)
{
    const pfb_span last = pfb_last_name(import);
    if (pfb_span_is(last, "*"))
        return is_home(constant, path_of(import)) ? IMPORTED_WITH_ALL : ANYWHERE;
    if (pfb_span_empty(path) && pfb_span_is(last, pfb_node_text(constant->variable, "Name")))
        return is_home(constant, path_of(import)) ? IMPORTED : UNRELATED;
    if (take_part(&import, constant->package) && pfb_span_is(import, list_of(constant)))
        return pfb_span_empty(path) ? IMPORTED_WITH_ALL : IMPORTED;
    return ANYWHERE;
}

static enum match match_of(const pfb_scope *scope, const pfb_constant *constant, pfb_span path)
{
    if (is_home(constant, path))
        return EXACT;
    if (!is_end_of_home(constant, path))
        return UNRELATED;
    if (constant->declaration == scope->declaration)
        return SAME_LIST;
    enum match best = ANYWHERE;
    if (scope->declaration &&
        pfb_span_is(pfb_span_of(package_of(scope->declaration)), constant->package))
        best = SAME_PACKAGE;
    bool another_is_imported = false;
    PFB_EACH_CHILD (import, compiler_info(scope->declaration), "Import") {
        const enum match match =
            match_of_import(constant, pfb_span_of(pfb_node_text(import, "declaration")), path);
        another_is_imported = another_is_imported || match == UNRELATED;
        best = match > best ? match : best;
    }
    return another_is_imported && best < IMPORTED ? UNRELATED : best;
}

/* Projects carry copies of their libraries. */
static bool are_copies(const pfb_constant *a, const pfb_constant *b)
{
    static const char *const keys[] = {"Type", "ArraySize", "InitialValue"};
    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++)
        if (strcmp(pfb_node_text(a->variable, keys[i]), pfb_node_text(b->variable, keys[i])) != 0)
            return false;
    return strcmp(a->package, b->package) == 0 && strcmp(list_of(a), list_of(b)) == 0;
}

static void work_out(const pfb_scope *scope, pfb_constant *constant)
{
    const pfb_scope inner = pfb_scope_within(scope, constant->declaration);
    constant->kept.progress = PFB_BEING_READ;
    scope->datatypes->depth++;
    const pfb_datatype *type = pfb_datatype_declared(&inner, constant->variable);
    if (type && pfb_is_generic(type))
        pfb_error(scope->report, pfb_node_place(constant->variable, "Type"),
                  "a constant cannot have the generic type %s", type->name);
    else if (type)
        constant->value = pfb_declared_value(&inner, type, constant->variable, "InitialValue");
    scope->datatypes->depth--;
    constant->kept = (pfb_kept_type){constant->value ? type : NULL, PFB_READ};
}

static pfb_lookup value_of(const pfb_reader *reader, pfb_constant *constant, pfb_span name,
                           pfb_typed_value *found)
{
    if (constant->kept.progress == PFB_UNREAD &&
        reader->scope->datatypes->depth < PFB_DEEPEST_READING)
        work_out(reader->scope, constant);
    if (constant->kept.type) {
        *found = (pfb_typed_value){constant->kept.type, constant->value};
        return PFB_LOOKUP_FOUND;
    }
    static const char *const causes[] = {[PFB_UNREAD] =
                                             "is at the end of too long a chain of others",
                                         [PFB_BEING_READ] = "is recursive: it is defined by itself",
                                         [PFB_READ] = "cannot be used, as it has a fault"};
    pfb_refuse(reader, "the constant %.*s %s", PFB_SHOWN(name), causes[constant->kept.progress]);
    return PFB_LOOKUP_REFUSED;
}

static pfb_lookup not_found(const pfb_reader *reader, pfb_span name)
{
    pfb_span meant = name;
    bool is_meant = pfb_is_full_constant_name(name);
    PFB_EACH_CHILD (import, compiler_info(reader->scope->declaration), "Import") {
        const pfb_span imported = pfb_span_of(pfb_node_text(import, "declaration"));
        const pfb_span last = pfb_last_name(imported);
        if (pfb_span_length(last) == pfb_span_length(name) &&
            memcmp(last.at, name.at, pfb_span_length(name)) == 0) {
            meant = imported;
            is_meant = true;
        }
    }
    if (!is_meant)
        return PFB_LOOKUP_UNKNOWN;
    char typed[PFB_LONGEST_SUGGESTION + 1];
    pfb_span_copy(pfb_last_name(name), typed, sizeof typed);
    pfb_suggestion suggestion = {.typed = typed};
    pfb_suggest_constants(reader->scope, &suggestion);
    const size_t length = pfb_span_length(meant);
    pfb_refuse(reader, "there is no constant %.*s%s",
               length < LONGEST_SHOWN_NAME ? (int)length : LONGEST_SHOWN_NAME, meant.at,
               suggestion.text[0] && suggestion.distance
                   ? suggestion.text
                   : "; check its package, or name its folder with --types");
    return PFB_LOOKUP_REFUSED;
}

pfb_lookup pfb_look_up_constant(const pfb_reader *reader, pfb_span name, pfb_typed_value *constant)
{
    if (!pfb_is_name(name))
        return PFB_LOOKUP_UNKNOWN;
    const struct pfb_datatypes *store = reader->scope->datatypes;
    index_new_lists(reader->scope);
    const pfb_span last = pfb_last_name(name);
    const uint32_t first = pfb_name_find(&store->constant_names, 0, last.at, pfb_span_length(last));

    pfb_constant *best = NULL;
    const pfb_constant *rival = NULL;
    enum match best_match = UNRELATED;
    for (pfb_constant *one = first == PFB_NONE ? NULL : store->constants.at[first]; one;
         one = one->namesake) {
        const enum match match = match_of(reader->scope, one, path_of(name));
        if (match > best_match) {
            best = one;
            best_match = match;
            rival = NULL;
        } else if (best && match == best_match && !are_copies(best, one)) {
            rival = one;
        }
    }
    if (!best)
        return not_found(reader, name);
    if (!rival)
        return value_of(reader, best, name, constant);
    pfb_refuse(reader,
               "the constant %.*s is in both %s%s%s and %s%s%s; write its full name, or import one",
               PFB_SHOWN(name), rival->package, *rival->package ? "::" : "", list_of(rival),
               best->package, *best->package ? "::" : "", list_of(best));
    return PFB_LOOKUP_REFUSED;
}

void pfb_suggest_constants(const pfb_scope *scope, pfb_suggestion *suggestion)
{
    for (size_t i = 0; i < scope->datatypes->constants.count; i++)
        pfb_suggest(suggestion, pfb_node_text(scope->datatypes->constants.at[i]->variable, "Name"));
}

const pfb_datatype *pfb_find_constant(const pfb_scope *scope, const char *name, const void **value)
{
    char problem[PFB_MESSAGE_SIZE];
    const pfb_reader reader = {scope, problem};
    pfb_typed_value constant;
    if (pfb_look_up_constant(&reader, pfb_span_of(name), &constant) != PFB_LOOKUP_FOUND)
        return NULL;
    if (value)
        *value = constant.value;
    return constant.type;
}
