/* NOR flash that fails the test when its rules are broken, and whose power can be cut. */
#ifndef PFB_TESTS_FLASH_H
#define PFB_TESTS_FLASH_H

#include <pfb/store.h>

#define FLASH_SECTOR 256U
#define FLASH_SIZE 8192U

typedef struct flash {
    pfb_medium medium;
    uint8_t bytes[FLASH_SIZE];
    bool programmed[FLASH_SIZE];
    long power;        /* bytes that can still be written or erased; negative is no limit */
    long reads;        /* that will still succeed; negative is no limit */
    bool cut;          /* the power has run out */
    bool tears;        /* the byte at the cut gets some of its bits */
    bool worn;         /* writes report success and change nothing */
    unsigned erasures; /* of banks */
    unsigned writes;
} flash;

void flash_init(flash *chip, uint32_t bank_size, uint16_t bank_count, uint16_t write_size);

#endif
