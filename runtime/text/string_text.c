#include "runtime/text/string_text.h"

#include "runtime/text/literal.h"

#include <string.h>

static const char too_long[] = "the text is too long";

static bool take_opening(pfb_span *span, char *quote)
{
    if (!pfb_take_word(span, "STRING#"))
        pfb_take_word(span, "WSTRING#");
    *quote = pfb_take_char(span, '"') ? '"' : '\'';
    return *quote == '"' || pfb_take_char(span, '\'');
}

bool pfb_is_quoted(const char *text)
{
    pfb_span span = pfb_span_of(text);
    char quote = 0;
    return take_opening(&span, &quote);
}

/* Takes what follows a $. A character's code has two hex digits within ' and four within ". */
static bool take_escape(pfb_span *span, char quote, unsigned *code)
{
    static const char *const escapes[][2] = {{"$", "$"},  {"'", "'"},  {"\"", "\""}, {"L", "\n"},
                                             {"N", "\n"}, {"P", "\f"}, {"R", "\r"},  {"T", "\t"}};
    for (size_t i = 0; i < sizeof escapes / sizeof escapes[0]; i++) {
        if (pfb_take_word(span, escapes[i][0])) {
            *code = (unsigned char)escapes[i][1][0];
            return true;
        }
    }
    *code = 0;
    for (int left = quote == '"' ? 4 : 2; left > 0; left--) {
        if (pfb_span_empty(*span) || pfb_digit_value(*span->at) > 15)
            return false;
        *code = *code * 16 + pfb_digit_value(*span->at++);
    }
    return true;
}

static size_t encode(unsigned code, char bytes[3])
{
    static const unsigned leads[] = {0, 0x00, 0xC0, 0xE0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : 3;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80U | (code & 0x3FU));
    bytes[0] = (char)(leads[length] | code);
    return length;
}

const char *pfb_parse_string(const char *text, char *string, size_t size)
{
    pfb_span span = pfb_span_of(text);
    char quote = 0;
    if (!take_opening(&span, &quote))
        return pfb_span_copy((pfb_span){text, text + strlen(text)}, string, size) ? NULL : too_long;

    size_t length = 0;
    while (!pfb_take_char(&span, quote)) {
        if (pfb_span_empty(span))
            return "the text has no closing quote";
        char bytes[3] = {*span.at++};
        size_t count = 1;
        if (bytes[0] == '$') {
            unsigned code = 0;
            if (!take_escape(&span, quote, &code))
                return "the text has an unknown escape; write $$ for a dollar sign";
            if (code == 0 || (code >= 0xD800 && code <= 0xDFFF))
                return "the text has an escape that is not a character";
            count = encode(code, bytes);
        }
        if (length + count >= size)
            return too_long;
        memcpy(string + length, bytes, count);
        length += count;
    }
    string[length] = '\0';
    return pfb_span_empty(span)
               ? NULL
               : "something follows the closing quote; put $ before a quote within the text";
}

void pfb_quote_string(const char *string, char *text, size_t size)
{
    size_t length = 0;
    text[length++] = '\'';
    for (; *string && length + 4 <= size; string++) {
        if (*string == '$' || *string == '\'')
            text[length++] = '$';
        text[length++] = *string;
    }
    text[length++] = '\'';
    text[length] = '\0';
}
