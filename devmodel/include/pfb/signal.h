/** @file
 *  A value and the status that travels with it (IEC 61804-2, 5.6.1).
 */
#ifndef PFB_SIGNAL_H
#define PFB_SIGNAL_H

#include <float.h>
#include <stdbool.h>
#include <stdint.h>

/** The status byte of FOUNDATION Fieldbus and PROFIBUS PA: one of ::pfb_status_code, joined by
 *  `|` to at most one of ::pfb_status_limit. */
typedef uint8_t pfb_status;

/** Quality (bits 7 and 6) with substatus (bits 5 to 2). */
enum pfb_status_code {
    PFB_BAD = 0x00,                     /**< Do not use; no cause is known. */
    PFB_BAD_CONFIGURATION_ERROR = 0x04, /**< The source's settings do not make sense. */
    PFB_BAD_NOT_CONNECTED = 0x08,       /**< Nothing feeds this input. */
    PFB_BAD_DEVICE_FAILURE = 0x0C,      /**< The electronics have failed. */
    PFB_BAD_SENSOR_FAILURE = 0x10,      /**< The sensor or its wiring has failed. */
    PFB_BAD_COMMUNICATION_LOST = 0x14,  /**< The link is down; the value is the last one. */
    PFB_BAD_NO_COMMUNICATION = 0x18,    /**< The link has never given a value. */
    PFB_BAD_OUT_OF_SERVICE = 0x1C,      /**< The source is not running. */

    PFB_UNCERTAIN = 0x40,                     /**< Doubtful; no cause is known. */
    PFB_UNCERTAIN_LAST_USABLE = 0x44,         /**< Held from before a failure. */
    PFB_UNCERTAIN_SUBSTITUTE = 0x48,          /**< Entered or preset, not measured. */
    PFB_UNCERTAIN_INITIAL_VALUE = 0x4C,       /**< Nothing has been measured yet. */
    PFB_UNCERTAIN_INACCURATE = 0x50,          /**< The sensor's conversion is not accurate here. */
    PFB_UNCERTAIN_OUT_OF_RANGE = 0x54,        /**< Outside the engineering range. */
    PFB_UNCERTAIN_SUBNORMAL = 0x58,           /**< Made from fewer sources than it should be. */
    PFB_UNCERTAIN_CONFIGURATION_ERROR = 0x5C, /**< The source's settings are doubtful. */
    PFB_UNCERTAIN_SIMULATED = 0x60,           /**< Simulated on purpose. */
    PFB_UNCERTAIN_CALIBRATION = 0x64,         /**< The source is being calibrated or tested. */

    PFB_GOOD = 0x80,                               /**< Usable; its source needs no handshake. */
    PFB_GOOD_BLOCK_ALARM = 0x84,                   /**< The source has a block alarm. */
    PFB_GOOD_ADVISORY_ALARM = 0x88,                /**< The source has an advisory alarm. */
    PFB_GOOD_CRITICAL_ALARM = 0x8C,                /**< The source has a critical alarm. */
    PFB_GOOD_UNACKNOWLEDGED_BLOCK_ALARM = 0x90,    /**< A block alarm awaits the operator. */
    PFB_GOOD_UNACKNOWLEDGED_ADVISORY_ALARM = 0x94, /**< An advisory alarm awaits the operator. */
    PFB_GOOD_UNACKNOWLEDGED_CRITICAL_ALARM = 0x98, /**< A critical alarm awaits the operator. */
    PFB_GOOD_INITIATE_FAILSAFE = 0xA0,             /**< Asks the receiver for fail-safe. */
    PFB_GOOD_MAINTENANCE_REQUIRED = 0xA4,          /**< Usable, but service is due. */

    PFB_GOOD_CASCADE = 0xC0,                    /**< Usable; part of a cascade. */
    PFB_GOOD_INITIALIZATION_ACKNOWLEDGE = 0xC4, /**< The master has taken the slave's value. */
    PFB_GOOD_INITIALIZATION_REQUEST = 0xC8,     /**< The slave is ready to close the cascade. */
    PFB_GOOD_NOT_INVITED = 0xCC,                /**< The slave does not listen to this master. */
    PFB_GOOD_NOT_SELECTED = 0xD0,               /**< A selector has chosen another master. */
    PFB_GOOD_DO_NOT_SELECT = 0xD4,              /**< A selector should pass this value over. */
    PFB_GOOD_LOCAL_OVERRIDE = 0xD8,             /**< The sender is overridden or frozen. */
    PFB_GOOD_FAILSAFE_ACTIVE = 0xDC,            /**< The sender is in fail-safe. */
    PFB_GOOD_CASCADE_INITIATE_FAILSAFE = 0xE0   /**< Asks the slave for fail-safe. */
};

/** Which way a value cannot move (bits 1 and 0). */
enum pfb_status_limit {
    PFB_NOT_LIMITED = 0,  /**< Free to move. */
    PFB_LOW_LIMITED = 1,  /**< Cannot fall. */
    PFB_HIGH_LIMITED = 2, /**< Cannot rise. */
    PFB_CONSTANT = 3      /**< Can do neither. */
};

/** A measured or computed number. A NaN or infinite value is Bad whatever its status says. */
typedef struct pfb_analog {
    float value;       /**< In the units of its source. */
    pfb_status status; /**< How far to trust it. */
} pfb_analog;

/** A two-state signal. */
typedef struct pfb_discrete {
    bool value;        /**< The state. */
    pfb_status status; /**< How far to trust it. */
} pfb_discrete;

/** A high limit at this value, or a low limit at its negative, is switched off. */
#define PFB_NO_LIMIT FLT_MAX

/** Whether the quality is Good, in a cascade or not. */
static inline bool pfb_is_good(pfb_status status) { return status >= PFB_GOOD; }

/** Whether the quality is Bad. */
static inline bool pfb_is_bad(pfb_status status) { return status < PFB_UNCERTAIN; }

/** The ::pfb_status_code of a status, without its limit. */
static inline pfb_status pfb_code_of(pfb_status status) { return (pfb_status)(status & 0xFCU); }

/** The ::pfb_status_limit of a status. */
static inline uint8_t pfb_limit_of(pfb_status status) { return (uint8_t)(status & 0x03U); }

/** The status that counts: the signal's own, or ::PFB_BAD for a NaN or infinite value. */
static inline pfb_status pfb_status_of(pfb_analog signal)
{
    const bool finite = signal.value >= -FLT_MAX && signal.value <= FLT_MAX;
    return finite || pfb_is_bad(signal.status) ? signal.status : (pfb_status)PFB_BAD;
}

#endif
