#include "golden/counts.h"

#include "base/sort.h"

enum { LONGEST_KEPT = 120 };

uint32_t gs_count_in(gs_heap *heap, gs_text_counts *counts, gs_text text, uint32_t cluster) {
    uint32_t id = gs_pool_add(heap, &counts->texts, text);
    if (id == counts->clusters.count) {
        GS_PUSH(heap, counts->clusters, 0);
        GS_PUSH(heap, counts->latest, GS_NONE);
    }
    counts->clusters.items[id] += counts->latest.items[id] != cluster;
    counts->latest.items[id] = cluster;
    return id;
}

void gs_set_count(gs_heap *heap, gs_text_counts *counts, gs_text text, uint32_t clusters) {
    uint32_t id = gs_pool_add(heap, &counts->texts, text);
    if (id == counts->clusters.count)
        GS_PUSH(heap, counts->clusters, 0);
    counts->clusters.items[id] = clusters;
}

static int commonest_first(const void *a, const void *b, const void *context) {
    const gs_text_counts *counts = context;
    uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
    int order = GS_COMPARE(counts->clusters.items[y], counts->clusters.items[x]);
    return order ? order : gs_pool_compare(&counts->texts, x, y);
}

gs_text_counts gs_commonest(gs_heap *heap, const gs_text_counts *counts, uint32_t least,
                            uint32_t most) {
    gs_ids ids = {0};
    for (uint32_t id = 0; id < counts->clusters.count; id++)
        if (counts->clusters.items[id] >= least &&
            gs_pool_text(&counts->texts, id).size <= LONGEST_KEPT)
            GS_PUSH(heap, ids, id);
    GS_SORT(heap, ids, commonest_first, counts);
    gs_text_counts kept = {0};
    for (uint32_t i = 0; i < GS_MIN(ids.count, most); i++)
        gs_set_count(heap, &kept, gs_pool_text(&counts->texts, ids.items[i]),
                     counts->clusters.items[ids.items[i]]);
    GS_RELEASE(heap, ids);
    return kept;
}
