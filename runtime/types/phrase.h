/* The shapes that the text of types and literals has in common. Every span given is trimmed. */
#ifndef PFB_RUNTIME_PHRASE_H
#define PFB_RUNTIME_PHRASE_H

#include "runtime/types/elementary.h"

/* Takes `NAME` or `a::b::NAME`, and the spaces after it. */
bool pfb_take_name(pfb_span *span, pfb_span *name);
bool pfb_is_name(pfb_span span);

/* What follows the last `::`. */
pfb_span pfb_last_name(pfb_span name);

/* Takes an `opening` ( or [ with all up to its partner, and the spaces after that. */
bool pfb_take_bracketed(pfb_span *span, char opening, pfb_span *inside);
bool pfb_is_bracketed(pfb_span span, char opening, pfb_span *inside);

/* Takes the text before the first `separator` that is outside brackets and quotes, and that
 * separator. With none there it takes all the rest and gives false. */
bool pfb_take_until(pfb_span *span, const char *separator, pfb_span *item);

/* `NAME#rest`, where the name may have a package. */
bool pfb_is_prefixed(pfb_span span, pfb_span *prefix, pfb_span *rest);

/* `INT_TO_REAL(argument)`, for any two elementary types. */
bool pfb_is_conversion(pfb_span span, const pfb_datatype **from, const pfb_datatype **to,
                       pfb_span *argument);

/* `3(item)` in an array. A count beyond any array is given as UINT32_MAX. */
bool pfb_is_repeat(pfb_span span, uint32_t *count, pfb_span *item);

/* `package::List::NAME`, which is never taken for text. */
bool pfb_is_full_constant_name(pfb_span span);

#endif
