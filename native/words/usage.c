#include "words/usage.h"

/* The details of a word's count. Each counts distinct values. Only a value of mixed case shows how
 * its writer would spell the word, so the last two count no other. */
enum { ALL, IN_LOWER_CASE, CAPITALIZED, IN_CAPITALS };

static void count_spellings(gs_reading reading, gs_count *counts) {
    bool is_mixed = gs_casing_of(reading) == GS_CAPITALIZED;
    for (const gs_word *word = reading.words; word < reading.words + reading.count; word++) {
        uint32_t *details = counts[word->plain].details;
        details[ALL]++;
        details[IN_LOWER_CASE] += word->casing == GS_LOWERCASE;
        details[CAPITALIZED] += is_mixed && word->casing == GS_CAPITALIZED;
        details[IN_CAPITALS] += is_mixed && word->casing == GS_CAPITALS;
    }
}

void gs_fit_usage(gs_profile *profile, gs_lexicon *lexicon, const gs_table *table) {
    gs_heap *heap = table->heap;
    for (uint32_t value = 0; value < table->original_values; value++)
        gs_lexicon_read(lexicon, value, gs_table_text(table, value));
    uint32_t texts = gs_pool_count(&lexicon->texts);
    gs_count *words = GS_NEW(heap, gs_count, texts);
    gs_count *values = GS_NEW(heap, gs_count, table->original_values);
    uint32_t *counted_up_to = GS_NEW(heap, uint32_t, texts); /* by word: a cluster plus one */
    for (uint32_t cluster = 0; cluster < table->cluster_count; cluster++) {
        const gs_original *originals = gs_table_originals(table, cluster);
        for (uint32_t i = 0; i < table->clusters[cluster].original_count; i++) {
            gs_reading reading = gs_lexicon_reading(lexicon, originals[i].value);
            if (!values[originals[i].value].clusters++)
                count_spellings(reading, words);
            for (const gs_word *w = reading.words; w < reading.words + reading.count; w++) {
                words[w->plain].clusters += counted_up_to[w->plain] <= cluster;
                counted_up_to[w->plain] = cluster + 1;
            }
        }
    }
    profile->distinct_values = table->original_values;
    gs_counts_keep(heap, &lexicon->texts, words, texts, &profile->tables[GS_WORD_COUNTS]);
    gs_counts_keep(heap, &table->values, values, table->original_values,
                   &profile->tables[GS_VALUE_COUNTS]);
    gs_free(heap, counted_up_to);
    gs_free(heap, values);
    gs_free(heap, words);
}

void gs_use_profile(gs_lexicon *lexicon, const gs_profile *profile) {
    lexicon->profile = profile;
    lexicon->uses.count = 0;
    gs_look_up_uses(lexicon);
}

gs_uses gs_uses_of_text(const gs_lexicon *lexicon, gs_text plain) {
    gs_count count =
        lexicon->profile ? gs_count_of(lexicon->profile, GS_WORD_COUNTS, plain) : (gs_count){0};
    if (!count.clusters || !count.details[ALL])
        return GS_UNSEEN_WORD;
    return (gs_uses){count.clusters, count.details[ALL], count.details[IN_LOWER_CASE],
                     count.details[CAPITALIZED], count.details[IN_CAPITALS]};
}

void gs_look_up_uses(gs_lexicon *lexicon) {
    while (lexicon->profile && lexicon->uses.count < gs_pool_count(&lexicon->texts))
        GS_PUSH(lexicon->heap, lexicon->uses,
                gs_uses_of_text(lexicon, gs_lexicon_text(lexicon, lexicon->uses.count)));
}

gs_uses gs_uses_of(const gs_lexicon *lexicon, uint32_t text) {
    return text < lexicon->uses.count ? lexicon->uses.items[text]
                                      : gs_uses_of_text(lexicon, gs_lexicon_text(lexicon, text));
}

uint32_t gs_clusters_with_value(const gs_lexicon *lexicon, gs_text value) {
    uint32_t clusters =
        lexicon->profile ? gs_count_of(lexicon->profile, GS_VALUE_COUNTS, value).clusters : 0;
    return GS_MAX(clusters, 1);
}
