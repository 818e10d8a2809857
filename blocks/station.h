/* The whole of BIAS_GAIN, and all of RATIO but its filters and its measured ratio. */
#ifndef PFB_BLOCKS_STATION_H
#define PFB_BLOCKS_STATION_H

#include <pfb/station.h>

#include "blocks/control_output.h"

#define PFB_STATION_MODES (PFB_MODE_OOS | PFB_MODE_MAN | PFB_AUTOMATIC_MODES)

typedef enum pfb_station_law {
    PFB_STATION_SUM,    /* (input + setpoint) gain */
    PFB_STATION_PRODUCT /* input setpoint gain */
} pfb_station_law;

typedef struct pfb_station_parts {
    pfb_block *block;
    pfb_station *station;
    pfb_control_output *output;
    pfb_station_law law;
} pfb_station_parts;

void pfb_station_init(pfb_station *station);

const char *pfb_station_fault(const pfb_station *station, const pfb_control_output *output);

/* After pfb_block_begin() has given a Bad status. */
void pfb_station_halt(pfb_station_parts parts, pfb_status status, float dt);

/* After it has given a Good one. `input` stands for the value of `in_1`, if that is usable. */
void pfb_station_run(pfb_station_parts parts, float input, float dt);

/* They follow PFB_CONTROL_OUTPUT_ROWS. A row added here would move the indices of the rest. */
// clang-format off
#define PFB_STATION_ROWS(type, part)                                                               \
    {.name = "IN_VALUE_1", PFB_FIELD(type, part.in_1.value), PFB_INPUT,                            \
     PFB_IN_UNITS(type, part.units_1), .help = PFB_HELP("The signal that the output follows.")},   \
    {.name = "IN_STATUS_1", PFB_STATUS_FIELD(type, part.in_1.status), PFB_INPUT},                  \
    {.name = "READBACK_OUT_VALUE_1", PFB_FIELD(type, part.readback_out_1.value), PFB_OUTPUT,       \
     PFB_IN_UNITS(type, part.units_1), .roles = PFB_ROLE_READBACK,                                 \
     .help = PFB_HELP("For a controller that drives IN_VALUE_1: the input that fits the output.")},\
    {.name = "READBACK_OUT_STATUS_1", PFB_STATUS_FIELD(type, part.readback_out_1.status),          \
     PFB_OUTPUT},                                                                                  \
    {.name = "UNITS_1", PFB_FIELD(type, part.units_1), PFB_SETTING, PFB_UNITS,                     \
     .help = PFB_HELP("Units of IN_VALUE_1. If not stated, those of its wire.")},                  \
    {.name = "GAIN", PFB_FIELD(type, part.gain), PFB_SETTING,                                      \
     .help = PFB_HELP("Scales the result. It has either sign, but is not 0.")},                    \
    {.name = "SETPOINT", PFB_FIELD(type, part.setpoint), PFB_OPERATING,                            \
     PFB_IN_UNITS(type, part.units), .write_modes = PFB_LOCAL_SETPOINT_MODES,                      \
     .help = PFB_HELP("The ratio or the bias. It is brought within its limits.")},                 \
    {.name = "WORKING_SETPOINT", PFB_FIELD(type, part.working_setpoint), PFB_OUTPUT,               \
     PFB_IN_UNITS(type, part.units), .roles = PFB_ROLE_WORKING_SETPOINT,                           \
     .help = PFB_HELP("The setpoint after its ramp.")},                                            \
    {.name = "SP_LO_LIM", PFB_FIELD(type, part.sp_lo_lim), PFB_SETTING,                            \
     PFB_IN_UNITS(type, part.units), .help = PFB_HELP("The lowest setpoint, from any source.")},   \
    {.name = "SP_HI_LIM", PFB_FIELD(type, part.sp_hi_lim), PFB_SETTING,                            \
     PFB_IN_UNITS(type, part.units), .help = PFB_HELP("The highest setpoint, from any source.")},  \
    {.name = "SP_RATE_UP", PFB_FIELD(type, part.sp_rate_up), PFB_SETTING, PFB_NON_NEGATIVE,        \
     .help = PFB_HELP("The fastest rise of the working setpoint, per second. 0 is no limit.")},    \
    {.name = "SP_RATE_DOWN", PFB_FIELD(type, part.sp_rate_down), PFB_SETTING, PFB_NON_NEGATIVE,    \
     .help = PFB_HELP("The fastest fall of the working setpoint, per second. 0 is no limit.")},    \
    {.name = "SP_TRACKS_OUTPUT", PFB_FIELD(type, part.sp_tracks_output), PFB_SETTING,              \
     .help = PFB_HELP("In MAN, IMAN and LO the setpoint is made to fit the output.")},             \
    {.name = "UNITS", PFB_FIELD(type, part.units), PFB_SETTING, PFB_UNITS,                         \
     .help = PFB_HELP("Units of the setpoint. If not stated, those of its wire.")},                \
    {.name = "FAILSAFE_ON_BAD_INPUT", PFB_FIELD(type, part.failsafe_on_bad_input), PFB_SETTING,    \
     .help = PFB_HELP("Asks downstream for fail-safe when IN_VALUE_1 is not usable.")},            \
    {.name = "REMOTE_SETPOINT_VALUE", PFB_FIELD(type, part.remote_setpoint.value), PFB_INPUT,      \
     PFB_IN_UNITS(type, part.units), .roles = PFB_ROLE_REMOTE_SETPOINT,                            \
     .help = PFB_HELP("The setpoint in CAS.")},                                                    \
    {.name = "REMOTE_SETPOINT_STATUS", PFB_STATUS_FIELD(type, part.remote_setpoint.status),        \
     PFB_INPUT},                                                                                   \
    {.name = "READBACK_OUT_VALUE", PFB_FIELD(type, part.readback_out.value), PFB_OUTPUT,           \
     PFB_IN_UNITS(type, part.units), .roles = PFB_ROLE_READBACK,                                   \
     .help = PFB_HELP("The setpoint in effect, for its master.")},                                 \
    {.name = "READBACK_OUT_STATUS", PFB_STATUS_FIELD(type, part.readback_out.status), PFB_OUTPUT}, \
    {.name = "RCAS_IN_VALUE", PFB_FIELD(type, part.rcas_in.value), PFB_INPUT,                      \
     PFB_IN_UNITS(type, part.units), PFB_SETS_FLAG(type, part.rcas_written),                       \
     .help = PFB_HELP("The setpoint that a host writes for RCAS.")},                               \
    {.name = "RCAS_IN_STATUS", PFB_STATUS_FIELD(type, part.rcas_in.status), PFB_INPUT},            \
    {.name = "RCAS_OUT_VALUE", PFB_FIELD(type, part.rcas_out.value), PFB_OUTPUT,                   \
     PFB_IN_UNITS(type, part.units), .roles = PFB_ROLE_READBACK,                                   \
     .help = PFB_HELP("The setpoint in effect, for that host.")},                                  \
    {.name = "RCAS_OUT_STATUS", PFB_STATUS_FIELD(type, part.rcas_out.status), PFB_OUTPUT},         \
    {.name = "SHED_TIME", PFB_FIELD(type, part.shed_time), PFB_SETTING, PFB_SECONDS,               \
     .help = PFB_HELP("A host that has not written for this long is lost. 0 is never.")}
// clang-format on

#endif
