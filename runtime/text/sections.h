/* Which sections each kind of declaration has, and where the model keeps them. The reader and the
 * writer both work from these tables. */
#ifndef PFB_RUNTIME_SECTIONS_H
#define PFB_RUNTIME_SECTIONS_H

#include "runtime/text/grammar.h"

/* A node whose text is a heading, sections and a closing keyword. */
typedef struct pfb_container {
    const char *tag;
    const char *keyword, *closer;
    unsigned kind;         /* one bit */
    const char *interface; /* the tags of those two children; NULL if it has none */
    const char *network;
    bool is_declaration;
    bool has_type; /* its heading is that of an instance */
} pfb_container;

typedef enum pfb_home {
    PFB_IN_OWNER,
    PFB_IN_INTERFACE,
    PFB_IN_NETWORK,
    PFB_IN_LOGIC, /* BasicFB or SimpleFB */
    PFB_IN_CHART  /* ECC; a SimpleFB has its states in itself */
} pfb_home;

typedef struct pfb_section {
    const char *keyword;
    const char *closer; /* NULL if each entry has the keyword and is not in a list */
    unsigned kinds;     /* of container that have it */
    pfb_home home;
    const char *list; /* the child of the home that has the entries; NULL for the home itself */
    const char *entry;
    pfb_entry_reader *read_entry;
    const char *qualifier; /* a word that follows the keyword */
    bool is_alias;         /* read, and never written */
} pfb_section;

/* Each ends with a row of zeros. The sections are in the order of Annex B, and SUBAPPS directly
 * follows FBS. */
extern const pfb_container pfb_containers[];
extern const pfb_section pfb_sections[];

/* NULL if the tag is not a container's. */
const pfb_container *pfb_container_of(const char *tag);

/* The tag that some tools give a network in place of the usual one. */
const char *pfb_other_network(const pfb_container *container);

#endif
