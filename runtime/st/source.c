#include "runtime/st/source.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

#define MOST_FAULTS 25
#define LONGEST_CAUSE 600

static const char *kind_of(const pfb_node *owner)
{
    if (pfb_node_is(owner, "Function"))
        return "function";
    return pfb_node_is(owner, "Method") ? "method" : "algorithm";
}

static const char *foreign_language(const pfb_node *body)
{
    if (pfb_node_is(body, "LD"))
        return "ladder diagram (LD)";
    if (pfb_node_is(body, "FBD"))
        return "function block diagram (FBD)";
    if (!pfb_node_is(body, "Other"))
        return NULL;
    const char *language = pfb_node_text(body, "Language");
    return *language ? language : "an unnamed language";
}

/* Tools write <ST Text="..."/> with &#10; for line breaks. The model keeps only where it starts. */
static bool is_in_attribute(const pfb_node *body)
{
    const pfb_place element = pfb_node_place(body, NULL);
    const pfb_place text = pfb_node_place(body, "Text");
    return text.line == element.line && text.column == element.column + strlen("<ST Text='");
}

bool st_source_of_body(st_source *source, const pfb_node *owner, pfb_report *report,
                       bool is_only_checked)
{
    *source = (st_source){.kind = kind_of(owner),
                          .name = pfb_node_text(owner, "Name"),
                          .text = "",
                          .place = pfb_node_place(owner, NULL),
                          .report = report,
                          .is_only_checked = is_only_checked};
    const pfb_node *holder =
        pfb_node_is(owner, "Function") ? pfb_node_child(owner, NULL, "FunctionBody") : owner;
    PFB_EACH_CHILD (body, holder, NULL) {
        const char *language = foreign_language(body);
        if (pfb_node_is(body, "ST") || (language && strcasecmp(language, "ST") == 0)) {
            source->text = pfb_node_text(body, "Text");
            source->place = pfb_node_place(body, "Text");
            source->is_on_one_line = is_in_attribute(body);
            return true;
        }
        if (language) {
            (is_only_checked ? pfb_warning : pfb_error)(
                report, pfb_node_place(body, NULL),
                "%s %s is written in %s, which cannot be run; only Structured Text can",
                source->kind, source->name, language);
            source->faults++;
            return false;
        }
    }
    return false;
}

st_source st_source_of_transition(const pfb_node *transition, pfb_arena *arena, pfb_report *report)
{
    const char *from = pfb_node_text(transition, "Source");
    const char *to = pfb_node_text(transition, "Destination");
    const size_t size = strlen(from) + strlen(to) + sizeof " TO ";
    char *name = pfb_arena_allocate(arena, size, 1);
    snprintf(name, size, "%s TO %s", from, to);
    return (st_source){.kind = "transition",
                       .name = name,
                       .text = pfb_node_text(transition, "Condition"),
                       .place = pfb_node_place(transition, "Condition"),
                       .report = report};
}

pfb_place st_place_in_file(const st_source *source, st_position at)
{
    pfb_place place = source->place;
    if (at.line == 1) {
        place.column += at.column - 1;
    } else if (!source->is_on_one_line) {
        place.line += at.line - 1;
        place.column = at.column;
    }
    return place;
}

static void say(st_source *source, st_position at, bool is_warning, const char *cause)
{
    if (++source->faults > MOST_FAULTS + 1)
        return;
    if (source->faults > MOST_FAULTS)
        cause = "there are more faults, which are not shown";
    char line[sizeof ", line 4294967295"] = "";
    if (source->is_on_one_line && at.line > 1)
        snprintf(line, sizeof line, ", line %lu", (unsigned long)at.line);
    (is_warning ? pfb_warning : pfb_error)(source->report, st_place_in_file(source, at),
                                           "in %s %s%s: %s", source->kind, source->name, line,
                                           cause);
}

void st_error(st_source *source, st_position at, const char *format, ...)
{
    char cause[LONGEST_CAUSE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    say(source, at, false, cause);
}

void st_unsupported(st_source *source, st_position at, const char *what)
{
    char cause[LONGEST_CAUSE];
    snprintf(cause, sizeof cause, "%s cannot be run", what);
    say(source, at, source->is_only_checked, cause);
}
