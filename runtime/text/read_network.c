/* Instances, their parameters, and what joins them. */
#include "runtime/text/grammar.h"

#include <string.h>

static pfb_draft *read_parameter(pfb_parser *parser)
{
    const bool after_comma = parser->scanner.token.kind == PFB_TOKEN_NUMBER;
    pfb_draft *parameter = pfb_parser_draft(parser, "Parameter");
    pfb_read_property(parser, parameter, PFB_PHRASE_PATH, "Name",
                      after_comma ? "a parameter's name (a decimal point is '.')"
                                  : "a parameter's name");
    pfb_parser_expect(parser, ":=");
    pfb_read_property(parser, parameter, PFB_PHRASE_VALUE, "Value", "a value");
    pfb_read_pragmas(parser, parameter);
    return parameter;
}

/* After a fault, goes on with the next parameter if this entry has one. */
static bool find_next_parameter(pfb_parser *parser)
{
    while (!pfb_parser_at(parser, ";") && !pfb_parser_at_section(parser)) {
        if (pfb_token_is(pfb_scanner_take(&parser->scanner), ",") &&
            pfb_parser_before(parser, ":=")) {
            parser->lost = false;
            return true;
        }
    }
    return false;
}

/* Annex B ends each parameter with a semicolon, which few people write. */
static bool accept_separator(pfb_parser *parser)
{
    pfb_scanner ahead = pfb_scanner_ahead(&parser->scanner);
    const bool semicolon = pfb_parser_at(parser, ";") &&
                           pfb_token_is(pfb_scanner_take(&ahead), ";") &&
                           (pfb_token_is(ahead.token, ",") || pfb_token_is(ahead.token, ")") ||
                            pfb_token_is(pfb_scanner_peek(&ahead), ":="));
    if (semicolon)
        pfb_scanner_take(&parser->scanner);
    return pfb_parser_accept(parser, ",") || semicolon;
}

void pfb_read_parameters(pfb_parser *parser, pfb_draft *owner)
{
    if (!pfb_parser_accept(parser, "("))
        return;
    while (!pfb_parser_accept(parser, ")")) {
        pfb_draft *parameter = read_parameter(parser);
        if (parser->lost) {
            pfb_draft_free(parameter);
            if (!find_next_parameter(parser))
                return;
            continue;
        }
        const bool is_separated = accept_separator(parser);
        pfb_take_item_comments(parser, parameter);
        pfb_draft_add(owner, parameter);
        if (is_separated || pfb_parser_at(parser, ")"))
            continue;
        pfb_parser_complain(parser, "',' or ')'", NULL);
        if (!pfb_parser_before(parser, ":="))
            return;
        parser->lost = false;
    }
}

void pfb_read_instance_heading(pfb_parser *parser, pfb_draft *instance)
{
    pfb_read_property(parser, instance, PFB_PHRASE_PATH, "Name", "a name");
    pfb_parser_expect(parser, ":");
    const bool is_inline =
        strcmp(instance->tag, "SubApp") == 0 && pfb_parser_accept(parser, "SUBAPPLICATION");
    if (!is_inline)
        pfb_read_property(parser, instance, PFB_PHRASE_QUALIFIED, "Type", "a type");
    pfb_read_parameters(parser, instance);
}

/* It is kept after a fault too, so that what refers to it finds it. */
void pfb_read_instance(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *instance = pfb_parser_draft(parser, tag);
    pfb_read_instance_heading(parser, instance);
    if (pfb_draft_text(instance, "Type")) {
        pfb_finish_entry(parser, instance);
        pfb_draft_add(list, instance);
        return;
    }
    pfb_read_pragmas(parser, instance);
    pfb_take_heading_comments(parser, instance);
    pfb_draft_settle(list, instance);
    pfb_read_sections(parser, instance);
    pfb_draft_free(instance);
    parser->lost = false;
}

static void read_connection(pfb_parser *parser, pfb_draft *list, const char *tag, pfb_phrase source)
{
    pfb_draft *connection = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, connection, source, "Source", "a pin such as BLOCK.OUT_VALUE");
    pfb_parser_expect(parser, "TO");
    pfb_read_property(parser, connection, PFB_PHRASE_PATH, "Destination",
                      "a pin such as BLOCK.IN_VALUE");
    pfb_add_entry(parser, list, connection);
}

void pfb_read_connection(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    read_connection(parser, list, tag, PFB_PHRASE_PATH);
}

void pfb_read_data_connection(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    read_connection(parser, list, tag, PFB_PHRASE_SOURCE);
}

void pfb_read_type_name(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *name = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, name, PFB_PHRASE_QUALIFIED, "Name", "a type");
    pfb_add_entry(parser, list, name);
}

void pfb_read_mapping(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *mapping = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, mapping, PFB_PHRASE_PATH, "From", "a block such as APP.BLOCK");
    pfb_parser_expect(parser, "ON");
    pfb_read_property(parser, mapping, PFB_PHRASE_PATH, "To", "a resource such as DEVICE.RESOURCE");
    pfb_add_entry(parser, list, mapping);
}

void pfb_read_link(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *link = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, link, PFB_PHRASE_PATH, "CommResource", "a device or resource");
    pfb_parser_expect(parser, "=>");
    pfb_read_property(parser, link, PFB_PHRASE_NAME, "SegmentName", "a segment");
    pfb_read_parameters(parser, link);
    pfb_add_entry(parser, list, link);
}
