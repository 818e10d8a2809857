#include "devmodel/block.h"

#include <pfb/device.h>
#include <pfb/table.h>

#include "devmodel/alert.h"
#include "devmodel/device.h"
#include "devmodel/numeric.h"

void pfb_block_init(pfb_block *block, uint8_t supported_modes, uint8_t mode)
{
    *block = (pfb_block){
        .error = PFB_ERROR_POWER_UP,
        .mode = mode,
        .actual_mode = PFB_MODE_OOS,
        .mode_reason = PFB_REASON_PENDING,
        .permitted_modes = supported_modes,
        .supported_modes = supported_modes,
    };
}

const char *pfb_block_fault(const pfb_block *block)
{
    const unsigned mode = block->mode;
    if ((mode & (mode - 1)) != 0 || (mode & block->supported_modes) == 0)
        return PFB_HELP("MODE is not a target that this type has");
    if ((mode & block->permitted_modes) == 0)
        return PFB_HELP("MODE is not among PERMITTED_MODES");
    if (block->module > PFB_LAST_MODULE)
        return PFB_HELP("MODULE must be from 0 to 32");
    return NULL;
}

pfb_admission pfb_block_admit(pfb_block *block, const char *fault, float dt)
{
    /* First of all, so that it cannot cover an alarm that nobody has seen. */
    if (block->acknowledge_alarms) {
        pfb_alarm_acknowledge(block, block->acknowledge_alarms);
        block->acknowledge_alarms = 0;
    }
    if (fault || pfb_block_fault(block) || !pfb_non_negative(dt))
        return (pfb_admission){
            .status =
                block->mode == PFB_MODE_OOS ? PFB_BAD_OUT_OF_SERVICE : PFB_BAD_CONFIGURATION_ERROR,
            .reason = PFB_REASON_CONFIGURATION_ERROR,
            .errors = PFB_ERROR_CONFIGURATION,
        };
    if (block->mode == PFB_MODE_OOS || block->stopped || pfb_device_suspends(block))
        return (pfb_admission){
            .status = PFB_BAD_OUT_OF_SERVICE,
            .reason =
                block->stopped ? PFB_REASON_RESOURCE_STOPPED : PFB_REASON_DEVICE_OUT_OF_SERVICE,
        };
    return (pfb_admission){.status = PFB_GOOD};
}

pfb_status pfb_block_begin(pfb_block *block, const char *fault, float dt)
{
    const pfb_admission admission = pfb_block_admit(block, fault, dt);
    if (pfb_is_bad(admission.status))
        pfb_block_end(block, PFB_MODE_OOS, admission.reason, admission.errors);
    return admission.status;
}

void pfb_block_end(pfb_block *block, uint8_t actual_mode, uint8_t reason, uint16_t errors)
{
    if (actual_mode == PFB_MODE_OOS)
        errors |= PFB_ERROR_OUT_OF_SERVICE;
    if (actual_mode == PFB_MODE_LO)
        errors |= PFB_ERROR_LOCAL_OVERRIDE;
    if (errors != block->error) {
        pfb_alert_errors_changed(block, errors);
        if (block->device)
            block->device->status_is_stale = true;
    }
    block->actual_mode = actual_mode;
    block->mode_reason = actual_mode == block->mode ? (uint8_t)PFB_REASON_NONE : reason;
    block->error = errors;
}

bool pfb_block_service_switch(const pfb_block *block, bool *setting)
{
    if (*setting && block->device && !block->device->in_service)
        *setting = false;
    return *setting;
}

void pfb_block_revised(pfb_block *block) { pfb_block_setting_changed(block, PFB_NO_PARAMETER); }

void pfb_block_setting_changed(pfb_block *block, unsigned index)
{
    block->revision++;
    pfb_alert_updated(block, index);
}

void pfb_output_halt(pfb_analog *output, float last_value, pfb_status status)
{
    if (!pfb_finite(output->value))
        output->value = last_value;
    output->status = status;
}
