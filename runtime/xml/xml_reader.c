#include "runtime/xml/xml_reader.h"

#include "runtime/support/suggest.h"
#include "runtime/text/notes.h"
#include "runtime/xml/xml_filter.h"
#include "runtime/xml/xml_parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *tag, *extension;
} declarations[] = {
    {"FBType", ".fbt"},
    {"AdapterType", ".adp"},
    {"DataType", ".dtp"},
    {"SubAppType", ".sub"},
    {"ResourceType", ".res"},
    {"DeviceType", ".dev"},
    {"SegmentType", ".seg"},
    {"System", ".sys"},
    {"Function", ".fct"},
    {"GlobalConstants", ".gcf"},
    {"AttributeDeclaration", ".atp"},
};
#define DECLARATION_COUNT (sizeof declarations / sizeof *declarations)

/* A node is added when its element ends, for only then is its content known. Until then its
 * children wait in the holder for its depth. */
typedef struct xml_reader {
    pfb_model *model;
    pfb_report *report;
    const char *file;
    pfb_node *holders[PFB_DEEPEST_XML];
    const char *tags[PFB_DEEPEST_XML];
    pfb_node *file_holder;
    pfb_node *remarks; /* comments that wait for the next element with a name or a source */
} xml_reader;

const char *pfb_xml_extension(const char *tag)
{
    for (size_t i = 0; i < DECLARATION_COUNT; i++)
        if (strcmp(tag, declarations[i].tag) == 0)
            return declarations[i].extension;
    return NULL;
}

static void refuse_root(pfb_report *report, const pfb_xml_element *root)
{
    if (pfb_xml_attribute(root, "xmi:version") || strncmp(root->tag, "libraryElement:", 15) == 0) {
        pfb_error(report, root->place,
                  "<%s> is the XMI form of early 4diac, which pfb does not read; export the "
                  "system from 4diac as a .sys file",
                  root->tag);
        return;
    }
    pfb_suggestion suggestion = {.typed = root->tag};
    for (size_t i = 0; i < DECLARATION_COUNT; i++)
        pfb_suggest(&suggestion, declarations[i].tag);
    pfb_error(report, root->place,
              "this is not an IEC 61499 file: its root is <%s>, not a type or a system%s",
              root->tag, suggestion.text);
}

/* EcoStruxure has names of its own for the adapters of an interface. */
static const char *standard_tag(const char *tag, const char *parent)
{
    if (strcmp(tag, "AdapterInputs") == 0)
        return "Sockets";
    if (strcmp(tag, "AdapterOutputs") == 0)
        return "Plugs";
    if (strcmp(tag, "Adapter") == 0 &&
        (strcmp(parent, "Sockets") == 0 || strcmp(parent, "Plugs") == 0))
        return "AdapterDeclaration";
    return tag;
}

static void on_comment(void *context, const char *text)
{
    xml_reader *reader = context;
    text += strspn(text, " \t\n");
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    char *trimmed = memcpy(pfb_allocate(length + 1, 1), text, length);
    if (length)
        pfb_node_add(reader->model, reader->remarks, "Attribute", (pfb_place){.file = reader->file},
                     (pfb_property[]){{"Name", PFB_REMARK, 0, 0},
                                      {"Type", "STRING", 0, 0},
                                      {"Value", trimmed, 0, 0}},
                     3);
    free(trimmed);
}

static bool on_start(void *context, const pfb_xml_element *element, const pfb_xml_element *parent)
{
    xml_reader *reader = context;
    if (!parent && !pfb_xml_extension(element->tag)) {
        refuse_root(reader->report, element);
        return false;
    }
    const size_t depth = element->depth;
    reader->tags[depth] = standard_tag(element->tag, parent ? reader->tags[depth - 1] : "");
    if (!reader->holders[depth])
        reader->holders[depth] = pfb_node_holder(reader->model);
    if (!parent || pfb_xml_attribute(element, "Name") || pfb_xml_attribute(element, "Source"))
        pfb_node_adopt(reader->holders[depth], reader->remarks);
    return true;
}

/* Gives the new count. */
static size_t add_content(xml_reader *reader, const pfb_xml_element *element,
                          pfb_property *properties, size_t count)
{
    const char *key = strcmp(element->tag, "Attribute") == 0 ? "Value" : "Text";
    const pfb_property content = {key, element->content, element->content_place.line,
                                  element->content_place.column};
    const pfb_property *given = pfb_xml_attribute(element, key);
    if (!given)
        properties[count++] = content;
    else if (pfb_xml_is_blank(given->text))
        properties[given - element->attributes] = content;
    else if (!pfb_xml_is_blank(content.text) && strcmp(given->text, content.text) != 0)
        pfb_warning(reader->report, element->content_place,
                    "<%s> has both a %s attribute and content; the attribute is used", element->tag,
                    key);
    return count;
}

static bool on_end(void *context, const pfb_xml_element *element)
{
    xml_reader *reader = context;
    pfb_property properties[PFB_MOST_XML_ATTRIBUTES + 1];
    size_t count = element->attribute_count;
    if (count > PFB_MOST_XML_ATTRIBUTES)
        return false; /* the filter has refused it */
    for (size_t i = 0; i < count; i++)
        properties[i] = element->attributes[i];
    if (element->content[0])
        count = add_content(reader, element, properties, count);

    const size_t depth = element->depth;
    pfb_node *node =
        pfb_node_add(reader->model, depth ? reader->holders[depth - 1] : reader->file_holder,
                     reader->tags[depth], element->place, properties, count);
    if (depth)
        pfb_node_adopt(node, reader->holders[depth]);
    return true;
}

bool pfb_read_xml(pfb_model *model, pfb_input *input)
{
    xml_reader reader = {model, input->report, input->file, .file_holder = pfb_node_holder(model),
                         .remarks = pfb_node_holder(model)};
    if (!pfb_xml_parse(input, &(pfb_xml_listener){on_start, on_end, on_comment, &reader, false}))
        return false;

    PFB_EACH_CHILD (remark, reader.remarks, NULL)
        pfb_node_copy(model, reader.holders[0], remark, NULL, 0);

    /* Only now is it certain that no fault follows the root. */
    const pfb_node *root = pfb_node_child(reader.file_holder, NULL, NULL);
    pfb_node_adopt(pfb_node_copy(model, NULL, root, NULL, 0), reader.holders[0]);
    return true;
}
