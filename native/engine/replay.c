#include "engine/replay.h"

#include "base/cells.h"
#include "column/members.h"

/* Turned round, if the approval is. False if it lies outside the texts. */
static bool read_member(const gs_approval *approval, uint32_t position, gs_member *member) {
    if (!gs_read_row(approval->rows, approval->texts, position, member))
        return false;
    if (approval->reverse)
        *member = (gs_member){member->cluster, member->after, member->before, member->needs};
    return true;
}

/* Where a cell's slot starts. That of a null may hold anything, and is copied as it is. */
static int64_t start_of(const gs_cells *cells, uint32_t record) {
    size_t at = (size_t)cells->first + record;
    return cells->offsets ? cells->offsets[at] : cells->long_offsets ? cells->long_offsets[at] : 0;
}

static gs_text key_of(gs_heap *heap, gs_buffer *key, uint32_t cluster, gs_text value) {
    key->count = 0;
    gs_put_text(heap, key, (gs_text){(const char *)&cluster, sizeof cluster});
    gs_put_text(heap, key, value);
    return gs_buffer_text(key);
}

typedef struct {
    const gs_approval *approval;
    const gs_cells *values;
    const uint32_t *clusters;
    uint32_t *records, *members, *count;
    uint64_t *size;
} search;

static gs_status find(gs_heap *heap, const search *s) {
    if (GS_OUT_OF_MEMORY(heap))
        return GS_NO_MEMORY;
    const gs_approval *approval = s->approval;
    gs_pool keys = {0};
    gs_ids member_of = {0};
    gs_buffer key = {0};
    bool *is_touched = GS_NEW(heap, bool, s->values->count);
    gs_member member;
    for (uint32_t position = 0; position < gs_count_rows(approval->rows); position++) {
        if (!gs_bit(approval->chosen, position))
            continue;
        if (!read_member(approval, position, &member) || member.cluster >= s->values->count)
            return GS_BAD_INPUT;
        is_touched[member.cluster] = true;
        uint32_t id = gs_pool_add(heap, &keys, key_of(heap, &key, member.cluster, member.before));
        if (id == member_of.count)
            GS_PUSH(heap, member_of, 0);
        member_of.items[id] = position;
    }
    *s->size = (uint64_t)(start_of(s->values, s->values->count) - start_of(s->values, 0));
    for (uint32_t record = 0; record < s->values->count; record++) {
        uint32_t cluster = s->clusters[record];
        gs_text value = is_touched[cluster] ? gs_cell_at(s->values, record) : GS_TEXT("");
        uint32_t id =
            value.size ? gs_pool_find(&keys, key_of(heap, &key, cluster, value)) : GS_NONE;
        if (id == GS_NONE)
            continue;
        s->records[*s->count] = record, s->members[(*s->count)++] = member_of.items[id];
        read_member(approval, member_of.items[id], &member);
        *s->size = *s->size - value.size + member.after.size;
    }
    return GS_OK;
}

gs_status gs_replay_find(const gs_approval *approval, const gs_cells *values,
                         const uint32_t *clusters, uint32_t *records, uint32_t *members,
                         uint32_t *count, uint64_t *size) {
    gs_heap heap;
    gs_heap_open(&heap);
    *count = 0, *size = 0;
    gs_status status =
        find(&heap, &(search){approval, values, clusters, records, members, count, size});
    gs_heap_close(&heap);
    return status;
}

void gs_replay_write(const gs_approval *approval, const gs_cells *values, const uint32_t *records,
                     const uint32_t *members, uint32_t count, int64_t *offsets, char *bytes) {
    offsets[0] = 0;
    gs_member member;
    for (uint32_t next = 0, record = 0;; next++, record++) {
        uint32_t end = next < count ? records[next] : values->count; /* of a run that stays */
        int64_t start = start_of(values, record), shift = offsets[record] - start;
        if (start_of(values, end) > start)
            memcpy(bytes + offsets[record], values->bytes + start,
                   (size_t)(start_of(values, end) - start));
        for (; record < end; record++)
            offsets[record + 1] = start_of(values, record + 1) + shift;
        if (next == count || !read_member(approval, members[next], &member))
            return;
        memcpy(bytes + offsets[record], member.after.bytes, member.after.size);
        offsets[record + 1] = offsets[record] + (int64_t)member.after.size;
    }
}
