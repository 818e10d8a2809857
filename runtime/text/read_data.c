/* Events, variables and data types. */
#include "runtime/text/grammar.h"

#include <stdlib.h>
#include <string.h>

void pfb_read_event(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *event = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, event, PFB_PHRASE_NAME, "Name", "an event's name");
    if (pfb_parser_accept(parser, ":"))
        pfb_read_property(parser, event, PFB_PHRASE_QUALIFIED, "Type", "an event type");
    for (bool more = pfb_parser_accept(parser, "WITH"); more;
         more = pfb_parser_accept(parser, ",")) {
        pfb_draft *with = pfb_parser_draft(parser, "With");
        pfb_read_property(parser, with, PFB_PHRASE_NAME, "Var", "a variable");
        if (parser->lost)
            pfb_draft_free(with);
        else
            pfb_draft_add(event, with);
    }
    if (pfb_finish_entry(parser, event) || *pfb_draft_text(event, "Name"))
        pfb_draft_add(list, event);
    else
        pfb_draft_free(event);
}

static void read_subrange(pfb_parser *parser, pfb_draft *owner)
{
    pfb_draft *range = pfb_parser_draft(parser, "Subrange");
    pfb_read_property(parser, range, PFB_PHRASE_BOUND, "LowerLimit", "a lower limit");
    if (!pfb_parser_accept(parser, "."))
        pfb_parser_complain(parser, "'..' and an upper limit", NULL);
    pfb_parser_expect(parser, ".");
    pfb_read_property(parser, range, PFB_PHRASE_BOUND, "UpperLimit", "an upper limit");
    pfb_draft_add(owner, range);
}

static bool at_array(const pfb_scanner *scanner)
{
    return pfb_token_is(scanner->token, "ARRAY") && pfb_token_is(pfb_scanner_peek(scanner), "[");
}

static bool at_array_of_one_dimension(const pfb_parser *parser)
{
    static const char *const stops[] = {"]", ",", ";", NULL};
    pfb_scanner ahead = pfb_scanner_ahead(&parser->scanner);
    if (!at_array(&ahead))
        return false;
    while (ahead.token.kind != PFB_TOKEN_END && !pfb_token_is_any(ahead.token, stops))
        pfb_scanner_take(&ahead);
    return pfb_token_is(pfb_scanner_take(&ahead), "]") &&
           pfb_token_is(pfb_scanner_take(&ahead), "OF") && !at_array(&ahead);
}

/* Whether a type's name is next, and then `bracket`. After a string type that gives its length. */
static bool at_type_before(const pfb_parser *parser, const char *bracket)
{
    static const char *const others[] = {"STRING", "WSTRING", "ARRAY", NULL};
    pfb_scanner ahead = pfb_scanner_ahead(&parser->scanner);
    if (pfb_token_is_any(pfb_scanner_take(&ahead), others))
        return false;
    while (pfb_token_is(ahead.token, "::")) {
        pfb_scanner_take(&ahead);
        pfb_scanner_take(&ahead);
    }
    return pfb_token_is(ahead.token, bracket);
}

static pfb_property read_size(pfb_parser *parser)
{
    pfb_parser_expect(parser, "[");
    const pfb_property size = pfb_read_phrase(parser, PFB_PHRASE_SIZE, "ArraySize", "a size");
    pfb_parser_expect(parser, "]");
    return size;
}

static void read_ranged_type(pfb_parser *parser, pfb_draft *owner, const char *key)
{
    pfb_read_property(parser, owner, PFB_PHRASE_QUALIFIED, key, "a type");
    pfb_parser_expect(parser, "(");
    read_subrange(parser, owner);
    pfb_parser_expect(parser, ")");
}

void pfb_read_variable_type(pfb_parser *parser, pfb_draft *variable, const pfb_draft *list)
{
    if (at_array_of_one_dimension(parser) && pfb_parser_accept(parser, "ARRAY")) {
        const pfb_property size = read_size(parser);
        pfb_parser_expect(parser, "OF");
        pfb_read_property(parser, variable, PFB_PHRASE_TYPE, "Type", "a type");
        pfb_draft_set(variable, size);
    } else if (at_type_before(parser, "[")) {
        /* Annex F writes an array of four as TIME[4]. */
        pfb_read_property(parser, variable, PFB_PHRASE_QUALIFIED, "Type", "a type");
        pfb_draft_set(variable, read_size(parser));
    } else if (strcmp(list->tag, "StructuredType") == 0 && at_type_before(parser, "(")) {
        variable->tag = "SubrangeVarDeclaration";
        read_ranged_type(parser, variable, "Type");
    } else if (strcmp(list->tag, "InternalVars") == 0 &&
               pfb_parser_accept(parser, "FUNCTION_BLOCK")) {
        variable->tag = "FB";
        pfb_read_property(parser, variable, PFB_PHRASE_QUALIFIED, "Type", "a type");
        pfb_read_parameters(parser, variable);
    } else {
        pfb_read_property(parser, variable, PFB_PHRASE_TYPE, "Type", "a type");
    }
}

static void read_initial_value(pfb_parser *parser, pfb_draft *owner, const char *key)
{
    if (pfb_parser_accept(parser, ":="))
        pfb_read_property(parser, owner, PFB_PHRASE_VALUE, key, "an initial value");
}

void pfb_read_variable(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *variable = pfb_parser_draft(parser, tag);
    PFB_ARRAY(pfb_property) names = {0};
    do {
        const pfb_property name =
            pfb_read_phrase(parser, PFB_PHRASE_NAME, "Name", "a variable's name");
        *PFB_APPEND(names) = name;
        if (names.count > PFB_LONGEST_TEXT_LIST)
            pfb_parser_give_up(parser, "names in this declaration", PFB_LONGEST_TEXT_LIST);
    } while (pfb_parser_accept(parser, ","));
    pfb_draft_set(variable, names.at[0]);
    pfb_parser_expect(parser, ":");
    pfb_read_variable_type(parser, variable, list);
    const bool has_type = !parser->lost;
    read_initial_value(parser, variable, "InitialValue");
    pfb_finish_entry(parser, variable);

    for (size_t i = 0; has_type && i < names.count; i++) {
        pfb_draft_set(variable, names.at[i]);
        pfb_draft_add(list, pfb_draft_copy(variable));
    }
    pfb_draft_free(variable);
    free(names.at);
}

static void read_asn1_tag(pfb_parser *parser, pfb_draft *type)
{
    static const char *const classes[] = {"UNIVERSAL", "APPLICATION", "CONTEXT", "PRIVATE"};
    if (!pfb_parser_accept(parser, "["))
        return;
    pfb_draft *tag = pfb_draft_part(type, "ASN1Tag");
    for (size_t i = 0; i < sizeof classes / sizeof *classes; i++) {
        if (pfb_parser_accept(parser, classes[i])) {
            pfb_draft_set_text(tag, "Class", classes[i]);
            break;
        }
    }
    pfb_read_property(parser, tag, PFB_PHRASE_BOUND, "Number", "a tag's number");
    pfb_parser_expect(parser, "]");
}

static void read_enumeration(pfb_parser *parser, pfb_draft *enumeration)
{
    for (bool more = true; more;) {
        pfb_draft *value = pfb_parser_draft(parser, "EnumeratedValue");
        pfb_read_property(parser, value, PFB_PHRASE_NAME, "Name", "the name of a value");
        pfb_read_pragmas(parser, value);
        more = pfb_parser_accept(parser, ",");
        pfb_take_item_comments(parser, value);
        pfb_draft_add(enumeration, value);
    }
    if (!pfb_parser_accept(parser, ")"))
        pfb_parser_complain(parser, "',' or ')'", NULL);
    read_initial_value(parser, enumeration, "InitialValue");
}

static void read_array(pfb_parser *parser, pfb_draft *array)
{
    pfb_parser_expect(parser, "[");
    do
        read_subrange(parser, array);
    while (pfb_parser_accept(parser, ","));
    pfb_parser_expect(parser, "]");
    pfb_parser_expect(parser, "OF");
    pfb_read_property(parser, array, PFB_PHRASE_TYPE, "BaseType", "a type");
    read_initial_value(parser, array, "InitialValues");
}

static void read_structure(pfb_parser *parser, pfb_draft *type)
{
    pfb_take_heading_comments(parser, type);
    pfb_read_list(parser, pfb_draft_part(type, "StructuredType"), pfb_read_variable,
                  "VarDeclaration", "END_STRUCT");
    parser->lost = false;
    pfb_parser_accept(parser, ";");
    pfb_take_remarks(parser, type, false);
}

void pfb_read_data_type(pfb_parser *parser, pfb_draft *type)
{
    pfb_read_pragmas(parser, type);
    read_asn1_tag(parser, type);
    pfb_read_property(parser, type, PFB_PHRASE_NAME, "Name", "the type's name");
    pfb_parser_expect(parser, ":");
    if (pfb_parser_accept(parser, "STRUCT")) {
        read_structure(parser, type);
        return;
    }
    if (pfb_parser_accept(parser, "(")) {
        read_enumeration(parser, pfb_draft_part(type, "EnumeratedType"));
    } else if (at_array(&parser->scanner) && pfb_parser_accept(parser, "ARRAY")) {
        read_array(parser, pfb_draft_part(type, "ArrayType"));
    } else if (at_type_before(parser, "(")) {
        pfb_draft *subrange = pfb_draft_part(type, "SubrangeType");
        read_ranged_type(parser, subrange, "BaseType");
        read_initial_value(parser, subrange, "InitialValue");
    } else {
        pfb_draft *derived = pfb_draft_part(type, "DirectlyDerivedType");
        pfb_read_property(parser, derived, PFB_PHRASE_TYPE, "BaseType", "a type");
        read_initial_value(parser, derived, "InitialValue");
    }
    pfb_finish_entry(parser, type);
}
