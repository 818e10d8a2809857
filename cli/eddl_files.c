#include "cli/eddl_files.h"

static const char *const *texts_of(pfb_call *call, const char *option)
{
    const char **texts = pfb_arena_allocate(&call->arena, call->arguments.count + 1, sizeof *texts);
    size_t count = 0;
    for (size_t i = 0; i < call->arguments.count; i++)
        if (pfb_eddl_same(call->arguments.at[i].option, option))
            texts[count++] = call->arguments.at[i].text;
    return texts;
}

bool pfb_eddl_reading_of(pfb_call *call, pfb_eddl_reading *how)
{
    *how = (pfb_eddl_reading){.preprocess = pfb_call_text(call, "--cpp", 0),
                              .include_folders = texts_of(call, "--include"),
                              .definitions = texts_of(call, "--define"),
                              .dictionaries = texts_of(call, "--dictionary")};
    if (how->preprocess || (!*how->include_folders && !*how->definitions))
        return true;
    pfb_usage_error(call, "--include and --define need --cpp");
    return false;
}
