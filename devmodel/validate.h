/* Whether a value suits a parameter, whatever state its block is in. */
#ifndef PFB_DEVMODEL_VALIDATE_H
#define PFB_DEVMODEL_VALIDATE_H

#include <pfb/access.h>

pfb_result pfb_validate(const pfb_parameter *parameter, pfb_value value);

#endif
