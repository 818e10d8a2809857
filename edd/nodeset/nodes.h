/* Writes the nodes of a NodeSet as a tree: each one is a child of the one that is open. */
#ifndef PFB_EDD_NODESET_NODES_H
#define PFB_EDD_NODESET_NODES_H

#include "edd/inventory.h"
#include "edd/text_filter.h"

#include <libxml/xmlwriter.h>

/* The namespaces, as this file numbers them. */
typedef enum pfb_ua_namespace {
    PFB_UA_CORE,
    PFB_UA_OWN,
    PFB_UA_DI,
    PFB_UA_IRDI,
    PFB_UA_PADIM
} pfb_ua_namespace;

#define PFB_UA_DI_NODE(number) "ns=2;i=" #number
#define PFB_UA_PADIM_NODE(number) "ns=4;i=" #number
#define PFB_UA_DICTIONARY(code) "ns=3;s=0112/2///61987#" code

#define PFB_UA_DATA_VARIABLE "i=63"
#define PFB_UA_PROPERTY "i=68"
#define PFB_UA_ANALOG_VARIABLE "i=15318"

typedef PFB_ARRAY(char) pfb_ua_text;

typedef struct pfb_ua_writer {
    xmlTextWriterPtr xml;
    pfb_text_filter filter;
    pfb_ua_text id;            /* of the node that is open */
    PFB_ARRAY(size_t) lengths; /* of its ancestors' ids */
    pfb_ua_text scratch;
    bool in_element; /* the open node can still be given its value */
    bool declaring;  /* children are those of a type, and mandatory in its instances */
    bool failed;
} pfb_ua_writer;

/* A node's id is its parent's, the joint and its name. What is not needed is left zero. */
typedef struct pfb_ua_node {
    const char *element; /* UAVariable if NULL */
    const char *joint;   /* a dot if NULL */
    const char *name;
    const char *browse_name; /* if it is not `name` */
    pfb_ua_namespace space;
    const char *description;
    const char *parent;    /* only for a node at the top */
    const char *reference; /* from the parent; HasComponent or HasProperty if NULL */
    const char *type_definition;
    const char *dictionary_entry;
    const char *data_type;
    unsigned rank; /* 0 for a scalar */
    bool writable;
} pfb_ua_node;

/* A named value of an enumeration. */
typedef struct pfb_ua_choice {
    uint32_t value;
    const char *name;
    const char *dictionary_entry;
} pfb_ua_choice;

/* Empties the text if `prefix` is not NULL, and starts it with that. Then adds a joint and a name,
 * which is percent-encoded but for letters, digits, dots and underscores, so no two ids collide. */
void pfb_ua_add_name(pfb_ua_text *text, const char *prefix, const char *joint, const char *name);

void pfb_ua_start(pfb_ua_writer *w, const char *element);
void pfb_ua_attribute(pfb_ua_writer *w, const char *key, const char *text);
void pfb_ua_content(pfb_ua_writer *w, const char *text);
void pfb_ua_element(pfb_ua_writer *w, const char *element, const char *text);
void pfb_ua_end(pfb_ua_writer *w, unsigned count);
void pfb_ua_new_line(pfb_ua_writer *w);

/* Between these two come the node's value, if it has one, and then its children. */
void pfb_ua_open(pfb_ua_writer *w, const pfb_ua_node *node);
void pfb_ua_close(pfb_ua_writer *w);

/* The open node's value. `type` is a built-in type: String, Float, LocalizedText, NodeId... */
void pfb_ua_value(pfb_ua_writer *w, const char *type, const char *text);
void pfb_ua_list(pfb_ua_writer *w, const char *type, const char *const *texts, size_t count);

/* The value in XML's spelling. */
const char *pfb_ua_real(float real, char text[32]);

/* Properties of the open node. A limit that is not known is NaN. */
void pfb_ua_property(pfb_ua_writer *w, pfb_ua_namespace space, const char *name, const char *type,
                     const char *text);
void pfb_ua_units(pfb_ua_writer *w, pfb_units units);
void pfb_ua_range(pfb_ua_writer *w, const char *name, float low, float high);
void pfb_ua_enum_values(pfb_ua_writer *w, const pfb_ua_choice *choices, size_t count);

/* The parts of the file. The last two are children of the device. */
void pfb_ua_write_types(pfb_ua_writer *w, const pfb_inventory *inventory);
void pfb_ua_write_blocks(pfb_ua_writer *w, const pfb_inventory *inventory);
void pfb_ua_write_signals(pfb_ua_writer *w, const pfb_description *description);

#endif
