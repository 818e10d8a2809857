#include "edd/text_filter.h"

#include "runtime/xml/utf8.h"

#include <string.h>

#define REPLACEMENT "\xEF\xBF\xBD"

/* How many bytes at the start can be written. */
static size_t sound_length(const pfb_text_filter *filter, const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t at = 0;
    while (at < length) {
        size_t step = 1;
        if (bytes[at] >= 0x80)
            step = pfb_utf8_length(bytes + at, length - at);
        else if (bytes[at] < ' ' && !filter->holds_controls && !strchr("\t\n\r", text[at]))
            step = 0;
        if (step == 0)
            break;
        at += step;
    }
    return at;
}

const char *pfb_filter_text(pfb_text_filter *filter, const char *text)
{
    const size_t length = strlen(text);
    if (sound_length(filter, text, length) == length)
        return text;
    char *copy = pfb_arena_allocate(&filter->arena, length + 1, sizeof REPLACEMENT - 1);
    char *end = copy;
    for (size_t at = 0; at < length; at++) {
        const size_t sound = sound_length(filter, text + at, length - at);
        memcpy(end, text + at, sound);
        at += sound;
        end = stpcpy(end + sound, at < length ? REPLACEMENT : "");
    }
    if (pfb_name_add(&filter->warned, 0, copy, 0) == PFB_NONE)
        pfb_warning(filter->report, filter->place,
                    "%s cannot hold every character of a text, which is written as '%s'",
                    filter->format, copy);
    return copy;
}

void pfb_text_filter_free(pfb_text_filter *filter)
{
    pfb_name_index_free(&filter->warned);
    pfb_arena_free(&filter->arena);
}
