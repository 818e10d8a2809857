/* Lines of the text form, with their columns lined up and users' text quoted where it must be. */
#ifndef PFB_RUNTIME_TEXT_OUTPUT_H
#define PFB_RUNTIME_TEXT_OUTPUT_H

#include "runtime/text/phrases.h"

/* In a line, a space that grows until what follows is under that of the lines next to it. */
#define PFB_COLUMN "\x01"
#define PFB_TEXT_INDENT 4

typedef struct pfb_text_output {
    FILE *stream;
    pfb_report *report;
    pfb_report trial;     /* takes the faults of text that is read back to see whether it will do */
    PFB_ARRAY(char) text; /* the lines that wait to be lined up, each terminated, then this one */
    size_t line_start, line_count;
    unsigned indent;
    unsigned depth;   /* of subapplications */
    bool has_package; /* or imports, in force */
    bool is_after_blank;
} pfb_text_output;

void pfb_put_text(pfb_text_output *out, const char *text);

/* Puts text between `quote`s, with $ escapes. */
void pfb_put_quoted(pfb_text_output *out, char quote, const char *text);

/* Puts text as it is if the reader would give it back, and otherwise in back quotes. */
void pfb_put_phrase(pfb_text_output *out, pfb_phrase phrase, const char *text);

static inline void pfb_put_property(pfb_text_output *out, pfb_phrase phrase, const pfb_node *node,
                                    const char *key)
{
    pfb_put_phrase(out, phrase, pfb_node_text(node, key));
}

/* The line so far from `from`, an earlier `text.count`. It lasts until more is put. */
const char *pfb_text_since(pfb_text_output *out, size_t from);

/* Whether text has a control character other than those `allowed`. */
bool pfb_has_controls(const char *text, const char *allowed);

bool pfb_fits_in_comment(const char *text);
void pfb_put_comment(pfb_text_output *out, const char *text);

void pfb_end_line(pfb_text_output *out);

/* The node's Comment if it fits in one, and has several lines or one as asked; otherwise NULL. */
const char *pfb_comment_of(const pfb_node *node, bool is_long);

/* A Comment of several lines goes above its node, and a short one ends its line. */
void pfb_write_long_comment(pfb_text_output *out, const pfb_node *node);
void pfb_end_commented_line(pfb_text_output *out, const pfb_node *node);

void pfb_put_line(pfb_text_output *out, const char *text);
void pfb_blank_line(pfb_text_output *out);
void pfb_indent(pfb_text_output *out, int levels);

/* Writes the lines that wait. Later ones are not lined up with them. */
void pfb_flush_lines(pfb_text_output *out);

#endif
