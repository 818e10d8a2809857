#include "runtime/text/text_writer.h"

#include "runtime/text/writing.h"

#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(misc-no-recursion): the output's `depth` limits it

/* The nodes that hold a container's sections, by pfb_home. */
typedef struct homes {
    const pfb_node *of[PFB_IN_CHART + 1];
} homes;

static void write_container(pfb_text_output *out, const pfb_node *node);

static bool is(const char *a, const char *b) { return a && strcmp(a, b) == 0; }

static bool is_in(const pfb_section *section, const pfb_container *container)
{
    return (section->kinds & container->kind) && !section->is_alias;
}

static bool is_entry(const pfb_section *section, const pfb_node *node)
{
    return pfb_node_is(node, section->entry) ||
           (is(section->list, "InternalVars") && pfb_node_is(node, "FB"));
}

/* The home that a child is; PFB_IN_OWNER if it is none. */
static pfb_home home_of(const pfb_container *container, const pfb_node *parent,
                        const pfb_node *child)
{
    const char *tag = pfb_node_tag(child);
    if (!pfb_node_is(parent, container->tag))
        return pfb_node_is(parent, "BasicFB") && is(tag, "ECC") ? PFB_IN_CHART : PFB_IN_OWNER;
    if (is(container->interface, tag))
        return PFB_IN_INTERFACE;
    if (container->network &&
        (is(container->network, tag) || is(pfb_other_network(container), tag)))
        return PFB_IN_NETWORK;
    const bool is_logic = is(tag, "BasicFB") || is(tag, "SimpleFB");
    return is_logic && is(container->tag, "FBType") ? PFB_IN_LOGIC : PFB_IN_OWNER;
}

static void find_homes_in(pfb_text_output *out, const pfb_container *container,
                          const pfb_node *parent, homes *found)
{
    PFB_EACH_CHILD (child, parent, NULL) {
        const pfb_home home = home_of(container, parent, child);
        if (home == PFB_IN_OWNER)
            continue;
        if (found->of[home])
            pfb_error(out->report, pfb_node_place(child, NULL),
                      "the text form cannot hold this %s as well as the %s before it",
                      pfb_node_tag(child), pfb_node_tag(found->of[home]));
        else
            found->of[home] = child;
    }
}

static homes find_homes(pfb_text_output *out, const pfb_container *container, const pfb_node *node)
{
    homes found = {.of[PFB_IN_OWNER] = node};
    find_homes_in(out, container, node, &found);
    const pfb_node *logic = found.of[PFB_IN_LOGIC];
    find_homes_in(out, container, logic, &found);
    if (logic && pfb_node_is(logic, "SimpleFB"))
        found.of[PFB_IN_CHART] = logic;
    return found;
}

static bool has_states(const pfb_node *chart)
{
    return pfb_node_child(chart, NULL, "ECState") != NULL;
}

/* Whether the sections alone would not tell the reader that the container has this home. */
static bool must_be_named(const pfb_container *container, const pfb_node *parent,
                          const pfb_node *child, pfb_home home)
{
    if (home == PFB_IN_NETWORK) {
        return !pfb_node_is(child, container->network) ||
               (is(container->tag, "FBType") && !pfb_node_child(child, NULL, "FB"));
    }
    if (home != PFB_IN_LOGIC)
        return false;
    if (pfb_node_child(parent, NULL, "FBNetwork") || pfb_node_child(parent, NULL, "SubAppNetwork"))
        return true;
    if (pfb_node_is(child, "BasicFB"))
        return !has_states(pfb_node_child(child, NULL, "ECC"));
    return !pfb_node_child(child, NULL, "Algorithm");
}

static bool has_part(pfb_text_output *out, const pfb_said *said, const pfb_node *parent,
                     const pfb_node *child, pfb_said *inner)
{
    const pfb_container *container = said->container;
    *inner = (pfb_said){.has_part = has_part, .container = container};
    if (said->section)
        return inner->is_whole = is_entry(said->section, child);
    if (said->home == PFB_IN_OWNER && container->is_declaration &&
        pfb_is_package(parent, child, inner)) {
        inner->has_part = NULL;
        return true;
    }
    inner->home = home_of(container, parent, child);
    if (inner->home != PFB_IN_OWNER) {
        inner->is_needed = must_be_named(container, parent, child, inner->home);
        return true;
    }
    for (const pfb_section *section = pfb_sections; section->keyword; section++) {
        const bool is_at_home = section->home == said->home ||
                                (is(section->entry, "ECState") && pfb_node_is(parent, "SimpleFB"));
        if (!is_in(section, container) || !is_at_home ||
            !pfb_node_is(child, section->list ? section->list : section->entry))
            continue;
        inner->section = section;
        inner->is_whole = !section->list;
        return !pfb_node_is(child, "Method") || pfb_method_has_text_form(out, child);
    }
    return false;
}

static void open_list(pfb_text_output *out, const pfb_section *section)
{
    pfb_put_text(out, section->keyword);
    pfb_put_text(out, section->qualifier ? " " : "");
    pfb_put_line(out, section->qualifier ? section->qualifier : "");
    pfb_indent(out, 1);
}

static void close_list(pfb_text_output *out, const pfb_section *section)
{
    if (!section)
        return;
    pfb_indent(out, -1);
    pfb_put_line(out, section->closer);
}

/* Writes the entries in one node. `open` is the list that has been started, and is given back. */
static const pfb_section *write_entries(pfb_text_output *out, const pfb_section *section,
                                        const pfb_node *list, const pfb_section *open)
{
    /* Blocks and subapplications keep their order, for it may be the order in which they run. */
    const pfb_section *subapps = is(section->entry, "FB") ? section + 1 : section;
    PFB_EACH_CHILD (entry, list, NULL) {
        const pfb_section *own = is_entry(section, entry) ? section : subapps;
        if (!is_entry(own, entry))
            continue;
        if (own != open) {
            close_list(out, open);
            open_list(out, own);
            open = own;
        }
        if (pfb_node_is(entry, "SubApp") && !*pfb_node_text(entry, "Type"))
            write_container(out, entry);
        else
            pfb_write_entry(out, own, entry);
    }
    return open;
}

static void write_list(pfb_text_output *out, const pfb_section *section, const pfb_node *home)
{
    const pfb_section *open = NULL;
    if (is(section->entry, "ECTransition") && pfb_node_is(home, "SimpleFB"))
        return;
    /* Even with no entries, this section is what makes a block a basic one. */
    if (is(section->entry, "ECTransition") && has_states(home)) {
        open_list(out, section);
        open = section;
    }
    if (section->list) {
        PFB_EACH_CHILD (list, home, section->list)
            open = write_entries(out, section, list, open);
    } else if (!is(section->entry, "SubApp")) {
        open = write_entries(out, section, home, open);
    }
    close_list(out, open);
}

static void write_singles(pfb_text_output *out, const pfb_section *section, const pfb_node *home)
{
    PFB_EACH_CHILD (entry, home, section->entry) {
        if (pfb_node_is(entry, "Algorithm"))
            pfb_write_algorithm(out, entry);
        else if (pfb_node_is(entry, "Service"))
            pfb_write_service(out, entry);
        else if (!pfb_node_is(entry, "Method"))
            write_container(out, entry);
        else if (pfb_method_has_text_form(out, entry))
            pfb_write_method(out, entry);
    }
}

static void write_heading(pfb_text_output *out, const pfb_container *container,
                          const pfb_node *node)
{
    const bool is_inline = pfb_node_is(node, "SubApp");
    const bool is_instance = is_inline || container->has_type;
    pfb_write_comments_above(out, node);
    pfb_flush_lines(out);
    pfb_put_text(out, is_inline ? "" : container->keyword);
    pfb_put_text(out, is_inline ? "" : " ");
    pfb_put_property(out, is_instance ? PFB_PHRASE_PATH : PFB_PHRASE_NAME, node, "Name");
    if (is_instance) {
        pfb_put_text(out, ": ");
        if (is_inline)
            pfb_put_text(out, container->keyword);
        else
            pfb_put_property(out, PFB_PHRASE_QUALIFIED, node, "Type");
        pfb_put_parameters(out, node);
    }
    pfb_end_heading(out, node,
                    (pfb_said){is_instance ? "Name Type" : "Name", is_instance ? "Parameter" : NULL,
                               .has_part = has_part, .container = container});
}

static void write_container(pfb_text_output *out, const pfb_node *node)
{
    if (out->depth == PFB_DEEPEST_TEXT) {
        pfb_error(out->report, pfb_node_place(node, NULL),
                  "the text form cannot hold subapplications more than %d deep", PFB_DEEPEST_TEXT);
        return;
    }
    const pfb_container *container = pfb_container_of(pfb_node_tag(node));
    const homes found = find_homes(out, container, node);
    write_heading(out, container, node);

    /* A source cannot be indented without changing it, so a type's sections are not either. */
    const int levels = container->is_declaration ? 0 : 1;
    out->depth++;
    pfb_indent(out, levels);
    for (const pfb_section *section = pfb_sections; section->keyword; section++) {
        const pfb_node *home = found.of[section->home];
        if (home && is_in(section, container))
            (section->closer ? write_list : write_singles)(out, section, home);
    }
    pfb_indent(out, -levels);
    out->depth--;
    pfb_put_text(out, container->closer);
    pfb_put_line(out, pfb_node_is(node, "SubApp") ? ";" : "");
}

// NOLINTEND(misc-no-recursion)

static void write_declaration(pfb_text_output *out, const pfb_node *node)
{
    const pfb_container *container = pfb_container_of(pfb_node_tag(node));
    pfb_blank_line(out);
    if (container && container->is_declaration) {
        pfb_write_package(out, node);
        write_container(out, node);
    } else if (!(pfb_node_is(node, "DataType") && pfb_write_data_type(out, node)) &&
               !(pfb_node_is(node, "Function") && pfb_write_function(out, node))) {
        pfb_warning(out->report, pfb_node_place(node, NULL),
                    "%s %s has no text form, so it is written as a pragma that only pfb reads",
                    pfb_node_tag(node), pfb_node_text(node, "Name"));
        pfb_write_as_pragma(out, node);
    }
    pfb_flush_lines(out);
}

/* Writes `only`, or if that is NULL each child of `root`. */
static bool write_text(const pfb_node *root, const pfb_node *only, FILE *stream, pfb_report *report)
{
    char unread[64];
    pfb_text_output out = {.stream = stream, .report = report, .is_after_blank = true};
    out.trial.stream = fmemopen(unread, sizeof unread, "w");
    if (!out.trial.stream) {
        pfb_error(report, (pfb_place){0}, "out of memory");
        return false;
    }
    const unsigned long errors = report->errors;
    if (only)
        write_declaration(&out, only);
    PFB_EACH_CHILD (declaration, root, NULL)
        write_declaration(&out, declaration);
    fclose(out.trial.stream);
    free(out.text.at);
    return report->errors == errors;
}

bool pfb_write_text_form(const pfb_node *root, FILE *stream, pfb_report *report)
{
    return write_text(root, NULL, stream, report);
}

bool pfb_write_text_declaration(const pfb_node *declaration, FILE *stream, pfb_report *report)
{
    return write_text(NULL, declaration, stream, report);
}
