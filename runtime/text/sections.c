#include "runtime/text/sections.h"

#include <string.h>

enum {
    BLOCK = 1 << 0,
    SUBAPP = 1 << 1,
    ADAPTER = 1 << 2,
    RESOURCE_TYPE = 1 << 3,
    DEVICE_TYPE = 1 << 4,
    SEGMENT_TYPE = 1 << 5,
    CONSTANTS = 1 << 6,
    SYSTEM = 1 << 7,
    APPLICATION = 1 << 8,
    DEVICE = 1 << 9,
    RESOURCE = 1 << 10,
    PINS = BLOCK | SUBAPP | ADAPTER,
    NETWORK = BLOCK | SUBAPP | RESOURCE_TYPE | DEVICE_TYPE | APPLICATION | DEVICE | RESOURCE
};

// clang-format off
const pfb_container pfb_containers[] = {
    {"FBType", "FUNCTION_BLOCK", "END_FUNCTION_BLOCK", BLOCK, "InterfaceList", "FBNetwork",
     .is_declaration = true},
    {"SubAppType", "SUBAPPLICATION", "END_SUBAPPLICATION", SUBAPP, "SubAppInterfaceList",
     "SubAppNetwork", .is_declaration = true},
    {"AdapterType", "ADAPTER", "END_ADAPTER", ADAPTER, "InterfaceList", .is_declaration = true},
    {"ResourceType", "RESOURCE_TYPE", "END_RESOURCE_TYPE", RESOURCE_TYPE, NULL, "FBNetwork",
     .is_declaration = true},
    {"DeviceType", "DEVICE_TYPE", "END_DEVICE_TYPE", DEVICE_TYPE, NULL, "FBNetwork",
     .is_declaration = true},
    {"SegmentType", "SEGMENT_TYPE", "END_SEGMENT_TYPE", SEGMENT_TYPE, .is_declaration = true},
    {"GlobalConstants", "GLOBALCONSTANTS", "END_GLOBALCONSTANTS", CONSTANTS,
     .is_declaration = true},
    {"System", "SYSTEM", "END_SYSTEM", SYSTEM, .is_declaration = true},
    {"Application", "APPLICATION", "END_APPLICATION", APPLICATION, .network = "SubAppNetwork"},
    {"Device", "DEVICE", "END_DEVICE", DEVICE, NULL, "FBNetwork", .has_type = true},
    {"Resource", "RESOURCE", "END_RESOURCE", RESOURCE, NULL, "FBNetwork", .has_type = true},
    {"SubApp", "SUBAPPLICATION", "END_SUBAPPLICATION", SUBAPP, "SubAppInterfaceList",
     .network = "SubAppNetwork"},
    {0}};

const pfb_section pfb_sections[] = {
    {"EVENT_INPUT", "END_EVENT", BLOCK | ADAPTER, PFB_IN_INTERFACE, "EventInputs", "Event",
     .read_entry = pfb_read_event},
    {"EVENT_OUTPUT", "END_EVENT", BLOCK | ADAPTER, PFB_IN_INTERFACE, "EventOutputs", "Event",
     .read_entry = pfb_read_event},
    {"EVENT_INPUT", "END_EVENT", SUBAPP, PFB_IN_INTERFACE, "SubAppEventInputs", "SubAppEvent",
     .read_entry = pfb_read_event},
    {"EVENT_OUTPUT", "END_EVENT", SUBAPP, PFB_IN_INTERFACE, "SubAppEventOutputs", "SubAppEvent",
     .read_entry = pfb_read_event},
    {"VAR_INPUT", "END_VAR", PINS, PFB_IN_INTERFACE, "InputVars", "VarDeclaration",
     .read_entry = pfb_read_variable},
    {"VAR_OUTPUT", "END_VAR", PINS, PFB_IN_INTERFACE, "OutputVars", "VarDeclaration",
     .read_entry = pfb_read_variable},
    {"VAR_IN_OUT", "END_VAR", PINS, PFB_IN_INTERFACE, "InOutVars", "VarDeclaration",
     .read_entry = pfb_read_variable},
    {"VAR_INPUT", "END_VAR", RESOURCE_TYPE | DEVICE_TYPE, PFB_IN_OWNER, NULL, "VarDeclaration",
     .read_entry = pfb_read_variable},
    {"VAR", "END_VAR", SEGMENT_TYPE, PFB_IN_OWNER, NULL, "VarDeclaration",
     .read_entry = pfb_read_variable},
    {"VAR_GLOBAL", "END_VAR", CONSTANTS, PFB_IN_OWNER, "GlobalConstants", "VarDeclaration",
     pfb_read_variable, .qualifier = "CONSTANT"},
    {"VAR", "END_VAR", BLOCK, PFB_IN_LOGIC, "InternalVars", "VarDeclaration",
     .read_entry = pfb_read_variable},
    {"VAR", "END_VAR", BLOCK, PFB_IN_LOGIC, "InternalConstVars", "VarDeclaration",
     pfb_read_variable, .qualifier = "CONSTANT"},
    {"FB_TYPES", "END_FB_TYPES", RESOURCE_TYPE | RESOURCE, PFB_IN_OWNER, NULL, "FBTypeName",
     .read_entry = pfb_read_type_name},
    {"RESOURCE_TYPES", "END_RESOURCE_TYPES", DEVICE_TYPE | DEVICE, PFB_IN_OWNER, NULL,
     "ResourceTypeName", .read_entry = pfb_read_type_name},
    {"APPLICATION", NULL, SYSTEM, PFB_IN_OWNER, .entry = "Application"},
    {"DEVICE", NULL, SYSTEM, PFB_IN_OWNER, .entry = "Device"},
    {"RESOURCE", NULL, DEVICE_TYPE | DEVICE, PFB_IN_OWNER, .entry = "Resource"},
    {"FBS", "END_FBS", NETWORK, PFB_IN_NETWORK, NULL, "FB", .read_entry = pfb_read_instance},
    {"SUBAPPS", "END_SUBAPPS", NETWORK, PFB_IN_NETWORK, NULL, "SubApp",
     .read_entry = pfb_read_instance},
    {"PLUGS", "END_PLUGS", BLOCK | SUBAPP, PFB_IN_INTERFACE, "Plugs", "AdapterDeclaration",
     .read_entry = pfb_read_instance},
    {"SOCKETS", "END_SOCKETS", BLOCK | SUBAPP, PFB_IN_INTERFACE, "Sockets", "AdapterDeclaration",
     .read_entry = pfb_read_instance},
    {"EVENT_CONNECTIONS", "END_CONNECTIONS", NETWORK, PFB_IN_NETWORK, "EventConnections",
     "Connection", .read_entry = pfb_read_connection},
    {"DATA_CONNECTIONS", "END_CONNECTIONS", NETWORK, PFB_IN_NETWORK, "DataConnections",
     "Connection", .read_entry = pfb_read_data_connection},
    {"ADAPTER_CONNECTIONS", "END_CONNECTIONS", NETWORK, PFB_IN_NETWORK, "AdapterConnections",
     "Connection", .read_entry = pfb_read_connection},
    {"EC_STATES", "END_STATES", BLOCK, PFB_IN_CHART, NULL, "ECState", .read_entry = pfb_read_state},
    {"EC_TRANSITIONS", "END_TRANSITIONS", BLOCK, PFB_IN_CHART, NULL, "ECTransition",
     .read_entry = pfb_read_transition},
    {"ALGORITHM", NULL, BLOCK, PFB_IN_LOGIC, .entry = "Algorithm"},
    {"METHOD", NULL, BLOCK, PFB_IN_LOGIC, .entry = "Method"},
    {"SERVICE", NULL, BLOCK | ADAPTER, PFB_IN_OWNER, .entry = "Service"},
    {"MAPPINGS", "END_MAPPINGS", SYSTEM, PFB_IN_OWNER, NULL, "Mapping",
     .read_entry = pfb_read_mapping},
    {"MAPPING", "END_MAPPING", SYSTEM, PFB_IN_OWNER, NULL, "Mapping", pfb_read_mapping,
     .is_alias = true},
    {"SEGMENTS", "END_SEGMENTS", SYSTEM, PFB_IN_OWNER, NULL, "Segment",
     .read_entry = pfb_read_instance},
    {"LINKS", "END_LINKS", SYSTEM, PFB_IN_OWNER, NULL, "Link", .read_entry = pfb_read_link},
    {0}};
// clang-format on

const pfb_container *pfb_container_of(const char *tag)
{
    for (const pfb_container *container = pfb_containers; container->tag; container++) {
        if (strcmp(container->tag, tag) == 0)
            return container;
    }
    return NULL;
}

const char *pfb_other_network(const pfb_container *container)
{
    return strcmp(container->network, "FBNetwork") == 0 ? "SubAppNetwork" : "FBNetwork";
}
