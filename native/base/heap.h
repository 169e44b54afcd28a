/* Memory. A heap owns every block taken from it, so closing it frees them all.
 *
 * When memory runs out, allocation does not return: it unwinds to the entry point that last ran
 * GS_OUT_OF_MEMORY on the heap, which reports GS_NO_MEMORY. Nothing leaks, and no other code
 * checks an allocation. A heap serves one thread at a time, and must not move.
 */
#ifndef GS_BASE_HEAP_H
#define GS_BASE_HEAP_H

#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>

#define GS_NONE UINT32_MAX

typedef struct gs_block {
    _Alignas(16) struct gs_block *previous;
    struct gs_block *next;
    size_t size;
} gs_block;

typedef struct {
    gs_block ring;
    size_t bytes;
    size_t allowance; /* how far `bytes` may go before the host is asked */
    jmp_buf unwind;
} gs_heap;

/* Use only as the whole condition of an `if`: false at first, true after unwinding. */
#define GS_OUT_OF_MEMORY(heap) setjmp((heap)->unwind)

void gs_heap_open(gs_heap *heap);
void gs_heap_close(gs_heap *heap);

/* Hands every block of `other` to `heap`. */
void gs_heap_adopt(gs_heap *heap, gs_heap *other);

_Noreturn void gs_heap_fail(gs_heap *heap);

/* Zeroed. */
void *gs_alloc(gs_heap *heap, size_t count, size_t size);
/* Not zeroed. `block` may be NULL. */
void *gs_resize(gs_heap *heap, void *block, size_t count, size_t size);
void gs_free(gs_heap *heap, void *block);

#define GS_NEW(heap, type, count) ((type *)gs_alloc(heap, count, sizeof(type)))

#define GS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define GS_MAX(a, b) ((a) > (b) ? (a) : (b))
#define GS_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
#define GS_LENGTH(array) (sizeof(array) / sizeof *(array))

#endif
