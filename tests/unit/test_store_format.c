/* Version 1 of the image, as docs/storage.md gives it. Every later release must load this. */
#include <pfb/pid.h>
#include <pfb/table.h>

#include "tests/support/flash.h"
#include "tests/support/unit.h"

#include <math.h>
#include <string.h>

/* The checksums are from zlib. */
// clang-format off
static const uint8_t released[] = {
    0x50, 0x46, 0x42, 0x01, /* signature and version */
    0x07, 0x00, 0x00, 0x00, /* sequence */
    0x73, 0x00, 0x00, 0x00, 0x8C, 0xFF, 0xFF, 0xFF, /* length, and its complement */
    0xFF, 0xFF, 0x00, 0x08, 0x00, 0x00, 0x00, 0x00, 0xD6, 0x18, 0x26, 0x01, /* block 0, PFB_DEVICE */
    0x07, 0x80, 0x07, 0x02, 0x48, 0x69, /* DEVICE_MESSAGE */
    0xFF, 0xFF, 0x00, 0x08, 0x09, 0x00, 0x00, 0x00, 0x67, 0x86, 0xF7, 0xC3, /* block 9, PID */
    0x00, 0x00, 0x02, 0x01, 0x08, /* MODE: AUTO */
    0x05, 0x00, 0x03, 0x02, 0x34, 0x12, /* REVISION */
    0x06, 0x80, 0x05, 0x04, 0x00, 0x00, 0x20, 0x40, /* GAIN */
    0xFF, 0x8F, 0x63, 0x03, 0x61, 0x62, 0x63, /* from a later release */
    0x00, 0x70, 0x02, 0x01, 0x01, /* a later common one */
    0xFF, 0xFF, 0x00, 0x08, 0x02, 0x00, 0x00, 0x00, 0x45, 0xB1, 0xF3, 0x01, /* block 2, SAMPLE */
    0x00, 0x80, 0x01, 0x01, 0x01, /* FLAG */
    0x01, 0x80, 0x04, 0x04, 0x04, 0x03, 0x02, 0x01, /* COUNT */
    0x02, 0x80, 0x06, 0x08, 0x00, 0x0E, 0xFA, 0xD5, 0xFE, 0xFF, 0xFF, 0xFF, /* SPAN */
    0x03, 0x80, 0x08, 0x08, 0x00, 0x00, 0x80, 0x3F, 0x00, 0x00, 0x00, 0xC0, /* POINTS */
    0x04, 0x80, 0x01, 0x01, 0x01, /* SIMULATE */
    0x91, 0x2C, 0xC1, 0x1F, /* CRC-32 */
    0x07, 0x00, 0x00, 0x00, /* mark */
};
// clang-format on

typedef struct sample {
    pfb_block block;
    bool flag, simulate;
    uint32_t count;
    int64_t span;
    pfb_real_list points;
    float added;
} sample;

static const pfb_parameter rows[] = {
    {.name = "FLAG", PFB_FIELD(sample, flag), PFB_SETTING},
    {.name = "COUNT", PFB_FIELD(sample, count), PFB_OUTPUT, .storage = PFB_STORAGE_NON_VOLATILE},
    {.name = "SPAN", PFB_FIELD(sample, span), PFB_SETTING},
    {.name = "POINTS", PFB_FIELD(sample, points), PFB_SETTING},
    {.name = "SIMULATE", PFB_FIELD(sample, simulate), PFB_TRANSIENT},
    {.name = "ADDED", PFB_FIELD(sample, added), PFB_SETTING},
};

static flash chip;
static pfb_device device;
static pfb_store store;
static pfb_pid added_pid, pid;
static sample own;

static enum pfb_restart load(const char *type_name, const pfb_parameter *table)
{
    static pfb_block_type type;
    static const pfb_member members[] = {
        {&pfb_pid_type, &added_pid.block}, {&type, &own.block}, {&pfb_pid_type, &pid.block}};
    type = (pfb_block_type){
        .name = type_name, .parameters = table, .parameter_count = PFB_COUNT(rows)};
    own = (sample){.added = 7};
    pfb_block_init(&own.block, PFB_MODE_AUTO, PFB_MODE_AUTO);
    pfb_pid_init(&added_pid);
    pfb_pid_init(&pid);
    pid.block.number = 9;
    pfb_device_init(&device);
    pfb_device_attach(&device, members, 3);
    pfb_store_init(&store, &chip.medium, &device);
    return pfb_store_load(&store, PFB_RESTART_COLD);
}

static void install(void)
{
    flash_init(&chip, 2048, 2, 1);
    memcpy(chip.bytes, released, sizeof released);
}

static void assert_released_values(void)
{
    ASSERT_TEXT(device.message, "Hi");
    CU_ASSERT(pid.block.mode == PFB_MODE_AUTO && pid.block.revision == 0x1234 && pid.gain == 2.5f);
    CU_ASSERT(own.flag && own.count == 0x01020304 && own.span == -5000000000 && !own.simulate);
    CU_ASSERT(own.points.count == 2 && own.points.at[0] == 1 && own.points.at[1] == -2);
    CU_ASSERT(own.added == 7 && added_pid.gain == 1 && !device.data_lost);
}

static void it_loads_into_a_device_with_more_blocks_and_parameters(void)
{
    install();
    ASSERT_EQUAL(load("SAMPLE", rows), PFB_RESTART_COLD);
    assert_released_values();
}

static void every_type_is_saved_again_and_an_invalid_value_is_left_out(void)
{
    install();
    load("SAMPLE", rows);
    own.added = NAN;
    CU_ASSERT(pfb_store_save(&store));
    memset(chip.bytes, 0xFF, sizeof released);
    ASSERT_EQUAL(load("SAMPLE", rows), PFB_RESTART_COLD);
    assert_released_values();
}

static void a_block_of_another_type_takes_nothing(void)
{
    install();
    ASSERT_EQUAL(load("OTHER", rows), PFB_RESTART_COLD);
    CU_ASSERT(!own.flag && own.count == 0 && pid.gain == 2.5f && store.skipped_blocks == 1);
}

static void one_value_out_of_range_refuses_the_whole_image(void)
{
    static pfb_parameter narrowed[PFB_COUNT(rows)];
    memcpy(narrowed, rows, sizeof rows);
    narrowed[3].domain = &pfb_non_negative_domain;
    install();
    ASSERT_EQUAL(load("SAMPLE", narrowed), PFB_RESTART_DEFAULTS);
    CU_ASSERT(!device.message[0] && pid.gain == 1 && !own.flag && device.data_lost);
}

CU_TestInfo unit_tests[] = {
    TEST(it_loads_into_a_device_with_more_blocks_and_parameters),
    TEST(every_type_is_saved_again_and_an_invalid_value_is_left_out),
    TEST(a_block_of_another_type_takes_nothing),
    TEST(one_value_out_of_range_refuses_the_whole_image),
    CU_TEST_INFO_NULL,
};
