#include "cli/cells.h"

#include "cli/line_reader.h"

#include <string.h>

static bool is_blank(char c) { return c == ' ' || c == '\t'; }

/* Gives the closing quote of the cell that opens at `at`, or the end of the line. */
static const char *closing_quote(const char *at)
{
    for (at++; *at && (*at != '"' || at[1] == '"'); at++)
        if (*at == '"')
            at++;
    return at;
}

char pfb_find_separator(const char *line)
{
    bool comma = false;
    bool semicolon = false;
    bool any_tab = false;
    bool tab_before = false;
    bool in_cell = false;
    for (const char *at = line; *at; at++) {
        if (is_blank(*at)) {
            tab_before |= *at == '\t';
            any_tab |= tab_before;
            continue;
        }
        /* A tab beside another separator only lines the columns up. */
        const bool separator = *at == ',' || *at == ';';
        if (tab_before && in_cell && !separator)
            return '\t';
        comma |= *at == ',';
        semicolon |= *at == ';';
        if (*at == '"' && !in_cell) {
            at = closing_quote(at);
            if (!*at)
                break;
        }
        in_cell = !separator;
        tab_before = false;
    }
    if (semicolon)
        return ';';
    return comma || !any_tab ? ',' : '\t';
}

typedef struct cursor {
    char *at;
    pfb_place place;
    char separator;
} cursor;

static void move_to(cursor *here, const char *to)
{
    here->place.column += pfb_count_characters(here->at, to);
    here->at += to - here->at;
}

static void skip_blanks(cursor *here)
{
    while (is_blank(*here->at) && *here->at != here->separator)
        move_to(here, here->at + 1);
}

/* Leaves the content at the opening quote's place, and gives its end; NULL after a fault. */
static char *take_quoted(cursor *here, pfb_report *report)
{
    char *end = here->at;
    const char *closing = closing_quote(here->at);
    if (!*closing) {
        pfb_error(report, here->place, "this quote is not closed; a cell must end on its own line");
        return NULL;
    }
    move_to(here, closing + 1);
    for (const char *from = end + 1; from < closing; from += *from == '"' ? 2 : 1)
        *end++ = *from;
    skip_blanks(here);
    if (*here->at && *here->at != here->separator) {
        pfb_error(report, here->place,
                  "something follows the closing quote; write \"\" for a quote within a cell");
        return NULL;
    }
    return end;
}

static char *take_bare(cursor *here)
{
    char *end = here->at;
    while (*end && *end != here->separator)
        end++;
    move_to(here, end);
    return end;
}

bool pfb_split_cells(char *line, char separator, pfb_place place, pfb_cells *cells,
                     pfb_report *report)
{
    cursor here = {.place = place, .separator = separator};
    here.at = line;
    cells->count = 0;
    for (;;) {
        skip_blanks(&here);
        const char *start = here.at;
        place = here.place;
        if (cells->count == PFB_MOST_CELLS) {
            pfb_error(report, place, "the row has more than the limit of %d cells", PFB_MOST_CELLS);
            return false;
        }
        char *end = *start == '"' ? take_quoted(&here, report) : take_bare(&here);
        if (!end)
            return false;
        while (start < end && is_blank(*start))
            start++;
        while (start < end && is_blank(end[-1]))
            end--;

        const bool last = *here.at == '\0';
        *end = '\0';
        *PFB_APPEND(*cells) = (pfb_cell){start, place};
        if (last)
            return true;
        here.at++;
        here.place.column++;
    }
}
