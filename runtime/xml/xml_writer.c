#include "runtime/xml/xml_writer.h"

#include "runtime/text/notes.h"
#include "runtime/xml/schema.h"
#include "runtime/xml/xml_reader.h"
#include "runtime/xml/xml_text.h"

#include <string.h>

typedef struct xml_writer {
    FILE *stream;
    pfb_report *report;
    int depth;
    bool is_tag_open; /* its `>` waits until it is known whether anything is inside */
    bool is_inline;   /* within an element that has text, where indentation would add to it */
    bool failed;

    int foreign_depth; /* inside something that has been named already */
    char departures[400];
    pfb_place first_departure;
} xml_writer;

/* Notes something that the DTDs do not allow, for the one warning. */
static void depart(xml_writer *writer, const pfb_node *node, const char *before, const char *name,
                   const char *after)
{
    if (writer->foreign_depth)
        return;
    char item[100];
    snprintf(item, sizeof item, ", %s%.60s%s", before, name, after);
    const size_t used = strlen(writer->departures);
    if (!used)
        writer->first_departure = pfb_node_place(node, NULL);
    if (strstr(writer->departures, item) || strstr(writer->departures, ", and more"))
        return;
    const bool fits = used + strlen(item) + sizeof ", and more" <= sizeof writer->departures;
    snprintf(writer->departures + used, sizeof writer->departures - used, "%s",
             fits ? item : ", and more");
}

static void close_start_tag(xml_writer *writer)
{
    if (writer->is_tag_open)
        fputc('>', writer->stream);
    writer->is_tag_open = false;
}

static void start_line(xml_writer *writer)
{
    close_start_tag(writer);
    if (!writer->is_inline)
        fprintf(writer->stream, "\n%*s", 2 * writer->depth, "");
}

static void start_element(xml_writer *writer, const char *tag)
{
    start_line(writer);
    fprintf(writer->stream, "<%s", tag);
    writer->is_tag_open = true;
    writer->depth++;
}

static void end_element(xml_writer *writer, const char *tag)
{
    writer->depth--;
    if (writer->is_tag_open) {
        fputs("/>", writer->stream);
        writer->is_tag_open = false;
    } else {
        start_line(writer);
        fprintf(writer->stream, "</%s>", tag);
    }
}

static bool is_remark(const pfb_node *node)
{
    return pfb_node_is(node, "Attribute") && pfb_node_property_count(node) == 3 &&
           strcmp(pfb_node_text(node, "Name"), PFB_REMARK) == 0 &&
           strcmp(pfb_node_text(node, "Type"), "STRING") == 0 && !pfb_node_child(node, NULL, NULL);
}

static void report_inexact(xml_writer *writer, const pfb_node *node, const char *key)
{
    const pfb_place place = pfb_node_place(node, key);
    if (strcmp(key, "Comment") == 0 || is_remark(node)) {
        pfb_warning(writer->report, place,
                    "this comment has a control character or is not UTF-8; '?' is written for it");
    } else {
        pfb_error(writer->report, place,
                  "this %s has a control character or is not UTF-8, which XML cannot hold", key);
        writer->failed = true;
    }
}

/* They go before their element, since the DTD allows nothing at all inside an empty one. */
static void write_remarks(xml_writer *writer, const pfb_node *node)
{
    PFB_EACH_CHILD (remark, node, "Attribute") {
        if (!is_remark(remark))
            continue;
        start_line(writer);
        if (!pfb_xml_put_comment(writer->stream, pfb_node_text(remark, "Value")))
            report_inexact(writer, remark, "Value");
    }
}

/* The key of the property that is written as the element's content. */
static const char *content_key(const pfb_node *node)
{
    const bool is_cdata =
        pfb_node_is(node, "Attribute") && strcmp(pfb_node_text(node, "Type"), "CDATA") == 0;
    return is_cdata ? "Value" : "Text";
}

static void write_attributes(xml_writer *writer, const pfb_node *node, const pfb_xml_rule *rule)
{
    const char *known = rule ? rule->attributes : "";
    for (pfb_xml_word word = {.text = known}; pfb_xml_next_word(&word);) {
        char key[32];
        snprintf(key, sizeof key, "%.*s", (int)word.length, word.text);
        const char *text = pfb_node_text(node, key);
        /* 4diac takes a subapplication with an empty type for one whose type is missing. */
        const bool is_required =
            word.is_required && !(pfb_node_is(node, "SubApp") && strcmp(key, "Type") == 0);
        if ((!text[0] && !is_required) || strcmp(key, "Text") == 0)
            continue;
        if (!pfb_xml_allows_value(pfb_node_tag(node), key, text))
            depart(writer, node, "the value '", text, "'");
        if (!pfb_xml_put_attribute(writer->stream, key, text))
            report_inexact(writer, node, key);
    }

    const size_t count = pfb_node_property_count(node);
    for (size_t i = 0; i < count; i++) {
        const pfb_property property = pfb_node_property(node, i);
        if (pfb_xml_list_has(known, property.key) || (rule && !property.text[0]))
            continue;
        depart(writer, node, "", property.key, "=");
        if (strcmp(property.key, content_key(node)) != 0 &&
            !pfb_xml_put_attribute(writer->stream, property.key, property.text))
            report_inexact(writer, node, property.key);
    }
}

/* FBDK calls an application's network an FBNetwork. */
static const char *tag_within(const pfb_node *parent, const pfb_node *child)
{
    return pfb_node_is(child, "FBNetwork") && pfb_node_is(parent, "Application")
               ? "SubAppNetwork"
               : pfb_node_tag(child);
}

/* Writes an empty one of what the DTD requires, where that means the same as none. */
static void fill_in(xml_writer *writer, const pfb_node *parent, const pfb_xml_word *word)
{
    char tag[40];
    snprintf(tag, sizeof tag, "%.*s", (int)strcspn(word->text, "| "), word->text);
    if (!pfb_xml_list_has("VersionInfo InterfaceList SubAppInterfaceList SubAppNetwork", tag)) {
        depart(writer, parent, "no <", tag, ">");
        return;
    }
    start_element(writer, tag);
    if (strcmp(tag, "VersionInfo") == 0)
        fputs(" Organization=\"\" Version=\"\" Author=\"\" Date=\"\"", writer->stream);
    end_element(writer, tag);
}

/* The DTD wants a transition in a chart, a sequence in a service and a body in an algorithm. */
static void complete(xml_writer *writer, const pfb_node *node)
{
    const pfb_node *state = pfb_node_is(node, "ECC") ? pfb_node_child(node, NULL, "ECState") : NULL;
    if (state && !pfb_node_child(node, NULL, "ECTransition")) {
        start_element(writer, "ECTransition");
        pfb_xml_put_attribute(writer->stream, "Source", pfb_node_text(state, "Name"));
        pfb_xml_put_attribute(writer->stream, "Destination", pfb_node_text(state, "Name"));
        pfb_xml_put_attribute(writer->stream, "Condition", "FALSE");
        end_element(writer, "ECTransition");
    }
    if (pfb_node_is(node, "Service") && !pfb_node_child(node, NULL, "ServiceSequence")) {
        start_element(writer, "ServiceSequence");
        pfb_xml_put_attribute(writer->stream, "Name", "unspecified");
        end_element(writer, "ServiceSequence");
    }
    if (pfb_node_is(node, "Algorithm") && !pfb_node_child(node, NULL, NULL)) {
        start_element(writer, "ST");
        end_element(writer, "ST");
    }
}

/* NOLINTBEGIN(misc-no-recursion): the readers limit how deep a model is. */
static void write_element(xml_writer *writer, const pfb_node *parent, const pfb_node *node,
                          const char *tag);

static void write_child(xml_writer *writer, const pfb_node *parent, const pfb_xml_rule *rule,
                        const pfb_node *child)
{
    const char *tag = tag_within(parent, child);
    const bool is_foreign = !rule || !pfb_xml_allows_child(rule, tag);
    if (is_foreign)
        depart(writer, child, "<", tag, ">");
    writer->foreign_depth += is_foreign;
    write_element(writer, parent, child, tag);
    writer->foreign_depth -= is_foreign;
}

static bool is_empty_list(const pfb_node *node, const pfb_xml_rule *rule)
{
    return rule && rule->is_list && !pfb_node_child(node, NULL, NULL) &&
           !pfb_node_text(node, "Comment")[0] && !pfb_node_text(node, "LeftInterface")[0] &&
           !pfb_node_text(node, "RightInterface")[0];
}

static void write_children(xml_writer *writer, const pfb_node *node, const pfb_xml_rule *rule)
{
    const char *known = rule ? rule->children : "";
    for (pfb_xml_word word = {.text = known}; pfb_xml_next_word(&word);) {
        bool has_one = false;
        PFB_EACH_CHILD (child, node, NULL) {
            if (!pfb_xml_word_is(&word, tag_within(node, child)))
                continue;
            const pfb_xml_rule *inner = pfb_xml_rule_for(pfb_node_tag(child));
            /* The first list of its kind takes in the others. */
            if (is_empty_list(child, inner) || (has_one && inner && inner->is_list))
                continue;
            if (has_one && pfb_xml_occurs_once(tag_within(node, child)))
                depart(writer, child, "a second <", pfb_node_tag(child), ">");
            write_child(writer, node, rule, child);
            has_one = true;
        }
        if (!has_one && word.is_required)
            fill_in(writer, node, &word);
    }
    complete(writer, node);
    PFB_EACH_CHILD (child, node, NULL)
        if (!pfb_xml_list_has(known, tag_within(node, child)) && !is_remark(child))
            write_child(writer, node, rule, child);
}

static void write_element(xml_writer *writer, const pfb_node *parent, const pfb_node *node,
                          const char *tag)
{
    const pfb_xml_rule *rule = pfb_xml_rule_for(tag);
    const pfb_xml_rule *outer = parent ? pfb_xml_rule_for(pfb_node_tag(parent)) : NULL;
    const bool was_inline = writer->is_inline;
    write_remarks(writer, node);
    start_element(writer, tag);
    write_attributes(writer, node, rule);

    const char *content = pfb_node_text(node, content_key(node));
    if (content[0]) {
        close_start_tag(writer);
        writer->is_inline = true;
        if (!pfb_xml_put_content(writer->stream, content))
            report_inexact(writer, node, content_key(node));
    }
    write_children(writer, node, rule);
    if (rule && rule->is_list && outer && pfb_xml_list_has(outer->children, tag))
        for (const pfb_node *more = node; (more = pfb_node_child(parent, more, tag));) {
            write_remarks(writer, more);
            write_children(writer, more, rule);
        }
    end_element(writer, tag);
    writer->is_inline = was_inline;
}
/* NOLINTEND(misc-no-recursion) */

bool pfb_write_xml(const pfb_node *declaration, FILE *stream, pfb_report *report)
{
    xml_writer writer = {.stream = stream, .report = report};
    const char *tag = pfb_node_tag(declaration);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>", stream);
    if (pfb_xml_rule_for(tag)) {
        fprintf(stream, "\n<!DOCTYPE %s SYSTEM \"%s.dtd\">", tag,
                pfb_node_is(declaration, "DataType") ? "DataType" : "LibraryElement");
    } else {
        depart(&writer, declaration, "<", tag, ">");
        writer.foreign_depth = 1;
    }
    write_element(&writer, NULL, declaration, tag);
    fputc('\n', stream);

    if (writer.departures[0])
        pfb_warning(report, writer.first_departure,
                    "the XML of %s is not valid against the DTDs of IEC 61499-2, since it keeps "
                    "these as 4diac and other tools write them: %s",
                    pfb_node_text(declaration, "Name"), writer.departures + 2);
    return !writer.failed;
}

const char *pfb_xml_file_extension(const pfb_node *declaration)
{
    const char *extension = pfb_xml_extension(pfb_node_tag(declaration));
    return extension ? extension : ".xml";
}
