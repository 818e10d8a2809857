/* The parts of the text form's grammar. */
#ifndef PFB_RUNTIME_GRAMMAR_H
#define PFB_RUNTIME_GRAMMAR_H

#include "runtime/text/notes.h"
#include "runtime/text/phrases.h"

/* Reads one entry, with its `;`, into a list as a node with that tag. */
typedef void pfb_entry_reader(pfb_parser *parser, pfb_draft *list, const char *tag);

pfb_entry_reader pfb_read_event, pfb_read_variable, pfb_read_state, pfb_read_transition,
    pfb_read_instance, pfb_read_connection, pfb_read_data_connection, pfb_read_type_name,
    pfb_read_mapping, pfb_read_link;

/* Reads entries up to and with `closer`. */
void pfb_read_list(pfb_parser *parser, pfb_draft *list, pfb_entry_reader *read_entry,
                   const char *tag, const char *closer);

/* Reads `NAME: TYPE(PARAMETERS)`, or only the `(PARAMETERS)` if there are any. */
void pfb_read_instance_heading(pfb_parser *parser, pfb_draft *instance);
void pfb_read_parameters(pfb_parser *parser, pfb_draft *owner);

/* Reads the Type, and any ArraySize, of a variable that will go into `list`. */
void pfb_read_variable_type(pfb_parser *parser, pfb_draft *variable, const pfb_draft *list);

/* Each of these starts at its keyword, and reads up to and with the one that closes it. */
void pfb_read_algorithm(pfb_parser *parser, pfb_draft *list);
void pfb_read_method(pfb_parser *parser, pfb_draft *list);
void pfb_read_service(pfb_parser *parser, pfb_draft *owner);

/* The source starts at `start`, which may be a comment or PACKAGE before the keyword. */
pfb_draft *pfb_read_function(pfb_parser *parser, pfb_token start);

/* Reads one declaration inside TYPE and END_TYPE. */
void pfb_read_data_type(pfb_parser *parser, pfb_draft *type);

/* Reads the sections of a settled FBType, System, Resource and so on, with the closing keyword. */
void pfb_read_sections(pfb_parser *parser, pfb_draft *owner);

#endif
