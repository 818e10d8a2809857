#include "edd/eddl_writer/dictionary.h"

#include "runtime/xml/utf8.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_FILE (16U << 20)

typedef struct reader {
    pfb_dictionary *dictionary;
    pfb_report *report;
    const char *at;
    pfb_place place;
    PFB_ARRAY(char) text; /* an entry's strings, joined */
} reader;

/* The index ignores letter case, so each spelling gets a scope of its own. */
static uint32_t scope_of(const char *text)
{
    uint32_t hash = 2166136261U;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash >> 1;
}

pfb_phrase *pfb_dictionary_phrase(pfb_dictionary *dictionary, const char *english)
{
    const uint32_t scope = scope_of(english);
    uint32_t number = pfb_name_find(&dictionary->index, scope, english, strlen(english));
    if (number == PFB_NONE) {
        const char *kept = pfb_arena_text(&dictionary->arena, english, strlen(english));
        number = (uint32_t)dictionary->phrases.count;
        PFB_APPEND(dictionary->phrases)->english = kept;
        pfb_name_add(&dictionary->index, scope, kept, number);
    }
    return &dictionary->phrases.at[number];
}

void pfb_dictionary_free(pfb_dictionary *dictionary)
{
    free(dictionary->phrases.at);
    pfb_name_index_free(&dictionary->index);
    pfb_arena_free(&dictionary->arena);
}

static bool fail(reader *r, const char *cause)
{
    pfb_error(r->report, r->place, "%s", cause);
    return false;
}

static void advance(reader *r, size_t count)
{
    for (; count && *r->at; count--, r->at++) {
        r->place.line += *r->at == '\n';
        r->place.column = *r->at == '\n' ? 1 : r->place.column + ((*r->at & 0xC0) != 0x80);
    }
}

/* Stops at a comment that has no end, which the caller then finds to be out of place. */
static void skip_space(reader *r)
{
    for (const char *before = NULL; before != r->at;) {
        before = r->at;
        const char *end = strncmp(r->at, "/*", 2) == 0 ? strstr(r->at + 2, "*/") : NULL;
        if (end)
            advance(r, (size_t)(end + 2 - r->at));
        else if (strncmp(r->at, "//", 2) == 0)
            advance(r, strcspn(r->at, "\n"));
        else
            advance(r, strspn(r->at, " \t\r\n"));
    }
}

static bool take(reader *r, char mark)
{
    skip_space(r);
    const bool is_there = *r->at == mark;
    advance(r, is_there);
    return is_there;
}

static bool take_word(reader *r)
{
    skip_space(r);
    size_t length = 0;
    while (isalnum((unsigned char)r->at[length]) || r->at[length] == '_')
        length++;
    advance(r, length);
    return length > 0;
}

/* After a backslash. Gives 0 for what is no escape. */
static unsigned take_escape(reader *r)
{
    static const char letters[] = "ntr\\\"'?";
    static const char meanings[] = "\n\t\r\\\"'?";
    const char *letter = *r->at ? strchr(letters, *r->at) : NULL;
    if (letter) {
        advance(r, 1);
        return (unsigned char)meanings[letter - letters];
    }
    unsigned code = 0;
    for (int i = 0; i < 3 && *r->at >= '0' && *r->at <= '7'; i++, advance(r, 1))
        code = code * 8 + (unsigned)(*r->at - '0');
    return code <= UINT8_MAX ? code : 0;
}

static bool starts_language(const char *text)
{
    return text[0] == '|' && islower((unsigned char)text[1]) && islower((unsigned char)text[2]) &&
           text[3] == '|';
}

/* After the opening quote. */
static bool take_string(reader *r)
{
    /* A misspelt mark would join its translation to the language before it. */
    if (*r->at == '|' && !starts_language(r->at))
        return fail(r, "a language is two small letters between bars, such as |de|");
    while (*r->at != '"') {
        unsigned code = (unsigned char)*r->at;
        if (!code || code == '\n')
            return fail(r, "the string has no closing quote; write a line break as \\n");
        advance(r, 1);
        if (code == '\\')
            code = take_escape(r);
        if (!code)
            return fail(r, "this is no escape; write a backslash as \\\\");
        *PFB_APPEND(r->text) = (char)code;
    }
    advance(r, 1);
    return true;
}

/* A language with no text has not been translated yet, and is passed over. */
static pfb_translation *split_languages(pfb_arena *arena, const char *text)
{
    pfb_translation *first = NULL;
    for (pfb_translation **link = &first; *text;) {
        pfb_translation *part = pfb_arena_allocate(arena, 1, sizeof *part);
        memcpy(part->language, starts_language(text) ? text + 1 : "en", 2);
        const char *start = starts_language(text) ? text + 4 : text;
        for (text = start; *text && !starts_language(text);)
            text++;
        part->text = pfb_arena_text(arena, start, (size_t)(text - start));
        if (*part->text) {
            *link = part;
            link = &part->next;
        }
    }
    return first;
}

static bool add_entry(reader *r, pfb_place place)
{
    pfb_translation *parts = split_languages(&r->dictionary->arena, r->text.at);
    pfb_translation **english = NULL;
    for (pfb_translation **link = &parts; *link; link = &(*link)->next) {
        if (strcmp((*link)->language, "en") == 0)
            english = link;
        for (const pfb_translation *later = (*link)->next; later; later = later->next) {
            if (strcmp(later->language, (*link)->language) == 0) {
                pfb_error(r->report, place, "this entry has |%s| twice", later->language);
                return false;
            }
        }
    }
    if (!english) {
        pfb_error(r->report, place, "this entry needs its |en| text, by which it is found");
        return false;
    }
    pfb_phrase *phrase = pfb_dictionary_phrase(r->dictionary, (*english)->text);
    if (phrase->place.file) {
        pfb_error(r->report, place, "the entry on line %lu has the same English text",
                  (unsigned long)phrase->place.line);
        return false;
    }
    *english = (*english)->next;
    phrase->translations = parts;
    phrase->place = place;
    return true;
}

static bool read_entry(reader *r)
{
    const pfb_place place = r->place;
    if (!take(r, '[') || !take_word(r) || !take(r, ',') || !take_word(r) || !take(r, ']') ||
        !take_word(r))
        return fail(r, "expected a string, or the start of an entry such as [1,1] name");
    r->text.count = 0;
    while (take(r, '"'))
        if (!take_string(r))
            return false;
    *PFB_APPEND(r->text) = '\0';
    return add_entry(r, place);
}

/* For free(). NULL after reporting a fault. */
static char *read_file(const char *path, pfb_report *report)
{
    char *text = pfb_allocate(LARGEST_FILE + 2, 1);
    FILE *file = fopen(path, "rb");
    const size_t length = file ? fread(text, 1, LARGEST_FILE + 1, file) : 0;
    const char *fault = !file || ferror(file) ? strerror(errno) : NULL;
    if (!fault && length > LARGEST_FILE)
        fault = "it is larger than 16 MiB";
    else if (!fault && strlen(text) != length)
        fault = "it is not UTF-8 text";
    if (file)
        fclose(file);
    if (!fault)
        return text;
    pfb_error(report, (pfb_place){.file = path}, "cannot read this dictionary: %s", fault);
    free(text);
    return NULL;
}

/* A file in Latin-1 would put two encodings into one description. */
static bool is_utf8(reader r)
{
    for (const char *end = r.at + strlen(r.at); r.at < end;) {
        const unsigned char *bytes = (const unsigned char *)r.at;
        const size_t length = *bytes < 0x80 ? 1 : pfb_utf8_length(bytes, (size_t)(end - r.at));
        if (!length)
            return fail(&r, "this is not UTF-8; save the dictionary in that encoding");
        advance(&r, length);
    }
    return true;
}

bool pfb_dictionary_read(pfb_dictionary *dictionary, const char *path, pfb_report *report)
{
    char *text = read_file(path, report);
    if (!text)
        return false;
    reader r = {dictionary, report, text, .place = {path, 1, 1}};
    if (strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        r.at += 3;
    bool sound = is_utf8(r);
    for (skip_space(&r); sound && *r.at;)
        sound = read_entry(&r);
    free(r.text.at);
    free(text);
    return sound;
}
