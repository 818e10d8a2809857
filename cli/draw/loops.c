#include "cli/draw/loops.h"

#include "runtime/support/memory.h"

#include <stdlib.h>

typedef struct visit {
    size_t next_arc; /* from 1; 0 when it has no more */
    uint32_t parent;
    bool is_fed, is_seen, is_on_path;
} visit;

/* Depth first. An arc to a box on the path closes a loop. */
static void search(pfb_arc *arcs, const size_t *siblings, visit *boxes, uint32_t root)
{
    boxes[root].is_seen = boxes[root].is_on_path = true;
    for (uint32_t at = root; boxes[root].is_on_path;) {
        const size_t next = boxes[at].next_arc;
        if (!next) {
            boxes[at].is_on_path = false;
            at = boxes[at].parent;
            continue;
        }
        pfb_arc *arc = &arcs[next - 1];
        boxes[at].next_arc = siblings[next - 1];
        visit *to = &boxes[arc->to];
        arc->returns = to->is_on_path;
        if (!to->is_seen) {
            to->is_seen = to->is_on_path = true;
            to->parent = at;
            at = arc->to;
        }
    }
}

size_t pfb_mark_returns(pfb_arc *arcs, size_t arc_count, size_t box_count)
{
    visit *boxes = pfb_allocate(box_count + 1, sizeof *boxes);
    size_t *siblings = pfb_allocate(arc_count + 1, sizeof *siblings);
    for (size_t i = arc_count; i-- > 0;) {
        if (arcs[i].returns)
            continue;
        siblings[i] = boxes[arcs[i].from].next_arc;
        boxes[arcs[i].from].next_arc = i + 1;
        boxes[arcs[i].to].is_fed = true;
    }
    /* The flow starts where nothing comes in. What is left is in loops that nothing feeds. */
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < box_count; i++)
            if (!boxes[i].is_seen && (pass == 1 || !boxes[i].is_fed))
                search(arcs, siblings, boxes, i);
    free(boxes);
    free(siblings);

    size_t count = 0;
    for (size_t i = 0; i < arc_count; i++)
        count += arcs[i].returns;
    return count;
}
