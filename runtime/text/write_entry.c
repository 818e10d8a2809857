/* The entries of lists, and services. */
#include "runtime/text/writing.h"

#include <string.h>

#define LONGEST_PARAMETERS_IN_LINE 64

static void end_entry(pfb_text_output *out, const pfb_node *entry, const char *keys,
                      const char *children)
{
    pfb_put_pragma(out, PFB_COLUMN, entry,
                   (pfb_said){keys, children, .has_comment = true, .has_remarks = true});
    pfb_put_text(out, ";");
    pfb_end_commented_line(out, entry);
}

static void put_parameter(pfb_text_output *out, const pfb_node *parameter, const char *assignment)
{
    pfb_put_property(out, PFB_PHRASE_PATH, parameter, "Name");
    pfb_put_text(out, assignment);
    pfb_put_property(out, PFB_PHRASE_VALUE, parameter, "Value");
    pfb_put_pragma(out, " ", parameter, (pfb_said){"Name Value", .has_comment = true});
}

void pfb_put_parameters(pfb_text_output *out, const pfb_node *owner)
{
    if (!pfb_node_child(owner, NULL, "Parameter"))
        return;
    pfb_put_text(out, "(");
    const size_t from = out->text.count;
    bool has_comment = false;
    PFB_EACH_CHILD (parameter, owner, "Parameter") {
        pfb_put_text(out, out->text.count > from ? ", " : "");
        put_parameter(out, parameter, " := ");
        has_comment = has_comment || *pfb_node_text(parameter, "Comment");
    }
    if (has_comment || out->text.count - from > LONGEST_PARAMETERS_IN_LINE) {
        out->text.count = from;
        pfb_end_line(out);
        pfb_indent(out, 1);
        PFB_EACH_CHILD (parameter, owner, "Parameter") {
            pfb_write_long_comment(out, parameter);
            put_parameter(out, parameter, PFB_COLUMN ":= ");
            pfb_put_text(out, pfb_node_child(owner, parameter, "Parameter") ? "," : "");
            pfb_end_commented_line(out, parameter);
        }
        pfb_indent(out, -1);
    }
    pfb_put_text(out, ")");
}

static void write_instance(pfb_text_output *out, const pfb_node *instance, bool is_variable)
{
    pfb_put_property(out, is_variable ? PFB_PHRASE_NAME : PFB_PHRASE_PATH, instance, "Name");
    pfb_put_text(out, is_variable ? ":" PFB_COLUMN "FUNCTION_BLOCK " : ":" PFB_COLUMN);
    pfb_put_property(out, PFB_PHRASE_QUALIFIED, instance, "Type");
    pfb_put_parameters(out, instance);
    end_entry(out, instance, "Name Type", "Parameter");
}

static void write_event(pfb_text_output *out, const pfb_node *event)
{
    pfb_put_property(out, PFB_PHRASE_NAME, event, "Name");
    if (*pfb_node_text(event, "Type")) {
        pfb_put_text(out, ": ");
        pfb_put_property(out, PFB_PHRASE_QUALIFIED, event, "Type");
    }
    const bool is_plain = pfb_are_plain(event, "With", "Var");
    const char *joint = " WITH ";
    PFB_EACH_CHILD (with, is_plain ? event : NULL, "With") {
        pfb_put_text(out, joint);
        pfb_put_property(out, PFB_PHRASE_NAME, with, "Var");
        joint = ", ";
    }
    end_entry(out, event, "Name Type", is_plain ? "With" : NULL);
}

static bool is_text(const char *found, const char *wanted)
{
    return strcmp(found ? found : "", wanted) == 0;
}

/* Whether what has been put since `from` is read as the variable's type. */
static bool type_reads_back(pfb_text_output *out, const pfb_node *variable, const char *list,
                            size_t from)
{
    const unsigned long errors = out->trial.errors;
    pfb_parser parser;
    pfb_parser_start(&parser, NULL, pfb_text_since(out, from), "", &out->trial);
    pfb_draft *read = pfb_parser_draft(&parser, "VarDeclaration");
    pfb_read_variable_type(&parser, read, &(pfb_draft){.tag = list});
    const bool is_same =
        out->trial.errors == errors && is_text(read->tag, "VarDeclaration") &&
        is_text(pfb_draft_text(read, "Type"), pfb_node_text(variable, "Type")) &&
        is_text(pfb_draft_text(read, "ArraySize"), pfb_node_text(variable, "ArraySize"));
    pfb_draft_free(read);
    pfb_parser_free(&parser);
    return is_same;
}

static void put_variable_type(pfb_text_output *out, const pfb_node *variable, const char *list)
{
    const char *type = pfb_node_text(variable, "Type");
    const char *size = pfb_node_text(variable, "ArraySize");
    const size_t from = out->text.count;
    if (!size[strspn(size, "0123456789")]) {
        pfb_put_phrase(out, PFB_PHRASE_TYPE, type);
        pfb_put_text(out, *size ? "[" : "");
        pfb_put_text(out, size);
        pfb_put_text(out, *size ? "]" : "");
        if (type_reads_back(out, variable, list, from))
            return;
        out->text.count = from;
    }
    if (*size) {
        pfb_put_text(out, "ARRAY[");
        if (strpbrk(size, ",["))
            pfb_put_quoted(out, '`', size);
        else
            pfb_put_phrase(out, PFB_PHRASE_SIZE, size);
        pfb_put_text(out, "] OF ");
    }
    const size_t element = out->text.count;
    pfb_put_phrase(out, PFB_PHRASE_TYPE, type);
    if (!type_reads_back(out, variable, list, from)) {
        out->text.count = element;
        pfb_put_quoted(out, '`', type);
    }
}

void pfb_put_subranges(pfb_text_output *out, const pfb_node *owner)
{
    PFB_EACH_CHILD (range, owner, "Subrange") {
        pfb_put_property(out, PFB_PHRASE_BOUND, range, "LowerLimit");
        pfb_put_text(out, "..");
        pfb_put_property(out, PFB_PHRASE_BOUND, range, "UpperLimit");
        pfb_put_text(out, pfb_node_child(owner, range, "Subrange") ? ", " : "");
    }
}

void pfb_write_variable(pfb_text_output *out, const pfb_node *variable, const char *list)
{
    const bool has_range = pfb_node_is(variable, "SubrangeVarDeclaration");
    pfb_put_property(out, PFB_PHRASE_NAME, variable, "Name");
    pfb_put_text(out, ":" PFB_COLUMN);
    if (has_range) {
        pfb_put_property(out, PFB_PHRASE_QUALIFIED, variable, "Type");
        pfb_put_text(out, "(");
        pfb_put_subranges(out, variable);
        pfb_put_text(out, ")");
    } else {
        put_variable_type(out, variable, list);
    }
    if (*pfb_node_text(variable, "InitialValue")) {
        pfb_put_text(out, " := ");
        pfb_put_property(out, PFB_PHRASE_VALUE, variable, "InitialValue");
    }
    end_entry(out, variable,
              has_range ? "Name Type InitialValue" : "Name Type ArraySize InitialValue",
              has_range ? "Subrange" : NULL);
}

static void write_state(pfb_text_output *out, const pfb_node *state)
{
    pfb_put_property(out, PFB_PHRASE_NAME, state, "Name");
    const bool is_plain = pfb_are_plain(state, "ECAction", "Algorithm Output");
    const char *joint = ": ";
    PFB_EACH_CHILD (action, is_plain ? state : NULL, "ECAction") {
        const bool has_output = *pfb_node_text(action, "Output") != '\0';
        const bool has_algorithm = *pfb_node_text(action, "Algorithm") || !has_output;
        pfb_put_text(out, joint);
        if (has_algorithm)
            pfb_put_property(out, PFB_PHRASE_NAME, action, "Algorithm");
        if (has_output) {
            pfb_put_text(out, has_algorithm ? " -> " : "-> ");
            pfb_put_property(out, PFB_PHRASE_PATH, action, "Output");
        }
        joint = ", ";
    }
    end_entry(out, state, "Name", is_plain ? "ECAction" : NULL);
}

static void write_transition(pfb_text_output *out, const pfb_node *transition)
{
    pfb_put_property(out, PFB_PHRASE_NAME, transition, "Source");
    pfb_put_text(out, PFB_COLUMN "TO ");
    pfb_put_property(out, PFB_PHRASE_NAME, transition, "Destination");
    pfb_put_text(out, PFB_COLUMN ":= ");
    pfb_put_property(out, PFB_PHRASE_CONDITION, transition, "Condition");
    end_entry(out, transition, "Source Destination Condition", NULL);
}

static void write_connection(pfb_text_output *out, const pfb_node *connection, pfb_phrase source)
{
    pfb_put_property(out, source, connection, "Source");
    pfb_put_text(out, PFB_COLUMN "TO ");
    pfb_put_property(out, PFB_PHRASE_PATH, connection, "Destination");
    end_entry(out, connection, "Source Destination", NULL);
}

static void write_mapping(pfb_text_output *out, const pfb_node *mapping)
{
    pfb_put_property(out, PFB_PHRASE_PATH, mapping, "From");
    pfb_put_text(out, PFB_COLUMN "ON ");
    pfb_put_property(out, PFB_PHRASE_PATH, mapping, "To");
    end_entry(out, mapping, "From To", NULL);
}

static void write_link(pfb_text_output *out, const pfb_node *link)
{
    pfb_put_property(out, PFB_PHRASE_PATH, link, "CommResource");
    pfb_put_text(out, PFB_COLUMN "=> ");
    pfb_put_property(out, PFB_PHRASE_NAME, link, "SegmentName");
    pfb_put_parameters(out, link);
    end_entry(out, link, "CommResource SegmentName", "Parameter");
}

void pfb_write_entry(pfb_text_output *out, const pfb_section *section, const pfb_node *entry)
{
    pfb_entry_reader *reader = section->read_entry;
    pfb_write_comments_above(out, entry);
    if (pfb_node_is(entry, "VarDeclaration")) {
        pfb_write_variable(out, entry, section->list ? section->list : "");
    } else if (reader == pfb_read_instance || reader == pfb_read_variable) {
        write_instance(out, entry, reader == pfb_read_variable);
    } else if (reader == pfb_read_event) {
        write_event(out, entry);
    } else if (reader == pfb_read_state) {
        write_state(out, entry);
    } else if (reader == pfb_read_transition) {
        write_transition(out, entry);
    } else if (reader == pfb_read_mapping) {
        write_mapping(out, entry);
    } else if (reader == pfb_read_link) {
        write_link(out, entry);
    } else if (reader == pfb_read_type_name) {
        pfb_put_property(out, PFB_PHRASE_QUALIFIED, entry, "Name");
        end_entry(out, entry, "Name", NULL);
    } else {
        write_connection(out, entry,
                         reader == pfb_read_data_connection ? PFB_PHRASE_SOURCE : PFB_PHRASE_PATH);
    }
}

static void put_primitive(pfb_text_output *out, const pfb_node *primitive)
{
    pfb_put_property(out, PFB_PHRASE_NAME, primitive, "Interface");
    pfb_put_text(out, ".");
    pfb_put_property(out, PFB_PHRASE_PRIMITIVE, primitive, "Event");
    const bool has_arguments = *pfb_node_text(primitive, "Parameters") != '\0';
    if (!has_arguments && is_text(pfb_node_text(primitive, "Event"), "NULL"))
        return;
    pfb_put_text(out, "(");
    if (has_arguments)
        pfb_put_property(out, PFB_PHRASE_ARGUMENTS, primitive, "Parameters");
    pfb_put_text(out, ")");
}

static void write_transaction(pfb_text_output *out, const pfb_node *transaction)
{
    pfb_write_comments_above(out, transaction);
    const pfb_node *input = pfb_node_child(transaction, NULL, "InputPrimitive");
    if (input)
        put_primitive(out, input);
    const char *joint = input ? " -> " : "-> ";
    PFB_EACH_CHILD (output, transaction, "OutputPrimitive") {
        pfb_put_text(out, joint);
        put_primitive(out, output);
        joint = " -> ";
    }
    end_entry(out, transaction, NULL, "InputPrimitive OutputPrimitive");
}

static bool has_plain_transactions(const pfb_node *sequence)
{
    static const char keys[] = "Interface Event Parameters";
    PFB_EACH_CHILD (transaction, sequence, "ServiceTransaction") {
        const size_t inputs = pfb_count_children(transaction, "InputPrimitive");
        if (inputs > 1 || (!inputs && !pfb_node_child(transaction, NULL, "OutputPrimitive")) ||
            !pfb_are_plain(transaction, "InputPrimitive", keys) ||
            !pfb_are_plain(transaction, "OutputPrimitive", keys))
            return false;
    }
    return true;
}

void pfb_write_service(pfb_text_output *out, const pfb_node *service)
{
    pfb_write_comments_above(out, service);
    pfb_put_text(out, "SERVICE ");
    pfb_put_property(out, PFB_PHRASE_NAME, service, "LeftInterface");
    pfb_put_text(out, "/");
    pfb_put_property(out, PFB_PHRASE_NAME, service, "RightInterface");
    pfb_end_heading(out, service,
                    (pfb_said){"LeftInterface RightInterface", .children = "ServiceSequence"});
    pfb_indent(out, 1);
    PFB_EACH_CHILD (sequence, service, "ServiceSequence") {
        const bool is_plain = has_plain_transactions(sequence);
        pfb_write_comments_above(out, sequence);
        pfb_put_text(out, "SEQUENCE ");
        pfb_put_property(out, PFB_PHRASE_NAME, sequence, "Name");
        pfb_end_heading(out, sequence,
                        (pfb_said){"Name", .children = is_plain ? "ServiceTransaction" : NULL});
        pfb_indent(out, 1);
        PFB_EACH_CHILD (transaction, is_plain ? sequence : NULL, "ServiceTransaction")
            write_transaction(out, transaction);
        pfb_indent(out, -1);
        pfb_put_line(out, "END_SEQUENCE");
    }
    pfb_indent(out, -1);
    pfb_put_line(out, "END_SERVICE");
}
