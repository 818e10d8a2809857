/* A parameter's value as text, the same in files, options, tables and output. No function here
 * depends on the locale. */
#ifndef PFB_RUNTIME_VALUE_TEXT_H
#define PFB_RUNTIME_VALUE_TEXT_H

#include <pfb/access.h>

#define PFB_MESSAGE_SIZE 640
#define PFB_VALUE_TEXT_SIZE 640

/* `value` may point into the struct itself, so do not copy it. */
typedef struct pfb_parsed {
    pfb_value value;
    union {
        char text[UINT8_MAX + 1];
        pfb_real_list list;
    } storage;
    char problem[PFB_MESSAGE_SIZE]; /* after a failure: the cause and what to write instead */
} pfb_parsed;

/* Reads text as a value of the parameter's type. Ranges are left to the write. */
bool pfb_parse_value(const pfb_parameter *parameter, const char *text, pfb_parsed *parsed);

/* Writes a value so that pfb_parse_value() reads the same back. Text is not quoted, unless it
 * would itself be taken for a quoted string. */
void pfb_format_value(const pfb_parameter *parameter, pfb_value value,
                      char text[PFB_VALUE_TEXT_SIZE]);

/* What a parameter takes, for people: "0 to 100", "0 or more", "DIRECT, LINEAR or SQUARE_ROOT",
 * "up to 64 bytes"; empty if anything of its type. */
void pfb_describe_domain(const pfb_parameter *parameter, char text[PFB_VALUE_TEXT_SIZE]);

/* "REAL", "BOOL" and so on. */
const char *pfb_data_type_name(uint8_t type);

#endif
