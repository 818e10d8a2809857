/* Decides which declaration a name means. */
#include "runtime/types/catalog_store.h"

#include <string.h>
#include <strings.h>

/* Each compares every name, so without an end a library with many gaps would take quadratic time.
 */
#define MOST_SUGGESTIONS 100

typedef enum package_match {
    BY_LAST_SEGMENT,
    BY_OWN_PACKAGE,
    BY_IMPORT,
    EXACTLY
} package_match;

/* What makes one entry better than another, the weightiest first. Entries of different packages
 * that tie in the first two are ambiguous. */
enum {
    KIND,
    PACKAGE,
    SAME_FILE,
    NAMED,
    SOUND,
    BODY,
    NEARNESS,
    AGE,
    MERIT_COUNT
};

typedef struct candidate {
    pfb_entry *entry;
    size_t merits[MERIT_COUNT];
} candidate;

typedef struct name_search {
    const pfb_scope *scope;
    pfb_query query;
    pfb_type_name name;
    pfb_name_part own_package;
    const pfb_node *imports; /* their parent */
    const char *own_file;
} name_search;

static name_search begin_search(const pfb_scope *scope, pfb_query query)
{
    name_search search = {
        .scope = scope, .query = query, .name = pfb_split_name(query.name), .own_file = ""};
    if (!search.name.package.length && query.instance) {
        const char *name_space = pfb_node_text(query.instance, "Namespace");
        search.name.package = (pfb_name_part){name_space, strlen(name_space)};
    }
    const pfb_node *asker = scope->declaration ? scope->declaration : query.instance;
    if (asker && pfb_node_place(asker, NULL).file)
        search.own_file = pfb_node_place(asker, NULL).file;
    if (scope->declaration) {
        search.own_package = pfb_declared_name(scope->declaration).package;
        search.imports = pfb_node_child(scope->declaration, NULL, "CompilerInfo");
    }
    return search;
}

static uint32_t first_namesake(const name_search *search)
{
    return pfb_name_find(&search->scope->catalog->last_names, 0, search->name.last.text,
                         search->name.last.length);
}

static bool is_of_kind(const name_search *search, const pfb_entry *entry)
{
    return entry->declared == PFB_DECLARES_NO_TYPE ||
           (search->query.kinds & PFB_KIND_BIT(entry->declared));
}

/* The next entry of the name and kind after `previous` (NULL: the first), or NULL. */
static pfb_entry *namesake(const name_search *search, const pfb_entry *previous)
{
    pfb_entry *entries = search->scope->catalog->entries.at;
    uint32_t index = previous ? previous->namesake : first_namesake(search);
    while (index != PFB_NONE && !is_of_kind(search, &entries[index]))
        index = entries[index].namesake;
    return index == PFB_NONE ? NULL : &entries[index];
}

static package_match match_package(const name_search *search, pfb_name_part package)
{
    if (pfb_parts_alike(package, search->name.package))
        return EXACTLY;
    if (search->name.package.length)
        return BY_LAST_SEGMENT;
    PFB_EACH_CHILD (import, search->imports, "Import") {
        const pfb_type_name imported = pfb_split_name(pfb_node_text(import, "declaration"));
        if (pfb_parts_alike(imported.package, package) &&
            (imported.last.text[0] == '*' || pfb_parts_alike(imported.last, search->name.last)))
            return BY_IMPORT;
    }
    return pfb_parts_alike(package, search->own_package) ? BY_OWN_PACKAGE : BY_LAST_SEGMENT;
}

static size_t folders_in_common(const char *a, const char *b)
{
    size_t count = 0;
    for (; *a && *a == *b; a++, b++)
        count += *a == '/';
    return count;
}

static candidate judge(const name_search *search, pfb_entry *entry)
{
    const pfb_source_file *file = &search->scope->catalog->files.at[entry->file];
    return (candidate){
        entry,
        {[KIND] = search->query.preferred_kinds & PFB_KIND_BIT(entry->declared) ? 1 : 0,
         [PACKAGE] = match_package(search, entry->package),
         [SAME_FILE] = strcmp(file->path, search->own_file) == 0,
         [NAMED] = file->is_named,
         [SOUND] = file->errors == 0,
         [BODY] = entry->has_body,
         [NEARNESS] = folders_in_common(file->path, search->own_file),
         [AGE] = PFB_NONE - entry->file}};
}

static bool is_better(const candidate *a, const candidate *b)
{
    for (unsigned i = 0; i < MERIT_COUNT; i++)
        if (a->merits[i] != b->merits[i])
            return a->merits[i] > b->merits[i];
    return a->entry < b->entry;
}

static candidate best_candidate(const name_search *search)
{
    candidate best = {0};
    for (pfb_entry *entry = namesake(search, NULL); entry; entry = namesake(search, entry)) {
        if (!entry->node)
            continue;
        const candidate next = judge(search, entry);
        if (!best.entry || is_better(&next, &best))
            best = next;
    }
    return best;
}

/* An entry of another package that the name fits as well as it fits the best. */
static const pfb_entry *find_rival(const name_search *search, const candidate *best)
{
    const pfb_entry *rival = NULL;
    for (pfb_entry *entry = namesake(search, NULL); entry; entry = namesake(search, entry)) {
        if (!entry->node || pfb_parts_alike(entry->package, best->entry->package))
            continue;
        const candidate other = judge(search, entry);
        if (other.merits[KIND] == best->merits[KIND] &&
            other.merits[PACKAGE] == best->merits[PACKAGE] && !(rival && rival->has_body))
            rival = entry;
    }
    return rival;
}

static void read_namesakes(const name_search *search)
{
    struct pfb_catalog *catalog = search->scope->catalog;
    pfb_survey_folders(catalog);
    /* By number, since reading adds entries and so moves them. */
    for (uint32_t i = first_namesake(search); i != PFB_NONE; i = catalog->entries.at[i].namesake)
        if (is_of_kind(search, &catalog->entries.at[i]))
            pfb_read_source(catalog, catalog->entries.at[i].file);
}

/* A bad file that should hold the name must not let a built-in type take its place unnoticed. */
static void report_lost_namesakes(const name_search *search, bool is_found)
{
    for (pfb_entry *entry = namesake(search, NULL); entry; entry = namesake(search, entry)) {
        if (entry->node || !search->scope->catalog->files.at[entry->file].errors)
            continue;
        if (is_found)
            pfb_warn_of_source(search->scope, entry->file);
        else
            pfb_report_source(search->scope, entry->file);
    }
}

static uint64_t hash_of(pfb_entry *entry)
{
    if (!entry->hash)
        entry->hash = pfb_content_hash(entry->node);
    return entry->hash;
}

static void warn_of_duplicates(const name_search *search, pfb_entry *used, bool in_its_file_only)
{
    for (pfb_entry *entry = namesake(search, NULL); entry; entry = namesake(search, entry)) {
        if (entry == used || !entry->node || entry->is_warned_of ||
            entry->declared != used->declared || !pfb_parts_alike(entry->package, used->package) ||
            (in_its_file_only && entry->file != used->file) || hash_of(entry) == hash_of(used))
            continue;
        entry->is_warned_of = true;
        const pfb_place place = pfb_node_place(used->node, NULL);
        pfb_warning(search->scope->report, pfb_node_place(entry->node, NULL),
                    "%s is declared differently at %s:%lu, and that one is used", entry->last,
                    place.file, (unsigned long)place.line);
    }
}

static bool is_standard_package(pfb_name_part package)
{
    static const char *const roots[] = {"iec61499", "iec61131", "eclipse4diac"};
    for (size_t i = 0; package.length && i < sizeof roots / sizeof *roots; i++)
        if (strncasecmp(package.text, roots[i], strlen(roots[i])) == 0)
            return true;
    return false;
}

/* Whether the name, or its import, asks for the standard library's type. */
static bool asks_for_standard(const name_search *search)
{
    if (search->name.package.length)
        return is_standard_package(search->name.package);
    PFB_EACH_CHILD (import, search->imports, "Import") {
        const pfb_type_name imported = pfb_split_name(pfb_node_text(import, "declaration"));
        if (pfb_parts_alike(imported.last, search->name.last))
            return is_standard_package(imported.package);
    }
    return false;
}

/* Whether the standard library's type is asked for, and the best is only a user's namesake. */
static bool is_unrelated(const name_search *search, const candidate *best)
{
    return best->merits[PACKAGE] < BY_IMPORT && best->entry->package.length &&
           !is_standard_package(best->entry->package) && asks_for_standard(search);
}

/* Whether it has algorithms, and all are in the language of another runtime, such as C++. */
static bool is_foreign_code(const pfb_node *declaration)
{
    bool has_one = false;
    PFB_EACH_CHILD (body, declaration, NULL) {
        PFB_EACH_CHILD (algorithm, body, "Algorithm") {
            if (!pfb_node_child(algorithm, NULL, "Other"))
                return false;
            has_one = true;
        }
    }
    return has_one;
}

/* 4diac copies its FB_RANDOM, in C++, into every project. */
static pfb_answer instead_of_foreign_code(const name_search *search, uint32_t index)
{
    const pfb_node *foreign = search->scope->catalog->entries.at[index].node;
    const pfb_answer answer = pfb_find_supplied(search->scope, search->query, NULL);
    if (!answer.node || !pfb_same_pins(answer.node, foreign))
        return (pfb_answer){0};
    pfb_entry *entry = &search->scope->catalog->entries.at[index];
    if (!entry->is_warned_of)
        pfb_warning(search->scope->report, pfb_node_place(foreign, NULL),
                    "%s is not written in Structured Text, so the built-in type with the same "
                    "name and pins runs instead",
                    entry->last);
    entry->is_warned_of = true;
    return answer;
}

/* The built-in or C type to which the user's best gives way, if it does. */
static pfb_answer supplied_instead(const name_search *search, const candidate *best)
{
    const pfb_entry entry = *best->entry; /* a copy, as the library may look up other names */
    const struct pfb_catalog *catalog = search->scope->catalog;
    if (catalog->files.at[entry.file].errors)
        return (pfb_answer){0};
    if (entry.has_body)
        return is_foreign_code(entry.node)
                   ? instead_of_foreign_code(search, (uint32_t)(best->entry - catalog->entries.at))
                   : (pfb_answer){0};
    const pfb_answer answer = pfb_find_supplied(search->scope, search->query, entry.node);
    /* An adapter never has a body, so only its pins tell a copy from a namesake. */
    if (entry.declared == PFB_DECLARES_ADAPTER &&
        !(answer.node && pfb_same_pins(answer.node, entry.node)))
        return (pfb_answer){0};
    return answer;
}

pfb_answer pfb_catalog_resolve(const pfb_scope *scope, pfb_query query)
{
    if (pfb_is_builtin(scope->declaration)) {
        /* What a built-in type is made of does not change with the user's files. */
        const pfb_answer answer = pfb_find_supplied(scope, query, NULL);
        if (answer.node || answer.native)
            return answer;
    }
    const name_search search = begin_search(scope, query);
    candidate best = best_candidate(&search);
    const bool is_at_hand = best.entry && best.merits[SAME_FILE] && best.merits[BODY] &&
                            best.merits[PACKAGE] == EXACTLY;
    if (!is_at_hand) {
        read_namesakes(&search);
        best = best_candidate(&search);
        report_lost_namesakes(&search, best.entry && best.merits[SOUND]);
    }
    if (!best.entry || is_unrelated(&search, &best))
        return pfb_find_supplied(scope, query, NULL);

    const uint32_t index = (uint32_t)(best.entry - scope->catalog->entries.at);
    const pfb_answer supplied = supplied_instead(&search, &best);
    best.entry = &scope->catalog->entries.at[index];
    const bool gives_way = supplied.node || supplied.native;
    const pfb_entry *rival = find_rival(&search, &best);
    if (gives_way && (!rival || !rival->has_body || asks_for_standard(&search)))
        return supplied;
    if (rival)
        return (pfb_answer){.rivals = {best.entry->node, rival->node}};
    pfb_report_source(scope, best.entry->file);
    warn_of_duplicates(&search, best.entry, is_at_hand);
    return (pfb_answer){.node = best.entry->node};
}

const pfb_node *pfb_catalog_find(const pfb_scope *scope, const char *tag, const char *name)
{
    const pfb_query query = {.name = name, .kinds = PFB_KIND_BIT(pfb_declared_by(tag))};
    return pfb_catalog_resolve(scope, query).node;
}

const pfb_block_type *pfb_catalog_native(const pfb_scope *scope, const char *name)
{
    const pfb_block_type *type = pfb_find_native(scope->catalog, pfb_split_name(name).last);
    if (!type)
        return NULL;
    const pfb_query query = {.name = name, .kinds = PFB_KIND_BIT(pfb_native_kind(type))};
    return pfb_catalog_resolve(scope, query).native;
}

void pfb_name_rivals(const pfb_answer *answer, char *text, size_t size)
{
    const pfb_type_name a = pfb_declared_name(answer->rivals[0]);
    const pfb_type_name b = pfb_declared_name(answer->rivals[1]);
    snprintf(text, size, "%.*s%s%.*s or %.*s%s%.*s", (int)a.package.length, a.package.text,
             a.package.length ? "::" : "", (int)a.last.length, a.last.text, (int)b.package.length,
             b.package.text, b.package.length ? "::" : "", (int)b.last.length, b.last.text);
}

void pfb_catalog_suggest_kinds(const pfb_scope *scope, unsigned kinds, pfb_suggestion *suggestion)
{
    struct pfb_catalog *catalog = scope->catalog;
    pfb_survey_folders(catalog);
    while (catalog->bad_files_warned_of < catalog->bad_files.count)
        pfb_warn_of_source(scope, catalog->bad_files.at[catalog->bad_files_warned_of++]);
    if (++catalog->suggestions_sought > MOST_SUGGESTIONS)
        return;

    const char *typed = suggestion->typed;
    suggestion->typed = pfb_split_name(typed).last.text;
    for (size_t i = 0; i < catalog->entries.count; i++) {
        const pfb_entry *entry = &catalog->entries.at[i];
        if ((kinds & PFB_KIND_BIT(entry->declared)) &&
            (entry->node || !catalog->files.at[entry->file].is_read))
            pfb_suggest(suggestion, entry->last);
    }
    pfb_suggest_supplied(scope, kinds, suggestion);
    suggestion->typed = typed;
}

void pfb_catalog_suggest(const pfb_scope *scope, const char *tag, pfb_suggestion *suggestion)
{
    const pfb_query query = {.name = suggestion->typed,
                             .kinds = PFB_KIND_BIT(pfb_declared_by(tag))};
    const pfb_answer answer = pfb_catalog_resolve(scope, query);
    if (!answer.rivals[0]) {
        pfb_catalog_suggest_kinds(scope, query.kinds, suggestion);
        return;
    }
    const size_t length =
        (size_t)snprintf(suggestion->text, sizeof suggestion->text, "; say which: ");
    pfb_name_rivals(&answer, suggestion->text + length, sizeof suggestion->text - length);
    suggestion->distance = 0;
}
