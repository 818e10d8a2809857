/* The function blocks of IEC 61131-3. As in a PLC, they look at their inputs and at the clock only
 * when they are run. */
#include "runtime/library/recipe.h"

#define TIMER(meaning)                                                                             \
    .x = "TIME", .xs = "LTIME",                                                                    \
    .inputs = "IN : BOOL; (* The level *)\nPT : $x; (* " meaning " *)\n",                          \
    .outputs = "Q : BOOL; (* The result *)\nET : $x; (* The time so far, up to PT *)\n",           \
    .internals = "was : BOOL; (* IN at the last run *)\nsince : $x; (* When timing began *)\n"
#define ELAPSED "ET := MAX(T#0s, MIN(NOW_MONOTONIC() - since, PT));\n"

#define COUNTER .x = "INT", .xs = "INT DINT LINT UDINT ULINT"
#define UP_CU "CU : BOOL; (* Counts up when it rises *)\n"
#define DOWN_CD "CD : BOOL; (* Counts down when it rises *)\n"
#define CLEAR_R "R : BOOL; (* Holds CV at 0 *)\n"
#define LOAD_LD "LD : BOOL; (* Holds CV at PV *)\n"
#define PRESET_PV "PV : $x; (* The preset count *)\n"
#define COUNT_CV "CV : $x; (* The count *)\n"
#define WAS_UP "was_up : BOOL; (* CU at the last run *)\n"
#define WAS_DOWN "was_down : BOOL; (* CD at the last run *)\n"

#define EDGE                                                                                       \
    .inputs = "CLK : BOOL; (* The level, taken as FALSE before the first run *)\n",                \
    .outputs = "Q : BOOL; (* TRUE for one run *)\n",                                               \
    .internals = "was : BOOL; (* CLK at the last run *)\n"

// clang-format off
const pfb_recipe pfb_plc_recipes[] = {
    {"FB_TON FB_TON_$x", "On-delay", TIMER("How long IN must be TRUE"),
     .algorithm = "IF NOT IN THEN\n"
                  "    Q := FALSE; ET := T#0s;\n"
                  "ELSIF NOT Q THEN\n"
                  "    IF NOT was THEN since := NOW_MONOTONIC(); END_IF;\n"
                  "    " ELAPSED
                  "    Q := ET >= PT;\n"
                  "END_IF;\n"
                  "was := IN;\n"},

    {"FB_TOF FB_TOF_$x", "Off-delay", TIMER("How long IN must be FALSE"),
     .algorithm = "IF IN THEN\n"
                  "    Q := TRUE; ET := T#0s;\n"
                  "ELSIF Q THEN\n"
                  "    IF was THEN since := NOW_MONOTONIC(); END_IF;\n"
                  "    " ELAPSED
                  "    Q := ET < PT;\n"
                  "END_IF;\n"
                  "was := IN;\n"},

    {"FB_TP FB_TP_$x", "A pulse that begins when IN rises", TIMER("The length of the pulse"),
     .algorithm = "IF Q THEN\n"
                  "    " ELAPSED
                  "    Q := ET < PT;\n"
                  "END_IF;\n"
                  "IF IN AND NOT was AND NOT Q THEN\n"
                  "    since := NOW_MONOTONIC(); ET := T#0s; Q := PT > T#0s;\n"
                  "ELSIF NOT IN AND NOT Q THEN\n"
                  "    ET := T#0s;\n"
                  "END_IF;\n"
                  "was := IN;\n"},

    {"FB_CTU FB_CTU_$x", "Counts rising edges up, as $x", COUNTER,
     .inputs = UP_CU CLEAR_R PRESET_PV,
     .outputs = "Q : BOOL; (* CV has reached PV *)\n" COUNT_CV, .internals = WAS_UP,
     .algorithm = "IF R THEN CV := 0;\n"
                  "ELSIF CU AND NOT was_up AND CV < $H THEN CV := CV + 1;\n"
                  "END_IF;\n"
                  "Q := CV >= PV;\n"
                  "was_up := CU;\n"},

    {"FB_CTD FB_CTD_$x", "Counts rising edges down, as $x", COUNTER,
     .inputs = DOWN_CD LOAD_LD PRESET_PV,
     .outputs = "Q : BOOL; (* CV has reached 0 *)\n" COUNT_CV, .internals = WAS_DOWN,
     .algorithm = "IF LD THEN CV := PV;\n"
                  "ELSIF CD AND NOT was_down AND CV > $L THEN CV := CV - 1;\n"
                  "END_IF;\n"
                  "Q := CV <= 0;\n"
                  "was_down := CD;\n"},

    {"FB_CTUD FB_CTUD_$x", "Counts rising edges up and down, as $x", COUNTER,
     .inputs = UP_CU DOWN_CD CLEAR_R LOAD_LD PRESET_PV,
     .outputs = "QU : BOOL; (* CV has reached PV *)\nQD : BOOL; (* CV has reached 0 *)\n" COUNT_CV,
     .internals = WAS_UP WAS_DOWN,
     .algorithm = "VAR_TEMP up, down : BOOL; END_VAR\n"
                  "up := CU AND NOT was_up;\n"
                  "down := CD AND NOT was_down;\n"
                  "IF R THEN CV := 0;\n"
                  "ELSIF LD THEN CV := PV;\n"
                  "ELSIF up AND NOT down AND CV < $H THEN CV := CV + 1;\n"
                  "ELSIF down AND NOT up AND CV > $L THEN CV := CV - 1;\n"
                  "END_IF;\n"
                  "QU := CV >= PV; QD := CV <= 0;\n"
                  "was_up := CU; was_down := CD;\n"},

    {"FB_SR", "A bistable in which setting wins",
     .inputs = "S1 : BOOL; (* Sets *)\nR : BOOL; (* Clears *)\n",
     .outputs = "Q1 : BOOL; (* The state *)\n",
     .algorithm = "IF S1 THEN Q1 := TRUE; ELSIF R THEN Q1 := FALSE; END_IF;\n"},

    {"FB_RS", "A bistable in which clearing wins",
     .inputs = "S : BOOL; (* Sets *)\nR1 : BOOL; (* Clears *)\n",
     .outputs = "Q1 : BOOL; (* The state *)\n",
     .algorithm = "IF R1 THEN Q1 := FALSE; ELSIF S THEN Q1 := TRUE; END_IF;\n"},

    {"FB_R_TRIG", "Finds a rising edge", EDGE, .algorithm = "Q := CLK AND NOT was;\nwas := CLK;\n"},
    {"FB_F_TRIG", "Finds a falling edge", EDGE,
     .algorithm = "Q := was AND NOT CLK;\nwas := CLK;\n"},

    {0}};
// clang-format on
