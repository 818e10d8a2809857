/** @file
 *  `CONTROL_SELECTOR`: lets the lowest, highest or middle of three controllers drive one output.
 *
 *  The others are told that they are not selected, and what was, so they do not wind up. Targets:
 *  MAN (the default), AUTO and OOS.
 */
#ifndef PFB_CONTROL_SELECTOR_H
#define PFB_CONTROL_SELECTOR_H

#include <pfb/control_output.h>
#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** How many controllers a selector takes. */
#define PFB_CONTROL_SELECTOR_INPUTS 3

/** The values of `SELECT_TYPE`. */
enum pfb_control_select_type {
    PFB_CONTROL_SELECT_MINIMUM = 1, /**< The lowest demand. */
    PFB_CONTROL_SELECT_MAXIMUM = 2, /**< The highest demand. */
    PFB_CONTROL_SELECT_MIDDLE = 3   /**< The middle one; it needs all three. */
};

/** An override selector. Every signal is in the output's units. */
typedef struct pfb_control_selector {
    pfb_block block;           /**< Mode and errors. */
    pfb_control_output output; /**< The output, with its limits, readback and tracking. */
    /** Inputs: the demands. If one that is in use is not usable, the output holds in MAN. */
    pfb_analog in[PFB_CONTROL_SELECTOR_INPUTS];
    pfb_analog readback_out[PFB_CONTROL_SELECTOR_INPUTS]; /**< Outputs: the answer to each. */
    bool in_use[PFB_CONTROL_SELECTOR_INPUTS];             /**< Set each when you feed that `in`. */
    uint8_t select_type;        /**< A ::pfb_control_select_type; the minimum by default. */
    uint8_t selected;           /**< The input in control, from 1; 0 for none. Read only. */
    bool failsafe_on_bad_input; /**< Also ask downstream for fail-safe when an input is lost. */
} pfb_control_selector;

/** The description of `CONTROL_SELECTOR`. */
extern const pfb_block_type pfb_control_selector_type;

/** Sets every default: MAN, the minimum, and inputs that are Bad, not connected. */
void pfb_control_selector_init(pfb_control_selector *selector);

/** Runs the block once. Outputs are always finite. Unsound settings give a configuration error, and
 *  the outputs then hold with a Bad status.
 *  @param selector the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_control_selector_execute(pfb_control_selector *selector, float dt);

PFB_END_PUBLIC

#endif
