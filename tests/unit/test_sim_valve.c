#include <pfb/sim_valve.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_sim_valve fresh(void)
{
    pfb_sim_valve valve;
    pfb_sim_valve_init(&valve);
    return valve;
}

static float drive(pfb_sim_valve *valve, float demand, float dt)
{
    valve->in = good(demand);
    pfb_sim_valve_execute(valve, dt);
    return valve->out.value;
}

static void stays_at_its_starting_value_until_it_has_a_demand(void)
{
    pfb_sim_valve valve = fresh();
    const unsigned out = pfb_parameter_index(&pfb_sim_valve_type, "OUT_VALUE");
    ASSERT_EQUAL(pfb_preset(&pfb_sim_valve_type, &valve.block, out, pfb_real(40)), PFB_OK);
    pfb_sim_valve_type.start(&valve);
    ASSERT_EQUAL(valve.out.status, PFB_GOOD);
    pfb_sim_valve_execute(&valve, 1);
    ASSERT_NEAR(valve.out.value, 40, 0);
    ASSERT_NEAR(drive(&valve, NAN, 1), 40, 0);
}

static void travels_at_a_steady_speed(void)
{
    pfb_sim_valve valve = fresh();
    valve.travel_time = 20;
    ASSERT_NEAR(drive(&valve, 100, 0), 0, 0);
    for (unsigned scan = 0; scan < 1000; scan++)
        drive(&valve, 3e38f, 0.01f);
    ASSERT_NEAR(valve.out.value, 50, 1e-4);
    ASSERT_NEAR(drive(&valve, 42, 1), 45, 1e-4);
    ASSERT_NEAR(drive(&valve, 42, 1), 42, 0);
}

static void sticks_then_slips_and_still_closes(void)
{
    pfb_sim_valve valve = fresh();
    valve.stiction = 3;
    valve.travel_time = 50;
    ASSERT_NEAR(drive(&valve, 3, 1), 0, 0);
    ASSERT_NEAR(drive(&valve, 4, 1), 2, 0);
    ASSERT_NEAR(drive(&valve, 3, 1), 3, 0);
    ASSERT_NEAR(drive(&valve, 1, 1), 3, 0);
    ASSERT_NEAR(drive(&valve, 0, 2), 0, 0);
}

static void spreads_the_demand_between_its_end_stops(void)
{
    pfb_sim_valve valve = fresh();
    valve.closed_position = 4;
    valve.open_position = 94;
    pfb_sim_valve_type.start(&valve);
    ASSERT_NEAR(valve.out.value, 4, 0);
    ASSERT_NEAR(drive(&valve, 50, 1), 49, 1e-5);
    ASSERT_NEAR(drive(&valve, 120, 1), 94, 1e-5);
    valve.open_position = 4;
    ASSERT_NEAR(drive(&valve, 0, 1), 94, 1e-5);
    ASSERT_EQUAL(valve.out.status, PFB_BAD_CONFIGURATION_ERROR);
}

static void faults_stop_it_or_close_it(void)
{
    pfb_sim_valve valve = fresh();
    drive(&valve, 30, 1);
    valve.fault = PFB_VALVE_FAULT_STUCK;
    ASSERT_NEAR(drive(&valve, 100, 1), 30, 0);
    valve.fault = PFB_VALVE_FAULT_AIR_LOSS;
    ASSERT_NEAR(drive(&valve, 100, 1), 0, 0);
    valve.fault = PFB_VALVE_FAULT_NONE;
    ASSERT_NEAR(drive(&valve, 60, 1), 60, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(stays_at_its_starting_value_until_it_has_a_demand),
    TEST(travels_at_a_steady_speed),
    TEST(sticks_then_slips_and_still_closes),
    TEST(spreads_the_demand_between_its_end_stops),
    TEST(faults_stop_it_or_close_it),
    CU_TEST_INFO_NULL,
};
