#include <pfb/device.h>
#include <pfb/modulating_tb.h>

#include "tests/support/unit.h"

#include <math.h>

static float send(pfb_modulating_tb *valve, float value, pfb_status status)
{
    valve->setpoint = (pfb_analog){value, status};
    pfb_modulating_tb_execute(valve, 1);
    return valve->demand;
}

/* Its own fail-safe is at 20. */
static pfb_modulating_tb half_open(void)
{
    pfb_modulating_tb valve;
    pfb_modulating_tb_init(&valve);
    valve.cutoff_min = 2;
    valve.cutoff_max = 98;
    valve.deadband = 1;
    valve.failsafe_action = PFB_FAILSAFE_TO_VALUE;
    valve.failsafe_value = 20;
    send(&valve, 50, PFB_GOOD);
    return valve;
}

static pfb_result set(pfb_modulating_tb *valve, const char *name, float value)
{
    return write_named(&pfb_modulating_tb_type, &valve->block, name, pfb_real(value));
}

static void cuts_off_and_ignores_small_changes(void)
{
    pfb_modulating_tb valve = half_open();
    ASSERT_NEAR(send(&valve, 50.8f, PFB_GOOD), 50, 0);
    ASSERT_NEAR(send(&valve, 51.5f, PFB_UNCERTAIN), 51.5, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_GOOD);
    ASSERT_NEAR(valve.readback.value, 51.5, 0);
    ASSERT_NEAR(send(&valve, 2, PFB_GOOD), 2, 0);
    ASSERT_NEAR(send(&valve, 1.5f, PFB_GOOD), 0, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_GOOD | PFB_LOW_LIMITED);
    ASSERT_NEAR(send(&valve, 98.5f, PFB_GOOD), 100, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_GOOD | PFB_HIGH_LIMITED);
    ASSERT_EQUAL(set(&valve, "SETP_CUTOFF_MIN", 99), PFB_REFUSED_CONFLICT);

    valve.cutoff_min = 0;
    ASSERT_NEAR(send(&valve, 0.5f, PFB_GOOD), 0.5, 0);
    ASSERT_NEAR(send(&valve, 0, PFB_GOOD), 0, 0);
}

static void obeys_the_output_blocks_failsafe(void)
{
    pfb_modulating_tb valve = half_open();
    ASSERT_NEAR(send(&valve, 80, PFB_GOOD_LOCAL_OVERRIDE | PFB_CONSTANT), 50, 0);
    ASSERT_NEAR(send(&valve, 50.5f, PFB_GOOD_FAILSAFE_ACTIVE | PFB_CONSTANT), 50.5, 0);
    ASSERT_NEAR(send(&valve, 1, PFB_GOOD_FAILSAFE_ACTIVE), 1, 0);
    ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_EQUAL(valve.readback.status, PFB_GOOD);
}

static void takes_its_own_action_without_a_usable_setpoint(void)
{
    static const pfb_analog causes[] = {{70, PFB_BAD_NOT_CONNECTED},
                                        {NAN, PFB_GOOD_FAILSAFE_ACTIVE},
                                        {70, PFB_GOOD_INITIATE_FAILSAFE}};
    static const float demands[] = {0, 50, 20};
    for (unsigned cause = 0; cause < 3; cause++)
        for (uint8_t action = 0; action < 3; action++) {
            pfb_modulating_tb valve = half_open();
            valve.failsafe_action = action;
            ASSERT_NEAR(send(&valve, causes[cause].value, causes[cause].status), demands[action],
                        0);
            ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
            ASSERT_EQUAL(pfb_code_of(valve.readback.status), PFB_GOOD_FAILSAFE_ACTIVE);
            ASSERT_NEAR(send(&valve, 60, PFB_GOOD), 60, 0);
        }
}

static void manual_and_out_of_service_ignore_the_setpoint(void)
{
    pfb_modulating_tb valve = half_open();
    ASSERT_EQUAL(set(&valve, "ACTUATOR_DEMAND", 1), PFB_REFUSED_WRONG_MODE);
    valve.block.mode = PFB_MODE_MAN;
    ASSERT_EQUAL(set(&valve, "ACTUATOR_DEMAND", 1), PFB_OK);
    ASSERT_NEAR(send(&valve, 70, PFB_BAD), 1, 0);
    ASSERT_NEAR(send(&valve, 70, PFB_GOOD_FAILSAFE_ACTIVE), 1, 0);
    ASSERT_EQUAL(pfb_code_of(valve.readback.status), PFB_GOOD_NOT_INVITED);
    valve.block.mode = PFB_MODE_OOS;
    valve.cutoff_min = 99;
    ASSERT_NEAR(send(&valve, 70, PFB_BAD), 1, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_BAD_OUT_OF_SERVICE);
}

static void a_stop_overrides_every_mode(void)
{
    static const uint8_t modes[] = {PFB_MODE_AUTO, PFB_MODE_MAN, PFB_MODE_OOS};
    for (unsigned i = 0; i < 3; i++) {
        pfb_modulating_tb valve = half_open();
        valve.block.mode = modes[i];
        valve.block.stopped = true;
        ASSERT_NEAR(send(&valve, 70, PFB_GOOD_LOCAL_OVERRIDE), 50, 0);
        ASSERT_NEAR(send(&valve, 70, PFB_GOOD_FAILSAFE_ACTIVE), 70, 0);
        ASSERT_NEAR(send(&valve, 70, PFB_GOOD), 20, 0);
        ASSERT_EQUAL(valve.block.actual_mode, PFB_MODE_LO);
        ASSERT_EQUAL(valve.block.mode_reason, PFB_REASON_RESOURCE_STOPPED);
    }
}

static void the_device_commands_and_disables_failsafe(void)
{
    pfb_modulating_tb valve = half_open();
    const pfb_member members[] = {{&pfb_modulating_tb_type, &valve.block}};
    pfb_device device;
    pfb_device_init(&device);
    pfb_device_attach(&device, members, 1);
    device.in_service = device.failsafe_disable = device.failsafe_command = true;
    ASSERT_NEAR(send(&valve, 70, PFB_BAD), 50, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_GOOD | PFB_CONSTANT);
    device.failsafe_disable = false;
    ASSERT_NEAR(send(&valve, 70, PFB_GOOD), 20, 0);
    ASSERT_EQUAL(valve.block.error, PFB_ERROR_DEVICE_FAILSAFE | PFB_ERROR_LOCAL_OVERRIDE);
}

static void a_configuration_error_takes_the_action_or_de_energises(void)
{
    pfb_modulating_tb valve = half_open();
    valve.deadband = NAN;
    ASSERT_NEAR(send(&valve, 70, PFB_GOOD), 20, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_BAD_CONFIGURATION_ERROR);
    ASSERT_EQUAL(valve.block.mode_reason, PFB_REASON_CONFIGURATION_ERROR);
    valve.failsafe_value = NAN;
    ASSERT_NEAR(send(&valve, 70, PFB_GOOD), 0, 0);
}

static void control_goes_on_with_a_broken_position_sensor(void)
{
    pfb_modulating_tb valve = half_open();
    set(&valve, "POSITION_MEASURE", 48);
    send(&valve, 50, PFB_GOOD);
    ASSERT_NEAR(valve.readback.value, 48, 0);
    valve.position.status = PFB_UNCERTAIN;
    send(&valve, 50, PFB_GOOD);
    ASSERT_EQUAL(valve.readback.status, PFB_UNCERTAIN);
    valve.position = good(3e38f);
    ASSERT_NEAR(send(&valve, 60, PFB_GOOD), 60, 0);
    ASSERT_EQUAL(valve.readback.status, PFB_BAD_SENSOR_FAILURE);
    ASSERT_NEAR(valve.readback.value, 48, 0);
    ASSERT_EQUAL(valve.block.error, PFB_ERROR_READBACK_FAILED);
    valve.block.mode = PFB_MODE_MAN;
    send(&valve, 60, PFB_GOOD);
    ASSERT_NEAR(valve.readback.value, 60, 0);
}

static void a_lasting_deviation_raises_the_alarm(void)
{
    pfb_modulating_tb valve = half_open();
    valve.deviation_time = 3;
    set(&valve, "POSITION_MEASURE", 44);
    for (unsigned second = 0; second <= 3; second++) {
        send(&valve, 50, PFB_GOOD);
        ASSERT_EQUAL(valve.deviation_alarm, second == 3);
    }
    ASSERT_EQUAL(valve.block.error, PFB_ERROR_READBACK_FAILED);
    send(&valve, 48, PFB_GOOD);
    ASSERT_EQUAL(valve.block.error, 0);
}

static float any_value(uint64_t *seed)
{
    static const float awkward[] = {NAN, INFINITY, -3e38f, 0};
    const uint32_t pick = random_next(seed) % 40;
    return pick < 4 ? awkward[pick] : random_between(seed, -10, 110);
}

static void the_demand_stays_in_range_whatever_happens(void)
{
    static const uint8_t modes[] = {PFB_MODE_AUTO, PFB_MODE_AUTO, PFB_MODE_MAN, PFB_MODE_OOS};
    for (uint64_t run = 0; run < 500; run++) {
        uint64_t seed = run;
        pfb_modulating_tb valve = half_open();
        float *const settings[] = {
            &valve.demand,        &valve.failsafe_value, &valve.cutoff_min,  &valve.closed_position,
            &valve.open_position, &valve.test_travel,    &valve.settle_time, &valve.stroke_timeout};
        valve.use_position = true;
        for (unsigned scan = 0; scan < 100; scan++) {
            if (random_next(&seed) % 10 == 0) {
                *settings[random_next(&seed) % 8] = any_value(&seed);
                valve.block.mode = modes[random_next(&seed) % 4];
                valve.test_command = (uint8_t)(random_next(&seed) % 5);
                valve.failsafe_action = (uint8_t)(random_next(&seed) % 3);
            }
            valve.position = good(any_value(&seed));
            const float setpoint = any_value(&seed);
            ASSERT_NEAR(send(&valve, setpoint, (pfb_status)random_next(&seed)), 50, 50);
            CU_ASSERT(isfinite(valve.readback.value));
            CU_ASSERT(isfinite(valve.position.value) ||
                      pfb_code_of(valve.readback.status) != PFB_GOOD);
        }
    }
}

CU_TestInfo unit_tests[] = {
    TEST(cuts_off_and_ignores_small_changes),
    TEST(obeys_the_output_blocks_failsafe),
    TEST(takes_its_own_action_without_a_usable_setpoint),
    TEST(manual_and_out_of_service_ignore_the_setpoint),
    TEST(a_stop_overrides_every_mode),
    TEST(the_device_commands_and_disables_failsafe),
    TEST(a_configuration_error_takes_the_action_or_de_energises),
    TEST(control_goes_on_with_a_broken_position_sensor),
    TEST(a_lasting_deviation_raises_the_alarm),
    TEST(the_demand_stays_in_range_whatever_happens),
    CU_TEST_INFO_NULL,
};
