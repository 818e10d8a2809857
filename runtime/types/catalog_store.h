/* What the catalog's files share, and what classes need of it. */
#ifndef PFB_RUNTIME_CATALOG_STORE_H
#define PFB_RUNTIME_CATALOG_STORE_H

#include "runtime/support/name_index.h"
#include "runtime/types/catalog.h"
#include "runtime/types/declaration.h"

#include <sys/stat.h>

typedef struct pfb_source_file {
    const char *path;
    const pfb_node *root; /* NULL if it could not be read */
    const char *messages; /* what reading it said, held back */
    unsigned long errors, warnings;
    bool is_read, is_named, is_reported, is_warned_of;
} pfb_source_file;

/* A user's declaration. One with no node says only that its file should hold such a name. */
typedef struct pfb_entry {
    const pfb_node *node;
    pfb_name_part package;
    const char *last;
    uint64_t hash;     /* 0 until it is needed */
    uint32_t file;     /* in `files` */
    uint32_t namesake; /* the next entry with the same last name, or PFB_NONE */
    pfb_declared declared;
    bool has_body, is_warned_of;
} pfb_entry;

typedef struct pfb_kind_list {
    PFB_ARRAY(uint32_t) entries; /* with nodes, in the order they were read */
    PFB_ARRAY(uint32_t) files;   /* that are known to hold one */
    size_t files_read;
} pfb_kind_list;

struct pfb_catalog {
    pfb_model model; /* one arena for all files; the root is that of the file being read */
    pfb_name_index identities, last_names, builtin_names, native_names;
    PFB_ARRAY(pfb_source_file) files;
    PFB_ARRAY(pfb_entry) entries;
    PFB_ARRAY(const char *) folders;
    PFB_ARRAY(const pfb_node *) builtins;
    PFB_ARRAY(const pfb_block_type *) natives;
    pfb_kind_list kinds[PFB_DECLARES_NO_TYPE];
    PFB_ARRAY(uint32_t) bad_files;
    size_t folders_surveyed, bad_files_warned_of, suggestions_sought;
    unsigned long additions; /* while this stays the same, so does the meaning of each name */
};

/* What is asked for, and by which instance if any. Kinds are sets of PFB_KIND_BIT. */
typedef struct pfb_query {
    const char *name;
    unsigned kinds, preferred_kinds;
    const pfb_node *instance;
} pfb_query;

typedef struct pfb_answer {
    const pfb_node *node;
    const pfb_block_type *native;
    const pfb_node *interface; /* the user's, if it gave way to a family's member */
    const pfb_node *rivals[2]; /* if the name is ambiguous; the rest is then NULL */
} pfb_answer;

pfb_answer pfb_catalog_resolve(const pfb_scope *scope, pfb_query query);
void pfb_catalog_suggest_kinds(const pfb_scope *scope, unsigned kinds, pfb_suggestion *suggestion);

/* Writes "a::X or b::X". */
void pfb_name_rivals(const pfb_answer *answer, char *text, size_t size);

/* Files */

#define PFB_IDENTITY_SIZE 40
void pfb_identity_of(const struct stat *status, char identity[PFB_IDENTITY_SIZE]);

void pfb_survey_folders(struct pfb_catalog *catalog);
void pfb_read_source(struct pfb_catalog *catalog, uint32_t file);

/* Gives the messages that were held back, unless that has been done. */
void pfb_report_source(const pfb_scope *scope, uint32_t file);

/* Says, once, that a file which has not been reported has faults. */
void pfb_warn_of_source(const pfb_scope *scope, uint32_t file);

/* Built-in types and those in C */

bool pfb_is_builtin(const pfb_node *declaration);

/* `interface` is the user's declaration of that name that has no body, or NULL. */
pfb_answer pfb_find_supplied(const pfb_scope *scope, pfb_query query, const pfb_node *interface);
const pfb_block_type *pfb_find_native(const struct pfb_catalog *catalog, pfb_name_part name);
pfb_declared pfb_native_kind(const pfb_block_type *type);
void pfb_suggest_supplied(const pfb_scope *scope, unsigned kinds, pfb_suggestion *suggestion);

#endif
