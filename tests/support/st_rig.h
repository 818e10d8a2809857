/* Declares types, compiles the block type T and runs one instance of it on the machine. There is
 * one rig, which the first declaration opens. */
#ifndef PFB_TESTS_ST_RIG_H
#define PFB_TESTS_ST_RIG_H

#include "runtime/st/compiler.h"
#include "tests/support/unit.h"

/* Types in the text form, as the file t.fb, and one type in XML, as 1.xml, 2.xml and so on. */
const pfb_node *rig_text(const char *text);
const pfb_node *rig_xml(const char *format, ...) PFB_PRINTF(1);

/* A function whose parameters are only in its text. */
void rig_function(const char *name, const char *text);

/* T with those variables, whose event REQ runs the algorithm WORK. Its text starts on line 6. */
const pfb_node *rig_algorithm(const char *variables, const char *body);

bool rig_compile(void);
/* The same, with each generic variable of T given that type. */
bool rig_compile_as(pfb_form form);

void rig_set(const char *variable, const char *literal);

/* Gives the output events that were sent, as "CNF DONE", or the fault, as "index in WORK:3". */
const char *rig_send(const char *event);

/* The variables that are named in a list such as "a b", as "a=1 b=TRUE". */
const char *rig_values(const char *names);

const char *rig_messages(void);
pfb_report *rig_report(void);
void rig_close(void);

/* Each does all of the above for one algorithm, and closes the rig. The first gives the values of
 * the variables that `expected` names, or what went wrong; the second gives the messages. */
const char *rig_run(const char *variables, const char *body, const char *expected);
const char *rig_refusal(const char *variables, const char *body);

#define ASSERT_RUNS(variables, body, expected)                                                     \
    ASSERT_TEXT(rig_run(variables, body, expected), expected)
#define ASSERT_REFUSED(variables, body, part) ASSERT_CONTAINS(rig_refusal(variables, body), part)

#endif
