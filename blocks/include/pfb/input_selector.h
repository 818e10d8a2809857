/** @file
 *  `INPUT_SELECTOR` (IEC 61804-2, 5.2.5): makes one measurement out of up to four.
 *
 *  An input is usable if it is in use, not disabled, and Good or simulated. The block has no
 *  readback: it chooses between measurements, not between controllers.
 */
#ifndef PFB_INPUT_SELECTOR_H
#define PFB_INPUT_SELECTOR_H

#include <pfb/calculation.h>

PFB_BEGIN_PUBLIC

/** How many inputs the block has. */
#define PFB_INPUT_SELECTOR_INPUTS 4

/** The values of `SELECT_TYPE`. */
enum pfb_select_type {
    PFB_SELECT_FIRST_GOOD = 1, /**< The usable input with the lowest number. */
    PFB_SELECT_MINIMUM = 2,    /**< The lowest value. */
    PFB_SELECT_MAXIMUM = 3,    /**< The highest value. */
    PFB_SELECT_MIDDLE = 4,     /**< The median; of an even count, the mean of the central two. */
    PFB_SELECT_AVERAGE = 5     /**< The mean. */
};

/** An input selector block. Input number 1 is at index 0. */
typedef struct pfb_input_selector {
    pfb_block block;                          /**< Mode and errors. */
    pfb_analog in[PFB_INPUT_SELECTOR_INPUTS]; /**< Inputs. */
    bool in_use[PFB_INPUT_SELECTOR_INPUTS]; /**< Set for each that is fed. A wire or write does. */
    /** Inputs: TRUE leaves that input out. While one is Bad, its last state holds. */
    pfb_discrete disable[PFB_INPUT_SELECTOR_INPUTS];
    pfb_analog out;      /**< Output. Write its value in MAN. */
    uint8_t select_type; /**< A ::pfb_select_type; FIRST_GOOD by default. */
    uint8_t min_good;    /**< With fewer usable inputs the output is Bad. 1, the default, to 4. */
    uint8_t operator_select; /**< If not 0, the input that goes out, whatever its state. */
    bool use_uncertain;      /**< Uncertain inputs are usable too. */
    uint8_t selected;        /**< The lowest-numbered input in the result, or 0. Read only. */
    uint8_t usable_count;    /**< How many inputs are usable. Read only. */
    pfb_units units;         /**< Units of the output, for display. Not stated by default. */
    float out_lo_lim;        /**< The lowest output, in every mode. Off by default. */
    float out_hi_lim;        /**< The highest output, in every mode. Off by default. */
    float balance_time;      /**< Seconds to ramp away the offset left by MAN; 10 by default. */
    /** @cond */
    struct {
        pfb_calculation_state outlet;
        bool disabled[PFB_INPUT_SELECTOR_INPUTS];
    } state;
    /** @endcond */
} pfb_input_selector;

/** The description of `INPUT_SELECTOR`. */
extern const pfb_block_type pfb_input_selector_type;

/** Sets every default. An input is Bad, not connected, until it is fed. */
void pfb_input_selector_init(pfb_input_selector *selector);

/** Runs the block once. Unsound settings give a configuration error and a Bad output.
 *  @param selector the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_input_selector_execute(pfb_input_selector *selector, float dt);

PFB_END_PUBLIC

#endif
