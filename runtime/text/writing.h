/* What the parts of the text form's writer share. Each says what the grammar has room for, and
 * leaves the rest of a node to its pragma. */
#ifndef PFB_RUNTIME_WRITING_H
#define PFB_RUNTIME_WRITING_H

#include "runtime/text/sections.h"
#include "runtime/text/text_output.h"

/* What the text already says of a node. The lists are words between spaces, or NULL. */
typedef struct pfb_said {
    const char *keys;
    const char *children;
    bool has_comment; /* if it fits in one */
    bool has_remarks;
    bool is_tall; /* its pragma has a line for each child */

    /* Asked about any other child. True if the text says some of it, and `inner` then says what. */
    bool (*has_part)(pfb_text_output *out, const struct pfb_said *said, const pfb_node *parent,
                     const pfb_node *child, struct pfb_said *inner);
    bool is_whole;  /* of a part: nothing is left for the pragma */
    bool is_needed; /* of a part: the reader would not make it unless the pragma names it */
    const pfb_container *container;
    const pfb_section *section;
    pfb_home home;
} pfb_said;

/* Puts `before` and a pragma with all that is not said. False if there is no such thing. */
bool pfb_put_pragma(pfb_text_output *out, const char *before, const pfb_node *node, pfb_said said);

/* Writes a declaration that has no text form, as a pragma on its own. */
void pfb_write_as_pragma(pfb_text_output *out, const pfb_node *node);

/* Writes a node's remarks as comments that stand apart, and its Comment if that is long. */
void pfb_write_comments_above(pfb_text_output *out, const pfb_node *node);

/* Ends a heading with its comment, and writes its pragma below it. */
void pfb_end_heading(pfb_text_output *out, const pfb_node *node, pfb_said said);

/* Whether a node has no children and no other properties than `keys`. */
bool pfb_is_plain(const pfb_node *node, const char *keys);
bool pfb_are_plain(const pfb_node *parent, const char *tag, const char *keys);
size_t pfb_count_children(const pfb_node *parent, const char *tag);

/* Writes an entry of any list but an inline subapplication. */
void pfb_write_entry(pfb_text_output *out, const pfb_section *section, const pfb_node *entry);
void pfb_write_variable(pfb_text_output *out, const pfb_node *variable, const char *list);
void pfb_put_parameters(pfb_text_output *out, const pfb_node *owner);
void pfb_put_subranges(pfb_text_output *out, const pfb_node *owner);
void pfb_write_service(pfb_text_output *out, const pfb_node *service);

/* Writes PACKAGE and IMPORT for a declaration, or with NULL ends those in force. */
void pfb_write_package(pfb_text_output *out, const pfb_node *declaration);

/* For `has_part`: whether the child is the CompilerInfo that those come from. */
bool pfb_is_package(const pfb_node *declaration, const pfb_node *child, pfb_said *inner);

void pfb_write_algorithm(pfb_text_output *out, const pfb_node *algorithm);
bool pfb_method_has_text_form(pfb_text_output *out, const pfb_node *method);
void pfb_write_method(pfb_text_output *out, const pfb_node *method);

/* These write nothing, and give false, if the declaration has no text form. */
bool pfb_write_function(pfb_text_output *out, const pfb_node *function);
bool pfb_write_data_type(pfb_text_output *out, const pfb_node *type);

#endif
