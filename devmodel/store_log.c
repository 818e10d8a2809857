/* Images follow each other in a bank, and banks are used in turn. The bank with the newest whole
 * image is never erased, so a power cut can cost only the save that it interrupts. */
#include "devmodel/store.h"

#define SIGNATURE UINT32_C(0x01424650) /* "PFB", then the version of the format */
#define ERASED UINT32_C(0xFFFFFFFF)
#define WORD PFB_IMAGE_WORD_SIZE

typedef enum record_state {
    RECORD_BLANK,
    RECORD_WHOLE,
    RECORD_UNFINISHED,
    RECORD_DAMAGED
} record_state;

typedef struct record {
    record_state state;
    uint32_t sequence;
    uint32_t length;
    uint32_t mark; /* the sequence again, written last: it tells damage from a power cut */
} record;

static bool is_sound(const pfb_medium *medium)
{
    return medium->write_size && PFB_MEDIUM_MAX_WRITE % medium->write_size == 0 &&
           medium->bank_size % medium->write_size == 0 &&
           medium->bank_size >= 2 * PFB_MEDIUM_MAX_WRITE && medium->bank_count >= 2 &&
           medium->bank_size <= INT32_MAX / medium->bank_count;
}

static uint32_t in_whole_writes(const pfb_medium *medium, uint32_t size)
{
    return (size + medium->write_size - 1) & ~(medium->write_size - UINT32_C(1));
}

static uint32_t mark_offset(const pfb_medium *medium, uint32_t length)
{
    return in_whole_writes(medium, PFB_IMAGE_HEADER_SIZE + length + WORD);
}

static uint32_t record_size(const pfb_medium *medium, uint32_t length)
{
    return mark_offset(medium, length) + in_whole_writes(medium, WORD);
}

static record inspect(pfb_store *store, uint32_t address, uint32_t room)
{
    const pfb_medium *medium = store->medium;
    record found = {.state = RECORD_BLANK};
    if (room < PFB_MEDIUM_MAX_WRITE + WORD)
        return found;
    pfb_stream stream;
    pfb_stream_open(&stream, medium, address);
    const uint32_t signature = pfb_stream_get(&stream, WORD);
    found.sequence = pfb_stream_get(&stream, WORD);
    found.length = pfb_stream_get(&stream, WORD);
    const bool framed = pfb_stream_get(&stream, WORD) == ~found.length && signature == SIGNATURE &&
                        found.length < room && record_size(medium, found.length) <= room;
    bool whole = false;
    if (framed) {
        for (uint32_t left = found.length; left > 0; left -= left < WORD ? left : WORD)
            pfb_stream_get(&stream, left < WORD ? left : WORD);
        const uint32_t crc = stream.crc;
        whole = pfb_stream_get(&stream, WORD) == crc;
    }
    /* If the first write was torn, there is nothing after it. */
    stream.address = address + (framed ? mark_offset(medium, found.length) : PFB_MEDIUM_MAX_WRITE);
    found.mark = pfb_stream_get(&stream, WORD);

    store->unread_banks |= stream.failed;
    if (whole && !stream.failed)
        found.state = RECORD_WHOLE;
    else if (found.mark != ERASED)
        found.state = RECORD_DAMAGED;
    else if (signature != ERASED)
        found.state = RECORD_UNFINISHED;
    return found;
}

/* Goes to the end of a bank's whole images, and gives what stands there. */
static record walk(pfb_store *store, uint16_t bank, pfb_found_image *image)
{
    const pfb_medium *medium = store->medium;
    for (uint32_t offset = 0;;) {
        const uint32_t address = bank * medium->bank_size + offset;
        const record found = inspect(store, address, medium->bank_size - offset);
        if (found.state != RECORD_WHOLE)
            return found;
        if (found.sequence > store->sequence) {
            store->sequence = found.sequence;
            store->has_image = true;
            store->newest_bank = bank;
            image->start = address + PFB_IMAGE_HEADER_SIZE;
            image->end = image->start + found.length;
        }
        offset += record_size(medium, found.length);
    }
}

pfb_found_image pfb_log_open(pfb_store *store)
{
    pfb_found_image image = {0};
    const uint16_t count = store->medium->bank_count;
    if (!is_sound(store->medium)) {
        store->unread_banks = true;
        return image;
    }
    for (uint16_t bank = 0; bank < count; bank++)
        walk(store, bank, &image);

    /* Now that the newest is known, see what came after it. What an interrupted erase has left of
     * older images is no loss. */
    const uint32_t following = store->sequence + 1;
    for (uint16_t bank = 0; bank < count; bank++) {
        const record last = walk(store, bank, &image);
        if (!store->has_image || bank == store->newest_bank || last.sequence == following ||
            last.mark == following) {
            image.superseded |= last.state != RECORD_BLANK;
            image.damaged |= last.state == RECORD_DAMAGED;
        }
    }
    /* `next` stays 0: a torn write can read as erased, so only a fresh erase is trusted. */
    store->bank = store->has_image ? store->newest_bank : (uint16_t)(count - 1);
    return image;
}

static bool erase(const pfb_medium *medium, uint16_t bank)
{
    return medium->erase(medium->context, bank * medium->bank_size, medium->bank_size);
}

static bool write_record(pfb_store *store, uint32_t address, uint32_t length)
{
    const pfb_medium *medium = store->medium;
    pfb_stream stream;
    pfb_stream_open(&stream, medium, address);
    pfb_stream_put(&stream, SIGNATURE, WORD);
    pfb_stream_put(&stream, ++store->sequence, WORD);
    pfb_stream_put(&stream, length, WORD);
    pfb_stream_put(&stream, ~length, WORD);
    pfb_image_put(&stream, store->device);
    pfb_stream_put(&stream, stream.crc, WORD);
    pfb_stream_flush(&stream);
    if (stream.failed || (medium->sync && !medium->sync(medium->context)))
        return false;

    const record written = inspect(store, address, record_size(medium, length));
    if (written.state != RECORD_WHOLE || written.sequence != store->sequence)
        return false;
    store->has_image = true;
    store->newest_bank = store->bank;
    pfb_stream_put(&stream, store->sequence, WORD);
    pfb_stream_flush(&stream);
    return !stream.failed;
}

bool pfb_log_append(pfb_store *store, uint32_t length)
{
    const pfb_medium *medium = store->medium;
    if (!is_sound(medium) || record_size(medium, length) > medium->bank_size)
        return false;
    const uint32_t size = record_size(medium, length);
    uint32_t offset = store->next;
    store->next = 0;
    if (offset == 0 || size > medium->bank_size - offset) {
        do
            store->bank = (uint16_t)((store->bank + 1U) % medium->bank_count);
        while (store->has_image && store->bank == store->newest_bank);
        offset = 0;
        if (!erase(medium, store->bank))
            return false;
    }
    if (!write_record(store, store->bank * medium->bank_size + offset, length))
        return false;

    /* A bank that could not be read may hold a higher sequence, which would win another day. */
    for (uint16_t bank = 0; store->unread_banks && bank < medium->bank_count; bank++)
        if (bank != store->bank && !erase(medium, bank))
            return false;
    store->unread_banks = false;
    store->next = offset + size;
    return true;
}
