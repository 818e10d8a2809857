/* What the parts of the text form's grammar share. After a fault the parser says nothing more until
 * it has found its feet again, so one slip gives one message. */
#ifndef PFB_RUNTIME_PARSER_H
#define PFB_RUNTIME_PARSER_H

#include "runtime/model/model.h"
#include "runtime/text/scanner.h"

typedef struct pfb_parser {
    pfb_scanner scanner;
    pfb_model *model;
    pfb_report *report;
    bool lost;
} pfb_parser;

static inline bool pfb_parser_at(const pfb_parser *parser, const char *text)
{
    return pfb_token_is(parser->scanner.token, text);
}

/* Takes the keyword or symbol if it is next. */
bool pfb_parser_accept(pfb_parser *parser, const char *text);

/* The same, but it is a fault if it is not. */
bool pfb_parser_expect(pfb_parser *parser, const char *text);

/* Reports that `wanted` should be next. A near miss of one of `keywords` (NULL, or a list that ends
 * with NULL) is suggested and given back. */
const char *pfb_parser_complain(pfb_parser *parser, const char *wanted,
                                const char *const *keywords);

/* Whether the file ends here, or a keyword opens or closes a section. */
bool pfb_parser_at_section(const pfb_parser *parser);

/* Takes the `;` that ends an entry; after a fault, skips to the next entry. */
void pfb_parser_end_entry(pfb_parser *parser);

/* Takes the next of `keywords` (a list that ends with NULL), or a near miss of one, and gives it.
 * Gives NULL where the section has ended without its closing keyword, which is the list's last. */
const char *pfb_parser_keyword(pfb_parser *parser, const char *const *keywords);

/* Each of these reads a property with that key. After a fault its text is empty. */
pfb_property pfb_parser_name(pfb_parser *parser, const char *key, const char *what);
pfb_property pfb_parser_path(pfb_parser *parser, const char *key, const char *what);
pfb_property pfb_parser_value(pfb_parser *parser, const char *key);

/* Adds a node that stands where its first property does. */
pfb_node *pfb_parser_add(pfb_parser *parser, pfb_node *parent, const char *tag,
                         const pfb_property *properties, size_t count);

#endif
