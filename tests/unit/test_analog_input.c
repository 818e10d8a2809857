#include <pfb/analog_input.h>
#include <pfb/device.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_analog feed(pfb_analog_input *input, pfb_analog primary, float dt)
{
    input->primary = primary;
    pfb_analog_input_execute(input, dt);
    return input->measurement;
}

static pfb_analog_input fresh(void)
{
    pfb_analog_input input;
    pfb_analog_input_init(&input);
    return input;
}

static pfb_analog_input current_loop(uint8_t scaling)
{
    pfb_analog_input input = fresh();
    input.scaling = scaling;
    input.primary_scale = (pfb_scale){4, 20};
    input.scale = (pfb_scale){0, 200};
    return input;
}

static void unfed_is_bad_not_connected(void)
{
    pfb_analog_input input = fresh();
    pfb_analog_input_execute(&input, 0.1f);
    ASSERT_EQUAL(input.measurement.status, PFB_BAD_NOT_CONNECTED);
    ASSERT_EQUAL(input.block.error, PFB_ERROR_INPUT_FAILURE);
}

static void converts_units_or_takes_the_inputs(void)
{
    pfb_analog_input input = fresh();
    input.primary_units = PFB_UNITS_CELSIUS;
    ASSERT_NEAR(feed(&input, good(100), 0.1f).value, 100, 0);
    ASSERT_EQUAL(input.units, PFB_UNITS_CELSIUS);
    input.units = PFB_UNITS_FAHRENHEIT;
    input.damping_time = 60;
    ASSERT_NEAR(feed(&input, good(100), 0.1f).value, 212, 1e-4);
}

static void another_quantity_or_an_empty_scale_is_a_configuration_error(void)
{
    pfb_analog_input input = fresh();
    input.primary_units = PFB_UNITS_CELSIUS;
    input.units = PFB_UNITS_BAR;
    ASSERT_EQUAL(feed(&input, good(1), 0.1f).status, PFB_BAD_CONFIGURATION_ERROR);
    ASSERT_EQUAL(input.block.mode_reason, PFB_REASON_CONFIGURATION_ERROR);

    input = current_loop(PFB_SCALING_LINEAR);
    input.primary_scale.hi = 4;
    ASSERT_EQUAL(feed(&input, good(4), 0.1f).status, PFB_BAD_CONFIGURATION_ERROR);
}

static void linear_scaling_mirrors_limits_when_it_falls(void)
{
    pfb_analog_input input = current_loop(PFB_SCALING_LINEAR);
    ASSERT_NEAR(feed(&input, good(8), 0.1f).value, 50, 1e-5);
    input.scale = (pfb_scale){200, 0};
    const pfb_analog out = feed(&input, (pfb_analog){8, PFB_GOOD | PFB_HIGH_LIMITED}, 0.1f);
    ASSERT_NEAR(out.value, 150, 1e-5);
    ASSERT_EQUAL(out.status, PFB_GOOD | PFB_LOW_LIMITED);
}

static void square_root_stops_at_zero_and_cuts_off(void)
{
    pfb_analog_input input = current_loop(PFB_SCALING_SQUARE_ROOT);
    ASSERT_NEAR(feed(&input, good(8), 0.1f).value, 100, 1e-5);
    ASSERT_NEAR(feed(&input, good(3.9f), 0.1f).value, 0, 0);
    ASSERT_EQUAL(input.measurement.status, PFB_GOOD | PFB_LOW_LIMITED);
    input.low_cut_off = 21;
    ASSERT_NEAR(feed(&input, good(4.16f), 0.1f).value, 0, 0);
    ASSERT_NEAR(feed(&input, good(4.64f), 0.1f).value, 40, 1e-4);
}

static void damping_is_first_order_and_restarts_after_a_fault(void)
{
    pfb_analog_input input = fresh();
    input.damping_time = 5;
    ASSERT_NEAR(feed(&input, good(10), 0.1f).value, 10, 0);
    for (int scan = 0; scan < 50; scan++)
        feed(&input, good(20), 0.1f);
    ASSERT_NEAR(input.measurement.value, 20 - 10 * exp(-1), 1e-5);
    feed(&input, good(NAN), 0.1f);
    ASSERT_NEAR(feed(&input, good(70), 0.1f).value, 70, 0);
}

static void a_bad_input_gives_what_was_chosen(void)
{
    const pfb_analog broken = {999, PFB_BAD_SENSOR_FAILURE | PFB_HIGH_LIMITED};
    pfb_analog_input input = fresh();
    input.bad_input_action = PFB_BAD_INPUT_LAST_GOOD;
    ASSERT_EQUAL(pfb_code_of(feed(&input, broken, 0.1f).status), PFB_UNCERTAIN_INITIAL_VALUE);
    feed(&input, good(42), 0.1f);
    ASSERT_NEAR(feed(&input, broken, 0.1f).value, 42, 0);
    ASSERT_EQUAL(pfb_code_of(input.measurement.status), PFB_UNCERTAIN_LAST_USABLE);

    input.bad_input_action = PFB_BAD_INPUT_PASS;
    ASSERT_NEAR(feed(&input, broken, 0.1f).value, 42, 0);
    ASSERT_EQUAL(input.measurement.status, broken.status);

    input.bad_input_action = PFB_BAD_INPUT_SUBSTITUTE;
    input.substitute_value = 7;
    ASSERT_NEAR(feed(&input, good(INFINITY), 0.1f).value, 7, 0);
    ASSERT_EQUAL(pfb_code_of(input.measurement.status), PFB_UNCERTAIN_SUBSTITUTE);
}

static void manual_holds_what_the_operator_wrote(void)
{
    pfb_analog_input input = fresh();
    input.block.mode = PFB_MODE_MAN;
    input.measurement.value = 33;
    ASSERT_NEAR(feed(&input, good(1), 0.1f).value, 33, 0);
    ASSERT_EQUAL(input.measurement.status, PFB_GOOD | PFB_CONSTANT);
    input.uncertain_in_manual = true;
    ASSERT_EQUAL(feed(&input, good(1), 0.1f).status, PFB_UNCERTAIN_SUBSTITUTE | PFB_CONSTANT);
    input.measurement.value = NAN;
    ASSERT_NEAR(feed(&input, good(1), 0.1f).value, 33, 0);
}

static void simulation_is_marked_and_ends_with_the_service_jumper(void)
{
    pfb_device device;
    pfb_analog_input input = fresh();
    const pfb_member member = {&pfb_analog_input_type, &input.block};
    pfb_device_init(&device);
    pfb_device_attach(&device, &member, 1);
    device.in_service = true;
    input.simulate = true;
    input.simulated.value = 55;
    ASSERT_NEAR(feed(&input, good(1), 0.1f).value, 55, 0);
    ASSERT_EQUAL(input.measurement.status, PFB_UNCERTAIN_SIMULATED);
    pfb_device_execute(&device, 0.1f);
    ASSERT_EQUAL(device.status, PFB_DEVICE_FUNCTION_CHECK);

    device.in_service = false;
    ASSERT_NEAR(feed(&input, good(1), 0.1f).value, 1, 0);
    CU_ASSERT_FALSE(input.simulate);
}

static void alarms_wait_for_their_delay_and_hysteresis(void)
{
    pfb_analog_input input = fresh();
    input.alarm.high_limit = 80;
    input.critical_alarm.high_limit = 90;
    input.alarm_hysteresis = 2;
    input.alarm_delay = 1;
    for (int scan = 0; scan <= 100; scan++) {
        CU_ASSERT_FALSE(input.alarm.high);
        feed(&input, good(81), 0.01f);
    }
    CU_ASSERT(input.alarm.high && !input.critical_alarm.high);
    feed(&input, (pfb_analog){0, PFB_BAD}, 0.01f);
    feed(&input, good(78.1f), 0.01f);
    CU_ASSERT(input.alarm.high);
    feed(&input, good(78), 0.01f);
    CU_ASSERT_FALSE(input.alarm.high);
}

static void low_alarms_come_in_turn_and_go_out_of_service(void)
{
    pfb_analog_input input = fresh();
    input.alarm.low_limit = 20;
    input.critical_alarm.low_limit = 10;
    feed(&input, good(15), 1);
    CU_ASSERT(input.alarm.low && !input.critical_alarm.low);
    feed(&input, good(5), 1);
    CU_ASSERT(input.alarm.low && input.critical_alarm.low);
    input.block.mode = PFB_MODE_OOS;
    ASSERT_EQUAL(feed(&input, good(5), 1).status, PFB_BAD_OUT_OF_SERVICE);
    CU_ASSERT(!input.alarm.low && !input.critical_alarm.low);
}

CU_TestInfo unit_tests[] = {
    TEST(unfed_is_bad_not_connected),
    TEST(converts_units_or_takes_the_inputs),
    TEST(another_quantity_or_an_empty_scale_is_a_configuration_error),
    TEST(linear_scaling_mirrors_limits_when_it_falls),
    TEST(square_root_stops_at_zero_and_cuts_off),
    TEST(damping_is_first_order_and_restarts_after_a_fault),
    TEST(a_bad_input_gives_what_was_chosen),
    TEST(manual_holds_what_the_operator_wrote),
    TEST(simulation_is_marked_and_ends_with_the_service_jumper),
    TEST(alarms_wait_for_their_delay_and_hysteresis),
    TEST(low_alarms_come_in_turn_and_go_out_of_service),
    CU_TEST_INFO_NULL,
};
