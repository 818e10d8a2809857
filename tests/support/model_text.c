#include "tests/support/model_text.h"

#include "runtime/model/load.h"
#include "tests/support/scratch_folder.h"

#include <stdlib.h>
#include <string.h>

/* NOLINTNEXTLINE(misc-no-recursion) */
static void outline_children(FILE *stream, const pfb_node *parent)
{
    PFB_EACH_CHILD (node, parent, NULL) {
        fputs(pfb_node_tag(node), stream);
        fputc('(', stream);
        for (size_t i = 0; i < pfb_node_property_count(node); i++) {
            const pfb_property property = pfb_node_property(node, i);
            fprintf(stream, "%s%s=%s", i ? "," : "", property.key, property.text);
        }
        fputc(')', stream);
        if (pfb_node_child(node, NULL, NULL)) {
            fputc('{', stream);
            outline_children(stream, node);
            fputc('}', stream);
        }
    }
}

loaded_file load_bytes(const char *name, const char *bytes, size_t length)
{
    static pfb_model model;
    static char *outline;
    pfb_model_free(&model);
    free(outline);

    scratch_folder scratch;
    scratch_enter(&scratch);
    scratch_write(name, bytes, length);
    loaded_file file = {.was_read = pfb_model_load(&model, name, &scratch.report)};
    file.first = pfb_node_child(model.root, NULL, NULL);
    file.messages = pfb_model_keep(&model, scratch_messages(&scratch));
    scratch_leave(&scratch);

    size_t size = 0;
    FILE *stream = open_memstream(&outline, &size);
    if (!stream)
        abort();
    outline_children(stream, model.root);
    fclose(stream);
    file.outline = outline;
    return file;
}

loaded_file load_text(const char *name, const char *text)
{
    return load_bytes(name, text, strlen(text));
}
