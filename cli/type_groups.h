/* The groups in which the types in C are listed and exported. */
#ifndef PFB_CLI_TYPE_GROUPS_H
#define PFB_CLI_TYPE_GROUPS_H

#include <pfb/parameter.h>

typedef struct pfb_type_group {
    uint8_t kind;
    const char *heading;
    const char *folder;
} pfb_type_group;

/* Ends with one that has no heading. */
extern const pfb_type_group pfb_type_groups[];

#endif
