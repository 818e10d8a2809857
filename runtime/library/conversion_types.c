/* The blocks that copy a value, or convert it to another type. */
#include "runtime/library/recipe.h"

#define CONVERTS(from, to, function)                                                               \
    .inputs = "IN : " from "; (* The value *)\n", .outputs = "OUT : " to "; (* The result *)\n",   \
    .algorithm = "OUT := " function ";\n"

#define UNSIGNED "USINT UINT UDINT ULINT"
#define SCALARS "BOOL " PFB_NUMBERS " " PFB_BIT_STRINGS " TIME " PFB_DATES
#define ELEMENTARY SCALARS " CHAR WCHAR " PFB_STRINGS

// clang-format off
const pfb_recipe pfb_conversion_recipes[] = {
    {"$x2$x", "Copies a value of type $x", .xs = ELEMENTARY " LTIME", CONVERTS("$x", "$x", "IN")},
    {"F_$x_TO_$y", "Converts $x to $y", .xs = ELEMENTARY, .ys = ELEMENTARY,
     CONVERTS("$x", "$y", "$x_TO_$y(IN)")},
    {"FB_$x_$y", "Converts $x to $y", .xs = "INT UINT DINT REAL", .ys = "INT UINT DINT REAL",
     CONVERTS("$x", "$y", "$x_TO_$y(IN)")},
    {"F_$x_AS_$y", "Writes a value of type $x as a $y", .xs = SCALARS, .ys = PFB_STRINGS,
     CONVERTS("$x", "$y", "$x_AS_$y(IN)")},
    {"F_$y_AS_$x", "Reads a value of type $x from a $y", .xs = SCALARS, .ys = PFB_STRINGS,
     CONVERTS("$y", "$x", "$y_AS_$x(IN)")},
    {"F_TIME_IN_$y_TO_$x", "A duration as a number of $y, of type $x",
     .xs = "LINT ULINT LREAL", .ys = "S MS US NS", CONVERTS("TIME", "$x", "TIME_IN_$y_TO_$x(IN)")},
    {"F_$x_BCD_TO_$y", "Reads the decimal digits in a $x as $y",
     .xs = PFB_BIT_STRINGS, .ys = UNSIGNED, CONVERTS("$x", "$y", "$x_BCD_TO_$y(IN)")},
    {"F_$x_TO_BCD_$y", "Writes $x as decimal digits in a $y",
     .xs = UNSIGNED, .ys = PFB_BIT_STRINGS, CONVERTS("$x", "$y", "$x_TO_BCD_$y(IN)")},
    {0}};
// clang-format on
