#include "edd/conformance/conformance.h"

#include "edd/conformance/clauses.h"
#include "edd/conformance/profiles.h"
#include "edd/markdown.h"

#include <stdlib.h>
#include <string.h>

#define MOST_NAMES 8

typedef struct declaration {
    const pfb_description *description;
    pfb_inventory inventory;
    pfb_classified_type *types; /* as in the inventory */
    pfb_markdown page;
    char unidentified[64]; /* the mandatory texts that are empty */
    unsigned unidentified_count;
} declaration;

/* A list in a cell, which is cut short if it is long. */
typedef struct name_list {
    const char *names[MOST_NAMES];
    size_t count;
} name_list;

static void add_name(name_list *list, const char *name)
{
    if (list->count < MOST_NAMES)
        list->names[list->count] = name;
    list->count++;
}

static void write_names(declaration *d, const char *before, const name_list *list,
                        const char *after)
{
    if (list->count == 0)
        return;
    fputs(before, d->page.stream);
    for (size_t i = 0; i < list->count && i < MOST_NAMES; i++) {
        fputs(i ? ", " : "", d->page.stream);
        pfb_markdown_text(&d->page, list->names[i]);
    }
    if (list->count > MOST_NAMES)
        fprintf(d->page.stream, " and %zu more", list->count - MOST_NAMES);
    fputs(after, d->page.stream);
}

static bool is_among(const char *names, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(names, name); at; at = strstr(at + 1, name))
        if ((at == names || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

/* Whether the block has one of these parameters and, given `defaults`, has changed it. */
static bool has_parameter(const pfb_described_block *block, const char *names,
                          const pfb_block *defaults)
{
    for (unsigned i = 0; i < block->parameter_count; i++) {
        const pfb_parameter *row = block->parameters[i].row;
        if (is_among(names, row->name) &&
            (!defaults || memcmp((const char *)block->block + row->offset,
                                 (const char *)defaults + row->offset, row->size) != 0))
            return true;
    }
    return false;
}

static name_list types_of(const declaration *d, unsigned profiles, pfb_standing standing,
                          const char *parameter)
{
    name_list list = {0};
    for (size_t i = 0; i < d->inventory.type_count; i++) {
        const pfb_classified_type *type = &d->types[i];
        if ((type->profile & profiles) && type->standing == standing &&
            (!parameter || has_parameter(type->used->first, parameter, NULL)))
            add_name(&list, type->used->name);
    }
    return list;
}

static bool holds_any(const declaration *d, unsigned profiles, const char *parameter)
{
    return types_of(d, profiles, PFB_STANDING_STANDARD, parameter).count ||
           types_of(d, profiles, PFB_STANDING_ADDITION, parameter).count ||
           types_of(d, profiles, PFB_STANDING_MAKERS, parameter).count;
}

static name_list users_of(const declaration *d, unsigned profiles, const char *options)
{
    name_list list = {0};
    for (size_t i = 0; i < d->description->block_count; i++) {
        const pfb_described_block *block = &d->description->blocks[i];
        const pfb_classified_type *type = &d->types[d->inventory.type_of_block[i]];
        if ((type->profile & profiles) && type->standing == PFB_STANDING_STANDARD &&
            has_parameter(block, options, type->used->fresh))
            add_name(&list, block->name);
    }
    return list;
}

static void check_identification(declaration *d)
{
    const pfb_described_block *device = d->description->blocks;
    for (unsigned i = 0; i < device->parameter_count; i++) {
        const pfb_described_parameter *parameter = &device->parameters[i];
        const size_t length = strlen(d->unidentified);
        if (parameter->row->conformance == PFB_CLASS_MANDATORY &&
            parameter->row->type == PFB_TYPE_STRING &&
            !parameter->value.as.text[strspn(parameter->value.as.text, " \t\r\n")])
            snprintf(d->unidentified + length, sizeof d->unidentified - length, "%s%s",
                     d->unidentified_count++ ? ", " : "", parameter->row->name);
    }
}

static void write_lack(declaration *d, const pfb_described_block *block, const char *clause,
                       const char *subject, const char *lack, const char *names)
{
    pfb_warning(d->page.filter.report, pfb_block_place(d->description, block),
                "%s %s%s (IEC 61804-2, %s)", subject, lack, names, clause);
    fprintf(d->page.stream, "- %s: ", clause);
    pfb_markdown_text(&d->page, subject);
    fprintf(d->page.stream, " %s%s.\n", lack, names);
}

static bool is_makers_fault(const pfb_classified_type *type)
{
    return type->standing == PFB_STANDING_MAKERS && type->missing[0];
}

static void write_lacks(declaration *d)
{
    const pfb_described_block *device = d->description->blocks;
    const bool has_application = holds_any(d, PFB_PROFILE_APPLICATIONS, NULL);
    bool lacks = d->unidentified_count > 0 || !has_application;
    name_list incomplete = {0};
    for (size_t i = 0; i < d->inventory.type_count; i++) {
        lacks |= is_makers_fault(&d->types[i]);
        if (d->types[i].missing[0] && !is_makers_fault(&d->types[i]))
            add_name(&incomplete, d->types[i].used->name);
    }
    fprintf(d->page.stream, "\n## Mandatory requirements\n\n%s\n",
            lacks ? "**The device does not conform.** It lacks something mandatory:\n"
                  : "The device has its identification and an application block.");
    if (!has_application)
        write_lack(d, device, "4.1.1", "the device", "has no application block: ",
                   "it needs an input, output, calculation or control block");
    if (d->unidentified_count)
        write_lack(d, device, "5.5.1", "the device", "lacks identification: give it ",
                   d->unidentified);
    for (size_t i = 0; i < d->inventory.type_count; i++)
        if (is_makers_fault(&d->types[i]))
            write_lack(d, d->types[i].used->first, d->types[i].clause, d->types[i].used->name,
                       "lacks mandatory parameters: ", d->types[i].missing);
    write_names(d, "\nThese of pfb's types lack parameters that are mandatory for their kind: ",
                &incomplete, ".\n");
    fputs("\nTo conform, a device also needs a communication interface (4.1.1), which its maker "
          "supplies.\n",
          d->page.stream);
}

static void write_types(declaration *d)
{
    static const char *const sources[] = {"pfb", "pfb, as an addition", "The maker"};
    fputs("\n## Blocks\n\n| Type | Clause | Supplied by | Mandatory parameters missing | Blocks |\n"
          "|---|---|---|---|---|\n",
          d->page.stream);
    for (size_t i = 0; i < d->inventory.type_count; i++) {
        const pfb_classified_type *type = &d->types[i];
        name_list blocks = {0};
        for (size_t block = 0; block < d->description->block_count; block++)
            if (d->inventory.type_of_block[block] == i)
                add_name(&blocks, pfb_block_title(&d->description->blocks[block]));
        fputs("| ", d->page.stream);
        pfb_markdown_text(&d->page, type->used->name);
        fprintf(d->page.stream, " | %s | %s | %s |", type->clause, sources[type->standing],
                type->missing[0] ? type->missing : "—");
        write_names(d, " ", &blocks, " |\n");
    }
}

static void begin_row(declaration *d, const pfb_clause *clause, const char *presence)
{
    fprintf(d->page.stream, "| %s | %s | %s |", clause->number, clause->key_word, presence);
}

/* Gives whether its subclauses follow. */
static bool write_heading(declaration *d, const pfb_clause *clause)
{
    const name_list standard = types_of(d, clause->needs, PFB_STANDING_STANDARD, NULL);
    const name_list additions = types_of(d, clause->needs, PFB_STANDING_ADDITION, NULL);
    const name_list makers = types_of(d, clause->needs, PFB_STANDING_MAKERS, NULL);
    const bool has_others = additions.count || makers.count;
    if (clause->needs == PFB_PROFILE_OTHER_SENSOR && !has_others)
        return false;
    begin_row(d, clause, standard.count ? "—" : has_others ? "Partial" : "NO");
    write_names(d, " ", &standard, ".");
    write_names(d, " Additions, with only some of its parameters: ", &additions, ".");
    write_names(d, " The maker's own, whose algorithms the maker must declare: ", &makers, ".");
    fputs(standard.count || has_others ? " |\n" : " — |\n", d->page.stream);
    return standard.count > 0;
}

static void write_whole_or_partial(declaration *d, const pfb_clause *clause, const char *presence,
                                   const name_list *lacking, const char *what)
{
    begin_row(d, clause, lacking->count ? presence : "YES");
    write_names(d, " ", lacking, what);
    fputs(lacking->count ? " |\n" : " — |\n", d->page.stream);
}

static void write_completeness(declaration *d, const pfb_clause *clause, unsigned profiles)
{
    name_list lacking = {0};
    for (size_t i = 0; i < d->inventory.type_count; i++)
        if ((d->types[i].profile & profiles) && d->types[i].missing[0])
            add_name(&lacking, d->types[i].used->name);
    write_whole_or_partial(d, clause, "Partial", &lacking, ": mandatory parameters are missing.");
}

static void write_clause(declaration *d, const pfb_clause *clause, unsigned profiles)
{
    FILE *stream = d->page.stream;
    const name_list users =
        clause->options ? users_of(d, profiles, clause->options) : (name_list){0};
    if (clause->rule == PFB_CLAUSE_TYPES) {
        write_completeness(d, clause, profiles);
    } else if (clause->rule == PFB_CLAUSE_IDENTIFICATION) {
        const name_list empty = {{d->unidentified}, d->unidentified_count > 0};
        write_whole_or_partial(d, clause, d->unidentified_count < 3 ? "Partial" : "NO", &empty,
                               ": not given.");
    } else if (profiles && !holds_any(d, profiles, clause->parameter)) {
        begin_row(d, clause, "NO");
        fputs(" No block of the device has it. |\n", stream);
    } else if (clause->rule == PFB_CLAUSE_CHANNEL && users.count == 0) {
        begin_row(d, clause, "NO");
        fputs(" No block has a CHANNEL, and a host cannot give one. |\n", stream);
    } else {
        const char *presence = clause->constraint ? "Partial" : "YES";
        begin_row(d, clause, clause->rule == PFB_CLAUSE_ABSENT ? "NO" : presence);
        if (clause->constraint)
            fprintf(stream, " %s.", clause->constraint);
        write_names(d, " In use in ", &users, ".");
        if (clause->options && users.count == 0)
            fputs(" Not in use as the device starts.", stream);
        fputs(clause->constraint || clause->options ? " |\n" : " — |\n", stream);
    }
}

static bool is_under(const pfb_clause *clause, const pfb_clause *heading)
{
    const size_t length = strlen(heading->number);
    return strncmp(clause->number, heading->number, length) == 0 && clause->number[length] == '.';
}

static void write_clauses(declaration *d)
{
    const pfb_clause *heading = NULL;
    bool has_subclauses = false;
    fputs("\n## Clause selection\n\nYES is all of a clause, Partial some of it and NO none. A dash "
          "leaves it to the subclauses.\n\n"
          "| Clause # | Key word | Presence | Constraints |\n|---|---|---|---|\n",
          d->page.stream);
    for (size_t i = 0; i < pfb_clause_count; i++) {
        const pfb_clause *clause = &pfb_clauses[i];
        if (clause->rule == PFB_CLAUSE_HEADING) {
            heading = clause;
            has_subclauses = write_heading(d, clause);
        } else if (!heading || !is_under(clause, heading)) {
            write_clause(d, clause, clause->needs);
        } else if (has_subclauses) {
            write_clause(d, clause, heading->needs);
        }
    }
}

bool pfb_write_conformance(const pfb_description *description, FILE *stream, pfb_report *report)
{
    declaration d = {
        .description = description,
        .inventory = pfb_take_inventory(description),
        .page =
            pfb_begin_markdown(stream, report, pfb_block_place(description, description->blocks)),
    };
    d.types = pfb_allocate(d.inventory.type_count, sizeof *d.types);
    for (size_t i = 0; i < d.inventory.type_count; i++)
        d.types[i] = pfb_classify_type(&d.inventory.types[i]);
    check_identification(&d);

    pfb_markdown_title(&d.page, "IEC 61804-2 conformance declaration of", description);
    fputs("\nIn the form of Annex B of IEC 61804-2:2006, worked out from the device's blocks and "
          "settings.\n",
          stream);
    write_lacks(&d);
    write_types(&d);
    write_clauses(&d);

    free(d.types);
    pfb_text_filter_free(&d.page.filter);
    pfb_inventory_free(&d.inventory);
    return true;
}
