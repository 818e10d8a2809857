/* What the parts of the text form's grammar share. After a fault the parser says nothing more until
 * it has found its feet again, so one slip gives one message. */
#ifndef PFB_RUNTIME_PARSER_H
#define PFB_RUNTIME_PARSER_H

#include "runtime/text/draft.h"

/* Of subapplications in each other, and of the elements in a pragma. */
#define PFB_DEEPEST_TEXT 100

/* Of the properties of one node, and of the imports that are in force. */
#define PFB_LONGEST_TEXT_LIST 1000

typedef struct pfb_parser {
    pfb_scanner scanner;
    pfb_model *model;
    pfb_report *report;
    pfb_comments comments;   /* passed, and not yet given to a node */
    PFB_ARRAY(char *) texts; /* of drafts; the model makes its own copies */
    unsigned depth;
    bool lost;
    bool ended;     /* the file has ended too soon, and that has been said */
    bool is_flat;   /* comments in sources do not nest, for that would leave one open */
    bool in_source; /* the comments stay in a function's source */
} pfb_parser;

void pfb_parser_start(pfb_parser *parser, pfb_model *model, const char *text, const char *file,
                      pfb_report *report);
void pfb_parser_free(pfb_parser *parser);

/* A terminated copy of `length` bytes, or as many zeros if `text` is NULL. */
char *pfb_parser_text(pfb_parser *parser, const char *text, size_t length);

/* Frees the texts made since there were `count`. */
void pfb_parser_release(pfb_parser *parser, size_t count);

static inline bool pfb_parser_at(const pfb_parser *parser, const char *text)
{
    return pfb_token_is(parser->scanner.token, text);
}

static inline bool pfb_parser_before(const pfb_parser *parser, const char *text)
{
    return pfb_token_is(pfb_scanner_peek(&parser->scanner), text);
}

static inline bool pfb_parser_on_new_line(const pfb_parser *parser)
{
    return parser->scanner.token.place.line > parser->scanner.after_previous.line;
}

/* A node that starts at the next token. */
static inline pfb_draft *pfb_parser_draft(const pfb_parser *parser, const char *tag)
{
    return pfb_draft_new(parser->model, tag, parser->scanner.token);
}

/* Takes the keyword or symbol if it is next and there has been no fault. */
bool pfb_parser_accept(pfb_parser *parser, const char *text);

/* The same, but it is a fault if it is not. */
bool pfb_parser_expect(pfb_parser *parser, const char *text);

/* Reports that `wanted` should be next. A near miss of one of `keywords` (NULL, or a list that ends
 * with NULL) is suggested and given back. */
const char *pfb_parser_complain(pfb_parser *parser, const char *wanted,
                                const char *const *keywords);

/* Reports that there are more than `limit` of something, and reads no further. */
void pfb_parser_give_up(pfb_parser *parser, const char *what, unsigned limit);

/* Whether the file ends here, or a keyword opens or closes a section. */
bool pfb_parser_at_section(const pfb_parser *parser);

/* Whether a token is one of the END_ keywords. */
bool pfb_token_closes(pfb_token token);

/* Takes the `;` that ends an entry; after a fault, skips to the next entry. */
void pfb_parser_end_entry(pfb_parser *parser);

/* Takes the keyword that ends a list of entries, or a slip for it. */
void pfb_parser_end_list(pfb_parser *parser, const char *closer);

/* Moves to the next of `keywords` (a list that ends with NULL), or a near miss of one, and gives
 * it. Gives NULL where the section has ended without its closing keyword, which is the list's last.
 */
const char *pfb_parser_keyword(pfb_parser *parser, const char *const *keywords);

#endif
