/* The XML of IEC 61499-2, as engineering tools write it. Every element becomes a node and every
 * attribute a property, known or not. An element's content is its property Text, or the Value of an
 * Attribute. An XML comment is kept as the text form keeps one that stands alone. */
#ifndef PFB_RUNTIME_XML_READER_H
#define PFB_RUNTIME_XML_READER_H

#include "runtime/model/input.h"
#include "runtime/model/model.h"

/* Adds the root element as a declaration. False, with nothing added, after reporting a fault. */
bool pfb_read_xml(pfb_model *model, pfb_input *input);

/* The usual ending of the file for a declaration with this tag, such as ".fbt". NULL for a tag that
 * is not a declaration's. */
const char *pfb_xml_extension(const char *tag);

#endif
