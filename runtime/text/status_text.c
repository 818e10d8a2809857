#include "runtime/text/status_text.h"

#include <pfb/table.h>

#include "runtime/support/suggest.h"
#include "runtime/text/literal.h"

#include <stdio.h>
#include <string.h>

#define STEP 4U /* from one code to the next */
#define WORD_SIZE 32

typedef struct quality {
    const char *name;
    unsigned first;
    unsigned last;
} quality;

static const quality qualities[] = {
    {"BAD", PFB_BAD, PFB_UNCERTAIN - 1},
    {"UNCERTAIN", PFB_UNCERTAIN, PFB_GOOD - 1},
    {"GOOD", PFB_GOOD, UINT8_MAX},
};

static const char *const limits[] = {"NOT_LIMITED", "LOW_LIMITED", "HIGH_LIMITED", "CONSTANT"};

static const char *const substatuses[(UINT8_MAX + 1) / STEP] = {
    [PFB_BAD_CONFIGURATION_ERROR / STEP] = "CONFIGURATION_ERROR",
    [PFB_BAD_NOT_CONNECTED / STEP] = "NOT_CONNECTED",
    [PFB_BAD_DEVICE_FAILURE / STEP] = "DEVICE_FAILURE",
    [PFB_BAD_SENSOR_FAILURE / STEP] = "SENSOR_FAILURE",
    [PFB_BAD_COMMUNICATION_LOST / STEP] = "COMMUNICATION_LOST",
    [PFB_BAD_NO_COMMUNICATION / STEP] = "NO_COMMUNICATION",
    [PFB_BAD_OUT_OF_SERVICE / STEP] = "OUT_OF_SERVICE",
    [PFB_UNCERTAIN_LAST_USABLE / STEP] = "LAST_USABLE",
    [PFB_UNCERTAIN_SUBSTITUTE / STEP] = "SUBSTITUTE",
    [PFB_UNCERTAIN_INITIAL_VALUE / STEP] = "INITIAL_VALUE",
    [PFB_UNCERTAIN_INACCURATE / STEP] = "INACCURATE",
    [PFB_UNCERTAIN_OUT_OF_RANGE / STEP] = "OUT_OF_RANGE",
    [PFB_UNCERTAIN_SUBNORMAL / STEP] = "SUBNORMAL",
    [PFB_UNCERTAIN_CONFIGURATION_ERROR / STEP] = "CONFIGURATION_ERROR",
    [PFB_UNCERTAIN_SIMULATED / STEP] = "SIMULATED",
    [PFB_UNCERTAIN_CALIBRATION / STEP] = "CALIBRATION",
    [PFB_GOOD_BLOCK_ALARM / STEP] = "BLOCK_ALARM",
    [PFB_GOOD_ADVISORY_ALARM / STEP] = "ADVISORY_ALARM",
    [PFB_GOOD_CRITICAL_ALARM / STEP] = "CRITICAL_ALARM",
    [PFB_GOOD_UNACKNOWLEDGED_BLOCK_ALARM / STEP] = "UNACKNOWLEDGED_BLOCK_ALARM",
    [PFB_GOOD_UNACKNOWLEDGED_ADVISORY_ALARM / STEP] = "UNACKNOWLEDGED_ADVISORY_ALARM",
    [PFB_GOOD_UNACKNOWLEDGED_CRITICAL_ALARM / STEP] = "UNACKNOWLEDGED_CRITICAL_ALARM",
    [PFB_GOOD_INITIATE_FAILSAFE / STEP] = "INITIATE_FAILSAFE",
    [PFB_GOOD_MAINTENANCE_REQUIRED / STEP] = "MAINTENANCE_REQUIRED",
    [PFB_GOOD_CASCADE / STEP] = "CASCADE",
    [PFB_GOOD_INITIALIZATION_ACKNOWLEDGE / STEP] = "INITIALIZATION_ACKNOWLEDGE",
    [PFB_GOOD_INITIALIZATION_REQUEST / STEP] = "INITIALIZATION_REQUEST",
    [PFB_GOOD_NOT_INVITED / STEP] = "NOT_INVITED",
    [PFB_GOOD_NOT_SELECTED / STEP] = "NOT_SELECTED",
    [PFB_GOOD_DO_NOT_SELECT / STEP] = "DO_NOT_SELECT",
    [PFB_GOOD_LOCAL_OVERRIDE / STEP] = "LOCAL_OVERRIDE",
    [PFB_GOOD_FAILSAFE_ACTIVE / STEP] = "FAILSAFE_ACTIVE",
    [PFB_GOOD_CASCADE_INITIATE_FAILSAFE / STEP] = "CASCADE_INITIATE_FAILSAFE",
};

static const char *substatus_word(unsigned code, char spare[WORD_SIZE])
{
    if (substatuses[code / STEP])
        return substatuses[code / STEP];
    snprintf(spare, WORD_SIZE, "%sSUBSTATUS_%u", code >= PFB_GOOD_CASCADE ? "CASCADE_" : "",
             code / STEP % 16);
    return spare;
}

size_t pfb_format_status(pfb_status status, char text[PFB_STATUS_TEXT_SIZE])
{
    const quality *kind = qualities;
    while (status > kind->last)
        kind++;
    char spare[WORD_SIZE];
    char *end = stpcpy(text, kind->name);
    if (pfb_code_of(status) != kind->first)
        end = stpcpy(stpcpy(end, ":"), substatus_word(status, spare));
    if (pfb_limit_of(status) != PFB_NOT_LIMITED)
        end = stpcpy(stpcpy(end, ":"), limits[pfb_limit_of(status)]);
    return (size_t)(end - text);
}

static const quality *find_quality(pfb_span word)
{
    for (size_t i = 0; i < PFB_COUNT(qualities); i++)
        if (pfb_span_is(word, qualities[i].name))
            return &qualities[i];
    return NULL;
}

static bool find_substatus(const quality *kind, pfb_span word, unsigned *code)
{
    char spare[WORD_SIZE];
    for (unsigned candidate = kind->first + STEP; candidate <= kind->last; candidate += STEP) {
        if (pfb_span_is(word, substatus_word(candidate, spare))) {
            *code = candidate;
            return true;
        }
    }
    return false;
}

static bool find_limit(pfb_span word, unsigned *limit)
{
    for (unsigned candidate = 0; candidate < PFB_COUNT(limits); candidate++) {
        if (pfb_span_is(word, limits[candidate])) {
            *limit = candidate;
            return true;
        }
    }
    return false;
}

/* A substatus that was written alone or under another quality. */
static bool explain_misplaced(pfb_span word, char problem[PFB_MESSAGE_SIZE])
{
    for (size_t i = 0; i < PFB_COUNT(qualities); i++) {
        unsigned code = 0;
        if (find_substatus(&qualities[i], word, &code)) {
            char text[PFB_STATUS_TEXT_SIZE];
            pfb_format_status((pfb_status)code, text);
            snprintf(problem, PFB_MESSAGE_SIZE, "'%.*s' is a substatus of %s; did you mean %s?",
                     PFB_SHOWN(word), qualities[i].name, text);
            return true;
        }
    }
    return false;
}

static void explain_quality(pfb_span word, char problem[PFB_MESSAGE_SIZE])
{
    char typed[PFB_LONGEST_SUGGESTION + 1];
    pfb_span_copy(word, typed, sizeof typed);
    pfb_suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < PFB_COUNT(qualities); i++)
        pfb_suggest(&suggestion, qualities[i].name);
    snprintf(problem, PFB_MESSAGE_SIZE,
             "'%.*s' is not a status, which starts with GOOD, UNCERTAIN or BAD, or is a number "
             "from 0 to 255%s",
             PFB_SHOWN(word), suggestion.text);
}

/* `kind` is NULL where only a limit can stand. */
static void explain_detail(const quality *kind, pfb_span word, char problem[PFB_MESSAGE_SIZE])
{
    char typed[PFB_LONGEST_SUGGESTION + 1];
    pfb_span_copy(word, typed, sizeof typed);
    pfb_suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < PFB_COUNT(limits); i++)
        pfb_suggest(&suggestion, limits[i]);
    if (!kind) {
        snprintf(problem, PFB_MESSAGE_SIZE,
                 "'%.*s' is not a limit, which is LOW_LIMITED, HIGH_LIMITED or CONSTANT%s",
                 PFB_SHOWN(word), suggestion.text);
        return;
    }
    for (unsigned code = kind->first; code <= kind->last; code += STEP)
        if (substatuses[code / STEP])
            pfb_suggest(&suggestion, substatuses[code / STEP]);
    snprintf(problem, PFB_MESSAGE_SIZE, "'%.*s' is neither a substatus of %s nor a limit%s",
             PFB_SHOWN(word), kind->name, suggestion.text);
}

bool pfb_parse_status(const char *text, pfb_status *status, char problem[PFB_MESSAGE_SIZE])
{
    pfb_span rest = pfb_span_of(text);
    pfb_take_quotes(&rest);
    uint32_t number = 0;
    if (pfb_span_whole(rest, UINT8_MAX, &number) == PFB_NUMBER_OK) {
        *status = (pfb_status)number;
        return true;
    }

    pfb_span word;
    bool more = pfb_take_item(&rest, ":", &word);
    const quality *kind = find_quality(word);
    if (!kind) {
        if (!explain_misplaced(word, problem))
            explain_quality(word, problem);
        return false;
    }

    unsigned code = kind->first;
    unsigned limit = PFB_NOT_LIMITED;
    if (more && !find_limit(pfb_span_trim(rest), &limit)) {
        more = pfb_take_item(&rest, ":", &word);
        if (find_limit(word, &limit)) {
            snprintf(problem, PFB_MESSAGE_SIZE, "the limit %s must come last", limits[limit]);
            return false;
        }
        if (!find_substatus(kind, word, &code)) {
            if (!explain_misplaced(word, problem))
                explain_detail(kind, word, problem);
            return false;
        }
        if (more && !find_limit(pfb_span_trim(rest), &limit)) {
            explain_detail(NULL, pfb_span_trim(rest), problem);
            return false;
        }
    }
    *status = (pfb_status)(code | limit);
    return true;
}
