/* Ends the writing. An instruction whose result is only copied or tested by the next is merged with
 * it: only now is it known that nothing else uses that result. */
#include <stdlib.h>

#include "runtime/st/coding.h"

static size_t word_of(uint32_t address) { return (address & ~PFB_STATIC) / sizeof(uint64_t); }

static void mention(uint8_t *mentions, uint32_t address)
{
    if ((address & PFB_STATIC) && mentions[word_of(address)] < UINT8_MAX)
        mentions[word_of(address)]++;
}

/* How often each word of the statics is an operand. For free(). */
static uint8_t *count_mentions(const pfb_coder *coder)
{
    uint8_t *mentions = pfb_allocate(coder->statics.count + 1, 1);
    for (size_t i = 0; i < coder->code.count; i++) {
        mention(mentions, coder->code.at[i].to);
        mention(mentions, coder->code.at[i].left);
        mention(mentions, coder->code.at[i].right);
    }
    for (size_t i = 0; i < coder->calls.count; i++)
        for (uint32_t j = 0; j < coder->calls.at[i].count; j++)
            mention(mentions, coder->calls.at[i].addresses[j]);
    return mentions;
}

static bool compares(const pfb_instruction *in)
{
    return in->opcode >= PFB_OP_COMPARE_SINT && in->opcode <= PFB_OP_COMPARE_LREAL;
}

static bool merge(pfb_instruction *first, uint32_t size, const pfb_instruction *second)
{
    if (second->left != first->to)
        return false;
    if (second->opcode >= PFB_OP_COPY_8 && second->opcode <= PFB_OP_COPY_64 &&
        second->extra == size) {
        first->to = second->to;
        return true;
    }
    if (second->opcode == PFB_OP_JUMP_IF && compares(first)) {
        first->detail ^= second->detail ? PFB_BRANCH : PFB_BRANCH | PFB_ANY_ORDER;
        first->extra = second->extra;
        return true;
    }
    return false;
}

static void merge_pairs(pfb_coder *coder)
{
    const size_t count = coder->code.count;
    uint8_t *mentions = count_mentions(coder);
    bool *has_label = pfb_allocate(count, sizeof *has_label);
    uint32_t *moved_to = pfb_allocate(count, sizeof *moved_to);
    for (size_t i = 0; i < coder->labels.count; i++) {
        if (coder->labels.at[i] >= count) /* never placed, after an error */
            coder->labels.at[i] = (uint32_t)count - 1;
        has_label[coder->labels.at[i]] = true;
    }

    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++, kept++) {
        pfb_instruction in = coder->code.at[i];
        const pfb_instruction_note note = coder->notes.at[i];
        moved_to[i] = kept;
        /* The last is a return, which has no result. */
        if (note.scratch_size && mentions[word_of(in.to)] == 2 && !has_label[i + 1] &&
            merge(&in, note.scratch_size, &coder->code.at[i + 1]))
            i++;
        coder->code.at[kept] = in;
        coder->notes.at[kept] = note;
    }
    coder->code.count = coder->notes.count = kept;
    for (size_t i = 0; i < coder->labels.count; i++)
        coder->labels.at[i] = moved_to[coder->labels.at[i]];
    free(moved_to);
    free(has_label);
    free(mentions);
}

static void resolve_labels(pfb_coder *coder)
{
    for (size_t i = 0; i < coder->code.count; i++) {
        pfb_instruction *in = &coder->code.at[i];
        if (in->opcode >= PFB_OP_JUMP || (compares(in) && (in->detail & PFB_BRANCH)))
            in->extra = coder->labels.at[in->extra];
    }
}

void pfb_coder_finish(pfb_coder *coder, pfb_machine *machine)
{
    if (!coder->program.code) {
        pfb_code_return(coder);
        merge_pairs(coder);
        resolve_labels(coder);
        coder->program =
            (pfb_program){coder->code.at, coder->labels.at, coder->calls.at, &coder->scope};
    }
    machine->program = &coder->program;
    machine->statics = (uint8_t *)coder->statics.at;
}
