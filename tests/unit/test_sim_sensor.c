#include <pfb/sim_sensor.h>
#include <pfb/temperature_tb.h>

#include "technology/sensor_type.h"
#include "tests/support/unit.h"

#include <math.h>

static pfb_sim_sensor fresh(uint8_t type)
{
    pfb_sim_sensor sensor;
    pfb_sim_sensor_init(&sensor);
    sensor.sensor_type = type;
    return sensor;
}

static pfb_analog feed(pfb_sim_sensor *sensor, float value, float dt)
{
    sensor->in = good(value);
    pfb_sim_sensor_execute(sensor, dt);
    return sensor->out;
}

static pfb_analog read_back(const pfb_sim_sensor *sensor)
{
    pfb_temperature_tb tb;
    pfb_temperature_tb_init(&tb);
    tb.sensor_type = sensor->sensor_type;
    tb.connection = PFB_CONNECTION_THREE_WIRE;
    tb.use_lead = true;
    tb.raw = sensor->out;
    tb.lead = sensor->lead;
    tb.cold_junction = sensor->cold_junction;
    pfb_temperature_tb_execute(&tb, 0);
    return tb.primary;
}

static void gives_the_published_signals(void)
{
    pfb_sim_sensor sensor = fresh(PFB_SENSOR_PT100);
    sensor.lead_resistance = 2;
    ASSERT_NEAR(feed(&sensor, 100, 1).value, 138.5055 + 2, 1e-4);
    sensor.nominal_resistance = 1000;
    sensor.rtd_curve = PFB_RTD_NI618;
    ASSERT_NEAR(feed(&sensor, 100, 1).value, 1617.8 + 2, 0.05);
    sensor.sensor_type = PFB_SENSOR_TC_K;
    ASSERT_NEAR(feed(&sensor, 500, 1).value, 20.644 - 1.000, 0.001);
    ASSERT_EQUAL(sensor.out_units, PFB_UNITS_MILLIVOLT);
    sensor.sensor_type = PFB_SENSOR_MA_4_20;
    sensor.scale = (pfb_scale){-50, 150};
    ASSERT_NEAR(feed(&sensor, 0, 1).value, 8, 1e-6);
    ASSERT_NEAR(feed(&sensor, 500, 1).value, 20.5, 0);
    sensor.sensor_type = PFB_SENSOR_PRESSURE;
    ASSERT_NEAR(feed(&sensor, 3.25f, 1).value, 3.25, 0);
}

static void every_sensor_reads_back_and_fails_past_its_curve(void)
{
    for (uint8_t type = 0; type <= (uint8_t)PFB_SENSOR_CU100; type++) {
        if (!pfb_is_sensor_type(type))
            continue;
        pfb_sim_sensor sensor = fresh(type);
        sensor.lead_resistance = 3;
        const float celsius = pfb_is_rtd(type) ? 77.7f : 333.3f;
        feed(&sensor, celsius, 1);
        ASSERT_NEAR(read_back(&sensor).value, celsius, 0.005);
        feed(&sensor, 2400, 1);
        ASSERT_EQUAL(read_back(&sensor).status, PFB_BAD_SENSOR_FAILURE | PFB_HIGH_LIMITED);
        feed(&sensor, -273, 1);
        ASSERT_EQUAL(read_back(&sensor).status, PFB_BAD_SENSOR_FAILURE | PFB_LOW_LIMITED);
    }
}

static void faults_reach_the_reader_as_they_would_in_a_plant(void)
{
    const pfb_status high = PFB_BAD_SENSOR_FAILURE | PFB_HIGH_LIMITED;
    const pfb_status low = PFB_BAD_SENSOR_FAILURE | PFB_LOW_LIMITED;
    const uint8_t cases[][3] = {
        {PFB_SENSOR_PT1000, high, low},
        {PFB_SENSOR_MA_4_20, low, high},
        {PFB_SENSOR_V_1_5, low, low},
        {PFB_SENSOR_TC_K, high, PFB_GOOD}, /* a short is a junction at the terminals */
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pfb_sim_sensor sensor = fresh(cases[i][0]);
        sensor.fault = PFB_SIM_SENSOR_OPEN;
        ASSERT_EQUAL(feed(&sensor, 50, 1).status, PFB_GOOD);
        ASSERT_EQUAL(read_back(&sensor).status, cases[i][1]);
        sensor.fault = PFB_SIM_SENSOR_SHORT;
        feed(&sensor, 50, 1);
        ASSERT_EQUAL(read_back(&sensor).status, cases[i][2]);
    }

    pfb_sim_sensor sensor = fresh(PFB_SENSOR_PRESSURE);
    sensor.fault = PFB_SIM_SENSOR_STUCK;
    feed(&sensor, 5, 1);
    ASSERT_NEAR(feed(&sensor, 9, 1).value, 5, 0);
    ASSERT_EQUAL(sensor.out.status, PFB_GOOD);
    sensor.fault = PFB_SIM_SENSOR_OPEN;
    ASSERT_EQUAL(feed(&sensor, 9, 1).status, high);
    sensor.fault = PFB_SIM_SENSOR_BAD;
    ASSERT_EQUAL(feed(&sensor, 9, 1).status, PFB_BAD_DEVICE_FAILURE);
    ASSERT_NEAR(sensor.out.value, 5, 0);
    sensor.fault = PFB_SIM_SENSOR_NONE;
    ASSERT_NEAR(feed(&sensor, 9, 1).value, 9, 0);
}

static void starts_from_its_input_then_lags_and_drifts(void)
{
    pfb_sim_sensor sensor = fresh(PFB_SENSOR_PRESSURE);
    sensor.lag_time = 10;
    sensor.offset = 1;
    pfb_sim_sensor_type.start(&sensor);
    ASSERT_EQUAL(sensor.out.status, PFB_GOOD);
    ASSERT_NEAR(sensor.out.value, 1, 0);
    for (int value = 50; value >= 20; value -= 30) {
        sensor.in = good((float)value);
        pfb_sim_sensor_type.start(&sensor);
        ASSERT_NEAR(sensor.out.value, value + 1, 0);
        ASSERT_EQUAL(sensor.out.status, PFB_GOOD);
    }
    ASSERT_NEAR(feed(&sensor, 120, 10).value, 121 - 100 * exp(-1), 1e-4);
    sensor.drift_per_hour = 0.5f;
    for (int i = 0; i < 360000; i++)
        feed(&sensor, 120, 0.01f);
    ASSERT_NEAR(sensor.out.value, 121.5, 1e-4);
}

static void a_bad_input_leaves_the_last_usable_one_in_force(void)
{
    pfb_sim_sensor sensor = fresh(PFB_SENSOR_PT100);
    ASSERT_EQUAL(sensor.out.status, PFB_GOOD);
    pfb_sim_sensor_execute(&sensor, 1);
    ASSERT_EQUAL(sensor.out.status, PFB_GOOD);
    ASSERT_NEAR(sensor.out.value, 100, 1e-4);

    sensor = fresh(PFB_SENSOR_PRESSURE);
    sensor.lag_time = 10;
    pfb_sim_sensor_execute(&sensor, 1);
    ASSERT_NEAR(feed(&sensor, 20, 1).value, 20, 0);
    feed(&sensor, 120, 10);
    sensor.in = (pfb_analog){999, PFB_BAD_OUT_OF_SERVICE};
    pfb_sim_sensor_execute(&sensor, 10);
    ASSERT_EQUAL(sensor.out.status, PFB_GOOD);
    ASSERT_NEAR(sensor.out.value, 120 - 100 * exp(-2), 1e-4);
}

static void noise_has_its_size_and_follows_its_seed(void)
{
    pfb_sim_sensor sensor = fresh(PFB_SENSOR_PRESSURE);
    sensor.noise = 2;
    pfb_sim_sensor twin = sensor;
    pfb_sim_sensor other = sensor;
    other.seed = 7;
    double squares = 0;
    for (int i = 0; i < 10000; i++) {
        squares += pow(feed(&sensor, 10, 1).value - 10, 2);
        feed(&twin, 10, 1);
        feed(&other, 10, 1);
    }
    ASSERT_NEAR(sqrt(squares / 10000), 2, 0.06);
    ASSERT_NEAR(twin.out.value, sensor.out.value, 0);
    CU_ASSERT(other.out.value != sensor.out.value);
}

static void bad_numbers_never_reach_the_output(void)
{
    pfb_sim_sensor sensor = fresh(PFB_SENSOR_PT1000);
    feed(&sensor, 0, 1);
    ASSERT_NEAR(feed(&sensor, NAN, 1).value, 1000, 0);
    CU_ASSERT(pfb_is_bad(feed(&sensor, 3e38f, 1).status));
    sensor.offset = NAN;
    ASSERT_EQUAL(feed(&sensor, 50, 1).status, PFB_BAD_CONFIGURATION_ERROR);
    ASSERT_NEAR(sensor.out.value, 1000, 0);
}

CU_TestInfo unit_tests[] = {
    TEST(gives_the_published_signals),
    TEST(every_sensor_reads_back_and_fails_past_its_curve),
    TEST(faults_reach_the_reader_as_they_would_in_a_plant),
    TEST(starts_from_its_input_then_lags_and_drifts),
    TEST(a_bad_input_leaves_the_last_usable_one_in_force),
    TEST(noise_has_its_size_and_follows_its_seed),
    TEST(bad_numbers_never_reach_the_output),
    CU_TEST_INFO_NULL,
};
