/* State charts, and the algorithms, methods and functions whose source is kept as it stands. */
#include "runtime/text/grammar.h"

#include <string.h>
#include <strings.h>

static void read_action(pfb_parser *parser, pfb_draft *state)
{
    pfb_draft *action = pfb_parser_draft(parser, "ECAction");
    if (!pfb_parser_at(parser, "->"))
        pfb_read_property(parser, action, PFB_PHRASE_NAME, "Algorithm", "an algorithm or '->'");
    if (pfb_parser_accept(parser, "->"))
        pfb_read_property(parser, action, PFB_PHRASE_PATH, "Output", "an output event");
    pfb_draft_add(state, action);
}

void pfb_read_state(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *state = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, state, PFB_PHRASE_NAME, "Name", "a state's name");
    for (bool more = pfb_parser_accept(parser, ":"); more; more = pfb_parser_accept(parser, ","))
        read_action(parser, state);
    pfb_finish_entry(parser, state);
    pfb_draft_add(list, state);
}

void pfb_read_transition(pfb_parser *parser, pfb_draft *list, const char *tag)
{
    pfb_draft *transition = pfb_parser_draft(parser, tag);
    pfb_read_property(parser, transition, PFB_PHRASE_NAME, "Source", "a state");
    pfb_parser_expect(parser, "TO");
    pfb_read_property(parser, transition, PFB_PHRASE_NAME, "Destination", "a state");
    pfb_parser_expect(parser, ":=");
    pfb_read_property(parser, transition, PFB_PHRASE_CONDITION, "Condition", "a condition");
    pfb_add_entry(parser, list, transition);
}

static pfb_property source_between(pfb_parser *parser, pfb_token start, const char *end)
{
    const char *text = pfb_parser_text(parser, start.text, (size_t)(end - start.text));
    return (pfb_property){"Text", text, start.place.line, start.place.column};
}

/* Passes the rest of a source, and its closer. Gives where the closer starts. */
static const char *pass_source(pfb_parser *parser, const char *closer, bool is_st)
{
    pfb_scanner *scanner = &parser->scanner;
    const unsigned long errors = parser->report->errors;
    const char *end = pfb_end_of_source(scanner->token.text, closer, is_st, &parser->is_flat);
    while (parser->comments.count &&
           parser->comments.at[parser->comments.count - 1].start >= scanner->token.gap)
        parser->comments.count--;
    pfb_scanner_pass_to(scanner, end);
    pfb_scanner_take(scanner);
    /* The scanner may have reported a comment that does not end. */
    parser->lost = parser->report->errors > errors;
    if (!pfb_parser_accept(parser, closer))
        pfb_parser_complain(parser, closer, NULL);
    return end;
}

/* The line break before the closer, and the closer's indent, are not part of the source. */
static const char *before_last_line_break(const char *start, const char *end)
{
    while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    if (end > start && end[-1] == '\n')
        end--;
    if (end > start && end[-1] == '\r')
        end--;
    return end;
}

/* Gives the language. 4diac's heading is the name alone. */
static pfb_property read_algorithm_heading(pfb_parser *parser, pfb_draft *algorithm)
{
    static const char *const after_name[] = {"IN", ":", "{", NULL};
    pfb_scanner *scanner = &parser->scanner;
    pfb_property language = {.key = "Language", .text = "ST"};
    pfb_scanner ahead = pfb_scanner_ahead(scanner);
    pfb_scanner_take(&ahead);
    if (scanner->token.kind == PFB_TOKEN_NAME && (!pfb_token_is_any(ahead.token, after_name) ||
                                                  pfb_token_is(pfb_scanner_peek(&ahead), ":="))) {
        pfb_draft_set(algorithm, pfb_property_of_token(parser, "Name"));
        pfb_scanner_pass_heading(scanner);
        return language;
    }
    pfb_read_property(parser, algorithm, PFB_PHRASE_NAME, "Name", "the algorithm's name");
    if (pfb_parser_accept(parser, "IN"))
        language = pfb_read_phrase(parser, PFB_PHRASE_NAME, "Language", "a language such as ST");
    pfb_read_pragmas(parser, algorithm);
    if (pfb_parser_at(parser, ":"))
        pfb_scanner_pass_heading(scanner);
    else
        pfb_parser_expect(parser, ":");
    return language;
}

void pfb_read_algorithm(pfb_parser *parser, pfb_draft *list)
{
    pfb_draft *algorithm = pfb_parser_draft(parser, "Algorithm");
    pfb_scanner_take(&parser->scanner);
    const pfb_property language = read_algorithm_heading(parser, algorithm);
    const bool is_st = strcasecmp(language.text, "ST") == 0;
    const bool is_given = !*language.text || pfb_draft_find(algorithm, "ST") ||
                          pfb_draft_find(algorithm, "Other") || pfb_draft_find(algorithm, "FBD") ||
                          pfb_draft_find(algorithm, "LD");
    pfb_take_comments(parser, algorithm);

    const pfb_token start = parser->scanner.token;
    const char *end = pass_source(parser, "END_ALGORITHM", is_st);
    const pfb_property source =
        source_between(parser, start, before_last_line_break(start.text, end));
    if (!is_given) {
        pfb_draft *body = pfb_draft_part(algorithm, is_st ? "ST" : "Other");
        if (!is_st)
            pfb_draft_set(body, language);
        pfb_draft_set(body, source);
    } else if (source.text[strspn(source.text, " \t\r\n")]) {
        pfb_error(parser->report, start.place, "%s",
                  *language.text ? "this algorithm already has a body, in its pragma"
                                 : "this algorithm has no language");
    }
    pfb_take_remarks(parser, algorithm, false);
    pfb_draft_add(list, algorithm);
}

/* Passes the rest of a method or function, whose source has its heading and its closer. */
static pfb_property read_whole_source(pfb_parser *parser, pfb_token start, const char *closer)
{
    const char *end = pass_source(parser, closer, true);
    return source_between(parser, start, parser->lost ? end : end + strlen(closer));
}

/* A pragma inside would be part of the source, so it starts on the closer's line. */
static void read_closing_notes(pfb_parser *parser, pfb_draft *draft)
{
    if (!pfb_parser_on_new_line(parser))
        pfb_read_pragma(parser, draft);
    pfb_take_remarks(parser, draft, false);
}

void pfb_read_method(pfb_parser *parser, pfb_draft *list)
{
    static const char *const access[] = {"PUBLIC", "PRIVATE", "PROTECTED", NULL};
    pfb_scanner *scanner = &parser->scanner;
    pfb_draft *method = pfb_parser_draft(parser, "Method");
    pfb_draft_set_text(method, "Name", "");
    pfb_take_comments_above(parser, method);

    scanner->comments = NULL;
    pfb_scanner_take(scanner);
    if (pfb_token_is_any(scanner->token, access) &&
        pfb_scanner_peek(scanner).place.line == scanner->token.place.line &&
        !pfb_parser_before(parser, ":"))
        pfb_scanner_take(scanner);
    pfb_read_property(parser, method, PFB_PHRASE_NAME, "Name", "the method's name");
    if (pfb_parser_accept(parser, ":"))
        pfb_read_property(parser, method, PFB_PHRASE_TYPE, "Type", "the type of the result");
    scanner->comments = &parser->comments;

    const pfb_property source = read_whole_source(parser, method->start, "END_METHOD");
    pfb_draft_set(pfb_draft_part(method, "ST"), source);
    read_closing_notes(parser, method);
    pfb_draft_add(list, method);
}

static void read_function_variables(pfb_parser *parser, pfb_draft *interface)
{
    static const char *const locals[] = {"VAR", "VAR_TEMP", "VAR_EXTERNAL", NULL};
    for (;;) {
        const char *list = NULL;
        if (pfb_parser_accept(parser, "VAR_INPUT"))
            list = "InputVars";
        else if (pfb_parser_accept(parser, "VAR_OUTPUT"))
            list = "OutputVars";
        else if (pfb_parser_accept(parser, "VAR_IN_OUT"))
            list = "InOutVars";
        else if (parser->lost || !pfb_token_is_any(parser->scanner.token, locals))
            return;

        if (list) {
            pfb_parser_accept(parser, "CONSTANT");
            pfb_read_list(parser, pfb_draft_part(interface, list), pfb_read_variable,
                          "VarDeclaration", "END_VAR");
        } else {
            /* These are the compiler's. */
            while (parser->scanner.token.kind != PFB_TOKEN_END &&
                   !pfb_token_closes(parser->scanner.token))
                pfb_scanner_take(&parser->scanner);
            if (!pfb_parser_accept(parser, "END_VAR"))
                return;
        }
        pfb_parser_accept(parser, ";");
    }
}

static void add_event(pfb_draft *events, const char *name, const pfb_draft *variables,
                      const pfb_draft *in_outs)
{
    pfb_draft *event = pfb_draft_part(events, "Event");
    pfb_draft_set_text(event, "Name", name);
    pfb_draft_set_text(event, "Type", "Event");
    const pfb_draft *const lists[] = {variables, in_outs};
    for (size_t i = 0; i < 2; i++) {
        for (const pfb_draft *pin = lists[i] ? lists[i]->first : NULL; pin; pin = pin->next) {
            pfb_draft *with = pfb_draft_new(event->model, "With", pin->start);
            pfb_draft_set_text(with, "Var", pfb_draft_text(pin, "Name"));
            pfb_draft_add(event, with);
        }
    }
}

/* Reads the heading, and gives the interface that the function has as a block. */
static pfb_draft *read_function_heading(pfb_parser *parser, pfb_draft *function)
{
    pfb_draft *interface = pfb_parser_draft(parser, "InterfaceList");
    pfb_draft *requests = pfb_draft_part(interface, "EventInputs");
    pfb_draft *confirmations = pfb_draft_part(interface, "EventOutputs");
    pfb_scanner_take(&parser->scanner);
    pfb_read_property(parser, function, PFB_PHRASE_NAME, "Name", "the function's name");
    if (pfb_parser_accept(parser, ":")) {
        pfb_draft *outputs = pfb_draft_part(interface, "OutputVars");
        pfb_draft *result = pfb_draft_part(outputs, "VarDeclaration");
        pfb_draft_set_text(result, "Name", "");
        pfb_read_variable_type(parser, result, outputs);
    }
    pfb_parser_accept(parser, ";");
    pfb_take_comments(parser, function);
    read_function_variables(parser, interface);

    const pfb_draft *in_outs = pfb_draft_find(interface, "InOutVars");
    add_event(requests, "REQ", pfb_draft_find(interface, "InputVars"), in_outs);
    add_event(confirmations, "CNF", pfb_draft_find(interface, "OutputVars"), in_outs);
    return interface;
}

pfb_draft *pfb_read_function(pfb_parser *parser, pfb_token start)
{
    pfb_draft *function = pfb_parser_draft(parser, "Function");
    parser->in_source = true;
    pfb_draft *interface = read_function_heading(parser, function);
    parser->in_source = false;
    parser->comments.count = 0;
    const pfb_property source = read_whole_source(parser, start, "END_FUNCTION");
    read_closing_notes(parser, function);

    if (pfb_draft_find(function, "InterfaceList"))
        pfb_draft_free(interface);
    else
        pfb_draft_add(function, interface);
    pfb_draft_set(pfb_draft_part(pfb_draft_part(function, "FunctionBody"), "ST"), source);
    return function;
}
