#include "runtime/text/text_reader.h"

#include "runtime/text/parser.h"

#include <string.h>

static bool is(const char *keyword, const char *text)
{
    return keyword && strcmp(keyword, text) == 0;
}

static bool at_assignment(const pfb_parser *parser)
{
    return pfb_token_is(pfb_scanner_peek(&parser->scanner), ":=");
}

static void read_parameter(pfb_parser *parser, pfb_node *owner)
{
    const bool after_comma = parser->scanner.token.kind == PFB_TOKEN_NUMBER;
    pfb_property properties[2];
    properties[0] = pfb_parser_name(parser, "Name",
                                    after_comma ? "a parameter's name (a decimal point is '.')"
                                                : "a parameter's name");
    pfb_parser_expect(parser, ":=");
    properties[1] = pfb_parser_value(parser, "Value");
    if (!parser->lost)
        pfb_parser_add(parser, owner, "Parameter", properties, 2);
}

/* After a fault, goes on with the next parameter if this entry has one. */
static bool find_next_parameter(pfb_parser *parser)
{
    while (!pfb_parser_at(parser, ";") && !pfb_parser_at_section(parser)) {
        if (pfb_token_is(pfb_scanner_take(&parser->scanner), ",") && at_assignment(parser)) {
            parser->lost = false;
            return true;
        }
    }
    return false;
}

static void read_parameters(pfb_parser *parser, pfb_node *owner)
{
    if (parser->lost || !pfb_parser_accept(parser, "(") || pfb_parser_accept(parser, ")"))
        return;
    for (;;) {
        read_parameter(parser, owner);
        if (parser->lost) {
            if (!find_next_parameter(parser))
                return;
            continue;
        }

        /* Annex B ends each parameter with a semicolon, which few people write. */
        const pfb_scanner before = parser->scanner;
        const bool semicolon = pfb_parser_accept(parser, ";");
        const bool comma = pfb_parser_accept(parser, ",");
        if (pfb_parser_accept(parser, ")"))
            return;
        if (comma || (semicolon && at_assignment(parser)))
            continue;
        parser->scanner = before;
        pfb_parser_complain(parser, "',' or ')'", NULL);
        if (!at_assignment(parser))
            return;
        parser->lost = false;
    }
}

/* NAME: TYPE(PARAMETERS). It is kept after a fault too, so that what refers to it finds it. */
static pfb_node *read_instance(pfb_parser *parser, pfb_node *parent, const char *tag)
{
    pfb_property properties[2];
    properties[0] = pfb_parser_name(parser, "Name", "a name");
    pfb_parser_expect(parser, ":");
    properties[1] = pfb_parser_name(parser, "Type", "a type");
    pfb_node *node = pfb_parser_add(parser, parent, tag, properties, 2);
    read_parameters(parser, node);
    return node;
}

static void read_connection(pfb_parser *parser, pfb_node *list)
{
    pfb_property properties[2];
    properties[0] = pfb_parser_path(parser, "Source", "a pin such as BLOCK.OUT_VALUE");
    pfb_parser_expect(parser, "TO");
    properties[1] = pfb_parser_path(parser, "Destination", "a pin such as BLOCK.IN_VALUE");
    if (!parser->lost)
        pfb_parser_add(parser, list, "Connection", properties, 2);
}

/* A misspelt closing keyword is taken for the right one. */
static void close_list(pfb_parser *parser, const char *closer)
{
    if (pfb_parser_accept(parser, closer))
        return;
    const char *const keywords[] = {closer, NULL};
    const bool belongs_outside = pfb_parser_at(parser, "END_RESOURCE") ||
                                 pfb_parser_at(parser, "END_DEVICE") ||
                                 pfb_parser_at(parser, "END_SYSTEM");
    if (pfb_parser_complain(parser, closer, belongs_outside ? NULL : keywords))
        pfb_scanner_take(&parser->scanner);
}

static void read_network_section(pfb_parser *parser, pfb_node *network, const char *keyword)
{
    const bool blocks = is(keyword, "FBS");
    const char *tag = is(keyword, "EVENT_CONNECTIONS") ? "EventConnections" : "DataConnections";
    pfb_node *list = blocks ? network : pfb_parser_add(parser, network, tag, NULL, 0);
    while (!pfb_parser_at_section(parser)) {
        if (blocks)
            read_instance(parser, list, "FB");
        else
            read_connection(parser, list);
        pfb_parser_end_entry(parser);
    }
    close_list(parser, blocks ? "END_FBS" : "END_CONNECTIONS");
}

static void read_resource(pfb_parser *parser, pfb_node *device)
{
    static const char *const keywords[] = {"FBS", "EVENT_CONNECTIONS", "DATA_CONNECTIONS",
                                           "END_RESOURCE", NULL};
    pfb_node *resource = read_instance(parser, device, "Resource");
    pfb_parser_accept(parser, ";");
    pfb_node *network = pfb_parser_add(parser, resource, "FBNetwork", NULL, 0);
    for (const char *keyword = pfb_parser_keyword(parser, keywords);
         keyword && !is(keyword, "END_RESOURCE"); keyword = pfb_parser_keyword(parser, keywords))
        read_network_section(parser, network, keyword);
}

static void read_device(pfb_parser *parser, pfb_node *system)
{
    static const char *const keywords[] = {"RESOURCE", "END_DEVICE", NULL};
    pfb_node *device = read_instance(parser, system, "Device");
    pfb_parser_accept(parser, ";");
    while (is(pfb_parser_keyword(parser, keywords), "RESOURCE"))
        read_resource(parser, device);
}

static void read_system(pfb_parser *parser)
{
    static const char *const keywords[] = {"DEVICE", "END_SYSTEM", NULL};
    const pfb_property name = pfb_parser_name(parser, "Name", "the system's name");
    pfb_node *system = pfb_parser_add(parser, NULL, "System", &name, 1);
    while (is(pfb_parser_keyword(parser, keywords), "DEVICE"))
        read_device(parser, system);
}

void pfb_read_text_form(pfb_model *model, const char *text, const char *file, pfb_report *report)
{
    static const char *const keywords[] = {"SYSTEM", NULL};
    pfb_parser parser = {.model = model, .report = report};
    pfb_scanner_start(&parser.scanner, text, file, report);
    do {
        if (pfb_parser_keyword(&parser, keywords))
            read_system(&parser);
        else
            pfb_scanner_take(&parser.scanner);
    } while (parser.scanner.token.kind != PFB_TOKEN_END);
}
