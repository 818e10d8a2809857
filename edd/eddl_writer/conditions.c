/* The rules of pfb_write() and pfb_parameter_applies() as EDDL expressions. Each variable belongs
 * to one block, so its bare name is enough, even for the write lock in another block. */
#include "devmodel/parameter.h"
#include "edd/eddl_writer/writing.h"

bool pfb_eddl_is_ever_writable(const pfb_eddl_variable *variable)
{
    return variable->row->access == PFB_ACCESS_READ_WRITE && !variable->parameter->is_fed;
}

/* As pfb_mode_for_writing(): the target counts, unless something forces another mode. */
static void put_mode_rule(pfb_eddl_writer *w, unsigned modes)
{
    _Static_assert(PFB_REASON_NONE == 0 && PFB_REASON_PENDING == 1, "the rest force a mode");
    const pfb_eddl_variable *common = w->variables.at;
    const char *reason = common[PFB_INDEX_MODE_REASON].item;
    fprintf(w->out, "((%s <= %d) && (%s & 0x%02X))\n        || ((%s > %d) && (%s & 0x%02X))",
            reason, PFB_REASON_PENDING, common[PFB_INDEX_MODE].item, modes, reason,
            PFB_REASON_PENDING, common[PFB_INDEX_ACTUAL_MODE].item, modes);
}

bool pfb_eddl_if_writable(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable)
{
    const unsigned modes = variable->row->write_modes;
    const bool is_lockable = variable->parameter->is_lockable;
    if (!modes && !is_lockable)
        return false;
    fprintf(w->out, "%sIF (", lead);
    if (is_lockable)
        fprintf(w->out, modes ? "(%s == 0) && (" : "%s == 0", w->write_lock);
    if (modes)
        put_mode_rule(w, modes);
    fputs(modes && is_lockable ? "))" : ")", w->out);
    return true;
}

bool pfb_eddl_if_valid(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable)
{
    const pfb_condition *when = variable->row->when;
    const unsigned setting = when && when->values
                                 ? pfb_parameter_held_at(w->block->type, when->offset)
                                 : PFB_NO_PARAMETER;
    if (setting == PFB_NO_PARAMETER)
        return false;
    const pfb_parameter *row = w->variables.at[setting].row;
    const char *separator = "";
    fprintf(w->out, "%sIF (", lead);
    for (unsigned value = 0; value < 32; value++) {
        /* A mask such as "all but one" has bits for values that the setting cannot take. */
        const bool can_be = pfb_parameter_is(row, PFB_DOMAIN_CHOICE)
                                ? pfb_choice_name(row->domain, value) != NULL
                                : row->type != PFB_TYPE_BOOL || value <= 1;
        if (((when->values >> value) & 1U) &&
            (can_be || (!*separator && when->values >> value == 1))) {
            fprintf(w->out, "%s%s == %u", separator, w->variables.at[setting].item, value);
            separator = " || ";
        }
    }
    fputc(')', w->out);
    return true;
}
