#include "cli/sim/feed.h"

#include "cli/table.h"
#include "runtime/link/path.h"
#include "runtime/link/write.h"
#include "runtime/support/suggest.h"
#include "runtime/text/number_text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_REFUSALS_SHOWN 50

typedef struct target {
    size_t column;
    pfb_pin pin;
    const char *path;
    bool waiting; /* its cell in this row has still to be written */
} target;

struct pfb_feed {
    pfb_system *system;
    pfb_report *report;
    const char *path;
    pfb_table *table;
    const pfb_row *row; /* the next to be written */
    PFB_ARRAY(target) targets;
    PFB_ARRAY(size_t) nameless;
    unsigned long refusals;
    bool failed;
};

static void add_target(pfb_feed *feed, size_t column, const char *path, pfb_place place)
{
    target added = {.column = column, .path = path};
    pfb_refusal refusal;
    if (!pfb_find_pin(feed->system, path, place, feed->report, &added.pin))
        return;
    for (size_t i = 0; i < feed->targets.count; i++) {
        const target *other = &feed->targets.at[i];
        if (other->pin.instance == added.pin.instance && other->pin.index == added.pin.index) {
            pfb_error(feed->report, place, "columns %zu and %zu both write %s", other->column + 1,
                      column + 1, path);
            return;
        }
    }
    if (pfb_is_fed_by_wire(feed->system, added.pin, &refusal))
        pfb_error(feed->report, place, "cannot write %s: %s", path, refusal.text);
    *PFB_APPEND(feed->targets) = added;
}

/* Gives 0, which is the time's column, after reporting a fault. */
static size_t find_column(const pfb_feed *feed, const char *name, pfb_place place)
{
    const pfb_cell *header = pfb_table_header(feed->table);
    const size_t count = pfb_table_columns(feed->table);
    pfb_suggestion suggestion = {.typed = name};
    size_t found = 0;
    size_t matches = 0;
    for (size_t i = 0; header && i < count; i++) {
        if (strcasecmp(header[i].text, name) == 0 && matches++ == 0)
            found = i + 1;
        pfb_suggest(&suggestion, header[i].text);
    }
    if (!matches && name[strspn(name, "0123456789")] == '\0')
        found = strtoul(name, NULL, 10);

    if (matches > 1)
        pfb_error(feed->report, place, "%s has %zu columns '%s'; give its number", feed->path,
                  matches, name);
    else if (found == 1)
        pfb_error(feed->report, place, "the first column is the time, and cannot be mapped");
    else if (found == 0 || found > count)
        pfb_error(feed->report, place, "'%s' is none of the %zu columns of %s%s", name, count,
                  feed->path, suggestion.text);
    else
        return found - 1;
    return 0;
}

static void join_columns(pfb_feed *feed, pfb_call *call)
{
    const pfb_place option = {.file = "--map"};
    const pfb_cell *header = pfb_table_header(feed->table);
    const char *name = NULL;
    const char *path = NULL;
    size_t maps = 0;
    for (; pfb_call_text(call, "--map", maps); maps++) {
        pfb_split_assignment(call, pfb_call_text(call, "--map", maps), true, &name, &path);
        const size_t column = find_column(feed, name, option);
        if (column)
            add_target(feed, column, path, option);
    }
    if (!maps && !header)
        pfb_error(feed->report, (pfb_place){feed->path, 1, 1},
                  "the table has no header; say where its columns go, as in --map 2=TIC.IN_VALUE");
    for (size_t i = 1; !maps && header && i < pfb_table_columns(feed->table); i++) {
        if (*header[i].text)
            add_target(feed, i, header[i].text, header[i].place);
        else
            *PFB_APPEND(feed->nameless) = i;
    }
}

pfb_feed *pfb_feed_open(pfb_call *call, pfb_system *system, const char *path)
{
    const unsigned long errors = call->report.errors;
    pfb_feed *feed = pfb_allocate(1, sizeof *feed);
    *feed = (pfb_feed){.system = system, .report = &call->report, .path = path};
    feed->table = pfb_table_open(path, &call->report);
    if (feed->table)
        join_columns(feed, call);
    if (call->report.errors == errors)
        feed->row = pfb_table_next(feed->table);
    if (call->report.errors == errors)
        return feed;
    pfb_feed_close(feed);
    return NULL;
}

static void report_refusal(pfb_feed *feed, const target *to, const pfb_refusal *refusal)
{
    const pfb_cell *cell = &feed->row->cells[to->column];
    char when[PFB_NUMBER_TEXT_SIZE];
    pfb_format_seconds(feed->row->time, when);
    feed->failed = feed->failed || refusal->unreadable;
    if (refusal->unreadable || ++feed->refusals <= MOST_REFUSALS_SHOWN)
        pfb_error(feed->report, cell->place, "cannot write %s at %s s: %s", to->path, when,
                  refusal->text);
}

/* Writes what is waiting, and gives whether another round could do more. */
static bool write_round(pfb_feed *feed, bool last)
{
    bool written = false;
    bool waiting = false;
    for (size_t i = 0; i < feed->targets.count; i++) {
        target *to = &feed->targets.at[i];
        pfb_refusal refusal;
        if (!to->waiting)
            continue;
        const bool done = pfb_write_text(feed->system, &feed->system->scope, PFB_WRITER_HOST,
                                         to->pin, feed->row->cells[to->column].text, &refusal);
        to->waiting = !done && refusal.may_pass_later && !last;
        if (!done && !to->waiting)
            report_refusal(feed, to, &refusal);
        written = written || done;
        waiting = waiting || to->waiting;
    }
    return written && waiting;
}

/* A cell that needs another of its row, as an output needs MAN, may stand before it. */
static void write_row(pfb_feed *feed)
{
    for (size_t i = 0; i < feed->nameless.count; i++) {
        const pfb_cell *cell = &feed->row->cells[feed->nameless.at[i]];
        if (*cell->text) {
            pfb_error(feed->report, cell->place, "this column has no header to say where it goes");
            feed->failed = true;
        }
    }
    for (size_t i = 0; i < feed->targets.count; i++)
        feed->targets.at[i].waiting = *feed->row->cells[feed->targets.at[i].column].text;
    while (write_round(feed, false))
        continue;
    write_round(feed, true);
}

bool pfb_feed_until(pfb_feed *feed, int64_t time)
{
    while (feed->row && feed->row->time <= time && !feed->failed) {
        write_row(feed);
        feed->row = pfb_table_next(feed->table);
        feed->failed = feed->failed || pfb_table_failed(feed->table);
    }
    return !feed->failed;
}

int64_t pfb_feed_next(const pfb_feed *feed)
{
    return feed && feed->row ? feed->row->time : PFB_NEVER;
}

void pfb_feed_close(pfb_feed *feed)
{
    if (!feed)
        return;
    if (feed->refusals > MOST_REFUSALS_SHOWN)
        pfb_error(feed->report, (pfb_place){.file = feed->path}, "%lu more writes were refused",
                  feed->refusals - MOST_REFUSALS_SHOWN);
    pfb_table_close(feed->table);
    free(feed->targets.at);
    free(feed->nameless.at);
    free(feed);
}
