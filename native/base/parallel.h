/* Running independent tasks on several threads, and stopping work early. */
#ifndef GS_BASE_PARALLEL_H
#define GS_BASE_PARALLEL_H

#include "base/heap.h"
#include "goldsmith.h"

enum { GS_MOST_THREADS = 16 };

/* `stop` may be NULL. */
static inline bool gs_stopped(const gs_stop *stop) {
    return stop && __atomic_load_n(&stop->raised, __ATOMIC_RELAXED);
}

/* A task allocates from the heap it is given, and resizes or frees only what its worker allocated
 * during this run. Tasks of one worker run one after another. */
typedef void gs_task(void *context, gs_heap *heap, uint32_t worker, uint32_t index);

/* Runs tasks 0 to count - 1 on up to `threads` workers, of which the caller is the first. What
 * they allocated then belongs to `heap`. */
void gs_parallel(gs_heap *heap, uint32_t threads, uint32_t count, gs_task *task, void *context);

typedef struct {
    void (*run)(void *context);
    void *context;
} gs_errand;

/* Runs both: `own` on this thread, where it may use `heap`, and `other` on another if it can. */
void gs_beside(gs_heap *heap, gs_errand own, gs_errand other);

#endif
