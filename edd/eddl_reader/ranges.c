#include "edd/eddl_reader/checks.h"
#include "edd/eddl_reader/evaluate.h"
#include "edd/eddl_reader/grammar.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

typedef struct span {
    double low, high;
} span;

/* What a TYPE allows, worked out once however many variables are LIKE its own. */
typedef struct allowance {
    span of_type;
    PFB_ARRAY(span) ranges;
    uint64_t bits;
} allowance;

typedef struct ranger {
    const pfb_eddl *eddl;
    pfb_report *report;
    const pfb_eddl_node *variable, *type;
    allowance *allowed;
} ranger;

static span span_of(const pfb_eddl_node *type)
{
    const double count =
        ldexp(1, 8 * (type->number >= 1 && type->number <= 8 ? (int)type->number : 1));
    if (pfb_eddl_same(type->detail, "FLOAT"))
        return (span){-0x1.ffffffp127, 0x1.ffffffp127}; /* what rounds to a finite float */
    if (pfb_eddl_same(type->detail, "INTEGER"))
        return (span){-count / 2, count / 2 - 1};
    if (pfb_eddl_same(type->detail, "BOOLEAN"))
        return (span){0, 255};
    if (pfb_eddl_among(type->detail, "UNSIGNED_INTEGER INDEX " PFB_EDDL_ENUMERATED_TYPES))
        return (span){0, count - 1};
    return (span){-DBL_MAX, DBL_MAX};
}

static bool is_within(span range, double value)
{
    return value >= range.low && value <= range.high;
}

static void widen(void *context, const pfb_eddl_node *expression)
{
    span *seen = context;
    double value = 0;
    const bool is_constant = pfb_eddl_evaluate(expression, NULL, &value);
    seen->low = fmin(seen->low, is_constant ? value : -HUGE_VAL);
    seen->high = fmax(seen->high, is_constant ? value : HUGE_VAL);
}

/* A conditional limit counts at its widest, so only what can never be right is a fault. */
static span values_of(const pfb_eddl_node *limit)
{
    span seen = {HUGE_VAL, -HUGE_VAL};
    pfb_eddl_each_alternative(limit, widen, &seen);
    return seen.low <= seen.high ? seen : (span){-HUGE_VAL, HUGE_VAL};
}

static bool check_fit(const ranger *r, const char *what, double value, pfb_place place)
{
    const span range = r->allowed->of_type;
    if (!is_within(range, value))
        pfb_error(r->report, place,
                  "%s %.10g does not fit the type of %s, which holds %.10g to %.10g", what, value,
                  r->variable->text, range.low, range.high);
    return is_within(range, value);
}

static void note_entry(void *context, const pfb_eddl_node *entry)
{
    ranger *r = context;
    if (entry->kind == PFB_EDDL_ENTRY && check_fit(r, "the entry", entry->number, entry->place) &&
        entry->number < 0x1p64)
        r->allowed->bits |= (uint64_t)entry->number;
}

static void check_limit(void *context, const pfb_eddl_node *expression)
{
    double value = 0;
    if (pfb_eddl_evaluate(expression, NULL, &value))
        check_fit(context, "the limit", value, expression->place);
}

static void work_out_allowance(ranger *r)
{
    r->allowed->of_type = span_of(r->type);
    pfb_eddl_each_alternative(r->type, note_entry, r);
    pfb_eddl_index limits = {0};
    PFB_EDDL_EACH (limit, r->type)
        if (pfb_eddl_among(limit->word, "MIN_VALUE MAX_VALUE"))
            pfb_eddl_index_add(&limits, 0, limit);
    for (size_t i = 0; i < limits.nodes.count; i++) {
        const pfb_eddl_node *limit = limits.nodes.at[i];
        const bool is_minimum = pfb_eddl_same(limit->word, "MIN_VALUE");
        char name[32];
        snprintf(name, sizeof name, "%s%s", is_minimum ? "MAX_VALUE" : "MIN_VALUE",
                 limit->text + strlen(limit->word));
        const pfb_eddl_node *partner = pfb_eddl_index_find(&limits, 0, name);
        pfb_eddl_each_alternative(limit, check_limit, r);
        if (partner && !is_minimum)
            continue;
        const span range = {values_of(is_minimum ? limit : NULL).low,
                            values_of(is_minimum ? partner : limit).high};
        if (range.low > range.high)
            pfb_error(r->report, limit->place, "%s %.10g is above %s %.10g", limit->text, range.low,
                      name, range.high);
        else
            *PFB_APPEND(r->allowed->ranges) = range;
    }
    pfb_eddl_index_free(&limits);
}

static void check_default_text(const ranger *r, const pfb_eddl_node *text)
{
    size_t length = 0;
    for (const char *at = text->text; *at; at++)
        length += ((unsigned char)*at & 0xC0U) != 0x80;
    if (pfb_eddl_among(r->type->detail, PFB_EDDL_REAL_TYPES " INTEGER UNSIGNED_INTEGER BOOLEAN "
                                                            "INDEX " PFB_EDDL_ENUMERATED_TYPES))
        pfb_error(r->report, text->place, "the default of %s is a text, but its type is %s",
                  r->variable->text, r->type->detail);
    else if (r->type->number != 0 && (double)length > r->type->number && *text->text != '|')
        pfb_error(r->report, text->place, "the default of %s has %zu characters, but %.0f fit",
                  r->variable->text, length, r->type->number);
}

static void check_against_limits(const ranger *r, double value, pfb_place place)
{
    const allowance *allowed = r->allowed;
    const bool is_single = pfb_eddl_same(r->type->detail, "FLOAT");
    for (size_t i = 0; i < allowed->ranges.count; i++) {
        const span range = allowed->ranges.at[i];
        /* The device holds all three in the variable's own precision. */
        if (is_single ? is_within((span){(float)range.low, (float)range.high}, (float)value)
                      : is_within(range, value))
            return;
    }
    if (allowed->ranges.count > 1) {
        pfb_error(r->report, place,
                  "the default %.10g of %s is out of range: it is in none of its "
                  "%zu ranges",
                  value, r->variable->text, allowed->ranges.count);
    } else if (allowed->ranges.count == 1) {
        const span range = allowed->ranges.at[0];
        pfb_error(r->report, place, "the default %.10g of %s is out of range: its %s is %.10g",
                  value, r->variable->text, value < range.low ? "MIN_VALUE" : "MAX_VALUE",
                  value < range.low ? range.low : range.high);
    }
}

static void check_default(void *context, const pfb_eddl_node *given)
{
    const ranger *r = context;
    const char *type = r->type->detail;
    const char *name = r->variable->text;
    double value = 0;
    if (given->kind == PFB_EDDL_STRING)
        check_default_text(r, given);
    if (!pfb_eddl_evaluate(given, NULL, &value) ||
        !check_fit(r, "the default", value, given->place))
        return;
    char digits[32];
    snprintf(digits, sizeof digits, "%.20g", value + 0);
    if (pfb_eddl_among(type, "VISIBLE PASSWORD ASCII PACKED_ASCII"))
        pfb_error(r->report, given->place, "the default of %s must be a text in double quotes",
                  name);
    else if (value != floor(value) &&
             !pfb_eddl_among(type, PFB_EDDL_REAL_TYPES " DURATION TIME_VALUE"))
        pfb_error(r->report, given->place, "the default %.10g of %s must be a whole number", value,
                  name);
    else if (pfb_eddl_same(type, "ENUMERATED") && !pfb_eddl_member(r->eddl, r->type, digits))
        pfb_error(r->report, given->place, "the default %s of %s is not one of its entries", digits,
                  name);
    else if (pfb_eddl_same(type, "BIT_ENUMERATED") && value < 0x1p64 &&
             ((uint64_t)value & ~r->allowed->bits))
        pfb_error(r->report, given->place, "the default %s of %s has a bit that no entry names",
                  digits, name);
    else
        check_against_limits(r, value, given->place);
}

static void check_defaults_in(ranger *r, const pfb_eddl_node *holder)
{
    pfb_eddl_each_alternative(pfb_eddl_attribute(holder, "DEFAULT_VALUE"), check_default, r);
    pfb_eddl_each_alternative(pfb_eddl_attribute(holder, "INITIAL_VALUE"), check_default, r);
}

void pfb_eddl_check_ranges(const pfb_eddl *eddl, pfb_report *report)
{
    PFB_ARRAY(allowance) allowances = {0};
    uint32_t *numbers = pfb_allocate(eddl->node_count + 1, sizeof *numbers); /* from 1, by serial */
    PFB_EDDL_EACH (item, eddl->root) {
        const pfb_eddl_node *type = pfb_eddl_attribute(item, "TYPE");
        if (!pfb_eddl_same(item->word, "VARIABLE") || !type || !type->detail ||
            (item->is_partial && item->changes))
            continue;
        ranger r = {.eddl = eddl, .report = report, .variable = item, .type = type};
        if (!numbers[type->serial]) {
            r.allowed = PFB_APPEND(allowances);
            numbers[type->serial] = (uint32_t)allowances.count;
            work_out_allowance(&r);
            check_defaults_in(&r, type);
        }
        r.allowed = &allowances.at[numbers[type->serial] - 1];
        if (!item->changes || pfb_eddl_attribute(item->changes, "TYPE"))
            check_defaults_in(&r, item);
        else
            check_defaults_in(&r, item->changes);
    }
    for (size_t i = 0; i < allowances.count; i++)
        free(allowances.at[i].ranges.at);
    free(allowances.at);
    free(numbers);
}
