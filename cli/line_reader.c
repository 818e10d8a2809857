#include "cli/line_reader.h"

#include "runtime/support/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool pfb_line_reader_open(pfb_line_reader *reader, const char *path, pfb_report *report)
{
    const bool piped = strcmp(path, "-") == 0;
    *reader = (pfb_line_reader){.place.file = piped ? "standard input" : path, .report = report};
    reader->stream = piped ? stdin : fopen(path, "rb");
    if (!reader->stream) {
        pfb_error(report, reader->place, "cannot open it: %s", strerror(errno));
        return false;
    }
    struct stat status;
    if (fstat(fileno(reader->stream), &status) == 0 && S_ISDIR(status.st_mode)) {
        pfb_error(report, reader->place, "this is a directory; name a file");
        pfb_line_reader_close(reader);
        return false;
    }
    reader->line = pfb_allocate(PFB_LONGEST_LINE + 1, 1);
    reader->place.column = 1;
    return true;
}

static bool starts_with(const char *line, size_t length, const char *mark)
{
    return length >= strlen(mark) && memcmp(line, mark, strlen(mark)) == 0;
}

/* Reports why the line stopped at `byte`, unless it simply ended there. */
static bool ended_well(pfb_line_reader *reader, size_t length, int byte)
{
    pfb_place place = reader->place;
    const char *line = reader->line;
    if (byte == EOF && ferror(reader->stream)) {
        pfb_error(reader->report, place, "cannot read it: %s", strerror(errno));
    } else if (place.line == 1 &&
               (starts_with(line, length, "\xFF\xFE") || starts_with(line, length, "\xFE\xFF"))) {
        pfb_error(reader->report, place, "the file is in UTF-16; save it as UTF-8");
    } else if (byte == '\0') {
        place.column += pfb_count_characters(line, line + length);
        pfb_error(reader->report, place,
                  "there is a NUL byte, so the file is in UTF-16, is damaged or is not text; save "
                  "it as UTF-8 text");
    } else if (byte != EOF && byte != '\n' && byte != '\r') {
        pfb_error(reader->report, place, "the line is longer than the limit of %d bytes",
                  PFB_LONGEST_LINE);
    } else {
        return true;
    }
    return false;
}

bool pfb_line_reader_next(pfb_line_reader *reader)
{
    if (reader->failed)
        return false;
    FILE *stream = reader->stream;
    char *line = reader->line;
    int byte = getc_unlocked(stream);
    if (byte == '\n' && reader->after_carriage_return)
        byte = getc_unlocked(stream);
    if (byte == EOF && !ferror(stream))
        return false;

    size_t length = 0;
    while (byte > 0 && byte != '\n' && byte != '\r' && length < PFB_LONGEST_LINE) {
        line[length++] = (char)byte;
        byte = getc_unlocked(stream);
    }
    line[length] = '\0';
    reader->after_carriage_return = byte == '\r';
    reader->place.line++;
    if (reader->place.line == 1 && starts_with(line, length, "\xEF\xBB\xBF")) {
        length -= 3;
        memmove(line, line + 3, length + 1);
    }
    reader->failed = !ended_well(reader, length, byte);
    return !reader->failed;
}

void pfb_line_reader_close(pfb_line_reader *reader)
{
    if (reader->stream && reader->stream != stdin)
        fclose(reader->stream);
    free(reader->line);
    reader->stream = NULL;
    reader->line = NULL;
}
