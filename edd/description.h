/* One device as a host sees it. Every format is written from this and from nothing else, and it is
 * made from the linked system, so a description cannot differ from the device. */
#ifndef PFB_EDD_DESCRIPTION_H
#define PFB_EDD_DESCRIPTION_H

#include <pfb/device.h>

#include "runtime/link/system.h"

/* An array or structure with more values than this is not described. */
#define PFB_MOST_DESCRIBED_ELEMENTS 256

typedef struct pfb_described_parameter {
    const pfb_parameter *row; /* for a pin of a user's IEC 61499 type, one made to match */
    unsigned index;
    pfb_value value;  /* as the device starts */
    pfb_units units;  /* as the device starts */
    bool is_fed;      /* a wire or channel overwrites it, so a host cannot write it */
    bool is_lockable; /* the device's WRITE_LOCK refuses a host's write */
    /* Only for a pin of a user's IEC 61499 type: its own type, and its value in that form. Where
     * no parameter has that type, `row->type` is 0 and `value` is empty. */
    const pfb_datatype *datatype;
    const void *data;
} pfb_described_parameter;

typedef struct pfb_described_block {
    const char *name; /* unique in the device; inside a composite it has dots */
    const char *type_name;
    const char *help;
    /* NULL for a user's IEC 61499 type, which has only its pins: no modes, and no number. */
    const pfb_block_type *type;
    const pfb_block *block;
    uint32_t instance;
    /* In the order of their indices. An array or structure of a user's IEC 61499 type is here as
     * its elements, named as in paths (LIMITS.HI, TABLE[2]), which share its index. */
    const pfb_described_parameter *parameters;
    unsigned parameter_count;
} pfb_described_block;

typedef struct pfb_description {
    const pfb_system *system;
    const pfb_device *device;
    /* The device block, and then the rest as they are declared. Plant models are left out. */
    const pfb_described_block *blocks;
    size_t block_count;
    pfb_arena arena;
} pfb_description;

/* `device` is its instance. The system must last as long as the description. */
pfb_description pfb_describe(const pfb_system *system, uint32_t device);
void pfb_description_free(pfb_description *description);

/* Names each pin that is left out for its size. */
void pfb_warn_of_missing_pins(const pfb_description *description, pfb_report *report);

#endif
