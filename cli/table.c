#include "cli/table.h"

#include "cli/line_reader.h"
#include "runtime/text/literal.h"
#include "runtime/text/number_text.h"

#include <stdlib.h>
#include <string.h>

struct pfb_table {
    pfb_line_reader reader;
    pfb_report *report;
    pfb_arena arena; /* holds the header */
    pfb_cell *header;
    const char *other_time_unit; /* if the header says that time is not in seconds */
    size_t columns;
    pfb_cells cells;
    pfb_row row;
    uint32_t previous_line;
    char separator;
    bool first_row_waits;
    bool failed;
};

static size_t cells_in_use(const pfb_cells *cells)
{
    size_t count = cells->count;
    while (count > 0 && !cells->at[count - 1].text[0])
        count--;
    return count;
}

/* Splits the next line that has anything in it. */
static bool read_cells(pfb_table *table)
{
    pfb_line_reader *reader = &table->reader;
    while (pfb_line_reader_next(reader)) {
        if (table->columns == 0)
            table->separator = pfb_find_separator(reader->line);
        if (!pfb_split_cells(reader->line, table->separator, reader->place, &table->cells,
                             table->report)) {
            table->failed = true;
            return false;
        }
        if (cells_in_use(&table->cells) > 0)
            return true;
    }
    table->failed = reader->failed;
    return false;
}

static bool starts_as_a_number(const char *text)
{
    pfb_span span = pfb_span_of(text);
    pfb_span type;
    pfb_decimal number;
    pfb_take_type_prefix(&span, &type);
    pfb_take_minus(&span);
    return pfb_take_decimal(&span, &number);
}

/* A first row whose time is faulty is still data: taken for a header, it would be lost unseen. */
static bool is_header(const pfb_cells *cells)
{
    size_t first = 0;
    while (!cells->at[first].text[0])
        first++;
    return !starts_as_a_number(cells->at[first].text);
}

/* Finds the unit in `Time (ms)`, `t [min]` or `time_h`. */
static const char *other_time_unit(const char *heading)
{
    static const char *const units[] = {
        "ns",           "nanoseconds", "us",   "µs",     "microseconds", "ms", "msec", "millis",
        "milliseconds", "min",         "mins", "minute", "minutes",      "h",  "hr",   "hrs",
        "hour",         "hours",       "d",    "day",    "days"};
    pfb_span rest = pfb_span_of(heading);
    while (!pfb_span_empty(rest)) {
        pfb_span word;
        pfb_take_item(&rest, " _/,()[]", &word);
        for (size_t i = 0; i < sizeof units / sizeof units[0]; i++)
            if (pfb_span_is(word, units[i]))
                return units[i];
    }
    return NULL;
}

static void keep_header(pfb_table *table)
{
    table->columns = cells_in_use(&table->cells);
    table->header = pfb_arena_allocate(&table->arena, table->columns, sizeof *table->header);
    for (size_t i = 0; i < table->columns; i++) {
        const pfb_cell *cell = &table->cells.at[i];
        table->header[i].text = pfb_arena_text(&table->arena, cell->text, strlen(cell->text));
        table->header[i].place = cell->place;
    }
    table->other_time_unit = other_time_unit(table->cells.at[0].text);
}

pfb_table *pfb_table_open(const char *path, pfb_report *report)
{
    pfb_table *table = pfb_allocate(1, sizeof *table);
    table->report = report;
    table->failed = !pfb_line_reader_open(&table->reader, path, report);
    if (table->failed || !read_cells(table)) {
        if (!table->failed)
            pfb_error(report, (pfb_place){.file = table->reader.place.file},
                      "the table is empty; it needs rows that start with a time");
        pfb_table_close(table);
        return NULL;
    }
    if (is_header(&table->cells)) {
        keep_header(table);
    } else {
        table->columns = table->cells.count;
        table->first_row_waits = true;
    }
    return table;
}

size_t pfb_table_columns(const pfb_table *table) { return table->columns; }

const pfb_cell *pfb_table_header(const pfb_table *table) { return table->header; }

static void explain_unreadable_time(const pfb_table *table, enum pfb_number_fault fault)
{
    const pfb_cell *cell = &table->cells.at[0];
    const pfb_span text = pfb_span_of(cell->text);
    const char *advice = "write seconds, or a duration such as 1m30s";
    if (fault == PFB_NUMBER_TOO_LARGE)
        advice = "the limit is 292 years";
    else if (table->cells.count == 1 && table->columns > 1 && strpbrk(cell->text, ",;\t"))
        advice = "use the same separator as in the first row";
    else if (pfb_has_decimal_comma(text))
        advice = "write a decimal point, not a comma";
    else if (strpbrk(cell->text, ":/") || strchr(cell->text, '-') != strrchr(cell->text, '-'))
        advice = "write seconds from the start, not a date or a time of day";
    else if (table->cells.count == 1 && strchr(cell->text, ' '))
        advice = "put commas, semicolons or tabs between the cells";
    pfb_error(table->report, cell->place, "cannot read '%.*s' as a time; %s", PFB_SHOWN(text),
              advice);
}

static bool read_time(pfb_table *table)
{
    const pfb_cell *cell = &table->cells.at[0];
    const pfb_span text = pfb_span_of(cell->text);
    int64_t time = 0;
    float bare = 0;
    const enum pfb_number_fault fault = pfb_span_duration(text, &time);
    if (pfb_span_empty(text)) {
        pfb_error(table->report, cell->place, "the time is missing; every row starts with one");
    } else if (fault) {
        explain_unreadable_time(table, fault);
    } else if (table->other_time_unit && pfb_span_real(text, &bare) == PFB_NUMBER_OK) {
        pfb_error(table->report, cell->place,
                  "the header gives the time in '%s', but a plain number means seconds; convert "
                  "the column, or write durations such as 250ms",
                  table->other_time_unit);
    } else if (time < 0) {
        pfb_error(table->report, cell->place, "the time %.*s is negative; a run starts at 0",
                  PFB_SHOWN(text));
    } else if (time < table->row.time) {
        char previous[PFB_NUMBER_TEXT_SIZE];
        pfb_format_seconds(table->row.time, previous);
        pfb_error(table->report, cell->place,
                  "time runs backwards, from %s s on line %lu to %.*s; sort the rows by time",
                  previous, (unsigned long)table->previous_line, PFB_SHOWN(text));
    } else {
        table->row.time = time;
        table->previous_line = cell->place.line;
        return true;
    }
    return false;
}

static bool fit_to_columns(pfb_table *table)
{
    pfb_cells *cells = &table->cells;
    for (size_t i = table->columns; i < cells->count; i++) {
        if (!cells->at[i].text[0])
            continue;
        pfb_error(table->report, cells->at[i].place, "the row has %zu cells, but the %s has %zu%s",
                  cells_in_use(cells), table->header ? "header" : "first row", table->columns,
                  table->separator == ','
                      ? "; write decimal points, and put double quotes round a cell with a comma"
                      : "");
        return false;
    }
    const pfb_cell left_out = {"", cells->at[cells->count - 1].place};
    while (cells->count < table->columns)
        *PFB_APPEND(*cells) = left_out;
    table->row.cells = cells->at;
    return true;
}

const pfb_row *pfb_table_next(pfb_table *table)
{
    if (table->failed || (!table->first_row_waits && !read_cells(table)))
        return NULL;
    table->first_row_waits = false;
    table->failed = !read_time(table) || !fit_to_columns(table);
    return table->failed ? NULL : &table->row;
}

bool pfb_table_failed(const pfb_table *table) { return table->failed; }

void pfb_table_close(pfb_table *table)
{
    if (!table)
        return;
    pfb_line_reader_close(&table->reader);
    pfb_arena_free(&table->arena);
    free(table->cells.at);
    free(table);
}
