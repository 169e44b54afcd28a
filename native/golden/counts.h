/* Texts, each with the number of clusters that have it. All zeroes is empty. */
#ifndef GS_GOLDEN_COUNTS_H
#define GS_GOLDEN_COUNTS_H

#include "base/pool.h"

typedef struct {
    gs_pool texts;
    gs_ids clusters;
    gs_ids latest; /* while counting: the last cluster in which each was seen */
} gs_text_counts;

static inline uint32_t gs_clusters_with(const gs_text_counts *counts, gs_text text) {
    uint32_t id = gs_pool_find(&counts->texts, text);
    return id == GS_NONE ? 0 : counts->clusters.items[id];
}

/* Counts a text once for a cluster, given one cluster after another. Returns its id. */
uint32_t gs_count_in(gs_heap *heap, gs_text_counts *counts, gs_text text, uint32_t cluster);
void gs_set_count(gs_heap *heap, gs_text_counts *counts, gs_text text, uint32_t clusters);

/* The `most` commonest short texts that `least` clusters have, the commonest first. */
gs_text_counts gs_commonest(gs_heap *heap, const gs_text_counts *counts, uint32_t least,
                            uint32_t most);

#endif
