/* Sorts the condition of every block into the classes of NAMUR NE 107 and the states of Table 4. */
#include "devmodel/access.h"
#include "devmodel/channel.h"
#include "devmodel/device.h"
#include "devmodel/parameter.h"

#include <string.h>

#define CLASS_COUNT 4U

typedef struct condition {
    uint8_t status; /* pfb_device_status bits */
    uint8_t state;  /* a pfb_application_state, up to TEST */
} condition;

/* The status code on a block's end of its channel, in that direction. Good if there is none. */
static pfb_status channel_code(pfb_member member, enum pfb_direction direction)
{
    for (unsigned index = PFB_INDEX_FIRST_OWN; index < pfb_parameter_count(member.type); index++) {
        const pfb_parameter *pin = pfb_parameter_at(member.type, index);
        if ((pin->roles & PFB_ROLE_CHANNEL_PIN) && pin->direction == direction &&
            pfb_parameter_status(member.type, index) != PFB_NO_PARAMETER) {
            const pfb_value status =
                pfb_value_of(pfb_parameter_at(member.type, index + 1), member.block);
            return pfb_code_of((pfb_status)status.as.integer);
        }
    }
    return PFB_GOOD;
}

static bool measures(const pfb_block_type *type)
{
    return type->kind == PFB_KIND_INPUT || type->kind == PFB_KIND_SENSOR;
}

/* A Bad signal is the device's failure only where the device makes it, and not on purpose. */
static uint8_t class_of_bad_signal(pfb_member member)
{
    const uint16_t errors = member.block->error;
    if ((errors & PFB_ERROR_SIMULATION_ACTIVE) ||
        channel_code(member, PFB_DIRECTION_INPUT) == PFB_BAD_OUT_OF_SERVICE)
        return PFB_DEVICE_FUNCTION_CHECK;
    return measures(member.type) || (errors & PFB_ERROR_OUTPUT_FAILURE)
               ? PFB_DEVICE_FAILURE
               : PFB_DEVICE_OUT_OF_SPECIFICATION;
}

static uint8_t classes_of_errors(pfb_member member)
{
    const uint16_t errors = member.block->error;
    uint8_t status = 0;
    if (errors & (PFB_ERROR_OTHER | PFB_ERROR_LINK_CONFIGURATION | PFB_ERROR_MEMORY_FAILURE |
                  PFB_ERROR_LOST_STATIC_DATA | PFB_ERROR_LOST_NON_VOLATILE_DATA))
        status |= PFB_DEVICE_FAILURE;
    /* Settings may conflict while a block is out of service to have them changed. */
    if ((errors & PFB_ERROR_CONFIGURATION) && member.block->mode != PFB_MODE_OOS)
        status |= PFB_DEVICE_FAILURE;
    else if (errors & PFB_ERROR_OUT_OF_SERVICE)
        status |= PFB_DEVICE_FUNCTION_CHECK;
    if (errors & (PFB_ERROR_INPUT_FAILURE | PFB_ERROR_OUTPUT_FAILURE))
        status |= class_of_bad_signal(member);
    if (errors & PFB_ERROR_DEVICE_FAILSAFE)
        status |= PFB_DEVICE_FUNCTION_CHECK;
    if (errors & PFB_ERROR_READBACK_FAILED)
        status |= PFB_DEVICE_OUT_OF_SPECIFICATION;
    if (errors & (PFB_ERROR_MAINTENANCE_SOON | PFB_ERROR_MAINTENANCE_NOW))
        status |= PFB_DEVICE_MAINTENANCE_REQUIRED;
    return status;
}

static bool calibrates_itself(pfb_member member)
{
    const pfb_parameter *progress = pfb_parameter_at(
        member.type, pfb_parameter_with_role(member.type, PFB_ROLE_SELF_CALIBRATION));
    return progress && pfb_value_of(progress, member.block).as.integer == 1;
}

static uint8_t state_of(pfb_member member, pfb_status measurement)
{
    const pfb_block *block = member.block;
    if (block->mode_reason == PFB_REASON_TESTING)
        return calibrates_itself(member) ? PFB_APPLICATION_LEARNING : PFB_APPLICATION_TEST;
    if ((block->error & PFB_ERROR_SIMULATION_ACTIVE) || measurement == PFB_UNCERTAIN_CALIBRATION)
        return PFB_APPLICATION_TEST;
    return block->mode == PFB_MODE_MAN && measures(member.type) ? PFB_APPLICATION_MANUAL
                                                                : PFB_APPLICATION_AUTOMATIC;
}

static condition condition_of(const pfb_device *device, pfb_member member)
{
    const pfb_block *block = member.block;
    const pfb_status measurement = member.type->kind == PFB_KIND_SENSOR
                                       ? channel_code(member, PFB_DIRECTION_OUTPUT)
                                       : (pfb_status)PFB_GOOD;
    condition found = {classes_of_errors(member), state_of(member, measurement)};
    if (found.state != PFB_APPLICATION_AUTOMATIC ||
        (block->mode == PFB_MODE_MAN && pfb_is_technology(member.type)))
        found.status |= PFB_DEVICE_FUNCTION_CHECK;
    if (measurement == PFB_UNCERTAIN_INACCURATE || measurement == PFB_UNCERTAIN_OUT_OF_RANGE ||
        block->mode_reason == PFB_REASON_FAILSAFE_REQUESTED)
        found.status |= PFB_DEVICE_OUT_OF_SPECIFICATION;
    if (device->modules_absent & ~device->modules_out_of_service & pfb_module_bit(block->module))
        found.status = PFB_DEVICE_FAILURE;
    return found;
}

static uint32_t digest_with(uint32_t digest, condition found)
{
    return (digest ^ found.status ^ ((uint32_t)found.state << CLASS_COUNT)) * UINT32_C(16777619);
}

/* The gravest class is the lowest bit. */
static bool is_graver(unsigned status, unsigned than)
{
    const unsigned gravest = than & (0U - than);
    return (status & (gravest - 1U)) != 0;
}

static void survey(pfb_device *device)
{
    device->member_status = 0;
    device->member_state = PFB_APPLICATION_AUTOMATIC;
    device->member_cause = 0;
    device->survey_digest = 0;
    memset(device->modules_in_class, 0, sizeof device->modules_in_class);
    for (uint32_t i = 0; i < device->member_count; i++) {
        const pfb_block *block = device->members[i].block;
        const condition found = condition_of(device, device->members[i]);
        if (is_graver(found.status, device->member_status))
            device->member_cause = block->number;
        device->member_status |= found.status;
        if (found.state > device->member_state)
            device->member_state = found.state;
        for (unsigned bit = 0; bit < CLASS_COUNT; bit++)
            if (found.status & (1U << bit))
                device->modules_in_class[bit] |= pfb_module_bit(block->module);
        device->survey_digest = digest_with(device->survey_digest, found);
    }
    device->patrol_place = 0;
    device->patrol_digest = 0;
    device->status_is_stale = false;
}

/* Blocks say when their errors change, but not when a sensor turns Uncertain or a mode is put
 * straight into the struct. Looking at one block in each pass finds those in constant time. */
static void patrol(pfb_device *device)
{
    if (device->patrol_place < device->member_count)
        device->patrol_digest = digest_with(
            device->patrol_digest, condition_of(device, device->members[device->patrol_place++]));
    if (device->patrol_place < device->member_count)
        return;
    device->status_is_stale = device->patrol_digest != device->survey_digest;
    device->patrol_place = 0;
    device->patrol_digest = 0;
}

void pfb_device_assess(pfb_device *device)
{
    const uint32_t missing = device->modules_absent & ~device->modules_out_of_service;
    if (!device->status_is_stale)
        patrol(device);
    if (device->status_is_stale || missing != device->surveyed_missing)
        survey(device);
    device->surveyed_missing = missing;

    uint8_t own = classes_of_errors(pfb_device_member(device, 0));
    if (device->failsafe_disable)
        own |= PFB_DEVICE_FUNCTION_CHECK;
    if (device->network_state != PFB_NETWORK_EXECUTING)
        own |= PFB_DEVICE_MAINTENANCE_REQUIRED;
    device->status = own | device->member_status;
    device->status_block = is_graver(device->member_status, own) ? device->member_cause : 0;

    if (device->block.mode == PFB_MODE_OOS || device->block.stopped)
        device->application_state = PFB_APPLICATION_OUT_OF_SERVICE;
    else if (device->status & PFB_DEVICE_FAILURE)
        device->application_state = PFB_APPLICATION_FAULTED;
    else
        device->application_state = device->member_state;
}

uint8_t pfb_module_status(const pfb_device *device, unsigned module)
{
    unsigned status = 0;
    for (unsigned bit = 0; bit < CLASS_COUNT; bit++)
        if (device->modules_in_class[bit] & pfb_module_bit(module))
            status |= 1U << bit;
    return (uint8_t)status;
}
