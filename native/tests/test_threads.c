/* Under ThreadSanitizer: threads within a column, columns side by side, and a stop from outside. */
#include <pthread.h>
#include <stdio.h>

#include "tests/allocator.h"
#include "tests/review.h"

enum { CLUSTERS = 250, STEPS = 3, THREADS = 4, THREADS_OF_A_ROUND = 2 };

typedef struct {
    uint64_t seed;
    uint32_t threads;
    uint64_t digest;
} errand;

static void *run_errand(void *argument) {
    errand *asked = argument;
    review self = plan_review(asked->seed, CLUSTERS, asked->threads);
    run_review(&self, STEPS);
    REQUIRE(!self.out_of_memory && self.digest);
    close_review(&self);
    drop_scratch();
    asked->digest = self.digest;
    return NULL;
}

static void threads_change_no_result(uint64_t seed) {
    errand alone = {seed, 1, 0}, together = {seed, THREADS, 0};
    pthread_t beside;
    REQUIRE(pthread_create(&beside, NULL, run_errand, &alone) == 0);
    run_errand(&together);
    pthread_join(beside, NULL);
    REQUIRE(together.digest == alone.digest);
}

static void *raise_stop(void *stop) {
    gs_stop_raise(stop);
    return NULL;
}

static gs_proposal first_group(uint64_t seed, bool after_a_stop) {
    review self = plan_review(seed, CLUSTERS, THREADS);
    run_review(&self, 0);
    gs_proposal group;
    if (after_a_stop) {
        gs_stop stop = {0};
        pthread_t raiser;
        REQUIRE(pthread_create(&raiser, NULL, raise_stop, &stop) == 0);
        gs_status status = gs_column_propose(self.column, text_of(""), &stop, &group);
        pthread_join(raiser, NULL);
        REQUIRE(status == GS_STOPPED || status == GS_OK);
    }
    REQUIRE(gs_column_propose(self.column, text_of(""), &(gs_stop){0}, &group) == GS_OK);
    group = kept(group);
    close_review(&self);
    return group;
}

void test_round(uint64_t seed) {
    threads_change_no_result(seed);
    gs_proposal resumed = first_group(seed, true), undisturbed = first_group(seed, false);
    REQUIRE(same_text(resumed.question, undisturbed.question));
    REQUIRE(same_text(resumed.members, undisturbed.members));
}

void test_end(uint64_t rounds) {
    long by_kernel = threads_started() - (long)rounds * THREADS_OF_A_ROUND;
    printf("threads: %ld started by the kernel, with the same results as one\n", by_kernel);
    REQUIRE(rounds < 2 || by_kernel > 0);
}
