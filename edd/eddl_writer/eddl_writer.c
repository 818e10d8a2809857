#include "edd/eddl_writer/eddl_writer.h"

bool pfb_write_eddl(const pfb_description *description, FILE *stream, pfb_report *report)
{
    (void)description;
    (void)stream;
    pfb_error(report, (pfb_place){0}, "EDDL cannot be written yet");
    return false;
}
