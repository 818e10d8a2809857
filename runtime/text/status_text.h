/* The status byte as QUALITY[:SUBSTATUS][:LIMIT], with the names of <pfb/signal.h>. A code with no
 * name there is shown by its number: BAD:SUBSTATUS_9, GOOD:CASCADE_SUBSTATUS_12. */
#ifndef PFB_RUNTIME_STATUS_TEXT_H
#define PFB_RUNTIME_STATUS_TEXT_H

#include <pfb/signal.h>

#include "runtime/text/value_text.h"

#define PFB_STATUS_TEXT_SIZE 64

/* Gives the length. */
size_t pfb_format_status(pfb_status status, char text[PFB_STATUS_TEXT_SIZE]);

/* Also takes any letter case, quotes, or a number up to 255. Says what is wrong in `problem`. */
bool pfb_parse_status(const char *text, pfb_status *status, char problem[PFB_MESSAGE_SIZE]);

#endif
