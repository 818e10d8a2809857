/* The sections of a declaration, which may come in any order and more than once. */
#include "runtime/text/sections.h"

#include <string.h>

#define MOST_KEYWORDS 24

// NOLINTBEGIN(misc-no-recursion): the parser's `depth` limits it

typedef struct body {
    const pfb_container *container;
    pfb_draft *owner;
    pfb_draft *network;
    /* Held back: only the end of a block shows whether it is basic or simple. */
    pfb_draft *logic, *states, *transitions;
} body;

static bool is(const char *a, const char *b) { return strcmp(a, b) == 0; }

void pfb_read_list(pfb_parser *parser, pfb_draft *list, pfb_entry_reader *read_entry,
                   const char *tag, const char *closer)
{
    const size_t texts = parser->texts.count;
    while (!pfb_parser_at_section(parser)) {
        read_entry(parser, list, tag);
        if (list->node)
            pfb_parser_release(parser, texts);
    }
    pfb_parser_end_list(parser, closer);
}

static pfb_draft *network_of(body *b)
{
    if (!b->network) {
        const char *other = pfb_other_network(b->container);
        const bool is_other =
            pfb_draft_find(b->owner, other) && !pfb_draft_find(b->owner, b->container->network);
        b->network = pfb_draft_part(b->owner, is_other ? other : b->container->network);
    }
    return b->network;
}

static pfb_draft *held(pfb_parser *parser, pfb_draft **holder)
{
    if (!*holder)
        *holder = pfb_parser_draft(parser, "");
    return *holder;
}

static pfb_draft *list_of(pfb_parser *parser, body *b, const pfb_section *section)
{
    pfb_draft *home = b->owner;
    if (section->home == PFB_IN_INTERFACE)
        home = pfb_draft_part(b->owner, b->container->interface);
    else if (section->home == PFB_IN_NETWORK)
        home = network_of(b);
    else if (section->home == PFB_IN_LOGIC)
        home = held(parser, &b->logic);
    else if (section->home == PFB_IN_CHART)
        home = held(parser, is(section->entry, "ECState") ? &b->states : &b->transitions);
    return section->list ? pfb_draft_part(home, section->list) : home;
}

static void read_inner_container(pfb_parser *parser, pfb_draft *parent, const char *tag)
{
    pfb_draft *inner = pfb_parser_draft(parser, tag);
    pfb_scanner_take(&parser->scanner);
    if (pfb_container_of(tag)->has_type)
        pfb_read_instance_heading(parser, inner);
    else
        pfb_read_property(parser, inner, PFB_PHRASE_NAME, "Name", "a name");
    pfb_read_pragmas(parser, inner);
    pfb_parser_accept(parser, ";");
    pfb_take_heading_comments(parser, inner);
    pfb_draft_settle(parent, inner);
    pfb_read_sections(parser, inner);
    pfb_draft_free(inner);
}

static bool has_qualifier(const pfb_parser *parser, const pfb_section *section)
{
    pfb_scanner ahead = pfb_scanner_ahead(&parser->scanner);
    pfb_scanner_take(&ahead);
    return pfb_token_is(pfb_scanner_take(&ahead), section->qualifier) &&
           !pfb_token_is(ahead.token, ":") && !pfb_token_is(ahead.token, ",");
}

/* The row for a keyword; one with a qualifier is preferred if that word follows. */
static const pfb_section *section_for(const pfb_parser *parser, const body *b, const char *keyword)
{
    const pfb_section *found = NULL;
    for (const pfb_section *section = pfb_sections; section->keyword; section++) {
        if ((section->kinds & b->container->kind) && is(section->keyword, keyword) &&
            (!found || (section->qualifier && has_qualifier(parser, section))))
            found = section;
    }
    return found;
}

/* Reads what IEC 61131-3 allows after VAR, and refuses what would have no effect. */
static void read_qualifier(pfb_parser *parser, const pfb_section *section)
{
    static const char *const others[] = {"CONSTANT", "RETAIN", "NON_RETAIN", "PERSISTENT", NULL};
    const pfb_token token = parser->scanner.token;
    if (section->qualifier) {
        pfb_parser_expect(parser, section->qualifier);
    } else if (section->read_entry == pfb_read_variable && pfb_token_is_any(token, others) &&
               pfb_scanner_peek(&parser->scanner).kind == PFB_TOKEN_NAME) {
        if (!pfb_token_is(token, "NON_RETAIN"))
            pfb_error(parser->report, token.place, "%s %.*s is not supported", section->keyword,
                      (int)token.length, token.text);
        pfb_scanner_take(&parser->scanner);
    }
    parser->lost = false;
}

static void read_section(pfb_parser *parser, body *b, const pfb_section *section)
{
    pfb_draft *list = list_of(parser, b, section);
    if (section->closer) {
        pfb_scanner_take(&parser->scanner);
        read_qualifier(parser, section);
        pfb_read_list(parser, list, section->read_entry, section->entry, section->closer);
    } else if (is(section->entry, "Algorithm")) {
        pfb_read_algorithm(parser, list);
    } else if (is(section->entry, "Method")) {
        pfb_read_method(parser, list);
    } else if (is(section->entry, "Service")) {
        pfb_read_service(parser, list);
    } else {
        read_inner_container(parser, list, section->entry);
    }
    pfb_parser_accept(parser, ";");
}

static void settle_logic(pfb_parser *parser, body *b)
{
    if (!b->logic && !b->states && !b->transitions)
        return;
    const bool is_said_basic = pfb_draft_find(b->owner, "BasicFB") != NULL;
    if (b->network && !is_said_basic && !pfb_draft_find(b->owner, "SimpleFB"))
        pfb_error(parser->report, pfb_node_place(b->owner->node, NULL),
                  "%s has a network of blocks, so it cannot also have VAR, states or algorithms",
                  pfb_node_text(b->owner->node, "Name"));

    const bool is_basic = is_said_basic || b->transitions;
    pfb_draft *logic = pfb_draft_part(b->owner, is_basic ? "BasicFB" : "SimpleFB");
    for (pfb_draft *list = b->logic ? b->logic->parts : NULL; list; list = list->next_part) {
        pfb_draft *entries = pfb_draft_new(parser->model, "", list->start);
        entries->first = list->first;
        list->first = list->last = NULL;
        pfb_draft_move(entries, pfb_draft_part(logic, list->tag));
    }
    if (b->states || b->transitions) {
        pfb_draft *chart = is_basic ? pfb_draft_part(logic, "ECC") : logic;
        pfb_draft_move(b->states, chart);
        pfb_draft_move(b->transitions, chart);
    }
    for (pfb_draft *code = b->logic ? b->logic->first : NULL; code; code = code->next) {
        if (is(code->tag, "Algorithm") || is(code->tag, "Method"))
            pfb_draft_settle(logic, code);
    }
    pfb_draft_free(b->logic);
}

static void list_keywords(const pfb_container *container, const char **keywords)
{
    size_t count = 0;
    for (const pfb_section *section = pfb_sections; section->keyword; section++) {
        if ((section->kinds & container->kind) && count + 2 < MOST_KEYWORDS)
            keywords[count++] = section->keyword;
    }
    keywords[count] = container->closer;
    keywords[count + 1] = NULL;
}

void pfb_read_sections(pfb_parser *parser, pfb_draft *owner)
{
    body b = {.container = pfb_container_of(owner->tag), .owner = owner};
    const char *keywords[MOST_KEYWORDS];
    list_keywords(b.container, keywords);
    if (++parser->depth > PFB_DEEPEST_TEXT)
        pfb_parser_give_up(parser, "levels of subapplications", PFB_DEEPEST_TEXT);
    if (b.container->interface)
        pfb_draft_part(owner, b.container->interface);

    /* Annex B has a segment type's variables with no VAR round them. */
    while (is(owner->tag, "SegmentType") && !pfb_parser_at(parser, "VAR") &&
           !pfb_parser_at_section(parser))
        pfb_read_variable(parser, owner, "VarDeclaration");

    const char *keyword = pfb_parser_keyword(parser, keywords);
    for (; keyword && keyword != b.container->closer;
         keyword = pfb_parser_keyword(parser, keywords))
        read_section(parser, &b, section_for(parser, &b, keyword));
    if (keyword)
        pfb_scanner_take(&parser->scanner);
    pfb_parser_accept(parser, ";");

    if (is(owner->tag, "Resource") || is(owner->tag, "Application") || is(owner->tag, "SubApp"))
        network_of(&b);
    settle_logic(parser, &b);
    pfb_take_remarks(parser, owner, parser->scanner.token.kind == PFB_TOKEN_END);
    parser->depth--;
}

// NOLINTEND(misc-no-recursion)
