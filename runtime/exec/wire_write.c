/* Wires that end at a setting. */
#include "runtime/exec/wire_write.h"

#include "devmodel/access.h"
#include "runtime/exec/dispatch.h"

#include <string.h>

pfb_value pfb_value_from_data(const pfb_parameter *parameter, pfb_form form, const void *data)
{
    pfb_value value = {.type = parameter->type};
    int64_t whole = 0;
    switch (parameter->type) {
    case PFB_TYPE_STRING:
        return pfb_text(data);
    case PFB_TYPE_REAL_LIST:
        return pfb_list(data);
    case PFB_TYPE_BOOL:
        pfb_convert(PFB_FORM_BOOL, &value.as, form, data);
        return value;
    case PFB_TYPE_TIME:
        pfb_convert(PFB_FORM_TIME, &value.as, form, data);
        return value;
    case PFB_TYPE_REAL:
        if (form != PFB_FORM_TIME) {
            pfb_convert(PFB_FORM_REAL, &value.as, form, data);
            return value;
        }
        memcpy(&whole, data, sizeof whole);
        return pfb_real((float)whole / 1e9f);
    default:
        pfb_convert(PFB_FORM_LINT, &whole, form, data);
        return whole >= 0 && whole <= UINT32_MAX ? pfb_integer((uint32_t)whole) : pfb_real(0);
    }
}

void pfb_write_wire(pfb_executor *executor, const pfb_plan_write *wire)
{
    const uint8_t *source = executor->data + wire->from;
    uint8_t *last_result = executor->data + wire->state;
    uint8_t *written = last_result + 1;
    uint8_t *last_value = last_result + 2;

    /* A setting has no status, so a Bad value must not reach it. */
    if (wire->from_status != PFB_NO_ADDRESS && pfb_is_bad(executor->data[wire->from_status]))
        return;
    if (wire->size && *written && memcmp(last_value, source, wire->size) == 0)
        return;

    const pfb_block_type *type = executor->plan->blocks[wire->block].type->native;
    pfb_value value =
        pfb_value_from_data(pfb_parameter_at(type, wire->parameter), (pfb_form)wire->form, source);
    if (wire->negated)
        value.as.boolean = !value.as.boolean;
    pfb_notice notice = {
        PFB_NOTICE_WRITE_REFUSED, PFB_SEVERITY_FAILURE, wire->block, wire->parameter, PFB_OK, NULL};
    notice.cause = pfb_write_as(PFB_WRITER_WIRE, type, pfb_executor_block(executor, wire->block),
                                wire->parameter, value, &notice.text);
    if (notice.cause != PFB_OK && notice.cause != *last_result)
        executor->notify(executor->context, &notice);
    *last_result = (uint8_t)notice.cause;
    *written = notice.cause == PFB_OK;
    memcpy(last_value, source, wire->size);
}
