#include "base/parallel.h"

#include <pthread.h>
#include <string.h>

typedef struct {
    gs_task *task;
    void *context;
    uint32_t count, next;
} job;

typedef struct {
    gs_heap heap;
    job *job;
    pthread_t thread;
    uint32_t number;
    bool failed;
} worker;

void gs_stop_raise(gs_stop *stop) {
    __atomic_store_n(&stop->raised, 1, __ATOMIC_RELAXED);
}

static void run_tasks(worker *self) {
    job *shared = self->job;
    for (uint32_t i; (i = __atomic_fetch_add(&shared->next, 1, __ATOMIC_RELAXED)) < shared->count;)
        shared->task(shared->context, &self->heap, self->number, i);
}

static void *work(void *argument) {
    if (GS_OUT_OF_MEMORY(&((worker *)argument)->heap))
        ((worker *)argument)->failed = true;
    else
        run_tasks(argument);
    return NULL;
}

void gs_parallel(gs_heap *heap, uint32_t threads, uint32_t count, gs_task *task, void *context) {
    job shared = {task, context, count, 0};
    worker workers[GS_MOST_THREADS];
    uint32_t wanted = GS_MIN(GS_MIN(threads, count), GS_MOST_THREADS), started = 0;
    do {
        worker *next = &workers[started];
        *next = (worker){.job = &shared, .number = started};
        gs_heap_open(&next->heap);
        /* If the system gives no more threads, those that run do all the work. */
        if (started && pthread_create(&next->thread, NULL, work, next))
            break;
    } while (++started < wanted);
    work(&workers[0]);
    bool failed = false;
    for (uint32_t i = 0; i < started; i++) {
        if (i)
            pthread_join(workers[i].thread, NULL);
        gs_heap_adopt(heap, &workers[i].heap);
        failed |= workers[i].failed;
    }
    if (failed)
        gs_heap_fail(heap);
}

static void *run_errand(void *argument) {
    const gs_errand *errand = argument;
    errand->run(errand->context);
    return NULL;
}

/* False if memory ran out, which must not unwind past a thread that is still at work. */
static bool run_catching(gs_heap *heap, const gs_errand *errand) {
    if (GS_OUT_OF_MEMORY(heap))
        return false;
    errand->run(errand->context);
    return true;
}

void gs_beside(gs_heap *heap, gs_errand own, gs_errand other) {
    pthread_t thread;
    bool started = !pthread_create(&thread, NULL, run_errand, &other);
    jmp_buf entry;
    memcpy(entry, heap->unwind, sizeof entry);
    bool done = run_catching(heap, &own);
    memcpy(heap->unwind, entry, sizeof entry);
    if (started)
        pthread_join(thread, NULL);
    if (!done)
        gs_heap_fail(heap);
    if (!started)
        run_errand(&other);
}
