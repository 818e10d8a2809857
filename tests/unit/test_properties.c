/* What must hold for every built-in type, whatever is done to it. $PFB_TRIALS searches further. */
#include "devmodel/access.h"
#include "devmodel/parameter.h"
#include "devmodel/validate.h"
#include "runtime/library/library.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    STEPS = 150,
    FEWEST_TRIALS = 150
};

#define AUTOMATIC (PFB_MODE_AUTO | PFB_MODE_CAS | PFB_MODE_RCAS | PFB_MODE_ROUT)

static unsigned trial_count(void)
{
    const char *text = getenv("PFB_TRIALS");
    const unsigned long count = text ? strtoul(text, NULL, 10) : 0;
    return count > FEWEST_TRIALS ? (unsigned)count : FEWEST_TRIALS;
}

/* Gives `holds`, and tells the whole story if it does not. */
static bool expect(const trial *run, bool holds, const char *name, const char *fault)
{
    if (!holds) {
        printf("\n%s %s\n", name, fault);
        trial_print(run);
        CU_FAIL("a property does not hold: see above");
    }
    return holds;
}

static pfb_value value_at(const trial *run, unsigned twin_number, unsigned index)
{
    return pfb_value_of(pfb_parameter_at(run->type, index), run->twins[twin_number].block);
}

/* A value that has no status counts as Good. */
static pfb_status status_at(const trial *run, unsigned twin_number, unsigned index)
{
    const unsigned status = pfb_parameter_status(run->type, index);
    return status == PFB_NO_PARAMETER ? (pfb_status)PFB_GOOD
                                      : (pfb_status)value_at(run, twin_number, status).as.integer;
}

static bool outputs_are_finite(const trial *run)
{
    for (unsigned index = 0; index < pfb_parameter_count(run->type); index++) {
        const pfb_parameter *row = pfb_parameter_at(run->type, index);
        if (row->direction != PFB_DIRECTION_OUTPUT || row->type != PFB_TYPE_REAL)
            continue;
        const bool finite =
            isfinite(value_at(run, 0, index).as.real) && isfinite(value_at(run, 1, index).as.real);
        if (!expect(run, finite, row->name, "is not finite"))
            return false;
    }
    return true;
}

static bool output_is_within_its_limits(const trial *run, unsigned low, unsigned high)
{
    const unsigned output = pfb_parameter_with_role(run->type, PFB_ROLE_MAIN_OUTPUT);
    if (output == PFB_NO_PARAMETER || low == PFB_NO_PARAMETER || high == PFB_NO_PARAMETER)
        return true;
    const bool has_failsafe =
        run->type->kind == PFB_KIND_OUTPUT || run->type->kind == PFB_KIND_ACTUATOR;
    if (pfb_is_bad(status_at(run, 0, output)) ||
        (has_failsafe && run->twins[0].block->actual_mode == PFB_MODE_LO))
        return true;
    const float value = value_at(run, 0, output).as.real;
    return expect(run,
                  value >= value_at(run, 0, low).as.real && value <= value_at(run, 0, high).as.real,
                  "the main output", "is outside its limits");
}

static bool mode_is_explained(const trial *run)
{
    const pfb_block *block = run->twins[0].block;
    const unsigned actual = block->actual_mode;
    const pfb_domain *reasons = pfb_parameter_at(run->type, PFB_INDEX_MODE_REASON)->domain;
    const bool explained =
        block->mode_reason > PFB_REASON_PENDING && pfb_choice_name(reasons, block->mode_reason);
    return expect(run, actual && !(actual & (actual - 1)), "ACTUAL_MODE", "is not one mode") &&
           expect(run, actual == block->mode ? block->mode_reason == PFB_REASON_NONE : explained,
                  "MODE_REASON", "does not match the modes");
}

/* The first output that differs between the twins, or NULL. The number in a Bad one is free. */
static const char *first_difference(const trial *run)
{
    for (unsigned index = 0; index < pfb_parameter_count(run->type); index++) {
        const pfb_parameter *row = pfb_parameter_at(run->type, index);
        if (row->direction != PFB_DIRECTION_OUTPUT || pfb_is_bad(status_at(run, 0, index)))
            continue;
        if (memcmp((const uint8_t *)run->twins[0].block + row->offset,
                   (const uint8_t *)run->twins[1].block + row->offset, row->size) != 0)
            return row->name;
    }
    return NULL;
}

typedef struct coverage {
    unsigned steps;
    unsigned steps_in_mode[8];
    unsigned working;           /* automatic, with a main output that is not Bad */
    unsigned working_after_bad; /* and the twins have seen different Bad values */
    unsigned refusals;
} coverage;

static void note_coverage(coverage *seen, const trial *run)
{
    const unsigned actual = run->twins[0].block->actual_mode;
    const unsigned output = pfb_parameter_with_role(run->type, PFB_ROLE_MAIN_OUTPUT);
    const bool working = (actual & AUTOMATIC) && !pfb_is_bad(status_at(run, 0, output));
    seen->steps++;
    seen->working += working;
    seen->working_after_bad += working && run->twins_saw_different_values;
    for (unsigned bit = 0; bit < 8; bit++)
        seen->steps_in_mode[bit] += actual >> bit & 1;
}

static bool heeds_a_status(const pfb_block_type *type)
{
    for (unsigned index = 0; index < pfb_parameter_count(type); index++) {
        const pfb_parameter *row = pfb_parameter_at(type, index);
        if (row->direction == PFB_DIRECTION_INPUT && pfb_parameter_is(row, PFB_DOMAIN_STATUS))
            return type->kind != PFB_KIND_SIMULATION;
    }
    return false;
}

/* The properties would also hold for a block that never got to work. */
static void require_coverage(const coverage *seen, const pfb_block_type *type, unsigned modes)
{
    printf("\n%s: working in %u of %u steps; in each mode from ROUT to OOS:", type->name,
           seen->working, seen->steps);
    for (unsigned bit = 0; bit < 8; bit++) {
        printf(" %u", seen->steps_in_mode[bit]);
        if (modes >> bit & 1)
            CU_ASSERT(seen->steps_in_mode[bit] >= seen->steps / 200);
    }
    CU_ASSERT(seen->working >= seen->steps / 20);
    CU_ASSERT(!heeds_a_status(type) || seen->working_after_bad >= seen->steps / 40);
    CU_ASSERT(seen->refusals > 0);
}

static void try_sequences(const pfb_block_type *type)
{
    const unsigned low = pfb_parameter_index(type, "OUT_LO_LIM");
    const unsigned high = pfb_parameter_index(type, "OUT_HI_LIM");
    coverage seen = {0};
    unsigned modes = 0;
    bool sound = true;
    for (unsigned seed = 1; seed <= trial_count() && sound; seed++) {
        trial run;
        trial_start(&run, type, seed);
        while (run.step < STEPS && sound) {
            trial_operate(&run);
            trial_execute(&run);
            const char *differing = first_difference(&run);
            sound = outputs_are_finite(&run) && output_is_within_its_limits(&run, low, high) &&
                    mode_is_explained(&run) &&
                    expect(&run, !differing, differing, "depends on a Bad value") &&
                    expect(&run, !run.damaged_by_refusal, run.damaged_by_refusal,
                           "was refused, yet the block changed");
            note_coverage(&seen, &run);
        }
        seen.refusals += run.refusals;
        modes = run.twins[0].block->supported_modes;
        trial_end(&run);
    }
    if (sound)
        require_coverage(&seen, type, modes);
}

static void any_sequence_keeps_the_outputs_sound(void)
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++)
        try_sequences(pfb_builtin_types[i]);
}

/* A value that pfb_write() would refuse, as a firmware's own code might put it in the struct. */
typedef struct poke {
    bool exists;
    bool may_act; /* it can have a meaning: an infinite limit is off, and a NaN signal is Bad */
} poke;

enum {
    POKE_KINDS = 5
};

static poke poke_real(const pfb_domain *domain, unsigned kind, float *field)
{
    if (kind >= 3 && !domain)
        return (poke){0};
    const float values[POKE_KINDS] = {NAN, INFINITY, -INFINITY,
                                      domain ? domain->minimum - 1 - fabsf(domain->minimum) : 0,
                                      domain ? domain->maximum + 1 + fabsf(domain->maximum) : 0};
    *field = values[kind];
    return (poke){.exists = true, .may_act = isinf(*field)};
}

static poke poke_integer(const pfb_parameter *row, unsigned kind, void *field)
{
    static const uint32_t values[POKE_KINDS] = {0, 3, 0x7F, 0xFFFF, UINT32_MAX};
    const uint8_t byte = (uint8_t)values[kind];
    const uint16_t word = (uint16_t)values[kind];
    const void *narrowed = row->size == 1 ? (const void *)&byte : &word;
    memcpy(field, row->size == 4 ? &values[kind] : narrowed, row->size);
    /* Spare flags and a vendor's own unit code need not be faults. */
    return (poke){.exists = true,
                  .may_act = pfb_parameter_is(row, PFB_DOMAIN_UNITS) ||
                             pfb_parameter_is(row, PFB_DOMAIN_FLAGS)};
}

static poke poke_list(const pfb_parameter *row, unsigned kind, pfb_real_list *list)
{
    if (kind == POKE_KINDS - 1) {
        list->count = 1000000;
        return (poke){.exists = true};
    }
    return list->count ? poke_real(row->domain, kind, &list->at[list->count - 1]) : (poke){0};
}

static poke poke_second_twin(trial *run, unsigned index, unsigned kind)
{
    const pfb_parameter *row = pfb_parameter_at(run->type, index);
    void *field = (uint8_t *)run->twins[1].block + row->offset;
    poke done = {0};
    if (row->type == PFB_TYPE_REAL)
        done = poke_real(row->domain, kind, field);
    else if (row->type == PFB_TYPE_REAL_LIST)
        done = poke_list(row, kind, field);
    else if (pfb_is_integer_type(row->type))
        done = poke_integer(row, kind, field);
    done.exists &= pfb_validate(row, value_at(run, 1, index)) != PFB_OK;
    done.may_act |= pfb_parameter_status(run->type, index) != PFB_NO_PARAMETER;
    return done;
}

static bool survives_poke(const pfb_block_type *type, unsigned index, unsigned seed,
                          unsigned *pokes)
{
    const char *name = pfb_parameter_at(type, index)->name;
    trial run;
    trial_start(&run, type, seed);
    while (run.step < seed % 7) {
        trial_operate(&run);
        trial_execute(&run);
    }
    run.stormy = false;
    const poke done = poke_second_twin(&run, index, seed % POKE_KINDS);
    bool sound = true;
    bool excused = done.may_act;
    for (unsigned step = 0; step < 5 && done.exists && sound; step++) {
        trial_execute(&run);
        excused |= (run.twins[1].block->error & PFB_ERROR_CONFIGURATION) != 0;
        sound = outputs_are_finite(&run) &&
                expect(&run, excused || !first_difference(&run), name,
                       "is invalid in the twin, and has an effect with no configuration error");
    }
    *pokes += done.exists;
    trial_end(&run);
    return sound;
}

static void a_module_past_the_last_is_a_configuration_error(void)
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        trial run;
        trial_start(&run, pfb_builtin_types[i], 1);
        run.twins[0].block->module = 33;
        trial_execute(&run);
        CU_ASSERT(run.twins[0].block->error & PFB_ERROR_CONFIGURATION);
        trial_end(&run);
    }
}

static void an_invalid_setting_is_a_configuration_error_or_has_no_effect(void)
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        const pfb_block_type *type = pfb_builtin_types[i];
        unsigned pokes = 0;
        for (unsigned index = 0; index < pfb_parameter_count(type); index++) {
            const pfb_parameter *row = pfb_parameter_at(type, index);
            bool go_on =
                row->access != PFB_ACCESS_READ_ONLY && row->direction != PFB_DIRECTION_INPUT;
            for (unsigned seed = 1; seed <= trial_count() / 3 && go_on; seed++)
                go_on = survives_poke(type, index, seed, &pokes);
        }
        CU_ASSERT(pokes > 0);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(any_sequence_keeps_the_outputs_sound),
    TEST(a_module_past_the_last_is_a_configuration_error),
    TEST(an_invalid_setting_is_a_configuration_error_or_has_no_effect),
    CU_TEST_INFO_NULL,
};
