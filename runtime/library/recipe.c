#include "runtime/library/recipe.h"

#include "runtime/types/declaration.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

pfb_piece pfb_piece_of(const char *text) { return (pfb_piece){text, text ? strlen(text) : 0}; }

void pfb_put(pfb_draft *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i <= length; i++)
        text->at = pfb_grow(text->at, text->count + i, &text->capacity, 1);
    va_start(arguments, format);
    vsnprintf(text->at + text->count, length + 1, format, arguments);
    va_end(arguments);
    text->count += length;
}

static void put_piece(pfb_draft *text, pfb_piece span)
{
    pfb_put(text, "%.*s", (int)span.length, span.at ? span.at : "");
}

void pfb_put_type(pfb_draft *text, const pfb_datatype *type)
{
    const pfb_datatype *named = type;
    while (!named->declaration && named->form == PFB_FORM_ARRAY)
        named = named->element;
    const char *within = named == type ? NULL : strstr(type->name, " OF ");
    if (!named->declaration || (named != type && !within)) {
        pfb_put(text, "%s", type->name);
        return;
    }
    const pfb_type_name name = pfb_declared_name(named->declaration);
    if (within)
        pfb_put(text, "%.*s OF ", (int)(within - type->name), type->name);
    if (name.package.length > 0)
        pfb_put(text, "%.*s::", (int)name.package.length, name.package.text);
    pfb_put(text, "%.*s", (int)name.last.length, name.last.text);
}

unsigned pfb_count_of(pfb_piece digits)
{
    unsigned count = 0;
    for (size_t i = 0; i < digits.length && count <= PFB_LARGEST_COUNT; i++)
        count = count * 10 + (unsigned)(digits.at[i] - '0');
    return count;
}

static void put_bound(pfb_draft *text, pfb_piece type, bool highest)
{
    const bool is_unsigned = type.at[0] == 'U';
    const char width = type.at[is_unsigned];
    const unsigned bits = width == 'S' ? 8 : width == 'I' ? 16 : width == 'D' ? 32 : 64;
    const unsigned long long top = UINT64_MAX >> (64 - bits + !is_unsigned);
    put_piece(text, type);
    if (highest)
        pfb_put(text, "#%llu", top);
    else if (is_unsigned)
        pfb_put(text, "#0");
    else
        pfb_put(text, "#-%llu", top + 1);
}

static void put_once(pfb_draft *text, pfb_piece pattern, const pfb_member *member, unsigned nth)
{
    const char *end = pattern.at + pattern.length;
    for (const char *at = pattern.at; at < end;) {
        const char *mark = memchr(at, '$', (size_t)(end - at));
        put_piece(text, (pfb_piece){at, (size_t)((mark ? mark : end) - at)});
        if (!mark)
            return;
        const char letter = mark[1];
        if (letter == 'n' || letter == 'm')
            put_piece(text, letter == 'n' ? member->n : member->m);
        else if (letter == 'x' || letter == 'y')
            put_piece(text, letter == 'x' ? member->x : member->y);
        else if (letter == 'i' || letter == 'k')
            pfb_put(text, "%u", nth - (letter == 'k'));
        else if (letter == 'L' || letter == 'H')
            put_bound(text, member->x, letter == 'H');
        else
            pfb_put(text, "$%c", letter);
        at = mark + 2;
    }
}

void pfb_put_filled(pfb_draft *text, pfb_piece pattern, const pfb_member *member)
{
    const unsigned count = pfb_count_of(member->n);
    pfb_put(text, "%s", "");
    while (pattern.length > 0) {
        const char *end = pattern.at + pattern.length;
        const char *open = memchr(pattern.at, '{', pattern.length);
        put_once(text, (pfb_piece){pattern.at, (size_t)((open ? open : end) - pattern.at)}, member,
                 count);
        if (!open)
            return;
        const pfb_piece item = {open + 1, strcspn(open + 1, "|}")};
        const char *between = item.at + item.length + (item.at[item.length] == '|');
        const pfb_piece separator = {between, strcspn(between, "}")};
        for (unsigned nth = 1; nth <= count; nth++) {
            if (nth > 1)
                put_piece(text, separator);
            put_once(text, item, member, nth);
        }
        pattern.at = between + separator.length + 1;
        pattern.length = (size_t)(end - pattern.at);
    }
}

/* Each line of `pins` declares one. */
static void put_with_all(pfb_draft *text, const pfb_draft *pins)
{
    const char *before = " WITH ";
    for (const char *line = pins->at; *line; line = strchr(line, '\n') + 1) {
        pfb_put(text, "%s%.*s", before, (int)strcspn(line, " :"), line);
        before = ", ";
    }
}

static void put_list(pfb_draft *text, const char *opening, const char *closing,
                     const pfb_draft *lines, const pfb_draft *pins)
{
    if (lines->count == 0)
        return;
    pfb_put(text, "%s\n", opening);
    for (const char *line = lines->at; *line; line++) {
        const size_t before_all = strcspn(line, pins ? "$\n" : "\n");
        pfb_put(text, "    %.*s", (int)before_all, line);
        line += before_all;
        if (pins && *line == '$') {
            put_with_all(text, pins);
            line += 2;
        }
        const size_t rest = strcspn(line, "\n");
        pfb_put(text, "%.*s\n", (int)rest, line);
        line += rest;
    }
    pfb_put(text, "%s\n", closing);
}

static pfb_draft filled(const char *pattern, const pfb_member *member)
{
    pfb_draft text = {0};
    pfb_put_filled(&text, pfb_piece_of(pattern), member);
    return text;
}

static void put_filled_list(pfb_draft *text, const char *opening, const char *closing,
                            const char *pattern, const pfb_member *member)
{
    pfb_draft lines = filled(pattern, member);
    put_list(text, opening, closing, &lines, NULL);
    free(lines.at);
}

char *pfb_write_recipe(const pfb_recipe *recipe, const char *name, const pfb_member *member)
{
    const bool plain = !recipe->keyword && !recipe->event_inputs && !recipe->event_outputs;
    const char *keyword = recipe->keyword ? recipe->keyword : "FUNCTION_BLOCK";
    pfb_parts parts = {
        .event_inputs = filled(plain ? "REQ$*; (* Run once *)\n" : recipe->event_inputs, member),
        .event_outputs = filled(plain ? "CNF$*; (* Done *)\n" : recipe->event_outputs, member),
        .inputs = filled(recipe->inputs, member),
        .outputs = filled(recipe->outputs, member),
        .body = filled(recipe->body, member)};
    if (recipe->write)
        recipe->write(&parts, member);

    pfb_draft text = {0};
    pfb_put(&text, "%s %s (* ", keyword, name);
    pfb_put_filled(&text, pfb_piece_of(recipe->help), member);
    pfb_put(&text, " *)\n");
    put_list(&text, "EVENT_INPUT", "END_EVENT", &parts.event_inputs, &parts.inputs);
    put_list(&text, "EVENT_OUTPUT", "END_EVENT", &parts.event_outputs, &parts.outputs);
    put_list(&text, "VAR_INPUT", "END_VAR", &parts.inputs, NULL);
    put_list(&text, "VAR_OUTPUT", "END_VAR", &parts.outputs, NULL);
    put_filled_list(&text, "VAR_IN_OUT", "END_VAR", recipe->in_outs, member);
    put_filled_list(&text, "VAR", "END_VAR", recipe->internals, member);
    put_filled_list(&text, "ALGORITHM REQ IN ST:", "END_ALGORITHM", recipe->algorithm, member);
    pfb_put(&text, "%sEND_%s\n", parts.body.at, keyword);

    free(parts.event_inputs.at);
    free(parts.event_outputs.at);
    free(parts.inputs.at);
    free(parts.outputs.at);
    free(parts.body.at);
    return text.at;
}
