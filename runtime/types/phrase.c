#include "runtime/types/phrase.h"

static bool starts_name(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static bool take_identifier(pfb_span *span)
{
    if (pfb_span_empty(*span) || !starts_name(*span->at))
        return false;
    while (!pfb_span_empty(*span) && (starts_name(*span->at) || pfb_digit_value(*span->at) < 10))
        span->at++;
    return true;
}

bool pfb_take_name(pfb_span *span, pfb_span *name)
{
    pfb_span rest = *span;
    do {
        if (!take_identifier(&rest))
            return false;
    } while (pfb_take_word(&rest, "::"));
    *name = (pfb_span){span->at, rest.at};
    *span = pfb_span_trim(rest);
    return true;
}

bool pfb_is_name(pfb_span span)
{
    pfb_span name;
    return pfb_take_name(&span, &name) && pfb_span_empty(span);
}

pfb_span pfb_last_name(pfb_span name)
{
    const char *at = name.end;
    while (at > name.at && at[-1] != ':')
        at--;
    return (pfb_span){at, name.end};
}

/* Where `wanted` first stands outside brackets and quotes, or the span's end. */
static const char *find_outside(pfb_span span, const char *wanted)
{
    size_t depth = 0;
    char quote = 0;
    for (; span.at < span.end; span.at++) {
        const char c = *span.at;
        pfb_span rest = span;
        if (quote && c == '$' && span.at + 1 < span.end)
            span.at++;
        else if (quote)
            quote = (char)(c == quote ? 0 : quote);
        else if (depth == 0 && pfb_take_word(&rest, wanted))
            break;
        else if (c == '\'' || c == '"')
            quote = c;
        else if (c == '(' || c == '[')
            depth++;
        else if ((c == ')' || c == ']') && depth > 0)
            depth--;
    }
    return span.at;
}

bool pfb_take_bracketed(pfb_span *span, char opening, pfb_span *inside)
{
    pfb_span rest = *span;
    if (!pfb_take_char(&rest, opening) ||
        !pfb_take_until(&rest, opening == '(' ? ")" : "]", inside))
        return false;
    *span = rest;
    return true;
}

bool pfb_is_bracketed(pfb_span span, char opening, pfb_span *inside)
{
    return pfb_take_bracketed(&span, opening, inside) && pfb_span_empty(span);
}

bool pfb_take_until(pfb_span *span, const char *separator, pfb_span *item)
{
    pfb_span rest = {find_outside(*span, separator), span->end};
    *item = pfb_span_trim((pfb_span){span->at, rest.at});
    const bool found = pfb_take_word(&rest, separator);
    *span = pfb_span_trim(rest);
    return found;
}

bool pfb_is_prefixed(pfb_span span, pfb_span *prefix, pfb_span *rest)
{
    if (!pfb_take_name(&span, prefix) || span.at != prefix->end || !pfb_take_char(&span, '#'))
        return false;
    *rest = span;
    return true;
}

static const pfb_datatype *elementary_named(pfb_span name)
{
    const pfb_datatype *type = pfb_builtin_type(name);
    return type ? pfb_elementary(type->form) : NULL;
}

bool pfb_is_conversion(pfb_span span, const pfb_datatype **from, const pfb_datatype **to,
                       pfb_span *argument)
{
    pfb_span name, first;
    if (!pfb_take_name(&span, &name) || !pfb_is_bracketed(span, '(', argument) ||
        !pfb_take_until(&name, "_TO_", &first))
        return false;
    *from = elementary_named(first);
    *to = elementary_named(name);
    return *from && *to;
}

bool pfb_is_repeat(pfb_span span, uint32_t *count, pfb_span *item)
{
    pfb_span rest = span;
    pfb_decimal number;
    if (!pfb_take_decimal(&rest, &number) || number.exponent < 0 ||
        !pfb_is_bracketed(pfb_span_trim(rest), '(', item))
        return false;
    uint64_t whole = 0;
    *count = pfb_decimal_round(&number, 1, 0, UINT32_MAX, &whole) ? (uint32_t)whole : UINT32_MAX;
    return true;
}

bool pfb_is_full_constant_name(pfb_span span)
{
    pfb_span part;
    return pfb_is_name(span) && pfb_take_until(&span, "::", &part) &&
           pfb_take_until(&span, "::", &part);
}
