#include "cli/csv.h"

#include "runtime/text/number_text.h"

#include <string.h>

static bool looks_like_a_formula(const char *text)
{
    const char first = text[strspn(text, " \t\r\n")];
    float number = 0;
    return first && strchr("=+-@", first) && !pfb_parse_real(text, &number);
}

static bool needs_quotes(const char *text)
{
    /* Semicolons and tabs are separators to many spreadsheets. */
    return text[0] &&
           (strpbrk(text, ",;\t\"\r\n") || text[0] == ' ' || text[strlen(text) - 1] == ' ');
}

void pfb_csv_cell(FILE *stream, const char *text)
{
    const bool formula = looks_like_a_formula(text);
    if (!formula && !needs_quotes(text)) {
        fputs(text, stream);
        return;
    }
    fputs(formula ? "\"'" : "\"", stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputc('"', stream);
}
