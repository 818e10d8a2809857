/* A block's menus and its trend chart. */
#include <pfb/table.h>

#include "edd/eddl_writer/writing.h"

#define TREND_CYCLE_MS 1000
#define TREND_LENGTH_MS 600000

/* Hosts find the first two by name. The rest stand in the device menu, which they also find. */
static const struct {
    const char *before, *after, *label;
} menus[PFB_TOPIC_COUNT] = {
    [PFB_TOPIC_PROCESS] = {"process_variables_root_menu_", "", "Process values"},
    [PFB_TOPIC_DIAGNOSIS] = {"diagnostic_root_menu_", "", "Diagnosis"},
    [PFB_TOPIC_SETUP] = {"", "__menu__setup", "Set-up"},
    [PFB_TOPIC_ALARMS] = {"", "__menu__alarms", "Alarm set-up"},
    [PFB_TOPIC_IDENTIFICATION] = {"", "__menu__identification", "Identification"},
    [PFB_TOPIC_MAINTENANCE] = {"", "__menu__maintenance", "Maintenance"},
};

static const struct {
    enum pfb_role role;
    const char *member, *axis, *colour;
} lines[] = {
    {PFB_ROLE_MEASUREMENT, "MEASUREMENT", "__trend__process_axis", "0x0072B2"},
    {PFB_ROLE_WORKING_SETPOINT, "SETPOINT", "__trend__process_axis", "0x009E73"},
    {PFB_ROLE_MAIN_OUTPUT, "RESULT", "__trend__output_axis", "0xD55E00"},
};

/* NULL if the block has no such line. A row with two roles is drawn once. */
static const pfb_eddl_variable *line_variable(const pfb_eddl_writer *w, size_t line)
{
    const pfb_eddl_variable *variable = pfb_eddl_with_role(w, lines[line].role);
    for (size_t earlier = 0; earlier < line; earlier++)
        if (variable == pfb_eddl_with_role(w, lines[earlier].role))
            return NULL;
    const bool is_drawn =
        variable && (variable->row->type == PFB_TYPE_REAL || variable->row->type == PFB_TYPE_BOOL);
    return is_drawn && w->block->type->kind != PFB_KIND_COMPONENT ? variable : NULL;
}

void pfb_eddl_chart(pfb_eddl_writer *w)
{
    const pfb_eddl_variable *drawn[PFB_COUNT(lines)];
    w->has_chart = false;
    for (size_t i = 0; i < PFB_COUNT(lines); i++) {
        const pfb_eddl_variable *variable = drawn[i] = line_variable(w, i);
        if (!variable)
            continue;
        char label[PFB_EDDL_LABEL_SIZE];
        pfb_eddl_label_of(variable->row->name, label);
        const char *axis = pfb_eddl_join(w, w->word, lines[i].axis, "");
        if (lines[i].role != PFB_ROLE_WORKING_SETPOINT || !drawn[0]) {
            pfb_eddl_open(w, "AXIS", axis, label);
            fputs("    SCALING LINEAR;\n}\n", w->out);
        }
        pfb_eddl_open(w, "SOURCE", pfb_eddl_join(w, variable->item, "__source", ""), label);
        fprintf(w->out,
                "    MEMBERS { LINE, PARAM.%s%s; }\n    Y_AXIS %s;\n    LINE_COLOR %s;\n}\n",
                variable->member, variable->part, axis, lines[i].colour);
        w->has_chart = true;
    }
    if (!w->has_chart)
        return;
    pfb_eddl_open(w, "CHART", pfb_eddl_join(w, w->word, "__trend__chart", ""), "Trend");
    fprintf(w->out, "    TYPE STRIP;\n    CYCLE_TIME %d;\n    LENGTH %d;\n    MEMBERS\n    {\n",
            TREND_CYCLE_MS, TREND_LENGTH_MS);
    for (size_t i = 0; i < PFB_COUNT(lines); i++)
        if (drawn[i])
            fprintf(w->out, "        TREND_%s, %s__source;\n", lines[i].member, drawn[i]->item);
    fputs("    }\n}\n", w->out);
}

static bool has_menu(const pfb_eddl_writer *w, int topic)
{
    PFB_EACH_VARIABLE (variable, w)
        if ((int)variable->topic == topic)
            return true;
    return topic == PFB_TOPIC_MAINTENANCE && w->methods.count;
}

static bool has_device_menu(const pfb_eddl_writer *w)
{
    for (int topic = PFB_TOPIC_SETUP; topic < PFB_TOPIC_COUNT; topic++)
        if (has_menu(w, topic))
            return true;
    return false;
}

static void write_window(pfb_eddl_writer *w, int topic)
{
    const char *separator = "";
    pfb_eddl_open(w, "MENU", pfb_eddl_join(w, menus[topic].before, w->word, menus[topic].after),
                  menus[topic].label);
    fputs("    STYLE WINDOW;\n    ITEMS\n    {", w->out);
    for (size_t i = 0; topic == PFB_TOPIC_MAINTENANCE && i < w->methods.count; i++) {
        fprintf(w->out, "%s\n        %s", separator, w->methods.at[i].item);
        separator = ",";
    }
    PFB_EACH_VARIABLE (variable, w) {
        if ((int)variable->topic != topic)
            continue;
        /* A user's type would overwrite what is written to its output. */
        const bool is_shown_only =
            !w->block->type && variable->row->direction == PFB_DIRECTION_OUTPUT;
        fprintf(w->out, "%s\n        PARAM.%s%s%s", separator, variable->member, variable->part,
                is_shown_only ? " (READ_ONLY)" : "");
        if (variable->row->type == PFB_TYPE_REAL_LIST)
            fprintf(w->out, ",\n        PARAM.N%s", variable->member);
        separator = ",";
    }
    if (topic == PFB_TOPIC_PROCESS && w->has_chart)
        fprintf(w->out, ",\n        COLUMNBREAK,\n        %s__trend__chart", w->word);
    fputs("\n    }\n}\n", w->out);
}

void pfb_eddl_menus(pfb_eddl_writer *w)
{
    for (int topic = 0; topic < PFB_TOPIC_COUNT; topic++)
        if (has_menu(w, topic))
            write_window(w, topic);
    if (!has_device_menu(w))
        return;
    const char *separator = "";
    pfb_eddl_open(w, "MENU", pfb_eddl_join(w, "device_root_menu_", w->word, ""), "Device");
    fputs("    STYLE MENU;\n    ITEMS\n    {", w->out);
    for (int topic = PFB_TOPIC_SETUP; topic < PFB_TOPIC_COUNT; topic++) {
        if (has_menu(w, topic)) {
            fprintf(w->out, "%s\n        %s%s", separator, w->word, menus[topic].after);
            separator = ",";
        }
    }
    fputs("\n    }\n}\n", w->out);
}

void pfb_eddl_menu_items(pfb_eddl_writer *w)
{
    const char *separator = "";
    fputs("    MENU_ITEMS\n    {", w->out);
    for (int topic = 0; topic < PFB_TOPIC_SETUP; topic++) {
        if (has_menu(w, topic)) {
            fprintf(w->out, "%s\n        %s%s", separator, menus[topic].before, w->word);
            separator = ",";
        }
    }
    if (has_device_menu(w))
        fprintf(w->out, "%s\n        device_root_menu_%s", separator, w->word);
    fputs("\n    }\n", w->out);
}
