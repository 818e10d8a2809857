#include "runtime/link/write.h"

#include "devmodel/parameter.h"
#include "runtime/link/path.h"

typedef struct words {
    char text[PFB_VALUE_TEXT_SIZE];
} words;

static words modes_in_words(const pfb_block_type *type, unsigned modes)
{
    words result;
    pfb_format_value(pfb_parameter_at(type, PFB_INDEX_PERMITTED_MODES), pfb_integer(modes),
                     result.text);
    return result;
}

static void explain_mode(const pfb_system *system, pfb_pin pin, pfb_result result,
                         pfb_refusal *refusal)
{
    const pfb_block_type *type = pfb_system_type(system, pin.instance);
    const pfb_block *block = pfb_system_block(system, pin.instance);
    const bool restricted =
        pin.index == PFB_INDEX_MODE && block->permitted_modes != block->supported_modes;
    if (result == PFB_REFUSED_WRONG_MODE)
        snprintf(refusal->text, sizeof refusal->text, "the block is in %.64s, and this needs %.64s",
                 modes_in_words(type, pfb_mode_for_writing(block)).text,
                 modes_in_words(type, pfb_pin_parameter(system, pin)->write_modes).text);
    else if (restricted)
        snprintf(refusal->text, sizeof refusal->text, "PERMITTED_MODES is %s",
                 modes_in_words(type, block->permitted_modes).text);
    else
        snprintf(refusal->text, sizeof refusal->text, "the targets of %s are %s", type->name,
                 modes_in_words(type, block->supported_modes).text);
}

void pfb_explain_refusal(const pfb_system *system, pfb_pin pin, pfb_result result,
                         const char *conflict, pfb_refusal *refusal)
{
    words domain = {""};
    refusal->may_pass_later = result == PFB_REFUSED_WRONG_MODE || result == PFB_REFUSED_CONFLICT ||
                              result == PFB_REFUSED_MODE_NOT_PERMITTED;
    switch (result) {
    case PFB_REFUSED_WRONG_MODE:
    case PFB_REFUSED_MODE_NOT_PERMITTED:
        explain_mode(system, pin, result, refusal);
        return;
    case PFB_REFUSED_CONFLICT:
        snprintf(refusal->text, sizeof refusal->text,
                 "%s; in mode OOS, settings can be changed one by one", conflict);
        return;
    case PFB_REFUSED_BELOW_RANGE:
    case PFB_REFUSED_ABOVE_RANGE:
    case PFB_REFUSED_NOT_A_CHOICE:
    case PFB_REFUSED_TOO_LONG:
        pfb_describe_domain(pfb_pin_parameter(system, pin), domain.text);
        break;
    default:
        break;
    }
    snprintf(refusal->text, sizeof refusal->text, "%s%s%s", pfb_result_text(result),
             domain.text[0] ? "; it takes " : "", domain.text);
}

/* The wire that would overwrite a pin, or NULL. */
static const pfb_wire *overwriting(const pfb_system *system, pfb_pin pin)
{
    const pfb_wire *wire = pfb_wire_into(system, pin);
    if (wire || !pfb_parameter_is(pfb_pin_parameter(system, pin), PFB_DOMAIN_STATUS))
        return wire;
    wire = pfb_wire_into(system, (pfb_pin){pin.instance, pin.index - 1});
    return wire && pfb_wire_carries_status(system, wire) ? wire : NULL;
}

bool pfb_is_fed_by_wire(const pfb_system *system, pfb_pin pin, pfb_refusal *refusal)
{
    const pfb_wire *wire = overwriting(system, pin);
    if (wire)
        snprintf(refusal->text, sizeof refusal->text, "%s feeds it",
                 pfb_pin_path(system, wire->from).text);
    return wire;
}

bool pfb_write_text(pfb_system *system, pfb_writer writer, pfb_pin pin, const char *text,
                    pfb_refusal *refusal)
{
    const pfb_parameter *parameter = pfb_pin_parameter(system, pin);
    refusal->unreadable = false;
    refusal->may_pass_later = false;
    if (writer == PFB_WRITER_HOST && pfb_is_fed_by_wire(system, pin, refusal))
        return false;

    pfb_parsed parsed;
    pfb_result result = PFB_REFUSED_READ_ONLY;
    const char *conflict = NULL;
    if (parameter->access != PFB_ACCESS_READ_ONLY) {
        if (!pfb_parse_value(parameter, text, &parsed)) {
            snprintf(refusal->text, sizeof refusal->text, "%s", parsed.problem);
            refusal->unreadable = true;
            return false;
        }
        result = pfb_write_as(writer, pfb_system_type(system, pin.instance),
                              pfb_system_block(system, pin.instance), pin.index, parsed.value,
                              &conflict);
    }
    if (result != PFB_OK)
        pfb_explain_refusal(system, pin, result, conflict, refusal);
    return result == PFB_OK;
}
