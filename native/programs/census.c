#include "programs/census.h"

/* Proportions are all that structures are counted for, so a sample of about this many will do. */
enum { STRUCTURES_SAMPLED = 8192 };

static uint32_t count_of(const gs_map *counts, uint64_t key) {
    uint32_t count = gs_map_get(counts, key);
    return count == GS_NONE ? 0 : count;
}

static void count_words(gp_census *census) {
    const gs_table *table = census->table;
    gp_word words[GP_MOST_WORDS];
    for (uint32_t value = 0; value < table->original_values; value++) {
        gp_phrase phrase = gp_phrase_read(gs_table_text(table, value), words);
        for (uint32_t i = 0; i < phrase.word_count; i++)
            ++*gs_map_at(table->heap, &census->words, words[i].hash, 0);
    }
    census->words_taken = true;
}

uint32_t gp_census_words(gp_census *census, const gp_phrase *phrase, gp_word_set words) {
    if (!census->words_taken)
        count_words(census);
    uint32_t rarest = GS_NONE;
    for (uint32_t i = 0; i < phrase->word_count; i++)
        if (gp_has(words, i))
            rarest = GS_MIN(rarest, count_of(&census->words, phrase->words[i].hash));
    return rarest == GS_NONE ? 0 : rarest;
}

static void count_structure(gp_census *census, gs_text text, uint32_t records) {
    gp_word words[GP_MOST_WORDS];
    uint64_t key = gp_phrase_read(text, words).structure >> 1;
    *gs_map_at(census->table->heap, &census->structures, key, 0) += records;
}

static void count_structures(gp_census *census) {
    const gs_table *table = census->table;
    uint32_t one_in = table->original_count / STRUCTURES_SAMPLED + 1;
    for (uint32_t i = 0; i < table->original_count; i++) {
        const gs_original *original = &table->originals[i];
        if (table->values.entries.items[original->value].hash % one_in)
            continue;
        gs_text text = gs_table_text(table, original->value);
        count_structure(census, text, original->records);
        for (gp_span token = {0, 0}; gp_next_token(text, &token);)
            if (token.end - token.start < text.size)
                count_structure(census, gs_text_slice(text, token.start, token.end),
                                original->records);
    }
    census->structures_taken = true;
}

uint32_t gp_census_structure(gp_census *census, const gp_phrase *phrase) {
    if (!census->structures_taken)
        count_structures(census);
    return count_of(&census->structures, phrase->structure >> 1);
}
