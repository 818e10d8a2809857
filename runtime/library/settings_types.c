/* 4diac's INI block, which keeps a value in a settings file. */
#include "runtime/library/pins.h"
#include "runtime/library/recipe.h"
#include "runtime/types/literal.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#define SETTINGS "settings.ini"
#define LARGEST_FILE (1U << 20)

enum {
    INIT,
    SET,
    GET
};
enum {
    INITO,
    SETO,
    SETOE,
    GETO,
    GETOE
};
enum {
    QI,
    SECTION,
    KEY,
    VALUE,
    DEFAULT_VALUE,
    QO,
    STATUS,
    VALUEO
};

/* The file, and the place of one key in it. */
typedef struct settings {
    char *text;
    const char *section, *key;
    pfb_piece value;    /* `at` is NULL if the key is not there */
    const char *vacant; /* where it would go; NULL if the section is not there either */
    char problem[PFB_MESSAGE_SIZE];
} settings;

static bool fail(settings *file, const char *cause)
{
    snprintf(file->problem, sizeof file->problem, "%s", cause);
    return false;
}

static pfb_piece trimmed(const char *at, size_t length)
{
    for (; length > 0 && isspace((unsigned char)*at); length--)
        at++;
    while (length > 0 && isspace((unsigned char)at[length - 1]))
        length--;
    return (pfb_piece){at, length};
}

static bool says(pfb_piece piece, const char *name)
{
    return piece.length == strlen(name) && strncasecmp(piece.at, name, piece.length) == 0;
}

static void locate(settings *file)
{
    bool is_within = !*file->section;
    file->vacant = is_within ? file->text : NULL;
    for (const char *next = file->text; *next && !file->value.at;) {
        const size_t length = strcspn(next, "\n");
        const pfb_piece line = trimmed(next, length);
        const size_t name = strcspn(line.at, "=\n");
        next += length + (next[length] == '\n');
        if (line.length == 0)
            continue;
        if (*line.at == '[')
            is_within = says(trimmed(line.at + 1, strcspn(line.at + 1, "]\n")), file->section);
        else if (is_within && name < line.length && says(trimmed(line.at, name), file->key))
            file->value = trimmed(line.at + name + 1, line.length - name - 1);
        if (is_within)
            file->vacant = next;
    }
}

static bool is_name(const char *name)
{
    return !strpbrk(name, "[]=;#\r\n") && trimmed(name, strlen(name)).length == strlen(name);
}

static bool load(settings *file)
{
    if (!*file->key || !is_name(file->key) || !is_name(file->section))
        return fail(file, "KEY is empty, or KEY or SECTION has []=;# or an outer space");
    file->text = pfb_allocate(LARGEST_FILE + 1, 1);
    FILE *stream = fopen(SETTINGS, "rb");
    if (!stream && errno != ENOENT)
        return fail(file, strerror(errno));
    if (stream) {
        const size_t length = fread(file->text, 1, LARGEST_FILE, stream);
        const bool is_whole = feof(stream) && strlen(file->text) == length;
        fclose(stream);
        if (!is_whole)
            return fail(file, "it cannot be read as text of under 1 MiB");
    }
    locate(file);
    return true;
}

/* The old file stays whole until the new one is. */
static bool save(settings *file, const pfb_draft *text)
{
    if (text->count >= LARGEST_FILE)
        return fail(file, "it would grow to 1 MiB");
    FILE *stream = fopen(SETTINGS ".new", "wb");
    if (!stream)
        return fail(file, strerror(errno));
    const bool is_written =
        fputs(text->at, stream) >= 0 && fflush(stream) == 0 && fsync(fileno(stream)) == 0;
    if (fclose(stream) == 0 && is_written && rename(SETTINGS ".new", SETTINGS) == 0)
        return true;
    fail(file, strerror(errno));
    remove(SETTINGS ".new");
    return false;
}

static bool store(settings *file, pfb_pin_value pin)
{
    const char *at = file->value.at ? file->value.at : file->vacant;
    const size_t kept = at ? (size_t)(at - file->text) : strlen(file->text);
    char *value = pfb_pin_text(pin, true);
    pfb_draft text = {0};
    pfb_put(&text, "%.*s", (int)kept, file->text);
    if (file->value.at) {
        pfb_put(&text, "%s", value);
    } else {
        if (kept > 0 && file->text[kept - 1] != '\n')
            pfb_put(&text, "\n");
        if (!file->vacant)
            pfb_put(&text, "[%s]\n", file->section);
        pfb_put(&text, "%s=%s\n", file->key, value);
    }
    pfb_put(&text, "%s", file->text + kept + file->value.length);
    const bool is_saved = save(file, &text);
    free(text.at);
    free(value);
    return is_saved;
}

static bool fetch(settings *file, pfb_pin_value pin)
{
    if (!file->value.at)
        return true;
    file->text[(size_t)(file->value.at - file->text) + file->value.length] = '\0';
    pfb_report report = {.stream = stderr};
    pfb_scope scope = pfb_scope_new(&report);
    const bool is_read =
        pfb_read_literal(&scope, pin.type, file->value.at, pin.value, file->problem);
    pfb_scope_free(&scope);
    return is_read;
}

static void settings_event(const pfb_service_call *call, uint32_t event)
{
    settings file = {.section = (const char *)pfb_pin_at(call, SECTION).value,
                     .key = (const char *)pfb_pin_at(call, KEY).value};
    const pfb_pin_value given = pfb_pin_at(call, event == SET ? VALUE : DEFAULT_VALUE);
    const pfb_pin_value result = pfb_pin_at(call, VALUEO);
    const bool is_enabled = *pfb_pin_at(call, QI).value != 0;
    if (is_enabled && !pfb_copy_pin(call, result, given))
        return;
    const bool is_done =
        is_enabled && load(&file) && (event == SET ? store(&file, result) : fetch(&file, result));
    free(file.text);
    if (is_enabled && !is_done) {
        pfb_draft line = {0};
        pfb_put(&line, SETTINGS ", [%s] %s: %s", file.section, file.key, file.problem);
        pfb_service_log(call, PFB_SEVERITY_ERROR, line.at);
        free(line.at);
    }
    *pfb_pin_at(call, QO).value = is_done;
    pfb_set_text(pfb_pin_at(call, STATUS), is_done      ? "OK"
                                           : is_enabled ? file.problem
                                                        : "QI is FALSE");
    if (event == INIT)
        pfb_service_emit(call, INITO);
    else if (event == SET)
        pfb_service_emit(call, is_done ? SETO : SETOE);
    else
        pfb_service_emit(call, is_done ? GETO : GETOE);
}

// clang-format off
const pfb_recipe pfb_settings_recipes[] = {
    {"INI", "Keeps a value in " SETTINGS,
     .service = &(const pfb_service){.on_event = settings_event},
     .event_inputs = "INIT : EInit$*; (* Name the value, and read it *)\n"
                     "SET WITH VALUE; (* Write it *)\nGET WITH VALUE; (* Read it *)\n",
     .event_outputs = "INITO : EInit$*; (* Answers INIT *)\n"
                      "SETO$*; (* Written *)\nSETOE$*; (* Not written *)\n"
                      "GETO$*; (* Read *)\nGETOE$*; (* Not read *)\n",
     .inputs = "QI : BOOL; (* Nothing is done unless it is TRUE *)\n"
               "SECTION : STRING; (* The heading in the file *)\n"
               "KEY : STRING; (* The name under that heading *)\n"
               "VALUE : ANY; (* What SET writes *)\n"
               "DEFAULT_VALUE : ANY; (* What is read if the file has nothing *)\n",
     .outputs = "QO : BOOL; (* It was done *)\nSTATUS : STRING; (* OK, or what went wrong *)\n"
                "VALUEO : ANY; (* What was read or written *)\n"},
    {0}};
// clang-format on
