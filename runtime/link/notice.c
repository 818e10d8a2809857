#include "runtime/link/notice.h"

#include "runtime/link/linker.h"
#include "runtime/link/write.h"
#include "runtime/st/coder.h"
#include "runtime/text/number_text.h"

static const char *fault_in_words(uint32_t fault)
{
    switch (fault) {
    case PFB_FAULT_DIVISION_BY_ZERO:
        return "division by zero";
    case PFB_FAULT_INDEX_OUT_OF_RANGE:
        return "an index is out of range";
    case PFB_FAULT_VALUE_OUT_OF_RANGE:
        return "a value is out of range";
    default:
        return "the step budget is used up, as by a loop that never ends";
    }
}

static void describe(const pfb_system *system, const pfb_notice *notice, char *text, size_t size)
{
    const pfb_path block = pfb_instance_path(system, notice->block);
    if (notice->kind == PFB_NOTICE_LOG) {
        snprintf(text, size, "%s: %s", block.text, notice->text);
    } else if (notice->kind == PFB_NOTICE_WRITE_REFUSED) {
        const pfb_pin pin = {notice->block, notice->subject};
        pfb_refusal refusal;
        pfb_explain_refusal(system, pin, (pfb_result)notice->cause, notice->text, &refusal);
        snprintf(text, size, "%s refused the value on its wire: %s", pfb_pin_path(system, pin).text,
                 refusal.text);
    } else if (notice->kind == PFB_NOTICE_MACHINE_FAULT) {
        const pfb_origin origin = pfb_coder_origin(system->coder, notice->subject);
        snprintf(text, size, "%s in block %s (%s), %s, line %lu", fault_in_words(notice->cause),
                 block.text, pfb_system_class(system, notice->block)->name,
                 origin.routine ? origin.routine : "its chart", (unsigned long)origin.line);
    } else {
        snprintf(text, size, "%s at %s",
                 notice->kind == PFB_NOTICE_QUEUE_OVERFLOW
                     ? "the event queue overflowed"
                     : "events go round for ever without letting time advance",
                 block.text);
    }
}

pfb_explanation pfb_notice_text(const pfb_system *system, const pfb_notice *notice, int64_t time)
{
    pfb_explanation words;
    char when[PFB_NUMBER_TEXT_SIZE];
    pfb_format_seconds(time, when);
    if (notice->kind == PFB_NOTICE_EVENT) {
        snprintf(words.text, sizeof words.text, "%s %s.%s", when,
                 pfb_full_path(system, notice->block).text,
                 pfb_system_class(system, notice->block)->outputs[notice->subject].name);
        return words;
    }
    char what[sizeof words.text - 128];
    describe(system, notice, what, sizeof what);
    snprintf(words.text, sizeof words.text, "at %s s, %s%s", when, what,
             notice->severity == PFB_SEVERITY_FAULT ? "; its resource has stopped" : "");
    return words;
}

pfb_place pfb_notice_place(const pfb_system *system, const pfb_notice *notice)
{
    if (notice->kind == PFB_NOTICE_MACHINE_FAULT &&
        !pfb_system_class(system, notice->block)->is_builtin)
        return pfb_coder_origin(system->coder, notice->subject).place;
    return pfb_instance_place(system, notice->block);
}

void pfb_report_notice(const pfb_system *system, const pfb_notice *notice, int64_t time,
                       pfb_report *report)
{
    const pfb_place place = pfb_notice_place(system, notice);
    const pfb_explanation words = pfb_notice_text(system, notice, time);
    if (notice->severity >= PFB_SEVERITY_FAILURE)
        pfb_error(report, place, "%s", words.text);
    else
        pfb_remark(report, place, notice->severity == PFB_SEVERITY_ERROR ? "error" : "note", "%s",
                   words.text);
}
