#include "runtime/text/string_text.h"

#include <stdio.h>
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
    return pfb_span_string((pfb_span){text, text + strlen(text)}, string, size);
}

const char *pfb_span_string(pfb_span text, char *string, size_t size)
{
    pfb_span span = pfb_span_trim(text);
    char quote = 0;
    if (!take_opening(&span, &quote))
        return pfb_span_copy(text, string, size) ? NULL : too_long;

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

/* The whole span must be one character of UTF-8, of up to three bytes. */
static bool decode(pfb_span span, unsigned *code)
{
    const size_t length = pfb_span_length(span);
    if (length < 1 || length > 3)
        return false;
    *code = (unsigned char)span.at[0] & (length == 1 ? 0x7FU : 0x7FU >> length);
    for (size_t i = 1; i < length; i++)
        *code = *code << 6 | ((unsigned char)span.at[i] & 0x3FU);
    char bytes[3];
    return encode(*code, bytes) == length && memcmp(bytes, span.at, length) == 0;
}

bool pfb_span_character(pfb_span text, unsigned *code)
{
    char quote = 0;
    if (!take_opening(&text, &quote) || pfb_span_empty(text) || *--text.end != quote)
        return false;
    if (pfb_take_char(&text, '$'))
        return take_escape(&text, quote, code) && pfb_span_empty(text);
    return decode(text, code) && *code != (unsigned)quote;
}

void pfb_escape_character(unsigned code, char quote, char text[PFB_CHARACTER_TEXT_SIZE])
{
    const int letter = code == '\n' ? 'N' : code == '\r' ? 'R' : code == '\t' ? 'T' : 0;
    const bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
    if (letter || code == '$' || code == (unsigned)quote)
        snprintf(text, PFB_CHARACTER_TEXT_SIZE, "$%c", letter ? letter : (int)code);
    else if (control || (code >= 0xD800 && code <= 0xDFFF))
        snprintf(text, PFB_CHARACTER_TEXT_SIZE, quote == '"' ? "$%04X" : "$%02X", code & 0xFFFFU);
    else
        text[encode(code, text)] = '\0';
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
