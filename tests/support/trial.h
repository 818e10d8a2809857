/* Twin blocks of any type, driven through the parameter table by a seeded random sequence. The
 * twins are treated alike, except that they see different numbers wherever an input is Bad. */
#ifndef PFB_TESTS_TRIAL_H
#define PFB_TESTS_TRIAL_H

#include <pfb/device.h>
#include <pfb/history.h>

typedef struct twin {
    pfb_block *block;
    pfb_device device;
    pfb_member member;
    pfb_history_sample samples[24];
} twin;

typedef struct trial {
    const pfb_block_type *type;
    twin twins[2];
    uint64_t random;
    uint64_t unfed; /* bit (index % 64) is set for an input that this trial leaves alone */
    unsigned seed;
    unsigned step;
    float dt;
    float low, high; /* the span of ordinary input values */
    bool stormy;     /* inputs are wild for now, and not mostly as a healthy plant gives them */
    bool twins_saw_different_values;
    unsigned refusals;
    const char *damaged_by_refusal; /* the name of a parameter whose refused write had an effect */
} trial;

/* Makes the twins and gives them sound random starting values. `run` must not move afterwards. */
void trial_start(trial *run, const pfb_block_type *type, unsigned seed);
void trial_end(trial *run);

/* Perhaps changes the mode, writes a parameter, gives a device command or stops the resource. */
void trial_operate(trial *run);

/* Feeds the inputs and executes both twins once. */
void trial_execute(trial *run);

/* Prints the seed, the step and every parameter of the twins. */
void trial_print(const trial *run);

#endif
