#include "base/heap.h"

#include <stdlib.h>

#include "base/allowance.h"

/* A heap asks for this much more than it needs, so that a small one never has to ask. */
#define SLACK ((size_t)4 << 20)

static bool (*host_allows)(size_t size);

void gs_guard_memory(bool (*allows)(size_t size)) {
    __atomic_store_n(&host_allows, allows, __ATOMIC_RELEASE);
}

static void ask_to_grow(gs_heap *heap, size_t size) {
    if (heap->bytes + size <= heap->allowance)
        return;
    bool (*allows)(size_t) = __atomic_load_n(&host_allows, __ATOMIC_ACQUIRE);
    if (allows && !allows(size + SLACK))
        gs_heap_fail(heap);
    heap->allowance = heap->bytes + size + SLACK;
}

static void link_block(gs_heap *heap, gs_block *block) {
    block->previous = &heap->ring;
    block->next = heap->ring.next;
    block->previous->next = block->next->previous = block;
    heap->bytes += block->size;
}

static void unlink_block(gs_heap *heap, gs_block *block) {
    block->previous->next = block->next;
    block->next->previous = block->previous;
    heap->bytes -= block->size;
}

static size_t block_size(gs_heap *heap, size_t count, size_t size) {
    if (size && count > (PTRDIFF_MAX - sizeof(gs_block)) / size)
        gs_heap_fail(heap);
    return sizeof(gs_block) + count * size;
}

void gs_heap_open(gs_heap *heap) {
    heap->ring.previous = heap->ring.next = &heap->ring;
    heap->bytes = 0;
    heap->allowance = SLACK;
}

void gs_heap_close(gs_heap *heap) {
    for (gs_block *block = heap->ring.next, *next; block != &heap->ring; block = next) {
        next = block->next;
        free(block);
    }
    gs_heap_open(heap);
}

void gs_heap_adopt(gs_heap *heap, gs_heap *other) {
    while (other->ring.next != &other->ring) {
        gs_block *block = other->ring.next;
        unlink_block(other, block);
        link_block(heap, block);
    }
}

_Noreturn void gs_heap_fail(gs_heap *heap) {
    longjmp(heap->unwind, 1);
}

void *gs_alloc(gs_heap *heap, size_t count, size_t size) {
    size_t total = block_size(heap, count, size);
    ask_to_grow(heap, total);
    gs_block *block = calloc(1, total);
    if (!block)
        gs_heap_fail(heap);
    block->size = total;
    link_block(heap, block);
    return block + 1;
}

void *gs_resize(gs_heap *heap, void *memory, size_t count, size_t size) {
    size_t total = block_size(heap, count, size);
    gs_block *old = memory ? (gs_block *)memory - 1 : NULL;
    size_t had = old ? old->size : 0;
    ask_to_grow(heap, total - GS_MIN(had, total));
    if (old)
        unlink_block(heap, old);
    gs_block *block = realloc(old, total);
    if (!block) {
        free(old);
        gs_heap_fail(heap);
    }
    block->size = total;
    link_block(heap, block);
    return block + 1;
}

void gs_free(gs_heap *heap, void *memory) {
    if (!memory)
        return;
    gs_block *block = (gs_block *)memory - 1;
    unlink_block(heap, block);
    free(block);
    heap->allowance = GS_MIN(heap->allowance, heap->bytes + 2 * SLACK);
}
