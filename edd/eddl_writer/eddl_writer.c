#include "edd/eddl_writer/eddl_writer.h"

#include "edd/eddl_writer/writing.h"

#include <stdlib.h>
#include <string.h>

#define PLACEHOLDER_MANUFACTURER 0xFFFFFFUL
#define PLACEHOLDER_DEVICE_TYPE 0xFFFFUL
#define HIGHEST_REVISION 65535UL

static unsigned long number_or(pfb_report *report, pfb_place place, const char *name,
                               unsigned long number, unsigned long placeholder)
{
    if (!number)
        pfb_warning(report, place, "the device has no %s, so the placeholder 0x%lX stands for it",
                    name, placeholder);
    return number ? number : placeholder;
}

/* The device's revision is a text and EDDL's a number: the first one in that text. */
static unsigned long revision_number(pfb_report *report, pfb_place place, const char *text)
{
    const char *digits = text + strcspn(text, "0123456789");
    char *end = NULL;
    unsigned long number = strtoul(digits, &end, 10);
    const bool has_number = *digits && number <= HIGHEST_REVISION;
    if (!has_number)
        number = 1;
    if (!*text)
        pfb_warning(report, place, "the device has no DEVICE_REVISION, so 1 stands for it");
    else if (!has_number || digits != text || *end)
        pfb_warning(report, place,
                    "EDDL needs a whole number up to %lu, so DEVICE_REVISION '%s' becomes %lu",
                    HIGHEST_REVISION, text, number);
    return number;
}

static void write_identification(pfb_eddl_writer *w, const pfb_description *description,
                                 unsigned dd_revision)
{
    const pfb_device *device = description->device;
    const pfb_node *node = description->system->instances.at[description->blocks->instance].node;
    const pfb_place place = node ? pfb_node_place(node, NULL) : (pfb_place){0};
    const unsigned long manufacturer = number_or(w->report, place, "MANUFACTURER_ID",
                                                 device->manufacturer_id, PLACEHOLDER_MANUFACTURER);
    const unsigned long type = number_or(w->report, place, "DEVICE_TYPE_ID", device->device_type_id,
                                         PLACEHOLDER_DEVICE_TYPE);
    fprintf(w->out,
            "/* Written by pfb edd. Change the device, and write this again. */\n"
            "MANUFACTURER 0x%06lX, DEVICE_TYPE 0x%04lX, DEVICE_REVISION %lu, DD_REVISION %u\n",
            manufacturer, type, revision_number(w->report, place, device->device_revision),
            dd_revision ? dd_revision : 1);
}

static void write_blocks(pfb_eddl_writer *w, const pfb_description *description)
{
    for (size_t i = 0; i < description->block_count; i++) {
        pfb_eddl_plan(w, &description->blocks[i]);
        if (i == 0)
            w->write_lock = pfb_eddl_named(w, "WRITE_LOCK")->item;
        if (!w->variables.count)
            continue;
        pfb_eddl_variables(w);
        pfb_eddl_methods(w);
        pfb_eddl_chart(w);
        pfb_eddl_menus(w);
        pfb_eddl_block(w);
    }
}

static void warn_of_unused_phrases(const pfb_dictionary *dictionary, pfb_report *report)
{
    const pfb_phrase *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < dictionary->phrases.count; i++) {
        const pfb_phrase *phrase = &dictionary->phrases.at[i];
        if (!phrase->is_used && phrase->translations && !count++)
            first = phrase;
    }
    if (first)
        pfb_warning(report, first->place,
                    "this device has no text \"%.200s\"; entries that are not used: %zu",
                    first->english, count);
}

static void free_writer(pfb_eddl_writer *w)
{
    free(w->variables.at);
    free(w->methods.at);
    pfb_name_index_free(&w->block_words);
    pfb_name_index_free(&w->altered_texts);
    pfb_arena_free(&w->arena);
}

bool pfb_write_eddl(const pfb_description *description, const pfb_eddl_options *options,
                    FILE *stream, pfb_report *report)
{
    pfb_dictionary dictionary = {0};
    pfb_eddl_writer w = {stream, report, .dictionary = options->dictionary ? &dictionary : NULL};
    const bool sound =
        !options->dictionary || pfb_dictionary_read(&dictionary, options->dictionary, report);
    if (sound) {
        write_identification(&w, description, options->dd_revision);
        write_blocks(&w, description);
        warn_of_unused_phrases(&dictionary, report);
    }
    free_writer(&w);
    pfb_dictionary_free(&dictionary);
    return sound;
}

/* An entry's name is for people, so only the start of a long text goes into it. */
static void write_entry(pfb_eddl_writer *w, pfb_phrase *phrase, size_t number)
{
    char word[PFB_EDDL_WORD_SIZE];
    pfb_eddl_word(phrase->english, word);
    fprintf(w->out, "\n[1,%zu] %.32s_%zu\n", number, word, number);
    const pfb_translation english = {"en", phrase->english, phrase->translations};
    for (const pfb_translation *part = &english; part; part = part->next) {
        fputs("    ", w->out);
        pfb_eddl_in_language(w, part);
        fputc('\n', w->out);
    }
}

/* The texts are gathered by writing the EDDL, so the template cannot miss one. */
static bool gather_texts(pfb_eddl_writer *w, const pfb_description *description)
{
    char *unwanted = NULL;
    size_t length = 0;
    w->out = open_memstream(&unwanted, &length);
    if (!w->out) {
        pfb_error(w->report, (pfb_place){0}, "out of memory");
        return false;
    }
    write_blocks(w, description);
    fclose(w->out);
    free(unwanted);
    return true;
}

bool pfb_write_eddl_dictionary(const pfb_description *description, const pfb_eddl_options *options,
                               FILE *stream, pfb_report *report)
{
    pfb_dictionary dictionary = {0};
    pfb_eddl_writer w = {.report = report, .dictionary = &dictionary};
    const bool sound =
        (!options->dictionary || pfb_dictionary_read(&dictionary, options->dictionary, report)) &&
        gather_texts(&w, description);
    if (sound) {
        w.out = stream;
        fputs("/* Add a string for each language, such as \"|de|Betriebsart\". An entry is found\n"
              "   by its English text, so leave that as it is. */\n",
              stream);
        for (size_t i = 0; i < dictionary.phrases.count; i++)
            write_entry(&w, &dictionary.phrases.at[i], i + 1);
    }
    free_writer(&w);
    pfb_dictionary_free(&dictionary);
    return sound;
}
