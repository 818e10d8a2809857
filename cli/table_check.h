#ifndef PFB_CLI_TABLE_CHECK_H
#define PFB_CLI_TABLE_CHECK_H

#include <pfb/parameter.h>

#include "runtime/support/report.h"

/* Finds the mistakes in a user's type that would lead the runtime outside the block or to a wrong
 * value. Calls the type's `init`. False after reporting them. */
bool pfb_check_table(const pfb_block_type *type, pfb_place place, pfb_report *report);

#endif
