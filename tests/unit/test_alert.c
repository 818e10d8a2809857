#include <pfb/alert.h>
#include <pfb/analog_input.h>
#include <pfb/device.h>
#include <pfb/modulating_tb.h>
#include <pfb/pid.h>

#include "runtime/library/library.h"
#include "tests/support/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    ROOM = 16,
    BLOCK_NUMBER = 7
};

static pfb_device device;
static pfb_member member;
static pfb_alerts alerts;
static pfb_alert room[ROOM];
static pfb_analog_input input;

static void install(const pfb_block_type *type, pfb_block *block, uint32_t capacity)
{
    type->init(block);
    block->number = BLOCK_NUMBER;
    member = (pfb_member){.type = type, .block = block};
    pfb_device_init(&device);
    pfb_device_attach(&device, &member, 1);
    pfb_alerts_init(&alerts, room, capacity);
    device.alerts = &alerts;
}

static void install_input(uint32_t capacity)
{
    install(&pfb_analog_input_type, &input.block, capacity);
    input.alarm.high_limit = 80;
    input.alarm.low_limit = 20;
}

static void scan(float value)
{
    device.time += 100;
    input.primary = good(value);
    pfb_analog_input_execute(&input, 0.1f);
}

static pfb_result set(const char *name, pfb_value value)
{
    return write_named(member.type, member.block, name, value);
}

/* NaN stands for an alert without a value. */
static pfb_alert next(uint16_t kind, uint8_t transition, uint8_t priority, float value)
{
    pfb_alert alert = {0};
    CU_ASSERT(pfb_alerts_take(&alerts, &alert));
    ASSERT_EQUAL(alert.block, BLOCK_NUMBER);
    ASSERT_EQUAL(alert.kind, kind);
    ASSERT_EQUAL(alert.transition, transition);
    ASSERT_EQUAL(alert.priority, priority);
    ASSERT_EQUAL(alert.has_value, !isnan(value));
    ASSERT_NEAR(alert.value, isnan(value) ? 0 : value, 0);
    return alert;
}

static void each_crossing_is_one_stamped_alert(void)
{
    install_input(ROOM);
    input.critical_alarm.high_limit = 90;
    input.alarm.low_priority = 7;
    const float values[] = {50, 85, 86, 95, 85, 10, 85};
    for (size_t i = 0; i < 7; i++)
        scan(values[i]);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 5, 85).time, 200);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH_HIGH, PFB_ALERT_RAISED, 10, 95).time, 400);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH_HIGH, PFB_ALERT_CLEARED, 10, 85).time, 500);
    next(PFB_ALARM_HIGH, PFB_ALERT_CLEARED, 5, 10);
    next(PFB_ALARM_LOW, PFB_ALERT_RAISED, 7, 10);
    next(PFB_ALARM_LOW, PFB_ALERT_CLEARED, 7, 85);
    next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 5, 85);
    ASSERT_EQUAL(alerts.count, 0);
    ASSERT_EQUAL(input.block.active_alarms, PFB_ALARM_HIGH);
}

static uint32_t alerts_from_a_noisy_rise(float hysteresis)
{
    install_input(ROOM);
    input.alarm_hysteresis = hysteresis;
    uint64_t seed = 1;
    for (int i = 0; i < 2000; i++)
        scan(70 + 0.01f * (float)i + random_between(&seed, -1, 1));
    return alerts.count + alerts.lost;
}

static void a_noisy_signal_that_crosses_a_limit_raises_one_alarm(void)
{
    CU_ASSERT(alerts_from_a_noisy_rise(0) > 20);
    ASSERT_EQUAL(alerts_from_a_noisy_rise(2), 1);
    ASSERT_EQUAL(input.block.active_alarms, PFB_ALARM_HIGH);
}

static void the_delay_starts_anew_for_each_excursion(void)
{
    install_input(ROOM);
    input.alarm_delay = 0.2f;
    const float values[] = {85, 85, 10, 10, 85, 85, 85, 10, 10, 10};
    for (size_t i = 0; i < 10; i++)
        scan(values[i]);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 5, 85).time, 700);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_CLEARED, 5, 10).time, 800);
    ASSERT_EQUAL(next(PFB_ALARM_LOW, PFB_ALERT_RAISED, 5, 10).time, 1000);
}

static void an_alarm_waits_for_acknowledgement_after_it_has_gone(void)
{
    install_input(0);
    scan(85);
    scan(10);
    ASSERT_EQUAL(alerts.lost, 3);
    pfb_alerts_init(&alerts, room, ROOM);
    ASSERT_EQUAL(input.block.unacknowledged_alarms, PFB_ALARM_HIGH | PFB_ALARM_LOW);
    ASSERT_EQUAL(pfb_alarm_acknowledge(&input.block, PFB_ALARM_LOW), PFB_ALARM_LOW);
    ASSERT_EQUAL(pfb_alarm_acknowledge(&input.block, PFB_ALL_ALARMS), PFB_ALARM_HIGH);
    ASSERT_EQUAL(pfb_alarm_acknowledge(&input.block, PFB_ALL_ALARMS), 0);
    next(PFB_ALARM_LOW, PFB_ALERT_ACKNOWLEDGED, 2, NAN);
    next(PFB_ALARM_HIGH, PFB_ALERT_ACKNOWLEDGED, 2, NAN);
    ASSERT_EQUAL(alerts.count, 0);
    ASSERT_EQUAL(input.block.active_alarms, PFB_ALARM_LOW);
}

static void a_written_acknowledgement_does_not_cover_a_later_alarm(void)
{
    install_input(ROOM);
    scan(85);
    ASSERT_EQUAL(set("ACKNOWLEDGE_ALARMS", pfb_integer(PFB_ALL_ALARMS)), PFB_OK);
    scan(10);
    scan(10);
    next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 5, 85);
    next(PFB_ALARM_HIGH, PFB_ALERT_ACKNOWLEDGED, 2, NAN);
    ASSERT_EQUAL(input.block.unacknowledged_alarms, PFB_ALARM_LOW);
    ASSERT_EQUAL(input.block.revision, 0);
    ASSERT_EQUAL(set("ACKNOWLEDGE_ALARMS", pfb_integer(0x2000)), PFB_REFUSED_NOT_A_CHOICE);
}

static void every_written_acknowledgement_acts_at_once_even_under_the_lock(void)
{
    install_input(ROOM);
    scan(85);
    scan(10);
    device.write_lock = true;
    ASSERT_EQUAL(set("ACKNOWLEDGE_ALARMS", pfb_integer(PFB_ALARM_HIGH)), PFB_OK);
    ASSERT_EQUAL(input.block.unacknowledged_alarms, PFB_ALARM_LOW);
    ASSERT_EQUAL(set("ACKNOWLEDGE_ALARMS", pfb_integer(PFB_ALARM_LOW)), PFB_OK);
    ASSERT_EQUAL(input.block.unacknowledged_alarms, 0);
}

static void a_full_queue_says_where_it_lost_alerts(void)
{
    install_input(2);
    for (int i = 0; i < 5; i++)
        scan(i % 2 ? 50 : 85);
    pfb_value active;
    pfb_read(member.type, member.block, PFB_INDEX_ACTIVE_ALARMS, &active);
    ASSERT_EQUAL(active.as.integer, PFB_ALARM_HIGH);

    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 5, 85).lost_after, 0);
    scan(51);
    scan(86);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_CLEARED, 5, 50).lost_after, 3);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_CLEARED, 5, 51).lost_after, 1);
    scan(52);
    ASSERT_EQUAL(next(PFB_ALARM_HIGH, PFB_ALERT_CLEARED, 5, 52).lost_after, 0);
    ASSERT_EQUAL(alerts.lost, 4);
    ASSERT_EQUAL(alerts.peak, 2);
}

static void a_new_block_error_is_not_hidden_by_an_old_one(void)
{
    install_input(ROOM);
    device.in_service = true;
    input.simulate = true;
    input.simulated = good(50);
    scan(50);
    next(PFB_ALARM_BLOCK_ERROR, PFB_ALERT_RAISED, 2, PFB_ERROR_SIMULATION_ACTIVE);
    pfb_alarm_acknowledge(&input.block, PFB_ALL_ALARMS);
    next(PFB_ALARM_BLOCK_ERROR, PFB_ALERT_ACKNOWLEDGED, 2, NAN);

    input.simulated.status = PFB_BAD;
    scan(50);
    next(PFB_ALARM_BLOCK_ERROR, PFB_ALERT_RAISED, 10,
         PFB_ERROR_SIMULATION_ACTIVE | PFB_ERROR_INPUT_FAILURE);
    ASSERT_EQUAL(input.block.unacknowledged_alarms, PFB_ALARM_BLOCK_ERROR);
    input.simulate = false;
    scan(50);
    next(PFB_ALARM_BLOCK_ERROR, PFB_ALERT_CLEARED, 10, 0);
    ASSERT_EQUAL(alerts.count, 0);
}

static void out_of_service_ends_the_limit_alarms(void)
{
    install_input(ROOM);
    scan(85);
    input.block.mode = PFB_MODE_OOS;
    scan(85);
    next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 5, 85);
    next(PFB_ALARM_BLOCK_ERROR, PFB_ALERT_RAISED, 2, PFB_ERROR_OUT_OF_SERVICE);
    next(PFB_ALARM_HIGH, PFB_ALERT_CLEARED, 5, NAN);
    ASSERT_EQUAL(input.block.active_alarms, PFB_ALARM_BLOCK_ERROR);
}

static void only_a_changed_setting_is_an_update(void)
{
    install_input(ROOM);
    ASSERT_EQUAL(set("HIGH_PRIORITY", pfb_integer(12)), PFB_OK);
    ASSERT_EQUAL(set("HIGH_PRIORITY", pfb_integer(12)), PFB_OK);
    ASSERT_EQUAL(set("HIGH_PRIORITY", pfb_integer(16)), PFB_REFUSED_ABOVE_RANGE);
    scan(85);
    const pfb_alert update = next(PFB_ALARM_NONE, PFB_ALERT_UPDATED, 2, NAN);
    ASSERT_EQUAL(update.parameter, pfb_parameter_index(member.type, "HIGH_PRIORITY"));
    ASSERT_EQUAL(update.revision, 1);
    next(PFB_ALARM_HIGH, PFB_ALERT_RAISED, 12, 85);
}

static void a_controller_and_a_valve_tell_how_far_they_are_off(void)
{
    static pfb_pid pid;
    install(&pfb_pid_type, &pid.block, ROOM);
    pid.block.mode = PFB_MODE_AUTO;
    pid.setpoint = 50;
    pid.deviation_alarm.low_limit = -5;
    pid.in = good(42);
    pfb_pid_execute(&pid, 0.1f);
    next(PFB_ALARM_LOW_DEVIATION, PFB_ALERT_RAISED, 5, -8);

    static pfb_modulating_tb valve;
    install(&pfb_modulating_tb_type, &valve.block, ROOM);
    valve.deviation_time = 0;
    valve.deviation_priority = 9;
    valve.use_position = true;
    valve.setpoint = good(75);
    valve.position = good(50);
    pfb_modulating_tb_execute(&valve, 0.1f);
    next(PFB_ALARM_DISCREPANCY, PFB_ALERT_RAISED, 9, -25);
}

static void a_block_of_your_own_needs_no_device(void)
{
    pfb_block block;
    pfb_block_init(&block, PFB_MODE_AUTO, PFB_MODE_AUTO);
    pfb_alarm_set(&block, PFB_ALARM_USER_2, true, 3, 1);
    ASSERT_EQUAL(block.active_alarms, PFB_ALARM_USER_2);
    ASSERT_EQUAL(pfb_alarm_acknowledge(&block, PFB_ALL_ALARMS), PFB_ALARM_USER_2);

    install_input(ROOM);
    pfb_alarm_set(&input.block, PFB_ALARM_USER_1, true, 200, INFINITY);
    next(PFB_ALARM_USER_1, PFB_ALERT_RAISED, 15, NAN);
}

static void holding_off_failsafe_is_announced(void)
{
    install_input(ROOM);
    device.in_service = true;
    device.failsafe_disable = true;
    pfb_device_execute(&device, 1);
    ASSERT_EQUAL(device.block.active_alarms, PFB_ALARM_FAILSAFE_DISABLED);
    device.in_service = false;
    pfb_device_execute(&device, 1);
    for (unsigned transition = PFB_ALERT_RAISED; transition <= PFB_ALERT_CLEARED; transition++) {
        pfb_alert alert = {0};
        CU_ASSERT(pfb_alerts_take(&alerts, &alert));
        ASSERT_EQUAL(alert.kind, PFB_ALARM_FAILSAFE_DISABLED);
        ASSERT_EQUAL(alert.transition, transition);
    }
}

static void every_kind_has_a_name(void)
{
    for (uint32_t bit = 1; bit <= UINT16_MAX; bit <<= 1)
        ASSERT_EQUAL(pfb_alarm_name((uint16_t)bit) != NULL, (PFB_ALL_ALARMS & bit) != 0);
    ASSERT_TEXT(pfb_alarm_name(PFB_ALARM_LOW_LOW), "LOW_LOW");
    ASSERT_TEXT(pfb_transition_name(PFB_ALERT_CLEARED), "CLEARED");
    CU_ASSERT_PTR_NULL(pfb_transition_name(0));
    CU_ASSERT_PTR_NULL(pfb_transition_name(5));
}

/* Each bit of `troubles` is one way to halt a block or force it. */
static void expect_quiet(const pfb_block_type *type, pfb_block *block, unsigned troubles)
{
    install(type, block, ROOM);
    block->stopped = troubles & 1;
    device.failsafe_command = troubles & 2;
    if (troubles & 4)
        block->mode = PFB_MODE_OOS;
    if (troubles & 8)
        block->permitted_modes = 0;
    for (int pass = 0; pass < 10; pass++) {
        if (pass == 5)
            pfb_alerts_init(&alerts, room, ROOM);
        type->execute(block, 0.01f);
    }
    char what[100];
    snprintf(what, sizeof what, "alerts from %s with troubles %u", type->name, troubles);
    unit_equal(alerts.count, 0, what, __FILE__, __LINE__);
    unit_equal((block->active_alarms & PFB_ALARM_BLOCK_ERROR) != 0, block->error != 0, what,
               __FILE__, __LINE__);
}

static void no_block_repeats_an_alert_while_nothing_changes(void)
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        pfb_block *block = malloc(pfb_builtin_types[i]->size);
        if (!block)
            abort();
        for (unsigned troubles = 0; troubles < 16; troubles++)
            expect_quiet(pfb_builtin_types[i], block, troubles);
        free(block);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(each_crossing_is_one_stamped_alert),
    TEST(a_noisy_signal_that_crosses_a_limit_raises_one_alarm),
    TEST(the_delay_starts_anew_for_each_excursion),
    TEST(an_alarm_waits_for_acknowledgement_after_it_has_gone),
    TEST(a_written_acknowledgement_does_not_cover_a_later_alarm),
    TEST(every_written_acknowledgement_acts_at_once_even_under_the_lock),
    TEST(a_full_queue_says_where_it_lost_alerts),
    TEST(a_new_block_error_is_not_hidden_by_an_old_one),
    TEST(out_of_service_ends_the_limit_alarms),
    TEST(only_a_changed_setting_is_an_update),
    TEST(a_controller_and_a_valve_tell_how_far_they_are_off),
    TEST(a_block_of_your_own_needs_no_device),
    TEST(holding_off_failsafe_is_announced),
    TEST(every_kind_has_a_name),
    TEST(no_block_repeats_an_alert_while_nothing_changes),
    CU_TEST_INFO_NULL,
};
