/* The master's side of a block that computes its output outright, and so has no integral with which
 * to take up a difference. One execution is:
 *
 *     own    = the mode that the block's inputs allow
 *     choice = pfb_control_output_mode(output, block, &own);
 *     pfb_control_output_drive(output, &choice, &own, result, dt);
 *     pfb_control_output_offer(output, choice.mode, wants_failsafe);
 */
#ifndef PFB_BLOCKS_CONTROL_OUTPUT_H
#define PFB_BLOCKS_CONTROL_OUTPUT_H

#include <pfb/control_output.h>
#include <pfb/table.h>

#include "devmodel/cascade.h"

void pfb_control_output_init(pfb_control_output *output);

const char *pfb_control_output_fault(const pfb_control_output *output);

void pfb_control_output_halt(pfb_control_output *output, pfb_status status);

static inline bool pfb_control_can_use(const pfb_control_output *output, pfb_analog signal)
{
    return pfb_fit_for_control(pfb_status_of(signal), output->use_uncertain);
}

static inline pfb_status pfb_control_readback(const pfb_control_output *output)
{
    return pfb_readback_status(output->readback, output->readback_in_use);
}

/* Whether the mode that a block's own inputs allow is one from which it asks for fail-safe. The
 * request stands in IMAN too, as fail-safe downstream puts the block there. */
static inline bool pfb_control_wants_failsafe(pfb_mode_choice own, bool on_bad_input)
{
    return own.reason == PFB_REASON_FAILSAFE_REQUESTED ||
           (own.reason == PFB_REASON_BAD_INPUT && on_bad_input);
}

/* Tracking overrides `own`, and changes it. The result is IMAN if the way down is blocked. */
pfb_mode_choice pfb_control_output_mode(pfb_control_output *output, const pfb_block *block,
                                        pfb_mode_choice *own);

/* Sets the output's value. A `result` that has overflowed turns a choice that is automatic into
 * MAN, for a Bad input. */
void pfb_control_output_drive(pfb_control_output *output, pfb_mode_choice *choice,
                              pfb_mode_choice *own, float result, float dt);

/* Sets the output's status. */
void pfb_control_output_offer(pfb_control_output *output, uint8_t mode, bool wants_failsafe);

/* For a master whose signal flows through the block: the result that would give what is really
 * applied, and whether that master is invited, passed over further down or limited. */
pfb_analog pfb_control_output_answer(const pfb_control_output *output, pfb_mode_choice choice,
                                     pfb_mode_choice own);

/* PFB_ERROR_INPUT_FAILURE or 0. */
uint16_t pfb_control_output_errors(const pfb_control_output *output, pfb_mode_choice own);

/* The first rows of such a block's table. A row added here would move the indices of the rest. */
// clang-format off
#define PFB_CONTROL_OUTPUT_ROWS(type, stage)                                                       \
    {.name = "OUT_VALUE", PFB_FIELD(type, stage.out.value), PFB_MANUAL_OUTPUT,                     \
     PFB_IN_UNITS(type, stage.units), .roles = PFB_ROLE_MAIN_OUTPUT,                               \
     .help = PFB_HELP("The block's output.")},                                                     \
    {.name = "OUT_STATUS", PFB_STATUS_FIELD(type, stage.out.status), PFB_OUTPUT},                  \
    {.name = "OUT_LO_LIM", PFB_FIELD(type, stage.out_lo_lim), PFB_SETTING,                         \
     PFB_IN_UNITS(type, stage.units), .help = PFB_HELP("The lowest output, in every mode.")},      \
    {.name = "OUT_HI_LIM", PFB_FIELD(type, stage.out_hi_lim), PFB_SETTING,                         \
     PFB_IN_UNITS(type, stage.units), .help = PFB_HELP("The highest output, in every mode.")},     \
    {.name = "OUT_UNITS", PFB_FIELD(type, stage.units), PFB_SETTING, PFB_UNITS,                    \
     .help = PFB_HELP("Units of the output. If not stated, those of the readback wire.")},         \
    {.name = "BALANCE_TIME", PFB_FIELD(type, stage.balance_time), PFB_SETTING, PFB_SECONDS,        \
     .help = PFB_HELP("How long the output takes to rejoin the result after MAN, IMAN or LO.")},   \
    {.name = "USE_UNCERTAIN", PFB_FIELD(type, stage.use_uncertain), PFB_SETTING,                   \
     .help = PFB_HELP("Acts on Uncertain signals. Otherwise they count as Bad, unless "            \
                      "simulated.")},                                                              \
    {.name = "READBACK_VALUE", PFB_FIELD(type, stage.readback.value), PFB_INPUT,                   \
     PFB_IN_UNITS(type, stage.units), PFB_SETS_FLAG(type, stage.readback_in_use),                  \
     .roles = PFB_ROLE_READBACK,                                                                   \
     .help = PFB_HELP("Wire it from READBACK_OUT_VALUE of the block that the output drives.")},    \
    {.name = "READBACK_STATUS", PFB_STATUS_FIELD(type, stage.readback.status), PFB_INPUT},         \
    {.name = "TRACK_ENABLE", PFB_FIELD(type, stage.track_enable.value), PFB_INPUT,                 \
     .help = PFB_HELP("TRUE makes the output follow TRACK_VALUE, in mode LO.")},                   \
    {.name = "TRACK_ENABLE_STATUS", PFB_STATUS_FIELD(type, stage.track_enable.status), PFB_INPUT}, \
    {.name = "TRACK_VALUE", PFB_FIELD(type, stage.track.value), PFB_INPUT,                         \
     PFB_IN_UNITS(type, stage.units),                                                              \
     .help = PFB_HELP("The output while tracking. If it is Bad, the output holds.")},              \
    {.name = "TRACK_STATUS", PFB_STATUS_FIELD(type, stage.track.status), PFB_INPUT},               \
    {.name = "TRACK_IN_MANUAL", PFB_FIELD(type, stage.track_in_manual), PFB_SETTING,               \
     .help = PFB_HELP("Tracking overrides MAN too.")}
// clang-format on

#endif
