#include "edd/eddl_reader/checks.h"
#include "edd/eddl_reader/evaluate.h"
#include "edd/eddl_reader/grammar.h"

#include <stdlib.h>

/* A suggestion looks at every name, so only so many are looked at in all. */
#define MOST_CANDIDATES 1000000U

#define WAYS_INTO_BLOCK "PARAM PARAM_LIST LOCAL_PARAM BLOCK"

/* The block that PARAM means in an item is the one from which the item can be reached. */
typedef struct user {
    const pfb_eddl_node *block;
    bool is_one_of_several;
} user;

typedef struct resolver {
    const pfb_eddl *eddl;
    pfb_report *report;
    user *users;               /* by an item's serial */
    pfb_eddl_index any_member; /* of any item */
    PFB_ARRAY(uint32_t) due;   /* positions among the items */
    uint32_t *positions;       /* by an item's serial */
    const pfb_eddl_node *import, *block;
    size_t candidates, imported;
    const char *first_imported;
} resolver;

static void note_use(resolver *r, const pfb_eddl_node *item, user from)
{
    user *known = &r->users[item->serial];
    if (known->is_one_of_several || (known->block == from.block && !from.is_one_of_several))
        return;
    *known = (user){from.block, from.is_one_of_several || known->block};
    *PFB_APPEND(r->due) = r->positions[item->serial];
}

static void note_uses_in(resolver *r, const pfb_eddl_node *node, user from)
{
    const pfb_eddl_node *item =
        node->kind == PFB_EDDL_REFERENCE ? pfb_eddl_item(r->eddl, node->text) : NULL;
    if (item && !pfb_eddl_same(item->word, "BLOCK"))
        note_use(r, item, from);
    PFB_EDDL_EACH (child, node)
        note_uses_in(r, child, from);
}

/* An item is gone through at most twice: when a block reaches it, and when a second one does. */
static void find_users(resolver *r)
{
    const pfb_eddl_index *items = &r->eddl->items;
    for (uint32_t i = 0; i < items->nodes.count; i++) {
        const pfb_eddl_node *item = items->nodes.at[i];
        r->positions[item->serial] = i;
        if (pfb_eddl_same(item->word, "BLOCK"))
            note_use(r, item, (user){item, false});
    }
    while (r->due.count) {
        const pfb_eddl_node *item = items->nodes.at[r->due.at[--r->due.count]];
        const user from = r->users[item->serial];
        note_uses_in(r, item->changes ? item->changes : item, from);
        const pfb_eddl_node *original = item->changes ? pfb_eddl_item(r->eddl, item->detail) : NULL;
        if (original) /* What the copy has redefined does not count, so no one block is sure. */
            note_use(r, original, (user){from.block, true});
    }
}

static void suggest_from(resolver *r, pfb_suggestion *suggestion, const pfb_eddl_index *index)
{
    for (size_t i = 0; i < index->nodes.count && r->candidates < MOST_CANDIDATES; i++) {
        pfb_suggest(suggestion, index->nodes.at[i]->text);
        r->candidates++;
    }
}

static void report_unknown(resolver *r, const pfb_eddl_node *node, const pfb_eddl_index *index,
                           const char *what)
{
    if (r->import && index != &r->eddl->phrases) {
        if (!r->imported++)
            r->first_imported = node->text;
        return;
    }
    pfb_suggestion suggestion = {.typed = node->text};
    suggest_from(r, &suggestion, index);
    pfb_error(r->report, node->place, "%s %s%s", node->text, what, suggestion.text);
}

static const pfb_eddl_node *named_by(const resolver *r, const pfb_eddl_node *holder)
{
    const pfb_eddl_node *reference = holder ? holder->first : NULL;
    return reference && reference->kind == PFB_EDDL_REFERENCE && !reference->first
               ? pfb_eddl_item(r->eddl, reference->text)
               : NULL;
}

static void check_loosely(resolver *r, const pfb_eddl_node *step)
{
    if (!pfb_eddl_index_find(&r->any_member, 0, step->text))
        report_unknown(r, step, &r->any_member, "is not a parameter or member of anything");
}

/* The steps give the item that they lead to, or NULL if that cannot be known. */
static const pfb_eddl_node *step_to_member(resolver *r, const pfb_eddl_node *item,
                                           const char *list_name, const pfb_eddl_node *step)
{
    const pfb_eddl_node *list = pfb_eddl_attribute(item, list_name);
    const pfb_eddl_node *member = pfb_eddl_member(r->eddl, list, step->text);
    if (member || item->is_partial)
        return named_by(r, member);
    pfb_suggestion suggestion = {.typed = step->text};
    PFB_EDDL_EACH (candidate, list) {
        if (r->candidates++ >= MOST_CANDIDATES)
            break;
        if (candidate->kind == PFB_EDDL_MEMBER)
            pfb_suggest(&suggestion, candidate->text);
    }
    pfb_error(r->report, step->place, "%s is not among the %s of %s %s%s", step->text, list_name,
              item->word, item->text, suggestion.text);
    return NULL;
}

static const pfb_eddl_node *step_to_element(resolver *r, const pfb_eddl_node *item,
                                            const pfb_eddl_node *step)
{
    const pfb_eddl_node *type = pfb_eddl_attribute(item, "TYPE");
    if (pfb_eddl_among(item->word, "ARRAY LIST")) {
        const pfb_eddl_node *length = pfb_eddl_attribute(item, "NUMBER_OF_ELEMENTS");
        double count = 0;
        double index = 0;
        /* One bus counts from 0 and another from 1. */
        if (length && length->first && pfb_eddl_evaluate(length->first, NULL, &count) &&
            pfb_eddl_evaluate(step->first, NULL, &index) && (index < 0 || index > count))
            pfb_error(r->report, step->place, "%s has only %.0f elements", item->text, count);
        return named_by(r, type);
    }
    if (!item->is_partial && !pfb_eddl_same(item->word, "ITEM_ARRAY") &&
        !(type && pfb_eddl_same(type->detail, "BIT_ENUMERATED")))
        pfb_error(r->report, step->place, "%s %s has no elements or bits", item->word, item->text);
    return NULL;
}

/* `way` is PARAM or one of its kin. The block may be NULL. */
static const pfb_eddl_node *step_into_block(resolver *r, const pfb_eddl_node *block,
                                            const char *way, const pfb_eddl_node *step)
{
    if (!block) {
        check_loosely(r, step);
        return NULL;
    }
    if (pfb_eddl_same(way, "BLOCK")) {
        const pfb_eddl_node *record = named_by(r, pfb_eddl_attribute(block, "CHARACTERISTICS"));
        return record ? step_to_member(r, record, "MEMBERS", step) : NULL;
    }
    return step_to_member(r, block,
                          pfb_eddl_same(way, "PARAM")        ? "PARAMETERS"
                          : pfb_eddl_same(way, "PARAM_LIST") ? "PARAMETER_LISTS"
                                                             : "LOCAL_PARAMETERS",
                          step);
}

/* After a block's name: an instance, and then a parameter, or a menu or such of that instance. */
static const pfb_eddl_node *step_across_blocks(resolver *r, const pfb_eddl_node *block,
                                               const pfb_eddl_node **step)
{
    if ((*step)->kind == PFB_EDDL_INDEX_STEP)
        return block;
    const char *name = (*step)->text;
    if ((*step)->next && pfb_eddl_among(name, WAYS_INTO_BLOCK)) {
        *step = (*step)->next;
        return step_into_block(r, block, name, *step);
    }
    if ((*step)->next && pfb_eddl_among(name, PFB_EDDL_KINDS)) {
        char list[32];
        snprintf(list, sizeof list, "%sS", name);
        *step = (*step)->next;
        return step_to_member(r, block, list, *step);
    }
    return pfb_eddl_rule_for("BLOCK", name) ? NULL : step_to_member(r, block, "PARAMETERS", *step);
}

static bool names_attribute(const pfb_eddl_node *item, const pfb_eddl_node *step)
{
    return pfb_eddl_among(step->text, "COUNT FIRST LAST MIN_VALUE MAX_VALUE X_AXIS Y_AXIS "
                                      "VIEW_MIN VIEW_MAX") ||
           (item ? pfb_eddl_rule_for(item->word, step->text) != NULL
                 : pfb_eddl_is_keyword(step->text));
}

static void check_reference(resolver *r, const pfb_eddl_node *reference, const char *targets)
{
    const pfb_eddl_node *step = reference->first;
    const pfb_eddl_node *item = NULL;
    if (step && pfb_eddl_among(reference->text, WAYS_INTO_BLOCK)) {
        item = step_into_block(r, r->block, reference->text, step);
        step = step->next;
    } else {
        item = pfb_eddl_item(r->eddl, reference->text);
        if (!item && *reference->text) {
            report_unknown(r, reference, &r->eddl->items, "is not defined");
            return;
        }
    }
    for (; step; step = step->next) {
        if (item && pfb_eddl_same(item->word, "BLOCK"))
            item = step_across_blocks(r, item, &step);
        else if (step->kind == PFB_EDDL_INDEX_STEP)
            item = item ? step_to_element(r, item, step) : NULL;
        else if (!pfb_eddl_member(r->eddl, pfb_eddl_attribute(item, "MEMBERS"), step->text) &&
                 names_attribute(item, step))
            item = NULL;
        else if (item)
            item = step_to_member(r, item, "MEMBERS", step);
        else if (!r->block)
            check_loosely(r, step);
    }
    if (item && targets && *item->word && !pfb_eddl_among(item->word, targets))
        pfb_error(r->report, reference->place, "%s is a %s, but this must be %s%s", item->text,
                  item->word, strchr(targets, ' ') ? "one of " : "a ", targets);
}

/* `targets` holds for the references that are the value, not those in its conditions or texts. */
static void check_within(resolver *r, const pfb_eddl_node *node, const char *owner,
                         const char *targets)
{
    if (node->kind == PFB_EDDL_ATTRIBUTE) {
        const pfb_eddl_rule *rule = pfb_eddl_rule_for(owner, node->word);
        targets = rule ? rule->targets : NULL;
        owner = pfb_eddl_same(node->word, "TRANSACTION") ? "transaction" : "";
    } else if (node->kind == PFB_EDDL_REFERENCE) {
        check_reference(r, node, targets);
        targets = NULL;
    } else if (node->kind == PFB_EDDL_ENTRY) {
        targets = NULL;
    } else if (node->kind == PFB_EDDL_PHRASE && r->eddl->has_dictionary &&
               !pfb_eddl_index_find(&r->eddl->phrases, 0, node->text)) {
        report_unknown(r, node, &r->eddl->phrases, "is not in the dictionary");
    }
    PFB_EDDL_EACH (child, node) {
        const bool is_aside =
            node->kind == PFB_EDDL_MEMBER
                ? child != node->first
                : (pfb_eddl_is_conditional(node) || node->kind == PFB_EDDL_CASE) &&
                      child == node->first && child != node->last;
        check_within(r, child, owner, is_aside ? NULL : targets);
    }
}

static void check_item(resolver *r, const pfb_eddl_node *item)
{
    const user used = r->users[item->serial];
    r->block = used.is_one_of_several ? NULL : used.block;
    if (item->changes)
        check_reference(r, &(pfb_eddl_node){.text = item->detail, .place = item->changes->place},
                        *item->word ? item->word : NULL);
    check_within(r, item->changes ? item->changes : item, item->word, NULL);
}

void pfb_eddl_check_references(const pfb_eddl *eddl, pfb_report *report)
{
    resolver r = {.eddl = eddl,
                  .report = report,
                  .users = pfb_allocate(eddl->node_count + 1, sizeof(user)),
                  .positions = pfb_allocate(eddl->node_count + 1, sizeof(uint32_t))};
    for (size_t i = 0; i < eddl->members.nodes.count; i++)
        if (eddl->members.nodes.at[i]->kind == PFB_EDDL_MEMBER)
            pfb_eddl_index_add(&r.any_member, 0, eddl->members.nodes.at[i]);
    PFB_EDDL_EACH (node, eddl->root)
        if (node->kind == PFB_EDDL_IMPORT && !r.import)
            r.import = node;
    find_users(&r);
    PFB_EDDL_EACH (node, eddl->root) {
        if (node->kind == PFB_EDDL_ITEM)
            check_item(&r, node);
        else
            PFB_EDDL_EACH (redefined, node)
                if (redefined->kind == PFB_EDDL_ITEM)
                    check_item(&r, redefined);
    }
    if (r.import && r.imported)
        pfb_warning(report, r.import->place,
                    "what is imported is not at hand, so references to it are not checked: %zu, "
                    "the first to %s",
                    r.imported, r.first_imported);
    pfb_eddl_index_free(&r.any_member);
    free(r.users);
    free(r.positions);
    free(r.due.at);
}
