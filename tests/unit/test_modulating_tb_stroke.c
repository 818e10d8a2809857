#include <pfb/modulating_tb.h>
#include <pfb/sim_valve.h>

#include "tests/support/unit.h"

#include <math.h>

typedef struct rig {
    pfb_modulating_tb driver;
    pfb_sim_valve valve;
    bool sensor_broken;
    float lowest, highest;
} rig;

static void run(rig *r, unsigned scans)
{
    for (unsigned scan = 0; scan < scans; scan++) {
        /* As an output block does while it is not listened to. */
        if (pfb_code_of(r->driver.readback.status) == PFB_GOOD_LOCAL_OVERRIDE)
            r->driver.setpoint.value = r->driver.readback.value;
        r->driver.position = r->sensor_broken ? good(NAN) : r->valve.out;
        pfb_modulating_tb_execute(&r->driver, 0.1f);
        r->valve.in = good(r->driver.demand);
        pfb_sim_valve_execute(&r->valve, 0.1f);
        r->lowest = fminf(r->lowest, r->valve.out.value);
        r->highest = fmaxf(r->highest, r->valve.out.value);
    }
}

/* A valve at 40 %, with a command about to be taken. */
static rig commanded(uint8_t command, float closed, float open)
{
    rig r = {0};
    pfb_modulating_tb_init(&r.driver);
    pfb_sim_valve_init(&r.valve);
    r.driver.use_position = true;
    r.driver.setpoint = good(40);
    r.valve.travel_time = 10;
    r.valve.closed_position = closed;
    r.valve.open_position = open;
    run(&r, 100);
    r.lowest = r.highest = r.valve.out.value;
    r.driver.test_command = command;
    return r;
}

static rig calibration(void) { return commanded(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION, 0, 100); }

static void run_until_handed_back(rig *r)
{
    run(r, 4000);
    ASSERT_EQUAL(r->driver.block.actual_mode, PFB_MODE_AUTO);
}

static void a_stroke_test_moves_both_ways_and_hands_back_without_a_bump(void)
{
    rig r = commanded(PFB_ACTUATOR_COMMAND_STROKE_TEST, 0, 100);
    run(&r, 1);
    ASSERT_EQUAL(r.driver.test_command, PFB_ACTUATOR_COMMAND_NONE);
    ASSERT_EQUAL(r.driver.test_result, PFB_STROKE_RUNNING);
    ASSERT_EQUAL(r.driver.block.mode_reason, PFB_REASON_TESTING);
    run_until_handed_back(&r);
    ASSERT_EQUAL(r.driver.test_result, PFB_STROKE_SUCCESS);
    ASSERT_NEAR(r.lowest, 30, 0);
    ASSERT_NEAR(r.highest, 50, 0);
    ASSERT_NEAR(r.driver.demand, 40, 0);
}

static void a_stuck_valve_fails_both_however_short_the_stroke(void)
{
    rig r = commanded(PFB_ACTUATOR_COMMAND_STROKE_TEST, 0, 100);
    r.driver.test_travel = 2;
    r.valve.fault = PFB_VALVE_FAULT_STUCK;
    run(&r, 1);
    r.driver.test_command = PFB_ACTUATOR_COMMAND_SELF_CALIBRATION;
    run_until_handed_back(&r);
    ASSERT_EQUAL(r.driver.test_result, PFB_STROKE_MECHANICAL_ERROR);
    ASSERT_EQUAL(r.driver.self_calib_status, PFB_STROKE_MECHANICAL_ERROR);
    ASSERT_EQUAL(r.driver.block.error, PFB_ERROR_MAINTENANCE_NOW);
}

static void a_calibration_corrects_the_readback(void)
{
    rig r = commanded(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION, 6, 96);
    ASSERT_NEAR(r.driver.readback.value, 42, 1e-4);
    run_until_handed_back(&r);
    ASSERT_EQUAL(r.driver.self_calib_status, PFB_STROKE_SUCCESS);
    ASSERT_NEAR(r.driver.closed_position, 6, 1e-4);
    ASSERT_NEAR(r.driver.open_position, 96, 1e-4);
    ASSERT_EQUAL(r.driver.block.revision, 1);
    ASSERT_NEAR(r.driver.demand, 40, 1e-4);
    ASSERT_NEAR(r.driver.readback.value, 40, 1e-4);
}

static void expect_failure(rig *r, uint8_t result)
{
    run_until_handed_back(r);
    ASSERT_EQUAL(r->driver.self_calib_status, result);
    CU_ASSERT(r->driver.closed_position == 0 && r->driver.open_position == 100);
    ASSERT_EQUAL(r->driver.block.revision, 0);
}

static void a_failed_calibration_says_why_and_changes_nothing(void)
{
    rig r = commanded(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION, 15, 110);
    expect_failure(&r, PFB_STROKE_ZERO_POINT_ERROR);
    r = commanded(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION, 0, 70);
    expect_failure(&r, PFB_STROKE_MECHANICAL_ERROR);
    r = calibration();
    r.driver.stroke_timeout = 9;
    expect_failure(&r, PFB_STROKE_TIMEOUT);
    r = calibration();
    r.driver.use_position = false;
    expect_failure(&r, PFB_STROKE_NO_FEEDBACK);
    ASSERT_NEAR(r.lowest, r.highest, 0);
}

static void an_abort_or_a_lost_sensor_takes_the_valve_back(void)
{
    rig r = calibration();
    run(&r, 150);
    CU_ASSERT(r.valve.out.value > 60);
    rig blind = r;
    r.driver.test_command = PFB_ACTUATOR_COMMAND_ABORT;
    expect_failure(&r, PFB_STROKE_ABORTED);
    ASSERT_NEAR(r.valve.out.value, 40, 0);
    blind.sensor_broken = true;
    expect_failure(&blind, PFB_STROKE_NO_FEEDBACK);
    ASSERT_NEAR(blind.valve.out.value, 40, 0);
}

static void failsafe_ends_it_at_once(void)
{
    static const pfb_status causes[] = {PFB_BAD, PFB_GOOD_FAILSAFE_ACTIVE, PFB_GOOD_LOCAL_OVERRIDE};
    static const float demands[] = {0, 25, 40};
    for (unsigned i = 0; i < 3; i++) {
        rig r = calibration();
        run(&r, 150);
        r.driver.setpoint = (pfb_analog){25, causes[i]};
        r.driver.test_command = PFB_ACTUATOR_COMMAND_STROKE_TEST;
        pfb_modulating_tb_execute(&r.driver, 0.1f);
        ASSERT_NEAR(r.driver.demand, demands[i], 0);
        ASSERT_EQUAL(r.driver.self_calib_status, PFB_STROKE_EMERGENCY_OVERRIDE);
        ASSERT_EQUAL(r.driver.test_result, PFB_STROKE_EMERGENCY_OVERRIDE);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(a_stroke_test_moves_both_ways_and_hands_back_without_a_bump),
    TEST(a_stuck_valve_fails_both_however_short_the_stroke),
    TEST(a_calibration_corrects_the_readback),
    TEST(a_failed_calibration_says_why_and_changes_nothing),
    TEST(an_abort_or_a_lost_sensor_takes_the_valve_back),
    TEST(failsafe_ends_it_at_once),
    CU_TEST_INFO_NULL,
};
