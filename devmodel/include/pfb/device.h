/** @file
 *  `PFB_DEVICE`: the device block (IEC 61804-2, 5.5), which is the device.
 */
#ifndef PFB_DEVICE_H
#define PFB_DEVICE_H

#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** The bits of `DEVICE_STATUS`: the classes of NAMUR NE 107, gravest first. None set is healthy. */
enum pfb_device_status {
    PFB_DEVICE_FAILURE = 0x01,              /**< A signal is invalid because of a fault. */
    PFB_DEVICE_FUNCTION_CHECK = 0x02,       /**< A signal is invalid because of work on it. */
    PFB_DEVICE_OUT_OF_SPECIFICATION = 0x04, /**< Something is outside its rated conditions. */
    PFB_DEVICE_MAINTENANCE_REQUIRED = 0x08  /**< The signals are valid, but service is due. */
};

/** Bytes in an identification text, with its terminator. */
#define PFB_TEXT_SIZE 65

/** One block of a device. */
typedef struct pfb_member {
    const pfb_block_type *type; /**< Its type. */
    pfb_block *block;           /**< Its header. */
} pfb_member;

/** A device. Its mode is AUTO, or OOS to take all its blocks out of service. */
typedef struct pfb_device {
    pfb_block block;                     /**< Mode and errors. */
    char vendor[PFB_TEXT_SIZE];          /**< `DEVICE_VENDOR` */
    char model[PFB_TEXT_SIZE];           /**< `DEVICE_MODEL` */
    char device_revision[PFB_TEXT_SIZE]; /**< `DEVICE_REVISION` */
    char serial_number[PFB_TEXT_SIZE];   /**< `DEVICE_SER_NO` */
    uint8_t status;        /**< `DEVICE_STATUS`: ::pfb_device_status bits. Read only. */
    bool failsafe_command; /**< `FAILSAFE_COMMAND`: sends every output to fail-safe. */
    bool failsafe_disable; /**< `FAILSAFE_DISABLE`: holds off fail-safe, except for a stop. */
    /** The service jumper. Without it, `SIMULATE` and `FAILSAFE_DISABLE` cannot be switched on, and
     *  go off by themselves. */
    bool in_service;
    /** Nanoseconds on any clock that does not go back, for time stamps. Set it before each pass. */
    int64_t time;
    struct pfb_alerts *alerts; /**< Where the blocks' alerts go. NULL, the default, keeps none. */
    /** @cond */
    bool status_is_stale;
    uint8_t member_status;
    uint32_t member_count;
    const pfb_member *members;
    /** @endcond */
} pfb_device;

/** The description of `PFB_DEVICE`. */
extern const pfb_block_type pfb_device_type;

/** Sets every default: no identification, no blocks, not in service. */
void pfb_device_init(pfb_device *device);

/** Makes initialised blocks part of the device. One whose `number` is 0 gets its place in the list,
 *  counting from 1. The list is borrowed, and must last as long as the device. */
void pfb_device_attach(pfb_device *device, const pfb_member *members, uint32_t count);

/** Brings the device's status up to date. Call it after each pass over its blocks.
 *  @param device the device
 *  @param dt seconds since the last call */
void pfb_device_execute(pfb_device *device, float dt);

PFB_END_PUBLIC

#endif
