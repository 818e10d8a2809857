/* Checked access, tried on a type made as a user would make one. */
#include <pfb/device.h>
#include <pfb/table.h>

#include "devmodel/access.h"
#include "tests/support/unit.h"

#include <math.h>
#include <string.h>

typedef struct sample {
    pfb_block block;
    pfb_analog in, extra, out;
    float low, high, setpoint;
    int64_t period;
    pfb_real_list curve;
    char tag[4];
    uint16_t channel, count;
    pfb_units units;
    uint8_t colour, options, level;
    bool simulate, has_extra;
} sample;

static const pfb_choice bits[] = {{"RED", 1}, {"BLUE", 4}};

#define FIELD(member) PFB_FIELD(sample, member)

static const pfb_parameter parameters[] = {
    {.name = "IN_VALUE", FIELD(in.value), PFB_INPUT},
    {.name = "IN_STATUS", PFB_STATUS_FIELD(sample, in.status), PFB_INPUT},
    {.name = "EXTRA_VALUE", FIELD(extra.value), PFB_INPUT, PFB_SETS_FLAG(sample, has_extra)},
    {.name = "EXTRA_STATUS", PFB_STATUS_FIELD(sample, extra.status), PFB_INPUT},
    {.name = "OUT_VALUE", FIELD(out.value), PFB_MANUAL_OUTPUT},
    {.name = "OUT_STATUS", PFB_STATUS_FIELD(sample, out.status), PFB_OUTPUT},
    {.name = "LOW", FIELD(low), PFB_SETTING, PFB_PERCENT},
    {.name = "HIGH", FIELD(high), PFB_SETTING, PFB_PERCENT},
    {.name = "SETPOINT", FIELD(setpoint), PFB_OPERATING},
    {.name = "PERIOD", FIELD(period), PFB_SETTING, PFB_RANGE(0.001f, 60)},
    {.name = "CURVE", FIELD(curve), PFB_SETTING, PFB_PERCENT},
    {.name = "TAG", FIELD(tag), PFB_SETTING},
    {.name = "CHANNEL", FIELD(channel), PFB_FIXED},
    {.name = "COUNT", FIELD(count), PFB_SETTING},
    {.name = "UNITS", FIELD(units), PFB_SETTING, PFB_UNITS},
    {.name = "COLOUR", FIELD(colour), PFB_SETTING, PFB_CHOICES(bits)},
    {.name = "OPTIONS", FIELD(options), PFB_SETTING, PFB_FLAGS(bits)},
    {.name = "LEVEL", FIELD(level), PFB_SETTING, PFB_RANGE(2, 4)},
    {.name = "SIMULATE", FIELD(simulate), PFB_TRANSIENT, .roles = PFB_ROLE_SERVICE_ONLY},
};

static const char *check(const void *block)
{
    const sample *checked = block;
    return checked->low > checked->high ? "LOW is above HIGH" : NULL;
}

static const pfb_block_type type = {.name = "SAMPLE",
                                    .size = sizeof(sample),
                                    .parameters = parameters,
                                    .parameter_count = PFB_COUNT(parameters),
                                    .check = check};

static sample it;

static void start_in(uint8_t mode)
{
    it = (sample){
        .in.status = PFB_BAD_NOT_CONNECTED, .extra.status = PFB_BAD_NOT_CONNECTED, .high = 50};
    pfb_block_init(&it.block, PFB_MODE_OOS | PFB_MODE_MAN | PFB_MODE_AUTO, mode);
    pfb_block_end(&it.block, mode, PFB_REASON_NONE, 0);
}

static unsigned index_of(const char *name) { return pfb_parameter_index(&type, name); }

/* Every refusal in this file must also leave the block alone. */
static pfb_result put(const char *name, pfb_value value)
{
    uint8_t before[sizeof it];
    memcpy(before, &it, sizeof it);
    const pfb_result result = write_named(&type, &it.block, name, value);
    if (result != PFB_OK)
        ASSERT_EQUAL(memcmp(before, (const uint8_t *)&it, sizeof it), 0);
    return result;
}

static pfb_value get(const char *name)
{
    pfb_value value = {0};
    ASSERT_EQUAL(pfb_read(&type, &it.block, index_of(name), &value), PFB_OK);
    return value;
}

static pfb_value nanoseconds(int64_t time)
{
    return (pfb_value){.type = PFB_TYPE_TIME, .as.time = time};
}

static void every_type_reads_back(void)
{
    start_in(PFB_MODE_AUTO);
    const pfb_real_list curve = {2, {10, 20}};
    put("low", pfb_real(1.5f));
    put("PERIOD", nanoseconds(5000000000));
    put("CURVE", pfb_list(&curve));
    put("TAG", pfb_text("abc"));
    put("COUNT", pfb_integer(65535));
    put("LEVEL", pfb_integer(4));
    ASSERT_NEAR(get("LOW").as.real, 1.5, 0);
    ASSERT_EQUAL(get("PERIOD").as.time, 5000000000);
    CU_ASSERT(get("CURVE").as.list == &it.curve && it.curve.count == 2 && it.curve.at[1] == 20);
    ASSERT_TEXT(get("TAG").as.text, "abc");
    ASSERT_EQUAL(get("COUNT").as.integer, 65535);
    ASSERT_EQUAL(get("LEVEL").as.integer, 4);
    ASSERT_EQUAL(put("TAG", pfb_text(it.tag + 1)), PFB_OK);
    ASSERT_TEXT(it.tag, "bc");
}

static void access_is_checked(void)
{
    start_in(PFB_MODE_AUTO);
    pfb_value value;
    ASSERT_EQUAL(pfb_read(&type, &it.block, pfb_parameter_count(&type), &value),
                 PFB_REFUSED_NO_SUCH_PARAMETER);
    ASSERT_EQUAL(put("NONSENSE", pfb_real(0)), PFB_REFUSED_NO_SUCH_PARAMETER);
    ASSERT_EQUAL(put("REVISION", pfb_integer(1)), PFB_REFUSED_READ_ONLY);
    ASSERT_EQUAL(put("CHANNEL", pfb_integer(1)), PFB_REFUSED_START_ONLY);
    ASSERT_EQUAL(pfb_preset(&type, &it.block, index_of("CHANNEL"), pfb_integer(1)), PFB_OK);
    ASSERT_EQUAL(pfb_preset(&type, &it.block, index_of("OUT_STATUS"), pfb_integer(PFB_GOOD)),
                 PFB_REFUSED_READ_ONLY);
}

static void numbers_are_checked(void)
{
    start_in(PFB_MODE_AUTO);
    ASSERT_EQUAL(put("HIGH", pfb_integer(60)), PFB_REFUSED_WRONG_TYPE);
    ASSERT_EQUAL(put("COUNT", pfb_boolean(true)), PFB_REFUSED_WRONG_TYPE);
    ASSERT_EQUAL(put("SETPOINT", pfb_real(NAN)), PFB_REFUSED_NOT_FINITE);
    ASSERT_EQUAL(put("SETPOINT", pfb_real(-INFINITY)), PFB_REFUSED_NOT_FINITE);
    ASSERT_EQUAL(put("IN_VALUE", pfb_real(NAN)), PFB_OK);
    ASSERT_EQUAL(put("LOW", pfb_real(-1e-30f)), PFB_REFUSED_BELOW_RANGE);
    ASSERT_EQUAL(put("HIGH", pfb_real(nextafterf(100, 200))), PFB_REFUSED_ABOVE_RANGE);
    ASSERT_EQUAL(put("HIGH", pfb_real(100)), PFB_OK);
    ASSERT_EQUAL(put("LEVEL", pfb_integer(1)), PFB_REFUSED_BELOW_RANGE);
    ASSERT_EQUAL(put("LEVEL", pfb_integer(256 + 3)), PFB_REFUSED_ABOVE_RANGE);
    ASSERT_EQUAL(put("COUNT", pfb_integer(65536)), PFB_REFUSED_ABOVE_RANGE);
    ASSERT_EQUAL(put("PERIOD", nanoseconds(1000000)), PFB_OK);
    ASSERT_EQUAL(put("PERIOD", nanoseconds(60000000000)), PFB_OK);
    ASSERT_EQUAL(put("PERIOD", nanoseconds(999999)), PFB_REFUSED_BELOW_RANGE);
    ASSERT_EQUAL(put("PERIOD", nanoseconds(INT64_MAX)), PFB_REFUSED_ABOVE_RANGE);
}

static void choices_are_checked(void)
{
    start_in(PFB_MODE_AUTO);
    ASSERT_EQUAL(put("COLOUR", pfb_integer(5)), PFB_REFUSED_NOT_A_CHOICE);
    ASSERT_EQUAL(put("COLOUR", pfb_integer(256 + 1)), PFB_REFUSED_NOT_A_CHOICE);
    ASSERT_EQUAL(put("OPTIONS", pfb_integer(5)), PFB_OK);
    ASSERT_EQUAL(put("OPTIONS", pfb_integer(3)), PFB_REFUSED_NOT_A_CHOICE);
    ASSERT_EQUAL(put("UNITS", pfb_integer(PFB_UNITS_BAR)), PFB_OK);
    ASSERT_EQUAL(put("UNITS", pfb_integer(PFB_UNITS_NONE)), PFB_OK);
    ASSERT_EQUAL(put("UNITS", pfb_integer(7)), PFB_REFUSED_NOT_A_CHOICE);
    ASSERT_EQUAL(put("UNITS", pfb_integer(65536 + PFB_UNITS_BAR)), PFB_REFUSED_NOT_A_CHOICE);
    ASSERT_EQUAL(put("IN_STATUS", pfb_integer(256)), PFB_REFUSED_NOT_A_CHOICE);
}

static void texts_and_lists_are_checked(void)
{
    start_in(PFB_MODE_AUTO);
    ASSERT_EQUAL(put("TAG", pfb_text("abcd")), PFB_REFUSED_TOO_LONG);
    ASSERT_EQUAL(put("TAG", pfb_text(NULL)), PFB_REFUSED_WRONG_TYPE);
    ASSERT_EQUAL(put("CURVE", pfb_list(NULL)), PFB_REFUSED_WRONG_TYPE);
    pfb_real_list list = {.count = PFB_LIST_CAPACITY + 1};
    ASSERT_EQUAL(put("CURVE", pfb_list(&list)), PFB_REFUSED_TOO_LONG);
    list = (pfb_real_list){3, {1, NAN, 3}};
    ASSERT_EQUAL(put("CURVE", pfb_list(&list)), PFB_REFUSED_NOT_FINITE);
    list = (pfb_real_list){3, {1, 2, 101}};
    ASSERT_EQUAL(put("CURVE", pfb_list(&list)), PFB_REFUSED_ABOVE_RANGE);
    list.count = 2;
    ASSERT_EQUAL(put("CURVE", pfb_list(&list)), PFB_OK);
}

static void a_target_must_be_supported_and_permitted(void)
{
    start_in(PFB_MODE_AUTO);
    ASSERT_EQUAL(put("MODE", pfb_integer(PFB_MODE_CAS)), PFB_REFUSED_MODE_NOT_PERMITTED);
    ASSERT_EQUAL(put("MODE", pfb_integer(PFB_MODE_MAN | PFB_MODE_AUTO)), PFB_REFUSED_NOT_A_CHOICE);
    ASSERT_EQUAL(put("PERMITTED_MODES", pfb_integer(0xFF)), PFB_REFUSED_MODE_NOT_PERMITTED);
    ASSERT_EQUAL(put("PERMITTED_MODES", pfb_integer(PFB_MODE_MAN)), PFB_REFUSED_CONFLICT);
    ASSERT_EQUAL(put("PERMITTED_MODES", pfb_integer(PFB_MODE_AUTO)), PFB_OK);
    ASSERT_EQUAL(put("MODE", pfb_integer(PFB_MODE_MAN)), PFB_REFUSED_MODE_NOT_PERMITTED);
}

static void the_output_can_be_written_as_soon_as_manual_is_asked_for(void)
{
    start_in(PFB_MODE_AUTO);
    ASSERT_EQUAL(put("OUT_VALUE", pfb_real(1)), PFB_REFUSED_WRONG_MODE);
    ASSERT_EQUAL(pfb_preset(&type, &it.block, index_of("OUT_VALUE"), pfb_real(1)), PFB_OK);
    put("MODE", pfb_integer(PFB_MODE_MAN));
    ASSERT_EQUAL(it.block.mode_reason, PFB_REASON_PENDING);
    ASSERT_EQUAL(put("OUT_VALUE", pfb_real(2)), PFB_OK);
    put("MODE", pfb_integer(PFB_MODE_AUTO));
    ASSERT_EQUAL(it.block.mode_reason, PFB_REASON_NONE);
}

static void a_forced_mode_counts_in_place_of_the_target(void)
{
    start_in(PFB_MODE_AUTO);
    pfb_block_end(&it.block, PFB_MODE_MAN, PFB_REASON_BAD_INPUT, 0);
    ASSERT_EQUAL(put("OUT_VALUE", pfb_real(1)), PFB_OK);
    pfb_block_end(&it.block, PFB_MODE_LO, PFB_REASON_TRACKING, 0);
    put("MODE", pfb_integer(PFB_MODE_MAN));
    ASSERT_EQUAL(it.block.mode_reason, PFB_REASON_TRACKING);
    ASSERT_EQUAL(put("OUT_VALUE", pfb_real(2)), PFB_REFUSED_WRONG_MODE);
}

static void a_conflict_is_refused_unless_out_of_service_or_already_unsound(void)
{
    start_in(PFB_MODE_AUTO);
    const char *words = NULL;
    ASSERT_EQUAL(put("LOW", pfb_real(60)), PFB_REFUSED_CONFLICT);
    pfb_write_as(PFB_WRITER_WIRE, &type, &it.block, index_of("LOW"), pfb_real(60), &words);
    ASSERT_TEXT(words, "LOW is above HIGH");
    put("MODE", pfb_integer(PFB_MODE_OOS));
    ASSERT_EQUAL(put("LOW", pfb_real(60)), PFB_OK);
    ASSERT_TEXT(pfb_check(&type, &it.block), "LOW is above HIGH");
    put("MODE", pfb_integer(PFB_MODE_AUTO));
    ASSERT_EQUAL(put("HIGH", pfb_real(55)), PFB_OK);
    ASSERT_EQUAL(put("HIGH", pfb_real(70)), PFB_OK);
    CU_ASSERT_PTR_NULL(pfb_check(&type, &it.block));
}

static void revision_counts_a_hosts_changes_to_settings(void)
{
    start_in(PFB_MODE_AUTO);
    put("SETPOINT", pfb_real(1));
    put("IN_VALUE", pfb_real(1));
    put("MODE", pfb_integer(PFB_MODE_MAN));
    put("HIGH", pfb_real(50));
    pfb_preset(&type, &it.block, index_of("LOW"), pfb_real(1));
    pfb_write_as(PFB_WRITER_WIRE, &type, &it.block, index_of("LOW"), pfb_real(2), NULL);
    ASSERT_EQUAL(it.block.revision, 0);
    put("LOW", pfb_real(3));
    put("TAG", pfb_text("a"));
    put("TAG", pfb_text("a"));
    ASSERT_EQUAL(it.block.revision, 2);
    it.block.revision = UINT16_MAX;
    put("LOW", pfb_real(4));
    ASSERT_EQUAL(it.block.revision, 0);
}

static void a_written_value_is_good_unless_its_status_was_written(void)
{
    start_in(PFB_MODE_AUTO);
    put("EXTRA_STATUS", pfb_integer(PFB_BAD_NOT_CONNECTED));
    CU_ASSERT_TRUE(it.has_extra);
    put("EXTRA_VALUE", pfb_real(1));
    put("IN_VALUE", pfb_real(1));
    ASSERT_EQUAL(it.extra.status, PFB_BAD_NOT_CONNECTED);
    ASSERT_EQUAL(it.in.status, PFB_GOOD);
    put("IN_STATUS", pfb_integer(PFB_UNCERTAIN));
    put("IN_VALUE", pfb_real(2));
    ASSERT_EQUAL(it.in.status, PFB_UNCERTAIN);
}

static void each_result_has_its_own_text(void)
{
    for (int a = PFB_OK; a <= PFB_REFUSED_CONFLICT; a++)
        for (int b = a + 1; b <= PFB_REFUSED_CONFLICT + 1; b++)
            CU_ASSERT_STRING_NOT_EQUAL(pfb_result_text((pfb_result)a),
                                       pfb_result_text((pfb_result)b));
}

static pfb_device device;

static void start_in_a_device(void)
{
    static const pfb_member members[] = {{&type, &it.block}};
    start_in(PFB_MODE_AUTO);
    pfb_device_init(&device);
    pfb_device_attach(&device, members, 1);
}

static void a_service_switch_needs_the_jumper(void)
{
    start_in(PFB_MODE_AUTO);
    ASSERT_EQUAL(put("SIMULATE", pfb_boolean(true)), PFB_REFUSED_NOT_IN_SERVICE);
    start_in_a_device();
    ASSERT_EQUAL(put("SIMULATE", pfb_boolean(true)), PFB_REFUSED_NOT_IN_SERVICE);
    ASSERT_EQUAL(put("SIMULATE", pfb_boolean(false)), PFB_OK);
    device.in_service = true;
    ASSERT_EQUAL(put("SIMULATE", pfb_boolean(true)), PFB_OK);

    write_named(&pfb_device_type, &device.block, "FAILSAFE_DISABLE", pfb_boolean(true));
    device.failsafe_command = true;
    pfb_device_execute(&device, 1);
    ASSERT_EQUAL(device.block.error, 0);
    ASSERT_EQUAL(device.status, PFB_DEVICE_FUNCTION_CHECK);
    device.in_service = false;
    pfb_device_execute(&device, 1);
    CU_ASSERT_FALSE(device.failsafe_disable);
    ASSERT_EQUAL(device.block.error, PFB_ERROR_DEVICE_FAILSAFE);
}

static void a_device_numbers_the_blocks_that_have_no_number(void)
{
    pfb_block blocks[3] = {[1].number = 40};
    const pfb_member members[] = {{&type, &blocks[0]}, {&type, &blocks[1]}, {&type, &blocks[2]}};
    pfb_device own;
    pfb_device_init(&own);
    pfb_device_attach(&own, members, 3);
    CU_ASSERT(blocks[0].number == 1 && blocks[1].number == 40 && blocks[2].number == 3);
    CU_ASSERT(own.block.number == 0 && blocks[1].device == &own);
}

static uint8_t device_status_with(uint16_t errors)
{
    pfb_block_end(&it.block, PFB_MODE_AUTO, PFB_REASON_NONE, errors);
    pfb_device_execute(&device, 1);
    return device.status;
}

static void device_status_follows_its_blocks(void)
{
    start_in_a_device();
    ASSERT_EQUAL(device_status_with(PFB_ERROR_OUTPUT_FAILURE), PFB_DEVICE_FAILURE);
    ASSERT_EQUAL(device_status_with(PFB_ERROR_READBACK_FAILED), PFB_DEVICE_OUT_OF_SPECIFICATION);
    ASSERT_EQUAL(device_status_with(PFB_ERROR_SIMULATION_ACTIVE | PFB_ERROR_MAINTENANCE_SOON),
                 PFB_DEVICE_FUNCTION_CHECK | PFB_DEVICE_MAINTENANCE_REQUIRED);
    ASSERT_EQUAL(device_status_with(0), 0);
}

static void a_device_out_of_service_takes_its_blocks_with_it(void)
{
    start_in_a_device();
    device.block.mode = PFB_MODE_OOS;
    ASSERT_EQUAL(pfb_block_begin(&it.block, NULL, 1), PFB_BAD_OUT_OF_SERVICE);
    ASSERT_EQUAL(it.block.mode_reason, PFB_REASON_DEVICE_OUT_OF_SERVICE);
    pfb_device_execute(&device, 1);
    ASSERT_EQUAL(device.status, PFB_DEVICE_FUNCTION_CHECK);
}

CU_TestInfo unit_tests[] = {
    TEST(every_type_reads_back),
    TEST(access_is_checked),
    TEST(numbers_are_checked),
    TEST(choices_are_checked),
    TEST(texts_and_lists_are_checked),
    TEST(a_target_must_be_supported_and_permitted),
    TEST(the_output_can_be_written_as_soon_as_manual_is_asked_for),
    TEST(a_forced_mode_counts_in_place_of_the_target),
    TEST(a_conflict_is_refused_unless_out_of_service_or_already_unsound),
    TEST(revision_counts_a_hosts_changes_to_settings),
    TEST(a_written_value_is_good_unless_its_status_was_written),
    TEST(each_result_has_its_own_text),
    TEST(a_service_switch_needs_the_jumper),
    TEST(a_device_numbers_the_blocks_that_have_no_number),
    TEST(device_status_follows_its_blocks),
    TEST(a_device_out_of_service_takes_its_blocks_with_it),
    CU_TEST_INFO_NULL,
};
