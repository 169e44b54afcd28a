#include "base/sort.h"

#include <string.h>

typedef struct {
    size_t size;
    gs_order *order;
    const void *context;
    char *spare; /* room for the left half */
} sorter;

/* Most items are a few integers, for which to call `memcpy` costs more than to copy. */
static inline void copy(char *to, const char *from, size_t size) {
    if (size >= 8 && size <= 16)
        memcpy(to, from, 8), memcpy(to + size - 8, from + size - 8, 8);
    else if (size == 4)
        memcpy(to, from, 4);
    else if (size)
        memcpy(to, from, size);
}

/* Of two items or more. */
static void merge_sort(const sorter *s, char *items, size_t count) {
    size_t size = s->size, half = count / 2;
    char *right = items + half * size, *end = items + count * size;
    if (half > 1)
        merge_sort(s, items, half);
    if (count > 2)
        merge_sort(s, right, count - half);
    if (s->order(right - size, right, s->context) <= 0)
        return;
    char *left = s->spare, *left_end = left + half * size;
    copy(left, items, half * size);
    for (; left < left_end && right < end; items += size) {
        char **first = s->order(left, right, s->context) <= 0 ? &left : &right;
        copy(items, *first, size);
        *first += size;
    }
    copy(items, left, (size_t)(left_end - left));
}

void gs_sort(gs_heap *heap, void *items, size_t count, size_t size, gs_order *order,
             const void *context) {
    if (count < 2)
        return;
    _Alignas(16) char small[1024];
    sorter s = {size, order, context, small};
    if (count / 2 * size > sizeof small)
        s.spare = gs_resize(heap, NULL, count / 2, size);
    merge_sort(&s, items, count);
    if (s.spare != small)
        gs_free(heap, s.spare);
}

static int ascending(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

uint32_t gs_sort_distinct(gs_heap *heap, uint32_t *items, uint32_t count) {
    gs_sort(heap, items, count, sizeof *items, ascending, NULL);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!kept || items[i] != items[kept - 1])
            items[kept++] = items[i];
    return kept;
}

int gs_by_double(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(*(const double *)a, *(const double *)b);
}
