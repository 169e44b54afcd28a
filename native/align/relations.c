#include "align/relations.h"

void gs_relations_open(gs_relations *relations, gs_table *table, const gs_profile *profile) {
    *relations = (gs_relations){.table = table, .profile = profile ? profile : &relations->fitted};
    gs_lexicon_open(&relations->lexicon, table->heap);
    relations->placeholders.heap = table->heap;
    relations->aligner = (gs_aligner){.heap = table->heap, .lexicon = &relations->lexicon};
}

void gs_know_usage(gs_relations *relations) {
    if (relations->lexicon.profile)
        return;
    if (gs_fits_own_profile(relations))
        gs_fit_usage(&relations->fitted, &relations->lexicon, relations->table);
    gs_use_profile(&relations->lexicon, relations->profile);
}

gs_reading gs_read_value(gs_relations *relations, uint32_t value) {
    gs_lexicon *lexicon = &relations->lexicon;
    gs_know_usage(relations);
    if (value >= lexicon->readings.count || lexicon->readings.items[value].first == GS_NONE) {
        gs_lexicon_read(lexicon, value, gs_table_text(relations->table, value));
        gs_look_up_uses(lexicon);
    }
    return gs_lexicon_reading(lexicon, value);
}

static uint32_t intern_phrase(gs_relations *relations, const uint32_t *words) {
    if (words[1] == GS_EMPTY_TEXT)
        return words[0];
    gs_heap *heap = relations->table->heap;
    relations->phrase.count = 0;
    for (int i = 0; i < GS_PHRASE_WORDS && words[i] != GS_EMPTY_TEXT; i++) {
        gs_put_string(heap, &relations->phrase, i ? " " : "");
        gs_put_text(heap, &relations->phrase, gs_lexicon_text(&relations->lexicon, words[i]));
    }
    return gs_lexicon_intern(&relations->lexicon, gs_buffer_text(&relations->phrase));
}

static uint32_t intern_form(gs_relations *relations, uint32_t form) {
    static const char *const words[] = {
        [GS_PART_LETTERS] = " a", [GS_PART_SHORT_NUMBER] = " 9", [GS_PART_LONG_NUMBER] = " 9999"};
    gs_buffer *text = &relations->phrase;
    for (text->count = 0; form; form /= 10)
        gs_put_string(relations->table->heap, text, words[form % 10] + !text->count);
    return gs_lexicon_intern(&relations->lexicon, gs_buffer_text(text));
}

uint32_t gs_intern_edits(gs_relations *relations, const gs_found_edit *found, uint32_t count) {
    gs_heap *heap = relations->table->heap;
    uint32_t steps[GS_MOST_EDITS];
    for (uint32_t i = 0; i < count; i++) {
        gs_edit edit = {found[i].kind, found[i].context, found[i].detail, .order = found[i].order};
        edit.from = intern_phrase(relations, found[i].from);
        edit.to = intern_phrase(relations, found[i].to);
        if (edit.kind == GS_PART)
            edit = (gs_edit){GS_PART, .to = intern_form(relations, edit.order)};
        steps[i] = gs_step(gs_edit_intern(heap, &relations->edits, edit), found[i].heading);
    }
    return gs_pool_add_list(heap, &relations->sets, (gs_list){steps, count});
}

/* The map answers GS_NONE for a key that it lacks, so sets are kept one higher. */
void gs_remember_relation(gs_relations *relations, uint32_t first, uint32_t second, uint32_t set) {
    gs_map_at(relations->table->heap, &relations->known, gs_key(first, second), set + 1);
}

gs_relation gs_relate(gs_relations *relations, uint32_t first, uint32_t second) {
    /* An alignment breaks ties by position, so it always takes the values in the same order. */
    bool flipped = gs_pool_compare(&relations->table->values, first, second) > 0;
    uint32_t low = flipped ? second : first, high = flipped ? first : second;
    uint32_t known = gs_map_get(&relations->known, gs_key(low, high));
    if (known != GS_NONE)
        return (gs_relation){known - 1, flipped};
    gs_read_value(relations, low);
    gs_reading later = gs_read_value(relations, high);
    gs_aligner *aligner = &relations->aligner;
    uint32_t set = GS_NONE;
    if (gs_align(aligner, gs_lexicon_reading(&relations->lexicon, low), later))
        set = gs_intern_edits(relations, aligner->edits, aligner->edit_count);
    gs_remember_relation(relations, low, high, set);
    return (gs_relation){set, flipped};
}

bool gs_is_placeholder_for(gs_relations *relations, uint32_t blank, uint32_t value) {
    gs_text text = gs_table_text(relations->table, blank);
    return gs_is_placeholder(&relations->placeholders, text) &&
           gs_is_one_placeholder(&relations->placeholders, text,
                                 gs_table_text(relations->table, value));
}

gs_value_facts *gs_facts_of(gs_relations *relations, uint32_t value) {
    while (relations->facts.count <= value)
        GS_PUSH(relations->table->heap, relations->facts,
                (gs_value_facts){.repair.value = GS_NONE});
    return &relations->facts.items[value];
}
