/* Counting texts by the clusters that have them, and keeping those that are worth it. */
#include "profile/profile.h"

gs_count gs_count_of(const gs_profile *profile, gs_profile_table table, gs_text text) {
    const gs_counts *counts = &profile->tables[table];
    uint32_t id = gs_pool_find(&counts->texts, text);
    return id == GS_NONE ? (gs_count){0} : counts->counts.items[id];
}

gs_count *gs_counter_note(gs_heap *heap, gs_counter *counter, gs_text text, uint32_t cluster) {
    uint32_t id = gs_pool_add(heap, &counter->all.texts, text);
    if (id == counter->all.counts.count) {
        GS_PUSH(heap, counter->all.counts, (gs_count){0});
        GS_PUSH(heap, counter->last_clusters, GS_NONE);
    }
    gs_count *count = &counter->all.counts.items[id];
    count->clusters += counter->last_clusters.items[id] != cluster;
    counter->last_clusters.items[id] = cluster;
    return count;
}

void gs_counter_finish(gs_heap *heap, gs_counter *counter, gs_counts *table) {
    gs_counts *all = &counter->all;
    gs_counts_keep(heap, &all->texts, all->counts.items, all->counts.count, table);
    gs_pool_release(heap, &all->texts);
    GS_RELEASE(heap, all->counts);
    GS_RELEASE(heap, counter->last_clusters);
}

static bool is_kept(const gs_pool *texts, const gs_count *counts, uint32_t id, uint32_t fewest) {
    return counts[id].clusters >= fewest && gs_pool_text(texts, id).size <= GS_LONGEST_TEXT_KEPT;
}

/* A cut by count, and not by rank, so that the order of the records cannot decide a tie. */
static uint32_t fewest_clusters(const gs_pool *texts, const gs_count *counts, uint32_t count) {
    for (uint32_t fewest = GS_FEWEST_CLUSTERS_KEPT;; fewest += fewest / 2) {
        uint32_t kept = 0;
        for (uint32_t id = 0; id < count; id++)
            kept += is_kept(texts, counts, id, fewest);
        if (kept <= GS_MOST_TEXTS_KEPT)
            return fewest;
    }
}

void gs_counts_keep(gs_heap *heap, const gs_pool *texts, const gs_count *counts, uint32_t count,
                    gs_counts *table) {
    uint32_t fewest = fewest_clusters(texts, counts, count);
    for (uint32_t id = 0; id < count; id++) {
        if (!is_kept(texts, counts, id, fewest))
            continue;
        gs_pool_add(heap, &table->texts, gs_pool_text(texts, id));
        GS_PUSH(heap, table->counts, counts[id]);
    }
}
