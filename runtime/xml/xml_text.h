/* Users' text in an XML file, written so that it reads back the same. */
#ifndef PFB_RUNTIME_XML_TEXT_H
#define PFB_RUNTIME_XML_TEXT_H

#include <stdbool.h>
#include <stdio.h>

/* Each gives false if the text has a control character or is not UTF-8, which XML cannot hold; a
 * question mark then stands for each such byte. */

/* A space, then KEY="TEXT". */
bool pfb_xml_put_attribute(FILE *stream, const char *key, const char *text);

/* An element's content, as CDATA. */
bool pfb_xml_put_content(FILE *stream, const char *text);

/* A comment, in which a space parts any two hyphens. */
bool pfb_xml_put_comment(FILE *stream, const char *text);

#endif
