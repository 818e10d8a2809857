/* Which attributes each kind of item has, and what form their values take. */
#ifndef PFB_EDD_EDDL_GRAMMAR_H
#define PFB_EDD_EDDL_GRAMMAR_H

#include "runtime/support/suggest.h"

#include <stdbool.h>

#define PFB_EDDL_KINDS                                                                             \
    "VARIABLE RECORD ARRAY COLLECTION VARIABLE_LIST LIST FILE ITEM_ARRAY BLOCK MENU METHOD "       \
    "COMMAND UNIT REFRESH WRITE_AS_ONE CHART SOURCE AXIS GRAPH WAVEFORM GRID IMAGE"
#define PFB_EDDL_REAL_TYPES "FLOAT DOUBLE"
#define PFB_EDDL_ENUMERATED_TYPES "ENUMERATED BIT_ENUMERATED"
#define PFB_EDDL_STRING_TYPES "VISIBLE OCTET BITSTRING PASSWORD ASCII PACKED_ASCII"
#define PFB_EDDL_CLASSES                                                                           \
    "INPUT OUTPUT CONTAINED DYNAMIC OPERATE TUNE ALARM SERVICE DIAGNOSTIC LOCAL DEVICE "           \
    "CORRECTION HART ANALOG_INPUT ANALOG_OUTPUT COMPUTATION DIGITAL_INPUT DIGITAL_OUTPUT "         \
    "DISCRETE FREQUENCY LOCAL_DISPLAY OPTIONAL SPECIALIST TEMPORARY"

typedef enum pfb_eddl_shape {
    /* One value and a semicolon, or a conditional of such. */
    PFB_EDDL_A_TEXT,
    PFB_EDDL_AN_EXPRESSION,
    PFB_EDDL_A_CONSTANT, /* a text or an expression */
    PFB_EDDL_A_WORD,
    PFB_EDDL_JOINED_WORDS,
    PFB_EDDL_A_REFERENCE,
    /* A list in braces, with conditionals around any part of it. */
    PFB_EDDL_REFERENCES,
    PFB_EDDL_EXPRESSIONS,
    PFB_EDDL_MEMBERS,
    PFB_EDDL_ENTRIES,
    PFB_EDDL_ELEMENTS,
    PFB_EDDL_MENU_ITEMS,
    PFB_EDDL_DATA_ITEMS,
    PFB_EDDL_RESPONSE_CODES,
    PFB_EDDL_VECTORS,
    /* Forms of their own. */
    PFB_EDDL_A_DATA_TYPE,
    PFB_EDDL_POINTS,
    PFB_EDDL_A_TRANSACTION,
    PFB_EDDL_CODE
} pfb_eddl_shape;

/* Each list has spaces between its words. */
typedef struct pfb_eddl_rule {
    const char *keywords;
    const char *owners; /* kinds of item, or in lower case a part of one; NULL for any item */
    pfb_eddl_shape shape;
    const char *words;   /* that the value may be */
    const char *targets; /* the kinds of item that it may refer to; NULL for any */
} pfb_eddl_rule;

/* NULL if that owner has no such attribute. */
const pfb_eddl_rule *pfb_eddl_rule_for(const char *owner, const char *keyword);

/* The attribute that a kind of item cannot do without, or NULL. */
const char *pfb_eddl_required(const char *kind);

/* Whether a word starts an item, an attribute or a conditional, and so cannot name an item. */
bool pfb_eddl_is_keyword(const char *word);

void pfb_eddl_suggest_among(pfb_suggestion *suggestion, const char *list);
void pfb_eddl_suggest_attribute(pfb_suggestion *suggestion, const char *owner);

#endif
