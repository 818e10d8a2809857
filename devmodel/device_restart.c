/* Factory reset, and the outputs with which each kind of restart begins. */
#include <pfb/history.h>

#include "devmodel/block.h"
#include "devmodel/device.h"

#include <string.h>

/* What joins a block to its device and its neighbours, held while its `init` clears the rest. */
typedef struct keepsake {
    uint8_t bytes[256];
    size_t used; /* may pass the size of `bytes`, which then holds only a part */
    bool putting_back;
} keepsake;

static void carry(keepsake *kept, pfb_block *block, size_t offset, size_t size)
{
    uint8_t *field = (uint8_t *)block + offset;
    if (kept->used + size <= sizeof kept->bytes) {
        if (kept->putting_back)
            memcpy(field, &kept->bytes[kept->used], size);
        else
            memcpy(&kept->bytes[kept->used], field, size);
    }
    kept->used += size;
}

static bool carry_connections(keepsake *kept, pfb_member member, bool putting_back)
{
    kept->used = 0;
    kept->putting_back = putting_back;
    for (unsigned i = 0; i < member.type->parameter_count; i++) {
        const pfb_parameter *row = &member.type->parameters[i];
        const bool is_input = row->direction == PFB_DIRECTION_INPUT;
        const bool is_fixed =
            row->access == PFB_ACCESS_START_ONLY && row->storage == PFB_STORAGE_DYNAMIC;
        if (is_input || is_fixed)
            carry(kept, member.block, row->offset, row->size);
        if (is_input && row->flag_offset)
            carry(kept, member.block, row->flag_offset, sizeof(bool));
    }
    if (member.type->history_offset)
        carry(kept, member.block, member.type->history_offset, offsetof(pfb_history, state));
    return kept->used <= sizeof kept->bytes;
}

bool pfb_device_can_reset(const pfb_device *device)
{
    keepsake kept;
    for (uint32_t i = 0; i < device->member_count; i++)
        if (!carry_connections(&kept, device->members[i], false))
            return false;
    return true;
}

static void take_common_settings(const pfb_block_type *type, pfb_block *to, const pfb_block *from)
{
    for (unsigned index = 0; index < PFB_INDEX_FIRST_OWN; index++) {
        const pfb_parameter *row = pfb_parameter_at(type, index);
        if (row->access == PFB_ACCESS_READ_WRITE)
            memcpy((uint8_t *)to + row->offset, (const uint8_t *)from + row->offset, row->size);
    }
}

static void reset_member(pfb_member member)
{
    keepsake kept;
    if (!carry_connections(&kept, member, false))
        return;
    /* A last execution, stopped, ends its alarms and tests in good order. */
    const bool stopped = member.block->stopped;
    member.block->stopped = true;
    member.type->execute(member.block, 0.0f);
    member.block->stopped = stopped;

    pfb_block header = *member.block;
    member.type->init(member.block);
    carry_connections(&kept, member, true);
    take_common_settings(member.type, &header, member.block);
    header.actual_mode = member.block->actual_mode;
    header.mode_reason = member.block->mode_reason;
    *member.block = header;
}

/* A fail-safe command, and whatever is out of service, stay: someone may be at work there. */
void pfb_device_restore_defaults(pfb_device *device)
{
    const bool out_of_service = device->block.mode == PFB_MODE_OOS;
    const bool failsafe_command = device->failsafe_command;
    pfb_block fresh;
    pfb_block_init(&fresh, device->block.supported_modes, PFB_MODE_AUTO);
    take_common_settings(&pfb_device_type, &device->block, &fresh);
    memset(device->message, 0, sizeof device->message);
    device->write_lock = false;
    device->failsafe_disable = false;
    device->holds_manual = false;
    for (uint32_t i = 0; i < device->member_count; i++)
        reset_member(device->members[i]);

    if (device->give_starting_values)
        device->give_starting_values(device->context);
    device->factory_reset = false;
    device->failsafe_command |= failsafe_command;
    if (out_of_service)
        device->block.mode = PFB_MODE_OOS;
    for (uint32_t place = 0; place <= device->member_count; place++)
        pfb_block_revised(pfb_device_member(device, place).block);
}

/* A cold start is a return from fail-safe, which every output block already knows how to make. */
void pfb_device_restart(pfb_device *device, enum pfb_restart kind)
{
    const bool from_failsafe = kind != PFB_RESTART_FIRST && kind != PFB_RESTART_WARM;
    const bool command = device->failsafe_command;
    const bool disable = device->failsafe_disable;
    device->failsafe_command = true;
    device->failsafe_disable = false;
    for (uint32_t i = 0; i < device->member_count; i++) {
        const pfb_member member = device->members[i];
        if (member.type->start)
            member.type->start(member.block);
        if (from_failsafe &&
            (member.type->kind == PFB_KIND_OUTPUT || member.type->kind == PFB_KIND_ACTUATOR))
            member.type->execute(member.block, 0.0f);
    }
    device->failsafe_command = command;
    device->failsafe_disable = disable;
    device->last_restart = (uint8_t)kind;
    device->status_is_stale = true;
}
