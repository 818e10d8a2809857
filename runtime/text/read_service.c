/* The sequences that describe a service. */
#include "runtime/text/grammar.h"

static void read_primitive(pfb_parser *parser, pfb_draft *transaction, const char *tag)
{
    pfb_draft *primitive = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, primitive, PFB_PHRASE_NAME, "Interface", "a side of the service");
    pfb_parser_expect(parser, ".");
    pfb_read_property(parser, primitive, PFB_PHRASE_PRIMITIVE, "Event", "an event");
    if (pfb_parser_accept(parser, "(")) {
        const pfb_property arguments =
            pfb_read_phrase(parser, PFB_PHRASE_ARGUMENTS, "Parameters", "variables");
        if (*arguments.text)
            pfb_draft_set(primitive, arguments);
        pfb_parser_expect(parser, ")");
    }
    pfb_draft_add(transaction, primitive);
}

static void read_transaction(pfb_parser *parser, pfb_draft *sequence, const char *tag)
{
    pfb_draft *transaction = pfb_parser_draft(parser, tag);
    if (!pfb_parser_at(parser, "->") && !pfb_parser_at(parser, ";"))
        read_primitive(parser, transaction, "InputPrimitive");
    while (pfb_parser_accept(parser, "->"))
        read_primitive(parser, transaction, "OutputPrimitive");
    pfb_add_entry(parser, sequence, transaction);
}

static void read_sequence(pfb_parser *parser, pfb_draft *service)
{
    pfb_draft *sequence = pfb_parser_draft(parser, "ServiceSequence");
    pfb_scanner_take(&parser->scanner);
    pfb_read_property(parser, sequence, PFB_PHRASE_NAME, "Name", "the sequence's name");
    pfb_read_pragmas(parser, sequence);
    pfb_take_heading_comments(parser, sequence);
    pfb_read_list(parser, sequence, read_transaction, "ServiceTransaction", "END_SEQUENCE");
    pfb_draft_add(service, sequence);
}

void pfb_read_service(pfb_parser *parser, pfb_draft *owner)
{
    static const char *const keywords[] = {"SEQUENCE", "END_SERVICE", NULL};
    pfb_draft *service = pfb_parser_draft(parser, "Service");
    pfb_scanner_take(&parser->scanner);
    pfb_read_property(parser, service, PFB_PHRASE_NAME, "LeftInterface", "a side of the service");
    pfb_parser_expect(parser, "/");
    pfb_read_property(parser, service, PFB_PHRASE_NAME, "RightInterface", "a side of the service");
    pfb_read_pragmas(parser, service);
    pfb_take_heading_comments(parser, service);

    const char *keyword = pfb_parser_keyword(parser, keywords);
    for (; keyword == keywords[0]; keyword = pfb_parser_keyword(parser, keywords))
        read_sequence(parser, service);
    if (keyword)
        pfb_scanner_take(&parser->scanner);
    pfb_draft_add(owner, service);
}
