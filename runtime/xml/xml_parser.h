/* XML as a stream of elements, through libxml2. Only the open elements are held in memory. */
#ifndef PFB_RUNTIME_XML_PARSER_H
#define PFB_RUNTIME_XML_PARSER_H

#include "runtime/model/input.h"
#include "runtime/model/model.h"

#define PFB_DEEPEST_XML 100

/* Its texts last until it has ended. */
typedef struct pfb_xml_element {
    const char *tag;
    pfb_place place;
    size_t depth; /* 0 for the root */
    const pfb_property *attributes;
    size_t attribute_count;
    /* The element's own text, less the white space round a CDATA section; complete at its end. */
    const char *content;
    pfb_place content_place;
} pfb_xml_element;

typedef struct pfb_xml_listener {
    /* Either gives false to stop, having reported why. `parent` is NULL for the root. */
    bool (*start)(void *context, const pfb_xml_element *element, const pfb_xml_element *parent);
    bool (*end)(void *context, const pfb_xml_element *element);
    void (*comment)(void *context, const char *text);
    void *context;
    /* The file is a row of elements, which are given a root. The root's content is then only the
     * text since the last of them. */
    bool is_boot_file;
} pfb_xml_listener;

/* False if it stopped, or after reporting a fault. */
bool pfb_xml_parse(pfb_input *input, const pfb_xml_listener *listener);

/* NULL if the element has none of that name. */
const pfb_property *pfb_xml_attribute(const pfb_xml_element *element, const char *key);

bool pfb_xml_is_blank(const char *text);

#endif
