#include "tests/support/flash.h"

#include "tests/support/unit.h"

#include <string.h>

static bool obeys(const flash *chip, uint32_t address, uint32_t size, uint32_t unit)
{
    const uint32_t end = chip->medium.bank_size * chip->medium.bank_count;
    if (address % unit == 0 && size % unit == 0 && address <= end && size <= end - address)
        return true;
    CU_FAIL("an access is misaligned or outside the flash");
    return false;
}

static bool has_power(flash *chip)
{
    chip->cut = chip->power == 0;
    if (chip->power > 0)
        chip->power--;
    return !chip->cut;
}

static bool read_flash(void *context, uint32_t address, void *bytes, uint32_t size)
{
    flash *chip = context;
    if (chip->cut || chip->reads == 0 || !obeys(chip, address, size, 1))
        return false;
    if (chip->reads > 0)
        chip->reads--;
    memcpy(bytes, &chip->bytes[address], size);
    return true;
}

static bool write_flash(void *context, uint32_t address, const void *bytes, uint32_t size)
{
    flash *chip = context;
    if (chip->cut || !obeys(chip, address, size, chip->medium.write_size))
        return false;
    chip->writes++;
    for (uint32_t i = 0; i < size && !chip->worn; i++) {
        const uint8_t byte = ((const uint8_t *)bytes)[i];
        if (chip->programmed[address + i])
            CU_FAIL("a byte is written twice");
        chip->programmed[address + i] = true;
        if (!has_power(chip)) {
            chip->bytes[address + i] &= chip->tears ? byte | 0x5A : 0xFF;
            return false;
        }
        chip->bytes[address + i] &= byte;
    }
    return true;
}

static bool erase_flash(void *context, uint32_t address, uint32_t size)
{
    flash *chip = context;
    if (chip->cut || !obeys(chip, address, size, FLASH_SECTOR))
        return false;
    chip->erasures++;
    for (uint32_t i = 0; i < size; i++) {
        /* From the far end when tearing, so that a header outlives its image. */
        const uint32_t at = address + (chip->tears ? size - 1 - i : i);
        if (!has_power(chip)) {
            chip->bytes[at] |= chip->tears ? 0x5A : 0;
            return false;
        }
        chip->bytes[at] = 0xFF;
        chip->programmed[at] = false;
    }
    return true;
}

void flash_init(flash *chip, uint32_t bank_size, uint16_t bank_count, uint16_t write_size)
{
    *chip = (flash){.medium = {.read = read_flash,
                               .write = write_flash,
                               .erase = erase_flash,
                               .context = chip,
                               .bank_size = bank_size,
                               .bank_count = bank_count,
                               .write_size = write_size},
                    .power = -1,
                    .reads = -1};
    memset(chip->bytes, 0xFF, sizeof chip->bytes);
}
