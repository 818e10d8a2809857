/** @file
 *  Component blocks (IEC 61804-2, 5.3): the steps of a user's formula, with status.
 *
 *  A result has the worst quality of the inputs that it rests on. A Bad result keeps its last
 *  value. Inputs are Bad, not connected, until they are fed. Unsound settings give a configuration
 *  error and a Bad result. Modes: AUTO (the default), MAN and OOS.
 */
#ifndef PFB_COMPONENT_H
#define PFB_COMPONENT_H

#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** The values of `COMPONENT_MATH`'s `OPERATION`, on the inputs a, b and c. */
enum pfb_math_operation {
    PFB_MATH_ADD = 0,         /**< a + b */
    PFB_MATH_SUBTRACT = 1,    /**< a - b */
    PFB_MATH_MULTIPLY = 2,    /**< a × b */
    PFB_MATH_DIVIDE = 3,      /**< a / b */
    PFB_MATH_POWER = 4,       /**< a to the power of b. */
    PFB_MATH_MINIMUM = 5,     /**< The lesser of a and b. */
    PFB_MATH_MAXIMUM = 6,     /**< The greater of a and b. */
    PFB_MATH_LIMIT = 7,       /**< a, kept from b to c. */
    PFB_MATH_SQUARE_ROOT = 8, /**< The root of a. */
    PFB_MATH_ABSOLUTE = 9,    /**< a without its sign. */
    PFB_MATH_EXP = 10,        /**< e to the power of a. */
    PFB_MATH_LN = 11          /**< The natural logarithm of a. */
};

/** The values of `EXCEPTION`. The result is Bad, except for NEGATIVE_ROOT. */
enum pfb_math_exception {
    PFB_EXCEPTION_NONE = 0,             /**< The operation worked, or was not tried. */
    PFB_EXCEPTION_DIVISION_BY_ZERO = 1, /**< Also 0 to a negative power. */
    PFB_EXCEPTION_NEGATIVE_ROOT = 2,    /**< The result is 0, Uncertain and low limited. */
    PFB_EXCEPTION_OVERFLOW = 3,         /**< The result is too large for a float. */
    /** The logarithm of 0 or less, a broken power of a negative number, or crossed limits. */
    PFB_EXCEPTION_UNDEFINED = 4
};

/** One step of arithmetic. It does not know units. */
typedef struct pfb_component_math {
    pfb_block block;   /**< Mode and errors. */
    pfb_analog in[3];  /**< Inputs a, b and c. Those that the operation does not use are ignored. */
    pfb_analog out;    /**< Output. Write its value in MAN. */
    uint8_t operation; /**< A ::pfb_math_operation; ADD by default. */
    uint8_t exception; /**< The ::pfb_math_exception of the last execution. Read only. */
    /** @cond */
    struct {
        float last_value;
    } state;
    /** @endcond */
} pfb_component_math;

/** The values of `COMPONENT_COMPARE`'s `OPERATION`, on the inputs a and b. */
enum pfb_compare_operation {
    PFB_COMPARE_GREATER = 0,          /**< a > b */
    PFB_COMPARE_GREATER_OR_EQUAL = 1, /**< a ≥ b */
    PFB_COMPARE_LESS = 2,             /**< a < b */
    PFB_COMPARE_LESS_OR_EQUAL = 3,    /**< a ≤ b */
    PFB_COMPARE_EQUAL = 4,            /**< They are within `tolerance` of each other. */
    PFB_COMPARE_NOT_EQUAL = 5         /**< Always the opposite of EQUAL. */
};

/** A comparison. */
typedef struct pfb_component_compare {
    pfb_block block;   /**< Mode and errors. */
    pfb_analog in[2];  /**< Inputs a and b. */
    pfb_discrete out;  /**< Output. Write its value in MAN. */
    uint8_t operation; /**< A ::pfb_compare_operation; GREATER by default. */
    float hysteresis;  /**< How far back a must go to end a true result; 0 by default. */
    float tolerance;   /**< For EQUAL and NOT_EQUAL, in the inputs' units; 0 by default. */
    /** @cond */
    struct {
        uint8_t operation;
        bool holds;
    } state;
    /** @endcond */
} pfb_component_compare;

/** A choice between two values. The one that is not chosen does not count. */
typedef struct pfb_component_select {
    pfb_block block;        /**< Mode and errors. */
    pfb_discrete condition; /**< Input: which to take. */
    pfb_analog if_true;     /**< Input. */
    pfb_analog if_false;    /**< Input. */
    pfb_analog out;         /**< Output. Write its value in MAN. */
    /** @cond */
    struct {
        float last_value;
    } state;
    /** @endcond */
} pfb_component_select;

/** The values of `COMPONENT_LOGIC`'s `OPERATION`. */
enum pfb_logic_operation {
    PFB_LOGIC_AND = 0, /**< All are true. One false input decides it, and gives its quality. */
    PFB_LOGIC_OR = 1,  /**< Any is true. One true input decides it, and gives its quality. */
    PFB_LOGIC_XOR = 2, /**< An odd number are true. */
    PFB_LOGIC_NOT = 3  /**< The first is false. The others are ignored. */
};

/** A logic gate. */
typedef struct pfb_component_logic {
    pfb_block block;    /**< Mode and errors. */
    pfb_discrete in[4]; /**< Inputs. The last two are optional. */
    pfb_discrete out;   /**< Output. Write its value in MAN. */
    uint8_t operation;  /**< A ::pfb_logic_operation; AND by default. */
    bool use_third;     /**< `in[2]` is in use. */
    bool use_fourth;    /**< `in[3]` is in use. */
} pfb_component_logic;

extern const pfb_block_type pfb_component_math_type;    /**< `COMPONENT_MATH` */
extern const pfb_block_type pfb_component_compare_type; /**< `COMPONENT_COMPARE` */
extern const pfb_block_type pfb_component_select_type;  /**< `COMPONENT_SELECT` */
extern const pfb_block_type pfb_component_logic_type;   /**< `COMPONENT_LOGIC` */

/** Sets every default. */
void pfb_component_math_init(pfb_component_math *math);

/** Runs the block once, `dt` seconds (0 or more) after the last time. */
void pfb_component_math_execute(pfb_component_math *math, float dt);

/** Sets every default. */
void pfb_component_compare_init(pfb_component_compare *compare);

/** Runs the block once, `dt` seconds (0 or more) after the last time. */
void pfb_component_compare_execute(pfb_component_compare *compare, float dt);

/** Sets every default. */
void pfb_component_select_init(pfb_component_select *selection);

/** Runs the block once, `dt` seconds (0 or more) after the last time. */
void pfb_component_select_execute(pfb_component_select *selection, float dt);

/** Sets every default. */
void pfb_component_logic_init(pfb_component_logic *logic);

/** Runs the block once, `dt` seconds (0 or more) after the last time. */
void pfb_component_logic_execute(pfb_component_logic *logic, float dt);

PFB_END_PUBLIC

#endif
