/* Types and systems in the text form of IEC 61499-1 Annex B; see docs/text-form.md. */
#ifndef PFB_RUNTIME_TEXT_READER_H
#define PFB_RUNTIME_TEXT_READER_H

#include "runtime/model/model.h"

/* `file` names the text in messages, and must last as long as the model. */
void pfb_read_text_form(pfb_model *model, const char *text, const char *file, pfb_report *report);

#endif
