/* Names, labels and strings. */
#include <pfb/table.h>

#include "edd/eddl_writer/writing.h"

#include <ctype.h>
#include <string.h>

void pfb_eddl_word(const char *name, char word[PFB_EDDL_WORD_SIZE])
{
    size_t length = 0;
    for (bool has_gap = false; *name && length < PFB_EDDL_WORD_SIZE - 3; name++) {
        const int letter = (unsigned char)*name;
        if (isalnum(letter) && !length && isdigit(letter))
            word[length++] = 'n';
        else if (isalnum(letter) && length && has_gap)
            word[length++] = '_';
        has_gap = !isalnum(letter);
        if (!has_gap)
            word[length++] = (char)tolower(letter);
    }
    word[length] = '\0';
    if (!length)
        memcpy(word, "unnamed", sizeof "unnamed");
}

char *pfb_eddl_join(pfb_eddl_writer *w, const char *first, const char *second, const char *third)
{
    char *text =
        pfb_arena_allocate(&w->arena, strlen(first) + strlen(second) + strlen(third) + 1, 1);
    stpcpy(stpcpy(stpcpy(text, first), second), third);
    return text;
}

/* How a label spells one word of a name, or NULL if like any other word. */
static const char *spelling_of(const char *word, size_t length)
{
    static const char *const spellings[][2] = {
        {"AD", "A/D"},        {"CAL", "calibration"}, {"CALIB", "calibration"},
        {"CAS", "CAS"},       {"CHAN", "channel"},    {"COMPENS", "compensation"},
        {"DISC", "discrete"}, {"HI", "high"},         {"ID", "ID"},
        {"IMAN", "IMAN"},     {"LIM", "limit"},       {"LO", "low"},
        {"OOS", "OOS"},       {"PARAM", "parameter"}, {"PID", "PID"},
        {"RCAS", "RCAS"},     {"ROUT", "ROUT"},       {"SER", "serial"},
        {"SETP", "setpoint"}, {"TRANSF", "transfer"}, {"XOR", "XOR"},
    };
    for (size_t i = 0; i < PFB_COUNT(spellings); i++)
        if (*word == *spellings[i][0] && strncmp(spellings[i][0], word, length) == 0 &&
            !spellings[i][0][length])
            return spellings[i][1];
    return NULL;
}

static bool has_small_letters(const char *name)
{
    while (*name && !islower((unsigned char)*name))
        name++;
    return *name;
}

void pfb_eddl_label_of(const char *name, char label[PFB_EDDL_LABEL_SIZE])
{
    /* A name with small letters is already as its author wants it. */
    if (has_small_letters(name)) {
        snprintf(label, PFB_EDDL_LABEL_SIZE, "%s", name);
        return;
    }
    size_t used = 0;
    for (name += strspn(name, "_"); *name && used < PFB_EDDL_LABEL_SIZE - 2;) {
        const size_t length = strcspn(name, "_");
        const char *spelling = spelling_of(name, length);
        const char *word = spelling ? spelling : name;
        const char *end = spelling ? spelling + strlen(spelling) : name + length;
        const bool keeps_case = spelling || length == 1 || strcspn(name, "AEIOUY") >= length ||
                                strcspn(name, "0123456789") < length;
        if (used)
            label[used++] = ' ';
        for (; word < end && used < PFB_EDDL_LABEL_SIZE - 1; word++)
            label[used++] = (char)(keeps_case ? *word : tolower((unsigned char)*word));
        name += length + strspn(name + length, "_");
    }
    label[used] = '\0';
    label[0] = (char)toupper((unsigned char)label[0]);
}

/* Bytes in the UTF-8 sequence of a letter outside ASCII, or 0 if there is none. */
static size_t sequence_length(const unsigned char *at)
{
    if (*at < 0xC2 || *at > 0xF4)
        return 0;
    const size_t length = 2U + (*at >= 0xE0) + (*at >= 0xF0);
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    const bool is_overlong = (*at == 0xE0 && at[1] < 0xA0) || (*at == 0xF0 && at[1] < 0x90);
    const bool is_no_letter = (*at == 0xED && at[1] > 0x9F) || (*at == 0xF4 && at[1] > 0x8F);
    return is_overlong || is_no_letter ? 0 : length;
}

static void warn_once(pfb_eddl_writer *w, const char *text, const char *change)
{
    if (pfb_name_find(&w->altered_texts, (unsigned char)change[1], text, strlen(text)) != PFB_NONE)
        return;
    pfb_name_add(&w->altered_texts, (unsigned char)change[1], pfb_eddl_join(w, text, "", ""), 0);
    pfb_warning(w->report, (pfb_place){0}, "EDDL has no confirmed way to write %s in \"%.200s\"",
                change, text);
}

/* Writes the character at `at`, which is not plain, and gives its length. */
static size_t put_special(pfb_eddl_writer *w, const char *text, const char *at, bool in_message)
{
    static const char escaped[] = "\n\t\r\\\"";
    static const char letters[] = "ntr\\\"";
    const char *escape = strchr(escaped, *at);
    const size_t length = sequence_length((const unsigned char *)at);
    if (length) {
        fwrite(at, 1, length, w->out);
    } else if (escape) {
        fprintf(w->out, "\\%c", letters[escape - escaped]);
    } else if (*at == '|') {
        warn_once(w, text, "'|', so it becomes '/'");
        fputc('/', w->out);
    } else if (*at == '%') {
        if (in_message)
            warn_once(w, text, "'%' in a method's message, so it becomes 'pct'");
        fputs(in_message ? "pct" : "%", w->out);
    } else if (*at == '?') {
        /* Two together could start a trigraph for the preprocessor. */
        fputs(at > text && at[-1] == '?' ? "\\?" : "?", w->out);
    } else {
        fprintf(w->out, "\\%03o", (unsigned char)*at);
    }
    return length ? length : 1;
}

static bool is_plain(char letter)
{
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\' && letter != '|' &&
           letter != '%' && letter != '?';
}

static void put_characters(pfb_eddl_writer *w, const char *text, bool in_message)
{
    for (const char *at = text; *at;) {
        const char *start = at;
        while (is_plain(*at))
            at++;
        fwrite(start, 1, (size_t)(at - start), w->out);
        if (*at)
            at += put_special(w, text, at, in_message);
    }
}

void pfb_eddl_literal(pfb_eddl_writer *w, const char *text)
{
    fputc('"', w->out);
    put_characters(w, text, false);
    fputc('"', w->out);
}

void pfb_eddl_in_language(pfb_eddl_writer *w, const pfb_translation *translation)
{
    fprintf(w->out, "\"|%s|", translation->language);
    put_characters(w, translation->text, false);
    fputc('"', w->out);
}

/* A dictionary cannot hold `|` either, so it knows a text as it is written. */
static pfb_translation *translations_of(pfb_eddl_writer *w, const char *text)
{
    if (!w->dictionary || !*text)
        return NULL;
    char *altered = strchr(text, '|') ? pfb_eddl_join(w, text, "", "") : NULL;
    for (char *bar = altered; bar && (bar = strchr(bar, '|'));)
        *bar = '/';
    pfb_phrase *phrase = pfb_dictionary_phrase(w->dictionary, altered ? altered : text);
    phrase->is_used = true;
    return phrase->translations;
}

/* `name` and `ending` may be NULL. With an ending, the text is a method's message. */
static void put_languages(pfb_eddl_writer *w, const char *name, const char *text,
                          const char *ending)
{
    const pfb_translation english = {"en", text, translations_of(w, text)};
    for (const pfb_translation *part = &english; part; part = part->next) {
        fputs(part == &english ? "\"" : " \"", w->out);
        if (english.next)
            fprintf(w->out, "|%s|", part->language);
        if (name) {
            put_characters(w, name, false);
            fputs(": ", w->out);
        }
        put_characters(w, part->text, ending);
        if (ending)
            fputs(ending, w->out);
        fputc('"', w->out);
    }
}

void pfb_eddl_text(pfb_eddl_writer *w, const char *text) { put_languages(w, NULL, text, NULL); }

void pfb_eddl_named_text(pfb_eddl_writer *w, const char *name, const char *text)
{
    put_languages(w, name, text, NULL);
}

void pfb_eddl_message(pfb_eddl_writer *w, const char *text, const char *ending)
{
    put_languages(w, NULL, text, ending);
}

void pfb_eddl_open(pfb_eddl_writer *w, const char *kind, const char *item, const char *label)
{
    fprintf(w->out, "\n%s %s\n{\n    LABEL ", kind, item);
    pfb_eddl_text(w, label);
    fputs(";\n", w->out);
}
