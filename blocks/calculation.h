/* What comes after a calculation block's own algorithm: manual, the balance, the limits and, for a
 * block that can stand between a master and its slave, the cascade. */
#ifndef PFB_BLOCKS_CALCULATION_H
#define PFB_BLOCKS_CALCULATION_H

#include <pfb/calculation.h>

#include "blocks/balance.h"
#include "devmodel/status.h"

#define PFB_CALCULATION_MODES (PFB_MODE_OOS | PFB_MODE_MAN | PFB_MODE_AUTO)

/* A view of one output and its settings. */
typedef struct pfb_outlet {
    pfb_block *block;
    pfb_analog *out;
    pfb_calculation_state *state;
    float low;
    float high;
    float balance_time;
} pfb_outlet;

#define PFB_OUTLET(b)                                                                              \
    (&(const pfb_outlet){&(b)->block, &(b)->out, &(b)->state.outlet, (b)->out_lo_lim,              \
                         (b)->out_hi_lim, (b)->balance_time})

/* For a block's check: what is wrong with these, or NULL. */
const char *pfb_outlet_fault(float out, float low, float high, float balance_time);

void pfb_outlet_halt(const pfb_outlet *outlet, pfb_status status);

/* For FOLLOW, which leaves no room for an offset. Call it before the result is put out. */
void pfb_outlet_force(const pfb_outlet *outlet);

/* Sets the output from the algorithm's result, or holds it in MAN. */
void pfb_outlet_put(const pfb_outlet *outlet, pfb_analog result, float dt);

/* A view of a block's place in a cascade. The block keeps no handshake of its own: it hands each
 * side's codes to the other, so the master and the slave close the cascade between themselves. */
typedef struct pfb_passage {
    pfb_analog in;
    pfb_analog readback;
    pfb_analog *readback_out;
    /* The input that gives this output in the steady state. NULL if there is no telling. */
    float (*inverse)(const void *block, float out);
    bool readback_in_use;
    bool falls;    /* the output falls as the input rises */
    uint8_t limit; /* how the algorithm itself cannot move the output */
} pfb_passage;

/* Whether the input comes from a master that is being told what to send. Dynamics must then be
 * kept settled, or they would act on the master's steps once the cascade has closed. */
bool pfb_passage_initialising(const pfb_outlet *outlet, const pfb_passage *passage);

/* As pfb_outlet_put(), but also serves the cascade, and ends the block's execution. */
void pfb_passage_put(const pfb_outlet *outlet, const pfb_passage *passage, pfb_analog result,
                     uint16_t errors, float dt);

/* An input's status as it goes on to a result: only a request for fail-safe outlives the hop. */
pfb_status pfb_status_through(pfb_analog input, bool falls);

/* The code of a result that depends on both, without a limit. */
pfb_status pfb_status_worse(pfb_status a, pfb_status b);

static inline uint16_t pfb_input_error(pfb_analog input)
{
    return pfb_is_bad(pfb_status_of(input)) ? PFB_ERROR_INPUT_FAILURE : 0;
}

/* A switch whose signal is Bad stays as it was. */
static inline bool pfb_switch_read(bool *position, pfb_discrete signal)
{
    if (!pfb_is_bad(signal.status))
        *position = signal.value;
    return *position;
}

#endif
