#include "runtime/text/notes.h"

#include "runtime/text/phrases.h"

#include <ctype.h>
#include <string.h>

static bool is_xml_name(const char *name)
{
    for (const char *at = name; *at; at++) {
        const unsigned char c = (unsigned char)*at;
        if (!isalpha(c) && c != '_' && c < 0x80 && (at == name || !strchr("0123456789.:-", c)))
            return false;
    }
    return *name != '\0';
}

/* A string, or a number with no quotes. */
static void read_setting(pfb_parser *parser, pfb_draft *draft, const char *key)
{
    pfb_scanner *scanner = &parser->scanner;
    if (scanner->token.kind != PFB_TOKEN_STRING) {
        const char *end = scanner->token.text + strspn(scanner->token.text, "-.0123456789");
        if (end == scanner->token.text) {
            pfb_parser_complain(parser, "a number, or text in quotes", NULL);
            return;
        }
        scanner->token.length = (size_t)(end - scanner->token.text);
    }
    pfb_draft_set(draft, pfb_property_of_token(parser, key));
    pfb_scanner_pass_to(scanner, scanner->token.text + scanner->token.length);
    pfb_scanner_take(scanner);
    if (draft->properties.count > PFB_LONGEST_TEXT_LIST)
        pfb_parser_give_up(parser, "properties here", PFB_LONGEST_TEXT_LIST);
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` limits it
static void read_items(pfb_parser *parser, pfb_draft *draft, const char *closer, unsigned depth)
{
    if (depth > PFB_DEEPEST_TEXT)
        pfb_parser_give_up(parser, "levels in this pragma", PFB_DEEPEST_TEXT);
    while (!parser->lost && !pfb_parser_at(parser, closer)) {
        const pfb_token start = parser->scanner.token;
        const char *name = pfb_read_phrase(parser, PFB_PHRASE_NAME, "", "a key or a tag").text;
        if (!parser->lost && !is_xml_name(name)) {
            pfb_error(parser->report, start.place, "'%s' cannot be a key or a tag in XML", name);
            parser->lost = true;
        }
        if (pfb_parser_accept(parser, "(")) {
            pfb_draft *child = pfb_draft_new(parser->model, name, start);
            read_items(parser, child, ")", depth + 1);
            pfb_draft_add(draft, child);
        } else if (pfb_parser_expect(parser, ":=")) {
            read_setting(parser, draft, name);
        }
        if (!pfb_parser_accept(parser, ","))
            break;
    }
    pfb_parser_expect(parser, closer);
}

void pfb_read_pragma(pfb_parser *parser, pfb_draft *draft)
{
    if (!pfb_parser_accept(parser, "{"))
        return;
    read_items(parser, draft, "}", 0);
    while (parser->lost && !pfb_parser_at(parser, ";") && !pfb_parser_at_section(parser))
        parser->lost = !pfb_token_is(pfb_scanner_take(&parser->scanner), "}");
}

void pfb_read_pragmas(pfb_parser *parser, pfb_draft *draft)
{
    while (!parser->lost && pfb_parser_at(parser, "{"))
        pfb_read_pragma(parser, draft);
}

/* The text of some comments, each on its own line, without delimiters and the space inside them. */
static const char *text_of(pfb_parser *parser, size_t from, size_t to)
{
    const pfb_comment *comments = parser->comments.at;
    size_t size = 1;
    for (size_t i = from; i < to; i++)
        size += (size_t)(comments[i].end - comments[i].start);
    char *text = pfb_parser_text(parser, NULL, size);
    char *out = text;
    for (size_t i = from; i < to; i++) {
        const char *start = comments[i].start + 2;
        const char *end = comments[i].end - (comments[i].start[1] == '/' ? 0 : 2);
        while (start < end && isspace((unsigned char)*start))
            start++;
        while (start < end && isspace((unsigned char)end[-1]))
            end--;
        if (out > text)
            *out++ = '\n';
        for (; start < end; start++) {
            if (start[0] != '\r' || start[1] != '\n')
                *out++ = *start;
        }
    }
    while (out > text && out[-1] == '\n')
        *--out = '\0';
    return text;
}

/* Comments with no blank line between them make one remark. */
static void make_remarks(pfb_parser *parser, pfb_draft *draft, size_t from, size_t to)
{
    const pfb_comment *comments = parser->comments.at;
    while (from < to && !parser->in_source) {
        size_t end = from + 1;
        while (end < to && comments[end].place.line <= comments[end - 1].last_line + 1)
            end++;
        const char *text = text_of(parser, from, end);
        if (*text) {
            pfb_draft *remark = pfb_draft_new(parser->model, "Attribute", draft->start);
            remark->start.place = comments[from].place;
            pfb_draft_set_text(remark, "Name", PFB_REMARK);
            pfb_draft_set_text(remark, "Type", "STRING");
            pfb_draft_set_text(remark, "Value", text);
            pfb_draft_add(draft, remark);
        }
        from = end;
    }
}

static void forget(pfb_parser *parser, size_t from, size_t to)
{
    pfb_comments *comments = &parser->comments;
    if (from == to)
        return;
    memmove(comments->at + from, comments->at + to, (comments->count - to) * sizeof *comments->at);
    comments->count -= to - from;
}

/* How many comments start before `limit`. */
static size_t count_before(const pfb_parser *parser, const char *limit)
{
    size_t count = parser->comments.count;
    while (count > 0 && parser->comments.at[count - 1].start >= limit)
        count--;
    return count;
}

/* How many are among or trailing the tokens taken. One lined up below a trailing one is too. */
static size_t count_passed(const pfb_parser *parser)
{
    const pfb_token next = parser->scanner.token;
    const pfb_comment *comments = parser->comments.at;
    const size_t among = count_before(parser, next.gap);
    size_t count = among;
    for (; count < parser->comments.count; count++) {
        const pfb_place place = comments[count].place;
        const bool goes_on = count > among && place.line == comments[count - 1].last_line + 1 &&
                             place.column == comments[count - 1].place.column &&
                             place.column != next.place.column;
        if (!comments[count].trails && !goes_on)
            break;
    }
    return count;
}

/* The first of the run of comments that ends, at `own`, directly before the draft. */
static size_t start_of_leading(const pfb_parser *parser, const pfb_draft *draft, size_t own)
{
    uint32_t line = draft->start.place.line;
    for (; own > 0; own--) {
        const pfb_comment *comment = &parser->comments.at[own - 1];
        if (comment->start < draft->start.gap || comment->last_line + 1 < line ||
            (comment->trails && comment->last_line < draft->start.place.line))
            break;
        line = comment->place.line;
    }
    return own;
}

static void take_comments(pfb_parser *parser, pfb_draft *draft, size_t end, bool is_item)
{
    size_t first = count_before(parser, draft->start.text);
    if (first == end)
        first = start_of_leading(parser, draft, end);
    if (pfb_draft_text(draft, "Comment"))
        first = end;
    const char *text = first < end ? text_of(parser, first, end) : "";
    if (*text)
        pfb_draft_set_text(draft, "Comment", text);
    if (!is_item)
        make_remarks(parser, draft, 0, first);
    forget(parser, is_item ? first : 0, end);
}

void pfb_take_comments(pfb_parser *parser, pfb_draft *draft)
{
    take_comments(parser, draft, count_passed(parser), false);
}

void pfb_take_comments_above(pfb_parser *parser, pfb_draft *draft)
{
    take_comments(parser, draft, parser->comments.count, false);
}

void pfb_take_item_comments(pfb_parser *parser, pfb_draft *draft)
{
    take_comments(parser, draft, count_passed(parser), true);
}

void pfb_take_heading_comments(pfb_parser *parser, pfb_draft *draft)
{
    static const char *const declarations[] = {"ALGORITHM", "APPLICATION", "DEVICE",  "METHOD",
                                               "RESOURCE",  "SEQUENCE",    "SERVICE", NULL};
    size_t end = count_passed(parser);
    const bool has_none = start_of_leading(parser, draft, end) == end &&
                          count_before(parser, draft->start.text) == end;
    if (has_none && end < parser->comments.count) {
        const pfb_token next = parser->scanner.token;
        const pfb_place place = parser->comments.at[end].place;
        const bool is_wanted_below =
            place.column == next.place.column &&
            (pfb_token_is_any(next, declarations) || !pfb_parser_at_section(parser));
        if (place.line == parser->scanner.after_previous.line + 1 && !is_wanted_below) {
            do
                end++;
            while (end < parser->comments.count && parser->comments.at[end].place.line <=
                                                       parser->comments.at[end - 1].last_line + 1);
        }
    }
    take_comments(parser, draft, end, false);
}

void pfb_take_remarks(pfb_parser *parser, pfb_draft *draft, bool all)
{
    const size_t end = all ? parser->comments.count : count_passed(parser);
    make_remarks(parser, draft, 0, end);
    forget(parser, 0, end);
}

bool pfb_finish_entry(pfb_parser *parser, pfb_draft *draft)
{
    pfb_read_pragmas(parser, draft);
    const bool is_whole = !parser->lost;
    pfb_parser_end_entry(parser);
    pfb_take_comments(parser, draft);
    return is_whole;
}

void pfb_add_entry(pfb_parser *parser, pfb_draft *list, pfb_draft *draft)
{
    if (pfb_finish_entry(parser, draft))
        pfb_draft_add(list, draft);
    else
        pfb_draft_free(draft);
}
