#include "profile/digests.h"

#include "golden/profile.h"

/* A mark that no UTF-8 has, and then 42 bits, in bytes that no reader takes for letters. */
enum { MARK = 0xFF, SIZE = 7 };

static gs_text digest_of(gs_text text, char digest[SIZE]) {
    uint64_t hash = gs_text_hash(text);
    digest[0] = (char)MARK;
    for (int at = 1; at < SIZE; at++)
        digest[at] = (char)(0x80 | hash >> (64 - 7 * at));
    return (gs_text){digest, SIZE};
}

bool gs_holds_digests(const gs_counts *table) {
    gs_text first = table->counts.count ? gs_pool_text(&table->texts, 0) : GS_TEXT("");
    return first.size == SIZE && (uint8_t)*first.bytes == MARK;
}

uint32_t gs_place_in(const gs_counts *table, gs_text text) {
    char digest[SIZE];
    return gs_pool_find(&table->texts, gs_holds_digests(table) ? digest_of(text, digest) : text);
}

/* Keeps the texts' order. */
static void to_digests(gs_heap *heap, gs_counts *table) {
    if (gs_holds_digests(table))
        return;
    gs_counts digests = {0};
    char digest[SIZE];
    for (uint32_t id = 0; id < table->counts.count; id++)
        *gs_count_at(heap, &digests, digest_of(gs_pool_text(&table->texts, id), digest)) =
            table->counts.items[id];
    *table = digests;
}

/* The later tables hold numbers, and no text. */
gs_status gs_golden_to_digests(gs_golden *golden) {
    if (GS_OUT_OF_MEMORY(&golden->heap))
        return GS_NO_MEMORY;
    for (uint32_t column = 0; column < golden->plan->column_count; column++)
        for (int table = 0; table < GS_KNOWN_WIDTHS; table++)
            to_digests(&golden->heap, &golden->columns[column].counts[table]);
    return GS_OK;
}

typedef struct {
    const gs_profile *profile;
    char *bytes;
    size_t room, *size;
} saving;

/* Ratios are between units, and are read in turn. */
static void save_counts(gs_heap *heap, void *context) {
    const saving *s = context;
    gs_profile copy = *s->profile;
    gs_buffer saved = {0};
    for (int table = 0; table < GS_PROFILE_TABLES; table++)
        if (table != GS_RATIO_COUNTS)
            to_digests(heap, &copy.tables[table]);
    gs_profile_save(heap, &copy, &saved);
    memcpy(s->bytes, saved.items, GS_MIN(*s->size = saved.count, s->room));
}

gs_status gs_profile_save_digests(gs_profile *profile, char *bytes, size_t room, size_t *size) {
    size_t counts = 0;
    if (!gs_with_scratch(save_counts, &(saving){profile, bytes, room, &counts}) ||
        gs_golden_to_digests(profile->golden))
        return GS_NO_MEMORY;
    size_t used = GS_MIN(counts, room);
    gs_status status = gs_golden_save(profile->golden, bytes + used, room - used, size);
    *size += counts;
    return status;
}

bool gs_golden_knows(const gs_golden *golden, gs_text text) {
    for (uint32_t column = 0; column < golden->plan->column_count; column++)
        for (int table = 0; table < GS_KNOWN_WIDTHS; table++)
            if (table != GS_KNOWN_LETTERS && table != GS_KNOWN_SHAPES &&
                gs_place_in(&golden->columns[column].counts[table], text) != GS_NONE)
                return true;
    return false;
}

bool gs_profile_knows(const gs_profile *profile, gs_text text) {
    return gs_place_in(&profile->tables[GS_WORD_COUNTS], text) != GS_NONE ||
           gs_place_in(&profile->tables[GS_VALUE_COUNTS], text) != GS_NONE;
}
