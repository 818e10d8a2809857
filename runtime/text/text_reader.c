#include "runtime/text/text_reader.h"

#include "runtime/text/sections.h"

#include <stdlib.h>
#include <string.h>

typedef struct reader {
    pfb_parser parser;
    pfb_property package; /* its text is NULL while there is none */
    PFB_ARRAY(pfb_property) imports;
    pfb_token start; /* of what has come since the last declaration */
} reader;

static bool is(const char *a, const char *b) { return strcmp(a, b) == 0; }

static void mark_start(reader *r)
{
    r->start = r->parser.scanner.token;
    for (size_t i = r->parser.comments.count; i > 0; i--) {
        const pfb_comment *comment = &r->parser.comments.at[i - 1];
        if (comment->start < r->start.gap)
            break;
        r->start.text = comment->start;
        r->start.place = comment->place;
    }
}

static void read_package(reader *r)
{
    pfb_parser *parser = &r->parser;
    pfb_scanner_take(&parser->scanner);
    r->imports.count = 0;
    r->package.text = NULL;
    if (pfb_parser_accept(parser, ";")) {
        mark_start(r);
        return;
    }
    r->package = pfb_read_phrase(parser, PFB_PHRASE_QUALIFIED, "packageName", "a package's name");
    pfb_parser_end_entry(parser);
}

static void read_import(reader *r)
{
    pfb_parser *parser = &r->parser;
    pfb_scanner_take(&parser->scanner);
    const pfb_property import =
        pfb_read_phrase(parser, PFB_PHRASE_IMPORT, "declaration", "a name such as package::Type");
    if (r->imports.count == PFB_LONGEST_TEXT_LIST)
        pfb_parser_give_up(parser, "imports", PFB_LONGEST_TEXT_LIST);
    if (!parser->lost)
        *PFB_APPEND(r->imports) = import;
    pfb_parser_end_entry(parser);
}

/* What a pragma says of the package or imports stands. */
static void give_package(const reader *r, pfb_draft *declaration)
{
    if (!r->package.text && !r->imports.count)
        return;
    pfb_draft *information = pfb_draft_part(declaration, "CompilerInfo");
    if (r->package.text && !pfb_draft_text(information, "packageName"))
        pfb_draft_set(information, r->package);
    if (pfb_draft_find(information, "Import"))
        return;
    for (size_t i = 0; i < r->imports.count; i++) {
        pfb_draft *import = pfb_draft_new(declaration->model, "Import", declaration->start);
        pfb_draft_set(import, r->imports.at[i]);
        pfb_draft_add(information, import);
    }
}

static void add_declaration(reader *r, pfb_draft *declaration)
{
    pfb_take_remarks(&r->parser, declaration, r->parser.scanner.token.kind == PFB_TOKEN_END);
    give_package(r, declaration);
    pfb_draft_add(NULL, declaration);
}

static void read_data_types(reader *r)
{
    pfb_parser *parser = &r->parser;
    /* A comment before TYPE is the first type's. */
    pfb_token start = pfb_scanner_take(&parser->scanner);
    pfb_draft *type = NULL;
    for (; !pfb_parser_at_section(parser); start = parser->scanner.token) {
        if (type)
            add_declaration(r, type);
        type = pfb_draft_new(parser->model, "DataType", start);
        pfb_read_data_type(parser, type);
    }
    pfb_parser_end_list(parser, "END_TYPE");
    pfb_parser_accept(parser, ";");
    if (type)
        add_declaration(r, type);
}

/* A list with no GLOBALCONSTANTS round it takes its name from its first constant. */
static void read_bare_constants(reader *r)
{
    pfb_parser *parser = &r->parser;
    pfb_draft *constants = pfb_parser_draft(parser, "GlobalConstants");
    pfb_draft *list = pfb_draft_part(constants, "GlobalConstants");
    pfb_draft_set_text(constants, "Name", "");
    pfb_scanner_take(&parser->scanner);
    pfb_parser_expect(parser, "CONSTANT");
    parser->lost = false;
    pfb_take_comments(parser, constants);
    pfb_read_list(parser, list, pfb_read_variable, "VarDeclaration", "END_VAR");
    pfb_parser_accept(parser, ";");

    const char *first = list->first ? pfb_draft_text(list->first, "Name") : "NO";
    const size_t size = strlen(first) + sizeof "_CONSTANTS";
    char *name = pfb_parser_text(parser, NULL, size);
    snprintf(name, size, "%s_CONSTANTS", first);
    pfb_draft_set_text(constants, "Name", name);
    add_declaration(r, constants);
}

/* A pragma on its own holds declarations that have no text form. */
static void read_foreign_declarations(pfb_parser *parser)
{
    pfb_draft *holder = pfb_parser_draft(parser, "");
    pfb_read_pragma(parser, holder);
    if (holder->properties.count)
        pfb_error(parser->report, holder->start.place,
                  "this pragma belongs to nothing; put it after a declaration's name");
    pfb_draft_move(holder, NULL);
}

static void read_container(reader *r, const char *keyword)
{
    pfb_parser *parser = &r->parser;
    const pfb_container *container = pfb_containers;
    while (!is(container->keyword, keyword))
        container++;
    pfb_draft *declaration = pfb_parser_draft(parser, container->tag);
    pfb_scanner_take(&parser->scanner);
    pfb_read_property(parser, declaration, PFB_PHRASE_NAME, "Name",
                      is(keyword, "SYSTEM") ? "the system's name" : "the type's name");
    pfb_read_pragmas(parser, declaration);
    pfb_take_heading_comments(parser, declaration);
    give_package(r, declaration);
    pfb_draft_settle(NULL, declaration);
    pfb_read_sections(parser, declaration);
    pfb_draft_free(declaration);
}

static void read_declaration(reader *r, const char *keyword)
{
    const size_t texts = r->parser.texts.count;
    if (is(keyword, "TYPE"))
        read_data_types(r);
    else if (is(keyword, "FUNCTION"))
        add_declaration(r, pfb_read_function(&r->parser, r->start));
    else if (is(keyword, "VAR_GLOBAL"))
        read_bare_constants(r);
    else if (is(keyword, "{"))
        read_foreign_declarations(&r->parser);
    else
        read_container(r, keyword);
    pfb_parser_release(&r->parser, texts);
    mark_start(r);
}

void pfb_read_text_form(pfb_model *model, const char *text, const char *file, pfb_report *report)
{
    // clang-format off
    static const char *const keywords[] = {
        "SYSTEM", "SUBAPPLICATION", "ADAPTER", "TYPE", "FUNCTION", "RESOURCE_TYPE", "DEVICE_TYPE",
        "SEGMENT_TYPE", "GLOBALCONSTANTS", "VAR_GLOBAL", "PACKAGE", "IMPORT", "{", "FUNCTION_BLOCK",
        NULL};
    // clang-format on
    reader r = {0};
    pfb_parser *parser = &r.parser;
    pfb_parser_start(parser, model, text, file, report);
    mark_start(&r);
    do {
        const char *keyword = pfb_parser_keyword(parser, keywords);
        if (!keyword)
            pfb_scanner_take(&parser->scanner);
        else if (is(keyword, "PACKAGE"))
            read_package(&r);
        else if (is(keyword, "IMPORT"))
            read_import(&r);
        else
            read_declaration(&r, keyword);
    } while (parser->scanner.token.kind != PFB_TOKEN_END);
    free(r.imports.at);
    pfb_parser_free(parser);
}
