/* Growing arrays. All zeroes is an empty one. The macros evaluate `vec` more than once. */
#ifndef GS_BASE_VEC_H
#define GS_BASE_VEC_H

#include "base/heap.h"

#define GS_VEC(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        uint32_t count, capacity;                                                                  \
    }

typedef GS_VEC(uint32_t) gs_ids;

void *gs_vec_grow(gs_heap *heap, void *items, uint32_t *capacity, size_t needed, size_t size);

/* Makes room for `needed` items in all. */
#define GS_RESERVE(heap, vec, needed)                                                              \
    ((size_t)(needed) > (vec).capacity || !(vec).items                                             \
         ? (void)((vec).items = gs_vec_grow(heap, (vec).items, &(vec).capacity, needed,            \
                                            sizeof *(vec).items))                                  \
         : (void)0)

/* Sets the count. New items are not zeroed. */
#define GS_RESIZE(heap, vec, size)                                                                 \
    (GS_RESERVE(heap, vec, size), (void)((vec).count = (uint32_t)(size)))

#define GS_PUSH(heap, vec, ...)                                                                    \
    (GS_RESERVE(heap, vec, (size_t)(vec).count + 1),                                               \
     (void)((vec).items[(vec).count] = (__VA_ARGS__)), (void)(vec).count++)

#define GS_RELEASE(heap, vec)                                                                      \
    (gs_free(heap, (vec).items), (vec).items = NULL, (void)((vec).count = (vec).capacity = 0))

/* Runs over pointers to the items. The body must not grow the vector. */
#define GS_EACH(type, item, vec)                                                                   \
    for (type *item = (vec).items; item && item < (vec).items + (vec).count; item++)

#endif
