/* Each parameter as a VARIABLE, a signal as a RECORD, and a list as an ARRAY with its count. */
#include "devmodel/parameter.h"
#include "edd/eddl_writer/writing.h"

/* The path comes first, so that any variable can be traced to the device. */
static void put_help(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable,
                     const char *help)
{
    const char *block = w->block->name;
    fputs(lead, w->out);
    pfb_eddl_named_text(w, pfb_eddl_join(w, block, *block ? "." : "", variable->row->name), help);
    fputs(";\n", w->out);
}

static const char *help_of(const pfb_eddl_variable *variable)
{
    const char *help = variable->row->help;
    if (help && *help)
        return help;
    static const char *const stand_ins[] = {[PFB_DIRECTION_CONTAINED] = "A parameter of the block.",
                                            [PFB_DIRECTION_INPUT] = "An input of the block.",
                                            [PFB_DIRECTION_OUTPUT] = "An output of the block."};
    return stand_ins[variable->row->direction];
}

static void put_class(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable)
{
    static const char *const directions[] = {[PFB_DIRECTION_CONTAINED] = "CONTAINED",
                                             [PFB_DIRECTION_INPUT] = "INPUT",
                                             [PFB_DIRECTION_OUTPUT] = "OUTPUT"};
    static const char *const uses[PFB_TOPIC_COUNT] = {
        [PFB_TOPIC_PROCESS] = " & OPERATE", [PFB_TOPIC_DIAGNOSIS] = " & DIAGNOSTIC",
        [PFB_TOPIC_SETUP] = " & TUNE",      [PFB_TOPIC_ALARMS] = " & ALARM",
        [PFB_TOPIC_IDENTIFICATION] = "",    [PFB_TOPIC_MAINTENANCE] = " & SERVICE"};
    const pfb_parameter *row = variable->row;
    const bool is_fixed =
        row->access == PFB_ACCESS_START_ONLY && row->storage == PFB_STORAGE_DYNAMIC;
    const bool is_dynamic =
        variable->parameter->is_fed || (row->storage != PFB_STORAGE_STATIC && !is_fixed);
    fprintf(w->out, "%sCLASS %s%s%s;\n", lead, directions[row->direction],
            is_dynamic ? " & DYNAMIC" : "", uses[variable->topic]);
}

static void put_handling(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable)
{
    fputs(lead, w->out);
    fputs("HANDLING ", w->out);
    if (!pfb_eddl_is_ever_writable(variable))
        fputs("READ;\n", w->out);
    else if (pfb_eddl_if_writable(w, "", variable))
        fputs(" { READ & WRITE; } ELSE { READ; }\n", w->out);
    else
        fputs("READ & WRITE;\n", w->out);
}

static bool put_validity(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable)
{
    const bool depends = pfb_eddl_if_valid(w, lead, variable);
    if (depends)
        fputs(" { TRUE; } ELSE { FALSE; }\n", w->out);
    return depends;
}

static void put_constant_unit(pfb_eddl_writer *w, const pfb_eddl_variable *variable)
{
    const char *symbol = pfb_units_symbol(
        variable->row->type == PFB_TYPE_TIME ? PFB_UNITS_SECOND : variable->parameter->units);
    if (!symbol || variable->units)
        return;
    fputs("    CONSTANT_UNIT ", w->out);
    pfb_eddl_literal(w, symbol);
    fputs(";\n", w->out);
}

/* What the block or a wire works out has no default for a host to offer. */
static bool has_default(const pfb_eddl_writer *w, const pfb_eddl_variable *variable)
{
    const pfb_parameter *row = variable->row;
    return !variable->parameter->is_fed && row->access != PFB_ACCESS_READ_ONLY &&
           row->direction == (w->block->type ? PFB_DIRECTION_CONTAINED : PFB_DIRECTION_INPUT);
}

/* A status or a unit code has hundreds of entries. The first of each spells them out, and the rest
 * are LIKE it, so all of them state every attribute that could differ. */
static void write_coded(pfb_eddl_writer *w, const pfb_eddl_variable *variable, const char *label,
                        const char **first)
{
    const bool is_like = *first;
    const char *lead = is_like ? "    REDEFINE " : "    ";
    if (is_like) {
        fprintf(w->out, "\n%s LIKE VARIABLE %s\n{\n    REDEFINE LABEL ", variable->item, *first);
        pfb_eddl_text(w, label);
        fputs(";\n", w->out);
    } else {
        pfb_eddl_open(w, "VARIABLE", variable->item, label);
        *first = variable->item;
    }
    put_help(w, is_like ? "    REDEFINE HELP " : "    HELP ", variable, help_of(variable));
    put_class(w, lead, variable);
    if (!is_like)
        pfb_eddl_type(w, variable);
    put_handling(w, lead, variable);
    if (!put_validity(w, is_like ? "    REDEFINE VALIDITY " : "    VALIDITY ", variable))
        fprintf(w->out, "%sVALIDITY TRUE;\n", lead);
    if (first == &w->first_units)
        fprintf(w->out, "%sDEFAULT_VALUE %u;\n", lead,
                (unsigned)variable->parameter->value.as.integer);
    fputs("}\n", w->out);
}

static void write_plain(pfb_eddl_writer *w, const pfb_eddl_variable *variable, const char *label)
{
    pfb_eddl_open(w, "VARIABLE", variable->item, label);
    put_help(w, "    HELP ", variable, help_of(variable));
    put_class(w, "    ", variable);
    pfb_eddl_type(w, variable);
    put_constant_unit(w, variable);
    put_handling(w, "    ", variable);
    put_validity(w, "    VALIDITY ", variable);
    if (has_default(w, variable))
        pfb_eddl_default(w, "    DEFAULT_VALUE ", variable);
    fputs("}\n", w->out);
}

static void write_array(pfb_eddl_writer *w, const pfb_eddl_variable *element, const char *label)
{
    pfb_eddl_open(w, "ARRAY", pfb_eddl_join(w, element->item, "__array", ""), label);
    put_help(w, "    HELP ", element, help_of(element));
    fprintf(w->out, "    TYPE %s;\n    NUMBER_OF_ELEMENTS %d;\n}\n", element->item,
            PFB_LIST_CAPACITY);

    pfb_eddl_open(w, "VARIABLE", pfb_eddl_join(w, element->item, "__count", ""),
                  pfb_eddl_join(w, label, ", values in use", ""));
    put_help(w, "    HELP ", element, "How many of the list's values are in use.");
    put_class(w, "    ", element);
    fprintf(w->out, "    TYPE UNSIGNED_INTEGER (4) { MIN_VALUE 0; MAX_VALUE %d; }\n",
            PFB_LIST_CAPACITY);
    put_handling(w, "    ", element);
    put_validity(w, "    VALIDITY ", element);
    fputs("}\n", w->out);
}

static void write_record(pfb_eddl_writer *w, const pfb_eddl_variable *status)
{
    const pfb_eddl_variable *value = status - 1;
    char label[PFB_EDDL_LABEL_SIZE];
    pfb_eddl_label_of(value->row->name, label);
    pfb_eddl_open(w, "RECORD", pfb_eddl_join(w, value->item, "__record", ""), label);
    put_help(w, "    HELP ", value, help_of(value));
    fprintf(w->out, "    MEMBERS { VALUE, %s; STATUS, %s; }\n}\n", value->item, status->item);
}

void pfb_eddl_variables(pfb_eddl_writer *w)
{
    PFB_EACH_VARIABLE (variable, w) {
        char label[PFB_EDDL_LABEL_SIZE];
        pfb_eddl_label_of(variable->row->name, label);
        if (pfb_parameter_is(variable->row, PFB_DOMAIN_STATUS))
            write_coded(w, variable, label, &w->first_status);
        else if (pfb_parameter_is(variable->row, PFB_DOMAIN_UNITS))
            write_coded(w, variable, label, &w->first_units);
        else
            write_plain(w, variable, label);
        if (variable->is_status)
            write_record(w, variable);
        if (variable->row->type == PFB_TYPE_REAL_LIST)
            write_array(w, variable, label);
    }
}
