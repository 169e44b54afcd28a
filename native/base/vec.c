#include "base/vec.h"

void *gs_vec_grow(gs_heap *heap, void *items, uint32_t *capacity, size_t needed, size_t size) {
    if (needed >= UINT32_MAX)
        gs_heap_fail(heap);
    size_t roomy = (size_t)*capacity + *capacity / 2 + 4;
    *capacity = (uint32_t)GS_MIN(GS_MAX(needed, roomy), UINT32_MAX - 1);
    return gs_resize(heap, items, *capacity, size);
}
