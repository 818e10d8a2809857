/* Gives comments and pragmas to the nodes that they belong to. */
#ifndef PFB_RUNTIME_NOTES_H
#define PFB_RUNTIME_NOTES_H

#include "runtime/text/parser.h"

/* A comment that is no declaration's own is kept as an Attribute with this name. */
#define PFB_REMARK "Remark"

/* Reads any `{key := 'text', Tag(key := 'text')}` as further properties and children. */
void pfb_read_pragmas(pfb_parser *parser, pfb_draft *draft);
void pfb_read_pragma(pfb_parser *parser, pfb_draft *draft);

/* The comments within or trailing what has been read of the draft, or else those directly before
 * it, become its Comment. Any others that have been passed become its remarks. */
void pfb_take_comments(pfb_parser *parser, pfb_draft *draft);

/* The same before any of the draft has been read. */
void pfb_take_comments_above(pfb_parser *parser, pfb_draft *draft);

/* The same after a heading, which may also have its comment on the next line. */
void pfb_take_heading_comments(pfb_parser *parser, pfb_draft *draft);

/* The same for an item in brackets, which leaves any others to the entry that it is in. */
void pfb_take_item_comments(pfb_parser *parser, pfb_draft *draft);

/* Makes remarks of the comments up to the end of the last line read, or of `all`. */
void pfb_take_remarks(pfb_parser *parser, pfb_draft *draft, bool all);

/* Reads an entry's pragmas and its `;`, and takes its comments. False if it had a fault. */
bool pfb_finish_entry(pfb_parser *parser, pfb_draft *draft);

/* The same, and adds the entry to its list; one with a fault is freed. */
void pfb_add_entry(pfb_parser *parser, pfb_draft *list, pfb_draft *draft);

#endif
