/* What is loaded, and when it is saved. */
#include "devmodel/store.h"

#include "devmodel/device.h"
#include "devmodel/numeric.h"

/* Operators' writes earn one prompt save in each interval, and can save up this many. */
#define PROMPT_SAVES 16.0f
#define RETRY_SECONDS 60.0f

void pfb_store_init(pfb_store *store, const pfb_medium *medium, pfb_device *device)
{
    *store =
        (pfb_store){.settings_delay = 2.0f, .interval = 900.0f, .medium = medium, .device = device};
}

static uint32_t sum_of_revisions(pfb_device *device)
{
    uint32_t sum = 0;
    for (uint32_t place = 0; place <= device->member_count; place++)
        sum += pfb_device_member(device, place).block->revision;
    return sum;
}

/* All is checked before any is applied. Should the medium change in between, all is taken back. */
static bool apply(pfb_store *store, pfb_found_image image, pfb_image_use use)
{
    pfb_stream stream;
    pfb_stream_open(&stream, store->medium, image.start);
    if (pfb_image_get(&stream, image.end, store, PFB_IMAGE_CHECK)) {
        store->content_crc = stream.crc;
        pfb_stream_open(&stream, store->medium, image.start);
        if (pfb_image_get(&stream, image.end, store, use) && stream.crc == store->content_crc)
            return true;
        pfb_device_restore_defaults(store->device);
        stream.failed = true;
    }
    store->unread_banks |= stream.failed;
    return false;
}

enum pfb_restart pfb_store_load(pfb_store *store, enum pfb_restart wanted)
{
    pfb_device *device = store->device;
    const pfb_found_image image = pfb_log_open(store);
    const bool lost = image.damaged || store->unread_banks;
    const bool warm = wanted == PFB_RESTART_WARM && !image.superseded && !lost;

    enum pfb_restart kind = lost || store->has_image ? PFB_RESTART_DEFAULTS : PFB_RESTART_FIRST;
    if (store->has_image &&
        apply(store, image, warm ? PFB_IMAGE_APPLY_WARM : PFB_IMAGE_APPLY_COLD)) {
        kind = warm ? PFB_RESTART_WARM : PFB_RESTART_COLD;
        store->content_known = !image.superseded;
    }
    device->data_lost |= lost || kind == PFB_RESTART_DEFAULTS;
    device->memory_failed = store->unread_banks;
    pfb_device_restart(device, kind);
    store->revisions = sum_of_revisions(device);
    store->loaded = true;
    return kind;
}

bool pfb_store_save(pfb_store *store)
{
    pfb_device *device = store->device;
    pfb_stream content;
    pfb_stream_open(&content, NULL, 0);
    pfb_image_put(&content, device);
    if (!store->content_known || content.crc != store->content_crc || device->memory_failed)
        store->content_known = store->loaded && pfb_log_append(store, content.address);
    store->content_crc = content.crc;
    store->revisions = sum_of_revisions(device);
    store->since_save = 0.0f;
    device->operator_wrote = false;
    device->memory_failed = !store->content_known;
    return store->content_known;
}

void pfb_store_execute(pfb_store *store, float dt)
{
    if (pfb_non_negative(dt))
        store->since_look += dt;
    if (store->since_look < store->settings_delay)
        return;
    store->since_save += store->since_look;
    store->operator_debt = pfb_max(store->operator_debt - store->since_look, 0.0f);
    store->since_look = 0.0f;

    pfb_device *device = store->device;
    bool due = sum_of_revisions(device) != store->revisions;
    if (!due && device->operator_wrote &&
        store->operator_debt <= (PROMPT_SAVES - 1.0f) * store->interval) {
        store->operator_debt += store->interval;
        due = true;
    }
    /* What could not be read at the start may be sound. Time alone does not overwrite it. */
    if (!(store->unread_banks && device->data_lost))
        due |= !(store->since_save < (device->memory_failed ? RETRY_SECONDS : store->interval));
    if (due)
        pfb_store_save(store);
}
