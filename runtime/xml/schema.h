/* What the DTDs of IEC 61499-2 Annex A allow in each element, and in which order. */
#ifndef PFB_RUNTIME_SCHEMA_H
#define PFB_RUNTIME_SCHEMA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pfb_xml_rule {
    const char *tag;
    /* Words between spaces. `!` before one: it is required. */
    const char *attributes;
    /* Likewise, in order. `~` before one: it is not in the DTD, and this is where 4diac has it.
     * Those joined by `|` may be mixed. */
    const char *children;
    bool is_list; /* it may occur once, and not empty */
} pfb_xml_rule;

typedef struct pfb_xml_word {
    const char *text; /* not terminated */
    size_t length;
    bool is_required;
} pfb_xml_word;

/* NULL for an element that neither the DTDs nor 4diac give an order to. */
const pfb_xml_rule *pfb_xml_rule_for(const char *tag);

/* Moves on to the next word of a list. Start with `{.text = list}`. False at its end. */
bool pfb_xml_next_word(pfb_xml_word *word);

bool pfb_xml_word_is(const pfb_xml_word *word, const char *name);
bool pfb_xml_list_has(const char *list, const char *name);

bool pfb_xml_allows_child(const pfb_xml_rule *rule, const char *tag);

/* Whether no element may have two of these. Lists are not counted, as they can be joined. */
bool pfb_xml_occurs_once(const char *tag);

/* False if the DTD lists the values of this attribute, and this is not one of them. */
bool pfb_xml_allows_value(const char *tag, const char *key, const char *value);

#endif
