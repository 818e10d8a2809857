/** @file
 *  Operating modes, and the reasons why a block is not in the one asked for.
 */
#ifndef PFB_MODE_H
#define PFB_MODE_H

/** One bit each, as on a fieldbus, so that a set of modes is a mask. */
enum pfb_mode {
    PFB_MODE_ROUT = 0x01, /**< A host writes the output. */
    PFB_MODE_RCAS = 0x02, /**< A host writes the setpoint. */
    PFB_MODE_CAS = 0x04,  /**< Another block gives the setpoint. */
    PFB_MODE_AUTO = 0x08, /**< The algorithm runs, on the local setpoint if it has one. */
    PFB_MODE_MAN = 0x10,  /**< The output holds, and the operator may write it. */
    PFB_MODE_LO = 0x20,   /**< Tracking or fail-safe decides the output. Never a target. */
    PFB_MODE_IMAN = 0x40, /**< The output follows the block downstream. Never a target. */
    PFB_MODE_OOS = 0x80   /**< Nothing runs, and the outputs are Bad. */
};

/** Why the actual mode differs from the target. */
enum pfb_mode_reason {
    PFB_REASON_NONE = 0,                  /**< They are the same. */
    PFB_REASON_PENDING = 1,               /**< The block has not run since the target was set. */
    PFB_REASON_CONFIGURATION_ERROR = 2,   /**< Its settings do not make sense. */
    PFB_REASON_DEVICE_OUT_OF_SERVICE = 3, /**< The device's own mode is OOS. */
    PFB_REASON_BAD_INPUT = 4,             /**< An input that it needs is not usable. */
    PFB_REASON_BAD_READBACK = 5,          /**< The readback from downstream is Bad. */
    PFB_REASON_DOWNSTREAM_OPEN = 6,       /**< The block downstream is not following. */
    PFB_REASON_AWAITING_HANDSHAKE = 7,    /**< The master has not acknowledged yet. */
    PFB_REASON_BAD_SETPOINT = 8,          /**< What the master or host sends is not usable. */
    PFB_REASON_FAILSAFE_REQUESTED = 9,    /**< The block upstream asks for fail-safe. */
    PFB_REASON_HOST_TIMEOUT = 10,         /**< The host has stopped writing. */
    PFB_REASON_TRACKING = 11,             /**< The output follows the tracking input. */
    PFB_REASON_FAILSAFE_COMMAND = 12,     /**< The device commands fail-safe. */
    PFB_REASON_RESOURCE_STOPPED = 13,     /**< Its resource has stopped or faulted. */
    PFB_REASON_TESTING = 14               /**< A test or calibration drives the output. */
};

#endif
