#include "column/members.h"

#include "base/sort.h"

typedef struct {
    uint64_t lot;
    gs_change change;
} drawn;

static int by_lot(const void *x, const void *y, const void *values) {
    const drawn *a = x, *b = y;
    int order = GS_COMPARE(a->lot, b->lot);
    order = order ? order : gs_pool_compare(values, a->change.before, b->change.before);
    return order ? order : gs_pool_compare(values, a->change.after, b->change.after);
}

static void shuffle(gs_table *table, gs_changes *changes) {
    drawn *lots = GS_NEW(table->heap, drawn, changes->count);
    const gs_entry *values = table->values.entries.items;
    for (uint32_t i = 0; i < changes->count; i++) {
        gs_change change = changes->items[i];
        uint64_t pair = gs_key(values[change.before].hash, values[change.after].hash);
        lots[i] = (drawn){gs_hash_mix(pair, table->clusters[change.cluster].fingerprint), change};
    }
    gs_sort(table->heap, lots, changes->count, sizeof *lots, by_lot, &table->values);
    /* Clusters with the same values draw the same lot, so each copy of it draws again. */
    uint64_t shared = 0;
    for (uint32_t i = 0, copy = 0; i < changes->count; i++) {
        copy = i && lots[i].lot == shared ? copy + 1 : 0;
        shared = lots[i].lot;
        lots[i].lot = gs_hash_mix(shared, copy);
    }
    gs_sort(table->heap, lots, changes->count, sizeof *lots, by_lot, &table->values);
    for (uint32_t i = 0; i < changes->count; i++)
        changes->items[i] = lots[i].change;
    gs_free(table->heap, lots);
}

void gs_members_pack(gs_table *table, gs_changes *changes, gs_buffer *packed) {
    gs_heap *heap = table->heap;
    shuffle(table, changes);
    gs_map places = {0};
    gs_buffer sets = {0};
    GS_EACH(gs_change, change, *changes) {
        uint32_t known = places.count;
        if (*gs_map_at(heap, &places, change->needs, known) < known)
            continue;
        gs_list verdicts = gs_pool_list(&table->need_sets, change->needs);
        gs_write_u32(heap, &sets, verdicts.count);
        for (uint32_t i = 0; i < verdicts.count; i++)
            gs_write_u32(heap, &sets, verdicts.items[i]);
    }
    packed->count = 0;
    gs_write_u32(heap, packed, changes->count);
    gs_write_u32(heap, packed, places.count);
    gs_write_u32(heap, packed, sets.count / 4);
    uint32_t at = 0;
    GS_EACH(gs_change, change, *changes) {
        gs_write_u32(heap, packed, change->cluster);
        gs_write_u32(heap, packed, gs_map_get(&places, change->needs));
        gs_write_u32(heap, packed, at);
        gs_write_u32(heap, packed, at += (uint32_t)gs_table_text(table, change->before).size);
        gs_write_u32(heap, packed, at += (uint32_t)gs_table_text(table, change->after).size);
    }
    gs_put_text(heap, packed, gs_buffer_text(&sets));
    GS_EACH(gs_change, change, *changes) {
        gs_put_text(heap, packed, gs_table_text(table, change->before));
        gs_put_text(heap, packed, gs_table_text(table, change->after));
    }
    gs_map_release(heap, &places);
    GS_RELEASE(heap, sets);
}

static bool read_need_sets(gs_table *table, gs_reader reader, uint32_t count, gs_ids *sets) {
    gs_ids verdicts = {0};
    while (sets->count < count && !reader.failed) {
        verdicts.count = 0;
        for (uint32_t left = gs_read_u32(&reader); left && !reader.failed; left--)
            GS_PUSH(table->heap, verdicts, gs_read_u32(&reader));
        gs_list list = {verdicts.items,
                        gs_sort_distinct(table->heap, verdicts.items, verdicts.count)};
        GS_PUSH(table->heap, *sets, gs_pool_add_list(table->heap, &table->need_sets, list));
    }
    GS_RELEASE(table->heap, verdicts);
    return !reader.failed;
}

static bool read_rows(gs_table *table, gs_text rows, const gs_ids *sets, gs_text text,
                      gs_members *members) {
    gs_member member;
    for (uint32_t position = 0; position < gs_count_rows(rows); position++) {
        if (!gs_read_row(rows, text, position, &member) || member.cluster >= table->cluster_count ||
            member.needs >= sets->count)
            return false;
        member.needs = sets->items[member.needs];
        GS_PUSH(table->heap, *members, member);
    }
    return true;
}

const char *gs_members_unpack(gs_table *table, gs_text packed, gs_members *members) {
    gs_reader reader = {packed, false};
    uint32_t count = gs_read_u32(&reader), set_count = gs_read_u32(&reader);
    uint32_t integers = gs_read_u32(&reader);
    gs_text rows = gs_read_bytes(&reader, (size_t)count * GS_ROW_BYTES);
    gs_reader needs = {gs_read_bytes(&reader, (size_t)integers * 4), false};
    members->count = 0;
    gs_ids sets = {0};
    bool whole = !reader.failed && read_need_sets(table, needs, set_count, &sets) &&
                 read_rows(table, rows, &sets, reader.rest, members);
    GS_RELEASE(table->heap, sets);
    return whole ? NULL : "the packed members are damaged, or belong to other records";
}
