/* Tells what a file holds without parsing it, so that a folder costs little until it is used. */
#ifndef PFB_RUNTIME_FILE_SURVEY_H
#define PFB_RUNTIME_FILE_SURVEY_H

#include "runtime/types/declaration.h"

typedef struct pfb_survey {
    enum {
        PFB_FILE_FOREIGN,
        PFB_FILE_WITHOUT_TYPES,
        PFB_FILE_ONE_TYPE,
        PFB_FILE_UNCERTAIN /* only reading it will tell */
    } holds;
    pfb_declared declared; /* these two are of the one type */
    char name[256];
} pfb_survey;

pfb_survey pfb_survey_file(const char *path);

/* Goes by the extension, and by the root element where that is .xml. */
bool pfb_is_iec_61499_file(const char *path);

#endif
