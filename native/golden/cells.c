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

/* By hashes of sums, so that neither the order of the records nor that of the columns counts. */
static drawn *draw(gs_heap *heap, const gs_plan *plan, const gs_clustered *records) {
    drawn *order = GS_NEW(heap, drawn, records->cluster_count);
    for (uint32_t record = 0; record < records->record_count; record++) {
        uint64_t row = gs_text_hash(gs_cell_at(&records->sources, record));
        for (uint32_t column = 0; column < plan->column_count; column++)
            row += gs_text_hash(gs_cell_at(&records->columns[column], record));
        order[records->clusters[record]].hash += gs_hash_mix(row, 1);
    }
    for (uint32_t c = 0; c < records->cluster_count; c++)
        order[c].cluster = c;
    gs_sort(heap, order, records->cluster_count, sizeof *order, by_hash, NULL);
    return order;
}

gs_membership gs_shuffle_clusters(gs_heap *heap, const gs_plan *plan, const gs_clustered *records,
                                  gs_membership all) {
    drawn *order = draw(heap, plan, records);
    gs_membership shuffled = {all.count, GS_NEW(heap, uint32_t, (size_t)all.count + 1),
                              GS_NEW(heap, uint32_t, records->record_count)};
    for (uint32_t c = 0; c < all.count; c++) {
        gs_list members = gs_records_in(all, order[c].cluster);
        memcpy(shuffled.records + shuffled.starts[c], members.items,
               members.count * sizeof *members.items);
        shuffled.starts[c + 1] = shuffled.starts[c] + members.count;
    }
    gs_free(heap, order);
    return shuffled;
}

gs_membership gs_first_clusters(gs_membership from, uint32_t wanted) {
    uint32_t count = 0;
    while (count < from.count && from.starts[count] < wanted)
        count++;
    return (gs_membership){count, from.starts, from.records};
}
