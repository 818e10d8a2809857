/* The event blocks that need no timer: those of IEC 61499-1 Annex A, and 4diac's additions. */
#include "runtime/library/recipe.h"

#define CHART(states, transitions)                                                                 \
    "EC_STATES\n" states "END_STATES\nEC_TRANSITIONS\n" transitions "END_TRANSITIONS\n"
#define ALGORITHM(name, text) "ALGORITHM " name " IN ST:\n    " text "\nEND_ALGORITHM\n"

#define EO_ON_CHANGE "EO WITH Q; (* Q has changed *)\n"
#define STATE_Q "Q : BOOL; (* The state *)\n"
#define FLIP_STATES "START;\nFLIP : FLIP -> EO;\n"
#define FLIP_BACK "FLIP TO START := 1;\n"
#define FLIP ALGORITHM("FLIP", "Q := NOT Q;")
#define SET_AND_RESET "S; (* Set Q *)\nR; (* Clear Q *)\n"
#define SAMPLE_QI "EI WITH QI; (* Look at QI *)\n"
#define LEVEL_QI "QI : BOOL; (* The level, taken as FALSE before the first event *)\n"
#define EDGES "LOW TO HIGH := EI[QI];\nHIGH TO FELL := EI[NOT QI];\nFELL TO LOW := 1;\n"
#define COUNT_CV "CV : $x; (* The count *)\n"

// clang-format off
const pfb_recipe pfb_event_recipes[] = {
    {"E_SPLIT E_SPLIT_$n", "Turns one event into $n, in order",
     .event_inputs = "EI; (* The event *)\n",
     .event_outputs = "{EO$i; (* Copy $i *)\n}",
     .body = CHART("START;\nSEND : {-> EO$i|, };\n",
                   "START TO SEND := EI;\nSEND TO START := 1;\n")},

    {"E_MERGE E_MERGE_$n", "Passes on the events of $n inputs",
     .event_inputs = "{EI$i; (* Source $i *)\n}",
     .event_outputs = "EO; (* One for each event that came *)\n",
     .body = CHART("START;\nSEND : -> EO;\n",
                   "{START TO SEND := EI$i;\n}SEND TO START := 1;\n")},

    {"E_REND E_REND_$n", "Waits until each of $n events has come",
     .event_inputs = "{EI$i; (* Event $i *)\n}R; (* Forget what has come *)\n",
     .event_outputs = "EO; (* All have come *)\n",
     .internals = "{seen$i : BOOL; (* EI$i has come *)\n}",
     .body = CHART("START;\n{NOTE$i : NOTE$i;\n}SEND : FORGET -> EO;\nFORGET : FORGET;\n",
                   "{START TO NOTE$i := EI$i;\nNOTE$i TO START := 1;\n}"
                   "START TO FORGET := R;\nFORGET TO START := 1;\n"
                   "START TO SEND := [{seen$i| AND }];\nSEND TO START := 1;\n")
             "{" ALGORITHM("NOTE$i", "seen$i := TRUE;") "}"
             ALGORITHM("FORGET", "{seen$i := FALSE;| }")},

    {"E_PERMIT", "Passes an event only while it is permitted",
     .event_inputs = "EI WITH PERMIT; (* The event *)\n",
     .event_outputs = "EO; (* It was permitted *)\n",
     .inputs = "PERMIT : BOOL; (* TRUE lets events through *)\n",
     .body = CHART("START;\nSEND : -> EO;\n",
                   "START TO SEND := EI[PERMIT];\nSEND TO START := 1;\n")},

    {"E_SELECT", "Passes the events of one of two inputs",
     .event_inputs = "EI0 WITH G; (* Passes while G is FALSE *)\n"
                     "EI1 WITH G; (* Passes while G is TRUE *)\n",
     .event_outputs = "EO; (* The chosen event *)\n",
     .inputs = "G : BOOL; (* Chooses the input *)\n",
     .body = CHART("START;\nSEND : -> EO;\n",
                   "START TO SEND := EI0[NOT G];\nSTART TO SEND := EI1[G];\n"
                   "SEND TO START := 1;\n")},

    {"E_SWITCH", "Sends an event one of two ways",
     .event_inputs = "EI WITH G; (* The event *)\n",
     .event_outputs = "EO0; (* G was FALSE *)\nEO1; (* G was TRUE *)\n",
     .inputs = "G : BOOL; (* Chooses the output *)\n",
     .body = CHART("START;\nSEND0 : -> EO0;\nSEND1 : -> EO1;\n",
                   "START TO SEND0 := EI[NOT G];\nSTART TO SEND1 := EI[G];\n"
                   "SEND0 TO START := 1;\nSEND1 TO START := 1;\n")},

    {"E_DEMUX", "Sends an event to the output numbered K",
     .event_inputs = "EI WITH K; (* The event *)\n",
     .event_outputs = "EO0; (* K was 0 *)\nEO1; (* K was 1 *)\n"
                      "EO2; (* K was 2 *)\nEO3; (* K was 3 *)\n",
     .inputs = "K : UINT; (* Chooses the output; none above 3 *)\n",
     .body = CHART("START;\nSEND0 : -> EO0;\nSEND1 : -> EO1;\nSEND2 : -> EO2;\nSEND3 : -> EO3;\n",
                   "START TO SEND0 := EI[K = 0];\nSEND0 TO START := 1;\n"
                   "START TO SEND1 := EI[K = 1];\nSEND1 TO START := 1;\n"
                   "START TO SEND2 := EI[K = 2];\nSEND2 TO START := 1;\n"
                   "START TO SEND3 := EI[K = 3];\nSEND3 TO START := 1;\n")},

    {"E_DEMUX_$n", "Sends an event one of $n ways; K = 0 is EO1", .usual = "2 4 8",
     .event_inputs = "EI WITH K; (* The event *)\n",
     .event_outputs = "{EO$i; (* K was $k *)\n}",
     .inputs = "K : UINT; (* Chooses the output; none above $k *)\n",
     .body = CHART("START;\n{SEND$i : -> EO$i;\n}",
                   "{START TO SEND$i := EI[K = $k];\nSEND$i TO START := 1;\n}")},

    {"E_MUX_$n", "Merges $n events and says which came; EI1 is K = 0", .usual = "2 4 8",
     .event_inputs = "{EI$i; (* Gives K = $k *)\n}",
     .event_outputs = "EO WITH K; (* One for each event that came *)\n",
     .outputs = "K : UINT; (* Which input it was, from 0 *)\n",
     .body = CHART("START;\n{FROM$i : FROM$i -> EO;\n}",
                   "{START TO FROM$i := EI$i;\nFROM$i TO START := 1;\n}")
             "{" ALGORITHM("FROM$i", "K := $k;") "}"},

    {"E_SR E_RS", "A bistable that events set and clear",
     .event_inputs = SET_AND_RESET, .event_outputs = EO_ON_CHANGE, .outputs = STATE_Q,
     .body = CHART(FLIP_STATES, "START TO FLIP := S[NOT Q];\nSTART TO FLIP := R[Q];\n" FLIP_BACK)
             FLIP},

    {"E_D_FF", "Latches a BOOL at each clock event",
     .event_inputs = "CLK WITH D; (* Take D *)\n", .event_outputs = EO_ON_CHANGE,
     .inputs = "D : BOOL; (* The value to take *)\n", .outputs = STATE_Q,
     .body = CHART(FLIP_STATES, "START TO FLIP := CLK[D XOR Q];\n" FLIP_BACK) FLIP},

    {"E_T_FF", "Toggles at each event",
     .event_inputs = "CLK; (* Invert Q *)\n", .event_outputs = EO_ON_CHANGE, .outputs = STATE_Q,
     .body = CHART(FLIP_STATES, "START TO FLIP := CLK;\n" FLIP_BACK) FLIP},

    {"E_T_FF_SR", "A toggle that can also be set and cleared",
     .event_inputs = SET_AND_RESET "CLK; (* Invert Q *)\n",
     .event_outputs = EO_ON_CHANGE, .outputs = STATE_Q,
     .body = CHART(FLIP_STATES, "START TO FLIP := S[NOT Q];\nSTART TO FLIP := R[Q];\n"
                                "START TO FLIP := CLK;\n" FLIP_BACK) FLIP},

    {"E_R_TRIG", "Sends an event when a BOOL has risen",
     .event_inputs = SAMPLE_QI, .event_outputs = "EO; (* QI has risen *)\n", .inputs = LEVEL_QI,
     .body = CHART("LOW;\nHIGH : -> EO;\nFELL;\n", EDGES)},

    {"E_F_TRIG", "Sends an event when a BOOL has fallen",
     .event_inputs = SAMPLE_QI, .event_outputs = "EO; (* QI has fallen *)\n", .inputs = LEVEL_QI,
     .body = CHART("LOW;\nHIGH;\nFELL : -> EO;\n", EDGES)},

    {"E_RF_TRIG", "Sends one event when a BOOL has risen and another when it has fallen",
     .event_inputs = SAMPLE_QI, .inputs = LEVEL_QI,
     .event_outputs = "ER; (* QI has risen *)\nEF; (* QI has fallen *)\n",
     .body = CHART("LOW;\nHIGH : -> ER;\nFELL : -> EF;\n", EDGES)},

    {"E_CTU E_CTU_$x", "Counts events up, as $x", .x = "UINT", .xs = "UDINT ULINT",
     .event_inputs = "CU WITH PV; (* Count, unless CV is at its highest *)\n"
                     "R; (* Go back to 0 *)\n",
     .event_outputs = "CUO$*; (* Counted *)\nRO$*; (* Back at 0 *)\n",
     .inputs = "PV : $x; (* The count to reach *)\n",
     .outputs = "Q : BOOL; (* CV has reached PV *)\n" COUNT_CV,
     .body = CHART("START;\nUP : UP -> CUO;\nCLEAR : CLEAR -> RO;\n",
                   "START TO UP := CU[CV < $H];\nUP TO START := 1;\n"
                   "START TO CLEAR := R;\nCLEAR TO START := 1;\n")
             ALGORITHM("UP", "CV := CV + 1; Q := CV >= PV;")
             ALGORITHM("CLEAR", "CV := 0; Q := FALSE;")},

    {"E_CTD E_CTD_$x", "Counts events down, as $x", .x = "UINT", .xs = "UDINT ULINT",
     .event_inputs = "CD; (* Count, unless CV is 0 *)\nLD WITH PV; (* Start again from PV *)\n",
     .event_outputs = "CDO$*; (* Counted *)\nLDO$*; (* Loaded *)\n",
     .inputs = "PV : $x; (* The count to start from *)\n",
     .outputs = "Q : BOOL; (* CV has reached 0 *)\n" COUNT_CV,
     .body = CHART("START;\nDOWN : DOWN -> CDO;\nLOAD : LOAD -> LDO;\n",
                   "START TO DOWN := CD[CV > 0];\nDOWN TO START := 1;\n"
                   "START TO LOAD := LD;\nLOAD TO START := 1;\n")
             ALGORITHM("DOWN", "CV := CV - 1; Q := CV = 0;")
             ALGORITHM("LOAD", "CV := PV; Q := CV = 0;")},

    {"E_CTUD E_CTUD_$x", "Counts events up and down, as $x", .x = "UINT", .xs = "UDINT ULINT",
     .event_inputs = "CU WITH PV; (* Count up, unless CV is at its highest *)\n"
                     "CD; (* Count down, unless CV is 0 *)\n"
                     "R; (* Go back to 0 *)\nLD WITH PV; (* Go to PV *)\n",
     .event_outputs = "CO$*; (* Counted *)\nRO$*; (* Back at 0 *)\nLDO$*; (* Loaded *)\n",
     .inputs = "PV : $x; (* The count to reach, or to load *)\n",
     .outputs = "QU : BOOL; (* CV has reached PV *)\nQD : BOOL; (* CV is 0 *)\n" COUNT_CV,
     .body = CHART("START;\nUP : UP, FLAGS -> CO;\nDOWN : DOWN, FLAGS -> CO;\n"
                   "CLEAR : CLEAR, FLAGS -> RO;\nLOAD : LOAD, FLAGS -> LDO;\n",
                   "START TO UP := CU[CV < $H];\nUP TO START := 1;\n"
                   "START TO DOWN := CD[CV > 0];\nDOWN TO START := 1;\n"
                   "START TO CLEAR := R;\nCLEAR TO START := 1;\n"
                   "START TO LOAD := LD;\nLOAD TO START := 1;\n")
             ALGORITHM("UP", "CV := CV + 1;")
             ALGORITHM("DOWN", "CV := CV - 1;")
             ALGORITHM("CLEAR", "CV := 0;")
             ALGORITHM("LOAD", "CV := PV;")
             ALGORITHM("FLAGS", "QU := CV >= PV; QD := CV = 0;")},

    {"E_TABLE_CTRL", "Steps through a table of intervals, for an E_DELAY",
     .event_inputs = "INIT$*; (* Go to the first *)\nCLK; (* Go to the next, if any *)\n",
     .event_outputs = "CLKO$*; (* An interval is to be timed *)\n",
     .inputs = "DT : ARRAY[0..3] OF TIME; (* The intervals *)\nN : UINT; (* How many to use *)\n",
     .outputs = "DTO : TIME; (* The present interval *)\nCV : UINT; (* Its index *)\n",
     .body = CHART("START;\nFIRST : FIRST;\nNEXT : NEXT -> CLKO;\nSEND : -> CLKO;\n",
                   "START TO FIRST := INIT;\nFIRST TO SEND := [N > 0];\nFIRST TO START := 1;\n"
                   "START TO NEXT := CLK[CV < 3 AND CV + 1 < N];\n"
                   "NEXT TO START := 1;\nSEND TO START := 1;\n")
             ALGORITHM("FIRST", "CV := 0; DTO := DT[0];")
             ALGORITHM("NEXT", "CV := CV + 1; DTO := DT[CV];")},

    {"E_STOPWATCH", "Measures the time between events",
     .event_inputs = "START; (* Start from 0, unless running *)\nET; (* Read, and run on *)\n"
                     "STOP; (* Read, and stop *)\nRESET; (* Stop, and clear TD *)\n",
     .event_outputs = "EO$*; (* Stopped *)\nETO$*; (* Read *)\nRESETO$*; (* Cleared *)\n",
     .outputs = "TD : TIME; (* The time since START *)\n",
     .internals = "since : TIME; (* When START came *)\n",
     .body = CHART("IDLE;\nBEGIN : BEGIN;\nRUNNING;\nLAP : READ -> ETO;\nFINISH : READ -> EO;\n"
                   "CLEAR : CLEAR -> RESETO;\n",
                   "IDLE TO BEGIN := START;\nBEGIN TO RUNNING := 1;\n"
                   "RUNNING TO LAP := ET;\nLAP TO RUNNING := 1;\n"
                   "RUNNING TO FINISH := STOP;\nFINISH TO IDLE := 1;\n"
                   "IDLE TO CLEAR := RESET;\nRUNNING TO CLEAR := RESET;\nCLEAR TO IDLE := 1;\n")
             ALGORITHM("BEGIN", "since := NOW_MONOTONIC();")
             ALGORITHM("READ", "TD := NOW_MONOTONIC() - since;")
             ALGORITHM("CLEAR", "TD := T#0s;")},

    {0}};
// clang-format on
