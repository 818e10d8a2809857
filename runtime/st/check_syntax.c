#include "runtime/st/compiler.h"

#include "runtime/st/syntax.h"

static void check_body(const pfb_node *owner, pfb_arena *arena, pfb_report *report)
{
    st_source source;
    if (st_source_of_body(&source, owner, report, true))
        st_parse_unit(&source, arena);
}

static void check_block(const pfb_node *block, pfb_arena *arena, pfb_report *report)
{
    PFB_EACH_CHILD (transition, pfb_node_child(block, NULL, "ECC"), "ECTransition") {
        st_source source = st_source_of_transition(transition, arena, report);
        source.is_only_checked = true;
        st_parse_condition(&source, arena);
    }
    PFB_EACH_CHILD (child, block, NULL) {
        if (pfb_node_is(child, "Algorithm") || pfb_node_is(child, "Method"))
            check_body(child, arena, report);
    }
}

void pfb_check_syntax(const pfb_node *declaration, pfb_report *report)
{
    pfb_arena arena = {0};
    if (pfb_node_is(declaration, "Function"))
        check_body(declaration, &arena, report);
    check_block(pfb_node_child(declaration, NULL, "BasicFB"), &arena, report);
    check_block(pfb_node_child(declaration, NULL, "SimpleFB"), &arena, report);
    pfb_arena_free(&arena);
}
