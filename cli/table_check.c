#include "cli/table_check.h"

#include <pfb/history.h>
#include <pfb/table.h>

#include "devmodel/access.h"
#include "devmodel/parameter.h"
#include "devmodel/validate.h"
#include "runtime/support/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_NAME 63
#define NAME_RULE "needs a name of up to 63 letters, digits and underscores, with a letter first"

static bool is_name(const char *name)
{
    if (!name || !isalpha((unsigned char)name[0]))
        return false;
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || name[length] == '_')
        length++;
    return !name[length] && length <= LONGEST_NAME;
}

/* Whether that lies in the type's struct, after its pfb_block. */
static bool is_own(const pfb_block_type *type, size_t offset, size_t size, size_t alignment)
{
    return offset >= sizeof(pfb_block) && offset + size <= type->size &&
           (offset & (alignment - 1)) == 0;
}

static const char *type_fault(const pfb_block_type *type)
{
    if (!type->init || !type->execute)
        return "needs both init and execute";
    if (type->kind >= PFB_KIND_DEVICE)
        return "must be of a block's kind; devices and resources cannot be loaded";
    if (type->size < sizeof(pfb_block))
        return "needs the size of its struct, which begins with a pfb_block";
    if (type->parameter_count > 0 && !type->parameters)
        return "has a parameter_count but no parameters";
    if (type->parameter_count >= PFB_NO_PARAMETER - PFB_INDEX_FIRST_OWN)
        return "has too many parameters";
    if (type->history_offset &&
        !is_own(type, type->history_offset, sizeof(pfb_history), _Alignof(pfb_history)))
        return "has a history_offset that is not that of a pfb_history in its struct";
    return NULL;
}

static const char *field_fault(const pfb_block_type *type, const pfb_parameter *row)
{
    static const struct {
        size_t size, alignment;
    } fields[] = {
        [PFB_TYPE_BOOL] = {sizeof(bool), 1},
        [PFB_TYPE_USINT] = {sizeof(uint8_t), 1},
        [PFB_TYPE_UINT] = {sizeof(uint16_t), _Alignof(uint16_t)},
        [PFB_TYPE_UDINT] = {sizeof(uint32_t), _Alignof(uint32_t)},
        [PFB_TYPE_REAL] = {sizeof(float), _Alignof(float)},
        [PFB_TYPE_TIME] = {sizeof(int64_t), _Alignof(int64_t)},
        [PFB_TYPE_STRING] = {0, 1},
        [PFB_TYPE_REAL_LIST] = {sizeof(pfb_real_list), _Alignof(pfb_real_list)},
    };
    if (row->type == 0 || row->type >= PFB_COUNT(fields) ||
        (row->type == PFB_TYPE_STRING ? row->size < 2 : row->size != fields[row->type].size))
        return "has no valid type and size; give them with PFB_FIELD";
    if (!is_own(type, row->offset, row->size, fields[row->type].alignment))
        return "is not an aligned member of the struct, after its pfb_block";
    if (row->flag_offset && !is_own(type, row->flag_offset, sizeof(bool), 1))
        return "sets a flag that is not in the struct";
    if (row->units_offset &&
        !is_own(type, row->units_offset, sizeof(pfb_units), _Alignof(pfb_units)))
        return "takes its units from outside the struct";
    if (row->direction > PFB_DIRECTION_OUTPUT || row->access > PFB_ACCESS_START_ONLY ||
        row->storage > PFB_STORAGE_NON_VOLATILE)
        return "has an unknown direction, access or storage";
    if (row->when) {
        const pfb_parameter *setting =
            pfb_parameter_at(type, pfb_parameter_held_at(type, row->when->offset));
        if (!setting || setting->size != 1)
            return "depends on something that is not a one-byte parameter";
    }
    return NULL;
}

static const char *choices_fault(const pfb_parameter *row)
{
    const pfb_domain *domain = row->domain;
    if (!domain->choices || domain->choice_count == 0)
        return "has no choices";
    for (unsigned i = 0; i < domain->choice_count; i++) {
        if (!is_name(domain->choices[i].name))
            return "has a choice that " NAME_RULE;
        if ((uint64_t)domain->choices[i].value >> (8 * row->size))
            return "has a choice that is too large for its type";
    }
    return NULL;
}

static const char *domain_fault(const pfb_block_type *type, unsigned index)
{
    const pfb_parameter *row = pfb_parameter_at(type, index);
    const pfb_domain *domain = row->domain;
    if (!domain)
        return NULL;
    if (domain->kind == PFB_DOMAIN_RANGE)
        return domain->minimum <= domain->maximum ? NULL : "has an empty range";
    if (domain->kind > PFB_DOMAIN_UNITS || !pfb_is_integer_type(row->type))
        return "has a domain that does not suit its type";
    if (domain->kind == PFB_DOMAIN_UNITS)
        return row->size == sizeof(pfb_units) ? NULL : "must be a pfb_units";
    if (domain->kind != PFB_DOMAIN_STATUS)
        return choices_fault(row);
    const pfb_parameter *value = pfb_parameter_at(type, index - 1);
    const bool follows = index > PFB_INDEX_FIRST_OWN && row->type == PFB_TYPE_USINT &&
                         !pfb_parameter_is(value, PFB_DOMAIN_STATUS) &&
                         value->direction == row->direction;
    return follows ? NULL : "must be a pfb_status, straight after its value and of its direction";
}

static const char *role_fault(const pfb_parameter *row)
{
    const bool suits =
        (!(row->roles & PFB_ROLE_CHANNEL_NUMBER) || pfb_is_integer_type(row->type)) &&
        (!(row->roles & PFB_ROLE_HISTORY_SPAN) || row->type == PFB_TYPE_REAL) &&
        (!(row->roles & PFB_ROLE_SERVICE_ONLY) || row->type == PFB_TYPE_BOOL);
    return suits ? NULL : "has a role that does not suit its type";
}

static const char *row_fault(const pfb_block_type *type, unsigned index)
{
    static const char *const events[] = {"INIT", "INITO", "REQ", "CNF"};
    const pfb_parameter *row = pfb_parameter_at(type, index);
    if (pfb_parameter_index(type, row->name) != index)
        return "has the name of an earlier parameter, or of one that every block has";
    for (size_t i = 0; i < PFB_COUNT(events); i++)
        if (pfb_same_name(row->name, events[i]))
            return "has the name of one of the block's events";
    const char *fault = field_fault(type, row);
    if (!fault)
        fault = domain_fault(type, index);
    return fault ? fault : role_fault(row);
}

static bool check_rows(const pfb_block_type *type, pfb_place place, pfb_report *report)
{
    for (unsigned i = 0; i < type->parameter_count; i++) {
        if (!is_name(type->parameters[i].name)) {
            pfb_error(report, place, "row %u of %s " NAME_RULE, i + 1, type->name);
            return false;
        }
    }
    bool is_sound = true;
    for (unsigned index = PFB_INDEX_FIRST_OWN; index < pfb_parameter_count(type); index++) {
        const char *fault = row_fault(type, index);
        if (fault)
            pfb_error(report, place, "%s.%s %s", type->name, pfb_parameter_at(type, index)->name,
                      fault);
        is_sound &= !fault;
    }
    return is_sound;
}

static bool check_defaults(const pfb_block_type *type, pfb_place place, pfb_report *report)
{
    pfb_block *block = pfb_allocate(1, type->size);
    type->init(block);
    bool is_sound = block->supported_modes != 0;
    if (!is_sound)
        pfb_error(report, place, "the init of %s must call pfb_block_init()", type->name);
    for (unsigned index = 0; is_sound && index < pfb_parameter_count(type); index++) {
        const pfb_parameter *row = pfb_parameter_at(type, index);
        const bool is_unended =
            row->type == PFB_TYPE_STRING && !memchr((char *)block + row->offset, 0, row->size);
        is_sound = !is_unended && pfb_validate(row, pfb_value_of(row, block)) == PFB_OK;
        if (!is_sound)
            pfb_error(report, place, "init gives %s.%s a value that its row does not allow",
                      type->name, row->name);
    }
    free(block);
    return is_sound;
}

bool pfb_check_table(const pfb_block_type *type, pfb_place place, pfb_report *report)
{
    if (!type || !is_name(type->name)) {
        pfb_error(report, place, "each type " NAME_RULE);
        return false;
    }
    const char *fault = type_fault(type);
    if (fault) {
        pfb_error(report, place, "%s %s", type->name, fault);
        return false;
    }
    return check_rows(type, place, report) && check_defaults(type, place, report);
}
