/* Every tool works from the parameter tables, so each built-in type's must be sound. */
#include <pfb/table.h>

#include "devmodel/access.h"
#include "devmodel/parameter.h"
#include "devmodel/validate.h"
#include "runtime/library/library.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct place {
    const pfb_block_type *type;
    const pfb_block *defaults;
    const pfb_parameter *row;
    unsigned index;
} place;

#define REQUIRE(at, condition)                                                                     \
    require((at)->type->name, (at)->row->name, condition, #condition, __LINE__)
#define REQUIRE_OF_TYPE(type, condition) require((type)->name, "", condition, #condition, __LINE__)

static void require(const char *type, const char *row, bool holds, const char *what, unsigned line)
{
    char message[300];
    snprintf(message, sizeof message, "%s %s: %s", type, row, what);
    unit_equal(holds, true, message, __FILE__, line);
}

static void for_each_row(void (*inspect)(const place *))
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        const pfb_block_type *type = pfb_builtin_types[i];
        pfb_block *block = malloc(type->size);
        if (!block)
            abort();
        memset(block, 0xFF, type->size); /* so that a default that init forgets is invalid */
        type->init(block);
        for (unsigned index = 0; index < pfb_parameter_count(type); index++)
            inspect(&(place){type, block, pfb_parameter_at(type, index), index});
        free(block);
    }
}

/* An IEC 61131-3 identifier in capitals. */
static bool is_name(const char *name)
{
    return name[0] >= 'A' && name[0] <= 'Z' && !strstr(name, "__") &&
           name[strlen(name) - 1] != '_' &&
           strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == strlen(name);
}

static bool is_help(const char *help)
{
#ifdef PFB_NO_HELP
    return help && !help[0];
#else
    return help && help[0] && help[strlen(help) - 1] == '.';
#endif
}

static void types_are_named_and_complete(void)
{
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        const pfb_block_type *type = pfb_builtin_types[i];
        REQUIRE_OF_TYPE(type, is_name(type->name) && pfb_library_find(type->name) == type);
        REQUIRE_OF_TYPE(type, is_help(type->help));
        REQUIRE_OF_TYPE(type, type->init && type->execute);
        REQUIRE_OF_TYPE(type, type->size >= sizeof(pfb_block) && type->history_offset < type->size);
        REQUIRE_OF_TYPE(type, (type->kind == PFB_KIND_SIMULATION) ==
                                  (strncmp(type->name, "SIM_", 4) == 0));
        for (size_t earlier = 0; earlier < i; earlier++)
            REQUIRE_OF_TYPE(type, pfb_builtin_types[earlier] != type);
    }
}

static void inspect_words(const place *at)
{
    REQUIRE(at, is_name(at->row->name));
    REQUIRE(at, pfb_parameter_index(at->type, at->row->name) == at->index);
    REQUIRE(at, is_help(at->row->help));
}

static void rows_have_unique_names_and_help(void) { for_each_row(inspect_words); }

static void inspect_offsets(const place *at)
{
    const pfb_parameter *row = at->row;
    const unsigned size = at->type->size;
    REQUIRE(at, row->size > 0 && row->offset + (unsigned)row->size <= size);
    REQUIRE(at, (row->offset < sizeof(pfb_block)) == (at->index < PFB_INDEX_FIRST_OWN));
    REQUIRE(at, row->flag_offset < size && row->units_offset + sizeof(pfb_units) <= size);
    REQUIRE(at, !row->units || pfb_units_symbol(row->units));
    if (row->when) {
        const pfb_parameter *setting =
            pfb_parameter_at(at->type, pfb_parameter_held_at(at->type, row->when->offset));
        REQUIRE(at, setting && setting->size == 1 && row->when->values != 0);
    }
}

static void offsets_lie_inside_the_struct(void) { for_each_row(inspect_offsets); }

static void inspect_domain(const place *at)
{
    const pfb_domain *domain = at->row->domain;
    if (!domain)
        return;
    if (domain->kind == PFB_DOMAIN_RANGE)
        REQUIRE(at, domain->minimum < domain->maximum);
    else
        REQUIRE(at, pfb_is_integer_type(at->row->type));
    if (domain->kind == PFB_DOMAIN_CHOICE || domain->kind == PFB_DOMAIN_FLAGS)
        REQUIRE(at, domain->choice_count > 0);
    for (unsigned i = 0; i < domain->choice_count; i++) {
        const pfb_choice *choice = &domain->choices[i];
        REQUIRE(at, is_name(choice->name));
        REQUIRE(at, (uint64_t)choice->value >> (8 * at->row->size) == 0);
        if (domain->kind == PFB_DOMAIN_FLAGS)
            REQUIRE(at, choice->value && !(choice->value & (choice->value - 1)));
        for (unsigned earlier = 0; earlier < i; earlier++)
            REQUIRE(at, strcmp(domain->choices[earlier].name, choice->name) != 0);
    }
}

static void ranges_and_choices_make_sense(void) { for_each_row(inspect_domain); }

static void inspect_default(const place *at)
{
    REQUIRE(at, pfb_validate(at->row, pfb_value_of(at->row, at->defaults)) == PFB_OK);
    if (at->index == 0)
        REQUIRE_OF_TYPE(at->type, pfb_check(at->type, at->defaults) == NULL);
}

static void defaults_are_valid(void) { for_each_row(inspect_default); }

static void inspect_status(const place *at)
{
    if (!pfb_parameter_is(at->row, PFB_DOMAIN_STATUS))
        return;
    const pfb_parameter *value = pfb_parameter_at(at->type, at->index - 1);
    REQUIRE(at, at->index > PFB_INDEX_FIRST_OWN && !pfb_parameter_is(value, PFB_DOMAIN_STATUS));
    REQUIRE(at, at->row->type == PFB_TYPE_USINT && at->row->direction == value->direction);
    if (at->row->direction == PFB_DIRECTION_OUTPUT)
        REQUIRE(at, at->row->access == PFB_ACCESS_READ_ONLY);
}

static void a_status_follows_its_value(void) { for_each_row(inspect_status); }

static void inspect_roles(const place *at)
{
    const pfb_parameter *row = at->row;
    if (row->roles & PFB_ROLE_MAIN_OUTPUT) {
        REQUIRE(at, pfb_parameter_with_role(at->type, PFB_ROLE_MAIN_OUTPUT) == at->index);
        REQUIRE(at, row->direction == PFB_DIRECTION_OUTPUT);
    }
    if (row->roles & PFB_ROLE_SERVICE_ONLY)
        REQUIRE(at, row->type == PFB_TYPE_BOOL && row->storage == PFB_STORAGE_DYNAMIC);
    if (row->roles & PFB_ROLE_HISTORY_SPAN)
        REQUIRE(at, row->type == PFB_TYPE_REAL && at->type->history_offset != 0);
    if (row->direction == PFB_DIRECTION_INPUT)
        REQUIRE(at, row->access == PFB_ACCESS_READ_WRITE);
}

static void roles_suit_their_rows(void) { for_each_row(inspect_roles); }

CU_TestInfo unit_tests[] = {
    TEST(types_are_named_and_complete),
    TEST(rows_have_unique_names_and_help),
    TEST(offsets_lie_inside_the_struct),
    TEST(ranges_and_choices_make_sense),
    TEST(defaults_are_valid),
    TEST(a_status_follows_its_value),
    TEST(roles_suit_their_rows),
    CU_TEST_INFO_NULL,
};
