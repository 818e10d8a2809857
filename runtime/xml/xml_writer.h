/* Writes a declaration as a file of IEC 61499-2. */
#ifndef PFB_RUNTIME_XML_WRITER_H
#define PFB_RUNTIME_XML_WRITER_H

#include "runtime/model/model.h"

/* Puts children in the order of the DTDs, fills in what they require, joins lists and leaves out
 * empty ones. What the DTDs lack is written as 4diac has it, and named in one warning. False after
 * reporting text that XML cannot hold. The caller checks the stream. */
bool pfb_write_xml(const pfb_node *declaration, FILE *stream, pfb_report *report);

/* The usual ending of a declaration's file, such as ".fbt". */
const char *pfb_xml_file_extension(const pfb_node *declaration);

#endif
