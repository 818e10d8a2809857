/** @file
 *  Keeps a device's settings and operating values through a loss of power (IEC 61804-2, 4.1.8).
 *
 *      pfb_store_init(&store, &flash, &device);
 *      pfb_store_load(&store, PFB_RESTART_COLD);   // after the starting values
 *      ...
 *      pfb_device_execute(&device, dt);            // after each pass
 *      pfb_store_execute(&store, dt);
 *
 *  Call these between passes over the blocks, never during one. They wait for the medium.
 */
#ifndef PFB_STORE_H
#define PFB_STORE_H

#include <pfb/device.h>

PFB_BEGIN_PUBLIC

/** The largest `write_size`, and the most that one `write` is given. */
#define PFB_MEDIUM_MAX_WRITE 32

/** Flash, EEPROM or a file, as banks that follow each other from address 0. Each callback gives
 *  true for success. What is erased, or was never written, must read as 0xFF. */
typedef struct pfb_medium {
    /** Reads any number of bytes at any address. */
    bool (*read)(void *context, uint32_t address, void *bytes, uint32_t size);
    /** Address and size are multiples of `write_size`. No byte is written twice without an erase.
     */
    bool (*write)(void *context, uint32_t address, const void *bytes, uint32_t size);
    /** Erases one whole bank. */
    bool (*erase)(void *context, uint32_t address, uint32_t size);
    /** May be NULL. Returns once all that was written would outlast a power cut. */
    bool (*sync)(void *context);
    void *context;       /**< Given to each callback. */
    uint32_t bank_size;  /**< Whole erase sectors, and at least pfb_store_size(). */
    uint16_t bank_count; /**< 2 or more. */
    uint16_t write_size; /**< A power of two, up to ::PFB_MEDIUM_MAX_WRITE. */
} pfb_medium;

/** The store of one device. */
typedef struct pfb_store {
    /** Seconds within which a written setting is saved. 2 by default. */
    float settings_delay;
    /** Seconds between saves of the values that change by themselves. 900 by default. */
    float interval;
    /** Blocks in the loaded image that the device no longer has, or has with another type. Read
     *  only. */
    uint32_t skipped_blocks;
    /** @cond */
    const pfb_medium *medium;
    pfb_device *device;
    uint32_t sequence;
    uint32_t next; /* where an image can be added; 0 if a bank must be erased first */
    uint32_t content_crc;
    uint32_t revisions;
    float since_look;
    float since_save;
    float operator_debt;
    uint16_t bank;
    uint16_t newest_bank;
    bool loaded;
    bool has_image;
    bool unread_banks;
    bool content_known;
    /** @endcond */
} pfb_store;

/** Sets the defaults. The medium and the device are borrowed for the life of the store. */
void pfb_store_init(pfb_store *store, const pfb_medium *medium, pfb_device *device);

/** Loads the newest whole image, all of it or none, and sets the outputs for the restart. Call it
 *  once, after the starting values and before the first pass. It never writes to the medium.
 *  @param store the store
 *  @param wanted ::PFB_RESTART_WARM if the outage was short; anything else is cold
 *  @return what took place, also in `LAST_RESTART`. A warm restart is made cold if a later save was
 *  cut short or damaged. Any loss sets `DATA_LOST`. */
enum pfb_restart pfb_store_load(pfb_store *store, enum pfb_restart wanted);

/** Saves when a save is due. Call it after each pfb_device_execute().
 *  @param store the store
 *  @param dt seconds since the last call */
void pfb_store_execute(pfb_store *store, float dt);

/** Saves now, unless nothing has changed: for a shutdown, or a warning of power failure.
 *  @return false if the medium failed, is too small or is wrongly described, or if pfb_store_load()
 *  has not been called. The last image is then intact, and the device shows a memory failure until
 *  a save succeeds. */
bool pfb_store_save(pfb_store *store);

/** The most bytes that one image of this device can take, with any `write_size`. */
uint32_t pfb_store_size(const pfb_device *device);

PFB_END_PUBLIC

#endif
