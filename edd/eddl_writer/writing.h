/* What the parts of the EDDL writer share.
 *
 * Names cannot collide: a word (see pfb_eddl_word) never holds `__`, a parameter's variable is
 * BLOCK__PARAMETER, every other item of a block has three such words, and what has only one starts
 * with a prefix of its own. Keywords are in capitals, which only members have, behind a prefix. */
#ifndef PFB_EDD_WRITING_H
#define PFB_EDD_WRITING_H

#include "edd/description.h"
#include "edd/eddl_writer/dictionary.h"

#define PFB_EDDL_WORD_SIZE 96
#define PFB_EDDL_LABEL_SIZE 256

/* The menu that shows a variable. */
typedef enum pfb_eddl_topic {
    PFB_TOPIC_PROCESS,
    PFB_TOPIC_DIAGNOSIS,
    PFB_TOPIC_SETUP,
    PFB_TOPIC_ALARMS,
    PFB_TOPIC_IDENTIFICATION,
    PFB_TOPIC_MAINTENANCE,
    PFB_TOPIC_COUNT
} pfb_eddl_topic;

typedef struct pfb_eddl_variable {
    const pfb_described_parameter *parameter;
    const pfb_parameter *row;
    const char *item;                      /* fi__measurement_value */
    const char *member;                    /* P_MEASUREMENT_VALUE; a status has that of its value */
    const char *part;                      /* .VALUE or .STATUS in a record, and otherwise empty */
    const struct pfb_eddl_variable *units; /* the variable that holds its units, or NULL */
    pfb_eddl_topic topic;
    bool is_status; /* the second half of a record */
} pfb_eddl_variable;

/* A procedure that gives one value to a command. */
typedef struct pfb_eddl_method {
    const char *item;
    const pfb_eddl_variable *command;
    const pfb_choice *choice; /* NULL for a BOOL */
} pfb_eddl_method;

typedef struct pfb_eddl_writer {
    FILE *out;
    pfb_report *report;
    pfb_dictionary *dictionary; /* NULL if there is none */
    pfb_arena arena;
    pfb_name_index block_words;
    pfb_name_index altered_texts;           /* those that have had their warning */
    const char *write_lock;                 /* the device's variable */
    const char *first_status, *first_units; /* whose long lists of entries the others share */

    /* The block that is being written. Those of a block in C stand at their indices. */
    const pfb_described_block *block;
    const char *word;
    PFB_ARRAY(pfb_eddl_variable) variables;
    PFB_ARRAY(pfb_eddl_method) methods;
    bool has_chart;
} pfb_eddl_writer;

#define PFB_EACH_VARIABLE(variable, writer)                                                        \
    for (const pfb_eddl_variable *variable = (writer)->variables.at;                               \
         variable < (writer)->variables.at + (writer)->variables.count; variable++)

/* text.c */

/* A name in small letters and digits, with one `_` for each run of anything else. */
void pfb_eddl_word(const char *name, char word[PFB_EDDL_WORD_SIZE]);
/* Three texts as one that lasts as long as the writer. */
char *pfb_eddl_join(pfb_eddl_writer *w, const char *first, const char *second, const char *third);
/* HIGH_ALARM_LIMIT as "High alarm limit". */
void pfb_eddl_label_of(const char *name, char label[PFB_EDDL_LABEL_SIZE]);
/* A string that is never translated. */
void pfb_eddl_literal(pfb_eddl_writer *w, const char *text);
/* The same, with the mark of its language. */
void pfb_eddl_in_language(pfb_eddl_writer *w, const pfb_translation *translation);
/* A string in every language. */
void pfb_eddl_text(pfb_eddl_writer *w, const char *text);
/* The same, after a name and a colon. */
void pfb_eddl_named_text(pfb_eddl_writer *w, const char *name, const char *text);
/* The same for a method's message, where `%` is special. `ending` is written as it is. */
void pfb_eddl_message(pfb_eddl_writer *w, const char *text, const char *ending);
/* Starts an item: its kind, its name, the brace and the LABEL. */
void pfb_eddl_open(pfb_eddl_writer *w, const char *kind, const char *item, const char *label);

/* plan.c */

/* Makes `block` the one that is being written. */
void pfb_eddl_plan(pfb_eddl_writer *w, const pfb_described_block *block);
/* Each gives NULL if the block has none. */
const pfb_eddl_variable *pfb_eddl_named(const pfb_eddl_writer *w, const char *name);
const pfb_eddl_variable *pfb_eddl_with_role(const pfb_eddl_writer *w, enum pfb_role role);

/* conditions.c */

bool pfb_eddl_is_ever_writable(const pfb_eddl_variable *variable);
/* Writes `IF (...)` for when the device takes a write. False, with nothing written, if always. */
bool pfb_eddl_if_writable(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable);
/* The same for when the variable has an effect. */
bool pfb_eddl_if_valid(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable);

/* types.c */

void pfb_eddl_type(pfb_eddl_writer *w, const pfb_eddl_variable *variable);
/* Writes DEFAULT_VALUE after `lead`, if the starting value is one that EDDL can say. */
void pfb_eddl_default(pfb_eddl_writer *w, const char *lead, const pfb_eddl_variable *variable);

/* Each of these writes its items for the block, in this order. */
void pfb_eddl_variables(pfb_eddl_writer *w);
void pfb_eddl_methods(pfb_eddl_writer *w);
void pfb_eddl_chart(pfb_eddl_writer *w);
void pfb_eddl_menus(pfb_eddl_writer *w);
void pfb_eddl_block(pfb_eddl_writer *w);

/* The BLOCK's attribute that lists the menus. */
void pfb_eddl_menu_items(pfb_eddl_writer *w);

#endif
