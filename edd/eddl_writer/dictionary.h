/* Translations, found by their English text. The file has the form of an EDDL dictionary. */
#ifndef PFB_EDD_DICTIONARY_H
#define PFB_EDD_DICTIONARY_H

#include "runtime/support/memory.h"
#include "runtime/support/name_index.h"
#include "runtime/support/report.h"

#include <stdbool.h>

typedef struct pfb_translation {
    char language[3];
    const char *text;
    struct pfb_translation *next;
} pfb_translation;

typedef struct pfb_phrase {
    const char *english;
    pfb_translation *translations;
    pfb_place place;
    bool is_used;
} pfb_phrase;

/* All zero is empty. */
typedef struct pfb_dictionary {
    PFB_ARRAY(pfb_phrase) phrases;
    pfb_name_index index;
    pfb_arena arena;
} pfb_dictionary;

/* Borrows the path. False after reporting a fault. */
bool pfb_dictionary_read(pfb_dictionary *dictionary, const char *path, pfb_report *report);

/* The phrase for a text, which is added if it is new. It is good until the next call. */
pfb_phrase *pfb_dictionary_phrase(pfb_dictionary *dictionary, const char *english);

void pfb_dictionary_free(pfb_dictionary *dictionary);

#endif
