/* Gives a block's variables their names and their places in the menus. */
#include "devmodel/parameter.h"
#include "edd/eddl_writer/writing.h"
#include "edd/inventory.h"

#include <ctype.h>
#include <string.h>

static const char *unique_word(pfb_eddl_writer *w, pfb_name_index *taken, const char *name)
{
    char word[PFB_EDDL_WORD_SIZE];
    pfb_eddl_word(name, word);
    return pfb_unique_name(&w->arena, taken, word);
}

static bool starts_with(const char *name, const char *start)
{
    return strncmp(name, start, strlen(start)) == 0;
}

static pfb_eddl_topic common_topic(unsigned index)
{
    switch (index) {
    case PFB_INDEX_MODE:
    case PFB_INDEX_ACTUAL_MODE:
        return PFB_TOPIC_PROCESS;
    case PFB_INDEX_PERMITTED_MODES:
        return PFB_TOPIC_SETUP;
    case PFB_INDEX_BLOCK_NUMBER:
    case PFB_INDEX_MODULE:
        return PFB_TOPIC_IDENTIFICATION;
    default:
        return PFB_TOPIC_DIAGNOSIS;
    }
}

/* The table says what a parameter is. Its name only gathers those that are used together. */
static pfb_eddl_topic own_topic(const pfb_block_type *type, unsigned index)
{
    const pfb_parameter *row = pfb_parameter_at(type, index);
    const char *name = row->name;
    const bool is_signal = pfb_parameter_status(type, index) != PFB_NO_PARAMETER;
    if (row->roles & (PFB_ROLE_MAIN_OUTPUT | PFB_ROLE_MEASUREMENT | PFB_ROLE_WORKING_SETPOINT))
        return PFB_TOPIC_PROCESS;
    if (row->roles & (PFB_ROLE_COMMAND | PFB_ROLE_SERVICE_ONLY | PFB_ROLE_SELF_CALIBRATION) ||
        starts_with(name, "CAL_") || starts_with(name, "TRIM_") || starts_with(name, "TEST_") ||
        starts_with(name, "SIMULATE"))
        return PFB_TOPIC_MAINTENANCE;
    if (row->storage == PFB_STORAGE_STATIC)
        return strstr(name, "ALARM") || strstr(name, "PRIORITY") ? PFB_TOPIC_ALARMS
                                                                 : PFB_TOPIC_SETUP;
    if (row->access == PFB_ACCESS_START_ONLY && row->storage == PFB_STORAGE_DYNAMIC)
        return PFB_TOPIC_IDENTIFICATION;
    if (row->roles & PFB_ROLE_READBACK || (!is_signal && row->access != PFB_ACCESS_READ_WRITE))
        return PFB_TOPIC_DIAGNOSIS;
    return PFB_TOPIC_PROCESS;
}

static pfb_eddl_topic topic_of(const pfb_block_type *type, const pfb_described_parameter *parameter)
{
    if (!type)
        return parameter->is_fed || parameter->row->direction == PFB_DIRECTION_OUTPUT
                   ? PFB_TOPIC_PROCESS
                   : PFB_TOPIC_SETUP;
    return parameter->index < PFB_INDEX_FIRST_OWN ? common_topic(parameter->index)
                                                  : own_topic(type, parameter->index);
}

static void add_variable(pfb_eddl_writer *w, pfb_name_index *taken,
                         const pfb_described_parameter *parameter)
{
    const char *word = unique_word(w, taken, parameter->row->name);
    char *member = pfb_eddl_join(w, "P_", word, "");
    for (char *at = member; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    *PFB_APPEND(w->variables) = (pfb_eddl_variable){.parameter = parameter,
                                                    .row = parameter->row,
                                                    .item = pfb_eddl_join(w, w->word, "__", word),
                                                    .member = member,
                                                    .part = "",
                                                    .topic = topic_of(w->block->type, parameter)};
}

static void relate(pfb_eddl_writer *w, unsigned index)
{
    pfb_eddl_variable *variable = &w->variables.at[index];
    const unsigned units = variable->row->units_offset
                               ? pfb_parameter_held_at(w->block->type, variable->row->units_offset)
                               : PFB_NO_PARAMETER;
    if (units != PFB_NO_PARAMETER)
        variable->units = &w->variables.at[units];
    if (pfb_parameter_status(w->block->type, index) == PFB_NO_PARAMETER || variable->is_status ||
        variable->row->type == PFB_TYPE_REAL_LIST)
        return;
    pfb_eddl_variable *status = variable + 1;
    variable->part = ".VALUE";
    status->part = ".STATUS";
    status->member = variable->member;
    status->topic = variable->topic;
    status->is_status = true;
}

void pfb_eddl_plan(pfb_eddl_writer *w, const pfb_described_block *block)
{
    pfb_name_index taken = {0};
    w->block = block;
    w->word = unique_word(w, &w->block_words, *block->name ? block->name : "device");
    w->variables.count = 0;
    w->methods.count = 0;
    for (unsigned i = 0; i < block->parameter_count; i++)
        add_variable(w, &taken, &block->parameters[i]);

    for (unsigned i = PFB_INDEX_FIRST_OWN; block->type && i < block->parameter_count; i++)
        relate(w, i);
    pfb_name_index_free(&taken);
}

const pfb_eddl_variable *pfb_eddl_named(const pfb_eddl_writer *w, const char *name)
{
    PFB_EACH_VARIABLE (variable, w)
        if (pfb_same_name(variable->row->name, name))
            return variable;
    return NULL;
}

const pfb_eddl_variable *pfb_eddl_with_role(const pfb_eddl_writer *w, enum pfb_role role)
{
    PFB_EACH_VARIABLE (variable, w)
        if (variable->row->roles & role)
            return variable;
    return NULL;
}
