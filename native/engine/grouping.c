/* Which records make up each cluster. */
#include "base/cells.h"
#include "base/pool.h"
#include "engine/engine.h"

static void number_clusters(gs_heap *heap, const gs_cells *ids, gs_grouping *grouping) {
    gs_pool known = {0};
    gs_ids numbers = {0}; /* of each known id */
    gs_text last = GS_TEXT("");
    grouping->count = 0;
    for (uint32_t record = 0; record < ids->count; record++) {
        gs_text id = gs_cell_at(ids, record);
        if (!id.size) {
            grouping->clusters[record] = grouping->count++;
        } else if (gs_text_equal(id, last)) {
            grouping->clusters[record] = grouping->clusters[record - 1];
        } else {
            uint32_t place = gs_pool_add(heap, &known, id);
            if (place == numbers.count)
                GS_PUSH(heap, numbers, grouping->count++);
            grouping->clusters[record] = numbers.items[place];
        }
        last = id;
    }
}

static void order_records(uint32_t record_count, gs_grouping *grouping) {
    uint32_t *starts = grouping->starts;
    memset(starts, 0, ((size_t)grouping->count + 1) * sizeof *starts);
    for (uint32_t record = 0; record < record_count; record++)
        starts[grouping->clusters[record]]++;
    for (uint32_t cluster = 0; cluster < grouping->count; cluster++)
        starts[cluster + 1] += starts[cluster];
    for (uint32_t record = record_count; record--;)
        grouping->records[--starts[grouping->clusters[record]]] = record;
}

static gs_status group(gs_heap *heap, const gs_cells *ids, gs_grouping *grouping) {
    if (GS_OUT_OF_MEMORY(heap))
        return GS_NO_MEMORY;
    number_clusters(heap, ids, grouping);
    order_records(ids->count, grouping);
    return GS_OK;
}

gs_status gs_group_records(const gs_cells *ids, gs_grouping *grouping) {
    gs_heap heap;
    gs_heap_open(&heap);
    gs_status status = group(&heap, ids, grouping);
    gs_heap_close(&heap);
    return status;
}
