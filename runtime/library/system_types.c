/* Resource and device types, and the blocks that start and end what runs in them. */
#include "runtime/library/recipe.h"

enum {
    COLD,
    WARM,
    STOP
};

static void announce_start(const pfb_service_call *call, bool warm)
{
    pfb_service_emit(call, warm ? WARM : COLD);
}

static void announce_stop(const pfb_service_call *call) { pfb_service_emit(call, STOP); }

static void end_device(const pfb_service_call *call, uint32_t event)
{
    (void)event;
    pfb_service_end_device(call);
}

// clang-format off
const pfb_recipe pfb_system_recipes[] = {
    {"E_RESTART", "Says when its resource starts and stops",
     .service = &(const pfb_service){.on_start = announce_start, .on_stop = announce_stop},
     .event_outputs = "COLD; (* The first start *)\nWARM; (* A start after a stop *)\n"
                      "STOP; (* The resource is about to stop *)\n"},

    /* The linker wires it to the events that it fires. */
    {"E_TRIG", "Fires the unconnected event inputs of one type in its resource",
     .service = &(const pfb_service){.on_event = pfb_service_emit},
     .inputs = "EVENTTYPE : STRING := 'EInit'; (* The type of event *)\n"},

    {"STEST_END", "Ends its device", .service = &(const pfb_service){.on_event = end_device},
     .event_inputs = "REQ; (* End, once the present events have been handled *)\n"},

    {"EMB_RES", "A resource that runs on events alone", .keyword = "RESOURCE_TYPE",
     .body = "FBS\n    START : E_RESTART; (* Starts the applications *)\nEND_FBS\n"},

    {"FORTE_PC", "The usual device of a 4diac project", .keyword = "DEVICE_TYPE",
     .inputs = "MGR_ID : WSTRING := \"localhost:61499\"; (* Where a tool reaches it *)\n"},

    {0}};
// clang-format on
