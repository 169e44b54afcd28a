/* The caller's records: their cells, what counts as blank, and which records a cluster has. */
#ifndef GS_GOLDEN_CELLS_H
#define GS_GOLDEN_CELLS_H

#include "base/cells.h"
#include "base/pool.h"
#include "golden/golden.h"

/* Whether two texts are equal but for letter case and surrounding space. */
bool gs_equal_loosely(gs_text a, gs_text b);

/* The cell, or empty text for any kind of blank. */
gs_text gs_filled_cell(const gs_plan *plan, const gs_cells *cells, uint32_t record);

/* Some or all of the clusters, each with its records. */
typedef struct {
    uint32_t count;
    uint32_t *starts, *records;
} gs_membership;

/* Whether every record is in one of the clusters. */
bool gs_is_clustered(const gs_clustered *records);
gs_membership gs_membership_of(gs_heap *heap, const gs_clustered *records);

/* In an order that is drawn by their content, and so is the same for any order of records. */
gs_membership gs_shuffle_clusters(gs_heap *heap, const gs_plan *plan, const gs_clustered *records,
                                  gs_membership all);
/* The fewest that have so many records in all. */
gs_membership gs_first_clusters(gs_membership from, uint32_t wanted);

static inline gs_list gs_records_in(gs_membership grouping, uint32_t cluster) {
    uint32_t start = grouping.starts[cluster];
    return (gs_list){grouping.records + start, grouping.starts[cluster + 1] - start};
}

#endif
