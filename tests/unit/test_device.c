#include <pfb/history.h>
#include <pfb/sim_process.h>
#include <pfb/table.h>

#include "tests/support/loop_device.h"
#include "tests/support/unit.h"

enum {
    DEVICE,
    SENSOR,
    INPUT,
    PID,
    OUTPUT,
    VALVE
};

static loop_device loop;

static void start(void)
{
    loop_start(&loop);
    loop.device.in_service = true;
    loop_run(&loop, 10);
}

static void set(unsigned block, const char *name, pfb_value value)
{
    ASSERT_EQUAL(loop_write(&loop, block, name, value), PFB_OK);
    loop_run(&loop, 1);
}

static void set_mode(unsigned block, uint8_t mode) { set(block, "MODE", pfb_integer(mode)); }

#define ASSERT_STATE(state) ASSERT_EQUAL(loop.device.application_state, PFB_APPLICATION_##state)
#define ASSERT_STATUS(classes, block)                                                              \
    (ASSERT_EQUAL(loop.device.status, classes), ASSERT_EQUAL(loop.device.status_block, block))

static void transitions_11_to_14_start_the_device(void)
{
    loop_start(&loop);
    ASSERT_STATE(INITIALIZING);
    ASSERT_EQUAL(loop.device.network_state, PFB_NETWORK_EXECUTING);
    for (unsigned pass = 0; pass < 10; pass++) {
        loop_run(&loop, 1);
        ASSERT_STATE(AUTOMATIC);
    }
    ASSERT_STATUS(0, DEVICE);
}

static void transitions_1_and_2_force_the_main_measurement(void)
{
    start();
    set_mode(DEVICE, PFB_MODE_MAN);
    ASSERT_STATE(MANUAL);
    set(INPUT, "MEASUREMENT_VALUE", pfb_real(42));
    ASSERT_NEAR(loop.pid.in.value, 42, 0);
    ASSERT_STATUS(PFB_DEVICE_FUNCTION_CHECK, INPUT);
    set_mode(DEVICE, PFB_MODE_AUTO);
    ASSERT_STATE(AUTOMATIC);
    loop_run(&loop, 1);
    ASSERT_NEAR(loop.pid.in.value, 100, 0.01);

    set_mode(DEVICE, PFB_MODE_MAN);
    set_mode(INPUT, PFB_MODE_AUTO);
    ASSERT_EQUAL(loop.device.block.mode, PFB_MODE_AUTO);
    set_mode(INPUT, PFB_MODE_MAN);
    ASSERT_STATE(MANUAL);
    ASSERT_EQUAL(loop.input.block.mode, PFB_MODE_MAN);
}

static void manual_is_refused_where_it_could_do_nothing(void)
{
    start();
    set(INPUT, "PERMITTED_MODES", pfb_integer(PFB_MODE_AUTO));
    ASSERT_EQUAL(loop_write(&loop, DEVICE, "MODE", pfb_integer(PFB_MODE_MAN)),
                 PFB_REFUSED_CONFLICT);
    pfb_device_init(&loop.device);
    ASSERT_EQUAL(loop_write(&loop, DEVICE, "MODE", pfb_integer(PFB_MODE_MAN)),
                 PFB_REFUSED_MODE_NOT_PERMITTED);
}

static void stroke_and_abort(uint8_t command, uint8_t state)
{
    start();
    set(VALVE, "POSITION_MEASURE", pfb_real(0));
    set(VALVE, "TEST_COMMAND", pfb_integer(command));
    ASSERT_EQUAL(loop.device.application_state, state);
    ASSERT_STATUS(PFB_DEVICE_FUNCTION_CHECK, VALVE);
    set(VALVE, "TEST_COMMAND", pfb_integer(PFB_ACTUATOR_COMMAND_ABORT));
    loop_run(&loop, 50); /* it first returns to where it was */
    ASSERT_STATE(AUTOMATIC);
}

static void transitions_3_and_4_follow_a_self_calibration(void)
{
    stroke_and_abort(PFB_ACTUATOR_COMMAND_SELF_CALIBRATION, PFB_APPLICATION_LEARNING);
}

static void transitions_5_and_6_follow_a_test(void)
{
    stroke_and_abort(PFB_ACTUATOR_COMMAND_STROKE_TEST, PFB_APPLICATION_TEST);
}

static void transitions_7_and_8_follow_a_fault(void)
{
    start();
    loop.ohms = 1e6f;
    loop_run(&loop, 1);
    ASSERT_STATE(FAULTED);
    ASSERT_STATUS(PFB_DEVICE_FAILURE | PFB_DEVICE_OUT_OF_SPECIFICATION, SENSOR);
    ASSERT_EQUAL(pfb_module_status(&loop.device, 1), PFB_DEVICE_FAILURE);
    ASSERT_EQUAL(pfb_module_status(&loop.device, 32), 0);
    loop.ohms = 138.5f;
    loop_run(&loop, 1);
    ASSERT_STATE(AUTOMATIC);
}

static void transition_9_is_a_fault_during_a_test(void)
{
    start();
    set(INPUT, "SIMULATE", pfb_boolean(true));
    ASSERT_STATE(TEST);
    loop.ohms = 1e6f;
    loop_run(&loop, 1);
    ASSERT_STATE(FAULTED);
}

static void transition_10_leaves_the_application_running(void)
{
    start();
    loop.device.network_state = PFB_NETWORK_FAULTED;
    loop_run(&loop, 1);
    ASSERT_STATE(AUTOMATIC);
    ASSERT_STATUS(PFB_DEVICE_MAINTENANCE_REQUIRED, DEVICE);
}

static void work_on_the_device_is_no_failure(void)
{
    start();
    set_mode(SENSOR, PFB_MODE_OOS);
    ASSERT_STATUS(PFB_DEVICE_FUNCTION_CHECK | PFB_DEVICE_OUT_OF_SPECIFICATION, SENSOR);
    start();
    set(INPUT, "SIMULATE_STATUS", pfb_integer(PFB_BAD_SENSOR_FAILURE));
    set(INPUT, "SIMULATE", pfb_boolean(true));
    ASSERT_STATUS(PFB_DEVICE_FUNCTION_CHECK | PFB_DEVICE_OUT_OF_SPECIFICATION, INPUT);
    start();
    set_mode(VALVE, PFB_MODE_OOS);
    loop_run(&loop, 3);
    ASSERT_EQUAL(loop.device.status, PFB_DEVICE_FUNCTION_CHECK);
    start();
    set_mode(DEVICE, PFB_MODE_OOS);
    ASSERT_STATE(OUT_OF_SERVICE);
    ASSERT_STATUS(PFB_DEVICE_FUNCTION_CHECK, DEVICE);
}

static void a_loop_in_manual_is_healthy_and_unsound_settings_are_not(void)
{
    start();
    set_mode(PID, PFB_MODE_MAN);
    set_mode(OUTPUT, PFB_MODE_MAN);
    ASSERT_STATUS(0, DEVICE);
    loop.pid.gain = -1;
    loop_run(&loop, 1);
    ASSERT_STATUS(PFB_DEVICE_FAILURE, PID);
    set_mode(PID, PFB_MODE_OOS);
    ASSERT_STATUS(PFB_DEVICE_FUNCTION_CHECK, PID);
}

static void a_change_that_no_block_announces_is_found_within_two_rounds(void)
{
    for (unsigned phase = 0; phase < 5; phase++) {
        start();
        loop_run(&loop, phase);
        loop.input.block.mode = PFB_MODE_MAN;
        loop_run(&loop, 10);
        ASSERT_STATE(MANUAL);
    }
    start();
    loop.sensor.primary.status = PFB_UNCERTAIN_OUT_OF_RANGE;
    for (unsigned pass = 0; pass < 10; pass++)
        pfb_device_execute(&loop.device, 0.1f);
    ASSERT_STATUS(PFB_DEVICE_OUT_OF_SPECIFICATION, SENSOR);
}

static void the_lock_guards_settings_and_leaves_operation_free(void)
{
    start();
    set(DEVICE, "DEVICE_MESSAGE", pfb_text("Seat changed"));
    set(DEVICE, "WRITE_LOCK", pfb_boolean(true));
    const pfb_result locked = PFB_REFUSED_WRITE_LOCKED;
    ASSERT_EQUAL(loop_write(&loop, PID, "GAIN", pfb_real(9)), locked);
    ASSERT_EQUAL(loop_write(&loop, DEVICE, "DEVICE_MESSAGE", pfb_text("")), locked);
    ASSERT_EQUAL(loop_write(&loop, DEVICE, "FACTORY_RESET", pfb_boolean(true)), locked);
    ASSERT_EQUAL(loop_write(&loop, VALVE, "TEST_COMMAND", pfb_integer(2)), locked);
    ASSERT_NEAR(loop.pid.gain, 2, 0);
    ASSERT_TEXT(loop.device.message, "Seat changed");
    set(PID, "SETPOINT", pfb_real(90));
    set(VALVE, "ACKNOWLEDGE_ALARMS", pfb_integer(1));
    set_mode(PID, PFB_MODE_MAN);
    set(DEVICE, "FAILSAFE_COMMAND", pfb_boolean(true));
    set(DEVICE, "WRITE_LOCK", pfb_boolean(false));
    set(PID, "GAIN", pfb_real(9));
}

static void a_factory_reset_restores_the_starting_values_from_failsafe(void)
{
    start();
    loop.device.vendor[0] = 'V';
    loop.valve.channel = 7;
    set(DEVICE, "DEVICE_MESSAGE", pfb_text("old"));
    set(PID, "GAIN", pfb_real(9));
    set(PID, "DERIVATIVE_TIME", pfb_real(3));
    set_mode(OUTPUT, PFB_MODE_MAN);
    set(OUTPUT, "OUT_VALUE", pfb_real(60));
    set(PID, "ALARM_HI", pfb_real(50));
    CU_ASSERT(loop.valve.demand == 60 && loop.pid.block.active_alarms);
    set(DEVICE, "FACTORY_RESET", pfb_boolean(true));
    CU_ASSERT(loop.pid.gain == 2 && loop.pid.derivative_time == 0 && !loop.device.message[0]);
    CU_ASSERT(loop.valve.demand == 0 && loop.output.block.actual_mode == PFB_MODE_LO);
    CU_ASSERT(loop.device.vendor[0] == 'V' && loop.valve.channel == 7 && loop.pid.readback_in_use);
    CU_ASSERT(loop.valve.block.number == VALVE && loop.valve.block.module == 32);
    CU_ASSERT(!loop.device.factory_reset && !loop.device.failsafe_command);
    ASSERT_EQUAL(loop.pid.block.revision, 4);
    ASSERT_EQUAL(loop.device.last_restart, PFB_RESTART_FACTORY_RESET);
    for (unsigned pass = 0; pass < 10; pass++) {
        loop_run(&loop, 1);
        ASSERT_NEAR(loop.valve.demand, 0, 0.01);
    }
    ASSERT_EQUAL(loop.output.block.actual_mode, PFB_MODE_CAS);
    ASSERT_EQUAL(loop.pid.block.active_alarms, 0);
}

static void without_a_callback_it_gives_the_defaults_and_never_ends_a_failsafe(void)
{
    start();
    loop.device.give_starting_values = NULL;
    set(DEVICE, "FAILSAFE_COMMAND", pfb_boolean(true));
    set(DEVICE, "FACTORY_RESET", pfb_boolean(true));
    CU_ASSERT(loop.pid.gain == 1 && loop.pid.block.mode == PFB_MODE_MAN);
    CU_ASSERT(loop.device.failsafe_command);
}

static void a_history_buffer_survives_a_reset(void)
{
    static pfb_history_sample samples[8];
    static pfb_sim_process process;
    static const pfb_member member = {&pfb_sim_process_type, &process.block};
    pfb_sim_process_init(&process);
    process.history.samples = samples;
    process.history.capacity = 8;
    pfb_device_init(&loop.device);
    pfb_device_attach(&loop.device, &member, 1);
    loop.device.factory_reset = true;
    pfb_device_execute(&loop.device, 0);
    ASSERT_EQUAL(loop.device.last_restart, PFB_RESTART_FACTORY_RESET);
    CU_ASSERT(process.history.samples == samples && process.history.capacity == 8);
}

static void a_missing_module_has_failed_unless_it_was_taken_out_of_service(void)
{
    start();
    set(DEVICE, "MODULES_ABSENT", pfb_integer(0x80000002U));
    CU_ASSERT(loop.output.block.actual_mode == PFB_MODE_OOS && pfb_is_bad(loop.output.out.status));
    ASSERT_EQUAL(loop.input.block.actual_mode, PFB_MODE_AUTO);
    ASSERT_STATUS(PFB_DEVICE_FAILURE, OUTPUT);
    ASSERT_EQUAL(loop.device.modules_in_class[0], 0x80000000U);
    set(DEVICE, "MODULES_OUT_OF_SERVICE", pfb_integer(0x80000000U));
    ASSERT_EQUAL(pfb_module_status(&loop.device, 32), PFB_DEVICE_FUNCTION_CHECK);
    set(DEVICE, "MODULES_ABSENT", pfb_integer(0));
    ASSERT_EQUAL(loop.valve.block.actual_mode, PFB_MODE_OOS);
    set(DEVICE, "MODULES_OUT_OF_SERVICE", pfb_integer(0));
    loop_run(&loop, 5);
    ASSERT_STATUS(0, DEVICE);
    ASSERT_EQUAL(loop.output.block.actual_mode, PFB_MODE_CAS);
}

CU_TestInfo unit_tests[] = {
    TEST(transitions_11_to_14_start_the_device),
    TEST(transitions_1_and_2_force_the_main_measurement),
    TEST(manual_is_refused_where_it_could_do_nothing),
    TEST(transitions_3_and_4_follow_a_self_calibration),
    TEST(transitions_5_and_6_follow_a_test),
    TEST(transitions_7_and_8_follow_a_fault),
    TEST(transition_9_is_a_fault_during_a_test),
    TEST(transition_10_leaves_the_application_running),
    TEST(work_on_the_device_is_no_failure),
    TEST(a_loop_in_manual_is_healthy_and_unsound_settings_are_not),
    TEST(a_change_that_no_block_announces_is_found_within_two_rounds),
    TEST(the_lock_guards_settings_and_leaves_operation_free),
    TEST(a_factory_reset_restores_the_starting_values_from_failsafe),
    TEST(without_a_callback_it_gives_the_defaults_and_never_ends_a_failsafe),
    TEST(a_history_buffer_survives_a_reset),
    TEST(a_missing_module_has_failed_unless_it_was_taken_out_of_service),
    CU_TEST_INFO_NULL,
};
