#include "tests/allocator.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#define WRAPPED(type, name, parameters)                                                            \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters

/* Relaxed, or these would order the kernel's threads and hide its races. */
#define ADD(counter, amount) atomic_fetch_add_explicit(&(counter), amount, memory_order_relaxed)

static atomic_long live, threads, until_refusal = -1;
static long from_first_thread = -1;
static refusal refused;

long live_blocks(void) {
    return live;
}

long threads_started(void) {
    return threads;
}

void refuse_after(long granted, counting from) {
    refused = NOTHING_REFUSED;
    if (from == FROM_NOW)
        until_refusal = granted;
    else
        from_first_thread = granted;
}

refusal stop_refusing(void) {
    until_refusal = from_first_thread = -1;
    return refused;
}

static bool refuses(refusal what) {
    if (ADD(until_refusal, -1) != 0)
        return false;
    refused = what;
    return true;
}

static void *counted(void *block) {
    ADD(live, block != NULL);
    return block;
}

WRAPPED(void *, malloc, (size_t size)) {
    return refuses(MEMORY_REFUSED) ? NULL : counted(__real_malloc(size));
}

WRAPPED(void *, calloc, (size_t count, size_t size)) {
    return refuses(MEMORY_REFUSED) ? NULL : counted(__real_calloc(count, size));
}

WRAPPED(void *, realloc, (void *block, size_t size)) {
    if (refuses(MEMORY_REFUSED))
        return NULL;
    return block ? __real_realloc(block, size) : counted(__real_realloc(NULL, size));
}

/* The tests' own scratch memory, which is never refused. */
WRAPPED(int, posix_memalign, (void **block, size_t alignment, size_t size)) {
    int error = __real_posix_memalign(block, alignment, size);
    ADD(live, !error);
    return error;
}

WRAPPED(void, free, (void *block)) {
    ADD(live, -(block != NULL));
    __real_free(block);
}

WRAPPED(int, pthread_create,
        (pthread_t * thread, const pthread_attr_t *options, void *(*run)(void *), void *argument)) {
    if (from_first_thread >= 0) {
        until_refusal = from_first_thread;
        from_first_thread = -1;
    }
    ADD(threads, 1);
    return refuses(THREAD_REFUSED) ? EAGAIN : __real_pthread_create(thread, options, run, argument);
}
