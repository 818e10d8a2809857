/* A service's pins, numbered as they are declared: the inputs, then the outputs. */
#ifndef PFB_RUNTIME_PINS_H
#define PFB_RUNTIME_PINS_H

#include "runtime/types/class.h"

#include <string.h>

typedef struct pfb_pin_value {
    const pfb_datatype *type;
    uint8_t *value;
} pfb_pin_value;

static inline pfb_pin_value pfb_pin_at(const pfb_service_call *call, uint32_t index)
{
    const pfb_variable *variable = &call->class_->variables[index];
    return (pfb_pin_value){variable->type, call->instance + variable->offset};
}

static inline pfb_pin_value pfb_last_pin(const pfb_service_call *call)
{
    return pfb_pin_at(call, call->class_->variable_count - 1);
}

/* The value of a BOOL, an integer or a TIME. A ULINT beyond LINT is negative. */
static inline int64_t pfb_pin_integer(pfb_pin_value pin)
{
    int64_t value = 0;
    if (pin.type->form == PFB_FORM_TIME)
        memcpy(&value, pin.value, sizeof value);
    else
        pfb_convert(PFB_FORM_LINT, &value, pin.type->form, pin.value);
    return value;
}

static inline void pfb_set_integer(pfb_pin_value pin, int64_t value)
{
    pfb_convert(pin.type->form, pin.value, PFB_FORM_LINT, &value);
}

static inline bool pfb_is_text(const pfb_datatype *type)
{
    return type->form == PFB_FORM_STRING || type->form == PFB_FORM_WSTRING;
}

/* Sets a string. False if the text had to be cut. */
bool pfb_set_text(pfb_pin_value pin, const char *text);

/* Converts as a connection does. False, after a fault, if the value cannot go there. */
bool pfb_copy_pin(const pfb_service_call *call, pfb_pin_value to, pfb_pin_value from);

/* A value as text, for free(). A string is as it stands, unless it is to be `quoted`. */
char *pfb_pin_text(pfb_pin_value pin, bool quoted);

#endif
