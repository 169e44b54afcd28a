/* A stable sort whose comparison takes a context, which C11's qsort lacks. */
#ifndef GS_BASE_SORT_H
#define GS_BASE_SORT_H

#include "base/heap.h"

typedef int gs_order(const void *a, const void *b, const void *context);

void gs_sort(gs_heap *heap, void *items, size_t count, size_t size, gs_order *order,
             const void *context);

#define GS_SORT(heap, vec, order, context)                                                         \
    gs_sort(heap, (vec).items, (vec).count, sizeof *(vec).items, order, context)

/* Moves an item down to its place in a binary heap, which has the first in order on top. */
#define GS_SINK(type, vec, start, order, context)                                                  \
    do {                                                                                           \
        uint32_t at_ = (start);                                                                    \
        type sinking_ = (vec).items[at_];                                                          \
        for (uint32_t child_; (child_ = 2 * at_ + 1) < (vec).count; at_ = child_) {                \
            child_ += child_ + 1 < (vec).count &&                                                  \
                      order(&(vec).items[child_ + 1], &(vec).items[child_], context) < 0;          \
            if (order(&(vec).items[child_], &sinking_, context) >= 0)                              \
                break;                                                                             \
            (vec).items[at_] = (vec).items[child_];                                                \
        }                                                                                          \
        (vec).items[at_] = sinking_;                                                               \
    } while (0)

/* An order of doubles, the least first. It needs no context. */
gs_order gs_by_double;

/* Sorts integers and drops repeats. Returns how many are left. */
uint32_t gs_sort_distinct(gs_heap *heap, uint32_t *items, uint32_t count);

#endif
