#include "edd/nodeset/span.h"

#include <pfb/pressure_tb.h>
#include <pfb/temperature_tb.h>

#include "devmodel/parameter.h"
#include "edd/inventory.h"
#include "runtime/link/pin.h"
#include "technology/sensor_type.h"

#include <math.h>
#include <stdlib.h>

static int compare_instance(const void *instance, const void *block)
{
    const uint32_t a = *(const uint32_t *)instance;
    const uint32_t b = ((const pfb_described_block *)block)->instance;
    return (a > b) - (a < b);
}

const pfb_described_block *pfb_source_of(const pfb_description *description,
                                         const pfb_described_block *block, const char *input,
                                         unsigned *output)
{
    const pfb_system *system = description->system;
    const pfb_described_parameter *parameter = pfb_parameter_named(block, input);
    const pfb_wire *wire =
        parameter ? pfb_wire_into(system, (pfb_pin){block->instance, parameter->index}) : NULL;
    if (!wire || wire->from.instance == PFB_NONE)
        return NULL;
    const pfb_pin origin = pfb_pin_origin(system, wire->from);
    *output = origin.index;
    return bsearch(&origin.instance, description->blocks, description->block_count,
                   sizeof *description->blocks, compare_instance);
}

/* NULL if the block has no such setting, or does not use it. */
static const pfb_described_parameter *setting(const pfb_described_block *block, const char *name,
                                              uint8_t type)
{
    const pfb_described_parameter *found = pfb_parameter_named(block, name);
    return found && found->row->type == type && pfb_parameter_applies(found->row, block->block)
               ? found
               : NULL;
}

/* NaN also for a limit that is off. */
static float number(const pfb_described_block *block, const char *name)
{
    const pfb_described_parameter *found = setting(block, name, PFB_TYPE_REAL);
    return found && pfb_abs(found->value.as.real) < PFB_NO_LIMIT ? found->value.as.real : NAN;
}

static bool choice_is(const pfb_described_block *block, const char *name, const char *choice)
{
    const pfb_described_parameter *found = setting(block, name, PFB_TYPE_USINT);
    const char *chosen = found && pfb_parameter_is(found->row, PFB_DOMAIN_CHOICE)
                             ? pfb_choice_name(found->row->domain, found->value.as.integer)
                             : NULL;
    return chosen && pfb_same_name(chosen, choice);
}

static void take_curve(pfb_signal_span *span, const pfb_described_block *sensor)
{
    const pfb_real_list *curve = pfb_parameter_named(sensor, "CURVE_Y")->value.as.list;
    for (uint32_t i = 0; i < curve->count && i < PFB_LIST_CAPACITY; i++) {
        span->low = fminf(span->low, curve->at[i]);
        span->high = fmaxf(span->high, curve->at[i]);
    }
}

static void take_pressure_sensor(pfb_signal_span *span, const pfb_described_block *sensor)
{
    span->cut_off = number(sensor, "LOW_FLOW_CUT_OFF");
    if (choice_is(sensor, "TRANSF_PARAM", "TABLE")) {
        take_curve(span, sensor);
    } else if (choice_is(sensor, "TRANSF_PARAM", "SQUARE_ROOT")) {
        span->high = number(sensor, "FULL_SCALE_FLOW");
        span->low =
            pfb_parameter_named(sensor, "BIDIRECTIONAL")->value.as.boolean ? -span->high : 0;
    } else {
        span->low = number(sensor, "SENSOR_LO_LIM");
        span->high = number(sensor, "SENSOR_HI_LIM");
    }
}

static void take_temperature_sensor(pfb_signal_span *span, const pfb_described_block *sensor)
{
    const uint8_t type = (uint8_t)pfb_parameter_named(sensor, "SENSOR_TYPE")->value.as.integer;
    const uint8_t rtd_curve = (uint8_t)pfb_parameter_named(sensor, "RTD_CURVE")->value.as.integer;
    if (setting(sensor, "CURVE_Y", PFB_TYPE_REAL_LIST)) {
        take_curve(span, sensor);
    } else if (pfb_is_electrical(type)) {
        span->low = pfb_electrical_range_of(type)->zero;
        span->high = pfb_electrical_range_of(type)->full;
    } else if (pfb_is_sensor_type(type)) {
        const pfb_sensor_curve *curve = pfb_sensor_curve_of(type, rtd_curve);
        span->low = curve->pieces[curve->junction_pieces].from;
        span->high = curve->end;
    }
}

/* The sensor's own span, converted as an input block without scaling does. */
static void take_sensor(pfb_signal_span *span, const pfb_described_block *sensor, pfb_units from)
{
    if (sensor->type == &pfb_pressure_tb_type)
        take_pressure_sensor(span, sensor);
    else if (sensor->type == &pfb_temperature_tb_type)
        take_temperature_sensor(span, sensor);
    if (from && from != span->units) {
        span->low = pfb_units_convert(span->low, from, span->units);
        span->high = pfb_units_convert(span->high, from, span->units);
        span->cut_off = pfb_units_convert(span->cut_off, from, span->units);
    }
}

/* False unless the block uses these two settings, in the units of the signal. */
static bool take_scale(pfb_signal_span *span, const pfb_described_block *block,
                       const pfb_described_parameter *signal, const char *low, const char *high)
{
    const pfb_described_parameter *first = setting(block, low, PFB_TYPE_REAL);
    const pfb_described_parameter *last = setting(block, high, PFB_TYPE_REAL);
    if (!first || !last || first->row->units_offset != signal->row->units_offset)
        return false;
    span->low = fminf(first->value.as.real, last->value.as.real);
    span->high = fmaxf(first->value.as.real, last->value.as.real);
    return true;
}

pfb_signal_span pfb_span_of_signal(const pfb_description *description,
                                   const pfb_described_block *block,
                                   const pfb_described_parameter *signal)
{
    pfb_signal_span span = {.units = signal->units, .low = NAN, .high = NAN};
    unsigned output = 0;
    const pfb_described_block *source =
        pfb_source_of(description, block, "PRIMARY_MEASUREMENT_VALUE", &output);
    if (source && source->type && source->type->kind == PFB_KIND_SENSOR &&
        output == pfb_parameter_with_role(source->type, PFB_ROLE_MAIN_OUTPUT))
        span.sensor = source;

    const bool scaled = take_scale(&span, block, signal, "OUT_SCALE_LO", "OUT_SCALE_HI") ||
                        take_scale(&span, block, signal, "SCALE_LO", "SCALE_HI");
    const pfb_described_parameter *input = pfb_parameter_named(block, "PRIMARY_MEASUREMENT_VALUE");
    if (!scaled && input && choice_is(block, "SCALING", "DIRECT")) {
        span.units = span.units ? span.units : input->units;
        if (span.sensor)
            take_sensor(&span, span.sensor, input->units);
    } else if (!scaled && pfb_parameter_is(signal->row, PFB_DOMAIN_RANGE)) {
        span.low =
            signal->row->domain->minimum > -PFB_NO_LIMIT ? signal->row->domain->minimum : NAN;
        span.high =
            signal->row->domain->maximum < PFB_NO_LIMIT ? signal->row->domain->maximum : NAN;
    }
    span.cut_off = fmaxf(0, fmaxf(span.cut_off, number(block, "LOW_CUT_OFF")));
    return span;
}
