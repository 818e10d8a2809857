/* The BLOCK, with its characteristics, views and unit relations. */
#include "devmodel/parameter.h"
#include "edd/eddl_writer/writing.h"

#include <string.h>

enum {
    VIEW_COUNT = 4
};

/* The four views of a fieldbus block, from 0. */
static bool is_in_view(const pfb_eddl_variable *variable, int view)
{
    const bool is_static =
        variable->row->storage == PFB_STORAGE_STATIC || variable->topic == PFB_TOPIC_IDENTIFICATION;
    const bool is_for_operators = variable->topic == PFB_TOPIC_PROCESS ||
                                  variable->topic == PFB_TOPIC_ALARMS ||
                                  pfb_parameter_is(variable->row, PFB_DOMAIN_UNITS);
    const bool answers[VIEW_COUNT] = {!is_static && is_for_operators, is_static && is_for_operators,
                                      !is_static, is_static && !is_for_operators};
    return !variable->is_status && answers[view];
}

/* False if it would be empty. */
static bool write_view(pfb_eddl_writer *w, int view)
{
    static const struct {
        const char *ending, *label, *help;
    } views[VIEW_COUNT] = {
        {"__view__1", "Operating values", "The changing values that an operator watches."},
        {"__view__2", "Operating settings", "The units and alarm limits of those values."},
        {"__view__3", "All changing values", "Every value that changes while the block runs."},
        {"__view__4", "Other settings", "The rest of the block's settings."},
    };
    bool is_open = false;
    PFB_EACH_VARIABLE (variable, w) {
        if (!is_in_view(variable, view))
            continue;
        if (!is_open) {
            pfb_eddl_open(w, "VARIABLE_LIST", pfb_eddl_join(w, w->word, views[view].ending, ""),
                          views[view].label);
            fputs("    HELP ", w->out);
            pfb_eddl_text(w, views[view].help);
            fputs(";\n    MEMBERS\n    {\n", w->out);
            is_open = true;
        }
        fprintf(w->out, "        VL_%s, PARAM.%s;\n", variable->member, variable->member);
        if (variable->row->type == PFB_TYPE_REAL_LIST)
            fprintf(w->out, "        VL_N%s, PARAM.N%s;\n", variable->member, variable->member);
    }
    if (is_open)
        fputs("    }\n}\n", w->out);
    return is_open;
}

static bool gives_units(const pfb_eddl_writer *w, const pfb_eddl_variable *units)
{
    if (pfb_parameter_is(units->row, PFB_DOMAIN_UNITS))
        PFB_EACH_VARIABLE (variable, w)
            if (variable->units == units)
                return true;
    return false;
}

static void write_unit_relation(pfb_eddl_writer *w, const pfb_eddl_variable *units)
{
    const char *separator = " :";
    fprintf(w->out, "\nUNIT %s__relation\n{\n    PARAM.%s%s", units->item, units->member,
            units->part);
    PFB_EACH_VARIABLE (variable, w) {
        if (variable->units == units) {
            fprintf(w->out, "%s\n        PARAM.%s%s", separator, variable->member, variable->part);
            separator = ",";
        }
    }
    fputs("\n}\n", w->out);
}

/* The device has no such record, so its one member is the host's own. */
static void write_characteristics(pfb_eddl_writer *w)
{
    const char *type_name = w->block->type_name;
    pfb_eddl_open(w, "VARIABLE", pfb_eddl_join(w, w->word, "__block__type", ""), "Block type");
    fputs("    HELP ", w->out);
    pfb_eddl_text(w, "The name of the block's type.");
    fprintf(w->out, ";\n    CLASS LOCAL;\n    TYPE VISIBLE (%zu);\n    HANDLING READ;\n",
            *type_name ? strlen(type_name) : 1);
    fputs("    DEFAULT_VALUE ", w->out);
    pfb_eddl_literal(w, type_name);
    fputs(";\n}\n", w->out);
    pfb_eddl_open(w, "RECORD", pfb_eddl_join(w, w->word, "__block__characteristics", ""),
                  "Characteristics");
    fprintf(w->out, "    MEMBERS { BLOCK_TYPE, %s__block__type; }\n}\n", w->word);
}

static void put_parameters(pfb_eddl_writer *w)
{
    fputs("    PARAMETERS\n    {\n", w->out);
    PFB_EACH_VARIABLE (variable, w) {
        if (variable->row->type == PFB_TYPE_REAL_LIST)
            fprintf(w->out, "        %s, %s__array;\n        N%s, %s__count;\n", variable->member,
                    variable->item, variable->member, variable->item);
        else if (!variable->is_status)
            fprintf(w->out, "        %s, %s%s;\n", variable->member, variable->item,
                    *variable->part ? "__record" : "");
    }
    fputs("    }\n", w->out);
}

static void put_items(pfb_eddl_writer *w)
{
    bool has_any = false;
    PFB_EACH_VARIABLE (variable, w) {
        if (gives_units(w, variable)) {
            fprintf(w->out, "%s%s__relation", has_any ? ", " : "    UNIT_ITEMS { ", variable->item);
            has_any = true;
        }
    }
    fputs(has_any ? " }\n" : "", w->out);
    for (size_t i = 0; i < w->methods.count; i++)
        fprintf(w->out, "%s\n        %s", i ? "," : "    METHOD_ITEMS\n    {",
                w->methods.at[i].item);
    fputs(w->methods.count ? "\n    }\n" : "", w->out);
    if (w->has_chart)
        fprintf(w->out, "    CHARTS { TREND, %s__trend__chart; }\n", w->word);
    pfb_eddl_menu_items(w);
}

void pfb_eddl_block(pfb_eddl_writer *w)
{
    const pfb_described_block *block = w->block;
    bool has_view[VIEW_COUNT];
    for (int view = 0; view < VIEW_COUNT; view++)
        has_view[view] = write_view(w, view);
    PFB_EACH_VARIABLE (variable, w)
        if (gives_units(w, variable))
            write_unit_relation(w, variable);
    write_characteristics(w);

    fprintf(w->out, "\nBLOCK block_%s\n{\n    CHARACTERISTICS %s__block__characteristics;\n",
            w->word, w->word);
    fputs("    LABEL ", w->out);
    pfb_eddl_literal(w, *block->name ? block->name : block->type_name);
    fputs(";\n    HELP ", w->out);
    pfb_eddl_named_text(w, *block->type_name ? block->type_name : NULL,
                        block->help && *block->help ? block->help : "A function block.");
    fputs(";\n", w->out);
    put_parameters(w);
    fputs("    PARAMETER_LISTS\n    {\n", w->out);
    for (int view = 0; view < VIEW_COUNT; view++)
        if (has_view[view])
            fprintf(w->out, "        VIEW_%d, %s__view__%d;\n", view + 1, w->word, view + 1);
    fputs("    }\n", w->out);
    put_items(w);
    fputs("}\n", w->out);
}
