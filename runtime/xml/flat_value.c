#include "runtime/xml/flat_value.h"

#include "runtime/types/literal.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static char *joined(const char *first, const char *second, const char *third)
{
    const size_t size = strlen(first) + strlen(second) + strlen(third) + 1;
    char *text = pfb_allocate(size, 1);
    snprintf(text, size, "%s%s%s", first, second, third);
    return text;
}

static char *constant_text(const pfb_datatype *type, const void *constant)
{
    const size_t size = pfb_format_data(type, constant, NULL, 0) + 1;
    char *text = pfb_allocate(size, 1);
    pfb_format_data(type, constant, text, size);
    if ((type->form != PFB_FORM_STRING && type->form != PFB_FORM_WSTRING) || strpbrk(text, "'\"$"))
        return text;
    const char *quote = type->form == PFB_FORM_STRING ? "'" : "\"";
    char *quoted = joined(quote, text, quote);
    free(text);
    return quoted;
}

char *pfb_flat_value_text(const pfb_scope *scope, pfb_flat_value value, const pfb_class *class_,
                          const char *pin)
{
    const pfb_scope inner = pfb_scope_within(scope, value.declaration);
    const uint32_t index = class_ ? pfb_class_variable(class_, pin) : PFB_NONE;
    const pfb_datatype *pin_type = index == PFB_NONE ? NULL : class_->variables[index].type;

    const bool may_be_constant = (isalpha((unsigned char)value.text[0]) || value.text[0] == '_') &&
                                 !(pin_type && pin_type->form == PFB_FORM_ENUMERATION);
    const void *constant = NULL;
    const pfb_datatype *type =
        may_be_constant ? pfb_find_constant(&inner, value.text, &constant) : NULL;
    char *text = type ? constant_text(type, constant) : joined(value.text, "", "");

    if (value.type && !pfb_is_generic(value.type))
        type = value.type;
    bool is_untyped = false;
    if (!type || type->form >= PFB_FORM_STRING || !pin_type || !pfb_is_generic(pin_type) ||
        !pfb_literal_type(&inner, text, &is_untyped) || !is_untyped)
        return text;
    char *typed = joined(pfb_elementary(type->form)->name, "#", text);
    free(text);
    return typed;
}
