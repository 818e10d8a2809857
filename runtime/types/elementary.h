/* The data types that need no declaration, and the whole numbers that they hold. */
#ifndef PFB_RUNTIME_ELEMENTARY_H
#define PFB_RUNTIME_ELEMENTARY_H

#include "runtime/support/suggest.h"
#include "runtime/text/literal.h"
#include "runtime/types/datatype.h"

/* An elementary or generic type in any of its spellings, or PFB_REAL_LIST; otherwise NULL. */
const pfb_datatype *pfb_builtin_type(pfb_span name);
void pfb_suggest_builtin_types(pfb_suggestion *suggestion);

static inline bool pfb_form_in(pfb_form form, pfb_form first, pfb_form last)
{
    return form >= first && form <= last;
}

/* An integer, or a bit string other than BOOL. */
static inline bool pfb_holds_whole(const pfb_datatype *type)
{
    return pfb_form_in(type->form, PFB_FORM_SINT, PFB_FORM_LWORD);
}

static inline bool pfb_holds_real(const pfb_datatype *type)
{
    return pfb_form_in(type->form, PFB_FORM_REAL, PFB_FORM_LREAL);
}

static inline bool pfb_holds_text(const pfb_datatype *type)
{
    return pfb_form_in(type->form, PFB_FORM_STRING, PFB_FORM_WSTRING);
}

/* The bytes of a string with its terminator. UTF-8 takes up to four for a character. */
#define PFB_STRING_SIZE(form, length) ((length) * ((form) == PFB_FORM_WSTRING ? 4U : 1U) + 1U)

/* Any value of LINT or ULINT. Zero is never negative. */
typedef struct pfb_whole {
    uint64_t size;
    bool negative;
} pfb_whole;

pfb_whole pfb_whole_of(int64_t number);
bool pfb_whole_below(pfb_whole a, pfb_whole b);

/* These take any type up to WCHAR that is no real, or an enumeration. Values need no alignment. */
pfb_whole pfb_least_of(const pfb_datatype *type);
pfb_whole pfb_most_of(const pfb_datatype *type);
pfb_whole pfb_load_whole(const pfb_datatype *type, const void *value);
void pfb_store_whole(const pfb_datatype *type, pfb_whole whole, void *value);

#endif
