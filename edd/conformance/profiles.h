/* Which block of IEC 61804-2 a type stands for, and what Annex A demands of it. */
#ifndef PFB_EDD_CONFORMANCE_PROFILES_H
#define PFB_EDD_CONFORMANCE_PROFILES_H

#include "edd/inventory.h"

/* Bits, so that a clause can name several. */
enum pfb_profile_bit {
    PFB_PROFILE_ANALOG_INPUT = 0x001,
    PFB_PROFILE_ANALOG_OUTPUT = 0x002,
    PFB_PROFILE_DISCRETE_INPUT = 0x004,
    PFB_PROFILE_DISCRETE_OUTPUT = 0x008,
    PFB_PROFILE_CALCULATION = 0x010,
    PFB_PROFILE_CONTROL = 0x020,
    PFB_PROFILE_COMPONENT = 0x040,
    PFB_PROFILE_TEMPERATURE = 0x080,
    PFB_PROFILE_PRESSURE = 0x100,
    PFB_PROFILE_MODULATING = 0x200,
    PFB_PROFILE_ON_OFF = 0x400,
    PFB_PROFILE_DEVICE = 0x800,
    PFB_PROFILE_OTHER_SENSOR = 0x1000,

    PFB_PROFILE_INPUTS = PFB_PROFILE_ANALOG_INPUT | PFB_PROFILE_DISCRETE_INPUT,
    PFB_PROFILE_OUTPUTS = PFB_PROFILE_ANALOG_OUTPUT | PFB_PROFILE_DISCRETE_OUTPUT,
    PFB_PROFILE_APPLICATIONS =
        PFB_PROFILE_INPUTS | PFB_PROFILE_OUTPUTS | PFB_PROFILE_CALCULATION | PFB_PROFILE_CONTROL
};

typedef enum pfb_standing {
    PFB_STANDING_STANDARD, /* the library's own block for that clause */
    PFB_STANDING_ADDITION, /* another of the library's, of the same kind */
    PFB_STANDING_MAKERS
} pfb_standing;

typedef struct pfb_classified_type {
    const pfb_used_type *used;
    unsigned profile; /* one bit, or 0 for an IEC 61499 type */
    const char *clause;
    pfb_standing standing;
    char missing[320]; /* the mandatory parameters that it lacks, with commas */
} pfb_classified_type;

pfb_classified_type pfb_classify_type(const pfb_used_type *used);

#endif
