#include "runtime/model/load.h"

#include "runtime/text/text_reader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_FILE_MIB 256

/* Gives terminated text for free(), or NULL. A pipe will do, so the size is not asked for. */
static char *read_whole(FILE *stream, pfb_place place, pfb_report *report)
{
    size_t capacity = 1 << 16;
    size_t length = 0;
    char *text = pfb_allocate(capacity, 1);
    for (;;) {
        const size_t got = fread(text + length, 1, capacity - length - 1, stream);
        if (memchr(text + length, '\0', got)) {
            pfb_error(report, place, "this is not UTF-8 text; if it is UTF-16, save it as UTF-8");
            break;
        }
        length += got;
        text[length] = '\0';
        if (ferror(stream)) {
            pfb_error(report, place, "cannot read it: %s", strerror(errno));
            break;
        }
        if (feof(stream))
            return text;
        if (capacity >= (size_t)LARGEST_FILE_MIB << 20) {
            pfb_error(report, place, "it is larger than %d MiB", LARGEST_FILE_MIB);
            break;
        }
        text = pfb_grow(text, capacity, &capacity, 1);
    }
    free(text);
    return NULL;
}

bool pfb_model_load(pfb_model *model, const char *path, pfb_report *report)
{
    const pfb_place place = {.file = pfb_arena_text(&model->arena, path, strlen(path))};
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        pfb_error(report, place, "cannot open it: %s", strerror(errno));
        return false;
    }
    char *whole = read_whole(stream, place, report);
    fclose(stream);
    if (!whole)
        return false;

    const char *text = whole + (strncmp(whole, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    const char first = text[strspn(text, " \t\r\n")];
    const bool is_text_form = first != '<' && first != ';';
    if (is_text_form)
        pfb_read_text_form(model, text, place.file, report);
    else
        pfb_error(report, (pfb_place){place.file, 1, 1},
                  "this looks like XML or a boot file; pfb reads the text form of IEC 61499");
    free(whole);
    return is_text_form;
}
