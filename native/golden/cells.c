#include "golden/cells.h"

#include "base/sort.h"
#include "quantity/characters.h"

/* By way of the capital, so that `ς` is `σ`. `ß` comes as two letters, the second in `owed`. */
static uint32_t next_folded(gs_text text, size_t *at, uint32_t *owed) {
    uint32_t point = *owed;
    *owed = 0;
    if (point || *at == text.size)
        return point ? point : GS_NONE;
    point = gs_to_lower(gs_to_upper(gs_decode(text, at)));
    return point == 0xDF ? (*owed = 's') : point;
}

bool gs_equal_loosely(gs_text a, gs_text b) {
    a = gs_trimmed(a), b = gs_trimmed(b);
    size_t at_a = 0, at_b = 0;
    for (uint32_t owed_a = 0, owed_b = 0;;) {
        uint32_t point = next_folded(a, &at_a, &owed_a);
        if (point != next_folded(b, &at_b, &owed_b))
            return false;
        if (point == GS_NONE)
            return true;
    }
}

static bool only_space(gs_text text) {
    for (size_t at = 0; at < text.size;) {
        uint32_t point = gs_next_narrow(text, &at);
        if (point != ' ' && point != 0x85 && (point < 0x1C || point > 0x1F))
            return false;
    }
    return true;
}

gs_text gs_filled_cell(const gs_plan *plan, const gs_cells *cells, uint32_t record) {
    gs_text text = gs_cell_at(cells, record);
    if (only_space(text))
        return GS_TEXT("");
    for (uint32_t i = 0; i < plan->marker_count; i++)
        if (gs_equal_loosely(text, plan->blank_markers[i]))
            return GS_TEXT("");
    return text;
}

bool gs_is_clustered(const gs_clustered *records) {
    for (uint32_t r = 0; r < records->record_count; r++)
        if (records->clusters[r] >= records->cluster_count)
            return false;
    return true;
}

gs_membership gs_membership_of(gs_heap *heap, const gs_clustered *records) {
    gs_membership all = {records->cluster_count,
                         GS_NEW(heap, uint32_t, (size_t)records->cluster_count + 2),
                         GS_NEW(heap, uint32_t, records->record_count)};
    for (uint32_t r = 0; r < records->record_count; r++)
        all.starts[records->clusters[r] + 2]++;
    for (uint32_t c = 0; c < all.count; c++)
        all.starts[c + 2] += all.starts[c + 1];
    for (uint32_t r = 0; r < records->record_count; r++)
        all.records[all.starts[records->clusters[r] + 1]++] = r;
    return all;
}

typedef struct {
    uint64_t hash;
    uint32_t cluster;
} drawn;

static int by_hash(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(((const drawn *)a)->hash, ((const drawn *)b)->hash);
}

/* Of sums, so that neither the order of the records nor that of the columns counts. */
static uint64_t hash_of(const gs_plan *plan, const gs_clustered *records, gs_list members) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < members.count; i++) {
        uint64_t row = gs_text_hash(gs_cell_at(&records->sources, members.items[i]));
        for (uint32_t column = 0; column < plan->column_count; column++)
            row += gs_text_hash(gs_cell_at(&records->columns[column], members.items[i]));
        hash += gs_hash_mix(row, 1);
    }
    return hash;
}

gs_membership gs_sample_clusters(gs_heap *heap, const gs_plan *plan, const gs_clustered *records,
                                 gs_membership from, uint32_t wanted) {
    if (from.starts[from.count] <= wanted)
        return from;
    drawn *order = GS_NEW(heap, drawn, from.count);
    for (uint32_t c = 0; c < from.count; c++)
        order[c] = (drawn){hash_of(plan, records, gs_records_in(from, c)), c};
    gs_sort(heap, order, from.count, sizeof *order, by_hash, NULL);
    gs_membership sample = {0, GS_NEW(heap, uint32_t, (size_t)from.count + 1),
                            GS_NEW(heap, uint32_t, from.starts[from.count])};
    for (uint32_t size = 0; size < wanted; sample.starts[++sample.count] = size) {
        gs_list members = gs_records_in(from, order[sample.count].cluster);
        memcpy(sample.records + size, members.items, members.count * sizeof *members.items);
        size += members.count;
    }
    gs_free(heap, order);
    return sample;
}
