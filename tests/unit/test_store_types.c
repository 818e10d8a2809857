/* Every built-in type can be stored and reset, whatever has been done to it. */
#include "runtime/library/library.h"
#include "tests/support/flash.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#include <string.h>

static flash chip;

static enum pfb_restart load(pfb_store *store, pfb_device *device)
{
    pfb_store_init(store, &chip.medium, device);
    return pfb_store_load(store, PFB_RESTART_WARM);
}

static void assert_same_settings(const pfb_block_type *type, const void *got, const void *want)
{
    for (unsigned index = 0; index < pfb_parameter_count(type); index++) {
        const pfb_parameter *row = pfb_parameter_at(type, index);
        const bool same = memcmp((const uint8_t *)got + row->offset,
                                 (const uint8_t *)want + row->offset, row->size) == 0;
        const bool kept =
            row->access == PFB_ACCESS_START_ONLY && row->storage == PFB_STORAGE_NON_VOLATILE;
        if (row->storage == PFB_STORAGE_STATIC || kept || index == PFB_INDEX_MODE)
            unit_equal(same, true, row->name, type->name, 0);
    }
}

static void store_and_reset(const pfb_block_type *type, unsigned seed)
{
    trial run;
    pfb_store store;
    trial_start(&run, type, seed);
    twin *used = &run.twins[0];
    twin *other = &run.twins[1];
    flash_init(&chip, 4096, 2, 4);
    load(&store, &used->device);
    while (run.step < 40) {
        trial_operate(&run);
        trial_execute(&run);
    }
    if (type->start)
        type->start(used->block);
    CU_ASSERT(pfb_store_save(&store));

    other->device.factory_reset = true;
    pfb_device_execute(&other->device, 0);
    ASSERT_EQUAL(other->device.last_restart, PFB_RESTART_FACTORY_RESET);
    ASSERT_EQUAL(load(&store, &other->device), PFB_RESTART_WARM);
    assert_same_settings(type, other->block, used->block);

    used->device.factory_reset = true;
    pfb_device_execute(&used->device, 0);
    type->init(other->block);
    if (type->start)
        type->start(other->block);
    assert_same_settings(type, used->block, other->block);
    trial_end(&run);
}

static void settings_come_back_from_the_store_and_go_with_a_reset(void)
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++)
        for (unsigned seed = 1; seed <= 10 && pfb_builtin_types[i] != &pfb_device_type; seed++)
            store_and_reset(pfb_builtin_types[i], seed);
}

CU_TestInfo unit_tests[] = {
    TEST(settings_come_back_from_the_store_and_go_with_a_reset),
    CU_TEST_INFO_NULL,
};
