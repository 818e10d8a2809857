/* More of what the built-in blocks share. */
#ifndef PFB_DEVMODEL_BLOCK_H
#define PFB_DEVMODEL_BLOCK_H

#include <pfb/block.h>

#define PFB_LAST_MODULE 32

/* What is wrong with the header's own settings, or NULL. */
const char *pfb_block_fault(const pfb_block *block);

/* Whether an algorithm may run: if `status` is Bad it may not, and the rest says why. */
typedef struct pfb_admission {
    uint16_t errors;
    pfb_status status;
    uint8_t reason;
} pfb_admission;

/* As pfb_block_begin(), but always leaves pfb_block_end() to the caller. It is for a block that
 * can be in fail-safe while it is halted: two outcomes in one execution would be two alerts. */
pfb_admission pfb_block_admit(pfb_block *block, const char *fault, float dt);

/* Switches a service-only setting off if the device is not in service, and gives its state. */
bool pfb_block_service_switch(const pfb_block *block, bool *setting);

/* As pfb_block_revised(), for a write, which knows the parameter. */
void pfb_block_setting_changed(pfb_block *block, unsigned index);

/* Takes a block out of service. The caller can reach an output through the struct, so a value that
 * is not finite is put back to the last one that was. */
void pfb_output_halt(pfb_analog *output, float last_value, pfb_status status);

#endif
