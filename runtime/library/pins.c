#include "runtime/library/pins.h"

#include "runtime/types/literal.h"

static bool continues_character(char byte) { return ((unsigned char)byte & 0xC0U) == 0x80U; }

bool pfb_set_text(pfb_pin_value pin, const char *text)
{
    const bool counts_bytes = pin.type->form == PFB_FORM_STRING;
    size_t bytes = 0;
    for (size_t count = 0; text[bytes] && bytes + 1 < pin.type->size; bytes++) {
        if ((counts_bytes || !continues_character(text[bytes])) && ++count > pin.type->length)
            break;
    }
    const bool is_whole = !text[bytes];
    while (!is_whole && bytes > 0 && continues_character(text[bytes]))
        bytes--;
    memmove(pin.value, text, bytes);
    memset(pin.value + bytes, 0, pin.type->size - bytes);
    return is_whole;
}

bool pfb_copy_pin(const pfb_service_call *call, pfb_pin_value to, pfb_pin_value from)
{
    const pfb_fit fit = pfb_fit_of(to.type, from.type);
    if (fit == PFB_FIT_SAME) {
        memmove(to.value, from.value, to.type->size);
    } else if (pfb_is_text(to.type) && pfb_is_text(from.type)) {
        pfb_set_text(to, (const char *)from.value);
    } else if (fit != PFB_FIT_NONE && to.type->form <= PFB_FORM_WCHAR &&
               from.type->form <= PFB_FORM_WCHAR) {
        pfb_convert(to.type->form, to.value, from.type->form, from.value);
    } else {
        char message[PFB_MESSAGE_SIZE];
        snprintf(message, sizeof message, "cannot convert %s to %s", from.type->name,
                 to.type->name);
        pfb_service_log(call, PFB_SEVERITY_FAULT, message);
        return false;
    }
    return true;
}

char *pfb_pin_text(pfb_pin_value pin, bool quoted)
{
    if (pfb_is_text(pin.type) && !quoted) {
        const size_t size = strlen((const char *)pin.value) + 1;
        return memcpy(pfb_allocate(size, 1), pin.value, size);
    }
    /* Within an array a string always has its quotes, so write an array of one and unwrap it. */
    const pfb_datatype array = {
        .name = "", .form = PFB_FORM_ARRAY, .size = pin.type->size, .element = pin.type};
    const pfb_datatype *type = pfb_is_text(pin.type) ? &array : pin.type;
    char none[1];
    const size_t length = pfb_format_data(type, pin.value, none, sizeof none);
    char *text = pfb_allocate(length + 1, 1);
    pfb_format_data(type, pin.value, text, length + 1);
    if (type == &array) {
        memmove(text, text + 1, length - 2);
        text[length - 2] = '\0';
    }
    return text;
}
