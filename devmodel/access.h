/* The one path by which a value enters a block through its table. */
#ifndef PFB_DEVMODEL_ACCESS_H
#define PFB_DEVMODEL_ACCESS_H

#include <pfb/access.h>

typedef enum pfb_writer {
    PFB_WRITER_HOST,  /* pfb_write() */
    PFB_WRITER_START, /* pfb_preset() */
    PFB_WRITER_WIRE   /* as a host, but REVISION does not count what may change at every scan */
} pfb_writer;

/* On PFB_REFUSED_CONFLICT, `conflict` (which may be NULL) gets the block's own words for it. */
pfb_result pfb_write_as(pfb_writer writer, const pfb_block_type *type, pfb_block *block,
                        unsigned index, pfb_value value, const char **conflict);

/* The value of a parameter in a block. */
pfb_value pfb_value_of(const pfb_parameter *parameter, const pfb_block *block);

/* Puts a value that pfb_validate() has passed into a block, with no other check or effect. */
void pfb_set_value(const pfb_parameter *parameter, pfb_block *block, pfb_value value);

/* The mode against which a parameter's `write_modes` is checked. */
uint8_t pfb_mode_for_writing(const pfb_block *block);

/* Tells a block that something feeds this input: it comes into use and, unless its status has been
 * written, it is Good. */
void pfb_input_fed(const pfb_block_type *type, pfb_block *block, unsigned index);

#endif
