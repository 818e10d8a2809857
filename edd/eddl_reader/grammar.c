#include "edd/eddl_reader/grammar.h"

#include "edd/eddl_reader/tree.h"

#include <ctype.h>

#define DATA "VARIABLE RECORD ARRAY COLLECTION LIST ITEM_ARRAY"
#define SHOWN "VARIABLE MENU METHOD CHART SOURCE GRAPH WAVEFORM GRID IMAGE COLLECTION"

static const pfb_eddl_rule rules[] = {
    {"LABEL HELP", NULL, PFB_EDDL_A_TEXT, NULL, NULL},
    {"CLASS", "VARIABLE METHOD", PFB_EDDL_JOINED_WORDS, PFB_EDDL_CLASSES, NULL},
    {"HANDLING", "VARIABLE WAVEFORM GRID", PFB_EDDL_JOINED_WORDS, "READ WRITE", NULL},
    {"TYPE", "VARIABLE", PFB_EDDL_A_DATA_TYPE,
     PFB_EDDL_REAL_TYPES " INTEGER UNSIGNED_INTEGER " PFB_EDDL_ENUMERATED_TYPES
                         " " PFB_EDDL_STRING_TYPES
                         " BOOLEAN DATE TIME DATE_AND_TIME DURATION TIME_VALUE INDEX",
     "ARRAY ITEM_ARRAY LIST"},
    {"VALIDITY VISIBILITY PRIVATE", SHOWN, PFB_EDDL_A_WORD, "TRUE FALSE", NULL},
    {"CONSTANT_UNIT", "VARIABLE AXIS", PFB_EDDL_A_TEXT, NULL, NULL},
    {"DEFAULT_VALUE INITIAL_VALUE", "VARIABLE type", PFB_EDDL_A_CONSTANT, NULL, NULL},
    {"MIN_VALUE MAX_VALUE", "type AXIS", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"DISPLAY_FORMAT EDIT_FORMAT", "type", PFB_EDDL_A_TEXT, NULL, NULL},
    {"SCALING_FACTOR", "type", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"READ_TIMEOUT WRITE_TIMEOUT", "VARIABLE", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"WRITE_MODE", "VARIABLE", PFB_EDDL_A_WORD, NULL, NULL},
    {"PRE_EDIT_ACTIONS POST_EDIT_ACTIONS PRE_READ_ACTIONS POST_READ_ACTIONS PRE_WRITE_ACTIONS "
     "POST_WRITE_ACTIONS INIT_ACTIONS REFRESH_ACTIONS EXIT_ACTIONS",
     "VARIABLE MENU SOURCE WAVEFORM", PFB_EDDL_REFERENCES, NULL, "METHOD"},

    {"MEMBERS", "RECORD", PFB_EDDL_MEMBERS, NULL, "VARIABLE"},
    {"MEMBERS", "VARIABLE_LIST SOURCE", PFB_EDDL_MEMBERS, NULL, DATA},
    {"MEMBERS", "COLLECTION FILE", PFB_EDDL_MEMBERS, NULL, NULL},
    {"TYPE", "ARRAY LIST", PFB_EDDL_A_REFERENCE, NULL, DATA},
    {"NUMBER_OF_ELEMENTS", "ARRAY", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"CAPACITY", "LIST", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"ELEMENTS", "ITEM_ARRAY", PFB_EDDL_ELEMENTS, NULL, NULL},

    {"CHARACTERISTICS", "BLOCK", PFB_EDDL_A_REFERENCE, NULL, "RECORD"},
    {"PARAMETERS LOCAL_PARAMETERS", "BLOCK", PFB_EDDL_MEMBERS, NULL, DATA},
    {"PARAMETER_LISTS", "BLOCK", PFB_EDDL_MEMBERS, NULL, "VARIABLE_LIST"},
    {"MENUS", "BLOCK", PFB_EDDL_MEMBERS, NULL, "MENU"},
    {"METHODS", "BLOCK", PFB_EDDL_MEMBERS, NULL, "METHOD"},
    {"CHARTS", "BLOCK", PFB_EDDL_MEMBERS, NULL, "CHART"},
    {"GRAPHS", "BLOCK", PFB_EDDL_MEMBERS, NULL, "GRAPH"},
    {"GRIDS", "BLOCK", PFB_EDDL_MEMBERS, NULL, "GRID"},
    {"FILES", "BLOCK", PFB_EDDL_MEMBERS, NULL, "FILE"},
    {"MENU_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "MENU"},
    {"METHOD_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "METHOD"},
    {"UNIT_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "UNIT"},
    {"COLLECTION_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "COLLECTION"},
    {"LIST_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "LIST"},
    {"FILE_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "FILE"},
    {"REFRESH_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "REFRESH"},
    {"WRITE_AS_ONE_ITEMS", "BLOCK", PFB_EDDL_REFERENCES, NULL, "WRITE_AS_ONE"},
    {"TYPE", "BLOCK", PFB_EDDL_A_WORD, "PHYSICAL TRANSDUCER FUNCTION", NULL},
    {"NUMBER", "BLOCK COMMAND", PFB_EDDL_AN_EXPRESSION, NULL, NULL},

    {"STYLE", "MENU", PFB_EDDL_A_WORD, "MENU WINDOW DIALOG PAGE GROUP TABLE", NULL},
    {"ACCESS", "MENU METHOD", PFB_EDDL_A_WORD, "ONLINE OFFLINE", NULL},
    {"ITEMS", "MENU", PFB_EDDL_MENU_ITEMS, "READ_ONLY INLINE DISPLAY_VALUE NO_LABEL NO_UNIT", NULL},
    {"DEFINITION", "METHOD", PFB_EDDL_CODE, NULL, NULL},

    {"OPERATION", "COMMAND", PFB_EDDL_A_WORD, "READ WRITE COMMAND", NULL},
    {"SLOT INDEX", "COMMAND", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"BLOCK", "COMMAND", PFB_EDDL_A_REFERENCE, NULL, "BLOCK"},
    {"TRANSACTION", "COMMAND", PFB_EDDL_A_TRANSACTION, NULL, NULL},
    {"REQUEST REPLY", "transaction", PFB_EDDL_DATA_ITEMS, "INDEX INFO", DATA},
    {"RESPONSE_CODES", "COMMAND transaction", PFB_EDDL_RESPONSE_CODES,
     "SUCCESS MISC_WARNING DATA_ENTRY_WARNING DATA_ENTRY_ERROR MODE_ERROR PROCESS_ERROR MISC_ERROR",
     NULL},

    {"MEMBERS", "CHART", PFB_EDDL_MEMBERS, NULL, "SOURCE"},
    {"MEMBERS", "GRAPH", PFB_EDDL_MEMBERS, NULL, "WAVEFORM"},
    {"TYPE", "CHART", PFB_EDDL_A_WORD, "STRIP SWEEP SCOPE GAUGE HORIZONTAL_BAR VERTICAL_BAR", NULL},
    {"CYCLE_TIME LENGTH", "CHART GRAPH", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"WIDTH HEIGHT", "CHART GRAPH GRID", PFB_EDDL_A_WORD,
     "XX_SMALL X_SMALL SMALL MEDIUM LARGE X_LARGE XX_LARGE", NULL},
    {"X_AXIS", "GRAPH", PFB_EDDL_A_REFERENCE, NULL, "AXIS"},
    {"Y_AXIS", "SOURCE WAVEFORM", PFB_EDDL_A_REFERENCE, NULL, "AXIS"},
    {"LINE_TYPE", "SOURCE WAVEFORM", PFB_EDDL_A_WORD,
     "DATA LOW_LOW_LIMIT LOW_LIMIT HIGH_LIMIT HIGH_HIGH_LIMIT", NULL},
    {"LINE_COLOR", "SOURCE WAVEFORM", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"EMPHASIS", "SOURCE WAVEFORM", PFB_EDDL_A_WORD, "TRUE FALSE", NULL},
    {"SCALING", "AXIS", PFB_EDDL_A_WORD, "LINEAR LOGARITHMIC", NULL},
    {"TYPE", "WAVEFORM", PFB_EDDL_POINTS, "XY YT HORIZONTAL VERTICAL", NULL},
    {"KEY_POINTS", "WAVEFORM", PFB_EDDL_POINTS, NULL, NULL},
    {"X_VALUES Y_VALUES", "points", PFB_EDDL_EXPRESSIONS, NULL, NULL},
    {"X_INITIAL X_INCREMENT NUMBER_OF_POINTS", "points", PFB_EDDL_AN_EXPRESSION, NULL, NULL},
    {"VECTORS", "GRID", PFB_EDDL_VECTORS, NULL, NULL},
    {"ORIENTATION", "GRID", PFB_EDDL_A_WORD, "HORIZONTAL VERTICAL", NULL},
    {"PATH", "IMAGE", PFB_EDDL_A_TEXT, NULL, NULL},
    {"LINK", "IMAGE", PFB_EDDL_A_REFERENCE, NULL, NULL},

    /* The sides of a relation, which are written without these words. */
    {"unit variables causes effects", "UNIT REFRESH WRITE_AS_ONE", PFB_EDDL_REFERENCES, NULL, NULL},
};

static const pfb_eddl_rule *const rules_end = rules + sizeof rules / sizeof *rules;

static bool belongs(const pfb_eddl_rule *rule, const char *owner)
{
    return rule->owners ? pfb_eddl_among(owner, rule->owners) : isupper((unsigned char)*owner) != 0;
}

const pfb_eddl_rule *pfb_eddl_rule_for(const char *owner, const char *keyword)
{
    for (const pfb_eddl_rule *rule = rules; rule < rules_end; rule++)
        if (pfb_eddl_among(keyword, rule->keywords) && belongs(rule, owner))
            return rule;
    return NULL;
}

const char *pfb_eddl_required(const char *kind)
{
    if (pfb_eddl_among(kind, "VARIABLE ARRAY LIST WAVEFORM"))
        return "TYPE";
    if (pfb_eddl_among(kind, "RECORD COLLECTION VARIABLE_LIST FILE CHART SOURCE GRAPH"))
        return "MEMBERS";
    return pfb_eddl_same(kind, "METHOD") ? "DEFINITION" : NULL;
}

bool pfb_eddl_is_keyword(const char *word)
{
    if (!isupper((unsigned char)*word))
        return false;
    for (const pfb_eddl_rule *rule = rules; rule < rules_end; rule++)
        if (pfb_eddl_among(word, rule->keywords))
            return true;
    return pfb_eddl_among(word, PFB_EDDL_KINDS " IF ELSE SELECT CASE DEFAULT IMPORT LIKE ADD "
                                               "REDEFINE DELETE TRUE FALSE READ WRITE PARAM "
                                               "PARAM_LIST LOCAL_PARAM");
}

void pfb_eddl_suggest_among(pfb_suggestion *suggestion, const char *list)
{
    while (*list) {
        const size_t length = strcspn(list, " ");
        char word[PFB_LONGEST_SUGGESTION];
        snprintf(word, sizeof word, "%.*s", (int)length, list);
        pfb_suggest(suggestion, word);
        list += length + (list[length] ? 1 : 0);
    }
}

void pfb_eddl_suggest_attribute(pfb_suggestion *suggestion, const char *owner)
{
    for (const pfb_eddl_rule *rule = rules; rule < rules_end; rule++)
        if (belongs(rule, owner))
            pfb_eddl_suggest_among(suggestion, rule->keywords);
}
