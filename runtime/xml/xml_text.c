#include "runtime/xml/xml_text.h"

#include "runtime/xml/utf8.h"

#include <string.h>

/* Writes one character and steps over it. */
static bool put_character(FILE *stream, const char **text)
{
    const unsigned char *bytes = (const unsigned char *)*text;
    size_t length = bytes[0] >= ' ' || bytes[0] == '\n' || bytes[0] == '\t';
    if (bytes[0] >= 0x80)
        length = pfb_utf8_length(bytes, strnlen(*text, 4));
    if (length)
        fwrite(bytes, 1, length, stream);
    else
        fputc('?', stream);
    *text += length ? length : 1;
    return length > 0;
}

bool pfb_xml_put_attribute(FILE *stream, const char *key, const char *text)
{
    static const char special[] = "&<>\"\n\r\t";
    static const char *const references[] = {"&amp;", "&lt;",  "&gt;", "&quot;",
                                             "&#10;", "&#13;", "&#9;"};
    bool is_exact = true;
    fprintf(stream, " %s=\"", key);
    while (*text) {
        const char *found = strchr(special, *text);
        if (found) {
            fputs(references[found - special], stream);
            text++;
        } else if (!put_character(stream, &text)) {
            is_exact = false;
        }
    }
    fputc('"', stream);
    return is_exact;
}

bool pfb_xml_put_content(FILE *stream, const char *text)
{
    bool is_exact = true;
    fputs("<![CDATA[", stream);
    while (*text) {
        if (strncmp(text, "]]>", 3) == 0) {
            fputs("]]]]><![CDATA[>", stream);
            text += 3;
        } else if (*text == '\r') { /* as any reader would have it */
            fputc('\n', stream);
            text += text[1] == '\n' ? 2 : 1;
        } else if (!put_character(stream, &text)) {
            is_exact = false;
        }
    }
    fputs("]]>", stream);
    return is_exact;
}

bool pfb_xml_put_comment(FILE *stream, const char *text)
{
    bool is_exact = true;
    fputs("<!-- ", stream);
    while (*text) {
        if (strncmp(text, "--", 2) == 0) {
            fputs("- ", stream);
            text++;
        } else if (!put_character(stream, &text)) {
            is_exact = false;
        }
    }
    fputs(" -->", stream);
    return is_exact;
}
