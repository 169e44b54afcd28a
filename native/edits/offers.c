#include "edits/offers.h"

#include "align/accounts.h"

static bool has_edit(gs_relations *relations, uint32_t set, uint32_t kind) {
    gs_list steps = gs_steps(relations, set);
    for (uint32_t i = 0; i < steps.count; i++)
        if (gs_edit_of(relations, steps.items[i])->kind == kind)
            return true;
    return false;
}

static bool makes_edit(gs_relations *relations, const gs_change *member, uint32_t kind) {
    gs_relation by_words = gs_relate(relations, member->before, member->after);
    if (has_edit(relations, by_words.set, kind))
        return true;
    gs_accounts others = gs_other_accounts(relations, member->before, member->after, by_words);
    for (uint32_t i = 0; i < others.count; i++)
        if (has_edit(relations, others.sets[i], kind))
            return true;
    return false;
}

static bool changes_words(gs_relations *relations, const gs_change *member) {
    gs_list steps = gs_steps_of(relations, gs_relate(relations, member->before, member->after));
    for (uint32_t i = 0; i < steps.count; i++)
        if (!gs_is_cosmetic(gs_edit_of(relations, steps.items[i])->kind))
            return true;
    return false;
}

void gs_keep_to_question(gs_relations *relations, const gs_edit *question, gs_changes *members) {
    if (!gs_is_cosmetic(question->kind))
        return;
    uint32_t kept = 0;
    GS_EACH(const gs_change, member, *members) {
        if (!changes_words(relations, member) || makes_edit(relations, member, question->kind))
            members->items[kept++] = *member;
    }
    members->count = kept;
}

static uint32_t words_in(gs_text phrase) {
    return (phrase.size > 0) + gs_count_bytes(phrase, " ");
}

static bool quotes_value(gs_relations *relations, const gs_edit *question,
                         const gs_changes *members) {
    if (gs_is_cosmetic(question->kind) || question->kind == GS_JOINED_DIGITS)
        return false;
    uint32_t from = words_in(gs_lexicon_text(&relations->lexicon, question->from));
    uint32_t to = words_in(gs_lexicon_text(&relations->lexicon, question->to));
    GS_EACH(gs_change, member, *members) {
        if (from &&
            GS_MIN(gs_read_value(relations, member->before).count,
                   gs_read_value(relations, member->after).count) <= GS_MIN(from, to ? to : from))
            return true;
    }
    return false;
}

void gs_name_offer(gs_relations *relations, const gs_edit *question, gs_offer *offer) {
    gs_question_write(&relations->lexicon, question, &offer->question);
    offer->quotes_value = quotes_value(relations, question, &offer->changes);
}
