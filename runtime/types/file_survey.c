#include "runtime/types/file_survey.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define HEAD_SIZE 4096
#define BLANKS " \t\r\n"

static const char *const type_extensions[] = {".fbt", ".adp", ".dtp", ".sub", ".app", ".res",
                                              ".dev", ".seg", ".fct", ".gcf", ".fb",  NULL};
static const char *const other_extensions[] = {".sys", ".fboot", ".atp", NULL};

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

static bool has_any_extension(const char *path, const char *const *extensions)
{
    while (*extensions && !has_extension(path, *extensions))
        extensions++;
    return *extensions != NULL;
}

/* Just after the `<` of the root element, or NULL. */
static const char *root_element(const char *at)
{
    while (at && (at = strchr(at, '<')) != NULL) {
        if (at[1] != '?' && at[1] != '!')
            return at + 1;
        at = strncmp(at, "<!--", 4) == 0 ? strstr(at, "-->") : at + 1;
    }
    return NULL;
}

/* False if the name is not there, or would need decoding. */
static bool copy_name_attribute(const char *at, pfb_survey *survey)
{
    for (;;) {
        at += strspn(at, BLANKS);
        const bool is_name = strncmp(at, "Name", 4) == 0 && strcspn(at, BLANKS "=") == 4;
        at += strcspn(at, "\"'>");
        const char *end = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
        if (!end)
            return false;
        if (is_name) {
            size_t length = 0;
            for (at++; at < end && length + 1 < sizeof survey->name; at++, length++) {
                if (!isgraph((unsigned char)*at) || *at == '&')
                    return false;
                survey->name[length] = *at;
            }
            return at == end && length > 0;
        }
        at = end + 1;
    }
}

static void survey_xml(const char *head, pfb_survey *survey)
{
    const char *root = root_element(head);
    char tag[48];
    const size_t length = root ? strcspn(root, BLANKS "/>") : sizeof tag;
    if (length >= sizeof tag)
        return;
    memcpy(tag, root, length);
    tag[length] = '\0';
    survey->declared = pfb_declared_by(tag);
    if (survey->declared != PFB_DECLARES_NO_TYPE)
        survey->holds =
            copy_name_attribute(root + length, survey) ? PFB_FILE_ONE_TYPE : PFB_FILE_UNCERTAIN;
    else if (strcmp(tag, "System") == 0 || strstr(tag, "AutomationSystem"))
        survey->holds = PFB_FILE_WITHOUT_TYPES;
}

/* In the text form, no type can be declared without one of these in some keyword. */
static bool mentions_a_type(FILE *stream)
{
    static const char *const words[] = {"FUNCTION", "TYPE", "ADAPTER", "SUBAPPLICATION", "GLOBAL"};
    enum {
        OVERLAP = 16
    };
    char window[OVERLAP + HEAD_SIZE + 1];
    memset(window, ' ', sizeof window);
    for (size_t got = HEAD_SIZE; got == HEAD_SIZE && !feof(stream) && !ferror(stream);) {
        memcpy(window, window + HEAD_SIZE, OVERLAP);
        got = fread(window + OVERLAP, 1, HEAD_SIZE, stream);
        window[OVERLAP + got] = '\0';
        for (char *at = window; *at; at++)
            *at = (char)toupper((unsigned char)*at);
        for (size_t i = 0; i < sizeof words / sizeof *words; i++)
            if (strstr(window, words[i]))
                return true;
    }
    return false;
}

pfb_survey pfb_survey_file(const char *path)
{
    const bool is_xml = has_extension(path, ".xml");
    if (!is_xml && !has_any_extension(path, type_extensions))
        return (pfb_survey){.holds = has_any_extension(path, other_extensions)
                                         ? PFB_FILE_WITHOUT_TYPES
                                         : PFB_FILE_FOREIGN};
    pfb_survey survey = {.holds = is_xml ? PFB_FILE_FOREIGN : PFB_FILE_UNCERTAIN};
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return survey;

    char head[HEAD_SIZE + 1] = "";
    const size_t length = fread(head, 1, HEAD_SIZE, stream);
    const char *text = head + (strncmp(head, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    const bool is_utf16 = strncmp(head, "\xFF\xFE", 2) == 0 || strncmp(head, "\xFE\xFF", 2) == 0;
    if (text[strspn(text, BLANKS)] == '<')
        survey_xml(text, &survey);
    else if (strlen(head) < length)
        survey.holds = is_utf16 ? survey.holds : PFB_FILE_FOREIGN;
    else if (has_extension(path, ".fb") && fseek(stream, 0, SEEK_SET) == 0 &&
             !mentions_a_type(stream))
        survey.holds = PFB_FILE_WITHOUT_TYPES;
    fclose(stream);
    return survey;
}

bool pfb_is_iec_61499_file(const char *path)
{
    return has_any_extension(path, type_extensions) ||
           pfb_survey_file(path).holds != PFB_FILE_FOREIGN;
}
