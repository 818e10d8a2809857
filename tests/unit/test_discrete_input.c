#include <pfb/alert.h>
#include <pfb/device.h>
#include <pfb/discrete_input.h>

#include "tests/support/unit.h"

static pfb_discrete_input input;

static void feed(bool value, pfb_status status, int scans)
{
    input.primary = (pfb_discrete){value, status};
    for (; scans > 0; scans--)
        pfb_discrete_input_execute(&input, 0.01f);
}

#define ASSERT_MEASUREMENT(want, want_status)                                                      \
    (ASSERT_EQUAL(input.measurement.value, want),                                                  \
     ASSERT_EQUAL(input.measurement.status, want_status))

static void it_inverts_and_keeps_its_value_while_bad(void)
{
    pfb_discrete_input_init(&input);
    pfb_discrete_input_execute(&input, 0.01f);
    ASSERT_MEASUREMENT(false, PFB_BAD_NOT_CONNECTED);
    input.convert = true;
    feed(false, PFB_GOOD_CASCADE, 1);
    ASSERT_MEASUREMENT(true, PFB_GOOD);
    feed(true, PFB_BAD_SENSOR_FAILURE, 1);
    ASSERT_MEASUREMENT(true, PFB_BAD_SENSOR_FAILURE);
    ASSERT_EQUAL(input.block.error, PFB_ERROR_INPUT_FAILURE);
}

static void a_new_state_must_last(void)
{
    pfb_discrete_input_init(&input);
    input.debounce_time = 0.05f;
    feed(true, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(true, PFB_GOOD);
    for (int bounce = 0; bounce < 10; bounce++) {
        feed(true, PFB_GOOD, 1);
        feed(false, PFB_GOOD, 5);
        ASSERT_MEASUREMENT(true, PFB_GOOD);
    }
    feed(false, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(false, PFB_GOOD);
    feed(true, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(false, PFB_GOOD);

    feed(false, PFB_BAD, 1);
    feed(true, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(true, PFB_GOOD);
}

static void a_bad_input_can_be_replaced(void)
{
    pfb_discrete_input_init(&input);
    input.bad_input_action = PFB_BAD_INPUT_LAST_GOOD;
    feed(true, PFB_BAD, 1);
    ASSERT_MEASUREMENT(false, PFB_UNCERTAIN_INITIAL_VALUE | PFB_CONSTANT);
    feed(true, PFB_GOOD, 1);
    feed(false, PFB_BAD, 1);
    ASSERT_MEASUREMENT(true, PFB_UNCERTAIN_LAST_USABLE | PFB_CONSTANT);
    input.bad_input_action = PFB_BAD_INPUT_SUBSTITUTE;
    input.convert = true;
    feed(false, PFB_BAD, 1);
    ASSERT_MEASUREMENT(false, PFB_UNCERTAIN_SUBSTITUTE | PFB_CONSTANT);
}

static void simulation_and_manual_replace_the_measurement(void)
{
    pfb_discrete_input_init(&input);
    input.simulate = input.simulated.value = true;
    feed(false, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(true, PFB_UNCERTAIN_SIMULATED);
    ASSERT_EQUAL(input.block.error, PFB_ERROR_SIMULATION_ACTIVE);
    input.simulate = false;
    input.block.mode = PFB_MODE_MAN;
    feed(false, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(true, PFB_GOOD | PFB_CONSTANT);
    input.uncertain_in_manual = true;
    feed(false, PFB_GOOD, 1);
    ASSERT_MEASUREMENT(true, PFB_UNCERTAIN_SUBSTITUTE | PFB_CONSTANT);
}

static void a_chattering_switch_raises_one_alarm(void)
{
    static pfb_device device;
    static pfb_alert room[8];
    static pfb_alerts alerts;
    static const pfb_member member = {&pfb_discrete_input_type, &input.block};
    pfb_discrete_input_init(&input);
    pfb_device_init(&device);
    pfb_device_attach(&device, &member, 1);
    pfb_alerts_init(&alerts, room, 8);
    device.alerts = &alerts;
    input.debounce_time = 0.05f;
    input.alarm_when = PFB_ALARM_WHEN_OFF;
    input.alarm_delay = 1;
    input.alarm_priority = 12;

    feed(false, PFB_GOOD, 100);
    CU_ASSERT_FALSE(input.alarm);
    for (int bounce = 0; bounce < 20; bounce++) {
        feed(false, PFB_GOOD, 2);
        feed(true, PFB_GOOD, 2);
    }
    pfb_alert alert = {0};
    ASSERT_EQUAL(alerts.count, 1);
    pfb_alerts_take(&alerts, &alert);
    ASSERT_EQUAL(alert.kind, PFB_ALARM_DISCRETE);
    ASSERT_EQUAL(alert.priority, 12);

    feed(true, PFB_BAD, 10);
    CU_ASSERT(input.alarm);
    feed(true, PFB_GOOD, 1);
    CU_ASSERT_FALSE(input.alarm);
    ASSERT_EQUAL(input.block.active_alarms, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(it_inverts_and_keeps_its_value_while_bad),
    TEST(a_new_state_must_last),
    TEST(a_bad_input_can_be_replaced),
    TEST(simulation_and_manual_replace_the_measurement),
    TEST(a_chattering_switch_raises_one_alarm),
    CU_TEST_INFO_NULL,
};
