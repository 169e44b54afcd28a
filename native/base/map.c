#include "base/map.h"

#include "base/text.h"

static uint64_t tag_of(const gs_map_slot *slot) {
    return gs_key(slot->high, slot->low);
}

static gs_map_slot *slot_for(const gs_map *map, uint64_t tag) {
    for (uint32_t at = (uint32_t)gs_hash_mix(tag, 0) & map->mask;; at = (at + 1) & map->mask) {
        uint64_t found = tag_of(&map->slots[at]);
        if (!found || found == tag)
            return &map->slots[at];
    }
}

static void grow(gs_heap *heap, gs_map *map) {
    if (map->mask > UINT32_MAX / 4)
        gs_heap_fail(heap);
    gs_map old = *map;
    map->mask = old.mask ? old.mask * 2 + 1 : 15;
    map->slots = GS_NEW(heap, gs_map_slot, (size_t)map->mask + 1);
    for (uint32_t at = 0; old.slots && at <= old.mask; at++)
        if (tag_of(&old.slots[at]))
            *slot_for(map, tag_of(&old.slots[at])) = old.slots[at];
    gs_free(heap, old.slots);
}

uint32_t gs_map_get(const gs_map *map, uint64_t key) {
    const gs_map_slot *slot = map->slots ? slot_for(map, key + 1) : NULL;
    return slot && tag_of(slot) ? slot->value : GS_NONE;
}

uint32_t *gs_map_at(gs_heap *heap, gs_map *map, uint64_t key, uint32_t initial) {
    uint64_t tag = key + 1;
    gs_map_slot *slot = map->slots ? slot_for(map, tag) : NULL;
    if (slot && tag_of(slot))
        return &slot->value;
    if (!slot || map->count >= map->mask / 3 * 2) {
        grow(heap, map);
        slot = slot_for(map, tag);
    }
    *slot = (gs_map_slot){(uint32_t)(tag >> 32), (uint32_t)tag, initial};
    map->count++;
    return &slot->value;
}

void gs_map_release(gs_heap *heap, gs_map *map) {
    gs_free(heap, map->slots);
    *map = (gs_map){0};
}
