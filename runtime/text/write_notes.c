/* Pragmas, remarks and packages: what a node has beyond Annex B. */
#include "runtime/text/writing.h"

#include <string.h>

static bool has_word(const char *list, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = list; at && *at; at += strspn(at, " ")) {
        const size_t span = strcspn(at, " ");
        if (span == length && strncmp(at, word, length) == 0)
            return true;
        at += span;
    }
    return false;
}

bool pfb_is_plain(const pfb_node *node, const char *keys)
{
    for (size_t i = 0; i < pfb_node_property_count(node); i++) {
        const pfb_property property = pfb_node_property(node, i);
        if (*property.text && !has_word(keys, property.key))
            return false;
    }
    return !pfb_node_child(node, NULL, NULL);
}

bool pfb_are_plain(const pfb_node *parent, const char *tag, const char *keys)
{
    PFB_EACH_CHILD (child, parent, tag) {
        if (!pfb_is_plain(child, keys))
            return false;
    }
    return true;
}

size_t pfb_count_children(const pfb_node *parent, const char *tag)
{
    size_t count = 0;
    PFB_EACH_CHILD (child, parent, tag)
        count++;
    return count;
}

static bool is_remark(const pfb_node *node)
{
    const char *text = pfb_node_text(node, "Value");
    return pfb_node_is(node, "Attribute") && strcmp(pfb_node_text(node, "Name"), PFB_REMARK) == 0 &&
           strcmp(pfb_node_text(node, "Type"), "STRING") == 0 &&
           pfb_is_plain(node, "Name Type Value") && text[strspn(text, " \t\n")] &&
           pfb_fits_in_comment(text);
}

void pfb_write_comments_above(pfb_text_output *out, const pfb_node *node)
{
    PFB_EACH_CHILD (remark, node, "Attribute") {
        if (!is_remark(remark))
            continue;
        pfb_blank_line(out);
        pfb_put_comment(out, pfb_node_text(remark, "Value"));
        pfb_end_line(out);
        pfb_blank_line(out);
    }
    pfb_write_long_comment(out, node);
}

static void put_setting(pfb_text_output *out, pfb_property property)
{
    const char *digits = property.text + (*property.text == '-');
    pfb_put_phrase(out, PFB_PHRASE_NAME, property.key);
    pfb_put_text(out, " := ");
    if (*digits >= '0' && *digits <= '9' && !digits[strspn(digits, ".0123456789")])
        pfb_put_text(out, property.text);
    else
        pfb_put_quoted(out, '\'', property.text);
}

/* With no `said`, all are put, even the empty ones. */
static bool put_settings(pfb_text_output *out, const pfb_node *node, const pfb_said *said)
{
    bool has_any = false;
    for (size_t i = 0; i < pfb_node_property_count(node); i++) {
        const pfb_property property = pfb_node_property(node, i);
        if (said && (!*property.text || has_word(said->keys, property.key) ||
                     (said->has_comment && strcmp(property.key, "Comment") == 0 &&
                      pfb_fits_in_comment(property.text))))
            continue;
        pfb_put_text(out, has_any ? ", " : "");
        put_setting(out, property);
        has_any = true;
    }
    return has_any;
}

static void start_child(pfb_text_output *out, bool is_first, bool is_tall, unsigned depth)
{
    pfb_put_text(out, is_first ? "" : ",");
    if (!is_tall || (is_first && depth == 0)) {
        pfb_put_text(out, is_first ? "" : " ");
        return;
    }
    pfb_put_text(out, "\n ");
    for (unsigned i = 0; i < (out->indent + depth) * PFB_TEXT_INDENT; i++)
        pfb_put_text(out, " ");
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` limits it
static bool put_items(pfb_text_output *out, const pfb_node *node, const pfb_said *said,
                      bool is_tall, unsigned depth)
{
    if (depth > PFB_DEEPEST_TEXT) {
        pfb_error(out->report, pfb_node_place(node, NULL),
                  "the text form cannot hold elements more than %d deep", PFB_DEEPEST_TEXT);
        return false;
    }
    bool has_any = put_settings(out, node, said);
    PFB_EACH_CHILD (child, node, NULL) {
        if (said && (has_word(said->children, pfb_node_tag(child)) ||
                     (said->has_remarks && is_remark(child))))
            continue;
        pfb_said inner = {0};
        const bool is_part =
            said && said->has_part && said->has_part(out, said, node, child, &inner);
        if (is_part && inner.is_whole)
            continue;

        const size_t from = out->text.count;
        start_child(out, !has_any, is_tall, depth);
        pfb_put_phrase(out, PFB_PHRASE_NAME, pfb_node_tag(child));
        pfb_put_text(out, "(");
        const bool has_items = put_items(out, child, is_part ? &inner : NULL, is_tall, depth + 1);
        pfb_put_text(out, ")");
        if (has_items || !is_part || inner.is_needed)
            has_any = true;
        else
            out->text.count = from;
    }
    return has_any;
}

bool pfb_put_pragma(pfb_text_output *out, const char *before, const pfb_node *node, pfb_said said)
{
    const size_t from = out->text.count;
    pfb_put_text(out, before);
    pfb_put_text(out, "{");
    const bool has_any = put_items(out, node, &said, said.is_tall, 0);
    pfb_put_text(out, "}");
    if (!has_any)
        out->text.count = from;
    return has_any;
}

void pfb_write_as_pragma(pfb_text_output *out, const pfb_node *node)
{
    pfb_put_text(out, "{");
    pfb_put_phrase(out, PFB_PHRASE_NAME, pfb_node_tag(node));
    pfb_put_text(out, "(");
    put_items(out, node, NULL, true, 1);
    pfb_put_line(out, ")}");
}

void pfb_end_heading(pfb_text_output *out, const pfb_node *node, pfb_said said)
{
    said.has_comment = said.has_remarks = said.is_tall = true;
    pfb_end_commented_line(out, node);
    pfb_indent(out, 1);
    if (pfb_put_pragma(out, "", node, said))
        pfb_end_line(out);
    pfb_indent(out, -1);
}

static bool has_plain_imports(const pfb_node *information)
{
    return pfb_are_plain(information, "Import", "declaration") &&
           pfb_count_children(information, "Import") <= PFB_LONGEST_TEXT_LIST;
}

void pfb_write_package(pfb_text_output *out, const pfb_node *declaration)
{
    const pfb_node *information = pfb_node_child(declaration, NULL, "CompilerInfo");
    const char *package = information ? pfb_node_text(information, "packageName") : "";
    const bool has_imports =
        pfb_node_child(information, NULL, "Import") && has_plain_imports(information);
    if (!*package && !has_imports && !out->has_package)
        return;
    if (*package) {
        pfb_put_text(out, "PACKAGE ");
        pfb_put_phrase(out, PFB_PHRASE_QUALIFIED, package);
        pfb_put_line(out, ";");
    } else if (out->has_package) {
        pfb_put_line(out, "PACKAGE;");
    }
    PFB_EACH_CHILD (import, has_imports ? information : NULL, "Import") {
        pfb_put_text(out, "IMPORT ");
        pfb_put_property(out, PFB_PHRASE_IMPORT, import, "declaration");
        pfb_put_line(out, ";");
    }
    pfb_blank_line(out);
    out->has_package = *package || has_imports;
}

bool pfb_is_package(const pfb_node *declaration, const pfb_node *child, pfb_said *inner)
{
    if (!pfb_node_is(child, "CompilerInfo") ||
        child != pfb_node_child(declaration, NULL, "CompilerInfo"))
        return false;
    inner->keys = "packageName";
    inner->children = has_plain_imports(child) ? "Import" : NULL;
    inner->is_needed = pfb_node_child(declaration, child, "CompilerInfo") != NULL;
    return true;
}
