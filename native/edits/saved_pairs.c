/* Pairs in a checkpoint: the texts, edits and sets that they use, then each cluster's pairs.
 *
 * Ids depend on the order in which values were read, so loading interns everything anew.
 */
#include "edits/pairs.h"

static void save_edits(gs_relations *relations, gs_buffer *out) {
    gs_heap *heap = relations->table->heap;
    gs_write_varint(heap, out, gs_pool_count(&relations->edits));
    for (uint32_t id = 0; id < gs_pool_count(&relations->edits); id++) {
        const gs_edit *edit = gs_edit_in(&relations->edits, id);
        gs_write_varint(heap, out, edit->kind);
        gs_write_varint(heap, out, edit->context);
        gs_write_varint(heap, out, edit->detail);
        gs_write_text(heap, out, gs_lexicon_text(&relations->lexicon, edit->from));
        gs_write_text(heap, out, gs_lexicon_text(&relations->lexicon, edit->to));
        gs_write_varint(heap, out, edit->order);
    }
    gs_write_varint(heap, out, gs_pool_count(&relations->sets));
    for (uint32_t id = 0; id < gs_pool_count(&relations->sets); id++) {
        gs_list steps = gs_steps(relations, id);
        gs_write_varint(heap, out, steps.count);
        for (uint32_t i = 0; i < steps.count; i++)
            gs_write_varint(heap, out, steps.items[i]);
    }
}

void gs_pairs_save(const gs_pairs *pairs, gs_relations *relations, gs_buffer *out) {
    gs_heap *heap = relations->table->heap;
    save_edits(relations, out);
    gs_write_varint(heap, out, pairs->abridged);
    gs_write_varint(heap, out, pairs->ends.count);
    for (uint32_t cluster = 0, at = 0; cluster < pairs->ends.count; cluster++) {
        gs_write_varint(heap, out, pairs->ends.items[cluster] - at);
        for (; at < pairs->ends.items[cluster]; at++) {
            gs_write_varint(heap, out, pairs->pairs.items[at].second);
            gs_write_varint(heap, out, pairs->pairs.items[at].first);
            gs_write_varint(heap, out, pairs->pairs.items[at].set);
            gs_write_varint(heap, out, pairs->pairs.items[at].by_words);
        }
    }
}

static void load_edits(gs_relations *relations, gs_reader *in, gs_ids *edits) {
    gs_heap *heap = relations->table->heap;
    for (uint32_t left = gs_read_count(in); left && !in->failed; left--) {
        gs_edit edit = {.kind = gs_read_below(in, GS_FOLLOW_UP)};
        edit.context = gs_read_below(in, GS_CONTEXT_COUNT);
        edit.detail = gs_read_below(in, GS_DETAIL_COUNT);
        edit.from = gs_lexicon_intern(&relations->lexicon, gs_read_text(in));
        edit.to = gs_lexicon_intern(&relations->lexicon, gs_read_text(in));
        edit.order = gs_read_varint(in);
        GS_PUSH(heap, *edits, gs_edit_intern(heap, &relations->edits, edit));
    }
}

static void load_sets(gs_relations *relations, gs_reader *in, const gs_ids *edits, gs_ids *sets) {
    gs_heap *heap = relations->table->heap;
    for (uint32_t left = gs_read_count(in); left && !in->failed; left--) {
        uint32_t steps[GS_MOST_EDITS], count = gs_read_below(in, GS_MOST_EDITS + 1);
        for (uint32_t i = 0; i < count; i++) {
            uint32_t step = gs_read_below(in, (size_t)edits->count * 4);
            if (in->failed)
                return;
            steps[i] = gs_step(edits->items[gs_step_edit(step)], GS_MIN(step & 3, GS_TO_EITHER));
        }
        GS_PUSH(heap, *sets, gs_pool_add_list(heap, &relations->sets, (gs_list){steps, count}));
    }
}

static void load_pairs(gs_pairs *pairs, gs_table *table, gs_reader *in, const gs_ids *sets) {
    pairs->abridged = gs_read_below(in, 2);
    uint32_t clusters = gs_read_below(in, (size_t)table->cluster_count + 1);
    for (uint32_t cluster = 0; cluster < clusters && !in->failed; cluster++) {
        for (uint32_t left = gs_read_count(in); left; left--) {
            uint32_t second = gs_read_below(in, table->clusters[cluster].original_count);
            uint32_t first = gs_read_below(in, second), set = gs_read_below(in, sets->count);
            uint32_t by_words = gs_read_below(in, 2);
            if (in->failed)
                return;
            GS_PUSH(table->heap, pairs->pairs,
                    (gs_pair){first, second, sets->items[set], by_words});
        }
        GS_PUSH(table->heap, pairs->ends, pairs->pairs.count);
    }
}

bool gs_pairs_load(gs_pairs *pairs, gs_relations *relations, gs_reader *in) {
    gs_table *table = relations->table;
    gs_ids edits = {0}, sets = {0};
    load_edits(relations, in, &edits);
    load_sets(relations, in, &edits, &sets);
    load_pairs(pairs, table, in, &sets);
    GS_RELEASE(table->heap, edits);
    GS_RELEASE(table->heap, sets);
    if (in->failed) {
        pairs->pairs.count = pairs->ends.count = 0;
        pairs->abridged = false;
    }
    for (uint32_t cluster = 0, at = 0; cluster < pairs->ends.count; cluster++) {
        const gs_original *originals = gs_table_originals(table, cluster);
        for (; at < pairs->ends.items[cluster]; at++) {
            gs_pair pair = pairs->pairs.items[at];
            if (pair.by_words)
                gs_remember_relation(relations, originals[pair.first].value,
                                     originals[pair.second].value, pair.set);
        }
    }
    return !in->failed;
}
