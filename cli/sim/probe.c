#include "cli/sim/probe.h"

#include "devmodel/parameter.h"
#include "runtime/link/path.h"

#include <string.h>

pfb_probe pfb_probe_at(pfb_call *call, const pfb_system *system, pfb_pin pin, const char *name)
{
    if (!name) {
        const pfb_path path = pfb_pin_path(system, pin);
        name = pfb_arena_text(&call->arena, path.text, strlen(path.text));
    }
    return (pfb_probe){
        .name = name,
        .type = pfb_system_type(system, pin.instance),
        .block = pfb_system_block(system, pin.instance),
        .parameter = pfb_pin_parameter(system, pin),
        .status = pfb_pin_parameter(system, pfb_pin_status(system, pin)),
    };
}

void pfb_probes_from_option(pfb_call *call, const pfb_system *system, const char *option,
                            pfb_probes *probes)
{
    for (size_t use = 0; pfb_call_text(call, option, use); use++) {
        const size_t before = probes->count + call->report.errors;
        const pfb_place place = {.file = option};
        for (const char *at = pfb_call_text(call, option, use); at += strspn(at, ", "), *at;) {
            const size_t length = strcspn(at, ", ");
            const char *path = pfb_arena_text(&call->arena, at, length);
            pfb_pin pin;
            if (pfb_find_pin(system, path, place, &call->report, &pin))
                *PFB_APPEND(*probes) = pfb_probe_at(call, system, pin, path);
            at += length;
        }
        if (probes->count + call->report.errors == before)
            pfb_error(&call->report, place, "give at least one path, such as TIC.OUT_VALUE");
    }
}

pfb_analog pfb_probe_signal(const pfb_probe *probe)
{
    const pfb_value value = pfb_probe_value(probe);
    pfb_analog signal = {.status = PFB_GOOD};
    if (probe->status)
        signal.status = ((const uint8_t *)probe->block)[probe->status->offset];
    if (value.type == PFB_TYPE_REAL)
        signal.value = value.as.real;
    else if (value.type == PFB_TYPE_BOOL)
        signal.value = value.as.boolean ? 1.0f : 0.0f;
    else if (value.type == PFB_TYPE_TIME)
        signal.value = (float)value.as.time / 1e9f;
    else if (pfb_is_integer_type(value.type))
        signal.value = (float)value.as.integer;
    return signal;
}
