#include "align/phrases.h"

static void extend(gs_phrase *p, const gs_side *side, uint32_t at) {
    const gs_word *word = &side->slots.items[at].word;
    if (p->count < GS_PHRASE_WORDS)
        p->at[p->count] = at;
    p->count++;
    p->letters += word->class == GS_LETTERS ? word->length : 0;
    if (word->class == GS_NUMBER && p->first_number == GS_NONE)
        p->first_number = at;
}

gs_phrase gs_run_from(const gs_side *side, uint32_t at, uint8_t flags) {
    gs_phrase run = GS_NO_PHRASE;
    while (gs_is_left(side, at) && (side->slots.items[at].word.flags & flags) == flags)
        extend(&run, side, at++);
    return run;
}

gs_phrase gs_all_left(const gs_side *side, bool with_suffixes) {
    gs_phrase all = GS_NO_PHRASE;
    for (uint32_t at = side->open_start; at < side->open_end; at++) {
        bool on_linked_number =
            side->slots.items[at].word.flags & GS_SUFFIX && !gs_is_left(side, at - 1);
        if (gs_is_left(side, at) && (with_suffixes || !on_linked_number))
            extend(&all, side, at);
    }
    return all;
}

void gs_spell(const gs_phrase *p, gs_side *side, uint32_t *words) {
    for (uint32_t i = 0; i < p->count; i++) {
        gs_slot *slot = &side->slots.items[p->at[i]];
        words[i] = slot->word.flags & GS_FRACTION ? slot->word.plain : slot->word.sense;
        slot->link = GS_EXPLAINED;
    }
}
