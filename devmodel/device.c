#include <pfb/device.h>
#include <pfb/table.h>

#include "devmodel/block.h"

#include <string.h>

void pfb_device_init(pfb_device *device)
{
    memset(device, 0, sizeof *device);
    pfb_block_init(&device->block, PFB_MODE_OOS | PFB_MODE_AUTO, PFB_MODE_AUTO);
    device->block.device = device;
}

void pfb_device_attach(pfb_device *device, const pfb_member *members, uint32_t count)
{
    device->members = members;
    device->member_count = count;
    device->status_is_stale = true;
    for (uint32_t i = 0; i < count; i++) {
        members[i].block->device = device;
        if (members[i].block->number == 0)
            members[i].block->number = i + 1;
    }
}

static uint8_t status_from(uint16_t errors)
{
    uint8_t status = 0;
    if (errors & (PFB_ERROR_OTHER | PFB_ERROR_CONFIGURATION | PFB_ERROR_LINK_CONFIGURATION |
                  PFB_ERROR_INPUT_FAILURE | PFB_ERROR_OUTPUT_FAILURE | PFB_ERROR_MEMORY_FAILURE |
                  PFB_ERROR_LOST_STATIC_DATA | PFB_ERROR_LOST_NON_VOLATILE_DATA))
        status |= PFB_DEVICE_FAILURE;
    if (errors & (PFB_ERROR_SIMULATION_ACTIVE | PFB_ERROR_LOCAL_OVERRIDE |
                  PFB_ERROR_DEVICE_FAILSAFE | PFB_ERROR_OUT_OF_SERVICE))
        status |= PFB_DEVICE_FUNCTION_CHECK;
    if (errors & PFB_ERROR_READBACK_FAILED)
        status |= PFB_DEVICE_OUT_OF_SPECIFICATION;
    if (errors & (PFB_ERROR_MAINTENANCE_SOON | PFB_ERROR_MAINTENANCE_NOW))
        status |= PFB_DEVICE_MAINTENANCE_REQUIRED;
    return status;
}

void pfb_device_execute(pfb_device *device, float dt)
{
    const bool disabled = pfb_block_service_switch(&device->block, &device->failsafe_disable);
    if (pfb_is_good(pfb_block_begin(&device->block, NULL, dt)))
        pfb_block_end(&device->block, PFB_MODE_AUTO, PFB_REASON_NONE,
                      device->failsafe_command && !disabled ? PFB_ERROR_DEVICE_FAILSAFE : 0);

    /* Blocks say when their errors change, so a large healthy device costs nothing here. */
    if (device->status_is_stale) {
        uint16_t errors = 0;
        for (uint32_t i = 0; i < device->member_count; i++)
            errors |= device->members[i].block->error;
        device->member_status = status_from(errors);
        device->status_is_stale = false;
    }
    device->status = device->member_status | status_from(device->block.error);
    if (disabled)
        device->status |= PFB_DEVICE_FUNCTION_CHECK;
}

static const pfb_choice statuses[] = {
    {"FAILURE", PFB_DEVICE_FAILURE},
    {"FUNCTION_CHECK", PFB_DEVICE_FUNCTION_CHECK},
    {"OUT_OF_SPECIFICATION", PFB_DEVICE_OUT_OF_SPECIFICATION},
    {"MAINTENANCE_REQUIRED", PFB_DEVICE_MAINTENANCE_REQUIRED},
};

// clang-format off
static const pfb_parameter parameters[] = {
    {.name = "DEVICE_VENDOR", PFB_FIELD(pfb_device, vendor), PFB_FIXED, PFB_MANDATORY,
     .help = PFB_HELP("Who makes the device.")},
    {.name = "DEVICE_MODEL", PFB_FIELD(pfb_device, model), PFB_FIXED, PFB_MANDATORY,
     .help = PFB_HELP("The maker's name for the device.")},
    {.name = "DEVICE_REVISION", PFB_FIELD(pfb_device, device_revision), PFB_FIXED, PFB_MANDATORY,
     .help = PFB_HELP("Which version of that model it is.")},
    {.name = "DEVICE_SER_NO", PFB_FIELD(pfb_device, serial_number), PFB_FIXED, PFB_OPTIONAL,
     .help = PFB_HELP("Tells this device from others of the same model.")},
    {.name = "DEVICE_STATUS", PFB_FIELD(pfb_device, status), PFB_OUTPUT, PFB_MANDATORY,
     PFB_FLAGS(statuses), .help = PFB_HELP("The health of all its blocks, in NAMUR NE 107 classes.")},
    {.name = "FAILSAFE_COMMAND", PFB_FIELD(pfb_device, failsafe_command), PFB_OPERATING,
     .help = PFB_HELP("Sends every output of the device to fail-safe.")},
    {.name = "FAILSAFE_DISABLE", PFB_FIELD(pfb_device, failsafe_disable), PFB_TRANSIENT,
     .roles = PFB_ROLE_SERVICE_ONLY,
     .help = PFB_HELP("Holds off fail-safe, except when a resource stops or faults.")},
};
// clang-format on

static void init(void *block) { pfb_device_init(block); }
static void execute(void *block, float dt) { pfb_device_execute(block, dt); }

const pfb_block_type pfb_device_type = {
    .name = "PFB_DEVICE",
    .help = PFB_HELP("The device: its identification, health and fail-safe command."),
    .kind = PFB_KIND_DEVICE,
    .size = sizeof(pfb_device),
    .parameters = parameters,
    .parameter_count = PFB_COUNT(parameters),
    .init = init,
    .execute = execute,
};
