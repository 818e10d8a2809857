#include "edd/nodeset/nodes.h"

#include "edd/nodeset/unece.h"
#include "runtime/text/number_text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define TYPES_NAMESPACE "http://opcfoundation.org/UA/2008/02/Types.xsd"

static void add_bytes(pfb_ua_text *text, const char *bytes, size_t count)
{
    while (text->count + count >= text->capacity)
        text->at = pfb_grow(text->at, text->capacity, &text->capacity, 1);
    memcpy(text->at + text->count, bytes, count);
    text->count += count;
    text->at[text->count] = '\0';
}

static void add_text(pfb_ua_text *text, const char *more) { add_bytes(text, more, strlen(more)); }

static bool is_plain(char c) { return isalnum((unsigned char)c) || c == '_' || c == '.'; }

void pfb_ua_add_name(pfb_ua_text *text, const char *prefix, const char *joint, const char *name)
{
    if (prefix) {
        text->count = 0;
        add_text(text, prefix);
    }
    add_text(text, joint);
    while (*name) {
        size_t plain = 0;
        while (is_plain(name[plain]))
            plain++;
        add_bytes(text, name, plain);
        name += plain;
        if (*name) {
            char encoded[sizeof "%FF"];
            snprintf(encoded, sizeof encoded, "%%%02X", (unsigned char)*name++);
            add_text(text, encoded);
        }
    }
}

static const xmlChar *xml(const char *text) { return (const xmlChar *)text; }

void pfb_ua_start(pfb_ua_writer *w, const char *element)
{
    w->failed |= xmlTextWriterStartElement(w->xml, xml(element)) < 0;
}

void pfb_ua_attribute(pfb_ua_writer *w, const char *key, const char *text)
{
    text = pfb_filter_text(&w->filter, text);
    w->failed |= xmlTextWriterWriteAttribute(w->xml, xml(key), xml(text)) < 0;
}

void pfb_ua_content(pfb_ua_writer *w, const char *text)
{
    w->failed |= xmlTextWriterWriteString(w->xml, xml(pfb_filter_text(&w->filter, text))) < 0;
}

void pfb_ua_end(pfb_ua_writer *w, unsigned count)
{
    while (count--)
        w->failed |= xmlTextWriterEndElement(w->xml) < 0;
}

void pfb_ua_element(pfb_ua_writer *w, const char *element, const char *text)
{
    pfb_ua_start(w, element);
    pfb_ua_content(w, text);
    pfb_ua_end(w, 1);
}

void pfb_ua_new_line(pfb_ua_writer *w)
{
    w->failed |= xmlTextWriterWriteRaw(w->xml, xml("\n")) < 0;
}

static void write_reference(pfb_ua_writer *w, const char *type, bool forward, const char *target)
{
    if (!target)
        return;
    pfb_ua_start(w, "Reference");
    pfb_ua_attribute(w, "ReferenceType", type);
    if (!forward)
        pfb_ua_attribute(w, "IsForward", "false");
    pfb_ua_content(w, target);
    pfb_ua_end(w, 1);
}

static void end_element(pfb_ua_writer *w)
{
    if (w->in_element) {
        pfb_ua_end(w, 1);
        pfb_ua_new_line(w);
    }
    w->in_element = false;
}

static void write_attributes(pfb_ua_writer *w, const pfb_ua_node *node, const char *name)
{
    const char space[] = {(char)('0' + node->space), ':', '\0'};
    w->scratch.count = 0;
    add_text(&w->scratch, node->space == PFB_UA_CORE ? "" : space);
    add_text(&w->scratch, name);
    pfb_ua_attribute(w, "NodeId", w->id.at);
    pfb_ua_attribute(w, "BrowseName", w->scratch.at);
    if (node->data_type)
        pfb_ua_attribute(w, "DataType", node->data_type);
    if (node->rank)
        pfb_ua_attribute(w, "ValueRank", node->rank == 1 ? "1" : "2");
    if (node->writable) {
        pfb_ua_attribute(w, "AccessLevel", "3");
        pfb_ua_attribute(w, "UserAccessLevel", "3");
    }
}

void pfb_ua_open(pfb_ua_writer *w, const pfb_ua_node *node)
{
    const char *name = node->browse_name ? node->browse_name : node->name;
    const size_t parent_length = w->id.count;
    const bool is_child = parent_length > 0;
    const bool is_property =
        node->type_definition && strcmp(node->type_definition, PFB_UA_PROPERTY) == 0;
    const char *usual_reference = is_property ? "HasProperty" : "HasComponent";
    end_element(w);
    *PFB_APPEND(w->lengths) = parent_length;
    pfb_ua_add_name(&w->id, is_child ? NULL : "ns=1;s=", node->joint ? node->joint : ".",
                    node->name);

    pfb_ua_start(w, node->element ? node->element : "UAVariable");
    write_attributes(w, node, name);
    const char *parent = node->parent;
    if (is_child) {
        w->scratch.count = 0;
        add_bytes(&w->scratch, w->id.at, parent_length);
        parent = w->scratch.at;
        pfb_ua_attribute(w, "ParentNodeId", parent);
    }
    pfb_ua_element(w, "DisplayName", name);
    if (node->description && *node->description)
        pfb_ua_element(w, "Description", node->description);
    pfb_ua_start(w, "References");
    write_reference(w, node->reference ? node->reference : usual_reference, false, parent);
    write_reference(w, "HasTypeDefinition", true, node->type_definition);
    write_reference(w, "HasDictionaryEntry", true, node->dictionary_entry);
    write_reference(w, "HasModellingRule", true, w->declaring ? "i=78" : NULL);
    pfb_ua_end(w, 1);
    w->in_element = true;
}

void pfb_ua_close(pfb_ua_writer *w)
{
    end_element(w);
    w->id.count = w->lengths.at[--w->lengths.count];
}

static void start_value(pfb_ua_writer *w, const char *type)
{
    pfb_ua_start(w, "Value");
    pfb_ua_start(w, type);
    pfb_ua_attribute(w, "xmlns", TYPES_NAMESPACE);
}

static void write_scalar(pfb_ua_writer *w, const char *type, const char *text)
{
    if (strcmp(type, "LocalizedText") == 0)
        pfb_ua_element(w, "Text", text);
    else if (strcmp(type, "NodeId") == 0)
        pfb_ua_element(w, "Identifier", text);
    else
        pfb_ua_content(w, text);
}

void pfb_ua_value(pfb_ua_writer *w, const char *type, const char *text)
{
    start_value(w, type);
    write_scalar(w, type, text);
    pfb_ua_end(w, 2);
}

void pfb_ua_list(pfb_ua_writer *w, const char *type, const char *const *texts, size_t count)
{
    char list[32];
    snprintf(list, sizeof list, "ListOf%s", type);
    start_value(w, list);
    for (size_t i = 0; i < count; i++) {
        pfb_ua_start(w, type);
        write_scalar(w, type, texts[i]);
        pfb_ua_end(w, 1);
    }
    pfb_ua_end(w, 2);
}

const char *pfb_ua_real(float real, char text[32])
{
    if (isnan(real))
        return "NaN";
    if (isinf(real))
        return real > 0 ? "INF" : "-INF";
    pfb_format_real(real, text);
    return text;
}

static void open_property(pfb_ua_writer *w, const char *name, const char *type, unsigned rank)
{
    pfb_ua_open(
        w, &(pfb_ua_node){
               .name = name, .type_definition = PFB_UA_PROPERTY, .data_type = type, .rank = rank});
}

void pfb_ua_property(pfb_ua_writer *w, pfb_ua_namespace space, const char *name, const char *type,
                     const char *text)
{
    pfb_ua_open(w, &(pfb_ua_node){.name = name,
                                  .space = space,
                                  .type_definition = PFB_UA_PROPERTY,
                                  .data_type = type});
    if (text)
        pfb_ua_value(w, type, text);
    pfb_ua_close(w);
}

/* Inside an ExtensionObject. It leaves two elements open. */
static void start_structure(pfb_ua_writer *w, const char *encoding, const char *name)
{
    pfb_ua_start(w, "TypeId");
    pfb_ua_element(w, "Identifier", encoding);
    pfb_ua_end(w, 1);
    pfb_ua_start(w, "Body");
    pfb_ua_start(w, name);
}

static void write_display_name(pfb_ua_writer *w, const char *text)
{
    pfb_ua_start(w, "DisplayName");
    pfb_ua_element(w, "Text", text);
    pfb_ua_end(w, 1);
}

void pfb_ua_units(pfb_ua_writer *w, pfb_units units)
{
    const char *symbol = pfb_units_symbol(units);
    char id[PFB_NUMBER_TEXT_SIZE];
    snprintf(id, sizeof id, "%ld", (long)pfb_unece_unit_id(units));
    open_property(w, "EngineeringUnits", "EUInformation", 0);
    start_value(w, "ExtensionObject");
    start_structure(w, "i=888", "EUInformation");
    pfb_ua_element(w, "NamespaceUri", "http://www.opcfoundation.org/UA/units/un/cefact");
    pfb_ua_element(w, "UnitId", id);
    write_display_name(w, symbol ? symbol : "");
    pfb_ua_end(w, 4);
    pfb_ua_close(w);
}

void pfb_ua_range(pfb_ua_writer *w, const char *name, float low, float high)
{
    char text[PFB_NUMBER_TEXT_SIZE];
    open_property(w, name, "Range", 0);
    start_value(w, "ExtensionObject");
    start_structure(w, "i=885", "Range");
    pfb_ua_element(w, "Low", pfb_ua_real(low, text));
    pfb_ua_element(w, "High", pfb_ua_real(high, text));
    pfb_ua_end(w, 4);
    pfb_ua_close(w);
}

void pfb_ua_enum_values(pfb_ua_writer *w, const pfb_ua_choice *choices, size_t count)
{
    open_property(w, "EnumValues", "EnumValueType", 1);
    start_value(w, "ListOfExtensionObject");
    for (size_t i = 0; i < count; i++) {
        char value[PFB_NUMBER_TEXT_SIZE];
        pfb_format_whole(choices[i].value, value);
        pfb_ua_start(w, "ExtensionObject");
        start_structure(w, "i=7616", "EnumValueType");
        pfb_ua_element(w, "Value", value);
        write_display_name(w, choices[i].name);
        pfb_ua_end(w, 3);
    }
    pfb_ua_end(w, 2);
    pfb_ua_close(w);
}
