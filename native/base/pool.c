#include "base/pool.h"

enum { SMALLEST_CHUNK = 256, MOST_DOUBLINGS = 10 };

/* A slot holds an id + 1 under the mask. Above it is the rest of the hash, so that a probe seldom
 * has to fetch an entry that is not the one. */
static uint32_t slot_of(const gs_pool *pool, uint32_t id, uint32_t hash) {
    return (hash & ~pool->mask) | (id + 1);
}

static uint32_t id_in(const gs_pool *pool, uint32_t slot) {
    return (slot & pool->mask) - 1;
}

static uint32_t *slot_for(const gs_pool *pool, gs_text text, uint32_t hash) {
    for (uint32_t at = hash & pool->mask;; at = (at + 1) & pool->mask) {
        uint32_t *slot = &pool->slots[at];
        if (!*slot || ((*slot ^ hash) <= pool->mask &&
                       gs_text_equal(gs_pool_text(pool, id_in(pool, *slot)), text)))
            return slot;
    }
}

static void grow_slots(gs_heap *heap, gs_pool *pool) {
    if (pool->mask > UINT32_MAX / 4)
        gs_heap_fail(heap);
    gs_free(heap, pool->slots);
    pool->mask = pool->mask ? pool->mask * 2 + 1 : 15;
    pool->slots = GS_NEW(heap, uint32_t, (size_t)pool->mask + 1);
    for (uint32_t id = 0; id < pool->entries.count; id++) {
        uint32_t at = pool->entries.items[id].hash & pool->mask;
        while (pool->slots[at])
            at = (at + 1) & pool->mask;
        pool->slots[at] = slot_of(pool, id, pool->entries.items[id].hash);
    }
}

static const char *keep(gs_heap *heap, gs_pool *pool, gs_text text) {
    if (!pool->next || text.size > pool->room) {
        size_t usual = (size_t)SMALLEST_CHUNK << GS_MIN(pool->chunks.count, MOST_DOUBLINGS);
        pool->room = GS_MAX(usual, text.size);
        pool->next = gs_resize(heap, NULL, pool->room, 1);
        GS_PUSH(heap, pool->chunks, pool->next);
    }
    char *copy = pool->next;
    if (text.size)
        memcpy(copy, text.bytes, text.size);
    pool->next += text.size;
    pool->room -= text.size;
    return copy;
}

uint32_t gs_pool_add(gs_heap *heap, gs_pool *pool, gs_text text) {
    if (pool->entries.count >= pool->mask / 2)
        grow_slots(heap, pool);
    uint32_t hash = (uint32_t)gs_text_hash(text);
    uint32_t *slot = slot_for(pool, text, hash);
    if (!*slot) {
        GS_PUSH(heap, pool->entries, (gs_entry){keep(heap, pool, text), (uint32_t)text.size, hash});
        *slot = slot_of(pool, pool->entries.count - 1, hash);
    }
    return id_in(pool, *slot);
}

uint32_t gs_pool_find(const gs_pool *pool, gs_text text) {
    return pool->slots ? id_in(pool, *slot_for(pool, text, (uint32_t)gs_text_hash(text))) : GS_NONE;
}

void gs_pool_release(gs_heap *heap, gs_pool *pool) {
    GS_EACH(char *, chunk, pool->chunks) {
        gs_free(heap, *chunk);
    }
    GS_RELEASE(heap, pool->chunks);
    GS_RELEASE(heap, pool->entries);
    gs_free(heap, pool->slots);
    *pool = (gs_pool){0};
}
