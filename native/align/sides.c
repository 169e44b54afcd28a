#include "align/sides.h"

void gs_note_edit(gs_aligner *aligner, gs_found_edit edit) {
    for (const gs_found_edit *e = aligner->edits; e < aligner->edits + aligner->edit_count; e++)
        if (e->kind == edit.kind && e->context == edit.context && e->heading == edit.heading &&
            e->detail == edit.detail && !memcmp(e->from, edit.from, sizeof edit.from) &&
            !memcmp(e->to, edit.to, sizeof edit.to))
            return;
    if (aligner->edit_count == GS_MOST_EDITS)
        aligner->hopeless = true;
    else
        aligner->edits[aligner->edit_count++] = edit;
}

void gs_link(gs_aligner *aligner, int side, uint32_t at, uint32_t partner, uint32_t link) {
    gs_slot *own = &aligner->sides[side].slots.items[at];
    gs_slot *other = &aligner->sides[!side].slots.items[partner];
    own->partner = partner;
    other->partner = at;
    own->link = other->link = link;
}

bool gs_follows_mark(const gs_aligner *aligner, int side, uint32_t at, const char *marks) {
    gs_text gap = gs_lexicon_text(aligner->lexicon, aligner->sides[side].slots.items[at].word.gap);
    for (; *marks; marks++)
        if (memchr(gap.bytes, *marks, gap.size))
            return true;
    return false;
}

gs_context gs_context_at(const gs_side *side, uint32_t at) {
    if (!at)
        return GS_AT_START;
    if (side->slots.items[at - 1].word.class == GS_NUMBER)
        return GS_AFTER_NUMBER;
    return at + 1 == side->slots.count ? GS_AT_END : GS_INSIDE;
}
