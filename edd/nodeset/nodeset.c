/* The file's head, and the device with its nameplate. */
#include "edd/nodeset/nodeset.h"

#include <pfb/table.h>

#include "edd/nodeset/nodes.h"

#include <stdlib.h>

/* In the order of pfb_ua_namespace, without our own. */
static const struct {
    const char *uri, *version, *date;
} required_models[] = {
    {"http://opcfoundation.org/UA/", "1.05.02", "2022-06-28T00:00:00Z"},
    {"http://opcfoundation.org/UA/DI/", "1.04.0", "2022-11-03T00:00:00Z"},
    {"http://opcfoundation.org/UA/Dictionary/IRDI", "1.01.0", "2023-10-27T00:00:00Z"},
    {"http://opcfoundation.org/UA/PADIM/", "1.01.0", "2023-10-27T00:00:00Z"},
};

static const char *const aliases[][2] = {
    {"Boolean", "i=1"},
    {"SByte", "i=2"},
    {"Byte", "i=3"},
    {"Int16", "i=4"},
    {"UInt16", "i=5"},
    {"Int32", "i=6"},
    {"UInt32", "i=7"},
    {"Int64", "i=8"},
    {"UInt64", "i=9"},
    {"Float", "i=10"},
    {"Double", "i=11"},
    {"String", "i=12"},
    {"NodeId", "i=17"},
    {"LocalizedText", "i=21"},
    {"Duration", "i=290"},
    {"Range", "i=884"},
    {"EUInformation", "i=887"},
    {"EnumValueType", "i=7594"},
    {"Organizes", "i=35"},
    {"HasModellingRule", "i=37"},
    {"HasTypeDefinition", "i=40"},
    {"HasSubtype", "i=45"},
    {"HasProperty", "i=46"},
    {"HasComponent", "i=47"},
    {"HasDictionaryEntry", "i=17597"},
};

/* urn:pfb:VENDOR:MODEL:LAST, for free(). */
static char *device_uri(const pfb_device *device, const char *last)
{
    pfb_ua_text uri = {0};
    pfb_ua_add_name(&uri, "urn:pfb", ":", device->vendor);
    pfb_ua_add_name(&uri, NULL, ":", device->model);
    pfb_ua_add_name(&uri, NULL, ":", last);
    return uri.at;
}

static void write_head(pfb_ua_writer *w, const pfb_description *description)
{
    char *uri = device_uri(description->device, pfb_block_title(description->blocks));
    pfb_ua_start(w, "NamespaceUris");
    pfb_ua_element(w, "Uri", uri);
    for (size_t i = 1; i < PFB_COUNT(required_models); i++)
        pfb_ua_element(w, "Uri", required_models[i].uri);
    pfb_ua_end(w, 1);
    pfb_ua_new_line(w);

    pfb_ua_start(w, "Models");
    pfb_ua_start(w, "Model");
    pfb_ua_attribute(w, "ModelUri", uri);
    if (description->device->device_revision[0])
        pfb_ua_attribute(w, "Version", description->device->device_revision);
    for (size_t i = 0; i < PFB_COUNT(required_models); i++) {
        pfb_ua_start(w, "RequiredModel");
        pfb_ua_attribute(w, "ModelUri", required_models[i].uri);
        pfb_ua_attribute(w, "Version", required_models[i].version);
        pfb_ua_attribute(w, "PublicationDate", required_models[i].date);
        pfb_ua_end(w, 1);
    }
    pfb_ua_end(w, 2);
    pfb_ua_new_line(w);

    pfb_ua_start(w, "Aliases");
    for (size_t i = 0; i < PFB_COUNT(aliases); i++) {
        pfb_ua_start(w, "Alias");
        pfb_ua_attribute(w, "Alias", aliases[i][0]);
        pfb_ua_content(w, aliases[i][1]);
        pfb_ua_end(w, 1);
    }
    pfb_ua_end(w, 1);
    pfb_ua_new_line(w);
    free(uri);
}

/* What PA-DIM demands and the device does not say is empty, as DI asks, and is never made up. */
static void write_nameplate(pfb_ua_writer *w, const pfb_description *description)
{
    const pfb_device *device = description->device;
    const struct {
        const char *name, *type, *dictionary_entry, *value;
    } entries[] = {
        {"Manufacturer", "LocalizedText", PFB_UA_DICTIONARY("ABA565#007"), device->vendor},
        {"ManufacturerUri", "String", PFB_UA_DICTIONARY("ABN591#002"), ""},
        {"Model", "LocalizedText", PFB_UA_DICTIONARY("ABA567#007"), device->model},
        {"SerialNumber", "String", PFB_UA_DICTIONARY("ABA951#007"), device->serial_number},
        {"SoftwareRevision", "String", PFB_UA_DICTIONARY("ABA601#006"), device->device_revision},
        {"HardwareRevision", "String", PFB_UA_DICTIONARY("ABA926#006"), ""},
        {"ProductCode", "String", PFB_UA_DICTIONARY("ABA300#006"), device->model},
        {"RevisionCounter", "Int32", PFB_UA_DICTIONARY("ABN603#002"), "0"},
        {"AssetId", "String", PFB_UA_DICTIONARY("ABA038#003"), description->blocks->name},
        {"ProductInstanceUri", "String", PFB_UA_DICTIONARY("ABN590#002"), ""},
    };
    for (size_t i = 0; i < PFB_COUNT(entries); i++) {
        pfb_ua_open(w, &(pfb_ua_node){.joint = ":",
                                      .name = entries[i].name,
                                      .space = PFB_UA_DI,
                                      .type_definition = PFB_UA_PROPERTY,
                                      .dictionary_entry = entries[i].dictionary_entry,
                                      .data_type = entries[i].type});
        pfb_ua_value(w, entries[i].type, entries[i].value);
        pfb_ua_close(w);
    }
    pfb_ua_open(w, &(pfb_ua_node){.joint = ":",
                                  .name = "DeviceHealth",
                                  .space = PFB_UA_DI,
                                  .description = "The gravest class that is set in DEVICE_STATUS.",
                                  .type_definition = PFB_UA_DATA_VARIABLE,
                                  .dictionary_entry = PFB_UA_DICTIONARY("ABN972#001"),
                                  .data_type = PFB_UA_DI_NODE(6244)});
    pfb_ua_close(w);
}

static void write_document(pfb_ua_writer *w, const pfb_description *description)
{
    pfb_inventory inventory = pfb_take_inventory(description);
    w->failed |= xmlTextWriterStartDocument(w->xml, NULL, NULL, NULL) < 0;
    pfb_ua_start(w, "UANodeSet");
    pfb_ua_attribute(w, "xmlns", "http://opcfoundation.org/UA/2011/03/UANodeSet.xsd");
    pfb_ua_new_line(w);
    write_head(w, description);
    pfb_ua_write_types(w, &inventory);
    pfb_ua_open(w, &(pfb_ua_node){.element = "UAObject",
                                  .joint = "",
                                  .name = pfb_block_title(description->blocks),
                                  .space = PFB_UA_OWN,
                                  .parent = PFB_UA_DI_NODE(5001),
                                  .reference = "Organizes",
                                  .type_definition = PFB_UA_PADIM_NODE(1009)});
    write_nameplate(w, description);
    pfb_ua_write_signals(w, description);
    pfb_ua_write_blocks(w, &inventory);
    pfb_ua_close(w);
    w->failed |= xmlTextWriterEndDocument(w->xml) < 0;
    pfb_inventory_free(&inventory);
}

/* A failed write stays in the stream for its owner to report, so libxml2 need not hear of it. */
static int write_bytes(void *stream, const char *bytes, int count)
{
    fwrite(bytes, 1, (size_t)count, stream);
    return count;
}

bool pfb_write_nodeset(const pfb_description *description, FILE *stream, pfb_report *report)
{
    const pfb_place place = pfb_block_place(description, description->blocks);
    xmlOutputBufferPtr output = xmlOutputBufferCreateIO(write_bytes, NULL, stream, NULL);
    pfb_ua_writer w = {.xml = output ? xmlNewTextWriter(output) : NULL,
                       .filter = {.format = "XML", .report = report, .place = place}};
    if (w.xml) {
        write_document(&w, description);
        xmlFreeTextWriter(w.xml);
    } else {
        w.failed = true;
        xmlOutputBufferClose(output);
    }
    if (w.failed)
        pfb_error(report, place, "libxml2 could not write the NodeSet");
    free(w.id.at);
    free(w.lengths.at);
    free(w.scratch.at);
    pfb_text_filter_free(&w.filter);
    return !w.failed;
}
