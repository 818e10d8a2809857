#include "tests/support/trial.h"

#include <pfb/table.h>

#include "devmodel/access.h"
#include "devmodel/numeric.h"
#include "devmodel/parameter.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PICK(run, array) ((array)[below((run), PFB_COUNT(array))])

static uint32_t below(trial *run, size_t count)
{
    return (uint32_t)(((uint64_t)random_next(&run->random) * count) >> 32);
}

static bool one_in(trial *run, unsigned count) { return below(run, count) == 0; }

static float wild_real(trial *run)
{
    static const float values[] = {NAN, INFINITY, FLT_MAX, 3e38f, 1e20f, 1e6f, 1e-20f, 1e-44f, 0};
    const float value = PICK(run, values);
    return one_in(run, 2) ? value : -value;
}

static float real_setting(trial *run, const pfb_domain *domain)
{
    static const float sizes[] = {0, 1, 1, 10, 100, 100};
    if (one_in(run, 8))
        return wild_real(run);
    const float size = PICK(run, sizes);
    const float value = random_between(&run->random, -0.2f * size, size);
    return domain ? pfb_clamp(value, domain->minimum, domain->maximum) : value;
}

static uint32_t integer_setting(trial *run, const pfb_parameter *row)
{
    static const pfb_units units[] = {PFB_UNITS_NONE,       PFB_UNITS_CELSIUS, PFB_UNITS_KELVIN,
                                      PFB_UNITS_FAHRENHEIT, PFB_UNITS_BAR,     PFB_UNITS_PASCAL,
                                      PFB_UNITS_PERCENT};
    if (one_in(run, 10))
        return random_next(&run->random);
    if (pfb_parameter_is(row, PFB_DOMAIN_CHOICE))
        return row->domain->choices[below(run, row->domain->choice_count)].value;
    if (pfb_parameter_is(row, PFB_DOMAIN_UNITS))
        return PICK(run, units);
    return below(run, !row->domain || row->domain->kind == PFB_DOMAIN_RANGE ? 20 : 256);
}

/* Mostly rising and of one length, so that two lists often make a curve. */
static void fill_list(trial *run, pfb_real_list *list)
{
    list->count = one_in(run, 4) ? below(run, PFB_LIST_CAPACITY + 2) : 4;
    float point = run->low;
    for (unsigned i = 0; i < PFB_LIST_CAPACITY; i++) {
        list->at[i] = one_in(run, 20) ? wild_real(run) : point;
        point += random_between(&run->random, 0, (run->high - run->low) / 2);
    }
}

static pfb_value setting_for(trial *run, const pfb_parameter *row, pfb_real_list *list)
{
    switch (row->type) {
    case PFB_TYPE_BOOL:
        return pfb_boolean(one_in(run, 2));
    case PFB_TYPE_REAL:
        return pfb_real(real_setting(run, row->domain));
    case PFB_TYPE_TIME:
        return (pfb_value){.type = PFB_TYPE_TIME, .as.time = random_next(&run->random)};
    case PFB_TYPE_STRING:
        return pfb_text(one_in(run, 2) ? "text" : NULL);
    case PFB_TYPE_REAL_LIST:
        fill_list(run, list);
        return pfb_list(list);
    default:
        return pfb_integer(integer_setting(run, row));
    }
}

static void write_both(trial *run, pfb_writer writer, unsigned index, pfb_value value)
{
    static uint8_t before[UINT16_MAX];
    for (unsigned i = 0; i < 2; i++) {
        pfb_block *block = run->twins[i].block;
        memcpy(before, block, run->type->size);
        if (pfb_write_as(writer, run->type, block, index, value, NULL) == PFB_OK)
            continue;
        run->refusals++;
        if (memcmp(before, (const uint8_t *)block, run->type->size) != 0)
            run->damaged_by_refusal = pfb_parameter_at(run->type, index)->name;
    }
}

static void write_any(trial *run, pfb_writer writer)
{
    unsigned index = below(run, pfb_parameter_count(run->type));
    if (one_in(run, 3)) { /* outputs and common rows would otherwise crowd out a few settings */
        while (index > 0 && pfb_parameter_at(run->type, index)->storage != PFB_STORAGE_STATIC)
            index--;
    }
    const pfb_parameter *row = pfb_parameter_at(run->type, index);
    pfb_real_list list;
    if (row->direction != PFB_DIRECTION_INPUT)
        write_both(run, writer, index, setting_for(run, row, &list));
}

static void ask_for_a_mode(trial *run)
{
    const unsigned supported = run->twins[0].block->supported_modes;
    unsigned mode = 0;
    while (!(mode & supported) || (mode == PFB_MODE_OOS && one_in(run, 2)))
        mode = 1U << below(run, 8);
    write_both(run, PFB_WRITER_HOST, PFB_INDEX_MODE, pfb_integer(mode));
}

static void make_twin(twin *made, const pfb_block_type *type, bool in_service)
{
    made->block = calloc(1, type->size);
    if (!made->block)
        abort();
    type->init(made->block);
    if (type->history_offset) {
        pfb_history *history = (void *)((uint8_t *)made->block + type->history_offset);
        history->samples = made->samples;
        history->capacity = PFB_COUNT(made->samples);
    }
    made->member = (pfb_member){type, made->block};
    pfb_device_init(&made->device);
    made->device.in_service = in_service;
    if (type->kind != PFB_KIND_DEVICE)
        pfb_device_attach(&made->device, &made->member, 1);
}

/* A few starting values at once, so that some which only make sense together get through. */
static void try_presets(trial *run)
{
    static uint8_t before[2][UINT16_MAX];
    for (unsigned i = 0; i < 2; i++)
        memcpy(before[i], run->twins[i].block, run->type->size);
    for (unsigned count = 1 + below(run, 3); count > 0; count--)
        write_any(run, PFB_WRITER_START);
    if (pfb_check(run->type, run->twins[0].block))
        for (unsigned i = 0; i < 2; i++)
            memcpy(run->twins[i].block, before[i], run->type->size);
}

void trial_start(trial *run, const pfb_block_type *type, unsigned seed)
{
    /* Per cent, millivolts or milliamperes, ohms of a Pt100, and either sign. */
    static const float spans[][2] = {{0, 100}, {-10, 110}, {4, 20}, {100, 130}, {-1, 1}};
    *run = (trial){.type = type, .seed = seed, .random = seed * UINT64_C(0x9E3779B97F4A7C15)};
    const float *span = PICK(run, spans);
    run->low = span[0];
    run->high = span[1];
    if (one_in(run, 2))
        for (unsigned bit = 0; bit < 64; bit++)
            run->unfed |= (uint64_t)one_in(run, 3) << bit;
    const bool in_service = one_in(run, 2);
    for (unsigned i = 0; i < 2; i++)
        make_twin(&run->twins[i], type, in_service);
    for (unsigned count = below(run, pfb_parameter_count(type)); count > 0; count--)
        try_presets(run);
    ask_for_a_mode(run);
    for (unsigned i = 0; i < 2 && type->start; i++)
        type->start(run->twins[i].block);
}

void trial_end(trial *run)
{
    for (unsigned i = 0; i < 2; i++)
        free(run->twins[i].block);
}

/* Each of these comes seldom and goes soon, or the block would hardly get to work. */
static bool upset(trial *run, bool active) { return active ? !one_in(run, 4) : one_in(run, 150); }

void trial_operate(trial *run)
{
    if (one_in(run, run->stormy ? 6 : 20))
        run->stormy = !run->stormy;
    if (one_in(run, 15))
        ask_for_a_mode(run);
    if (one_in(run, 3))
        write_any(run, PFB_WRITER_HOST);

    const twin *first = &run->twins[0];
    const bool stopped = upset(run, first->block->stopped);
    const bool commanded = upset(run, first->device.failsafe_command);
    const bool disabled = upset(run, first->device.failsafe_disable);
    const bool out_of_service = upset(run, first->device.block.mode == PFB_MODE_OOS);
    for (unsigned i = 0; i < 2; i++) {
        twin *each = &run->twins[i];
        each->block->stopped = stopped;
        each->device.failsafe_command = commanded;
        each->device.failsafe_disable = disabled;
        each->device.block.mode = out_of_service ? PFB_MODE_OOS : PFB_MODE_AUTO;
    }
}

static pfb_status input_status(trial *run)
{
    static const pfb_status healthy[] = {PFB_GOOD, PFB_GOOD_CASCADE, PFB_GOOD_CASCADE,
                                         PFB_GOOD_INITIALIZATION_ACKNOWLEDGE};
    if (one_in(run, run->stormy ? 2 : 40))
        return (pfb_status)below(run, one_in(run, 3) ? PFB_UNCERTAIN : 256);
    return PICK(run, healthy);
}

static pfb_value input_value(trial *run, const pfb_parameter *row, bool wild, pfb_real_list *list)
{
    if (row->type == PFB_TYPE_REAL)
        return pfb_real(wild ? wild_real(run) : random_between(&run->random, run->low, run->high));
    if (row->type == PFB_TYPE_BOOL && !wild) {
        /* Mostly off, as many are switches that take a block out of control. */
        const bool on = pfb_value_of(row, run->twins[0].block).as.boolean;
        return pfb_boolean(on ? !one_in(run, 4) : one_in(run, 16));
    }
    return setting_for(run, row, list);
}

static void feed(trial *run, unsigned index)
{
    const pfb_parameter *row = pfb_parameter_at(run->type, index);
    pfb_real_list list;
    pfb_value value = input_value(run, row, run->stormy && one_in(run, 3), &list);
    write_both(run, PFB_WRITER_WIRE, index, value);
    if (pfb_parameter_status(run->type, index) == PFB_NO_PARAMETER)
        return;
    const pfb_status status = input_status(run);
    write_both(run, PFB_WRITER_WIRE, index + 1, pfb_integer(status));

    if (run->type->kind == PFB_KIND_SIMULATION)
        return; /* the plant does not know about statuses */
    if (pfb_is_bad(status))
        value = input_value(run, row, one_in(run, 2), &list);
    else if (row->type == PFB_TYPE_REAL && !isfinite(value.as.real))
        value.as.real = isnan(value.as.real) ? INFINITY : -value.as.real;
    else
        return;
    pfb_write_as(PFB_WRITER_WIRE, run->type, run->twins[1].block, index, value, NULL);
    run->twins_saw_different_values = true;
}

void trial_execute(trial *run)
{
    static const float ordinary[] = {0, 0.01f, 0.1f, 0.1f, 1, 1, 10};
    static const float wild[] = {1e-44f, 1e-9f, 86400, 3e38f, -1, NAN, INFINITY};
    for (unsigned index = 0; index < pfb_parameter_count(run->type); index++) {
        const pfb_parameter *row = pfb_parameter_at(run->type, index);
        if (row->direction == PFB_DIRECTION_INPUT && !pfb_parameter_is(row, PFB_DOMAIN_STATUS) &&
            !(run->unfed >> (index % 64) & 1) && !one_in(run, 5))
            feed(run, index);
    }
    run->dt = run->stormy && one_in(run, 6) ? PICK(run, wild) : PICK(run, ordinary);
    run->step++;
    for (unsigned i = 0; i < 2; i++) {
        run->type->execute(run->twins[i].block, run->dt);
        pfb_device_execute(&run->twins[i].device, run->dt);
    }
}

static void describe(char *text, size_t size, const pfb_parameter *row, const pfb_block *block)
{
    const pfb_value value = pfb_value_of(row, block);
    if (row->type == PFB_TYPE_REAL)
        snprintf(text, size, "%.9g", (double)value.as.real);
    else if (row->type == PFB_TYPE_BOOL)
        snprintf(text, size, "%s", value.as.boolean ? "TRUE" : "FALSE");
    else if (pfb_is_integer_type(row->type))
        snprintf(text, size, "0x%X", (unsigned)value.as.integer);
    else
        snprintf(text, size, "...");
}

void trial_print(const trial *run)
{
    printf("%s, seed %u, step %u, dt %g:", run->type->name, run->seed, run->step, (double)run->dt);
    for (unsigned index = 0; index < pfb_parameter_count(run->type); index++) {
        const pfb_parameter *row = pfb_parameter_at(run->type, index);
        char texts[2][32];
        for (unsigned i = 0; i < 2; i++)
            describe(texts[i], sizeof texts[i], row, run->twins[i].block);
        printf(" %s=%s", row->name, texts[0]);
        if (strcmp(texts[0], texts[1]) != 0)
            printf("(twin: %s)", texts[1]);
    }
    printf("\n");
}
