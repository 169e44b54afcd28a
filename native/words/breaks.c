#include "words/breaks.h"

bool gs_next_word(gs_text text, gs_span *word) {
    size_t at = word->end, start = at;
    gs_class last = GS_SPACE;
    while (last != GS_DIGIT && !gs_is_letter(last)) {
        if (at == text.size)
            return false;
        start = at;
        last = gs_class_of(gs_decode(text, &at));
    }
    for (size_t after = at; at < text.size; at = after) {
        gs_class next = gs_class_of(gs_decode(text, &after));
        if (!gs_word_goes_on(last, next))
            break;
        last = next == GS_MARK ? last : next;
    }
    *word = (gs_span){(uint32_t)start, (uint32_t)at};
    return true;
}

static uint32_t next_folded(gs_text text, size_t *at) {
    return gs_fold(gs_decode(text, at));
}

static bool ends_with(gs_text text, gs_text end) {
    if (end.size > text.size)
        return false;
    size_t at = text.size - end.size;
    for (size_t in_end = 0; in_end < end.size;)
        if (at == text.size || next_folded(text, &at) != next_folded(end, &in_end))
            return false;
    return true;
}

gs_shortening gs_shortening_of(gs_text full, gs_text brief) {
    size_t in_full = 0, in_brief = 0, shared = 0;
    for (bool unbroken = true; in_full < full.size && in_brief < brief.size;) {
        size_t after = in_brief;
        if (next_folded(full, &in_full) == next_folded(brief, &after))
            in_brief = after;
        else if (!in_brief)
            return GS_NO_SHORTENING;
        else
            unbroken = false;
        shared = unbroken ? in_brief : shared;
    }
    if (in_brief < brief.size || !shared)
        return GS_NO_SHORTENING;
    if (shared == brief.size)
        return GS_KEEPS_START;
    return ends_with(full, gs_text_slice(brief, shared, brief.size)) ? GS_KEEPS_BOTH_ENDS
                                                                     : GS_KEEPS_SOME;
}
