/* Each construct that the reader knows, once. It describes no real device. */
MANUFACTURER ACME, DEVICE_TYPE 0x10, DEVICE_REVISION 02, DD_REVISION 0b11, EDD_PROFILE HART

VARIABLE mode // a comment
{
    LABEL "|de|Betriebsart" "|en|Mode";
    HELP [mode_help];
    CLASS CONTAINED & OPERATE;
    TYPE ENUMERATED (1)
    {
        { 1, "One" } { 2, "Two", "Help" },
        IF (flags[0x04]) { { 3, "Three" } } ELSE { { 3, "Drei" }, { 4, "Four" } }
    }
    HANDLING IF (PARAM.MODE == 1 && !(BLOCK.KIND > 'a')) { READ & WRITE; }
             ELSE { IF (LOCAL_PARAM.TAGS.COUNT) { WRITE; } ELSE { READ; } }
    DEFAULT_VALUE 4;
    POST_EDIT_ACTIONS { reset }
}
VARIABLE flags
{
    TYPE BIT_ENUMERATED (2) { { 0x04, "Bit", "Help", DIAGNOSTIC, HARDWARE & MORE, reset } }
    INITIAL_VALUE 1 << 2;
    READ_TIMEOUT 5;
}
VARIABLE level
{
    LABEL mode(1);
    TYPE FLOAT
    {
        DISPLAY_FORMAT "6.2f"; EDIT_FORMAT "6.2f"; SCALING_FACTOR 1e-3;
        MIN_VALUE1 -1.5; MAX_VALUE1 .5; MIN_VALUE2 10;
        MAX_VALUE2 SELECT (mode) { CASE 1: 20.0; CASE 2: wide.MAX_VALUE; DEFAULT: 11; }
        DEFAULT_VALUE 2 + 3 * 4;
    }
    CONSTANT_UNIT "\xB0" "C";
    VALIDITY IF (PARAM_LIST.VIEW_1.SIGNAL.VALUE >= 0) { TRUE; } ELSE { FALSE; }
}
VARIABLE wide  { TYPE DOUBLE { MAX_VALUE 1e300; } }
VARIABLE small { TYPE INTEGER { MAX_VALUE 5; } DEFAULT_VALUE -128; }
VARIABLE tag   { LABEL "a \"|\" <b>\n*"; TYPE PACKED_ASCII (8); DEFAULT_VALUE "TT-" "101"; }
VARIABLE when  { LABEL tag; TYPE DATE_AND_TIME; }
VARIABLE which { TYPE INDEX (1) choices; }
other_mode LIKE VARIABLE mode
{
    REDEFINE LABEL "Other";
    DELETE HELP;
    TYPE ENUMERATED { DELETE 1; REDEFINE { 2, "Zwei" } ADD { 9, "Nine" } }
    REDEFINE DEFAULT_VALUE 9;
}
larger LIKE VARIABLE small { TYPE INTEGER { REDEFINE MAX_VALUE 100; } REDEFINE DEFAULT_VALUE 99; }

RECORD signal { LABEL "Signal"; MEMBERS { VALUE, level, "Value", "Help"; KIND, small; } }
longer LIKE RECORD signal { MEMBERS { REDEFINE VALUE, wide; ADD TIME, when; } }
ARRAY curve { TYPE signal; NUMBER_OF_ELEMENTS 4; }
LIST tags { TYPE tag; CAPACITY 3; }
COLLECTION all { MEMBERS { FIRST, curve[1].VALUE; STAMP, longer.TIME; } }
COLLECTION OF VARIABLE some { MEMBERS { A, tag; } }
VARIABLE_LIST view { MEMBERS { SIGNAL, PARAM.SIGNAL; } }
FILE kept { MEMBERS { TAGS, tags; } }
ITEM_ARRAY OF VARIABLE choices { ELEMENTS { 0, level, "Level"; 1, wide; } }

BLOCK input
{
    CHARACTERISTICS signal;
    PARAMETERS { MODE, mode; SIGNAL, signal; CURVE, curve; }
    LOCAL_PARAMETERS { TAGS, tags; }
    PARAMETER_LISTS { VIEW_1, view; }
    MENU_ITEMS { root_menu }
    METHODS { RESET, reset; }
    UNIT_ITEMS { units }
    CHARTS { TREND, trend; }
}
BLOCK instance { TYPE FUNCTION; NUMBER 1; }

MENU root_menu
{
    STYLE WINDOW;
    ACCESS ONLINE;
    ITEMS
    {
        "Text", [blank], PARAM.CURVE[0].VALUE (READ_ONLY, NO_UNIT) ROWBREAK,
        input[0].PARAM.SIGNAL.VALUE, input[0].CHART.TREND,
        SELECT (mode) { CASE 1: trend, plot, DEFAULT: table, picture }
    }
}
METHOD reset
{
    CLASS OPERATE;
    DEFINITION { int i; for (i = 0; i < 2; i++) { put(ITEM_ID(level), '}', "}"); } }
}
COMMAND read
{
    NUMBER 1;
    OPERATION READ;
    TRANSACTION 0 { REQUEST { 7, which (INDEX, INFO) } REPLY { flags <0xF0>, choices[which] } }
    TRANSACTION 1 { REQUEST { } REPLY { } RESPONSE_CODES { 0, SUCCESS, "Done"; } }
    RESPONSE_CODES { 0, SUCCESS, "Done"; 8, MISC_WARNING, "Late", "Help"; }
}
COMMAND write { BLOCK instance; INDEX 3; OPERATION WRITE; TRANSACTION { REQUEST { level } } }

UNIT units { mode : level, wide }
REFRESH again { mode, flags : level }
WRITE_AS_ONE together { level, wide }

CHART trend { TYPE STRIP; CYCLE_TIME 1000; WIDTH LARGE; MEMBERS { LINE, line; } }
SOURCE line { MEMBERS { LEVEL, level; } Y_AXIS axis; LINE_TYPE DATA2; LINE_COLOR 0xFF0000; }
AXIS axis { MIN_VALUE 0; SCALING LINEAR; }
GRAPH plot { X_AXIS axis; MEMBERS { WAVE, wave; } }
WAVEFORM wave { TYPE YT { X_INITIAL 0; X_INCREMENT 1; Y_VALUES { level, 2.5 } } EMPHASIS TRUE; }
GRID table { VECTORS { { "Level", level, 1 }, { "Tag", tag, "x" } } ORIENTATION VERTICAL; }
IMAGE picture { PATH "device.jpg"; LINK root_menu; }
