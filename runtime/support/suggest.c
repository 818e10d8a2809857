#include "runtime/support/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }

static bool alike(char a, char b) { return toupper((unsigned char)a) == toupper((unsigned char)b); }

/* Letters to insert, delete, replace or swap with a neighbour. */
static unsigned edit_distance(const char *a, unsigned a_length, const char *b, unsigned b_length)
{
    unsigned rows[3][PFB_LONGEST_SUGGESTION + 1] = {{0}};
    for (unsigned j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (unsigned i = 1; i <= a_length; i++) {
        unsigned *row = rows[i % 3];
        const unsigned *above = rows[(i + 2) % 3];
        const unsigned *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (unsigned j = 1; j <= b_length; j++) {
            row[j] = least(least(above[j], row[j - 1]) + 1,
                           above[j - 1] + (alike(a[i - 1], b[j - 1]) ? 0 : 1));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void pfb_suggest(pfb_suggestion *suggestion, const char *candidate)
{
    const size_t typed_length = strlen(suggestion->typed);
    const size_t length = strlen(candidate);
    if (typed_length == 0 || typed_length > PFB_LONGEST_SUGGESTION ||
        length > PFB_LONGEST_SUGGESTION)
        return;

    const unsigned tolerance = (unsigned)(typed_length + 3) / 4 + (typed_length > 4 ? 1 : 0);
    unsigned distance =
        edit_distance(suggestion->typed, (unsigned)typed_length, candidate, (unsigned)length);
    /* A name cut short, as OUT for OUT_VALUE, is a likely slip however much is missing. */
    if (typed_length > 1 && strncasecmp(suggestion->typed, candidate, typed_length) == 0)
        distance = least(distance, tolerance);
    if (distance > tolerance || (suggestion->text[0] && distance >= suggestion->distance))
        return;
    suggestion->distance = distance;
    snprintf(suggestion->text, sizeof suggestion->text, "; did you mean %s?", candidate);
}
