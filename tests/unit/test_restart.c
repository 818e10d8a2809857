/* What a block has counted, or how far it has come, through a real save and load. */
#include <pfb/on_off_tb.h>
#include <pfb/setpoint_ramp.h>
#include <pfb/totalizer.h>

#include "tests/support/flash.h"
#include "tests/support/unit.h"

static flash chip;
static pfb_store store;
static pfb_device device;
static pfb_totalizer totalizer;
static pfb_on_off_tb valve;
static pfb_setpoint_ramp ramp;

static const pfb_member members[] = {
    {&pfb_totalizer_type, &totalizer.block},
    {&pfb_on_off_tb_type, &valve.block},
    {&pfb_setpoint_ramp_type, &ramp.block},
};

/* The ramp goes from the measurement to 120 in 100 s, then to 20 in 200 s. */
static enum pfb_restart power_up(enum pfb_restart wanted)
{
    pfb_device_init(&device);
    pfb_totalizer_init(&totalizer);
    pfb_on_off_tb_init(&valve);
    pfb_setpoint_ramp_init(&ramp);
    pfb_device_attach(&device, members, 3);
    totalizer.out.value = 1e9f;
    ramp.end_values = (pfb_real_list){2, {120, 20}};
    ramp.durations = (pfb_real_list){2, {100, 200}};
    ramp.start_from_measurement = true;
    ramp.in = good(70);
    ramp.block.mode = PFB_MODE_AUTO;
    ramp.start = true;
    pfb_store_init(&store, &chip.medium, &device);
    return pfb_store_load(&store, wanted);
}

static void set_up(void)
{
    flash_init(&chip, 4096, 2, 4);
    ASSERT_EQUAL(power_up(PFB_RESTART_COLD), PFB_RESTART_FIRST);
}

static void restart(enum pfb_restart kind)
{
    CU_ASSERT(pfb_store_save(&store));
    ASSERT_EQUAL(power_up(kind), kind);
}

static void count(pfb_totalizer *block, pfb_analog rate, unsigned scans)
{
    block->in = rate;
    while (scans-- > 0)
        pfb_totalizer_execute(block, 0.01f);
}

static void a_total_comes_back_to_the_last_bit(void)
{
    for (unsigned kind = PFB_RESTART_COLD; kind <= PFB_RESTART_WARM; kind++) {
        set_up();
        count(&totalizer, good(0.001f), 1000);
        count(&totalizer, (pfb_analog){0.002f, PFB_UNCERTAIN}, 500);
        pfb_totalizer unbroken = totalizer;
        restart((enum pfb_restart)kind);
        count(&totalizer, good(0.003f), 1000);
        count(&unbroken, good(0.003f), 1000);
        for (unsigned part = 0; part < 3; part++)
            ASSERT_NEAR(totalizer.total.part[part], unbroken.total.part[part], 0);
        ASSERT_NEAR(totalizer.total.part[1], 0.05, 1e-8);
        ASSERT_NEAR(totalizer.good_share, 80, 1e-4);
        ASSERT_EQUAL(totalizer.out.status, PFB_UNCERTAIN_SUBNORMAL);
    }
}

static void a_reset_input_that_stays_on_does_not_reset_again(void)
{
    set_up();
    for (unsigned round = 0; round < 2; round++) {
        totalizer.reset_in = (pfb_discrete){true, PFB_GOOD};
        count(&totalizer, good(1), 101);
        restart(PFB_RESTART_WARM);
    }
    ASSERT_NEAR(totalizer.out.value, 2.01, 1e-6);
    ASSERT_EQUAL(totalizer.reset_count, 1);
    ASSERT_NEAR(totalizer.last_total, 1e9, 0);
}

static void switch_to(bool open)
{
    valve.setpoint = (pfb_discrete){open, PFB_GOOD};
    pfb_on_off_tb_execute(&valve, 1);
}

static void the_travel_count_comes_back_with_its_half_cycle(void)
{
    for (unsigned kind = PFB_RESTART_COLD; kind <= PFB_RESTART_WARM; kind++) {
        set_up();
        for (unsigned change = 1; change <= 7; change++)
            switch_to(change % 2);
        ASSERT_EQUAL(valve.travel_count, 3);
        restart((enum pfb_restart)kind);
        switch_to(false);
        ASSERT_EQUAL(valve.travel_count, 4);
    }
}

static float ramp_for(float seconds)
{
    pfb_setpoint_ramp_execute(&ramp, seconds);
    return ramp.output.out.value;
}

static void a_ramp_resumes_when_warm_and_begins_again_when_cold(void)
{
    set_up();
    ramp.in = good(20);
    ramp_for(0);
    ASSERT_NEAR(ramp_for(30), 50, 1e-4);
    restart(PFB_RESTART_WARM);
    ASSERT_NEAR(ramp_for(0), 50, 1e-4);
    ASSERT_NEAR(ramp_for(20), 70, 1e-4);
    ASSERT_NEAR(ramp_for(90), 100, 1e-4);
    restart(PFB_RESTART_WARM);
    ASSERT_NEAR(ramp_for(0), 100, 1e-4);
    ASSERT_NEAR(ramp_for(10), 95, 1e-4);
    ASSERT_EQUAL(ramp.segment, 2);
    ASSERT_NEAR(ramp.time_left, 150, 0);

    restart(PFB_RESTART_COLD);
    ASSERT_NEAR(ramp_for(0), 70, 0);
    ASSERT_NEAR(ramp.time_left, 300, 0);
}

static void a_warm_restart_does_not_run_a_finished_or_abandoned_ramp(void)
{
    set_up();
    ramp_for(0);
    ramp_for(300);
    restart(PFB_RESTART_WARM);
    ramp.start = true; /* as a wire would */
    ASSERT_NEAR(ramp_for(1), 20, 0);
    CU_ASSERT(ramp.done);

    ramp.reset = true;
    ramp_for(1);
    restart(PFB_RESTART_WARM);
    ramp_for(1);
    ASSERT_EQUAL(ramp.ramp_state, PFB_RAMP_READY);
}

static void a_factory_reset_clears_them(void)
{
    set_up();
    totalizer.reset = true;
    count(&totalizer, good(1), 100);
    switch_to(true);
    switch_to(false);
    ramp_for(0);
    CU_ASSERT(totalizer.reset_count == 1 && valve.travel_count == 1);
    device.factory_reset = true;
    pfb_device_execute(&device, 0);
    CU_ASSERT(totalizer.reset_count == 0 && valve.travel_count == 0);
    ASSERT_NEAR(totalizer.total.part[0], 0, 0);
    ASSERT_EQUAL(ramp.ramp_state, PFB_RAMP_READY);
}

CU_TestInfo unit_tests[] = {
    TEST(a_total_comes_back_to_the_last_bit),
    TEST(a_reset_input_that_stays_on_does_not_reset_again),
    TEST(the_travel_count_comes_back_with_its_half_cycle),
    TEST(a_ramp_resumes_when_warm_and_begins_again_when_cold),
    TEST(a_warm_restart_does_not_run_a_finished_or_abandoned_ramp),
    TEST(a_factory_reset_clears_them),
    CU_TEST_INFO_NULL,
};
