/* The parameters of IEC 61804-2 Table A.1, and where docs/conformance.md says that we differ. */
#include <pfb/device.h>
#include <pfb/table.h>

#include "runtime/library/library.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

/* Each word is a name, its class and the standard's access (R or W), then ours if that differs:
 * R, W, or S for a starting value only. */
#define READBACKS                                                                                  \
    "READBACK_VALUE:MW READBACK_STATUS:MW READBACK_OUT_VALUE:MWR READBACK_OUT_STATUS:MWR "
#define SIGNALS "IN_VALUE:MRW IN_STATUS:MRW OUT_VALUE:MW OUT_STATUS:MR "
#define CHANNEL_END "MODE:OW CHANNEL:OWS SIMULATE:OW "
#define SENSOR                                                                                     \
    "RAW_MEASUREMENT_VALUE:MRW RAW_MEASUREMENT_STATUS:MRW PRIMARY_MEASUREMENT_VALUE:MRW "          \
    "PRIMARY_MEASUREMENT_STATUS:MR SECONDARY_MEASUREMENT_VALUE:OR "                                \
    "SECONDARY_MEASUREMENT_STATUS:OR TEST_COMMAND:OW FILTER_PARAM:OW "

static const char *const table_a1[][2] = {
    {"ANALOG_INPUT", CHANNEL_END "MEASUREMENT_VALUE:MRW MEASUREMENT_STATUS:MR "
                                 "PRIMARY_MEASUREMENT_VALUE:MRW PRIMARY_MEASUREMENT_STATUS:MRW "
                                 "UNITS:OW HIGH_ALARM_LIMIT:OW LOW_ALARM_LIMIT:OW"},
    {"ANALOG_OUTPUT",
     CHANNEL_END "REMOTE_SETPOINT_VALUE:MW REMOTE_SETPOINT_STATUS:MW OUT_VALUE:MW OUT_STATUS:MWR "
                 "READBACK_VALUE:MW READBACK_STATUS:MRW READBACK_OUT_VALUE:MWR "
                 "READBACK_OUT_STATUS:MWR UNITS:OW SP_HI_LIM:OW SP_LO_LIM:OW"},
    {"DISCRETE_INPUT", CHANNEL_END
     "DISC_MEASUREMENT_VALUE:MRW DISC_MEASUREMENT_STATUS:MR "
     "DISC_PRIMARY_MEASUREMENT_VALUE:MRW DISC_PRIMARY_MEASUREMENT_STATUS:MRW CONVERT:OW"},
    {"DISCRETE_OUTPUT", CHANNEL_END
     "DISC_REMOTE_SETPOINT_VALUE:MW DISC_REMOTE_SETPOINT_STATUS:MW "
     "DISC_OUT_VALUE:MW DISC_OUT_STATUS:MR DISC_READBACK_VALUE:MW DISC_READBACK_STATUS:MW "
     "DISC_READBACK_OUT_VALUE:MWR DISC_READBACK_OUT_STATUS:MWR"},
    {"LEAD_LAG", SIGNALS READBACKS "FOLLOW:OW"},
    {"DEADTIME", SIGNALS READBACKS "FOLLOW:OW"},
    {"CHARACTERIZER", SIGNALS READBACKS "FOLLOW:OW"},
    {"PID", SIGNALS READBACKS "REMOTE_SETPOINT_VALUE:MW REMOTE_SETPOINT_STATUS:MRW SETPOINT:MW "
                              "SP_HI_LIM:OW SP_LO_LIM:OW ALARM_HI:OW ALARM_LO:OW MODE:OW"},
    {"TEMPERATURE_TB", SENSOR "CHAN_CONFIG:ORW SENSOR_CONNECTION:OW SENSOR_TYPE:MW AD_CONV:OW "
                              "COMPENS_PARAM:OW LINE_TYPE:OW"},
    {"PRESSURE_TB", SENSOR "SENSOR_CODE:OW CAL_POINT_LO:OW CAL_POINT_HI:OW SENSOR_HI_LIM:OW "
                           "SENSOR_LO_LIM:OW TRANSF_PARAM:OW LOW_FLOW_CUT_OFF:OW"},
    {"MODULATING_TB", "SETPOINT_VALUE:MW SETPOINT_STATUS:MW READBACK_VALUE:MR READBACK_STATUS:MR "
                      "ACTUATOR_DEMAND:ORW POSITION_MEASURE:ORW FAILSAFE_ACTION:OW TEST_COMMAND:OW "
                      "SETP_CUTOFF_MIN:OW "
                      "SETP_CUTOFF_MAX:OW DEADBAND:OW SELF_CALIB_STATUS:OR"},
    {"ON_OFF_TB", "DISC_SETPOINT_VALUE:MW DISC_SETPOINT_STATUS:MW DISC_READBACK_VALUE:MR "
                  "DISC_READBACK_STATUS:MR DISC_ACTUATOR_DEMAND:ORW DISC_POSITION_MEASURE:ORW "
                  "FAILSAFE_ACTION:OW "
                  "TRAVEL_COUNT:ORS TRAVEL_COUNT_LIMIT:OW BREAK_TIME_CLOSE:OW BREAK_TIME_OPEN:OW "
                  "SELF_CALIB_STATUS:OR"},
    {"PFB_DEVICE",
     "DEVICE_VENDOR:MRS DEVICE_MODEL:MRS DEVICE_REVISION:MRS DEVICE_SER_NO:ORS DEVICE_STATUS:MR"},
};

static void each_parameter_has_its_class_and_the_declared_access(void)
{
    static const char classes[] = {
        [PFB_CLASS_MANDATORY] = 'M', [PFB_CLASS_OPTIONAL] = 'O', [PFB_CLASS_CONDITIONAL] = 'C'};
    static const char accesses[] = {
        [PFB_ACCESS_READ_ONLY] = 'R', [PFB_ACCESS_READ_WRITE] = 'W', [PFB_ACCESS_START_ONLY] = 'S'};
    for (size_t i = 0; i < PFB_COUNT(table_a1); i++) {
        const pfb_block_type *type = pfb_library_find(table_a1[i][0]);
        const char *words = table_a1[i][1];
        char name[40];
        char letters[4];
        for (int used = 0; sscanf(words, " %39[^:]:%3s%n", name, letters, &used) == 2;
             words += used) {
            const pfb_parameter *row = pfb_parameter_at(type, pfb_parameter_index(type, name));
            unit_equal(row && classes[row->conformance] == letters[0] &&
                           accesses[row->access] == letters[strlen(letters) - 1],
                       true, name, type->name, 0);
        }
        ASSERT_TEXT(words, "");
    }
}

static void the_maker_identifies_the_device_and_the_user_leaves_a_message(void)
{
    static const char *const names[] = {"DEVICE_VENDOR", "DEVICE_MODEL", "DEVICE_REVISION",
                                        "DEVICE_SER_NO", "DEVICE_MESSAGE"};
    const pfb_block_type *type = &pfb_device_type;
    pfb_device device;
    pfb_device_init(&device);
    for (size_t i = 0; i < PFB_COUNT(names); i++) {
        const bool users = i == PFB_COUNT(names) - 1;
        const unsigned index = pfb_parameter_index(type, names[i]);
        ASSERT_EQUAL(pfb_preset(type, &device.block, index, pfb_text(names[i])), PFB_OK);
        ASSERT_EQUAL(pfb_write(type, &device.block, index, pfb_text("new seal")),
                     users ? PFB_OK : PFB_REFUSED_START_ONLY);
        pfb_value value;
        pfb_read(type, &device.block, index, &value);
        ASSERT_TEXT(value.as.text, users ? "new seal" : names[i]);
    }
}

CU_TestInfo unit_tests[] = {
    TEST(each_parameter_has_its_class_and_the_declared_access),
    TEST(the_maker_identifies_the_device_and_the_user_leaves_a_message),
    CU_TEST_INFO_NULL,
};
