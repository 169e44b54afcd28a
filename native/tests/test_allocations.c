/* A short review, run again and again with each of its allocations refused in turn. */
#include <limits.h>
#include <stdio.h>

#include "tests/allocator.h"
#include "tests/review.h"

typedef struct {
    uint32_t clusters, steps, threads;
    counting from;
    long most_refusals;
} errand;

static const errand whole_review = {4, 5, 1, FROM_NOW, LONG_MAX};
/* Only a larger column starts threads, so only what follows their start is refused. */
static const errand threaded_search = {150, 1, 3, FROM_FIRST_THREAD, 60};

static long refusals[THREAD_REFUSED + 1];

static review attempt(uint64_t seed, errand asked) {
    review self = plan_review(seed, asked.clusters, asked.threads);
    run_review(&self, asked.steps);
    close_review(&self);
    drop_scratch();
    REQUIRE(live_blocks() == 0);
    return self;
}

static void refuse_in_turn(uint64_t seed, errand asked) {
    uint64_t undisturbed = attempt(seed, asked).digest;
    for (long granted = 0; granted < asked.most_refusals; granted++) {
        refuse_after(granted, asked.from);
        review self = attempt(seed, asked);
        refusal refused = stop_refusing();
        REQUIRE(self.out_of_memory == (refused == MEMORY_REFUSED));
        REQUIRE(self.out_of_memory || self.digest == undisturbed);
        if (refused == NOTHING_REFUSED)
            return;
        refusals[refused]++;
    }
}

void test_round(uint64_t seed) {
    refuse_in_turn(seed, whole_review);
    if (seed % 6 == 0)
        refuse_in_turn(seed, threaded_search);
}

void test_end(uint64_t rounds) {
    printf("allocations: %ld refused in turn, and %ld threads\n", refusals[MEMORY_REFUSED],
           refusals[THREAD_REFUSED]);
    REQUIRE(rounds < 6 || (refusals[MEMORY_REFUSED] && refusals[THREAD_REFUSED]));
}
