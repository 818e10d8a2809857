/* pfb check. */
#include "cli/command.h"
#include "runtime/link/diagnose.h"
#include "runtime/model/load.h"

#include <stdint.h>

static bool check_file(const char *path, pfb_report *report)
{
    const unsigned long errors = report->errors;
    pfb_model model = {0};
    if (pfb_model_load(&model, path, report)) {
        pfb_system *system = pfb_link(&model, &(pfb_link_options){.in_service = true}, report);
        if (system && report->errors == errors)
            pfb_diagnose(system, report);
        pfb_system_free(system);
    }
    pfb_model_free(&model);
    return report->errors == errors;
}

static int check(pfb_call *call)
{
    size_t passed = 0;
    size_t count = 0;
    for (; pfb_call_text(call, NULL, count); count++)
        passed += check_file(pfb_call_text(call, NULL, count), &call->report);
    printf("%zu passed, %zu failed\n", passed, count - passed);
    return PFB_EXIT_DONE;
}

const pfb_command pfb_check_command = {
    .name = "check",
    .operands = "FILE...",
    .help = "Finds all the faults in each file.\n"
            "It also warns of each block that cannot reach its target mode, and says why.",
    .options = (const pfb_option[]){{0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = check,
};
