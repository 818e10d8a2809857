#include "cli/drafts.h"

#include "cli/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define MOST_OPEN_FILES 128

FILE *pfb_draft_start(pfb_drafts *drafts, const char *path, bool may_replace, pfb_report *report)
{
    pfb_draft *draft = PFB_APPEND(drafts->files);
    *draft = (pfb_draft){.path = path, .may_replace = may_replace};
    FILE *stream = open_memstream(&draft->text, &draft->length);
    if (!stream)
        pfb_error(report, (pfb_place){.file = path}, "cannot make it: %s", strerror(errno));
    return stream;
}

static bool would_replace(const pfb_draft *draft)
{
    FILE *old = fopen(draft->path, "rb");
    if (!old)
        return errno != ENOENT && errno != ENOTDIR;
    size_t same = 0;
    int byte = fgetc(old);
    for (; same < draft->length && byte == (unsigned char)draft->text[same]; same++)
        byte = fgetc(old);
    fclose(old);
    return same < draft->length || byte != EOF;
}

static bool save_together(const pfb_draft *drafts, size_t count, pfb_report *report)
{
    pfb_output *outputs[MOST_OPEN_FILES];
    for (size_t i = 0; i < count; i++) {
        outputs[i] = pfb_output_open(drafts[i].path, report);
        if (!outputs[i]) {
            while (i--)
                pfb_output_abandon(outputs[i]);
            return false;
        }
        fwrite(drafts[i].text, 1, drafts[i].length, pfb_output_stream(outputs[i]));
    }
    return pfb_output_commit(outputs, count);
}

bool pfb_drafts_save(const pfb_drafts *drafts, pfb_report *report)
{
    bool is_sound = true;
    for (size_t i = 0; i < drafts->files.count; i++) {
        const pfb_draft *draft = &drafts->files.at[i];
        if (!draft->may_replace && would_replace(draft)) {
            pfb_error(report, (pfb_place){.file = draft->path},
                      "this file would be replaced, and was not named; remove it first, or write "
                      "somewhere else");
            is_sound = false;
        }
    }
    for (size_t done = 0; is_sound && done < drafts->files.count; done += MOST_OPEN_FILES) {
        const size_t left = drafts->files.count - done;
        is_sound = save_together(drafts->files.at + done,
                                 left < MOST_OPEN_FILES ? left : MOST_OPEN_FILES, report);
    }
    return is_sound;
}

void pfb_drafts_free(pfb_drafts *drafts)
{
    for (size_t i = 0; i < drafts->files.count; i++)
        free(drafts->files.at[i].text);
    free(drafts->files.at);
    *drafts = (pfb_drafts){0};
}
