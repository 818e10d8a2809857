/* Algorithms, methods and functions. A source is written as it stands if the reader would find its
 * end again, and otherwise as a string in a pragma. */
#include "runtime/text/text_reader.h"
#include "runtime/text/writing.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SPACE " \t\r\n\f"

typedef struct span {
    const char *start, *end;
} span;

static span whole(const char *text) { return (span){text, text + strlen(text)}; }

static span trimmed(span text)
{
    while (text.start < text.end && isspace((unsigned char)*text.start))
        text.start++;
    while (text.start < text.end && isspace((unsigned char)text.end[-1]))
        text.end--;
    return text;
}

/* The three on lines of their own, leaving out any that is empty. For free(). */
static char *joined(span first, span second, span third)
{
    const span parts[] = {first, second, third};
    size_t size = 3;
    for (size_t i = 0; i < 3; i++)
        size += (size_t)(parts[i].end - parts[i].start);
    char *text = pfb_allocate(size, 1);
    size_t length = 0;
    for (size_t i = 0; i < 3; i++) {
        const size_t part = (size_t)(parts[i].end - parts[i].start);
        if (length && part)
            text[length++] = '\n';
        memcpy(text + length, parts[i].start, part);
        length += part;
    }
    return text;
}

/* The source without 4diac's own ALGORITHM and END_ALGORITHM, for free(); NULL if it has none. */
static char *unwrapped(const char *source)
{
    pfb_scanner scanner;
    pfb_scanner_start(&scanner, source, "", NULL, NULL);
    const pfb_token opener = pfb_scanner_take(&scanner);
    if (!pfb_token_is(opener, "ALGORITHM") || scanner.token.kind != PFB_TOKEN_NAME)
        return NULL;
    pfb_scanner_take(&scanner);
    if (pfb_token_is(scanner.token, "IN") && pfb_token_is(pfb_scanner_peek(&scanner), "ST")) {
        pfb_scanner_take(&scanner);
        pfb_scanner_take(&scanner);
        if (pfb_token_is(scanner.token, ":"))
            pfb_scanner_take(&scanner);
    }
    bool is_flat = false;
    span body = {scanner.token.gap, NULL};
    body.end = pfb_end_of_source(body.start, "END_ALGORITHM", true, &is_flat);

    pfb_scanner_start(&scanner, body.end, "", NULL, NULL);
    if (!pfb_token_is(pfb_scanner_take(&scanner), "END_ALGORITHM"))
        return NULL;
    if (pfb_token_is(scanner.token, ";"))
        pfb_scanner_take(&scanner);
    if (scanner.token.kind != PFB_TOKEN_END)
        return NULL;

    /* The first line keeps its indent. */
    const span statements = trimmed(body);
    const char *start = statements.start;
    while (start > body.start && start < statements.end && (start[-1] == ' ' || start[-1] == '\t'))
        start--;
    return joined(trimmed((span){source, opener.text}), (span){start, statements.end},
                  trimmed(whole(scanner.token.gap)));
}

/* Whether the first `closer` in the text is the one that ends it. */
static bool ends_with_closer(const char *text, const char *closer, bool is_st)
{
    bool is_flat = false;
    const char *end = pfb_end_of_source(text, closer, is_st, &is_flat);
    return !is_flat && strcasecmp(end, closer) == 0 && !pfb_has_controls(text, SPACE);
}

/* The body's source with END_ALGORITHM, for free(); NULL if it cannot be written so. */
static char *algorithm_text(const pfb_node *body)
{
    const bool is_st = pfb_node_is(body, "ST");
    const char *language = pfb_node_text(body, "Language");
    if (!pfb_is_plain(body, is_st ? "Text" : "Text Language") ||
        (!is_st && (!pfb_node_is(body, "Other") || !*language || strcasecmp(language, "ST") == 0)))
        return NULL;
    char *bare = is_st ? unwrapped(pfb_node_text(body, "Text")) : NULL;
    char *text =
        joined(whole(bare ? bare : pfb_node_text(body, "Text")), whole("END_ALGORITHM"), whole(""));
    free(bare);
    if (ends_with_closer(text, "END_ALGORITHM", is_st))
        return text;
    free(text);
    return NULL;
}

void pfb_write_algorithm(pfb_text_output *out, const pfb_node *algorithm)
{
    const pfb_node *body = NULL;
    size_t bodies = 0;
    PFB_EACH_CHILD (child, algorithm, NULL) {
        if (pfb_node_is(child, "ST") || pfb_node_is(child, "Other") || pfb_node_is(child, "FBD") ||
            pfb_node_is(child, "LD")) {
            body = child;
            bodies++;
        }
    }
    char *text = bodies == 1 ? algorithm_text(body) : NULL;
    const char *language = body ? pfb_node_tag(body) : "";
    if (body && pfb_node_is(body, "Other") && *pfb_node_text(body, "Language"))
        language = pfb_node_text(body, "Language");

    pfb_write_comments_above(out, algorithm);
    pfb_put_text(out, "ALGORITHM ");
    pfb_put_property(out, PFB_PHRASE_NAME, algorithm, "Name");
    pfb_put_text(out, " IN ");
    pfb_put_phrase(out, PFB_PHRASE_NAME, language);
    pfb_put_pragma(out, " ", algorithm,
                   (pfb_said){"Name", text ? pfb_node_tag(body) : NULL, .has_comment = true,
                              .has_remarks = true, .is_tall = true});
    pfb_put_text(out, ":");
    pfb_end_commented_line(out, algorithm);
    pfb_put_line(out, text ? text : "END_ALGORITHM");
    pfb_flush_lines(out);
    free(text);
}

/* The ST that is all there is of a body, or NULL. */
static const pfb_node *only_source(const pfb_node *owner)
{
    const pfb_node *st = pfb_node_child(owner, NULL, "ST");
    return st && !pfb_node_child(owner, st, "ST") && pfb_is_plain(st, "Text") ? st : NULL;
}

static bool is_same(const pfb_node *a, const pfb_node *b, const char *key)
{
    return strcmp(pfb_node_text(a, key), pfb_node_text(b, key)) == 0;
}

/* A method's or function's source, for free(). What comes after its closer would be taken for
 * something else's, so any comments there move to before it. */
static char *whole_source(const pfb_node *st, const char *closer)
{
    const span text = trimmed(whole(pfb_node_text(st, "Text")));
    bool is_flat = false;
    const char *end = pfb_end_of_source(text.start, closer, true, &is_flat);
    pfb_scanner scanner;
    pfb_scanner_start(&scanner, end, "", NULL, NULL);
    if (!pfb_token_is(pfb_scanner_take(&scanner), closer) || scanner.token.kind != PFB_TOKEN_END ||
        scanner.token.gap == text.end)
        return joined(text, whole(""), whole(""));
    return joined(trimmed((span){text.start, end}), trimmed(whole(scanner.token.gap)),
                  whole(closer));
}

/* Reads a method's or function's source, and gives the node that it makes if that has the same
 * name and source. */
static const pfb_node *read_back(pfb_text_output *out, pfb_model *model, const pfb_node *owner,
                                 const pfb_node *st)
{
    const bool is_method = pfb_node_is(owner, "Method");
    const char *closer = is_method ? "END_METHOD" : "END_FUNCTION";
    char *bare = whole_source(st, closer);
    char *text = joined(whole(is_method ? "FUNCTION_BLOCK B" : ""), whole(bare),
                        whole(is_method ? "END_FUNCTION_BLOCK" : ""));
    const unsigned long errors = out->trial.errors;
    if (ends_with_closer(bare, closer, true))
        pfb_read_text_form(model, text, "", &out->trial);

    const pfb_node *read = pfb_node_child(model->root, NULL, is_method ? NULL : "Function");
    if (is_method)
        read = pfb_node_child(pfb_node_child(read, NULL, "SimpleFB"), NULL, "Method");
    const pfb_node *read_st =
        only_source(is_method ? read : pfb_node_child(read, NULL, "FunctionBody"));
    const bool is_whole = read_st && out->trial.errors == errors && is_same(read, owner, "Name") &&
                          strcmp(pfb_node_text(read_st, "Text"), bare) == 0;
    free(text);
    free(bare);
    return is_whole ? read : NULL;
}

static void put_source(pfb_text_output *out, const pfb_node *st, const char *closer)
{
    char *text = whole_source(st, closer);
    pfb_put_text(out, text);
    free(text);
}

bool pfb_method_has_text_form(pfb_text_output *out, const pfb_node *method)
{
    const pfb_node *st = only_source(method);
    pfb_model model = {0};
    const bool has_form = st && read_back(out, &model, method, st);
    pfb_model_free(&model);
    return has_form;
}

void pfb_write_method(pfb_text_output *out, const pfb_node *method)
{
    const pfb_node *st = only_source(method);
    pfb_model model = {0};
    const bool has_type = is_same(read_back(out, &model, method, st), method, "Type");
    pfb_model_free(&model);

    pfb_write_comments_above(out, method);
    const char *comment = pfb_comment_of(method, false);
    if (comment) {
        pfb_put_comment(out, comment);
        pfb_end_line(out);
    }
    put_source(out, st, "END_METHOD");
    pfb_put_pragma(out, " ", method,
                   (pfb_said){has_type ? "Name Type" : "Name", "ST", .has_comment = true,
                              .has_remarks = true, .is_tall = true});
    pfb_end_line(out);
}

static bool has_properties_of(const pfb_node *a, const pfb_node *b)
{
    for (size_t i = 0; i < pfb_node_property_count(b); i++) {
        if (!is_same(a, b, pfb_node_property(b, i).key))
            return false;
    }
    return true;
}

/* The lists of an interface may be in any order. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than what the reader derives
static bool is_same_tree(const pfb_node *derived, const pfb_node *given)
{
    if (!derived || !given || !pfb_node_is(derived, pfb_node_tag(given)) ||
        !has_properties_of(derived, given) || !has_properties_of(given, derived) ||
        pfb_count_children(derived, NULL) != pfb_count_children(given, NULL))
        return false;
    const pfb_node *other = NULL;
    PFB_EACH_CHILD (child, derived, NULL) {
        other = pfb_node_is(derived, "InterfaceList")
                    ? pfb_node_child(given, NULL, pfb_node_tag(child))
                    : pfb_node_child(given, other, NULL);
        if (!is_same_tree(child, other))
            return false;
    }
    return true;
}

static bool is_derived(const pfb_node *read, const pfb_node *function, const char *tag)
{
    return pfb_count_children(function, tag) == 1 &&
           is_same_tree(pfb_node_child(read, NULL, tag), pfb_node_child(function, NULL, tag));
}

bool pfb_write_function(pfb_text_output *out, const pfb_node *function)
{
    const pfb_node *body = pfb_node_child(function, NULL, "FunctionBody");
    const pfb_node *st = only_source(body);
    if (!st || pfb_node_child(function, body, "FunctionBody") || pfb_node_property_count(body) ||
        pfb_count_children(body, NULL) != 1)
        return false;
    pfb_model model = {0};
    const pfb_node *read = read_back(out, &model, function, st);
    if (read) {
        char children[64];
        snprintf(children, sizeof children, "FunctionBody %s %s",
                 is_derived(read, function, "InterfaceList") ? "InterfaceList" : "",
                 is_derived(read, function, "CompilerInfo") ? "CompilerInfo" : "");
        pfb_write_package(out, NULL);
        put_source(out, st, "END_FUNCTION");
        pfb_put_pragma(out, " ", function,
                       (pfb_said){is_same(read, function, "Comment") ? "Name Comment" : "Name",
                                  children, .is_tall = true});
        pfb_end_line(out);
        out->has_package = pfb_node_child(read, NULL, "CompilerInfo") != NULL;
    }
    const bool is_written = read != NULL;
    pfb_model_free(&model);
    return is_written;
}
