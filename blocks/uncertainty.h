/* Validity (IEC 61804-2, 5.6.2): how far an analog input's measurement may be from the truth. */
#ifndef PFB_BLOCKS_UNCERTAINTY_H
#define PFB_BLOCKS_UNCERTAINTY_H

#include <pfb/analog_input.h>

/* For a block whose settings are sound, and whose measurement has just been made from its input.
 * The value means nothing if the status is Bad. */
pfb_analog pfb_uncertainty_of(const pfb_analog_input *input);

#endif
