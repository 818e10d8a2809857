#include "edd/eddl_reader/revision.h"

#include "edd/eddl_reader/evaluate.h"
#include "edd/eddl_reader/print.h"

#include <stdlib.h>

#define LONGEST_SHOWN 160

/* What a host asks of the device. The rest, such as menus, lives in the host's own copy. */
#define ADDRESSED "VARIABLE RECORD ARRAY LIST ITEM_ARRAY VARIABLE_LIST BLOCK COMMAND"

typedef struct comparison {
    FILE *stream;
    const pfb_eddl_node *item; /* the earlier one */
    uint32_t *equal_to;        /* by an earlier attribute's serial, so a shared list is read once */
    pfb_arena arena;           /* for one item */
    size_t changes, breaking;
} comparison;

static bool same_text(const char *a, const char *b) { return a == b || (b && pfb_eddl_same(a, b)); }

static bool equal(const pfb_eddl_node *a, const pfb_eddl_node *b)
{
    if (a->kind != b->kind || a->number != b->number || !same_text(a->detail, b->detail) ||
        !same_text(a->joiner, b->joiner) ||
        (a->kind != PFB_EDDL_NUMBER && !same_text(a->text, b->text)))
        return false;
    for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
        if (!equal(a, b))
            return false;
    return !a && !b;
}

static void put_shortened(comparison *c, const char *lead, const char *text)
{
    size_t length = strnlen(text, LONGEST_SHOWN);
    while (((unsigned char)text[length] & 0xC0U) == 0x80)
        length--;
    fputs(lead, c->stream);
    for (size_t i = 0; i < length; i++)
        fputc((unsigned char)text[i] < ' ' ? ' ' : text[i], c->stream);
    fputs(text[length] ? "..." : "", c->stream);
}

/* Without `part` it is the item as a whole. `was` or `now` is NULL for what is not there. */
static void note(comparison *c, bool breaks, const char *part, const char *was, const char *now)
{
    fprintf(c->stream, "%s %s%s%s",
            !was   ? "added"
            : !now ? "removed"
                   : "changed",
            c->item->word, *c->item->text ? " " : "", c->item->text);
    if (part) {
        put_shortened(c, ": ", part);
        put_shortened(c, was && now ? " from " : " ", was ? was : now);
    }
    if (part && was && now)
        put_shortened(c, " to ", now);
    fputs(breaks ? " (breaks a host)\n" : "\n", c->stream);
    c->changes++;
    c->breaking += breaks;
}

static const char *shown(comparison *c, const pfb_eddl_node *node)
{
    return node ? pfb_eddl_print(&c->arena, node) : NULL;
}

static bool limit_is_narrower(const pfb_eddl_node *was, const pfb_eddl_node *now)
{
    double before = 0;
    double after = 0;
    const pfb_eddl_node *either = was ? was : now;
    if (!was || !now) /* A numbered limit belongs to one range of several. */
        return pfb_eddl_same(either->text, either->word) ? !was : !now;
    if (!was->first || !now->first || !pfb_eddl_evaluate(was->first, NULL, &before) ||
        !pfb_eddl_evaluate(now->first, NULL, &after))
        return true;
    return pfb_eddl_same(now->word, "MIN_VALUE") ? after > before : after < before;
}

static bool ends_with(const char *text, const char *ending)
{
    return strlen(text) >= strlen(ending) &&
           pfb_eddl_same(text + strlen(text) - strlen(ending), ending);
}

static bool says(comparison *c, const pfb_eddl_node *attribute, const char *text)
{
    return pfb_eddl_same(shown(c, attribute), text);
}

/* One of the two may be NULL. */
static bool value_breaks(comparison *c, const pfb_eddl_node *was, const pfb_eddl_node *now)
{
    const char *keyword = (was ? was : now)->word;
    if (!pfb_eddl_among(c->item->word, ADDRESSED " identification"))
        return false;
    if (pfb_eddl_among(keyword, "MIN_VALUE MAX_VALUE"))
        return limit_is_narrower(was, now);
    if (pfb_eddl_same(keyword, "HANDLING"))
        return now && !says(c, now, "READ & WRITE") && !says(c, now, "WRITE & READ") &&
               (!says(c, was, "READ") || says(c, now, "WRITE"));
    if (pfb_eddl_same(keyword, "VALIDITY"))
        return now && !says(c, now, "TRUE") && !says(c, was, "FALSE");
    if (pfb_eddl_same(keyword, "CONSTANT_UNIT"))
        return was &&
               !pfb_eddl_same(pfb_eddl_plain(&c->arena, was), pfb_eddl_plain(&c->arena, now));
    /* That is where pfb's own descriptions hold a block's address. */
    if (pfb_eddl_same(keyword, "DEFAULT_VALUE"))
        return ends_with(c->item->text, "__block_number");
    return pfb_eddl_among(keyword, "TYPE SCALING_FACTOR NUMBER_OF_ELEMENTS CAPACITY NUMBER SLOT "
                                   "INDEX BLOCK OPERATION MANUFACTURER DEVICE_TYPE");
}

typedef struct entries {
    comparison *comparison;
    pfb_eddl_index keys; /* each stands for `first`, and has its position as `number` */
} entries;

static void gather(void *context, const pfb_eddl_node *node)
{
    entries *list = context;
    if (node->kind == PFB_EDDL_ATTRIBUTE)
        return;
    const bool has_key = node->kind == PFB_EDDL_MEMBER || node->kind == PFB_EDDL_ENTRY;
    pfb_eddl_node *key = pfb_arena_allocate(&list->comparison->arena, 1, sizeof *key);
    key->text = has_key ? node->text : shown(list->comparison, node);
    key->first = (pfb_eddl_node *)node;
    key->number = (double)list->keys.nodes.count + 1;
    pfb_eddl_index_add(&list->keys, 0, key);
}

static void note_move(comparison *c, const char *list, const pfb_eddl_node *was,
                      const pfb_eddl_node *now)
{
    char part[2 * LONGEST_SHOWN];
    char before[32];
    char after[32];
    snprintf(part, sizeof part, "the place of %s in %s", was->text, list);
    snprintf(before, sizeof before, "%.0f", was->number);
    snprintf(after, sizeof after, "%.0f", now->number);
    note(c, true, part, before, after);
}

/* An entry means what its first value says: the item of a member, or the English of a choice. */
static bool means_the_same(comparison *c, const pfb_eddl_node *was, const pfb_eddl_node *now)
{
    return pfb_eddl_same(pfb_eddl_plain(&c->arena, was->first),
                         pfb_eddl_plain(&c->arena, now->first));
}

static void compare_entries(comparison *c, const pfb_eddl_node *was, const pfb_eddl_node *now)
{
    const pfb_eddl_node *list = was ? was : now;
    const bool is_addressed = pfb_eddl_among(c->item->word, ADDRESSED);
    const bool is_ordered =
        is_addressed && pfb_eddl_among(list->word, "PARAMETERS MEMBERS REQUEST REPLY");
    const bool is_needed =
        is_ordered ||
        (is_addressed && pfb_eddl_among(list->word, "TYPE ELEMENTS PARAMETER_LISTS")) ||
        pfb_eddl_same(c->item->word, "UNIT");
    const bool has_fixed_length = pfb_eddl_same(list->word, "REQUEST") ||
                                  (is_ordered && pfb_eddl_same(c->item->word, "RECORD"));
    entries before = {.comparison = c};
    entries after = {.comparison = c};
    pfb_eddl_each_alternative(was, gather, &before);
    pfb_eddl_each_alternative(now, gather, &after);
    const size_t changes = c->changes;
    bool has_moved = false; /* the first to move takes the rest with it */
    for (size_t i = 0; i < before.keys.nodes.count; i++) {
        const pfb_eddl_node *old = before.keys.nodes.at[i];
        const pfb_eddl_node *key = pfb_eddl_index_find(&after.keys, 0, old->text);
        if (!key || !equal(old->first, key->first))
            note(c, is_needed && (!key || !means_the_same(c, old->first, key->first)), list->text,
                 shown(c, old->first), key ? shown(c, key->first) : NULL);
        if (key && is_ordered && !has_moved && key->number != old->number) {
            note_move(c, list->text, old, key);
            has_moved = true;
        }
    }
    for (size_t i = 0; i < after.keys.nodes.count; i++) {
        const pfb_eddl_node *key = after.keys.nodes.at[i];
        if (!pfb_eddl_index_find(&before.keys, 0, key->text))
            note(c, has_fixed_length, list->text, NULL, shown(c, key->first));
    }
    /* What is left is their order, their repeats, or the conditions around them. */
    if (c->changes == changes && was && now && before.keys.nodes.count &&
        same_text(was->detail, now->detail) && was->number == now->number) {
        bool has_conditions = false;
        PFB_EDDL_EACH (entry, now)
            has_conditions = has_conditions || pfb_eddl_is_conditional(entry);
        note(c, is_ordered || (is_needed && has_conditions), list->text, shown(c, was),
             shown(c, now));
    }
    pfb_eddl_index_free(&before.keys);
    pfb_eddl_index_free(&after.keys);
}

static void compare_attributes(comparison *c, const pfb_eddl_node *was, const pfb_eddl_node *now);

static void compare_attribute(comparison *c, const pfb_eddl_node *was, const pfb_eddl_node *now)
{
    const pfb_eddl_node *either = was ? was : now;
    if (was && now && (c->equal_to[was->serial] == now->serial || equal(was, now))) {
        c->equal_to[was->serial] = now->serial;
    } else if (!pfb_eddl_holds_list(c->item, either)) {
        note(c, value_breaks(c, was, now), either->text, shown(c, was), shown(c, now));
    } else {
        const char *before = was && was->detail ? pfb_eddl_type_name(&c->arena, was) : NULL;
        const char *after = now && now->detail ? pfb_eddl_type_name(&c->arena, now) : NULL;
        if (!same_text(before, after))
            note(c, value_breaks(c, was, now), either->text, before, after);
        compare_attributes(c, was, now);
        compare_entries(c, was, now);
    }
}

static void compare_attributes(comparison *c, const pfb_eddl_node *was, const pfb_eddl_node *now)
{
    enum {
        EARLIER,
        PRESENT
    };
    pfb_eddl_index index = {0};
    PFB_EDDL_EACH (attribute, now)
        if (attribute->kind == PFB_EDDL_ATTRIBUTE)
            pfb_eddl_index_add(&index, PRESENT, attribute);
    PFB_EDDL_EACH (attribute, was)
        if (attribute->kind == PFB_EDDL_ATTRIBUTE &&
            !pfb_eddl_index_add(&index, EARLIER, attribute))
            compare_attribute(c, attribute, pfb_eddl_index_find(&index, PRESENT, attribute->text));
    PFB_EDDL_EACH (attribute, now)
        if (attribute->kind == PFB_EDDL_ATTRIBUTE &&
            !pfb_eddl_index_find(&index, EARLIER, attribute->text))
            compare_attribute(c, NULL, attribute);
    pfb_eddl_index_free(&index);
}

static const pfb_eddl_node *counterpart(const pfb_eddl *other, const pfb_eddl_node *item)
{
    const pfb_eddl_node *found = pfb_eddl_item(other, item->text);
    return found && pfb_eddl_same(found->word, item->word) ? found : NULL;
}

static void compare_items(comparison *c, const pfb_eddl *earlier, const pfb_eddl *present)
{
    for (size_t i = 0; i < earlier->items.nodes.count; i++) {
        c->item = earlier->items.nodes.at[i];
        const pfb_eddl_node *now = counterpart(present, c->item);
        if (now)
            compare_attributes(c, c->item, now);
        else
            note(c, pfb_eddl_among(c->item->word, ADDRESSED), NULL, "", NULL);
        pfb_arena_free(&c->arena);
    }
    for (size_t i = 0; i < present->items.nodes.count; i++) {
        c->item = present->items.nodes.at[i];
        if (!counterpart(earlier, c->item))
            note(c, false, NULL, NULL, "");
    }
}

static double revision_of(const pfb_eddl *eddl, const char *keyword)
{
    return pfb_eddl_attribute(eddl->identification, keyword)->first->number;
}

void pfb_check_revision(const pfb_eddl *earlier, const pfb_eddl *present, pfb_place place,
                        FILE *stream, pfb_report *report)
{
    const pfb_eddl_node heading = {.word = "identification", .text = ""};
    comparison c = {.stream = stream,
                    .item = &heading,
                    .equal_to = pfb_allocate(earlier->node_count + 1, sizeof(uint32_t))};
    compare_attributes(&c, earlier->identification, present->identification);
    compare_items(&c, earlier, present);
    fprintf(stream, "%zu changed, %zu breaking\n", c.changes, c.breaking);
    fflush(stream);

    const double was = revision_of(earlier, "DEVICE_REVISION");
    const double now = revision_of(present, "DEVICE_REVISION");
    if (c.breaking && now <= was)
        pfb_error(report, place,
                  "this would break a host that knows revision %.0f of the device; raise "
                  "DEVICE_REVISION to %.0f, or undo the changes that are marked",
                  was, was + 1);
    else if (now < was)
        pfb_warning(report, place, "DEVICE_REVISION has gone down, from %.0f to %.0f", was, now);
    else if (c.changes && now == was &&
             revision_of(present, "DD_REVISION") <= revision_of(earlier, "DD_REVISION"))
        pfb_warning(
            report, place,
            "the description has changed; raise its DD_REVISION (--dd-revision) to %.0f, so "
            "that hosts take it up",
            revision_of(earlier, "DD_REVISION") + 1);
    free(c.equal_to);
    pfb_arena_free(&c.arena);
}
