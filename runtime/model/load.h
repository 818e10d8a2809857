#ifndef PFB_RUNTIME_LOAD_H
#define PFB_RUNTIME_LOAD_H

#include "runtime/model/model.h"

/* Adds a file's declarations to the model. After a fault of syntax it reads on, and the model holds
 * what could be read. False if the file could not be read at all. */
bool pfb_model_load(pfb_model *model, const char *path, pfb_report *report);

#endif
