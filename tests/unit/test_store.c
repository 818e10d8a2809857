#include "tests/support/flash.h"
#include "tests/support/loop_device.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

enum {
    DEVICE = 0,
    INPUT = 2,
    PID = 3,
    OUTPUT = 4
};

static flash chip;
static loop_device loop;
static pfb_store store;

static enum pfb_restart start_on(const pfb_medium *medium, enum pfb_restart wanted)
{
    loop_start(&loop);
    pfb_store_init(&store, medium, &loop.device);
    return pfb_store_load(&store, wanted);
}

static enum pfb_restart restart(enum pfb_restart wanted)
{
    chip.power = -1;
    chip.cut = false;
    return start_on(&chip.medium, wanted);
}

static void start_blank(void)
{
    flash_init(&chip, 4096, 2, 8);
    ASSERT_EQUAL(restart(PFB_RESTART_WARM), PFB_RESTART_FIRST);
}

static void set(unsigned block, const char *name, pfb_value value)
{
    ASSERT_EQUAL(loop_write(&loop, block, name, value), PFB_OK);
}

/* A set of values from the start, middle and end of the image. Set 0 is the starting values. */
static bool save_set(unsigned number)
{
    loop.device.message[0] = (char)number;
    loop.pid.gain = 2 + (float)number;
    loop.valve.stroke_timeout = 120 + (float)number;
    return pfb_store_save(&store);
}

static bool holds_set(unsigned number)
{
    return loop.device.message[0] == (char)number && loop.pid.gain == 2 + (float)number &&
           loop.valve.stroke_timeout == 120 + (float)number;
}

/* Gives false once there was power enough for the whole save. */
static bool cut_save(uint16_t write_size, bool tears, unsigned earlier, long power)
{
    flash_init(&chip, 2048, 2, write_size);
    chip.tears = tears;
    restart(PFB_RESTART_COLD);
    for (unsigned number = 1; number <= earlier; number++)
        save_set(number);
    chip.power = power;
    const bool saved = save_set(earlier + 1);
    restart(PFB_RESTART_COLD);
    CU_ASSERT(holds_set(earlier + 1) || (!saved && holds_set(earlier)));
    CU_ASSERT_FALSE(loop.device.data_lost);
    CU_ASSERT(save_set(99));
    restart(PFB_RESTART_COLD);
    CU_ASSERT(holds_set(99) && !loop.device.data_lost);
    return !saved;
}

static void cut_everywhere(uint16_t write_size, bool tears, unsigned earlier, long at_least)
{
    long power = 0;
    while (cut_save(write_size, tears, earlier, power))
        power++;
    CU_ASSERT(power > at_least);
}

/* Two images fit in a bank: the second save adds to one, and the fifth erases a used one. */
static void a_power_cut_at_any_byte_leaves_the_old_set_or_the_new(void)
{
    cut_everywhere(8, true, 0, 2048);
    cut_everywhere(1, false, 1, 500);
    cut_everywhere(32, true, 1, 500);
    cut_everywhere(4, false, 4, 2048);
    cut_everywhere(8, true, 4, 2048);
}

static void damage_to_any_byte_is_reported_or_harmless(void)
{
    for (unsigned saves = 1; saves <= 3; saves++) {
        flash_init(&chip, 2048, 2, 8);
        restart(PFB_RESTART_COLD);
        for (unsigned number = 1; number <= saves; number++)
            save_set(number);
        unsigned losses = 0;
        for (unsigned at = 0; at < 4096; at++) {
            if (!chip.programmed[at])
                continue;
            chip.bytes[at] ^= 0x10;
            const enum pfb_restart kind = restart(PFB_RESTART_WARM);
            const bool older = holds_set(0) || holds_set(1) || holds_set(2);
            CU_ASSERT(holds_set(saves) || (older && loop.device.data_lost));
            CU_ASSERT(holds_set(saves) || kind != PFB_RESTART_WARM);
            CU_ASSERT(holds_set(0) == (kind == PFB_RESTART_DEFAULTS));
            losses += loop.device.data_lost;
            chip.bytes[at] ^= 0x10;
        }
        CU_ASSERT(losses > 500);
    }
}

static void a_loss_is_a_fault_until_it_is_reset_even_across_restarts(void)
{
    start_blank();
    save_set(1);
    chip.bytes[40] ^= 1;
    ASSERT_EQUAL(restart(PFB_RESTART_WARM), PFB_RESTART_DEFAULTS);
    CU_ASSERT(pfb_store_save(&store));
    ASSERT_EQUAL(restart(PFB_RESTART_WARM), PFB_RESTART_WARM);
    loop_run(&loop, 5);
    ASSERT_EQUAL(loop.device.application_state, PFB_APPLICATION_FAULTED);
    set(DEVICE, "FAULT_RESET", pfb_boolean(true));
    loop_run(&loop, 1);
    ASSERT_EQUAL(loop.device.status, 0);
    pfb_store_execute(&store, 2);
    restart(PFB_RESTART_WARM);
    CU_ASSERT_FALSE(loop.device.data_lost);
}

static void a_read_that_fails_at_any_point_applies_all_or_nothing(void)
{
    start_blank();
    save_set(1);
    const unsigned writes = chip.writes;
    long reads = 0;
    do {
        chip.reads = reads++;
        const enum pfb_restart kind = restart(PFB_RESTART_COLD);
        CU_ASSERT(kind == PFB_RESTART_COLD ? holds_set(1) : holds_set(0) && loop.device.data_lost);
        pfb_store_execute(&store, 1e6f);
    } while (chip.reads == 0);
    CU_ASSERT(holds_set(1) && reads > 500 && chip.writes == writes);
}

static void a_failing_store_is_a_fault_until_a_save_succeeds(void)
{
    start_blank();
    save_set(1);
    chip.worn = true;
    for (unsigned attempt = 0; attempt < 5; attempt++)
        CU_ASSERT_FALSE(save_set(2));
    set(DEVICE, "MODE", pfb_integer(PFB_MODE_OOS));
    loop_run(&loop, 1);
    CU_ASSERT(loop.device.block.error & PFB_ERROR_MEMORY_FAILURE);
    CU_ASSERT(loop.device.status & PFB_DEVICE_FAILURE);
    restart(PFB_RESTART_COLD);
    CU_ASSERT(holds_set(1));

    CU_ASSERT_FALSE(save_set(3));
    chip.worn = false;
    pfb_store_execute(&store, 60);
    loop_run(&loop, 5);
    ASSERT_EQUAL(loop.device.status, 0);
    restart(PFB_RESTART_COLD);
    CU_ASSERT(holds_set(3));
}

static void an_unfit_medium_is_refused(void)
{
    const uint16_t shapes[][3] = {
        {256, 2, 8}, {2048, 1, 8}, {2048, 2, 0}, {2048, 2, 64}, {0, 0, 1}};
    for (unsigned i = 0; i < 5; i++) {
        flash_init(&chip, shapes[i][0], shapes[i][1], shapes[i][2]);
        restart(PFB_RESTART_COLD);
        CU_ASSERT(!save_set(1) && chip.erasures == 0);
    }
    flash_init(&chip, 2048, 2, 8);
    pfb_store_init(&store, &chip.medium, &loop.device);
    CU_ASSERT(!save_set(1) && chip.erasures == 0);
}

/* Counts the saves in that many seconds, calling `each_second` if there is one. */
static unsigned saves_in(unsigned seconds, void (*each_second)(unsigned))
{
    unsigned saves = 0;
    for (unsigned second = 0; second < seconds; second++) {
        const unsigned writes = chip.writes;
        if (each_second)
            each_second(second);
        pfb_store_execute(&store, 1);
        saves += chip.writes != writes;
    }
    return saves;
}

static void measure(unsigned second) { loop.input.measurement.value = (float)second; }
static void control(unsigned second) { loop.pid.out.value = (float)second / 1000; }
static void operate(unsigned second) { set(PID, "SETPOINT", pfb_real((float)second)); }

static void saves_are_prompt_for_people_and_spaced_for_the_process(void)
{
    start_blank();
    set(PID, "GAIN", pfb_real(5));
    ASSERT_EQUAL(saves_in(2, NULL), 1);
    ASSERT_EQUAL(saves_in(86400, measure), 0);
    ASSERT_EQUAL(saves_in(86400, control), 96);
    set(PID, "MODE", pfb_integer(PFB_MODE_MAN));
    ASSERT_EQUAL(saves_in(2, NULL), 1);
    const unsigned saves = saves_in(86400, operate);
    CU_ASSERT(saves >= 96 && saves <= 2 * 96 + 16);

    set(DEVICE, "FACTORY_RESET", pfb_boolean(true));
    loop_run(&loop, 1);
    ASSERT_EQUAL(saves_in(2, NULL), 1);
    restart(PFB_RESTART_COLD);
    CU_ASSERT(holds_set(0));
}

static void service_switches_are_not_kept(void)
{
    start_blank();
    loop.device.in_service = true;
    set(INPUT, "SIMULATE", pfb_boolean(true));
    set(DEVICE, "FAILSAFE_DISABLE", pfb_boolean(true));
    set(DEVICE, "FAILSAFE_COMMAND", pfb_boolean(true));
    set(DEVICE, "WRITE_LOCK", pfb_boolean(true));
    pfb_store_save(&store);
    restart(PFB_RESTART_WARM);
    CU_ASSERT(!loop.input.simulate && !loop.device.failsafe_disable);
    CU_ASSERT(loop.device.failsafe_command && loop.device.write_lock);
}

static void the_state_before_a_restart_returns(void)
{
    start_blank();
    set(DEVICE, "MODE", pfb_integer(PFB_MODE_MAN));
    loop_run(&loop, 1);
    set(INPUT, "MEASUREMENT_VALUE", pfb_real(42));
    pfb_store_save(&store);
    restart(PFB_RESTART_COLD);
    loop_run(&loop, 1);
    ASSERT_EQUAL(loop.device.application_state, PFB_APPLICATION_MANUAL);
    ASSERT_NEAR(loop.input.measurement.value, 42, 0);
}

static void assert_closes_at(float demand)
{
    for (unsigned pass = 0; pass < 10; pass++) {
        loop_run(&loop, 1);
        ASSERT_NEAR(loop.valve.demand, demand, 0.03); /* the integral adds 0.002 in a pass */
    }
    CU_ASSERT(loop.pid.block.actual_mode == PFB_MODE_AUTO && loop.pid.setpoint == 101);
    ASSERT_EQUAL(loop.output.block.actual_mode, PFB_MODE_CAS);
}

static void run_at_60_and_save(uint8_t failsafe_action)
{
    start_blank();
    loop.output.out.value = 60;
    loop.pid.setpoint = 101;
    loop.output.failsafe_action = failsafe_action;
    loop.output.failsafe_value = 25;
    assert_closes_at(60);
    CU_ASSERT(pfb_store_save(&store));
}

static void a_warm_restart_has_no_bump(void)
{
    run_at_60_and_save(PFB_FAILSAFE_DE_ENERGIZE);
    const float demand = loop.valve.demand;
    ASSERT_EQUAL(restart(PFB_RESTART_WARM), PFB_RESTART_WARM);
    ASSERT_NEAR(loop.valve.demand, demand, 0);
    assert_closes_at(demand);
}

static void a_cold_restart_is_a_return_from_failsafe(void)
{
    const float demands[] = {
        [PFB_FAILSAFE_DE_ENERGIZE] = 0, [PFB_FAILSAFE_HOLD] = 60, [PFB_FAILSAFE_TO_VALUE] = 25};
    for (unsigned action = 0; action < 3; action++) {
        run_at_60_and_save((uint8_t)action);
        loop.device.failsafe_command = true;
        loop_run(&loop, 3);
        loop.device.failsafe_command = false;
        const float held = action == PFB_FAILSAFE_HOLD ? loop.valve.demand : demands[action];
        assert_closes_at(held);

        ASSERT_EQUAL(restart(PFB_RESTART_COLD), PFB_RESTART_COLD);
        CU_ASSERT(loop.valve.demand == 0 && loop.pid.out.value == 0);
        ASSERT_NEAR(loop.output.out.value, held, 0.03);
        assert_closes_at(loop.output.out.value);
    }
}

static bool read_file(void *file, uint32_t address, void *bytes, uint32_t size)
{
    memset(bytes, 0xFF, size);
    return fseek(file, address, SEEK_SET) == 0 &&
           (fread(bytes, 1, size, file) == size || !ferror(file));
}

static bool write_file(void *file, uint32_t address, const void *bytes, uint32_t size)
{
    return fseek(file, address, SEEK_SET) == 0 && fwrite(bytes, 1, size, file) == size;
}

static bool erase_file(void *file, uint32_t address, uint32_t size)
{
    bool done = fseek(file, address, SEEK_SET) == 0;
    for (uint32_t i = 0; i < size && done; i++)
        done = fputc(0xFF, file) != EOF;
    return done;
}

static bool sync_file(void *file) { return fflush(file) == 0; }

static void a_file_serves_as_a_medium(void)
{
    FILE *file = tmpfile();
    CU_ASSERT_PTR_NOT_NULL_FATAL(file);
    loop_start(&loop);
    const pfb_medium medium = {
        read_file, write_file, erase_file, sync_file, file, pfb_store_size(&loop.device), 2, 32};
    ASSERT_EQUAL(start_on(&medium, PFB_RESTART_COLD), PFB_RESTART_FIRST);
    for (unsigned number = 1; number < 6; number++) {
        CU_ASSERT(save_set(number));
        ASSERT_EQUAL(start_on(&medium, PFB_RESTART_COLD), PFB_RESTART_COLD);
        CU_ASSERT(holds_set(number));
    }
    fclose(file);
}

CU_TestInfo unit_tests[] = {
    TEST(a_power_cut_at_any_byte_leaves_the_old_set_or_the_new),
    TEST(damage_to_any_byte_is_reported_or_harmless),
    TEST(a_loss_is_a_fault_until_it_is_reset_even_across_restarts),
    TEST(a_read_that_fails_at_any_point_applies_all_or_nothing),
    TEST(a_failing_store_is_a_fault_until_a_save_succeeds),
    TEST(an_unfit_medium_is_refused),
    TEST(saves_are_prompt_for_people_and_spaced_for_the_process),
    TEST(service_switches_are_not_kept),
    TEST(the_state_before_a_restart_returns),
    TEST(a_warm_restart_has_no_bump),
    TEST(a_cold_restart_is_a_return_from_failsafe),
    TEST(a_file_serves_as_a_medium),
    CU_TEST_INFO_NULL,
};
