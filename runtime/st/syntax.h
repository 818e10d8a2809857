/* The syntax tree of Structured Text, and the way to get one. Lists are linked by `next`. */
#ifndef PFB_RUNTIME_ST_SYNTAX_H
#define PFB_RUNTIME_ST_SYNTAX_H

#include "runtime/st/source.h"

/* Of statements, brackets and selectors together. It bounds every walk over a tree. */
#define ST_DEEPEST_NESTING 100

typedef struct st_expression st_expression;
typedef struct st_statement st_statement;

/* An operand, argument, subscript, element, member, CASE label or dimension. */
typedef struct st_item {
    struct st_item *next;
    st_position at;
    const char *name;     /* of a parameter or member; the function that joins an operand on */
    st_expression *value; /* NULL for the dimension `*` and in the element `3()` */
    st_expression *last;  /* of a range */
    st_expression *count; /* of a repeated element */
    bool is_output;       /* name => value */
    bool is_negated;      /* NOT name => value */
    bool is_ampersand;    /* the operand is joined on by & */
} st_item;

typedef enum st_expression_kind {
    ST_LITERAL,   /* text */
    ST_NAME,      /* text */
    ST_MEMBER,    /* base.text */
    ST_SUBSCRIPT, /* base[items] */
    ST_PART,      /* base.%X3 */
    ST_CALL,      /* base(items) */
    ST_UNARY,     /* the function `text` of base */
    ST_CHAIN,     /* items, joined from the left by operators of one precedence */
    ST_ARRAY,     /* [items] */
    ST_STRUCTURE  /* text#(items), or with no text (items) */
} st_expression_kind;

struct st_expression {
    st_expression_kind kind;
    st_position at;
    const char *text;
    st_expression *base;
    st_item *items;
    unsigned bits, part;
    unsigned height;
    bool is_bracketed;
    bool has_call;
    bool can_fault; /* it has a subscript, a division or a call */
};

/* Of an IF, with a condition, or of a CASE, with labels. An ELSE has neither. */
typedef struct st_branch {
    struct st_branch *next;
    st_expression *condition;
    st_item *labels;
    st_statement *body;
} st_branch;

typedef enum st_statement_kind {
    ST_ASSIGN,   /* target := value */
    ST_EVALUATE, /* value, which is a call */
    ST_IF,       /* branches */
    ST_CASE,     /* value OF branches */
    ST_FOR,      /* target := value TO last BY step DO body */
    ST_WHILE,    /* value DO body */
    ST_REPEAT,   /* body UNTIL value */
    ST_EXIT,
    ST_CONTINUE,
    ST_RETURN
} st_statement_kind;

struct st_statement {
    st_statement *next;
    st_statement_kind kind;
    st_position at;
    st_expression *target, *value, *last, *step;
    st_branch *branches;
    st_statement *body;
};

typedef enum st_role {
    ST_ROLE_LOCAL,
    ST_ROLE_CONSTANT,
    ST_ROLE_INPUT,
    ST_ROLE_IN_OUT,
    ST_ROLE_OUTPUT,
    ST_ROLE_RESULT
} st_role;

typedef struct st_declaration {
    struct st_declaration *next;
    st_position at;
    const char *name;
    st_role role;
    st_item *dimensions; /* the innermost first */
    const char *type;    /* of an element, if there are dimensions */
    st_expression *initial;
    const pfb_node *node; /* in place of those three, for one that is declared outside the text */
} st_declaration;

/* An algorithm, method or function. */
typedef struct st_unit {
    st_item *imports; /* by `name`; a whole package ends in ::* */
    st_declaration *declarations;
    st_statement *body;
} st_unit;

/* A tree is in the arena, and is whole only if the source's count of faults has not risen. */
st_unit st_parse_unit(st_source *source, pfb_arena *arena);

/* A transition's condition, or NULL if it is empty. `[guard]` comes as an array, and `GO[guard]` as
 * a subscript: only the block's names can tell it from one. */
st_expression *st_parse_condition(st_source *source, pfb_arena *arena);

#endif
