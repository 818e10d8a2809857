#include "edd/eddl_reader/checks.h"
#include "edd/eddl_reader/evaluate.h"
#include "edd/eddl_reader/grammar.h"

#include <math.h>
#include <stdlib.h>

/* Each LIKE that edits a list copies it, so a small file could ask for a great deal. */
#define MOST_COPIES 2000000U

typedef struct definer {
    pfb_eddl *eddl;
    pfb_report *report;
    pfb_eddl_index seen;     /* within the serial of the list or branch */
    pfb_eddl_index started;  /* LIKE items */
    pfb_eddl_index finished; /* of those */
    const pfb_eddl_node *list;
    size_t copies;
} definer;

typedef struct enclosure {
    uint32_t serial;
    const struct enclosure *outer;
} enclosure;

static bool has_key(const pfb_eddl_node *node)
{
    return node->kind == PFB_EDDL_ATTRIBUTE || node->kind == PFB_EDDL_MEMBER ||
           node->kind == PFB_EDDL_ENTRY;
}

static void report_twice(definer *d, const char *what, const pfb_eddl_node *node,
                         const pfb_eddl_node *earlier)
{
    const bool same_file = pfb_eddl_same(node->place.file, earlier->place.file);
    pfb_error(d->report, node->place, "%s%s is defined twice; the other is on line %lu%s%s", what,
              node->text, (unsigned long)earlier->place.line, same_file ? "" : " of ",
              same_file ? "" : earlier->place.file);
}

/* `what` leads the number in the message. */
static void note_number(definer *d, uint32_t scope, const char *what,
                        const pfb_eddl_node *expression)
{
    double value = 0;
    if (!expression || !pfb_eddl_evaluate(expression, NULL, &value))
        return;
    char digits[32];
    snprintf(digits, sizeof digits, "%.20g", value);
    const char *text = pfb_arena_text(&d->eddl->arena, digits, strlen(digits));
    const pfb_eddl_node *key = pfb_eddl_new(d->eddl, PFB_EDDL_ENTRY, text, expression->place);
    const pfb_eddl_node *earlier = pfb_eddl_index_add(&d->seen, scope, key);
    if (earlier)
        report_twice(d, what, key, earlier);
}

static void find_duplicate_cases(definer *d, const pfb_eddl_node *select)
{
    PFB_EDDL_EACH (choice, select) {
        if (choice->kind != PFB_EDDL_CASE)
            continue;
        const pfb_eddl_node *earlier = NULL;
        if (pfb_eddl_same(choice->text, "CASE"))
            note_number(d, select->serial, "CASE ", choice->first);
        else if (pfb_eddl_same(choice->text, "DEFAULT"))
            earlier = pfb_eddl_index_add(&d->seen, select->serial, choice);
        if (earlier)
            report_twice(d, "", choice, earlier);
    }
}

/* Two branches of a conditional may have the same entry, but not one that is around them. */
static void find_duplicates(definer *d, const pfb_eddl_node *list, const enclosure *outer)
{
    const enclosure here = {list->serial, outer};
    PFB_EDDL_EACH (node, list) {
        if (!has_key(node) || node->edit == PFB_EDDL_DELETE ||
            (node->edit == PFB_EDDL_PLAIN && node->first && node->first->edit != PFB_EDDL_PLAIN))
            continue;
        const pfb_eddl_node *earlier = pfb_eddl_index_add(&d->seen, list->serial, node);
        for (const enclosure *around = outer; around && !earlier; around = around->outer)
            earlier = pfb_eddl_index_find(&d->seen, around->serial, node->text);
        if (earlier)
            report_twice(d, node->kind == PFB_EDDL_ENTRY ? "the value " : "", node, earlier);
    }
    PFB_EDDL_EACH (node, list) {
        if (node->kind == PFB_EDDL_SELECT)
            find_duplicate_cases(d, node);
        if (node->kind == PFB_EDDL_ATTRIBUTE)
            find_duplicates(d, node, NULL);
        else if (pfb_eddl_is_conditional(node) && node->first)
            for (const pfb_eddl_node *branch = node->first->next; branch; branch = branch->next)
                find_duplicates(d, branch->kind == PFB_EDDL_CASE ? branch->last : branch, &here);
    }
}

static void index_member(void *context, const pfb_eddl_node *node)
{
    definer *d = context;
    if (node->kind == PFB_EDDL_MEMBER || node->kind == PFB_EDDL_ENTRY)
        pfb_eddl_index_add(&d->eddl->members, d->list->serial, node);
}

static void index_members(definer *d, const pfb_eddl_node *list)
{
    d->list = list;
    pfb_eddl_each_alternative(list, index_member, d);
}

static pfb_eddl_node *append_copy(definer *d, pfb_eddl_node *parent, const pfb_eddl_node *node)
{
    pfb_eddl_node *copy = pfb_arena_allocate(&d->eddl->arena, 1, sizeof *copy);
    *copy = *node;
    copy->next = NULL;
    copy->edit = PFB_EDDL_PLAIN;
    d->copies++;
    return pfb_eddl_append(parent, copy);
}

static void merge(definer *d, pfb_eddl_node *result, const pfb_eddl_node *old,
                  const pfb_eddl_node *edits);

static void edit_inside(definer *d, pfb_eddl_node *attribute, const pfb_eddl_node *edits)
{
    const pfb_eddl_node old = *attribute;
    if (edits->detail && old.detail && !pfb_eddl_same(old.detail, edits->detail))
        pfb_error(d->report, edits->place, "the type is %s; write REDEFINE TYPE to make it %s",
                  old.detail, edits->detail);
    if (edits->number != 0)
        attribute->number = edits->number;
    attribute->serial = ++d->eddl->node_count;
    attribute->first = attribute->last = NULL;
    merge(d, attribute, &old, edits);
    index_members(d, attribute);
}

static bool has_conditional(const pfb_eddl_node *list)
{
    PFB_EDDL_EACH (node, list)
        if (pfb_eddl_is_conditional(node))
            return true;
    return false;
}

static void merge(definer *d, pfb_eddl_node *result, const pfb_eddl_node *old,
                  const pfb_eddl_node *edits)
{
    pfb_eddl_index by_key = {0};
    pfb_eddl_index kept = {0};
    const bool may_hide_some = old->is_partial || has_conditional(old);
    PFB_EDDL_EACH (edit, edits)
        if (edit->edit != PFB_EDDL_ADD)
            pfb_eddl_index_add(&by_key, 0, edit);
    PFB_EDDL_EACH (node, old) {
        const pfb_eddl_node *edit = pfb_eddl_index_find(&by_key, 0, node->text);
        pfb_eddl_index_add(&kept, 0, node);
        if (!edit || pfb_eddl_is_conditional(node))
            append_copy(d, result, node);
        else if (edit->edit == PFB_EDDL_REDEFINE)
            append_copy(d, result, edit);
        else if (edit->edit == PFB_EDDL_PLAIN)
            edit_inside(d, append_copy(d, result, node), edit);
    }
    PFB_EDDL_EACH (edit, edits) {
        const pfb_eddl_node *earlier = pfb_eddl_index_find(&kept, 0, edit->text);
        const pfb_eddl_node *other = pfb_eddl_index_find(&by_key, 0, edit->text);
        const bool is_addition = edit->edit == PFB_EDDL_ADD || pfb_eddl_is_conditional(edit);
        if (is_addition && earlier && has_key(edit) && !(other && other->edit == PFB_EDDL_DELETE))
            report_twice(d, "", edit, earlier);
        else if (is_addition ||
                 (!earlier && edit->kind == PFB_EDDL_ATTRIBUTE && edit->edit != PFB_EDDL_DELETE))
            append_copy(d, result, edit);
        else if (!earlier && !may_hide_some)
            pfb_error(d->report, edit->place, "the original has no %s to change", edit->text);
    }
    pfb_eddl_index_free(&by_key);
    pfb_eddl_index_free(&kept);
}

static void work_out_like(definer *d, pfb_eddl_node *item, unsigned depth)
{
    if (!item->changes || pfb_eddl_index_add(&d->started, 0, item))
        return;
    /* The index only lends its nodes out as constant; they are this pass's to complete. */
    pfb_eddl_node *original = (pfb_eddl_node *)pfb_eddl_item(d->eddl, item->detail);
    if (original && depth < PFB_EDDL_DEEPEST)
        work_out_like(d, original, depth + 1);
    if (original && original->changes && !pfb_eddl_index_find(&d->finished, 0, original->text)) {
        pfb_error(d->report, item->changes->place,
                  "LIKE leads from here in a circle, or through more than %d items",
                  PFB_EDDL_DEEPEST);
        original = NULL;
    }
    const pfb_eddl_node unknown = {.is_partial = true};
    const bool is_known = original && pfb_eddl_same(original->word, item->word);
    const bool had_room = d->copies <= MOST_COPIES;
    if (had_room)
        merge(d, item, is_known ? original : &unknown, item->changes);
    if (had_room && d->copies > MOST_COPIES)
        pfb_error(d->report, item->place, "LIKE has made more than %u copies by here", MOST_COPIES);
    item->is_partial = item->is_partial || !had_room || !is_known || original->is_partial;
    pfb_eddl_index_add(&d->finished, 0, item);
}

static void define_item(definer *d, const pfb_eddl_node *item)
{
    const pfb_eddl_node *earlier = pfb_eddl_index_add(&d->eddl->items, 0, item);
    if (earlier)
        report_twice(d, "", item, earlier);
    const pfb_eddl_node *written = item->changes ? item->changes : item;
    find_duplicates(d, written, NULL);
    PFB_EDDL_EACH (attribute, written)
        index_members(d, attribute);
}

static void check_command_number(definer *d, const pfb_eddl_node *command)
{
    const pfb_eddl_node *number = pfb_eddl_attribute(command, "NUMBER");
    note_number(d, 0, "command number ", number ? number->first : NULL);
}

static void check_array(definer *d, const pfb_eddl_node *array)
{
    const pfb_eddl_node *type = pfb_eddl_attribute(array, "TYPE");
    const pfb_eddl_node *length = pfb_eddl_attribute(array, "NUMBER_OF_ELEMENTS");
    double count = 0;
    if (type && type->first && pfb_eddl_same(type->first->text, array->text))
        pfb_error(d->report, type->first->place, "ARRAY %s cannot be its own TYPE", array->text);
    if (type && !length && !array->is_partial)
        pfb_error(d->report, array->place, "ARRAY %s has no NUMBER_OF_ELEMENTS", array->text);
    else if (length && length->first && pfb_eddl_evaluate(length->first, NULL, &count) &&
             (count < 1 || count != floor(count)))
        pfb_error(d->report, length->first->place,
                  "NUMBER_OF_ELEMENTS must be a whole number, 1 or more");
}

/* A default may stand beside the type or inside it, but not in both places. */
static void check_one_default(definer *d, const pfb_eddl_node *variable)
{
    const pfb_eddl_node *beside = pfb_eddl_attribute(variable, "DEFAULT_VALUE");
    const pfb_eddl_node *inside =
        pfb_eddl_attribute(pfb_eddl_attribute(variable, "TYPE"), "DEFAULT_VALUE");
    if (beside && inside && !variable->changes)
        report_twice(d, "", beside, inside);
}

void pfb_eddl_define(pfb_eddl *eddl, pfb_report *report)
{
    definer d = {.eddl = eddl, .report = report};
    PFB_EDDL_EACH (node, eddl->root) {
        if (node->kind == PFB_EDDL_ITEM)
            define_item(&d, node);
        else
            PFB_EDDL_EACH (redefined, node)
                if (redefined->kind == PFB_EDDL_ITEM)
                    define_item(&d, redefined);
    }
    for (pfb_eddl_node *item = eddl->root->first; item; item = item->next) {
        if (item->kind != PFB_EDDL_ITEM || pfb_eddl_item(eddl, item->text) != item)
            continue;
        work_out_like(&d, item, 0);
        const char *required = pfb_eddl_required(item->word);
        if (required && !item->is_partial && !pfb_eddl_attribute(item, required))
            pfb_error(report, item->place, "%s %s has no %s", item->word, item->text, required);
        if (pfb_eddl_same(item->word, "COMMAND"))
            check_command_number(&d, item);
        else if (pfb_eddl_same(item->word, "ARRAY"))
            check_array(&d, item);
        else if (pfb_eddl_same(item->word, "VARIABLE"))
            check_one_default(&d, item);
    }
    pfb_eddl_index_free(&d.seen);
    pfb_eddl_index_free(&d.started);
    pfb_eddl_index_free(&d.finished);
}
