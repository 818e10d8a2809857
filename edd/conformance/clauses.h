/* The clauses of IEC 61804-2, and what each needs of a device. */
#ifndef PFB_EDD_CONFORMANCE_CLAUSES_H
#define PFB_EDD_CONFORMANCE_CLAUSES_H

#include <stddef.h>

typedef enum pfb_clause_rule {
    PFB_CLAUSE_PLAIN,   /* as in the library, if the device has what it needs */
    PFB_CLAUSE_ABSENT,  /* not in the library */
    PFB_CLAUSE_HEADING, /* its subclauses follow only if the device has the library's block */
    PFB_CLAUSE_CHANNEL, /* its option is fixed, so it is there only if it is in use */
    PFB_CLAUSE_TYPES,   /* partial unless each type that it covers has all that is mandatory */
    PFB_CLAUSE_IDENTIFICATION
} pfb_clause_rule;

typedef struct pfb_clause {
    const char *number;
    const char *key_word;
    const char *constraint; /* why it is partial or absent in the library; NULL if it is whole */
    /* Each of these two is NULL, or names parameters with spaces between them. */
    const char *parameter; /* it needs a block that has one of these */
    const char *options;   /* it is in use if one of these has left its default */
    unsigned needs;        /* any of these profiles; 0 for those of its heading, or none */
    pfb_clause_rule rule;
} pfb_clause;

extern const pfb_clause pfb_clauses[];
extern const size_t pfb_clause_count;

#endif
