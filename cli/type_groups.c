#include "cli/type_groups.h"

const pfb_type_group pfb_type_groups[] = {
    {PFB_KIND_INPUT, "Input blocks", "input"},
    {PFB_KIND_CALCULATION, "Calculation blocks", "calculation"},
    {PFB_KIND_CONTROL, "Control blocks", "control"},
    {PFB_KIND_OUTPUT, "Output blocks", "output"},
    {PFB_KIND_SENSOR, "Technology blocks for sensors", "sensors"},
    {PFB_KIND_ACTUATOR, "Technology blocks for actuators", "actuators"},
    {PFB_KIND_COMPONENT, "Component blocks", "components"},
    {PFB_KIND_SIMULATION, "Plant models", "plant_models"},
    {PFB_KIND_DEVICE, "Devices", "devices"},
    {PFB_KIND_RESOURCE, "Resources", "resources"},
    {0},
};
