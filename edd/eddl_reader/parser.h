/* What the parts of the parser share. After a fault `failed` is set and nothing more is taken,
 * until the loop over attributes or items finds its feet again. Nodes are whole even then. */
#ifndef PFB_EDD_EDDL_PARSER_H
#define PFB_EDD_EDDL_PARSER_H

#include "edd/eddl_reader/grammar.h"
#include "edd/eddl_reader/lexer.h"

typedef struct pfb_eddl_parser {
    pfb_eddl *eddl;
    pfb_report *report;
    const pfb_eddl_token *start, *token;
    const pfb_eddl_token *blamed; /* the last that a fault was reported at */
    unsigned depth;
    bool failed;
    bool lost_some; /* of the present item */
    bool editing;   /* ADD, REDEFINE and DELETE are in place */
} pfb_eddl_parser;

/* items.c */
void pfb_eddl_parse(pfb_eddl *eddl, const pfb_eddl_token *tokens, pfb_report *report);
void pfb_eddl_parse_dictionary(pfb_eddl *eddl, const pfb_eddl_token *tokens, pfb_report *report);
bool pfb_eddl_starts_item(const pfb_eddl_token *token);

/* attributes.c: a list of attributes in braces. */
void pfb_eddl_parse_attributes(pfb_eddl_parser *p, pfb_eddl_node *parent, const char *owner);

/* values.c: a value with its semicolon, and the inside of a list. */
void pfb_eddl_parse_value(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule);
void pfb_eddl_parse_list(pfb_eddl_parser *p, pfb_eddl_node *parent, const pfb_eddl_rule *rule);
pfb_eddl_edit pfb_eddl_parse_edit(pfb_eddl_parser *p);

/* expressions.c */
pfb_eddl_node *pfb_eddl_parse_expression(pfb_eddl_parser *p);
pfb_eddl_node *pfb_eddl_parse_reference(pfb_eddl_parser *p);
pfb_eddl_node *pfb_eddl_parse_text(pfb_eddl_parser *p);

/* parser.c */
bool pfb_eddl_token_is(const pfb_eddl_token *token, const char *text);
bool pfb_eddl_at(const pfb_eddl_parser *p, const char *text);
bool pfb_eddl_at_kind(const pfb_eddl_parser *p, pfb_eddl_token_kind kind);
bool pfb_eddl_at_one_of(const pfb_eddl_parser *p, const char *list);
bool pfb_eddl_accept(pfb_eddl_parser *p, const char *text);
void pfb_eddl_expect(pfb_eddl_parser *p, const char *text);

/* Reports that something else is here, and suggests one of `words` if they are not NULL. */
void pfb_eddl_expected(pfb_eddl_parser *p, const char *what, const char *words);

/* Makes a node at the present token; and makes one of it and moves on. */
pfb_eddl_node *pfb_eddl_here(pfb_eddl_parser *p, pfb_eddl_kind kind);
pfb_eddl_node *pfb_eddl_take(pfb_eddl_parser *p, pfb_eddl_kind kind);

/* The same, for what must be there. `words` may be NULL for any. */
pfb_eddl_node *pfb_eddl_take_word(pfb_eddl_parser *p, pfb_eddl_kind kind, const char *words);
pfb_eddl_node *pfb_eddl_take_whole_number(pfb_eddl_parser *p, pfb_eddl_kind kind);

/* False, after a fault, if that would be too deep. Otherwise the caller lowers `depth` again. */
bool pfb_eddl_descend(pfb_eddl_parser *p);

/* The tokens from one up to the present, as a text. */
const char *pfb_eddl_spell(pfb_eddl_parser *p, const pfb_eddl_token *from, const char *between);

#endif
