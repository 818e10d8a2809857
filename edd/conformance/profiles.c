#include "edd/conformance/profiles.h"

#include <pfb/analog_input.h>
#include <pfb/analog_output.h>
#include <pfb/discrete_input.h>
#include <pfb/discrete_output.h>
#include <pfb/lead_lag.h>
#include <pfb/modulating_tb.h>
#include <pfb/on_off_tb.h>
#include <pfb/pid.h>
#include <pfb/pressure_tb.h>
#include <pfb/table.h>
#include <pfb/temperature_tb.h>

#include "runtime/library/library.h"

#include <limits.h>
#include <string.h>

/* The mandatory parameters are those that the table of `model` marks so. */
typedef struct profile {
    const char *clause;
    const pfb_block_type *model;
    unsigned bit;
    bool is_discrete;
} profile;

static const profile profiles[] = {
    {"5.2.1", &pfb_analog_input_type, PFB_PROFILE_ANALOG_INPUT, false},
    {"5.2.2", &pfb_analog_output_type, PFB_PROFILE_ANALOG_OUTPUT, false},
    {"5.2.3", &pfb_discrete_input_type, PFB_PROFILE_DISCRETE_INPUT, true},
    {"5.2.4", &pfb_discrete_output_type, PFB_PROFILE_DISCRETE_OUTPUT, true},
    {"5.2.5", &pfb_lead_lag_type, PFB_PROFILE_CALCULATION, false},
    {"5.2.6", &pfb_pid_type, PFB_PROFILE_CONTROL, false},
    /* Before the next two, so that a maker's sensor is held only to what they share. */
    {"5.4", &pfb_pressure_tb_type, PFB_PROFILE_OTHER_SENSOR, false},
    {"5.4.1", &pfb_temperature_tb_type, PFB_PROFILE_TEMPERATURE, false},
    {"5.4.2", &pfb_pressure_tb_type, PFB_PROFILE_PRESSURE, false},
    {"5.4.3", &pfb_modulating_tb_type, PFB_PROFILE_MODULATING, false},
    {"5.4.4", &pfb_on_off_tb_type, PFB_PROFILE_ON_OFF, true},
    {"5.5", &pfb_device_type, PFB_PROFILE_DEVICE, false},
};

/* Gives how many there are. */
static unsigned list_missing(const pfb_block_type *type, const profile *wanted, char *list,
                             size_t size)
{
    unsigned count = 0;
    list[0] = '\0';
    for (unsigned index = 0; index < pfb_parameter_count(wanted->model); index++) {
        const pfb_parameter *row = pfb_parameter_at(wanted->model, index);
        if (row->conformance != PFB_CLASS_MANDATORY ||
            pfb_parameter_index(type, row->name) != PFB_NO_PARAMETER)
            continue;
        const size_t length = strlen(list);
        snprintf(list + length, size - length, "%s%s", count++ ? ", " : "", row->name);
    }
    return count;
}

/* Of those of its kind: one that it meets, or else the one for its main output's type. */
static const profile *nearest_profile(const pfb_described_block *block)
{
    const pfb_described_parameter *output = pfb_parameter_in_role(block, PFB_ROLE_MAIN_OUTPUT);
    const bool is_discrete = output && output->row->type == PFB_TYPE_BOOL;
    const profile *nearest = NULL;
    unsigned least = UINT_MAX;
    for (size_t i = 0; i < PFB_COUNT(profiles); i++) {
        const profile *candidate = &profiles[i];
        char unused[1];
        if (candidate->model->kind != block->type->kind)
            continue;
        if (candidate->model == block->type && candidate->bit != PFB_PROFILE_OTHER_SENSOR)
            return candidate;
        const bool meets = list_missing(block->type, candidate, unused, sizeof unused) == 0;
        const unsigned distance = meets ? 0 : candidate->is_discrete == is_discrete ? 1 : 2;
        if (distance < least) {
            least = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

pfb_classified_type pfb_classify_type(const pfb_used_type *used)
{
    const pfb_block_type *type = used->first->type;
    pfb_classified_type result = {.used = used, .clause = "—", .standing = PFB_STANDING_MAKERS};
    if (!type)
        return result;
    if (type == &pfb_device_type || pfb_library_find(type->name) == type)
        result.standing = PFB_STANDING_STANDARD;
    if (type->kind == PFB_KIND_COMPONENT) {
        result.profile = PFB_PROFILE_COMPONENT;
        result.clause = "5.3";
    }
    const profile *nearest = nearest_profile(used->first);
    if (!nearest)
        return result;
    result.profile = nearest->bit;
    result.clause = nearest->clause;
    list_missing(type, nearest, result.missing, sizeof result.missing);
    if (result.standing == PFB_STANDING_STANDARD && type != nearest->model &&
        type->kind != PFB_KIND_CALCULATION)
        result.standing = PFB_STANDING_ADDITION;
    return result;
}
