#include "runtime/xml/boot_writer.h"

#include "runtime/types/catalog.h"
#include "runtime/xml/flatten.h"
#include "runtime/xml/xml_text.h"

#include <stdlib.h>
#include <string.h>

typedef struct boot_writer {
    FILE *stream;
    pfb_report *report;
    unsigned long requests;
} boot_writer;

typedef struct request {
    const char *resource, *action;
    const char *tag, *first_key, *first, *second_key, *second; /* of its element */
} request;

/* 4diac's runtime matches the text of a request, so the spaces and the order are as it has them. */
static void write_request(boot_writer *writer, const pfb_node *origin, request what)
{
    fprintf(writer->stream, "%s;<Request ID=\"%lu\" Action=\"%s\"", what.resource,
            ++writer->requests, what.action);
    if (!what.tag) {
        fputs("/>\n", writer->stream);
        return;
    }
    fprintf(writer->stream, "><%s", what.tag);
    if (!pfb_xml_put_attribute(writer->stream, what.first_key, what.first) ||
        !pfb_xml_put_attribute(writer->stream, what.second_key, what.second))
        pfb_error(writer->report, pfb_node_place(origin, NULL),
                  "this has a control character or is not UTF-8, which a boot file cannot hold");
    fputs(" /></Request>\n", writer->stream);
}

/* `owner` is NULL for the device. */
static void write_parameters(boot_writer *writer, const char *resource, const char *owner,
                             const pfb_node *node)
{
    PFB_EACH_CHILD (parameter, node, "Parameter") {
        const char *name = pfb_node_text(parameter, "Name");
        const size_t size = (owner ? strlen(owner) : 0) + strlen(name) + 2;
        char *path = pfb_allocate(size, 1);
        snprintf(path, size, "%s%s%s", owner ? owner : "", owner ? "." : "", name);
        write_request(writer, parameter,
                      (request){resource, "WRITE", "Connection", "Source",
                                pfb_node_text(parameter, "Value"), "Destination", path});
        free(path);
    }
}

static void create(boot_writer *writer, const char *resource, const pfb_node *node)
{
    const char *name = pfb_node_text(node, "Name");
    const char *type = pfb_node_text(node, "Type");
    if (!type[0] && pfb_node_is(node, "Resource"))
        type = "EMB_RES";
    write_request(writer, node, (request){resource, "CREATE", "FB", "Name", name, "Type", type});
    write_parameters(writer, resource, name, node);
}

static void write_resource(boot_writer *writer, const pfb_node *resource)
{
    const char *name = pfb_node_text(resource, "Name");
    if (!name[0] || strpbrk(name, ";.<>& \t\r\n"))
        pfb_error(writer->report, pfb_node_place(resource, "Name"),
                  "a boot file cannot address a resource called '%s'", name);
    create(writer, "", resource);
    const pfb_node *network = pfb_node_child(resource, NULL, "FBNetwork");
    PFB_EACH_CHILD (block, network, "FB")
        create(writer, name, block);
    const pfb_node *list = pfb_node_child(network, NULL, "Connections");
    PFB_EACH_CHILD (wire, list, "Connection")
        write_request(writer, wire,
                      (request){name, "CREATE", "Connection", "Source",
                                pfb_node_text(wire, "Source"), "Destination",
                                pfb_node_text(wire, "Destination")});
}

/* A boot file names no type of device, and can put blocks only in resources. */
static void check_device(const pfb_scope *scope, const pfb_node *system, const pfb_node *device)
{
    const pfb_scope inner = pfb_scope_within(scope, system);
    const char *name = pfb_node_text(device, "Name");
    const pfb_node *type = pfb_catalog_find(&inner, "DeviceType", pfb_node_text(device, "Type"));
    const pfb_node *network = pfb_node_child(device, NULL, "FBNetwork");
    const pfb_place place = pfb_node_place(device, NULL);
    bool type_has_blocks = pfb_node_child(pfb_node_child(type, NULL, "FBNetwork"), NULL, "FB");
    PFB_EACH_CHILD (resource, type, "Resource")
        if (strcmp(pfb_node_text(resource, "Type"), "RMT_RES") != 0) /* only its management */
            type_has_blocks = true;

    if (pfb_node_child(network, NULL, "FB") ||
        pfb_node_child(pfb_node_child(network, NULL, "DataConnections"), NULL, NULL))
        pfb_error(scope->report, pfb_node_place(network, NULL),
                  "a boot file cannot carry the device's own network; move it into a resource");
    else if (type_has_blocks)
        pfb_error(scope->report, place,
                  "a boot file cannot carry the resources and blocks that %s has from its type",
                  name);
    else if (!pfb_node_child(device, NULL, "Resource"))
        pfb_error(scope->report, place, "%s has no resource, so there is nothing to boot", name);
}

static bool is_annotation(const pfb_node *node)
{
    return pfb_node_text(node, "Comment")[0] || pfb_node_text(node, "x")[0] ||
           pfb_node_is(node, "Identification") || pfb_node_is(node, "Segment") ||
           pfb_node_is(node, "Attribute");
}

/* NOLINTNEXTLINE(misc-no-recursion): the readers limit how deep a model is. */
static const pfb_node *first_annotation(const pfb_node *node)
{
    const pfb_node *found = is_annotation(node) ? node : NULL;
    for (const pfb_node *child = NULL; !found && (child = pfb_node_child(node, child, NULL));)
        found = first_annotation(child);
    return found;
}

bool pfb_write_boot_file(const pfb_scope *scope, pfb_report *quiet, const pfb_node *system,
                         const pfb_node *device, FILE *stream)
{
    const unsigned long errors = scope->report->errors;
    check_device(scope, system, device);
    pfb_model model = {0};
    const pfb_node *flat = pfb_flatten_device(scope, quiet, system, device, &model);

    boot_writer writer = {stream, scope->report, 0};
    write_parameters(&writer, "", NULL, flat);
    PFB_EACH_CHILD (resource, flat, "Resource")
        write_resource(&writer, resource);
    PFB_EACH_CHILD (resource, flat, "Resource")
        if (strcmp(pfb_node_text(resource, "Started"), "false") != 0)
            write_request(&writer, resource,
                          (request){pfb_node_text(resource, "Name"), "START", .tag = NULL});
    pfb_model_free(&model);

    const pfb_node *annotation = first_annotation(system);
    if (annotation && scope->report->errors == errors)
        pfb_warning(scope->report, pfb_node_place(annotation, NULL),
                    "a boot file has no room for comments, attributes, positions or segments; "
                    "this is the first that is left out");
    return scope->report->errors == errors;
}
