/* Writes the text form of IEC 61499-1 Annex B, such that the reader gives the model back. */
#ifndef PFB_RUNTIME_TEXT_WRITER_H
#define PFB_RUNTIME_TEXT_WRITER_H

#include "runtime/model/model.h"

/* Writes each child of `root`, which may be NULL. False, reported, if the text would not behave as
 * the model does. The caller checks the stream for errors. */
bool pfb_write_text_form(const pfb_node *root, FILE *stream, pfb_report *report);

/* The same for one declaration. */
bool pfb_write_text_declaration(const pfb_node *declaration, FILE *stream, pfb_report *report);

#endif
